"""What every method is given: the question, the clock, the stop signal, and a place to put its answers."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from lekin_py.model.locks import broken_locks, locks_of, with_locks
from lekin_py.model.objectives import Objective, total_cost
from lekin_py.model.orders import Orders
from lekin_py.model.problem import Problem
from lekin_py.model.timing import Timetable, time_orders

_CLOSING_SECONDS_PER_OPERATION = 1e-5
_POLL_SECONDS = 0.02


class StopSignal(Protocol):
    """A `threading.Event` or a `multiprocessing.Event`."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Settings:
    time_limit: float = 10
    threads: int = 1
    seed: int = 0


class Task:
    """One run of a method. Its methods may be called from any thread."""

    def __init__(
        self,
        problem: Problem,
        objective: Objective,
        settings: Settings,
        start: Timetable | None = None,
        stop: StopSignal | None = None,
        on_change: Callable[["Task"], None] | None = None,
        began: float | None = None,
    ) -> None:
        self.problem, self.objective, self.start = problem, objective, start
        self.threads, self.seed, self.time_limit = settings.threads, settings.seed, settings.time_limit
        self.locks = locks_of(start) if start else {}
        self.best: Timetable | None = None
        self.best_cost: int | None = None
        self.bound: int | None = None
        """A proven lower bound on the cost."""
        self.notes: list[str] = []
        self.details: dict[str, object] = {}
        """What a method has to report besides its schedule."""
        self.began = time.monotonic() if began is None else began
        self._closing_seconds = min(_CLOSING_SECONDS_PER_OPERATION * len(problem.operations), self.time_limit / 10)
        self._stop, self._on_change = stop, on_change
        self._guard = threading.RLock()
        self._closed = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self.began

    @property
    def seconds_left(self) -> float:
        """Less what it takes to time the last schedule and to write out the result."""
        return self.time_limit - self._closing_seconds - self.seconds

    @property
    def stopped(self) -> bool:
        return self._closed or (self._stop is not None and self._stop.is_set())

    @property
    def proven(self) -> bool:
        return self.best_cost is not None and self.bound is not None and self.bound >= self.best_cost

    def is_over(self) -> bool:
        return self.stopped or self.seconds_left <= 0 or self.proven

    def wait(self) -> None:
        """A pause short enough for Stop to feel immediate."""
        time.sleep(_POLL_SECONDS)

    def offer(self, orders: Orders) -> Timetable | None:
        """Time the orders and keep them if they are the best so far. None means that they break a lock."""
        timetable = time_orders(self.problem, with_locks(orders, self.locks))
        if broken_locks(timetable, self.locks):
            return None
        cost = total_cost(self.objective, timetable)
        with self._guard:
            if not self._closed and (self.best_cost is None or cost < self.best_cost):
                self.best, self.best_cost = timetable.without_idle_holds(), cost
                self._changed()
        return timetable

    def offer_start(self) -> None:
        if self.start is not None:
            self.offer(self.start.orders)

    def raise_bound(self, cost: int) -> None:
        with self._guard:
            if not self._closed and (self.bound is None or cost > self.bound):
                self.bound = cost
                self._changed()

    def note(self, message: str) -> None:
        with self._guard:
            if message not in self.notes:
                self.notes.append(message)
                self._changed()

    def withdraw_note(self, message: str) -> None:
        with self._guard:
            self.notes.remove(message)
            self._changed()

    def restart_clock(self) -> None:
        self.began = time.monotonic()

    def close(self) -> None:
        """End the run: a thread that is still winding down changes nothing from now on."""
        with self._guard:
            self._closed = True

    def _changed(self) -> None:
        if self._on_change and not self._closed:
            self._on_change(self)
