"""After replanning: among the schedules that are as good as the best, one that moves the fewest operations."""

import math
from contextlib import suppress

from lekin_py.engine.construction.right_shift import offer_put_back, put_back
from lekin_py.engine.run.goals import Changes, Goal, Limit
from lekin_py.engine.run.settings import DEFAULT_TIME_LIMIT
from lekin_py.engine.run.stage import Stage
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import Objective
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable, time_sequences

_MOST_OPEN_OPERATIONS_FOR_CP_SAT = 200
_SHARE_WITH_CP_SAT = 0.2
_LEAST_SECONDS_FOR_CP_SAT = 0.3
_SECONDS_PER_OPERATION_TO_HOLD = 4e-5


def seconds_for_fewest_changes(task: Task) -> float:
    """The time that an optimizer must leave over for `minimise_changes`."""
    whole = task.time_limit if math.isfinite(task.time_limit) else DEFAULT_TIME_LIMIT
    for_holds = min(_SECONDS_PER_OPERATION_TO_HOLD * len(task.problem.operations), whole / 10)
    return _SHARE_WITH_CP_SAT * whole if _is_small(task) else for_holds


def _is_small(task: Task) -> bool:
    return len(task.problem.operations) - len(task.locks) <= _MOST_OPEN_OPERATIONS_FOR_CP_SAT


def with_frozen_put_back(task: Task, whole: Timetable) -> Timetable:
    """The task's best as a `whole`, in which frozen work that has come forward for no gain is held at its old start."""
    frozen, old = task.remainder.frozen, task.old_plan
    if old is None or all(whole.start[operation] >= old.places[operation].start for operation in frozen):
        return whole
    # Holds resequence nothing, and that objective is not in the numbers of the whole.
    goals = task.conclusion.goals if task.conclusion else [task.goal]
    timed = (
        Goal(tuple(p for p in goal.parts if not (isinstance(p[1], Objective) and p[1].old_order))) for goal in goals
    )
    limits, staying = (
        [Limit(goal, goal.cost(whole)) for goal in timed],
        {*task.remainder.operations, *whole.sequences.locked},
    )
    sequences = put_back(whole, old, limits, staying).with_holds_told_from(whole.sequences)
    with suppress(NoOpenTimeError):
        held = time_sequences(whole.problem, sequences)
        if all(limit.admits(held) for limit in limits) and all(
            held.end[o] == whole.end[o] and held.start[o] == whole.start[o] for o in staying
        ):
            return held.without_idle_holds()
    return whole


def minimise_changes(task: Task, changes: Changes, seconds: float) -> None:
    """Offer the task schedules that are as good as its best and move fewer operations.

    Holds put back what has merely come forward, and CP-SAT changes the sequences for at most `seconds`.
    """
    if (best := task.best) is None or not changes.cost(best):
        return
    limits = [Limit(goal, goal.cost(best)) for goal in (task.conclusion.goals if task.conclusion else [task.goal])]
    seconds, goal = min(seconds, task.seconds_left), Goal(((1, changes),))
    with Stage(task, "Moving fewer operations", task.objective, seconds, best, goal, limits, task.adopt) as stage:
        stage.raise_bound(0)
        stage.offer_start()
        offer_put_back(stage, changes)
        if stage.best is not None and not stage.is_over() and _is_small(task) and seconds >= _LEAST_SECONDS_FOR_CP_SAT:
            from lekin_py.engine.methods.cp_sat.search import search  # OR-Tools is slow to import

            with suppress(MethodError):  # numbers that CP-SAT cannot hold cost only this refinement
                search(stage, stage.best)
