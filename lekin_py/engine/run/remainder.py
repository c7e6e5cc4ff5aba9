"""The work that is left to plan, as a problem of its own. So methods know no past, and finished work costs nothing."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import Any

from frozendict import frozendict
from msgspec.structs import force_setattr

from lekin_py.model.objectives import MAINTENANCE_DELAY, OBJECTIVES, Measure
from lekin_py.model.problem import NONE, Carryover, Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.parts import Job, Operation, Workcenter
from lekin_py.model.shop.revising import AnyValue
from lekin_py.model.timing.old_order import OldOrder
from lekin_py.model.timing.rules import Timeline
from lekin_py.model.timing.timetable import Timetable, time_sequences


class Remainder:
    """The open operations of a `whole` problem as a `problem`, and the way there and back for sequences.

    What has begun becomes the machines' availability and first families, the operations' releases, and a `Carryover`.
    Machines and workers keep their numbers. Every objective has the same cost in both problems.

    The `frozen` operations of `start` are left out too, and keep their times. Nothing else may come before them there.
    """

    def __init__(self, whole: Problem, start: Timetable | None = None, frozen: Collection[int] = ()) -> None:
        self.whole = self.problem = whole
        self.operations: Sequence[int] = range(len(whole.operations))
        """By operation of the remainder, its number in the whole."""
        self.numbers: Sequence[int] = self.operations
        """By operation of the whole, its number in the remainder, or NONE."""
        self.frozen = frozenset(frozen)
        if not (whole.past or whole.assumed or frozen):
            return
        self._head = _Head(whole, start, frozen)
        self.operations = [o for o, machine in enumerate(self._head.timeline.machine) if machine == NONE]
        self.numbers = numbers = [NONE] * len(whole.operations)
        for number, operation in enumerate(self.operations):
            numbers[operation] = number
        jobs = list(dict.fromkeys(whole.job_of[operation] for operation in self.operations))
        shop = _unchecked(
            whole.shop,
            jobs=tuple(map(self._job, jobs)),
            workcenters=tuple(map(self._workcenter, whole.shop.workcenters, whole.machines_in)),
            now=whole.units(whole.now),
        )
        self.problem = Problem(shop, self._carryover(jobs))
        resources = {resource[:3]: number for number, resource in enumerate(whole.resources)}
        self._resources = [resources[resource[:3]] for resource in self.problem.resources]

    def _workcenter(self, center: Workcenter, machines: Iterable[int]) -> Workcenter:
        whole, head, families = self.whole, self._head, dict(enumerate(self.whole.family_numbers))
        states = ((whole.machines[m], whole.units(head.free[m]), families.get(head.family[m])) for m in machines)
        return _unchecked(center, machines=tuple(_unchecked(m, available=t, family=f) for m, t, f in states))

    def _job(self, job: int) -> Job:
        """A job with its open operations, which wait only for each other and for the open work of other jobs."""
        whole, numbers, route = self.whole, self.numbers, self.whole.operations_of[job]
        if all(numbers[each] != NONE for o in route for each in (o, *whole.predecessors[o])):
            return whole.jobs[job]
        remaining = [operation for operation in route if numbers[operation] != NONE]
        usual = [NONE] * len(remaining) if whole.jobs[job].any_order else [NONE, *remaining[:-1]]
        return _unchecked(whole.jobs[job], operations=tuple(map(self._operation, remaining, usual)))

    def _operation(self, operation: int, usual_predecessor: int) -> Operation:
        whole, job = self.whole, self.whole.job_of[operation]
        awaited = [earlier for earlier in whole.predecessors[operation] if self.numbers[earlier] != NONE]
        in_job = [earlier for earlier in awaited if whole.job_of[earlier] == job]
        arrival, own = self._head.timeline.first_arrival[operation], whole.operations[operation]
        return _unchecked(
            own,
            after=None if (in_job or [NONE]) == [usual_predecessor] else tuple(whole.operations[o].id for o in in_job),
            needs=tuple(dict.fromkeys(whole.jobs[whole.job_of[o]].id for o in awaited if whole.job_of[o] != job)),
            release=whole.units(arrival) if arrival > max(whole.now, whole.own_release[operation]) else own.release,
        )

    def _carryover(self, jobs: Sequence[int]) -> Carryover:
        whole, numbers, head, timeline = self.whole, self.numbers, self._head, self._head.timeline
        ends = [max(0, *timeline.end[route.start : route.stop]) for route in whole.operations_of]
        completion: list[int | None] = list(ends)
        for job in jobs:
            completion[job] = None
        costs = {
            objective.name: objective.cost_of(whole, completion, head.total_setup)
            for objective in (*OBJECTIVES.values(), MAINTENANCE_DELAY)
            if objective.measure is Measure.SETUP or any(completion[t.job] is not None for t in objective.terms(whole))
        }
        last_lots = ((numbers[o], timeline.last_arrival[o], timeline.first_arrival[o]) for o in self.operations)
        return Carryover(
            whole.weight_scale,
            frozendict(costs),
            frozendict({r[:3]: time for r, time in zip(whole.resources, head.held, strict=True) if time > whole.now}),
            frozendict({operation: last for operation, last, first in last_lots if last > first}),
            frozendict({number: ends[job] for number, job in enumerate(jobs) if self._ends_apart(job, ends[job])}),
        )

    def _ends_apart(self, job: int, end: int) -> bool:
        """Whether a job's work that is left out goes on until `end`, and none of its open work waits for that."""
        route = (operation for operation in self.whole.operations_of[job] if self.numbers[operation] != NONE)
        return end > self.whole.now and all(self._head.timeline.last_arrival[o] < end for o in route)

    def order_of(self, old: OldOrder) -> OldOrder:
        """An old order of the whole as one of the remainder. The frozen work must be in that order."""
        numbers, frozen = self.numbers, defaultdict[int, list[int]](list)
        for operation in sorted(self.frozen & old.rank.keys(), key=old.rank.__getitem__):
            frozen[old.machine[operation]].append(old.rank[operation])
        machine, rank = ({numbers[o]: each[o] for o in each if numbers[o] != NONE} for each in (old.machine, old.rank))
        return OldOrder(machine, rank, dict(frozen))

    def part_of(self, timetable: Timetable) -> Timetable:
        """A schedule of the whole as one of the remainder."""
        if self.problem is self.whole:
            return timetable
        rest = timetable.sequences.without(self.frozen) if self.frozen else timetable.sequences
        resources = [rest.resources[resource] for resource in self._resources]
        return time_sequences(self.problem, _renumbered(replace(rest, resources=resources), self.numbers))

    def whole_of(self, timetable: Timetable) -> Timetable:
        """A schedule of the remainder as one of the whole."""
        if self.problem is self.whole:
            return timetable
        head, rest = self._head.sequences, _renumbered(timetable.sequences, self.operations)
        following = dict(zip(self._resources, rest.resources, strict=False))
        sequences = Sequences(
            [[*first, *then] for first, then in zip(head.machines, rest.machines, strict=True)],
            [[*first, *following.get(resource, ())] for resource, first in enumerate(head.resources)],
            {**head.holds, **rest.holds},
            head.locked | rest.locked,
            self.whole.assumed,
            head.held_by_program | rest.held_by_program,
        )
        return time_sequences(self.whole, sequences)


class _Head:
    """The past and the frozen work, and the state in which they leave the machines and the resources."""

    def __init__(self, whole: Problem, start: Timetable | None, frozen: Collection[int]) -> None:
        self.frozen, self.timeline = frozenset(frozen), Timeline(whole)
        self.free, self.family, self.held = (
            list(whole.available),
            list(whole.first_family),
            list(whole.resource_available),
        )
        self.total_setup = sum(fact.setup for operation, fact in whole.past.items() if operation == fact.batch[0])
        self.sequences = Sequences([[] for _ in whole.machines], [[] for _ in whole.resources])
        if start is not None and frozen:
            self.sequences = start.sequences.without(set(range(len(whole.operations))) - self.frozen)
            for leader in filter(self.frozen.__contains__, start.leaders):
                self._place(start, leader)

    def _place(self, t: Timetable, leader: int) -> None:
        batch, machine = t.links.batch[leader], t.machine[leader]
        self.timeline.place(batch, machine, t.worker[leader], (t.start[leader], t.setup[leader], t.end[leader]))
        self.total_setup += t.setup[leader]
        if not t.problem.is_unlimited[machine]:
            self.free[machine], self.family[machine] = t.end[leader], t.problem.family[leader]
        for operation in batch:
            for resource in t.links.held[operation]:
                self.held[resource] = self.timeline.free_after(operation, resource)


def _renumbered(sequences: Sequences, new: Sequence[int]) -> Sequences:
    return Sequences(
        [[tuple([new[o] for o in batch]) for batch in batches] for batches in sequences.machines],
        [[new[operation] for operation in operations] for operations in sequences.resources],
        {new[operation]: hold for operation, hold in sequences.holds.items()},
        frozenset(new[operation] for operation in sequences.locked),
        held_by_program=frozenset(new[operation] for operation in sequences.held_by_program),
    )


def _unchecked(part: AnyValue, /, **fields: Any) -> AnyValue:
    """A copy with other fields, which are known to be right. Converting and checking them would take far longer."""
    copy: AnyValue = part.__copy__()  # type: ignore[attr-defined]
    for name, value in fields.items():
        force_setattr(copy, name, value)
    return copy
