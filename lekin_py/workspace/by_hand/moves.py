"""Moving one operation by hand: where it may go, and what then happens."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from lekin_py.model.errors import ScheduleError, listing
from lekin_py.model.graphs import reachable
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.locks import broken_locks, locks_of, with_locks, with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences

# Up to so many operations timed in all, each place is tried out, so that those which would break a lock are known.
_TRIAL_WORK = 30_000


@dataclass(frozen=True)
class Place:
    """A place in the sequence of a machine or a worker, counted without the operation that moves."""

    resource: int
    index: int
    of_worker: bool = False
    joins: bool = False
    """In the batch at `index`, instead of before it."""


class Mover:
    """Moves one operation of a timetable. Moved on its machine, it follows in its worker's sequence, and vice versa."""

    def __init__(self, timetable: Timetable, operation: int) -> None:
        self.timetable, self.problem, self.operation = timetable, timetable.problem, operation
        self._locked = with_route_before(self.problem, timetable.sequences.locked)
        self._sequences: dict[tuple[int, bool], list[Batch]] = {}

    def sequence(self, resource: int, of_worker: bool = False) -> list[Batch]:
        """The sequence of a machine or worker, without the operation that moves."""
        if (resource, of_worker) not in self._sequences:
            sequences, own = self.timetable.sequences, self.operation
            batches = [(o,) for o in sequences.resources[resource]] if of_worker else sequences.machines[resource]
            without = (tuple(o for o in batch if o != own) if own in batch else batch for batch in batches)
            self._sequences[resource, of_worker] = [batch for batch in without if batch]
        return self._sequences[resource, of_worker]

    def resources(self, of_worker: bool = False) -> list[int]:
        """The machines, or the workers, that can run the operation."""
        problem = self.problem
        if of_worker:
            return [worker for crew in problem.crews[self.operation] for worker in problem.workers_in[crew]]
        return list(problem.eligible[self.operation])

    def present_place(self, of_worker: bool = False) -> Place:
        """Where the operation is now, on its machine or with its worker."""
        timetable, own = self.timetable, self.operation
        if of_worker:
            worker = timetable.worker[own]
            return Place(worker, timetable.sequences.resources[worker].index(own), True)
        batch = timetable.links.batch[own]
        index = list(timetable.sequences.machines[timetable.machine[own]]).index(batch)
        return Place(timetable.machine[own], index, joins=len(batch) > 1)

    def place_at(self, resource: int, time: float, of_worker: bool = False, may_join: bool = True) -> Place:
        """The place at `time`: in the batch whose middle part holds it, or behind all whose middle is before it."""
        start, end, sequence = self.timetable.start, self.timetable.end, self.sequence(resource, of_worker)
        index = bisect_left(sequence, time, key=lambda batch: (start[batch[0]] + end[batch[0]]) / 2)
        if may_join and not of_worker and self.problem.capacity[resource] > 1:
            for near in range(max(index - 1, 0), min(index + 1, len(sequence))):
                first, last = start[sequence[near][0]], end[sequence[near][0]]
                if abs(time - (first + last) / 2) <= 0.35 * (last - first):
                    return Place(resource, near, joins=True)
        return Place(resource, index, of_worker)

    def place_near(self, resource: int, of_worker: bool = False) -> Place:
        """The place on another machine or worker that is nearest to the operation's present time."""
        wanted = self.place_at(resource, self.timetable.start[self.operation], of_worker, may_join=False)
        allowed = (place for place in self.allowed_places(of_worker) if place.resource == resource and not place.joins)
        return min(allowed, key=lambda place: abs(place.index - wanted.index), default=wanted)

    def allowed_places(self, of_worker: bool = False) -> list[Place]:
        """The places that make no cycle and, where that is quick to find out, break no lock."""
        if self.operation in self._locked:
            return []
        places = [
            place for resource in self.resources(of_worker) for place in self._acyclic_places(resource, of_worker)
        ]
        if self._locked and len(places) * len(self.problem.operations) <= _TRIAL_WORK:
            return [place for place in places if not self.refusal(place)]
        return places

    def _acyclic_places(self, resource: int, of_worker: bool) -> Iterator[Place]:
        problem, sequence = self.problem, self.sequence(resource, of_worker)
        first, last = _span(sequence, *self._bound_by_route)
        first = max(first, self._first_after_the_past(sequence))
        yield from (Place(resource, index, of_worker) for index in range(first, last + 1))
        for index in () if of_worker else range(first, last):
            if (
                len(sequence[index]) < problem.capacity[resource]
                and problem.family[sequence[index][0]] == problem.family[self.operation]
            ):
                yield Place(resource, index, joins=True)

    def _first_after_the_past(self, sequence: list[Batch]) -> int:
        return bisect_left(sequence, True, key=lambda batch: not self.timetable.sequences.has_started(batch[0]))

    def refusal(self, place: Place) -> str:
        """Why the operation cannot go to a place; empty if it can."""
        try:
            self.moved(place)
        except ScheduleError as error:
            return str(error)
        return ""

    def moved(self, place: Place, hold: int | None = None) -> Timetable:
        """The timetable after the move, or a `ScheduleError` that says why not. An old hold of the operation ends."""
        old, own = self.timetable, self.operation
        if own in self._locked:
            raise locked_error(old, own)
        machines, workers = list(old.sequences.machines), list(old.sequences.resources)
        machines[old.machine[own]] = self.sequence(old.machine[own])
        if old.worker[own] != NONE:
            workers[old.worker[own]] = [batch[0] for batch in self.sequence(old.worker[own], True)]
        for each in (place, *self._following_place(place, hold or 0)):
            sequence = list(self.sequence(each.resource, each.of_worker))
            sequence[each.index : each.index + each.joins] = [(*sequence[each.index], own) if each.joins else (own,)]
            if each.of_worker:
                workers[each.resource] = [batch[0] for batch in sequence]
            else:
                machines[each.resource] = sequence
        holds = with_hold(old.sequences, own, hold)
        return retimed(old, replace(old.sequences, machines=machines, resources=workers, holds=holds))

    def _following_place(self, place: Place, hold: int) -> list[Place]:
        """The operation's place with its worker, or on its machine: by time, as far as no cycle comes of it."""
        old, problem, own = self.timetable, self.problem, self.operation
        resource = old.machine[own] if place.of_worker else old.worker[own]
        if resource == NONE:
            return []
        sequence = self.sequence(place.resource, place.of_worker)
        before = [*problem.predecessors[own], *(sequence[place.index - 1] if place.index else ())]
        after = [*problem.successors[own], *(sequence[place.index] if place.index < len(sequence) else ())]
        release = problem.release[problem.job_of[own]]
        time = max(hold, old.sequences.now or 0, release, *(old.end[earlier] for earlier in before))
        other = self.sequence(resource, not place.of_worker)
        first, last = _span(other, self._reachable(before, forward=False), self._reachable(after, forward=True))
        index = bisect_left(other, time, key=lambda batch: old.start[batch[0]])
        return [Place(resource, max(min(index, last), first), not place.of_worker)]

    @cached_property
    def _bound_by_route(self) -> tuple[set[int], set[int]]:
        """What must stay ahead of the operation because of its route, and what must stay behind it."""
        before, after = self.problem.predecessors[self.operation], self.problem.successors[self.operation]
        return self._reachable(before, forward=False), self._reachable(after, forward=True)

    def _reachable(self, operations: Iterable[int], forward: bool) -> set[int]:
        """The operations with all that follows them, or all that they wait for, once the moving one is taken out."""
        links, own = self.timetable.links, self.operation
        in_job = self.problem.successors if forward else self.problem.predecessors
        on_machine = links.machine_after if forward else links.machine_before
        on_resources = links.held_after if forward else links.held_before
        behind_own = dict(zip(links.held[own], on_resources[own], strict=True))

        def neighbours(operation: int) -> set[int]:
            machine_next = on_machine[links.batch[operation][0]]
            if machine_next == own:
                machine_next = on_machine[own] if len(links.batch[own]) == 1 else links.batch[own][1]
            pairs = zip(links.held[operation], on_resources[operation], strict=True)
            held_next = (behind_own[resource] if other == own else other for resource, other in pairs)
            return {*in_job[operation], *links.batch[operation], machine_next, *held_next} - {NONE, own}

        return reachable(operations, neighbours)


def locked_error(timetable: Timetable, operation: int) -> ScheduleError:
    """The refusal to move an operation that has started or is locked."""
    state = "has already started" if timetable.sequences.has_started(operation) else "is locked"
    return ScheduleError(f"{timetable.problem.operation_label(operation)} {state}")


def with_hold(sequences: Sequences, operation: int, hold: int | None) -> dict[int, int]:
    """The holds, with another one or none for the operation."""
    return {o: time for o, time in sequences.holds.items() if o != operation} | ({operation: hold} if hold else {})


def retimed(old: Timetable, sequences: Sequences) -> Timetable:
    """Time changed sequences, which must keep the past and the locks of `old`, or raise a `ScheduleError`."""
    locks = locks_of(old)
    new = time_sequences(old.problem, with_locks(sequences, locks))
    if broken := broken_locks(new, locks):
        label = old.problem.operation_label
        if begun := list(filter(old.sequences.has_started, broken)):
            raise ScheduleError(f"this would move work that has already started: {listing(map(label, begun), 3)}")
        raise ScheduleError(f"this would move the locked {listing(map(label, broken), 3)}")
    return new.without_idle_holds()


def _span(sequence: list[Batch], ahead: set[int], behind: set[int]) -> tuple[int, int]:
    """The first and last index that lie after all of `ahead` and before all of `behind`."""
    first = bisect_left(sequence, True, key=lambda batch: batch[0] not in ahead)
    return first, bisect_left(sequence, True, key=lambda batch: batch[0] in behind)
