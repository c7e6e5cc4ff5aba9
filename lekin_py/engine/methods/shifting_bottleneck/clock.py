"""Sharing out the run's time."""

from collections.abc import Callable

from lekin_py.engine.methods.shifting_bottleneck.tuning import (
    MOST_RESERVE_SECONDS,
    RESERVE_SHARE,
    SECONDS_TO_HAND_OVER,
    SHARE_FOR_FIRST_PASS,
)
from lekin_py.engine.run.task import Task


class TimeIsUpError(Exception):
    """The run is over; the graph may be in the middle of a change."""


class Clock:
    """The run's time. Solving ends early enough for the last sequences to be timed and handed over in the limit."""

    def __init__(self, task: Task) -> None:
        self.task = task
        self._handing_over = SECONDS_TO_HAND_OVER * len(task.problem.operations)
        self._reserve = 3 * self._handing_over + min(RESERVE_SHARE * task.time_limit, MOST_RESERVE_SECONDS)
        self._whole = self.seconds_left

    @property
    def seconds_left(self) -> float:
        """The time that remains for solving."""
        return self.task.seconds_left - self._reserve

    def reserve(self, seconds: float) -> None:
        """End solving sooner by so many seconds, but by no more than half of those that are left."""
        seconds = min(seconds, max(self.seconds_left / 2, 0))
        self._reserve, self._whole = self._reserve + seconds, self._whole - seconds

    def is_over(self) -> bool:
        return self.task.is_over() or self.task.seconds_left < self._handing_over

    def look(self) -> None:
        """Raise `TimeIsUpError` if the run is over."""
        if self.is_over():
            raise TimeIsUpError

    def is_behind(self, share_done: float) -> bool:
        """Whether the first pass has used more of its time than it has done of its work."""
        return self._whole - self.seconds_left > SHARE_FOR_FIRST_PASS * self._whole * share_done

    def deadline(self, shares: int) -> Callable[[], bool]:
        """A function that tells when one of so many equal shares of the time left has passed."""
        end = self.task.seconds + self.seconds_left / shares
        return lambda: self.task.seconds >= end or self.task.is_over()
