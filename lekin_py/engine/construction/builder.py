"""Building a schedule from left to right, around locked operations."""

from collections import deque
from collections.abc import Collection, Iterable, Sequence
from itertools import chain, cycle

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.timing.rules import Slot, Timeline
from lekin_py.model.timing.timetable import Timetable


class Builder:
    """A schedule under construction, to whose machines and workers batches are appended.

    Ask `best_slot` or `first_to_end` for a slot, `append` the batch there, and at the end take the `sequences`. The
    `locked` operations have their times from `start` at once, and join the sequences when their turn comes.
    """

    def __init__(self, problem: Problem, start: Timetable | None = None, locked: Collection[int] = ()) -> None:
        self.problem = problem
        self.timeline = Timeline(problem)
        self.locked = locked
        self.free = list(problem.available)
        """By machine, when its last batch ends."""
        self.family = list(problem.first_family)
        """By machine, the family that it is set up for."""
        self.worker_free = [0] * len(problem.workers)
        self._machines: list[list[Batch]] = [[] for _ in problem.machines]
        self._workers: list[list[int]] = [[] for _ in problem.workers]
        self._holds: dict[int, int] = {}
        self._locked_on: dict[int, deque[Batch]] = {}
        self._locked_for: dict[int, deque[int]] = {}
        if start is not None and locked:
            self._place_locked(start)

    def _place_locked(self, start: Timetable) -> None:
        """Give the locked operations their times, and queue them at their machines and workers."""
        for leader in start.leaders:
            if batch := tuple(operation for operation in start.links.batch[leader] if operation in self.locked):
                machine, worker = start.machine[leader], start.worker[leader]
                slot = start.start[leader], start.setup[leader], start.end[leader]
                self.timeline.place(batch, machine, worker, slot)
                self._holds[batch[0]] = start.start[leader]
                self._locked_on.setdefault(machine, deque()).append(batch)
                if worker != NONE:
                    self._locked_for.setdefault(worker, deque()).append(leader)

    def best_slot(self, batch: Batch, machine: int, earliest: int = 0, worker: int = NONE) -> tuple[Slot, int]:
        """The slot at the end of a machine's sequence, with this worker or else the one with whom it ends first."""
        problem, free, family = self.problem, max(self.free[machine], earliest), self.family[machine]
        if worker != NONE:
            return self.timeline.slot(batch, machine, worker, max(free, self.worker_free[worker]), family), worker
        if not (crews := problem.crews[batch[0]]):
            return self.timeline.slot(batch, machine, NONE, free, family), NONE
        when_free = self.worker_free.__getitem__
        firsts = (min(problem.workers_in[crew], key=when_free) for crew in crews)
        slots = ((self.timeline.slot(batch, machine, w, max(free, when_free(w)), family), w) for w in firsts)
        slot, worker = min(slots, key=lambda choice: choice[0][2])
        # Of those who are there in time, the last to come free: the others stay available for earlier work.
        mates = problem.workers_in[problem.crew_of_worker[worker]]
        return slot, max((mate for mate in mates if when_free(mate) <= slot[0]), key=when_free)

    def first_to_end(self, batch: Batch, machines: Iterable[int], earliest: int = 0) -> tuple[Slot, int, int]:
        """The slot, the worker and the one of these machines with which the batch ends first."""
        return min(((*self.best_slot(batch, m, earliest), m) for m in machines), key=lambda choice: choice[0][2])

    def takes(self, machine: int, batch: Sequence[int], operation: int) -> bool:
        """Whether a batch on this machine can take one more operation."""
        problem = self.problem
        return len(batch) < problem.capacity[machine] and problem.family[operation] == problem.family[batch[0]]

    def append(self, batch: Batch, machine: int, worker: int, slot: Slot) -> bool:
        """Append the batch and say so. If locked work is in its way, that is appended instead."""
        if self._locked_on and self._yields_to_locked(batch, machine, worker, slot):
            return False
        self.timeline.place(batch, machine, worker, slot)
        self._to_machine(batch, machine)
        if worker != NONE:
            self._to_worker(batch[0], worker)
        return True

    def _to_machine(self, batch: Batch, machine: int) -> None:
        self._machines[machine].append(batch)
        self.free[machine], self.family[machine] = self.timeline.end[batch[0]], self.problem.family[batch[0]]

    def _to_worker(self, operation: int, worker: int) -> None:
        self._workers[worker].append(operation)
        self.worker_free[worker] = self.timeline.end[operation]

    def _yields_to_locked(self, batch: Batch, machine: int, worker: int, slot: Slot) -> bool:
        """If the batch would disturb the next locked work of its machine or worker, append that instead and say so.

        Work goes ahead of locked work only if it starts strictly sooner, which rules out cycles.
        """
        timeline, end = self.timeline, max(slot[2], slot[0] + 1)
        if waiting := self._locked_on.get(machine):
            leader = waiting[0][0]
            earliest = max(end, timeline.start[leader])
            slot = timeline.slot(waiting[0], machine, timeline.worker[leader], earliest, self.problem.family[batch[0]])
            if slot[0] > timeline.start[leader] or slot[2] > timeline.end[leader]:
                self._to_machine(waiting.popleft(), machine)
                return True
        if (duties := self._locked_for.get(worker)) and end > timeline.start[duties[0]]:
            self._to_worker(duties.popleft(), worker)
            return True
        return False

    @property
    def total_setup(self) -> int:
        placed = chain(*self._machines, *self._locked_on.values())
        return sum(self.timeline.setup[batch[0]] for batch in placed)

    def sequences(self) -> Sequences:
        """The finished sequences. Operations that are still unplaced go last, in turn, without a look at the times."""
        for machine, waiting in self._locked_on.items():
            self._machines[machine] += waiting
        for worker, duties in self._locked_for.items():
            self._workers[worker] += duties
        if NONE in self.timeline.machine:
            self._append_blindly(o for o in self.problem.route_order if self.timeline.machine[o] == NONE)
        return Sequences(self._machines, self._workers, self._holds)

    def _append_blindly(self, operations: Iterable[int]) -> None:
        """Deal the operations out to machines and workers in turn, the first of each route first."""
        problem = self.problem
        levels: dict[int, int] = {}
        for operation in operations:
            levels[operation] = 1 + max((levels.get(o, 0) for o in problem.predecessors[operation]), default=0)
        turns = [0] * len(problem.machines_in)
        workers = [cycle(crew) for crew in problem.workers_in]
        for operation in sorted(levels, key=levels.__getitem__):
            machines, center = problem.eligible[operation], problem.workcenter_of[operation]
            self._machines[machines[turns[center] % len(machines)]].append((operation,))
            turns[center] += 1
            if crews := problem.crews[operation]:
                self._workers[next(workers[crews[0]])].append(operation)
