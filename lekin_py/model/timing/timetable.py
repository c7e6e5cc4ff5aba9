"""The one timing function: sequences go in, and times come out or the cycle that prevents them."""

from collections.abc import Container, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cached_property
from itertools import takewhile
from typing import NamedTuple

from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch, Sequences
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
        """The leaders of all open batches, each after all that it waits for."""

    @cached_property
    def completion(self) -> list[int]:
        """By job, when its last operation ends."""
        ends = [max(0, *self.end[operations.start : operations.stop]) for operations in self.problem.operations_of]
        for job, least in self.problem.carryover.least_completion.items():
            ends[job] = max(ends[job], least)
        return ends

    @cached_property
    def total_setup(self) -> int:
        begun = sum(fact.setup for operation, fact in self.problem.past.items() if operation == fact.batch[0])
        return begun + sum(map(self.setup.__getitem__, self.leaders))

    @cached_property
    def on_machines(self) -> Sequence[Sequence[Batch]]:
        """By machine, all its batches: those that have begun, and then its sequence."""
        begun: list[list[Batch]] = [[] for _ in self.problem.machines]
        for operation, fact in self.problem.past.items():
            begun[fact.machine] += [fact.batch] * (operation == fact.batch[0])
        return [
            [*past, *batches] if past else batches for past, batches in zip(begun, self.sequences.machines, strict=True)
        ]

    @cached_property
    def on_resources(self) -> Sequence[Sequence[int]]:
        """By resource, all that hold it: those that have begun, and then its sequence."""
        holders: list[list[int]] = [[] for _ in self.problem.resources]
        for operation in sorted(self.problem.past, key=self.start.__getitem__):
            for resource in self.links.held[operation]:
                holders[resource].append(operation)
        for resource, operations in enumerate(self.sequences.resources):
            holders[resource] += operations
        return holders

    @cached_property
    def by_start(self) -> list[int]:
        """The leaders by start, except that one which is set up ahead still comes after all that it waits for."""
        if not any(self.problem.sets_up_ahead):
            return sorted(self.leaders, key=self.start.__getitem__)
        return list(self.links.walk().in_order(self.start.__getitem__))

    def obstacles(self, operation: int) -> list[Obstacle]:
        """All that an open operation's start has waited for, besides the `Timeline.arrival` of its work."""
        problem, links, timeline, sequences = self.problem, self.links, self.timeline, self.sequences
        batch, machine = links.batch[operation], self.machine[operation]
        if operation in problem.past:
            return []
        on_machine = links.machine_before[batch[0]]
        machine_free = problem.available[machine] if on_machine == NONE else self.end[on_machine]
        if on_machine == NONE and not problem.is_unlimited[machine]:
            on_machine = self._last_begun([batch[0] for batch in self.on_machines[machine]], machine_free)
        holders = (
            (
                held,
                self._last_begun(self.on_resources[held], problem.resource_available[held], held) if o == NONE else o,
            )
            for member in batch
            for held, o in zip(links.held[member], links.held_before[member], strict=True)
        )
        mates = (mate for mate in batch if mate != operation)
        return [
            Obstacle(machine_free, Cause.MACHINE, on_machine),
            *(
                Obstacle(timeline.free_after(before, held), Cause[problem.resources[held].kind.upper()], before, held)
                for held, before in holders
                if before != NONE
            ),
            *(Obstacle(timeline.arrival(mate, machine), Cause.BATCH, timeline.supplier[mate]) for mate in mates),
            Obstacle(problem.now, Cause.NOW, NONE),
            Obstacle(max(sequences.holds.get(member, 0) for member in batch), Cause.HOLD, NONE),
        ]

    def _last_begun(self, operations: Sequence[int], free: int, resource: int | None = None) -> int:
        """The one of the past among these operations that lets go of a machine or a resource at `free`, or NONE."""
        begun = takewhile(self.problem.past.__contains__, operations)
        ends = ((o, self.end[o] if resource is None else self.timeline.free_after(o, resource)) for o in begun)
        return next((operation for operation, end in ends if end == free), NONE)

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
        return hold > earliest_slot(self.timeline, self.links, self.links.batch[operation][0], 0)[0]


def time_sequences(problem: Problem, sequences: Sequences, begun: Container[int] = ()) -> Timetable:
    """Start every open operation as early as the rules and its hold allow, or raise a `ScheduleError`.

    The timetable's problem has the now line of the sequences. Work that an old plan has `begun` cannot start later so
    as to run without gaps; it pauses, or waits on its machine.
    """
    problem = problem.assuming(sequences.assumed)
    links, timeline = Links(problem, sequences), Timeline(problem)
    holds = _holds(sequences, links)
    leaders = list(links.walk().in_order())
    if len(leaders) < sum(map(len, sequences.machines)):
        raise ScheduleError(describe_cycle(links, {b[0] for b in links.batch}.difference(leaders, problem.past)))
    is_plain, end, machine_of, machine_before = problem.is_plain, timeline.end, links.machine, links.machine_before
    for leader in leaders:
        hold, previous = holds[leader], machine_before[leader]
        if is_plain[leader] and previous != NONE:
            timeline.place_plain(leader, machine_of[leader], end[previous] if end[previous] > hold else hold)
        else:
            slot = earliest_slot(timeline, links, leader, hold, leader in begun)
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
    """By leader, the latest hold in its batch."""
    holds = [0] * len(links.batch)
    for operation, hold in sequences.holds.items():
        leader = links.batch[operation][0]
        holds[leader] = max(holds[leader], hold)
    return holds


def earliest_slot(timeline: Timeline, links: Links, leader: int, hold: int, begun: bool = False) -> Slot:
    """The slot of a batch behind those that come before it on its machine and its resources."""
    problem, machine, previous = timeline.problem, links.machine[leader], links.machine_before[leader]
    if previous == NONE:
        free, family = problem.available[machine], problem.first_family[machine]
    else:
        free, family = timeline.end[previous], problem.family[previous]
    for member in (batch := links.batch[leader]):
        if not links.held[member]:
            continue
        for place, resource in enumerate(links.held[member]):
            before = links.held_before[member][place]
            held = problem.resource_available[resource] if before == NONE else timeline.free_after(before, resource)
            if held > free:
                free = held
    return timeline.slot(batch, machine, links.worker[leader], hold if hold > free else free, family, begun)
