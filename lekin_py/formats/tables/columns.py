"""The columns that a table can have, and the layouts that take them.

To add a field of a job, an operation, a machine or a workcenter, give it a line in `COLUMNS` under the field's name,
and list it in `JOB_COLUMNS` or one of its neighbours. It is then read from any table, and written to the shop
workbook. Its header must be one that nobody uses for something else, or old tables would be read in a new way. Other
names that people give it go into `vocabulary/words.toml`. A job and an operation can share a row, so their roles
must differ.
"""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from lekin_py.model.shop.parts import NOTHING

IGNORE = "ignore"
Kind = Literal[
    "text",  # taken as it is
    "name",  # the same whatever its capitals and spaces
    "list",  # names, each perhaps with its own time
    "names",  # names alone
    "attendance",  # for how long a worker is needed
    "description",  # text, and a bare figure with its header
    "color",
    "yes-no",
    "outside",  # yes or no, or the name of a supplier
    "speed",  # a factor, or per cent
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
WORDY = ("text", "name", "list", "names", "attendance", "description", "color", "status", "yes-no", "outside")
LENGTHS = ("run", "duration")
TIMED = (*LENGTHS, "moment", "due", "actual", "by-layout")
"""The kinds that can have a unit of time."""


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
    "job-line": Role("Line of the order, which is a job", "name"),
    "product": Role("Part made", "text", "Part", field="part"),
    "customer": Role("Customer", "text", "Customer"),
    "step": Role("Step number", "text"),
    "operation": Role("Operation name", "text", "Operation"),
    "workcenter": Role("Workcenter", "name", "Workcenter"),
    "machines": Role("Machine, or eligible machines", "list", "Eligible machines"),
    "alternatives": Role("Further eligible machines", "list"),
    "time": Role("Processing time", "run", "Time per piece"),
    "unit": Role("Unit of the times in the row", "text"),
    "base": Role("Pieces that the time is for", "count"),
    "load": Role("Pieces in a load, which takes the time even if not full", "count"),
    "setup": Role("Setup time", "duration", "Setup"),
    "stage": Role("Column of the matrix", "by-layout"),
    "route": Role("Route", "text"),
    "release": Role("Release date", "moment", "Release"),
    "due": Role("Due date", "due", "Due"),
    "weight": Role("Weight (priority)", "weight", "Weight"),
    "quantity": Role("Quantity", "count", "Quantity"),
    "own-quantity": Role("Quantity of this operation alone", "count"),
    "transfer_lot": Role("Transfer lot", "count", "Transfer lot"),
    "family": Role("Family", "name", "Family"),
    "after": Role("Comes after", "list", "After"),
    "next": Role("Comes before", "list", field="after"),
    "crews": Role("Crews", "list", "Crews"),
    "setup-crew": Role("Crew for the setup only", "list", field="crews"),
    "fixed_time": Role("Fixed time, for the whole job", "duration", "Fixed time"),
    "wait": Role("Wait after the operation", "duration", "Wait after"),
    "move": Role("Move time after the operation", "duration", field="wait"),
    "queue": Role("Queue time before the operation", "duration", field="wait"),
    "lead": Role("Lead time of outside work", "duration", field="fixed_time"),
    "lead-wait": Role("Lead time, as a wait", "duration", field="wait"),
    "outside": Role("Outside work", "outside", field="workcenter"),
    "operation-release": Role(
        "Material date, or release of the operation", "moment", "Operation release", field="release"
    ),
    "needs": Role("Jobs that must be done first", "names", "Needs jobs"),
    "parent": Role("Parent order, which needs this one", "names", field="needs"),
    "tools": Role("Tools", "names", "Tools held"),
    "attended": Role("Worker attends the setup, or throughout", "attendance", "Worker attends"),
    "unbroken": Role("May not pause", "yes-no", "Unbroken"),
    "size": Role("Size in a batch", "count", "Size in batch"),
    "any_order": Role("Operations in any order", "yes-no", "Any order"),
    "status": Role("Status of the operation", "status"),
    "done": Role("Pieces done", "pieces"),
    "percent": Role("Per cent done", "percent"),
    "left": Role("Time left", "duration", "Time left"),
    "spent": Role("Time spent so far", "duration"),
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
    "speed": Role("Speed", "speed", "Speed"),
    "available": Role("Available from", "moment", "Available from"),
    "capacity": Role("Batch capacity", "count", "Batch capacity"),
    "unlimited": Role("Unlimited workcenter", "yes-no", "Unlimited"),
    "setup_ahead": Role("Sets up ahead", "yes-no", "Setup ahead"),
    "worker": Role("Worker", "text", "Absent worker"),
    "calendar": Role("Calendar, or shift", "text", "Calendar"),
    "day": Role("Weekdays", "by-layout"),
    "date": Role("Date", "by-layout"),
    "hours": Role("Hours, such as 06:00-14:00", "text"),
    "daily": Role("Working hours a day, of each", "by-layout"),
    "weekly": Role("Working days a week", "count"),
    "break": Role("Break: its length, or hours such as 12:00-12:30", "duration"),
    "break-from": Role("Start of the break", "by-layout"),
    "break-to": Role("End of the break", "by-layout"),
    "from": Role("From", "by-layout"),
    "to": Role("To", "by-layout"),
}
ROLES = {name: role.title for name, role in COLUMNS.items()}

PLACES = ("workcenter", "machines")
"""The roles that say where work is done."""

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
_OF_ROUTES = ("step", "operation", "workcenter", "machines", "time", "setup", "family", "after", "crews")
OPERATION_FIELDS = (*(role for role in OPERATION_COLUMNS if role not in _OF_ROUTES), "move", "lead")
"""The roles that go into an operation as they are read, with no say in routes, machines or run times."""
OF_FIRST_STEPS = ("needs", "operation-release")
"""The roles of an operation that a row for a whole job can have. They hold for the steps with which it begins."""
SETTLED_LATER = ("outside", "next", "count", "spent", "queue")
"""The roles in the row of an operation that change other operations, its workcenter or its progress."""
_OF_RUN_TIMES = ("unit", "base", "load", "own-quantity", "speed")
ROUTING = (*_OF_ROUTES, "alternatives", *_OF_RUN_TIMES, "setup-crew", *SETTLED_LATER, *OPERATION_FIELDS)
BREAKS = ("break", "break-from", "break-to")
WEEK = ("day", "from", "to", "hours", "daily", "weekly", *BREAKS)
_OF_MACHINES = ("count", *MACHINE_COLUMNS, "wait", "move", "queue", "unlimited", *WEEK)
_OF_JOBS = (*JOB_LABELS, *JOB_FIELDS, *JOB_PROGRESS, *OF_FIRST_STEPS, "parent", "now", "family", "note")
_OF_PROGRESS = (*PROGRESS, *JOB_PROGRESS, "now")
_PERIOD = ("date", "from", "to", "note")


def field_of(role: str) -> str:
    """The name of the field that a role fills."""
    return COLUMNS[role].field or role


def fields_among(roles: Iterable[str], columns: Iterable[str]) -> set[str]:
    """The fields that columns with these roles fill in one kind of part, whose `columns` are such as `JOB_COLUMNS`."""
    return set(map(field_of, set(roles).intersection(columns)))


class Layout(NamedTuple):
    """A way to arrange a table: its title, the roles that it takes, and those that it needs ("a|b" is either).

    `instead` says what a header means here, where the layout has no use for its usual role.
    """

    title: str
    roles: tuple[str, ...] = ()
    needs: str = ""
    instead: Mapping[str, str] = NOTHING


_AS_JOBS = {"status": "job-status", "done": "job-done", "after": "needs"}
_AS_MACHINES = {"quantity": "count", "outside": "unlimited"}
_AS_PERIOD = {"available": "from", "day": "date"}
TABLES = {
    "operations": Layout(
        "A row for each operation",
        ("job", "job-line", *ROUTING, "stage", *JOB_LABELS, *JOB_FIELDS, "parent", *_OF_PROGRESS, "job-note"),
        "job time|machines|stage|fixed_time|lead",
        {"product": "job"},
    ),
    "routes": Layout(
        "A row for each job, with its route",
        ("job", "route", "machines", "time", "unit", "setup", "stage", *_OF_JOBS),
        "route|machines",
        {"product": "job", **_AS_JOBS},
    ),
    "times": Layout(
        "Matrix of times, a row for each job",
        ("job", "stage", "machines", "setup", "unit", *_OF_JOBS),
        "stage",
        {"product": "job", **_AS_JOBS},
    ),
    "times-by-machine": Layout("Matrix of times, a row for each machine", ("workcenter", "stage", "unit"), "stage"),
    "sequence": Layout(
        "Matrix of machines", ("job", "stage", *JOB_LABELS, *JOB_FIELDS, "note"), "stage", {"product": "job"}
    ),
    "jobs": Layout("Dates and weights of jobs", ("job", "job-line", *_OF_JOBS), "job", _AS_JOBS),
    "progress": Layout(
        "Progress of operations",
        ("job", "step", "operation", *PROGRESS, "now"),
        "job step|operation",
        {"machines": "actual-machine"},
    ),
    "catalogue": Layout(
        "Catalogue of parts", ("job", *ROUTING, "part-note"), "job time|machines|fixed_time", {"product": "job"}
    ),
    "machines": Layout("Machines", (*PLACES, *_OF_MACHINES), "workcenter|machines", _AS_MACHINES),
    "workcenters": Layout(
        "Workcenters", ("workcenter", *WORKCENTER_COLUMNS, *_OF_MACHINES), "workcenter", _AS_MACHINES
    ),
    "changeovers": Layout(
        "Changeovers", (*PLACES, "from", "to", "time", "unit", "note"), "from to time", {"setup": "time"}
    ),
    "changeover-matrix": Layout("Matrix of changeovers", ("workcenter", "from", "stage"), "from stage"),
    "downtime": Layout("Down times", (*PLACES, *_PERIOD, "time"), "workcenter|machines from|date", _AS_PERIOD),
    "opening": Layout(
        "Dates on which machines or workers work",
        (*PLACES, "crews", "worker", *_PERIOD),
        "workcenter|machines|crews|worker from|date",
        _AS_PERIOD,
    ),
    "calendars": Layout(
        "Weekly working hours", ("calendar", *PLACES, *WEEK, "note"), "from|hours|daily", {"available": "from"}
    ),
    "holidays": Layout("Holidays", ("calendar", *_PERIOD), "from|date", _AS_PERIOD),
    "overtime": Layout("Overtime", ("calendar", *_PERIOD), "from to", _AS_PERIOD),
    "crews": Layout(
        "Crews, or workers",
        ("crews", "worker", "count", "calendar", *WEEK),
        "crews|worker",
        {"quantity": "count", "available": "from"},
    ),
    "absences": Layout("Absences", ("worker", *_PERIOD), "worker from|date", _AS_PERIOD),
    "tools": Layout("Tools", ("tools", "count", "note"), "tools", {"quantity": "count", "available": "count"}),
    "settings": Layout("Settings"),
    IGNORE: Layout("Not used"),
}
LAYOUTS = {name: layout.title for name, layout in TABLES.items()}
ROLES_IN = {name: tuple(dict.fromkeys(layout.roles)) for name, layout in TABLES.items()}
MATRICES = ("times", "times-by-machine", "sequence")
WITH_WORK = ("operations", "routes", "times", "times-by-machine")
OF_JOBS = (*WITH_WORK, "sequence", "jobs", "progress")
"""The layouts that speak of jobs, and not of the floor."""
