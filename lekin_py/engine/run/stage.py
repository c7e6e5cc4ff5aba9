"""A part of a run that minimises one thing, where the whole run minimises several in turn."""

from collections.abc import Callable, Sequence

from lekin_py.engine.run.goals import Goal, Limit
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Objective
from lekin_py.model.timing.timetable import Timetable


class Stage(Task):
    """A task for one part of a run, with the whole run's locks, past and stop signal. Use it in a `with` block.

    It minimises `goal` if there is one, and `objective` then only guides the choice of rules. `start` must keep the
    `limits`. The user sees `title` while it runs, and `on_best` is called with each better schedule.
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
        super().__init__(whole.problem, objective, Settings(max(seconds, 0), whole.threads, whole.seed))
        self.remainder, self.locks, self.changes = whole.remainder, whole.locks, whole.changes
        self.old_order, self.calm_start = whole.old_order, whole.calm_start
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
