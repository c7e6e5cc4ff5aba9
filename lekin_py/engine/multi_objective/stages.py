"""One stage of a run that minimises several things in turn."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from lekin_py.engine.construction.right_shift import offer_less_early
from lekin_py.engine.run.goals import Goal, Limit, goal_of
from lekin_py.engine.run.stage import Stage
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.objectives import Objective
from lekin_py.model.timing.timetable import Timetable

Optimizer = Callable[[Task], None]


class Found(NamedTuple):
    """What a stage has found: its best schedule, the cost of that, and a lower bound if it has one."""

    best: Timetable
    cost: int
    bound: int | None

    @property
    def proven(self) -> bool:
        return self.bound is not None and self.bound >= self.cost

    @property
    def status(self) -> str:
        return "optimal" if self.proven else "feasible"


def run_stage(
    task: Task,
    search: Optimizer,
    title: str,
    objective: Objective,
    share: float,
    *,
    start: Timetable | None,
    goal: Goal | None = None,
    limits: Sequence[Limit] = (),
    bound: int | None = None,
    on_best: Callable[[Timetable], None] | None = None,
) -> Found:
    """Search for a share of the time that is left. Each improvement becomes the task's best, or goes to `on_best`."""
    if math.isinf(task.time_limit):
        raise InputError("this method shares its time among several stages, so it needs a time limit")
    if start is not None and (task.stopped or task.seconds_left <= 0):
        return Found(start, (goal or goal_of(objective)).cost(start), bound)
    with Stage(task, title, objective, share * task.seconds_left, start, goal, limits, on_best or task.adopt) as stage:
        if bound is not None:
            stage.raise_bound(bound)
        if start is not None:
            stage.offer_start()
            offer_less_early(stage)
        if stage.best is None or not stage.is_over():
            search(stage)
            if stage.best is not start and task.seconds_left > 0:
                offer_less_early(stage)
    for note in stage.notes:
        task.note(note)
    if stage.best is None or stage.best_cost is None:
        raise MethodError("no schedule was found that keeps the locks")
    return Found(stage.best, stage.best_cost, stage.bound)
