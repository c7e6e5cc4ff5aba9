"""lekin-py: an open scheduler for machine shops.

Begin with `Shop`, which you build of `Workcenter`s and `Job`s or `read` from a file, and with `solve`, which gives a
`Result`. `evaluate` and `explain` look into a schedule, and `write`, `export_schedule` and `export_chart` save it.
`promise` tells when a new order can be delivered.
`rule`, `method` and `subproblem_solver` plug in your own heuristics, and `compare` runs experiments.

The names listed here are the whole public interface; the modules beneath may change in any release.
"""

from importlib.metadata import version

from lekin_py.charts import export_chart
from lekin_py.engine.documents import read, read_document
from lekin_py.engine.experiments.comparing import compare
from lekin_py.engine.experiments.runs import Run
from lekin_py.engine.explain import Explanation, explain
from lekin_py.engine.plugins.decorators import method, rule, subproblem_solver
from lekin_py.engine.plugins.library import load_plugin
from lekin_py.engine.plugins.search import Search, Work
from lekin_py.engine.plugins.subproblem import Subproblem
from lekin_py.engine.plugins.waiting import Waiting
from lekin_py.engine.promising.promise import Delay, Promise, promise
from lekin_py.engine.result import Progress, Result, TimedOperation
from lekin_py.engine.run.options import Between
from lekin_py.engine.solve import evaluate, solve, trade_offs
from lekin_py.engine.staffing.what_if import Addition, Staffing, StaffingCase, staffing, what_would_help
from lekin_py.formats.exports.schedule import export_schedule
from lekin_py.formats.files import write
from lekin_py.model.calendars.public_holidays import add_public_holidays
from lekin_py.model.errors import InputError, LekinError, LekinWarning, MethodError, ScheduleError
from lekin_py.model.maintenance import plan_maintenance
from lekin_py.model.orders import clear_finished, order_part, save_as_part, split_job
from lekin_py.model.progress import confirm_plan, report_progress
from lekin_py.model.scenarios.changes import differences
from lekin_py.model.schedule import (
    Document,
    Expected,
    JobOrder,
    MachineOrder,
    Optimization,
    Schedule,
    Step,
    ToolOrder,
    WorkerOrder,
)
from lekin_py.model.shop.parts import Calendar, Crew, Job, Machine, Operation, Part, Report, TimeScale, Tool, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.updating.changes import TableChange
from lekin_py.workspace.updating.documents import Update, update_from_table

__version__ = version("lekin-py")
__all__ = [
    "Addition",
    "Between",
    "Calendar",
    "Crew",
    "Delay",
    "Document",
    "Expected",
    "Explanation",
    "InputError",
    "Job",
    "JobOrder",
    "LekinError",
    "LekinWarning",
    "Machine",
    "MachineOrder",
    "MethodError",
    "Operation",
    "Optimization",
    "Part",
    "Progress",
    "Promise",
    "Report",
    "Result",
    "Run",
    "Schedule",
    "ScheduleError",
    "Search",
    "Shop",
    "Staffing",
    "StaffingCase",
    "Step",
    "Subproblem",
    "TableChange",
    "TimeScale",
    "TimedOperation",
    "Tool",
    "ToolOrder",
    "Update",
    "Waiting",
    "Work",
    "Workcenter",
    "WorkerOrder",
    "add_public_holidays",
    "clear_finished",
    "compare",
    "confirm_plan",
    "differences",
    "evaluate",
    "explain",
    "export_chart",
    "export_schedule",
    "load_plugin",
    "method",
    "order_part",
    "plan_maintenance",
    "promise",
    "read",
    "read_document",
    "report_progress",
    "rule",
    "save_as_part",
    "solve",
    "split_job",
    "staffing",
    "subproblem_solver",
    "trade_offs",
    "update_from_table",
    "what_would_help",
    "write",
]
