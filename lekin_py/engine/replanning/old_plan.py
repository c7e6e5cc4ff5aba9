"""Fitting an older plan to the shop as it is now, as the schedule that replanning starts from."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from lekin_py.engine.result import TimedOperation
from lekin_py.engine.run.goals import Changes, Placement
from lekin_py.model.errors import InputError, MethodError, listing
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.shop.parts import Number
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences

Key = tuple[str, str]


class Fitted(NamedTuple):
    start: Timetable
    """The old order wherever the locks allow it, nothing sooner than it was, and new work last."""
    changes: Changes


def fit_old_plan(problem: Problem, rows: Sequence[TimedOperation], now: int, locked: Collection[Key] = ()) -> Fitted:
    """A past that the shop contradicts is an `InputError`, and a lock that it cannot keep a `MethodError`.

    Rows of operations that the shop no longer has are passed over.
    """
    old = _OldPlan(problem, rows)
    past = {operation for operation, place in old.places.items() if place.start < now}
    fixed = past | {o for key in locked if (o := problem.operation_numbers.get(key, NONE)) in old.places}
    for operation in sorted(fixed):
        old.check_place(operation, operation in past)
    for first in ((), with_route_before(problem, fixed)):
        start = time_sequences(problem, old.sequences(now, fixed, first))
        broken = [
            o for o in fixed if start.start[o] != old.places[o].start or (o not in past and start.end[o] > old.ends[o])
        ]
        if not broken:
            return Fitted(start.without_idle_holds(), Changes(old.places))
    broken.sort(key=lambda operation: old.places[operation].start)
    if broken[0] in past:
        raise InputError(_contradiction(start, broken[0], old.places[broken[0]].start, now))
    raise MethodError(
        f"the shop as it is now cannot keep the lock of {listing(map(problem.operation_label, broken), 3)}"
    )


def locked_keys(schedule: Schedule) -> list[Key]:
    """The operations that the planner has locked. Those that have merely started are known by their times."""
    steps = (step for order in schedule.machines for step in order.steps if step.locked)
    return [(step.job, step.operation) for step in steps if (step.hold or 0) >= (schedule.now or 0)]


def newly_late(timetable: Timetable, rows: Iterable[TimedOperation]) -> list[str]:
    """The jobs that the old plan had on time, and that are late now."""
    problem, old_ends = timetable.problem, dict[str, Number]()
    for row in rows:
        old_ends[row.job] = max(old_ends.get(row.job, 0), row.end)
    return [
        job.id
        for job, end in zip(problem.jobs, timetable.completion, strict=True)
        if job.due is not None
        and not job.maintenance
        and old_ends.get(job.id, math.inf) <= job.due < problem.units(end)
    ]


def _contradiction(timetable: Timetable, operation: int, began: int, now: int) -> str:
    problem, links = timetable.problem, timetable.links
    label, machine = problem.operation_label, timetable.machine[operation]
    name, leader = problem.machine_labels[machine], links.batch[operation][0]
    blockers = [o for o in (links.machine_before[leader], links.worker_before[leader]) if o != NONE]
    if waited := [o for o in problem.predecessors[operation] if timetable.timeline.first_lot[o] > began]:
        cause = f"{label(waited[0])} comes before it and is not done by then"
    elif running := [o for o in blockers if timetable.end[o] > began]:
        cause = f"{label(running[0])} is still running then"
    elif began < problem.earliest[operation]:
        cause = "its job is not released by then"
    else:
        cause = f"{name} is not working then"
    when, moment = (moment_text(problem.units(time), problem.shop.time) for time in (began, now))
    return f"{label(operation)} started at {when}, before {moment}, but in the shop as it is now {cause}"


class _OldPlan:
    def __init__(self, problem: Problem, rows: Iterable[TimedOperation]) -> None:
        self._problem = problem
        self.places: dict[int, Placement] = {}
        self.ends: dict[int, int] = {}
        self._rows: dict[int, TimedOperation] = {}
        workers = {name: number for number, name in enumerate(problem.workers)}
        for row in rows:
            if (operation := problem.operation_numbers.get((row.job, row.operation))) is None:
                continue
            if operation in self._rows:
                raise InputError(f"the old plan lists {problem.operation_label(operation)} twice")
            machine = problem.machine_numbers.get((problem.operations[operation].workcenter, row.machine), NONE)
            try:
                start, self.ends[operation] = problem.ticks(row.start), problem.ticks(row.end)
            except InputError as error:
                raise InputError(f"the old plan's time of {problem.operation_label(operation)}: {error}") from None
            self.places[operation] = Placement(machine, workers.get(row.worker or "", NONE), start)
            self._rows[operation] = row

    def _machine(self, operation: int) -> int:
        """The old one if it may still run the operation, else NONE; `_worker` likewise."""
        place = self.places.get(operation)
        return place.machine if place and place.machine in self._problem.eligible[operation] else NONE

    def _worker(self, operation: int) -> int:
        place, problem = self.places.get(operation), self._problem
        known = place is not None and place.worker != NONE
        return (
            place.worker
            if place and known and problem.crew_of_worker[place.worker] in problem.crews[operation]
            else NONE
        )

    def check_place(self, operation: int, has_started: bool) -> None:
        row, label = self._rows[operation], self._problem.operation_label(operation)
        error, state = (InputError, "has started") if has_started else (MethodError, "is locked")
        if self._machine(operation) == NONE:
            raise error(f"{label} {state} on {row.machine}, which cannot run it in the shop as it is now")
        if self._problem.crews[operation] and self._worker(operation) == NONE:
            raise error(f"{label} {state} with {row.worker or 'no worker'}, which the shop as it is now does not allow")

    def sequences(self, now: int, fixed: Collection[int], first: Collection[int]) -> Sequences:
        """One pass in the order of the old starts, as far as the routes allow, so no cycle can arise."""
        problem = self._problem
        machines: list[list[Batch]] = [[] for _ in problem.machines]
        workers: list[list[int]] = [[] for _ in problem.workers]
        turns: dict[int, int] = {}
        for turn, operation in enumerate(self._in_order(first)):
            if (machine := self._machine(operation)) == NONE:
                machine = min(problem.eligible[operation], key=lambda m: len(machines[m]))
            if machines[machine] and self._joins(operation, machines[machine][-1], machine, turns):
                machines[machine][-1] += (operation,)
                turn = turns[machines[machine][-1][0]]
            else:
                machines[machine].append((operation,))
            turns[operation] = turn
            if crews := problem.crews[operation]:
                if (worker := self._worker(operation)) == NONE:
                    worker = min(problem.workers_in[crews[0]], key=lambda w: len(workers[w]))
                workers[worker].append(operation)
        holds = {operation: place.start for operation, place in self.places.items()}
        return Sequences(machines, workers, holds, frozenset(fixed), now)

    def _joins(self, operation: int, batch: Batch, machine: int, turns: Mapping[int, int]) -> bool:
        problem, leader = self._problem, batch[0]
        return (
            len(batch) < problem.capacity[machine]
            and operation in self.places
            and (self.places.get(leader), self.ends.get(leader)) == (self.places[operation], self.ends[operation])
            and problem.family[leader] == problem.family[operation]
            and all(turns[earlier] < turns[leader] for earlier in problem.predecessors[operation])
        )

    def _in_order(self, first: Collection[int]) -> Iterable[int]:
        problem, listed = self._problem, {operation: place for place, operation in enumerate(self._rows)}

        def key(o: int) -> tuple[bool, bool, int, int, int, int]:
            if o not in listed:
                return o not in first, True, 0, 0, 0, o
            return o not in first, False, self.places[o].start, self.ends[o], listed[o], o

        missing = [len(before) for before in problem.predecessors]
        ready = [key(operation) for operation, count in enumerate(missing) if not count]
        heapify(ready)
        while ready:
            yield (operation := heappop(ready)[-1])
            for later in problem.successors[operation]:
                missing[later] -= 1
                if not missing[later]:
                    heappush(ready, key(later))
