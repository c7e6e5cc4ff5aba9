"""The one timing function: sequences go in, and times come out or the cycle that prevents them."""

from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

from lekin_py.model.errors import InputError, ScheduleError
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Document, all_schedules
from lekin_py.model.sequences import Sequences, sequences_of
from lekin_py.model.shop.validation import check_color
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.cycles import describe_cycle
from lekin_py.model.timing.links import Links
from lekin_py.model.timing.rules import Slot, Timeline


class NoOpenTimeError(ScheduleError):
    """The sequences leave an operation without the open time that it needs."""


class Cause(Enum):
    """What keeps an operation from starting, besides the arrival of its work."""

    MACHINE = auto()
    WORKER = auto()
    TOOL = auto()
    JOB = auto()
    """Another operation of its job, which may go in any order."""
    BATCH = auto()
    NOW = auto()
    HOLD = auto()


class Obstacle(NamedTuple):
    """Until when something keeps an operation from starting, and the operation behind that, or NONE."""

    until: int
    cause: Cause
    operation: int
    resource: int = NONE
    """The one that was waited for, if that is the cause."""


class Timetable:
    """Sequences with their times, in lists by operation. `time_sequences` makes it."""

    def __init__(self, sequences: Sequences, links: Links, timeline: Timeline, leaders: list[int]) -> None:
        self.problem, self.sequences, self.links, self.timeline = timeline.problem, sequences, links, timeline
        self.start, self.setup, self.end = timeline.start, timeline.setup, timeline.end
        self.machine, self.worker = timeline.machine, timeline.worker
        self.leaders = leaders
        """The leaders of all batches, each after all that it waits for."""

    @cached_property
    def completion(self) -> list[int]:
        return [max(self.end[operations.start : operations.stop]) for operations in self.problem.operations_of]

    @cached_property
    def total_setup(self) -> int:
        return sum(map(self.setup.__getitem__, self.leaders))

    @cached_property
    def by_start(self) -> list[int]:
        """The leaders by start, except that one which is set up ahead still comes after all that it waits for."""
        if not any(self.problem.sets_up_ahead):
            return sorted(self.leaders, key=self.start.__getitem__)
        return list(self.links.walk().in_order(self.start.__getitem__))

    def obstacles(self, operation: int) -> list[Obstacle]:
        """All that an operation's start has waited for, besides the `Timeline.arrival` of its work."""
        links, timeline, sequences = self.links, self.timeline, self.sequences
        batch, machine = links.batch[operation], self.machine[operation]
        on_machine = links.machine_before[batch[0]]
        machine_free = self.problem.available[machine] if on_machine == NONE else self.end[on_machine]
        mates = (mate for mate in batch if mate != operation)
        return [
            Obstacle(machine_free, Cause.MACHINE, on_machine),
            *(
                Obstacle(
                    timeline.free_after(before, held), Cause[self.problem.resources[held].kind.upper()], before, held
                )
                for member in batch
                for held, before in zip(links.held[member], links.held_before[member], strict=True)
                if before != NONE
            ),
            *(Obstacle(timeline.arrival(mate, machine), Cause.BATCH, timeline.supplier[mate]) for mate in mates),
            Obstacle(0 if sequences.has_started(operation) else sequences.now or 0, Cause.NOW, NONE),
            Obstacle(max(sequences.holds.get(member, 0) for member in batch), Cause.HOLD, NONE),
        ]

    def without_idle_holds(self) -> "Timetable":
        """The same times, keeping only the holds that delay something or belong to a lock."""
        holds = {
            operation: hold
            for operation, hold in self.sequences.holds.items()
            if operation in self.sequences.locked or self._delays(operation, hold)
        }
        return self.with_sequences(replace(self.sequences, holds=holds))

    def with_sequences(self, sequences: Sequences) -> "Timetable":
        """For sequences that differ only in holds and locks that change no time."""
        return Timetable(sequences, self.links, self.timeline, self.leaders)

    def _delays(self, operation: int, hold: int) -> bool:
        return hold > _slot(self.timeline, self.links, self.links.batch[operation][0], self.sequences.now or 0)[0]


def time_sequences(problem: Problem, sequences: Sequences) -> Timetable:
    """Start every operation as early as the rules and its hold allow, or raise a `ScheduleError`."""
    links, timeline = Links(problem, sequences), Timeline(problem)
    holds, now = _holds(sequences, links), sequences.now or 0
    leaders = list(links.walk().in_order())
    if len(leaders) < sum(map(len, sequences.machines)):
        raise ScheduleError(describe_cycle(links, {batch[0] for batch in links.batch}.difference(leaders)))
    is_plain, end, machine_of, machine_before = problem.is_plain, timeline.end, links.machine, links.machine_before
    for leader in leaders:
        hold, previous = holds[leader], machine_before[leader]
        if is_plain[leader] and previous != NONE:
            timeline.place_plain(leader, machine_of[leader], end[previous] if end[previous] > hold else hold)
        else:
            slot = _slot(timeline, links, leader, hold, hold < now)
            timeline.place(links.batch[leader], machine_of[leader], links.worker[leader], slot)
    if any(end[operation] > NEVER for operation in problem.may_strand):
        raise _no_open_time(timeline, links, next(leader for leader in leaders if end[leader] > NEVER))
    return Timetable(sequences, links, timeline, leaders)


def _no_open_time(timeline: Timeline, links: Links, leader: int) -> NoOpenTimeError:
    problem, worker = timeline.problem, timeline.worker[leader]
    where = problem.machine_labels[timeline.machine[leader]] + (
        "" if worker == NONE else f" with {problem.workers[worker]}"
    )
    lack = (
        "no open stretch long enough for it and its setup"
        if any(problem.is_unbroken[o] for o in links.batch[leader])
        else "too little open time"
    )
    return NoOpenTimeError(
        f"{problem.operation_label(leader)} cannot be done in this place: {where} has {lack} left by then"
    )


def _holds(sequences: Sequences, links: Links) -> list[int]:
    """By leader, the latest hold in its batch; and no sooner than now, unless the whole batch has started."""
    leader_of = [batch[0] for batch in links.batch]
    holds = [0] * len(leader_of)
    for operation, hold in sequences.holds.items():
        holds[leader_of[operation]] = max(holds[leader_of[operation]], hold)
    if sequences.now:
        for operation, leader in enumerate(leader_of):
            if not sequences.has_started(operation):
                holds[leader] = max(holds[leader], sequences.now)
    return holds


def _slot(timeline: Timeline, links: Links, leader: int, hold: int, begun: bool = False) -> Slot:
    problem, machine, previous = timeline.problem, links.machine[leader], links.machine_before[leader]
    if previous == NONE:
        free, family = problem.available[machine], problem.first_family[machine]
    else:
        free, family = timeline.end[previous], problem.family[previous]
    for member in links.batch[leader]:
        for resource, before in zip(links.held[member], links.held_before[member], strict=True):
            if before != NONE:
                free = max(free, timeline.free_after(before, resource))
    earliest = hold if hold > free else free
    return timeline.slot(links.batch[leader], machine, links.worker[leader], earliest, family, begun)


def check_schedules(document: Document) -> None:
    """Raise a `ScheduleError` that names the first schedule of the document that cannot be timed."""
    if schedules := all_schedules(document):
        problem = Problem(document.shop)
        for schedule in schedules:
            try:
                check_color(schedule.color)
                time_sequences(problem, sequences_of(problem, schedule))
            except InputError as error:
                place = f"schedule {schedule.name!r}" if schedule.name else "schedule"
                raise ScheduleError(f"{place}: {error}") from None
