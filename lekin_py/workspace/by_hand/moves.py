"""Moving one operation by hand: where it may go, and what then happens."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

from lekin_py.model.errors import ScheduleError, listing
from lekin_py.model.graphs import reachable
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.locks import broken_locks, locks_of, with_locks, with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences

# Up to so many operations timed in all, each place is tried out, to know those that break a lock or lack open time.
_TRIAL_WORK = 30_000


@dataclass(frozen=True)
class Place:
    """A place in the sequence of a machine or a resource, counted without the operation that moves."""

    owner: int
    """The number of the machine or the resource."""
    index: int
    joins: bool = False
    """In the batch at `index`, instead of before it."""


class Mover:
    """Moves one operation of a timetable among machines or, given a `resource` that it holds, among the like of that.

    The operation stands in the sequence of its machine and in that of each resource: its worker, its tools, and its job
    if that may go in any order. Moved in one of these, it follows in all the others. Work that has begun is in none,
    and is refused with a `ScheduleError`.
    """

    def __init__(self, timetable: Timetable, operation: int, resource: int = NONE) -> None:
        if operation in timetable.problem.past:
            raise locked_error(timetable, operation)
        self.timetable, self.problem, self.operation, self.resource = timetable, timetable.problem, operation, resource
        self._on_machines = resource == NONE
        self._locked = with_route_before(self.problem, timetable.sequences.locked)
        self._sequences: dict[tuple[int, bool], list[Batch]] = {}

    def sequence(self, owner: int) -> list[Batch]:
        """The sequence of a machine or resource, without the operation that moves."""
        return self._sequence(owner, self._on_machines)

    def _sequence(self, owner: int, is_machine: bool) -> list[Batch]:
        if (owner, is_machine) not in self._sequences:
            sequences, own = self.timetable.sequences, self.operation
            batches = sequences.machines[owner] if is_machine else [(o,) for o in sequences.resources[owner]]
            without = (tuple(o for o in batch if o != own) if own in batch else batch for batch in batches)
            self._sequences[owner, is_machine] = [batch for batch in without if batch]
        return self._sequences[owner, is_machine]

    def owners(self) -> list[int]:
        """The machines, or the resources, that can take the operation."""
        problem, own = self.problem, self.operation
        if self._on_machines:
            return list(problem.eligible[own])
        if self.resource == self.timetable.worker[own]:
            return [worker for team in problem.teams_for(own, self.timetable.machine[own]) for worker in team]
        return list(next(pool for pool in problem.tools[own] if self.resource in pool))

    def has_sequence(self, owner: int) -> bool:
        """Whether places differ there. On an unlimited machine they do not, and only a hold moves an operation."""
        return not (self._on_machines and self.problem.is_unlimited[owner])

    def free_after(self, owner: int, batch: Batch) -> int:
        """When a batch of its sequence lets go of a machine or resource. A setter leaves before the end."""
        timetable = self.timetable
        return timetable.end[batch[0]] if self._on_machines else timetable.timeline.free_after(batch[0], owner)

    def present_place(self) -> Place:
        """Where the operation is now."""
        if self._on_machines:
            return self._place_on_machine()
        return Place(self.resource, self.timetable.sequences.resources[self.resource].index(self.operation))

    def _place_on_machine(self) -> Place:
        machine, batch = self.timetable.machine[self.operation], self.timetable.links.batch[self.operation]
        return Place(machine, list(self.timetable.sequences.machines[machine]).index(batch), joins=len(batch) > 1)

    def place_at(self, owner: int, time: float, may_join: bool = True) -> Place:
        """The place at `time`: in the batch whose middle part holds it, or behind all whose middle is before it."""
        if not self.has_sequence(owner):
            return self.present_place() if owner == self.timetable.machine[self.operation] else Place(owner, 0)
        start, end, sequence = self.timetable.start, self.timetable.end, self.sequence(owner)
        index = bisect_left(sequence, time, key=lambda batch: (start[batch[0]] + self.free_after(owner, batch)) / 2)
        if may_join and self._on_machines and self.problem.capacity[owner] > 1:
            for near in range(max(index - 1, 0), min(index + 1, len(sequence))):
                first, last = start[sequence[near][0]], end[sequence[near][0]]
                if abs(time - (first + last) / 2) <= 0.35 * (last - first):
                    return Place(owner, near, joins=True)
        return Place(owner, index)

    def place_near(self, owner: int) -> Place:
        """The place on another machine or resource that is nearest to the operation's present time."""
        wanted = self.place_at(owner, self.timetable.start[self.operation], may_join=False)
        allowed = (place for place in self.allowed_places() if place.owner == owner and not place.joins)
        return min(allowed, key=lambda place: abs(place.index - wanted.index), default=wanted)

    def allowed_places(self) -> list[Place]:
        """The places that make no cycle and, where that is quick to find out, break no lock and lack no open time."""
        if self.operation in self._locked:
            return []
        places = [place for owner in self.owners() for place in self._acyclic_places(owner)]
        if (self._locked or self.problem.may_strand) and len(places) * len(self.problem.operations) <= _TRIAL_WORK:
            return [place for place in places if not self.refusal(place)]
        return places

    def _acyclic_places(self, owner: int) -> Iterator[Place]:
        if not self.has_sequence(owner):
            yield self.present_place()
            return
        sequence = self.sequence(owner)
        first, last = _span(sequence, *self._bound_by_route)
        yield from (Place(owner, index) for index in range(first, last + 1))
        for index in range(first, last) if self._on_machines and self.problem.capacity[owner] > 1 else ():
            if self.problem.batch_takes(owner, sequence[index], self.operation):
                yield Place(owner, index, joins=True)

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
        self._check(place)
        machines, resources = list(old.sequences.machines), list(old.sequences.resources)
        machines[old.machine[own]] = self._sequence(old.machine[own], True)
        for resource in old.links.held[own]:
            resources[resource] = [o for o in resources[resource] if o != own]
        for each, is_machine in self._all_places(place, hold or 0):
            sequence = list(self._sequence(each.owner, is_machine))
            sequence[each.index : each.index + each.joins] = [(*sequence[each.index], own) if each.joins else (own,)]
            if is_machine:
                machines[each.owner] = sequence
            else:
                resources[each.owner] = [batch[0] for batch in sequence]
        sequences = with_hold(replace(old.sequences, machines=machines, resources=resources), own, hold)
        # The program's holds must not keep the operation, or the rest of its job, from coming forward with it.
        batch = next(batch for batches in machines for batch in batches if own in batch) if place.joins else (own,)
        route = self.problem.operations_of[self.problem.job_of[own]]
        freed = sequences.without_program_holds({*route, *with_route_before(self.problem, batch)})
        if len(freed.holds) < len(sequences.holds):
            with suppress(ScheduleError):
                if (forward := retimed(old, freed)).start[own] < old.start[own]:
                    return forward
        return retimed(old, sequences)

    def _check(self, place: Place) -> None:
        """Refuse what timing would not notice, or would put less plainly."""
        problem, own = self.problem, self.operation
        if own in self._locked:
            raise locked_error(self.timetable, own)
        is_tool = self.resource >= len(problem.workers)
        if is_tool and place.owner not in self.owners():
            held, other = (problem.resources[number] for number in (self.resource, place.owner))
            raise ScheduleError(f"{problem.operation_label(own)} needs {held.owner} here, and {other.label} is none")
        if not self.has_sequence(place.owner) and place.owner in self.owners() and place != self.present_place():
            raise no_sequence_error(problem, place.owner)

    def _all_places(self, place: Place, hold: int) -> Iterator[tuple[Place, bool]]:
        """The place, and those in the operation's other sequences: by time, as far as no cycle comes of it.

        Each comes with whether it is on a machine.
        """
        old, problem, own = self.timetable, self.problem, self.operation
        yield place, self._on_machines
        others = [(resource, False) for resource in old.links.held[own] if resource != self.resource]
        if not self._on_machines and problem.is_unlimited[old.machine[own]]:
            yield self._place_on_machine(), True
        elif not self._on_machines:
            others.insert(0, (old.machine[own], True))
        arrivals = (old.end[earlier] + problem.wait[earlier] for earlier in problem.predecessors[own])
        time = max(hold, old.problem.now, problem.own_release[own], *arrivals)
        ahead, behind = self._bound_by_route if others else (set(), set())
        last, was_machine = place, self._on_machines
        for owner, is_machine in others:
            before, after = self._neighbours(last, was_machine)
            ahead, behind = self._reachable(before, False, ahead), self._reachable(after, True, behind)
            if before and last.joins:
                time = max(time, old.start[before[0]])
            elif before:
                time = max(time, old.end[before[0]] if was_machine else old.timeline.free_after(before[0], last.owner))
            if self._on_machines and owner == old.worker[own]:
                owner = worker_on(old, own, place.owner, time)
            sequence = self._sequence(owner, is_machine)
            least, most = _span(sequence, ahead, behind)
            index = bisect_left(sequence, time, key=lambda batch: old.start[batch[0]])
            last, was_machine = Place(owner, max(min(index, most), least)), is_machine
            yield last, is_machine

    def _neighbours(self, place: Place, is_machine: bool) -> tuple[Batch, Batch]:
        """The batches before and after a place. One that it joins counts as both."""
        sequence = self._sequence(place.owner, is_machine)
        if is_machine and self.problem.is_unlimited[place.owner]:
            return (), ()
        after = sequence[place.index] if place.index < len(sequence) else ()
        return after if place.joins else sequence[place.index - 1] if place.index else (), after

    @cached_property
    def _bound_by_route(self) -> tuple[set[int], set[int]]:
        """What must stay ahead of the operation because of its route, and what must stay behind it."""
        before, after = self.problem.predecessors[self.operation], self.problem.successors[self.operation]
        return self._reachable(before, False, set()), self._reachable(after, True, set())

    def _reachable(self, operations: Iterable[int], forward: bool, known: set[int]) -> set[int]:
        """The operations with all that follows them, or all that they wait for, once the moving one is taken out.

        The answer includes `known`, which is an earlier answer and need not be searched again.
        """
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
            return {*in_job[operation], *links.batch[operation], machine_next, *held_next} - {NONE, own} - known

        return known | reachable(operations, neighbours)


def worker_on(timetable: Timetable, operation: int, machine: int, time: int) -> int:
    """Who runs an operation on a machine: its worker if their hours allow, or else whoever is free soonest."""
    problem, own = timetable.problem, timetable.worker[operation]
    if machine not in problem.eligible[operation] or problem.can_staff(operation, machine, own):
        return own

    def free(worker: int) -> int:
        begun = [o for o in timetable.sequences.resources[worker] if timetable.start[o] < time]
        done = timetable.timeline.free_after(begun[-1], worker) if begun else 0
        return problem.work_hours(operation, machine, worker).setup.next_open(max(time, done))

    return min((worker for team in problem.teams_for(operation, machine) for worker in team), key=free)


def no_sequence_error(problem: Problem, machine: int) -> ScheduleError:
    """The refusal to reorder the work of an unlimited machine."""
    name = problem.machine_labels[machine]
    return ScheduleError(f"{name} takes any number of operations at once, so only a hold can move one there")


def locked_error(timetable: Timetable, operation: int) -> ScheduleError:
    """The refusal to move an operation that has started or is locked."""
    state = "has already started" if operation in timetable.problem.past else "is locked"
    return ScheduleError(f"{timetable.problem.operation_label(operation)} {state}")


def with_hold(sequences: Sequences, operation: int, hold: int | None) -> Sequences:
    """The sequences with another hold for the operation, which is then the planner's own, or with none."""
    holds = {o: time for o, time in sequences.holds.items() if o != operation} | ({operation: hold} if hold else {})
    return replace(sequences, holds=holds, held_by_program=sequences.held_by_program - {operation})


def retimed(old: Timetable, sequences: Sequences) -> Timetable:
    """Time changed sequences, which must keep the locks of `old`, or raise a `ScheduleError`."""
    locks = locks_of(old)
    new = time_sequences(old.problem, with_locks(sequences, locks))
    if broken := broken_locks(new, locks):
        label = old.problem.operation_label
        raise ScheduleError(f"this would move the locked {listing(map(label, broken), 3)}")
    return new.without_idle_holds()


def _span(sequence: list[Batch], ahead: set[int], behind: set[int]) -> tuple[int, int]:
    """The first and last index that lie after all of `ahead` and before all of `behind`."""
    first = bisect_left(sequence, True, key=lambda batch: batch[0] not in ahead)
    return first, bisect_left(sequence, True, key=lambda batch: batch[0] in behind)
