"""What every method is given: the question, the clock, the stop signal, and a place to put its answers."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Protocol

from lekin_py.engine.run.goals import Changes, Goal, Limit, goal_of
from lekin_py.engine.run.settings import Settings
from lekin_py.model.objectives import Measure, Objective
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.locks import broken_locks, locks_of, with_locks
from lekin_py.model.timing.past import seen_from_now
from lekin_py.model.timing.timetable import Timetable, time_sequences

_CLOSING_SECONDS_PER_OPERATION = 1e-5
_POLL_SECONDS = 0.02


class StopSignal(Protocol):
    """A `threading.Event` or a `multiprocessing.Event`."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class Conclusion:
    """How a run in several stages has ended."""

    objectives: tuple[Objective, ...]
    goals: tuple[Goal, ...]
    """A schedule that is no worse in any of them is as good."""
    proven: bool
    bound: int | None
    """On the cost of the first objective."""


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
        changes: Changes | None = None,
    ) -> None:
        """When replanning, `start` has a now, and `changes` counts against the old plan; by default against `start`."""
        self._timed_problem, self.objective, self.start = problem, objective, start
        self.now = start.sequences.now if start else None
        self.problem = seen_from_now(start) if start and self.now else problem
        self.changes = Changes.against(start) if start and self.now is not None and changes is None else changes
        self.goal = goal_of(objective)
        self.limits: tuple[Limit, ...] = ()
        self.threads, self.seed, self.time_limit = settings.threads, settings.seed, settings.time_limit
        self.locks = locks_of(start) if start else {}
        self.best: Timetable | None = None
        self.best_cost: int | None = None
        self.bound: int | None = None
        """A proven lower bound on the cost."""
        self.notes: list[str] = []
        self.details: dict[str, object] = {}
        """What a method has to report besides its schedule."""
        self.stage = ""
        """What a run in several stages is working on."""
        self.conclusion: Conclusion | None = None
        self.began = time.monotonic() if began is None else began
        self._closing_seconds = min(_CLOSING_SECONDS_PER_OPERATION * len(problem.operations), self.time_limit / 10)
        self._stop, self._on_change = stop, on_change
        self._guard = threading.RLock()
        self._closed = False

    @property
    def is_plain(self) -> bool:
        """It asks for the objective and nothing else. Only `auto` and `cp-sat` are given other tasks."""
        return self.goal == goal_of(self.objective) and not self.limits

    @property
    def earliness(self) -> list[Objective]:
        """The objectives in the goal and the limits for which it can pay to keep a machine idle."""
        goals = self.goal, *(limit.goal for limit in self.limits)
        return [
            objective for goal in goals for _, objective in goal.objectives() if objective.measure is Measure.EARLINESS
        ]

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

    def try_out(self, sequences: Sequences) -> Timetable | None:
        """Time the sequences. None means that they break a lock."""
        timetable = time_sequences(self._timed_problem, replace(with_locks(sequences, self.locks), now=self.now))
        return None if broken_locks(timetable, self.locks) else timetable

    def offer(self, sequences: Sequences) -> Timetable | None:
        """Try the sequences out, and keep them if they are the best so far."""
        timetable = self.try_out(sequences)
        if timetable is not None and all(limit.admits(timetable) for limit in self.limits):
            cost = self.goal.cost(timetable)
            with self._guard:
                if self._is_better(timetable, cost):
                    self.adopt(timetable.without_idle_holds(), cost)
        return timetable

    def _is_better(self, timetable: Timetable, cost: int) -> bool:
        if self.best is None or self.best_cost is None or cost < self.best_cost:
            return True
        return (
            cost == self.best_cost
            and self.changes is not None
            and self.changes.cost(timetable) < self.changes.cost(self.best)
        )

    def adopt(self, timetable: Timetable, cost: int | None = None) -> None:
        """Make a schedule the best one, whatever its cost."""
        with self._guard:
            if not self._closed:
                self.best, self.best_cost = timetable, self.goal.cost(timetable) if cost is None else cost
                self._changed()

    def offer_start(self) -> None:
        if self.start is not None:
            self.offer(self.start.sequences)
            if self.changes is not None:
                self.offer(replace(self.start.sequences, holds={}))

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

    def name_stage(self, title: str) -> None:
        self.stage = title
        self._changed()

    def restart_clock(self) -> None:
        self.began = time.monotonic()

    @contextmanager
    def saving(self, seconds: float) -> Iterator[None]:
        """Within the block, so many seconds are set aside for what comes after it."""
        self._closing_seconds += seconds
        try:
            yield
        finally:
            self._closing_seconds -= seconds

    def close(self) -> None:
        """End the run: a thread that is still winding down changes nothing from now on."""
        with self._guard:
            self._closed = True

    def _changed(self) -> None:
        if self._on_change and not self._closed:
            self._on_change(self)
