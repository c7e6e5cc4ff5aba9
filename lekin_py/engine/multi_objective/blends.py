"""Blended objectives: several, each with a weight, minimised as one sum."""

import math
from collections.abc import Callable

from lekin_py.engine.construction.right_shift import offer_less_early
from lekin_py.engine.multi_objective.stages import Optimizer, run_stage
from lekin_py.engine.run.goals import Goal
from lekin_py.engine.run.settings import DEFAULT_TIME_LIMIT
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Blend, Measure
from lekin_py.model.shop.ticks import plain
from lekin_py.model.timing.timetable import Timetable

_SHARE_OF_A_TRY = 0.18
"""The share of the time left for each search that looks for a schedule to begin from."""
_MOST_OPERATIONS_FOR_BOTH = 200
"""On a larger shop a short search is far from done, and time is better spent on one beginning."""
_SECONDS_PER_OPERATION_TO_HOLD = 4e-5
"""About what it takes to hold the early jobs of the last schedule back."""


def minimise_blend(task: Task, search: Optimizer, blend: Blend, by_rule: Callable[[], Timetable | None]) -> None:
    """Run a search on a task whose goal is this blend. `by_rule` makes a first schedule if the task has no start."""
    measures = {objective.measure for _, objective in blend.parts}
    if Measure.LATENESS not in measures:
        task.raise_bound(blend.cost_of(task.problem, [None] * len(task.problem.jobs)))
    if Measure.EARLINESS not in measures:
        search(task)
        return
    with task.lasting(task.time_limit - task.seconds if math.isfinite(task.time_limit) else DEFAULT_TIME_LIMIT):
        _try_beginnings(task, search, by_rule() or task.start)
    if not task.is_over():
        with task.saving(min(_SECONDS_PER_OPERATION_TO_HOLD * len(task.problem.operations), task.time_limit / 10)):
            search(task)
        offer_less_early(task)


def _try_beginnings(task: Task, search: Optimizer, first: Timetable | None) -> None:
    """Search briefly from a schedule that is made without regard to earliness, and from the first one.

    Local search lets no job end earlier before its due date than in the schedule that it begins from. So that schedule
    decides which jobs get out of the others' way, and neither beginning is always the better one.
    """

    def keep(timetable: Timetable) -> None:
        task.offer(timetable.sequences)

    def best_from(start: Timetable | None, goal: Goal) -> Timetable:
        title, limits = "Finding out which jobs may be early", task.limits
        found = run_stage(
            task,
            search,
            title,
            task.objective,
            _SHARE_OF_A_TRY,
            start=start,
            goal=goal,
            limits=limits,
            bound=task.bound if goal is task.goal else None,
            on_best=keep,
        )
        keep(found.best)
        if goal is task.goal and found.bound is not None:
            task.raise_bound(found.bound)
        return found.best

    task.offer_start()
    rest = tuple((weight, each) for weight, each in task.goal.objectives() if each.measure is not Measure.EARLINESS)
    is_small = len(task.problem.operations) <= _MOST_OPERATIONS_FOR_BOTH
    for start in [best_from(first, Goal(rest)), *[first] * is_small]:
        if not task.is_over():
            best_from(start, task.goal)


def blend_details(blend: Blend, timetable: Timetable) -> dict[str, object]:
    """A blend's value in a schedule, and what each of its terms adds to that."""
    terms = [
        {"objective": objective.name, "weight": plain(weight), "value": objective.value(timetable)}
        for weight, objective in blend.parts
    ]
    return {"value": blend.value(timetable), "terms": terms}
