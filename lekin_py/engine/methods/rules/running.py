"""Running a built-in rule: compiled where that pays, and otherwise in Python. The schedule is the same."""

import sys
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

from lekin_py.engine.core.modes import has_all_modes
from lekin_py.engine.methods.rules.dispatcher import Changing, Steady, dispatch
from lekin_py.engine.methods.rules.tuning import OPERATIONS_WORTH_LOADING, OPERATIONS_WORTH_TABLES
from lekin_py.engine.run.task import Task
from lekin_py.engine.runtime.compiling.cache import is_compiled
from lekin_py.model.errors import ScheduleError
from lekin_py.model.timing.timetable import Timetable

_COMPILED = "lekin_py.engine.methods.rules.compiled"


def offer_rule(
    task: Task, rule: Steady | Changing, non_delay: bool, give_up: Callable[[], bool] | None = None
) -> Timetable | None:
    """Offer a rule's schedule, as `dispatch` does. That also steps in where a lock breaks or open time runs out."""
    if task.once(_is_worth_compiled_code):
        with suppress(ScheduleError):
            sequences = import_module(_COMPILED).sequences_by(task, rule, non_delay)
            if sequences is not None and (timetable := task.offer(sequences)):
                return timetable
    return dispatch(task, rule, non_delay, give_up)


def _is_worth_compiled_code(task: Task) -> bool:
    fewest = OPERATIONS_WORTH_TABLES if _COMPILED in sys.modules else OPERATIONS_WORTH_LOADING
    return len(task.problem.operations) >= fewest and has_all_modes(task.problem) and is_compiled("rules")
