"""How much a search may do: until a moment of the run, or a number of steps, which makes it repeatable."""

import math
from collections.abc import Callable

from lekin_py.engine.run.task import Task


class Budget:
    """The allowance of one search, shared by its threads. With `steps`, those count instead of the clock."""

    def __init__(
        self, task: Task, until: float, steps: int = 0, interrupted: Callable[[], bool] = lambda: False
    ) -> None:
        self._task, self._began, self._until = task, task.seconds, until
        self.steps, self._interrupted = steps, interrupted
        self.done = 0
        """Steps made, over all threads."""

    @property
    def progress(self) -> float:
        """The share that has been spent."""
        if self.steps:
            return self.done / self.steps
        return (self._task.seconds - self._began) / max(self._until - self._began, 1e-9)

    @property
    def target(self) -> float:
        """The cost at which a search can stop: the task's bound."""
        return -math.inf if self._task.bound is None else float(self._task.bound)

    def is_spent(self) -> bool:
        return self.progress >= 1 or self._task.is_over() or self._interrupted()

    def expected_steps(self) -> float:
        """All the steps that there will be, judging by those so far."""
        return self.steps or self.done / max(self.progress, 1e-9)
