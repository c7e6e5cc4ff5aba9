"""The columns that a table can have, and the layouts that take them.

To add a field of a job, an operation, a machine or a workcenter, give it a line in `COLUMNS` under the field's name,
and list it in `JOB_COLUMNS` or one of its neighbours. It is then read from any table, and written to the shop
workbook. Its header must be one that nobody uses for something else, or old tables would be read in a new way. Other
names that people give it go into `headers`. A job and an operation can share a row, so their roles must differ.
"""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from lekin_py.formats.tables.report import IGNORE

Kind = Literal[
    "text",  # taken as it is
    "name",  # the same whatever its capitals and spaces
    "list",  # names, each perhaps with its own time
    "names",  # names alone
    "attendance",  # for how long a worker is needed
    "description",  # text, and a bare figure with its header
    "color",
    "yes-no",
    "number",
    "count",  # a whole number from 1
    "weight",  # a number, or a priority
    "run",  # a length of time that may be for one piece
    "duration",  # any other length of time
    "moment",  # a date, or the time since the plan's start
    "due",  # a moment, where a bare date may mean the end of its day
    "actual",  # a moment at which something has happened
    "status",
    "pieces",  # a number from 0
    "percent",
    "by-layout",  # each layout reads it in its own way
]
"""What a cell holds. `cells/records` has the reader of each kind, and `shop_workbook` its writer."""


class Role(NamedTuple):
    """What a column stands for: its title among the choices, the kind of its cells, and a field's workbook header.

    `field` is the name of that field, if the role has another.
    """

    title: str
    kind: Kind
    header: str = ""
    field: str = ""


COLUMNS = {
    IGNORE: Role("Not used", "text"),
    "job": Role("Job", "name"),
    "product": Role("Part made", "text", "Part", field="part"),
    "customer": Role("Customer", "text", "Customer"),
    "step": Role("Step number", "text"),
    "operation": Role("Operation name", "text", "Operation"),
    "workcenter": Role("Workcenter", "name", "Workcenter"),
    "machines": Role("Machine, or eligible machines", "list", "Eligible machines"),
    "time": Role("Processing time", "run", "Time per piece"),
    "setup": Role("Setup time", "duration", "Setup"),
    "stage": Role("Column of the matrix", "by-layout"),
    "route": Role("Route", "text"),
    "release": Role("Release date", "moment", "Release"),
    "due": Role("Due date", "due", "Due"),
    "weight": Role("Weight (priority)", "weight", "Weight"),
    "quantity": Role("Quantity", "count", "Quantity"),
    "transfer_lot": Role("Transfer lot", "count", "Transfer lot"),
    "family": Role("Family", "name", "Family"),
    "after": Role("Comes after", "list", "After"),
    "crews": Role("Crews", "list", "Crews"),
    "fixed_time": Role("Fixed time, for the whole job", "duration", "Fixed time"),
    "wait": Role("Wait after the operation", "duration", "Wait after"),
    "operation-release": Role("Release of the operation", "moment", "Operation release", field="release"),
    "needs": Role("Jobs that must be done first", "names", "Needs jobs"),
    "tools": Role("Tools", "names", "Tools held"),
    "attended": Role("Worker attends the setup, or throughout", "attendance", "Worker attends"),
    "unbroken": Role("May not pause", "yes-no", "Unbroken"),
    "size": Role("Size in a batch", "count", "Size in batch"),
    "any_order": Role("Operations in any order", "yes-no", "Any order"),
    "status": Role("Status of the operation", "status"),
    "done": Role("Pieces done", "pieces"),
    "percent": Role("Per cent done", "percent"),
    "left": Role("Time left", "duration", "Time left"),
    "actual-start": Role("Actual start", "actual", "Actual start", field="start"),
    "actual-end": Role("Actual end", "actual", "Actual end", field="end"),
    "actual-machine": Role("Actual machine", "name", "Actual machine", field="machine"),
    "actual-worker": Role("Actual worker", "text", "Actual worker", field="worker"),
    "job-status": Role("Status of the job", "status", field="status"),
    "job-done": Role("Finished pieces of the job", "pieces", field="done"),
    "now": Role("Time of the export", "actual"),
    "maintenance": Role("Maintenance job", "yes-no", "Maintenance"),
    "color": Role("Color", "color", "Color"),
    "note": Role("Note", "text", "Note"),
    "job-note": Role("Note on the job", "description"),
    "part-note": Role("Note on the part", "text", "Note on the part"),
    "count": Role("Number of machines, workers or tools", "count"),
    "speed": Role("Speed", "number", "Speed"),
    "available": Role("Available from", "moment", "Available from"),
    "capacity": Role("Batch capacity", "count", "Batch capacity"),
    "unlimited": Role("Unlimited workcenter", "yes-no", "Unlimited"),
    "setup_ahead": Role("Sets up ahead", "yes-no", "Setup ahead"),
    "worker": Role("Worker", "text", "Absent worker"),
    "calendar": Role("Calendar", "text", "Calendar"),
    "day": Role("Weekday", "by-layout"),
    "from": Role("From", "by-layout"),
    "to": Role("To", "by-layout"),
}
ROLES = {name: role.title for name, role in COLUMNS.items()}

# The fields of the shop's parts, in the order of the shop workbook.
JOB_LABELS = ("product", "customer")
JOB_COLUMNS = (
    *JOB_LABELS,
    *("release", "due", "weight", "quantity", "transfer_lot", "any_order", "maintenance", "color", "note"),
)
OPERATION_COLUMNS = (
    *("workcenter", "time", "fixed_time", "setup", "wait", "family", "machines", "crews", "attended", "tools"),
    *("operation", "after", "needs", "operation-release", "unbroken", "size", "note"),
)
MACHINE_COLUMNS = ("speed", "available", "family", "capacity", "calendar", "note")
WORKCENTER_COLUMNS = ("wait", "unlimited", "setup_ahead", "color", "note")
REPORT_COLUMNS = ("actual-machine", "actual-start", "actual-end", "actual-worker", "left")

PROGRESS = ("status", "done", "percent", *REPORT_COLUMNS)
JOB_PROGRESS = ("job-status", "job-done")
"""The roles that tell how far an operation has got, and a whole job."""
JOB_FIELDS = tuple(role for role in JOB_COLUMNS if role not in (*JOB_LABELS, "note"))
"""The roles that bear on the schedule, and speak of the whole job even in the row of one operation."""
_OF_ROUTING = ("step", "operation", "workcenter", "machines", "time", "setup", "family", "after", "crews")
OPERATION_FIELDS = tuple(role for role in OPERATION_COLUMNS if role not in _OF_ROUTING)
"""The roles that go into an operation as they are read, with no say in routes, machines or run times."""
_OF_MACHINES = ("count", *MACHINE_COLUMNS)
_OF_WORKCENTERS = tuple(role for role in WORKCENTER_COLUMNS if role not in MACHINE_COLUMNS)
_OF_JOBS = (*JOB_LABELS, *JOB_FIELDS, *JOB_PROGRESS, "now", "family", "note")
_OF_PROGRESS = (*PROGRESS, *JOB_PROGRESS, "now")


def field_of(role: str) -> str:
    """The name of the field that a role fills."""
    return COLUMNS[role].field or role


def fields_among(roles: Iterable[str], columns: Iterable[str]) -> set[str]:
    """The fields that columns with these roles fill in one kind of part, whose `columns` are such as `JOB_COLUMNS`."""
    return set(map(field_of, set(roles).intersection(columns)))


class Layout(NamedTuple):
    """A way to arrange a table: its title, the roles that it takes, and those that it needs ("a|b" is either)."""

    title: str
    roles: tuple[str, ...] = ()
    needs: str = ""


TABLES = {
    "operations": Layout(
        "A row for each operation",
        ("job", *_OF_ROUTING, "stage", *JOB_LABELS, *JOB_FIELDS, *OPERATION_FIELDS, *_OF_PROGRESS, "job-note"),
        "job time|machines|stage|fixed_time",
    ),
    "routes": Layout(
        "A row for each job, with its route",
        ("job", "route", "machines", "time", "setup", "stage", *_OF_JOBS),
        "route|machines",
    ),
    "times": Layout("Matrix of times, a row for each job", ("job", "stage", *_OF_JOBS), "stage"),
    "times-by-machine": Layout("Matrix of times, a row for each machine", ("workcenter", "stage"), "stage"),
    "sequence": Layout("Matrix of machines", ("job", "stage", *JOB_LABELS, *JOB_FIELDS, "note"), "stage"),
    "jobs": Layout("Dates and weights of jobs", ("job", *_OF_JOBS), "job"),
    "progress": Layout("Progress of operations", ("job", "step", "operation", *PROGRESS, "now"), "job step|operation"),
    "catalogue": Layout(
        "Catalogue of parts", ("job", *_OF_ROUTING, *OPERATION_FIELDS, "part-note"), "job time|machines|fixed_time"
    ),
    "machines": Layout("Machines", ("workcenter", "machines", *_OF_MACHINES), "workcenter|machines"),
    "workcenters": Layout("Workcenters", ("workcenter", *_OF_WORKCENTERS, *_OF_MACHINES), "workcenter"),
    "changeovers": Layout("Changeovers", ("workcenter", "machines", "from", "to", "time"), "workcenter from to time"),
    "changeover-matrix": Layout("Matrix of changeovers", ("workcenter", "from", "stage"), "from stage"),
    "downtime": Layout("Down times", ("workcenter", "machines", "from", "to"), "workcenter|machines from to"),
    "calendars": Layout("Working hours", ("calendar", "day", "from", "to"), "calendar day from to"),
    "holidays": Layout("Holidays", ("calendar", "from", "to"), "calendar from"),
    "overtime": Layout("Overtime", ("calendar", "from", "to"), "calendar from to"),
    "crews": Layout("Crews", ("crews", "count", "calendar"), "crews count"),
    "absences": Layout("Absences", ("worker", "from", "to"), "worker from to"),
    "tools": Layout("Tools", ("tools", "count", "note"), "tools"),
    "settings": Layout("Settings"),
    IGNORE: Layout("Not used"),
}
LAYOUTS = {name: layout.title for name, layout in TABLES.items()}
ROLES_IN = {name: layout.roles for name, layout in TABLES.items()}
MATRICES = ("times", "times-by-machine", "sequence")
WITH_WORK = ("operations", "routes", "times", "times-by-machine")
OF_JOBS = (*WITH_WORK, "sequence", "jobs", "progress")
"""The layouts that speak of jobs, and not of the floor."""
