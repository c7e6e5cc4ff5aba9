"""Fitting an old plan to a changed shop: what keeps its place, what moves, and where new work goes.

Operations are placed in their old turn, each on its old machine, with its old worker and tools, and in its old batch.
So one moves only because

1. its machine or worker can no longer run it, or has no open time left for it: the `Builder` then chooses those with
   which it ends first;
2. its batch no longer takes it, or its job or a job that it needs now has other work come before it;
3. locked work goes ahead of it; or
4. what it waits for ends at another time.

Replanning, the repair after an edit, the staffing what-if and restoring a logged schedule all come through here.
"""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Set
from dataclasses import replace
from heapq import heappop, heappush

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.replanning.old_plan import OldPlan
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences

_NEWCOMERS_TRIED_IN_A_GAP = 8


def refit(old: OldPlan, first: Collection[int] = (), inserts: bool = False) -> Sequences:
    """The old plan's sequences in the changed shop. The operations in `first` go ahead of all others.

    New operations go last. With `inserts`, they take the first gap that holds them, and one that an old operation
    waits for goes just ahead of that.
    """
    marked = frozenset(operation for operation, hold in old.holds.items() if old.own_holds.get(operation) != hold)
    return replace(_Refit(old, first, inserts).sequences(), holds=old.holds, locked=old.locked, held_by_program=marked)


def refit_around_locks(
    old: OldPlan, inserts: bool = False, begun: Set[int] = frozenset()
) -> tuple[Timetable, list[int]]:
    """The refitted timetable, and the locked operations that could not keep their times, the earliest first.

    If the old turns break a lock, the locked work goes first. The locked work that the old plan has `begun` goes first
    in any case, and may end later, since it can pause.
    """
    problem, ahead = old.problem, begun
    if any(problem.sets_up_ahead[o] and not begun >= with_route_before(problem, [o]) for o in begun):
        # A setup has begun ahead of work that has not. All up to there keeps its turn, or the two would be torn apart.
        last = max(old.places[operation].turn for operation in begun)
        ahead = with_route_before(problem, (o for o, place in old.places.items() if place.turn <= last))
    for first in (ahead, ahead | with_route_before(problem, old.locked)):
        new = time_sequences(problem, refit(old, first, inserts), begun)
        broken = [
            o
            for o in sorted(old.locked, key=lambda o: (old.places[o].start, o))
            if new.start[o] != old.places[o].start or (o not in begun and new.end[o] > old.places[o].end)
        ]
        if not broken:
            break
    return new, broken


class _Refit:
    """One walk along the routes, which always places the ready operation whose turn is first."""

    def __init__(self, old: OldPlan, first: Collection[int], inserts: bool) -> None:
        self._old, self._problem, self._first, self._inserts = old, old.problem, first, inserts
        self._builder, self._walk = Builder(old.problem), TopologicalWalk(old.problem.successors, old.problem.past)
        self._heirs = self._tools_in_place_of_old()
        self._builder.tools = [self._old_tools(o) if pools else () for o, pools in enumerate(old.problem.tools)]
        self._turns = self._all_turns()
        self._ready: set[int] = set()
        self._queue: list[tuple[bool, float, int]] = []
        self._newcomers: dict[int, list[int]] = defaultdict(list)
        """By workcenter, the operations that have become ready and have no old machine."""

    def _tools_in_place_of_old(self) -> dict[int, int]:
        """A report does not say which of several equal tools is in use. The one taken for it inherits its work."""
        heirs: dict[int, int] = {}
        for operation, fact in self._problem.past.items():
            held = place.resources if fact.left and (place := self._old.places.get(operation)) else ()
            for pool, tool in zip(self._problem.tools[operation], fact.tools, strict=False):
                if (old := next((each for each in held if each in pool), NONE)) != NONE:
                    displaced = next(each for each in pool if heirs.get(each, each) == tool)
                    heirs[displaced], heirs[old] = heirs.get(old, old), tool
        return heirs

    def _old_tools(self, operation: int) -> tuple[range, ...]:
        """The operation's pools of tools, each narrowed to the one that it held, if it did."""
        place = self._old.places.get(operation)
        held = [self._heirs.get(resource, resource) for resource in place.resources] if place else ()
        pools = self._problem.tools[operation]
        return tuple(next((range(tool, tool + 1) for tool in held if tool in pool), pool) for pool in pools)

    def _all_turns(self) -> list[float]:
        problem, places = self._problem, self._old.places
        turns = [places[o].turn if o in places else math.inf for o in range(len(problem.operations))]
        for new in reversed([o for o in problem.route_order if o not in places]) if self._inserts else ():
            leaders = (places[later].batch[0] if later in places else later for later in problem.successors[new])
            turns[new] = min((turns[leader] - 0.5 for leader in leaders), default=math.inf)
        return turns

    def sequences(self) -> Sequences:
        self._release(self._walk.sources)
        while self._queue:
            if (operation := heappop(self._queue)[2]) in self._ready:
                self._place_in_turn(operation)
        return self._builder.sequences()

    def _release(self, operations: Iterable[int]) -> None:
        for operation in operations:
            self._ready.add(operation)
            heappush(self._queue, (operation not in self._first, self._turns[operation], operation))
            if self._inserts and self._old_machine(operation) == NONE:
                self._newcomers[self._problem.workcenter_of[operation]].append(operation)

    def _old_machine(self, operation: int) -> int:
        return place.machine if (place := self._old.places.get(operation)) else NONE

    def _place_in_turn(self, operation: int) -> None:
        old, batch = self._old, (operation,)
        if (machine := self._old_machine(operation)) == NONE:
            machines = self._problem.eligible[operation]
            self._append(batch, self._builder.first_to_end(batch, machines, self._earliest(batch))[2])
            return
        if self._newcomers:
            self._fill_gap(machine, old.places[operation].start)
        self._append(self._old_batch(operation, machine), machine)

    def _old_batch(self, operation: int, machine: int) -> Batch:
        """The operation with those of its old mates that can still run with it."""
        batch = [operation]
        for mate in self._old.places[operation].batch:
            is_there = mate != operation and mate in self._ready and self._old_machine(mate) == machine
            is_alike = is_there and (mate in self._first) == (operation in self._first)
            if is_alike and self._problem.batch_takes(machine, batch, mate):
                batch.append(mate)
        return tuple(batch)

    def _fill_gap(self, machine: int, until: int) -> None:
        waiting = self._newcomers.get(self._problem.workcenter_of_machine[machine], [])
        for newcomer in waiting[:_NEWCOMERS_TRIED_IN_A_GAP]:
            if newcomer not in self._ready:
                waiting.remove(newcomer)
            elif machine in self._problem.eligible[newcomer]:
                (_, _, end), _ = self._builder.best_slot((newcomer,), machine, self._earliest((newcomer,)))
                if end <= until:
                    self._append((newcomer,), machine)

    def _earliest(self, batch: Batch) -> int:
        return max([self._old.holds.get(operation, 0) for operation in batch])

    def _append(self, batch: Batch, machine: int) -> None:
        problem, builder, earliest = self._problem, self._builder, self._earliest(batch)
        worker = place.worker if (place := self._old.places.get(batch[0])) else NONE
        worker = worker if worker != NONE and problem.can_staff(batch[0], machine, worker) else NONE
        slot, worker = builder.best_slot(batch, machine, earliest, worker)
        if slot[2] > NEVER and batch[0] not in self._old.locked:
            batch = batch[:1]
            slot, worker, machine = builder.first_to_end(batch, problem.eligible[batch[0]], earliest)
        self._builder.append(batch, machine, worker, slot)
        self._ready.difference_update(batch)
        for operation in batch:
            self._release(self._walk.freed_by(operation))
