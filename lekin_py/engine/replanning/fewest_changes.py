"""After replanning: among the schedules that are as good as the best, one that moves the fewest operations."""

from contextlib import suppress

from lekin_py.engine.construction.right_shift import offer_put_back
from lekin_py.engine.run.goals import Changes, Goal, Limit
from lekin_py.engine.run.stage import Stage
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError

_MOST_OPEN_OPERATIONS_FOR_CP_SAT = 200
_SHARE_WITH_CP_SAT = 0.2
_LEAST_SECONDS_FOR_CP_SAT = 0.3


def seconds_for_fewest_changes(task: Task) -> float:
    """The time that an optimizer must leave over for `minimise_changes`."""
    is_small = len(task.problem.operations) - len(task.locks) <= _MOST_OPEN_OPERATIONS_FOR_CP_SAT
    return _SHARE_WITH_CP_SAT * task.time_limit if is_small else 0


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
        if stage.best is not None and not stage.is_over() and seconds >= _LEAST_SECONDS_FOR_CP_SAT:
            from lekin_py.engine.methods.cp_sat.search import search  # OR-Tools is slow to import

            with suppress(MethodError):  # numbers that CP-SAT cannot hold cost only this refinement
                search(stage, stage.best)
