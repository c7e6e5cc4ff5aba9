"""What a column or a sheet can be."""

from lekin_py.formats.tables.report import IGNORE

ROLES = {
    IGNORE: "Not used",
    "job": "Job",
    "product": "Part made",
    "step": "Step number",
    "operation": "Operation name",
    "workcenter": "Workcenter",
    "machines": "Machine, or eligible machines",
    "time": "Processing time",
    "setup": "Setup time",
    "stage": "Column of the matrix",
    "route": "Route",
    "release": "Release date",
    "due": "Due date",
    "weight": "Weight (priority)",
    "quantity": "Quantity",
    "transfer_lot": "Transfer lot",
    "family": "Family",
    "after": "Comes after",
    "crews": "Crews",
    "maintenance": "Maintenance job",
    "color": "Color",
    "note": "Note",
    "job-note": "Note on the job",
    "count": "Number of machines or workers",
    "speed": "Speed",
    "available": "Available from",
    "capacity": "Batch capacity",
    "calendar": "Calendar",
    "day": "Weekday",
    "from": "From",
    "to": "To",
}
LAYOUTS = {
    "operations": "A row for each operation",
    "routes": "A row for each job, with its route",
    "times": "Matrix of times, a row for each job",
    "times-by-machine": "Matrix of times, a row for each machine",
    "sequence": "Matrix of machines",
    "jobs": "Dates and weights of jobs",
    "machines": "Machines",
    "workcenters": "Workcenters",
    "changeovers": "Changeovers",
    "changeover-matrix": "Matrix of changeovers",
    "downtime": "Down times",
    "calendars": "Working hours",
    "holidays": "Holidays",
    "crews": "Crews",
    "settings": "Settings",
    IGNORE: "Not used",
}
MATRICES = ("times", "times-by-machine", "sequence")
WITH_WORK = ("operations", "routes", "times", "times-by-machine")

JOB_FIELDS = ("release", "due", "weight", "quantity", "transfer_lot", "maintenance", "color")
_OF_OPERATIONS = ("step", "operation", "workcenter", "machines", "time", "setup", "family", "after", "crews")
_OF_MACHINES = ("count", "speed", "available", "family", "capacity", "calendar", "note")
ROLES_IN: dict[str, tuple[str, ...]] = {
    "operations": ("job", *_OF_OPERATIONS, "stage", *JOB_FIELDS, "note", "job-note"),
    "routes": ("job", "route", "machines", "time", "setup", "stage", *JOB_FIELDS, "family", "note"),
    "times": ("job", "stage", *JOB_FIELDS, "family", "note"),
    "times-by-machine": ("workcenter", "stage"),
    "sequence": ("job", "stage", *JOB_FIELDS, "note"),
    "jobs": ("job", "product", *JOB_FIELDS, "family", "note"),
    "machines": ("workcenter", "machines", *_OF_MACHINES),
    "workcenters": ("workcenter", "color", *_OF_MACHINES),
    "changeovers": ("workcenter", "from", "to", "time"),
    "changeover-matrix": ("workcenter", "from", "stage"),
    "downtime": ("workcenter", "machines", "from", "to"),
    "calendars": ("calendar", "day", "from", "to"),
    "holidays": ("calendar", "from", "to"),
    "crews": ("crews", "count"),
    "settings": (),
    IGNORE: (),
}
# Each layout needs one role of every group.
NEEDED_IN: dict[str, tuple[tuple[str, ...], ...]] = {
    "operations": (("job",), ("time", "machines", "stage")),
    "routes": (("route", "machines"),),
    **dict.fromkeys(MATRICES, (("stage",),)),
    "jobs": (("job",),),
    "machines": (("workcenter", "machines"),),
    "workcenters": (("workcenter",),),
    "changeovers": (("workcenter",), ("from",), ("to",), ("time",)),
    "changeover-matrix": (("from",), ("stage",)),
    "downtime": (("workcenter", "machines"), ("from",), ("to",)),
    "calendars": (("calendar",), ("day",), ("from",), ("to",)),
    "holidays": (("calendar",), ("from",)),
    "crews": (("crews",), ("count",)),
}
