"""Sharing out the run's time."""

from collections.abc import Callable

from lekin_py.engine.run.task import Task

_SECONDS_TO_HAND_OVER = 15e-6
"""For each operation: about what it takes to time a schedule, and again to turn it into a result."""
_SHARE_FOR_FIRST_PASS = 0.7


class TimeIsUpError(Exception):
    """The run is over; the graph may be in the middle of a change."""


class Clock:
    """Solving ends early enough for the last sequences to be timed and handed over within the limit."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._handing_over = _SECONDS_TO_HAND_OVER * len(task.problem.operations)
        self._reserve = 3 * self._handing_over + min(task.time_limit / 20, 0.1)
        self._whole = self.seconds_left

    @property
    def seconds_left(self) -> float:
        """For solving."""
        return self.task.seconds_left - self._reserve

    def is_over(self) -> bool:
        return self.task.is_over() or self.task.seconds_left < self._handing_over

    def look(self) -> None:
        if self.is_over():
            raise TimeIsUpError

    def is_behind(self, share_done: float) -> bool:
        """Whether the first pass has used more of its time than it has done of its work."""
        return self._whole - self.seconds_left > _SHARE_FOR_FIRST_PASS * self._whole * share_done

    def deadline(self, shares: int) -> Callable[[], bool]:
        """Tells when one of so many equal shares of the time left has passed."""
        end = self.task.seconds + self.seconds_left / shares
        return lambda: self.task.seconds >= end or self.task.is_over()
