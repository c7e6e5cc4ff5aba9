"""What every method is given: the question, the clock, the stop signal, and a place to put its answers."""

import threading
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeVar, runtime_checkable

from lekin_py.engine.run.goals import Changes, Goal, Limit, goal_of
from lekin_py.engine.run.remainder import Remainder
from lekin_py.engine.run.settings import Settings
from lekin_py.model.objectives import Measure, Objective
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.locks import broken_locks, locks_of, with_locks
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable, time_sequences

T = TypeVar("T")
_CLOSING_SECONDS_PER_OPERATION = 3e-6
"""About what it takes to write out the result, as `benchmarks/overhead.py` measures it."""
_TIMING_SECONDS_PER_OPERATION = 8e-6
"""About what it takes to time a schedule: half of it in a plain job shop, and half as much again in a factory."""
_POLL_SECONDS = 0.02
"""The length of `Task.wait`."""


@runtime_checkable
class StopSignal(Protocol):
    """A `threading.Event` or a `multiprocessing.Event`."""

    def is_set(self) -> bool: ...


@dataclass(frozen=True)
class AnyOf:
    """A stop signal that is set as soon as one of several is."""

    signals: tuple[StopSignal, ...]

    def is_set(self) -> bool:
        return any(signal.is_set() for signal in self.signals)


@dataclass(frozen=True)
class Conclusion:
    """How a run in several stages has ended."""

    objectives: tuple[Objective, ...]
    goals: tuple[Goal, ...]
    """What was minimised. A schedule that is no worse in any of these is as good."""
    proven: bool
    bound: int | None
    """A lower bound on the cost of the first objective."""


class Task:
    """One run of a method: what is asked, how much time is left, and the best answer so far.

    A method reads `problem` and `goal`, calls `offer` with each schedule that it finds, and returns once `is_over`.
    Its problem and its schedules are those of the `remainder`, which has no past.
    Times are in ticks and costs are whole numbers (see `model.objectives`). Any thread may call the task.
    """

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
        frozen: Collection[int] = (),
    ) -> None:
        """Set up a run, which `stop` ends early. `on_change` is told of each new best, bound, note and stage.

        `start` is a schedule to begin from, whose now line, locks and `frozen` operations are kept. When replanning,
        `changes` counts against the old plan; by default against `start`. All three are for the whole `problem`.
        """
        self.began = time.monotonic() if began is None else began
        """When the run began, by `time.monotonic`."""
        self.remainder = Remainder(start.problem if start else problem, start, frozen)
        self.problem = self.remainder.problem
        self.start = None if start is None else self.remainder.part_of(start)
        self.old_plan = changes or (Changes.against(start) if start else None)
        """What the result is compared with, in the numbers of the whole problem."""
        self.old_order = self.remainder.order_of(self.old_plan.order) if self.old_plan else None
        """What an objective that counts resequenced operations is put `against`."""
        self.asked = objective.against(self.old_order)
        """The objective that the run is for, which may be a `Blend`."""
        self.objective = self.asked.main
        """The same, or a blend's main term. It guides the choice of rules."""
        self.calm_start: Timetable | None = None
        """Where resequenced operations count, the old order as far as it can be kept. It may break the `limits`."""
        changes = self.old_plan if changes or (start and start.problem.has_now) else None
        self.changes = None if changes is None else changes.renumbered(self.remainder.numbers)
        """When replanning, what counts the moved operations.

        Of two schedules of one cost, the one with fewer is better.
        """
        self.goal = goal_of(self.asked)
        """What is minimised: what is `asked` plus the delay of maintenance, unless a `Stage` sets another goal."""
        self.limits: tuple[Limit, ...] = ()
        """What every schedule must stay within to become the best. Only a `Stage` has any."""
        self.threads, self.seed, self.time_limit = settings.threads, settings.seed, settings.time_limit
        """How many threads the method may use, the seed of its random numbers, and the seconds that it has in all.

        The time limit may be infinite.
        """
        self.locks = locks_of(self.start) if self.start else {}
        """By operation, what it must keep of `start`."""
        self.best: Timetable | None = None
        """The best schedule so far."""
        self.best_cost: int | None = None
        """Its cost under `goal`."""
        self.bound: int | None = None
        """A proven lower bound on the cost."""
        self.last_failure = ""
        """Why the latest schedule that left work without open time was turned down."""
        self.notes: list[str] = []
        """Messages for the user about this run."""
        self.details: dict[str, object] = {}
        """What a method has to report besides its schedule."""
        self.stage = ""
        """What a run in several stages is working on."""
        self.conclusion: Conclusion | None = None
        """Set by a run in several stages, whose proof and bound are not those of `goal`."""
        self.timing_seconds = _TIMING_SECONDS_PER_OPERATION * len(self.problem.operations)
        """About how long `offer` takes."""
        timings = 1 if self.problem is self.remainder.whole else 2  # the last schedule, and that again in the whole
        closing = _CLOSING_SECONDS_PER_OPERATION + timings * _TIMING_SECONDS_PER_OPERATION
        self._closing_seconds = min(closing * len(problem.operations), self.time_limit / 10)
        self._stop, self._on_change = stop, on_change
        self._guard = threading.RLock()
        self._closed = False
        self._made: dict[object, Any] = {}

    def once(self, make: Callable[["Task"], T]) -> T:
        """What a function makes of this task, such as its tables. Later calls get the same."""
        if make not in self._made:
            self._made[make] = make(self)
        made: T = self._made[make]
        return made

    @property
    def is_plain(self) -> bool:
        """Whether it asks for the objective and nothing else. Other tasks go only to methods that can take them."""
        return self.goal == goal_of(self.objective) and not self.limits

    @property
    def counts_jobs_alone(self) -> bool:
        """Whether only the jobs' ends and the setups count: there are no limits, and no old order to keep to."""
        criteria = (criterion for _, criterion in self.goal.parts)
        return not (self.limits or self.calm_start) and all(
            isinstance(criterion, Objective) and criterion.measure is not Measure.RESEQUENCED for criterion in criteria
        )

    @property
    def earliness(self) -> list[Objective]:
        """The objectives in the goal and the limits for which it can pay to keep a machine idle."""
        return self.objectives_of(Measure.EARLINESS)

    def objectives_of(self, measure: Measure) -> list[Objective]:
        """The objectives in the goal and the limits that have this measure."""
        goals = self.goal, *(limit.goal for limit in self.limits)
        return [objective for goal in goals for _, objective in goal.objectives() if objective.measure is measure]

    @property
    def seconds(self) -> float:
        """The time since the run began."""
        return time.monotonic() - self.began

    @property
    def seconds_left(self) -> float:
        """The time that the method still has, less what it takes to time the last schedule and write out the result."""
        return self.time_limit - self._closing_seconds - self.seconds

    @property
    def stopped(self) -> bool:
        """Whether the user has stopped the run, or it is closed."""
        return self._closed or (self._stop is not None and self._stop.is_set())

    @property
    def proven(self) -> bool:
        """Whether the best schedule has reached the bound, and so is optimal."""
        return self.best_cost is not None and self.bound is not None and self.bound >= self.best_cost

    def is_over(self) -> bool:
        """Whether the method should return: it is stopped, out of time, or has a proven optimum."""
        return self.stopped or self.seconds_left <= 0 or self.proven

    def wait(self) -> None:
        """A pause short enough for Stop to feel immediate."""
        time.sleep(_POLL_SECONDS)

    def try_out(self, sequences: Sequences) -> Timetable | None:
        """Time the sequences. None means that they break a lock, or leave work without open time."""
        sequences = with_locks(sequences, self.locks).with_holds_told_from(self.start.sequences if self.start else None)
        try:
            timetable = time_sequences(self.problem, sequences)
        except NoOpenTimeError as error:
            self.last_failure = str(error)
            return None
        return None if broken_locks(timetable, self.locks) else timetable

    def offer(self, sequences: Sequences) -> Timetable | None:
        """Time the sequences as `try_out` does, and keep them if they are the best so far within the limits."""
        if (timetable := self.try_out(sequences)) is not None:
            self._keep_if_best(timetable)
        return timetable

    def _keep_if_best(self, timetable: Timetable) -> None:
        if all(limit.admits(timetable) for limit in self.limits):
            cost = self.goal.cost(timetable)
            with self._guard:
                if self._is_better(timetable, cost):
                    self.adopt(timetable.without_idle_holds(), cost)

    def _is_better(self, timetable: Timetable, cost: int) -> bool:
        if self.best is None or self.best_cost is None or cost < self.best_cost:
            return True
        changes = self.changes
        return cost == self.best_cost and changes is not None and changes.cost(timetable) < changes.cost(self.best)

    def adopt(self, timetable: Timetable, cost: int | None = None) -> None:
        """Make a schedule the best one, whatever its cost."""
        with self._guard:
            if not self._closed:
                self.best, self.best_cost = timetable, self.goal.cost(timetable) if cost is None else cost
                self._changed()

    def offer_start(self) -> None:
        """Offer the run's start, also without the program's holds, or when replanning without any."""
        if self.start is None:
            return
        sequences = self.start.sequences
        if sequences.held_by_program and self.changes is None:
            self.offer(sequences.without_program_holds())  # first, so that it wins a tie
        for timed in filter(None, (self.start, self.calm_start)):
            self._keep_if_best(timed.with_sequences(with_locks(timed.sequences, self.locks)))
        if self.changes is not None and sequences.holds.keys() - self.locks.keys():
            self.offer(replace(sequences, holds={}))

    def raise_bound(self, cost: int) -> None:
        """Report that no schedule can cost less than this."""
        with self._guard:
            if not self._closed and (self.bound is None or cost > self.bound):
                self.bound = cost
                self._changed()

    def note(self, message: str) -> None:
        """Add a message for the user, unless it is there already."""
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

    @contextmanager
    def lasting(self, seconds: float) -> Iterator[None]:
        """Within the block, the time limit is so many seconds from now."""
        whole, self.time_limit = self.time_limit, self.seconds + seconds
        try:
            yield
        finally:
            self.time_limit = whole

    def close(self) -> None:
        """End the run: a thread that is still winding down changes nothing from now on."""
        with self._guard:
            self._closed, self._made = True, {}

    def _changed(self) -> None:
        if self._on_change and not self._closed:
            self._on_change(self)
