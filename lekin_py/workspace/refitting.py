"""The orders of a schedule for a shop whose operations, machines or workers are no longer the same."""

import math
from heapq import heappop, heappush
from typing import TYPE_CHECKING

from lekin_py.engine.construction.builder import Builder
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.timetable import Timetable

if TYPE_CHECKING:
    from lekin_py.workspace.repair import Repair

_NEWCOMERS_TRIED_IN_A_GAP = 8


class Refitting:
    """Places the operations in their old order. A new one goes into the first gap that holds it, or else goes last;
    but one that an old operation waits for goes just ahead of that. The past goes first, and the rest from now on."""

    def __init__(self, repair: "Repair", old: Timetable) -> None:
        self.repair, self.old, self.problem = repair, old, repair.new
        problem = repair.new
        self.builder = Builder(problem)
        self.was = {new: number for number, new in enumerate(repair.operations) if new != NONE}
        ranks = {leader: rank for rank, leader in enumerate(sorted(old.leaders, key=old.start.__getitem__))}
        self.turn = [
            ranks[old.links.batch[self.was[o]][0]] if o in self.was else math.inf
            for o in range(len(problem.operations))
        ]
        for operation in reversed(problem.route_order):
            for earlier in problem.predecessors[operation]:
                if earlier not in self.was:
                    self.turn[earlier] = min(self.turn[earlier], self.turn[operation] - 0.5)
        self.holds = {repair.operations[o]: repair.ticks(hold) for o, hold in old.sequences.holds.items()}
        self.holds.pop(NONE, None)
        self.past = self._past_that_can_stay()
        self.missing = [len(before) for before in problem.predecessors]
        self.ready: list[tuple[bool, float, int]] = []
        self.newcomers: dict[int, list[int]] = {}

    def sequences(self) -> Sequences:
        for operation, missing in enumerate(self.missing):
            if not missing:
                self._release(operation)
        while self.ready and self.ready[0][2] in self.past:
            self._place_next()
        builder, old, now = self.builder, self.old.sequences, self._now()
        for times in (builder.free, builder.worker_free):
            times[:] = (max(time, now or 0) for time in times)
        while self.ready:
            self._place_next()
        built = builder.sequences()
        chosen = {self.repair.operations[o] for o in old.locked if not old.has_started(o)} - {NONE}
        locked = with_route_before(self.problem, chosen | self.past)
        # A lock that is held before now would count as started.
        waiting = {o: max(self.holds.get(o, 0), now) for o in locked - self.past} if now else {}
        return Sequences(built.machines, built.workers, self.holds | waiting, locked, now)

    def _past_that_can_stay(self) -> set[int]:
        """Started work is planned anew if it has lost its machine or worker, or now follows unstarted work."""
        past: set[int] = set()
        for operation in self.problem.route_order if self.old.sequences.now else ():
            if (
                self._old_machine(operation) != NONE
                and self.old.sequences.has_started(self.was[operation])
                and (self._old_worker(operation) != NONE or not self.problem.crews[operation])
                and past.issuperset(self.problem.predecessors[operation])
            ):
                past.add(operation)
        return past

    def _now(self) -> int | None:
        """Rounding to fewer decimals must not put a start of the past at now."""
        if (now := self.old.sequences.now) is None:
            return None
        return max([self.repair.ticks(now), *(self.holds.get(operation, 0) + 1 for operation in self.past)])

    def _place_next(self) -> None:
        operation = heappop(self.ready)[2]
        if not self._is_placed(operation):
            self._place_in_turn(operation)

    def _is_placed(self, operation: int) -> bool:
        return self.builder.timeline.machine[operation] != NONE

    def _release(self, operation: int) -> None:
        heappush(self.ready, (operation not in self.past, self.turn[operation], operation))
        if self._old_machine(operation) == NONE:
            self.newcomers.setdefault(self.problem.workcenter_of[operation], []).append(operation)

    def _old_machine(self, operation: int) -> int:
        machine = self.repair.machines[self.old.machine[self.was[operation]]] if operation in self.was else NONE
        return machine if machine in self.problem.eligible[operation] else NONE

    def _old_worker(self, operation: int) -> int:
        old = self.old.worker[self.was[operation]] if operation in self.was else NONE
        worker = NONE if old == NONE else self.repair.workers[old]
        return (
            worker if worker != NONE and self.problem.crew_of_worker[worker] in self.problem.crews[operation] else NONE
        )

    def _place_in_turn(self, operation: int) -> None:
        problem, machine = self.problem, self._old_machine(operation)
        if machine == NONE:
            self._append((operation,), min(problem.eligible[operation], key=lambda m: self._end((operation,), m)))
            return
        if operation not in self.past:
            self._fill_gap(machine, self.repair.ticks(self.old.start[self.was[operation]]))
        mates = [
            mate
            for mate in (self.repair.operations[member] for member in self.old.links.batch[self.was[operation]])
            if mate not in (NONE, operation) and not self.missing[mate] and not self._is_placed(mate)
            if self._old_machine(mate) == machine and problem.family[mate] == problem.family[operation]
            if (mate in self.past) == (operation in self.past)
        ]
        self._append((operation, *mates)[: problem.capacity[machine]], machine)

    def _fill_gap(self, machine: int, until: int) -> None:
        waiting = self.newcomers.get(self.problem.workcenter_of_machine[machine], [])
        for newcomer in waiting[:_NEWCOMERS_TRIED_IN_A_GAP]:
            if self._is_placed(newcomer):
                waiting.remove(newcomer)
            elif machine in self.problem.eligible[newcomer] and self._end((newcomer,), machine) <= until:
                self._append((newcomer,), machine)

    def _end(self, batch: Batch, machine: int) -> int:
        return self.builder.best_slot(batch, machine)[0][2]

    def _append(self, batch: Batch, machine: int) -> None:
        problem, builder = self.problem, self.builder
        _, worker = builder.best_slot(batch, machine)
        if (kept := self._old_worker(batch[0])) != NONE:
            worker = kept
        free = max(builder.free[machine], 0 if worker == NONE else builder.worker_free[worker])
        earliest = max(free, *(self.holds.get(operation, 0) for operation in batch))
        builder.append(
            batch, machine, worker, builder.timeline.slot(batch, machine, worker, earliest, builder.family[machine])
        )
        for operation in batch:
            for later in problem.successors[operation]:
                self.missing[later] -= 1
                if not self.missing[later]:
                    self._release(later)
