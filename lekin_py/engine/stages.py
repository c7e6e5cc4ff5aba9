"""One stage of a run that minimises several things in turn."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from lekin_py.engine.goals import Goal, Limit, goal_of
from lekin_py.engine.postponing import offer_less_early
from lekin_py.engine.rules.portfolio import offer_rules
from lekin_py.engine.settings import Settings
from lekin_py.engine.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import Objective
from lekin_py.model.timing import Timetable

Search = Callable[[Task], None]


class Stage(Task):
    """Part of a run, with its locks, its past and its stop signal. Use it in a `with` block.

    It minimises `goal` if there is one, and `objective` then only guides the choice of rules. `start` keeps the limits.
    """

    def __init__(
        self,
        whole: Task,
        title: str,
        objective: Objective,
        seconds: float,
        start: Timetable | None = None,
        goal: Goal | None = None,
        limits: Sequence[Limit] = (),
        on_best: Callable[[Timetable], None] | None = None,
    ) -> None:
        super().__init__(whole._timed_problem, objective, Settings(max(seconds, 0), whole.threads, whole.seed))
        self.problem, self.now, self.locks, self.moves = whole.problem, whole.now, whole.locks, whole.moves
        self.start, self.goal, self.limits = start or whole.start, goal or self.goal, tuple(limits)
        self._whole, self._title, self._on_best, self._told = whole, title, on_best, start

    def __enter__(self) -> "Stage":
        self._whole.name_stage(self._title)
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
        self._whole.stage = ""

    @property
    def stopped(self) -> bool:
        return super().stopped or self._whole.stopped

    def _changed(self) -> None:
        if self._on_best and self.best is not None and self.best is not self._told:
            self._told = self.best
            self._on_best(self.best)


class Found(NamedTuple):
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
    search: Search,
    title: str,
    objective: Objective,
    share: float,
    *,
    start: Timetable | None = None,
    goal: Goal | None = None,
    limits: Sequence[Limit] = (),
    bound: int | None = None,
    on_best: Callable[[Timetable], None] | None = None,
) -> Found:
    """Search for a share of the time that is left. Each improvement becomes the task's best, or goes to `on_best`."""
    if start is None and task.start is None and task.problem.operations:
        # On a large shop even one rule takes more than a stage's share.
        with Stage(task, title, objective, task.seconds_left) as opening:
            offer_rules(opening, until=0)
        start = opening.best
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
