"""The columns that a table can have, and the layouts that take them.

To add a field of a job, an operation, a machine or a workcenter, give it a line in `COLUMNS` under the field's name,
and list it in `JOB_COLUMNS` or one of its neighbours. It is then read from any table, and written to the shop
workbook. Other names that people give it go into `headers`. A job and an operation can share a row, so their new
fields need different names.
"""

from typing import Literal, NamedTuple

from lekin_py.formats.tables.report import IGNORE

Kind = Literal[
    "text",  # taken as it is
    "name",  # the same whatever its capitals and spaces
    "list",  # names, each perhaps with its own time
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
    "by-layout",  # each layout reads it in its own way
]
"""What a cell holds. `cells/records` has the reader of each kind, and `shop_workbook` its writer."""


class Role(NamedTuple):
    """What a column stands for: its title among the choices, the kind of its cells, and a field's workbook header."""

    title: str
    kind: Kind
    header: str = ""


COLUMNS = {
    IGNORE: Role("Not used", "text"),
    "job": Role("Job", "name"),
    "product": Role("Part made", "name"),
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
    "maintenance": Role("Maintenance job", "yes-no", "Maintenance"),
    "color": Role("Color", "color", "Color"),
    "note": Role("Note", "text", "Note"),
    "job-note": Role("Note on the job", "description"),
    "count": Role("Number of machines or workers", "count"),
    "speed": Role("Speed", "number", "Speed"),
    "available": Role("Available from", "moment", "Available from"),
    "capacity": Role("Batch capacity", "count", "Batch capacity"),
    "calendar": Role("Calendar", "text", "Calendar"),
    "day": Role("Weekday", "by-layout"),
    "from": Role("From", "by-layout"),
    "to": Role("To", "by-layout"),
}
ROLES = {name: role.title for name, role in COLUMNS.items()}

# The fields of the shop's parts, in the order of the shop workbook.
JOB_COLUMNS = ("release", "due", "weight", "quantity", "transfer_lot", "maintenance", "color", "note")
OPERATION_COLUMNS = ("workcenter", "time", "setup", "family", "machines", "crews", "operation", "after", "note")
MACHINE_COLUMNS = ("speed", "available", "family", "capacity", "calendar", "note")
WORKCENTER_COLUMNS = ("color", "note")

JOB_FIELDS = tuple(role for role in JOB_COLUMNS if role != "note")
"""The roles that speak of the whole job even in the row of one operation."""
_OF_ROUTING = ("step", "operation", "workcenter", "machines", "time", "setup", "family", "after", "crews")
OPERATION_FIELDS = tuple(role for role in OPERATION_COLUMNS if role not in _OF_ROUTING)
"""The roles that go into an operation as they are read, with no say in routes, machines or run times."""
_OF_MACHINES = ("count", *MACHINE_COLUMNS)
_OF_WORKCENTERS = tuple(role for role in WORKCENTER_COLUMNS if role not in MACHINE_COLUMNS)
_OF_JOBS = (*JOB_FIELDS, "family", "note")


class Layout(NamedTuple):
    """A way to arrange a table: its title, the roles that it takes, and those that it needs ("a|b" is either)."""

    title: str
    roles: tuple[str, ...] = ()
    needs: str = ""


TABLES = {
    "operations": Layout(
        "A row for each operation",
        ("job", *_OF_ROUTING, "stage", *JOB_FIELDS, *OPERATION_FIELDS, "job-note"),
        "job time|machines|stage",
    ),
    "routes": Layout(
        "A row for each job, with its route",
        ("job", "route", "machines", "time", "setup", "stage", *_OF_JOBS),
        "route|machines",
    ),
    "times": Layout("Matrix of times, a row for each job", ("job", "stage", *_OF_JOBS), "stage"),
    "times-by-machine": Layout("Matrix of times, a row for each machine", ("workcenter", "stage"), "stage"),
    "sequence": Layout("Matrix of machines", ("job", "stage", *JOB_FIELDS, "note"), "stage"),
    "jobs": Layout("Dates and weights of jobs", ("job", "product", *_OF_JOBS), "job"),
    "machines": Layout("Machines", ("workcenter", "machines", *_OF_MACHINES), "workcenter|machines"),
    "workcenters": Layout("Workcenters", ("workcenter", *_OF_WORKCENTERS, *_OF_MACHINES), "workcenter"),
    "changeovers": Layout("Changeovers", ("workcenter", "from", "to", "time"), "workcenter from to time"),
    "changeover-matrix": Layout("Matrix of changeovers", ("workcenter", "from", "stage"), "from stage"),
    "downtime": Layout("Down times", ("workcenter", "machines", "from", "to"), "workcenter|machines from to"),
    "calendars": Layout("Working hours", ("calendar", "day", "from", "to"), "calendar day from to"),
    "holidays": Layout("Holidays", ("calendar", "from", "to"), "calendar from"),
    "crews": Layout("Crews", ("crews", "count"), "crews count"),
    "settings": Layout("Settings"),
    IGNORE: Layout("Not used"),
}
LAYOUTS = {name: layout.title for name, layout in TABLES.items()}
ROLES_IN = {name: layout.roles for name, layout in TABLES.items()}
MATRICES = ("times", "times-by-machine", "sequence")
WITH_WORK = ("operations", "routes", "times", "times-by-machine")
