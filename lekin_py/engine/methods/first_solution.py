"""How every optimizer begins: a schedule at once, a lower bound, and the better rules while that is cheap."""

import math
from importlib import import_module

from lekin_py.engine.methods.bounds import raise_simple_bound
from lekin_py.engine.methods.rules.portfolio import offer_rules
from lekin_py.engine.run.goals import goal_of
from lekin_py.engine.run.stage import Stage
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import Objective
from lekin_py.model.timing.timetable import Timetable

_RULES_TRIED = 6
"""The further rules get this many times what the first one took."""
_MOST_FOR_RULES, _MOST_FOR_THE_FIRST_RULE = 0.2, 0.6
"""The shares of the time limit after which no further rule is tried, and the first gives way to the task's start."""
_ENOUGH_FOR_ALL_RULES = 0.15
"""The seconds that the further rules get at least, within that share. On a small shop all of them run in it."""
_OPERATIONS_TO_LOAD_FIRST = 500
"""From this size on, kernels that will be needed anyway are loaded before the first rule, which then runs compiled."""


def start_for_stages(task: Task, objective: Objective) -> Timetable | None:
    """A rule's schedule for a run in stages to begin from; None if the task has a start.

    It is made beforehand, since on a large shop even one rule takes more than a stage's share of the time.
    """
    if task.start is not None or not task.problem.operations:
        return None
    with Stage(task, "A first schedule", objective, task.seconds_left) as stage:
        offer_rules(stage, until=0)
    if stage.best is None:
        raise MethodError(f"no schedule was found: {stage.last_failure}")
    return stage.best


def find_first_solution(task: Task, repeatable: bool = False, search_follows: bool = False) -> None:
    """Offer the task's start and the best of a few rules, and raise its bound.

    To be `repeatable` it must not depend on the clock, so it then takes one rule only. Where the compiled
    `search_follows`, which does better in the time, so does a large shop.
    """
    if search_follows and len(task.problem.operations) >= _OPERATIONS_TO_LOAD_FIRST:
        import_module("lekin_py.engine.methods.rules.compiled")
    task.offer_start()
    # A rule's schedule would hardly ever keep a limit, or an old order.
    began, rules_apply = task.seconds, not (task.limits or task.objective.old_order)
    if rules_apply:
        offer_rules(task, until=math.inf if repeatable else _MOST_FOR_THE_FIRST_RULE * task.time_limit, most=1)
    one_rule = task.seconds - began
    if not task.is_over() and task.goal == goal_of(task.objective):
        raise_simple_bound(task)
    if rules_apply and not repeatable:
        wanted = task.seconds + max(0 if search_follows else _RULES_TRIED * one_rule, _ENOUGH_FOR_ALL_RULES)
        if (until := min(wanted, _MOST_FOR_RULES * task.time_limit)) > task.seconds + one_rule:
            offer_rules(task, until, skip=1)
