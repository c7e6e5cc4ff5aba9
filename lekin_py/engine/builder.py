"""Building a schedule from left to right, around locked operations."""

from collections import deque
from collections.abc import Callable, Collection, Iterable
from itertools import chain, cycle

from lekin_py.engine.task import Task
from lekin_py.model.locks import with_all_before
from lekin_py.model.orders import Batch, Orders
from lekin_py.model.problem import NONE
from lekin_py.model.timeline import Slot, Timeline
from lekin_py.model.timing import Timetable


class Builder:
    """Appends batches to machines and workers.

    The `fixed` operations have their times from the task's start at once, and join the orders when their turn comes.
    """

    def __init__(self, task: Task, fixed: Collection[int] = ()) -> None:
        self.problem = problem = task.problem
        self.timeline = Timeline(problem)
        self.fixed = fixed
        self.free = list(problem.available)
        self.family = list(problem.first_family)
        self.worker_free = [0] * len(problem.workers)
        self._machines: list[list[Batch]] = [[] for _ in problem.machines]
        self._workers: list[list[int]] = [[] for _ in problem.workers]
        self._holds: dict[int, int] = {}
        self._fixed_on: dict[int, deque[Batch]] = {}
        self._fixed_for: dict[int, deque[int]] = {}
        if task.start is not None and fixed:
            self._fix(task.start)

    def _fix(self, start: Timetable) -> None:
        for leader in start.sequence:
            if batch := tuple(operation for operation in start.links.batch[leader] if operation in self.fixed):
                machine, worker = start.machine[leader], start.worker[leader]
                self.timeline.place(
                    batch, machine, worker, (start.start[leader], start.setup[leader], start.end[leader])
                )
                self._holds[batch[0]] = start.start[leader]
                self._fixed_on.setdefault(machine, deque()).append(batch)
                if worker != NONE:
                    self._fixed_for.setdefault(worker, deque()).append(leader)

    def best_slot(self, batch: Batch, machine: int) -> tuple[Slot, int]:
        """The slot at the end of a machine's order, with the worker with whom the batch ends first."""
        problem, free, family = self.problem, self.free[machine], self.family[machine]
        if not (crews := problem.crews[batch[0]]):
            return self.timeline.slot(batch, machine, NONE, free, family), NONE
        when_free = self.worker_free.__getitem__
        firsts = (min(problem.workers_in[crew], key=when_free) for crew in crews)
        slots = ((self.timeline.slot(batch, machine, w, max(free, when_free(w)), family), w) for w in firsts)
        slot, worker = min(slots, key=lambda choice: choice[0][2])
        # Of those who are there in time, the last to come free: the others stay available for earlier work.
        mates = problem.workers_in[problem.crew_of_worker[worker]]
        return slot, max((mate for mate in mates if when_free(mate) <= slot[0]), key=when_free)

    def append(self, batch: Batch, machine: int, worker: int, slot: Slot) -> bool:
        """Append the batch, unless fixed work is in its way: then that is appended instead, and the answer is False."""
        if self._fixed_on and self._yields_to_fixed(batch, machine, worker, slot):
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

    def _yields_to_fixed(self, batch: Batch, machine: int, worker: int, slot: Slot) -> bool:
        """Work goes ahead of fixed work only if it starts strictly sooner, which rules out cycles."""
        timeline, end = self.timeline, max(slot[2], slot[0] + 1)
        if waiting := self._fixed_on.get(machine):
            leader = waiting[0][0]
            earliest = max(end, timeline.start[leader])
            slot = timeline.slot(waiting[0], machine, timeline.worker[leader], earliest, self.problem.family[batch[0]])
            if slot[0] > timeline.start[leader] or slot[2] > timeline.end[leader]:
                self._to_machine(waiting.popleft(), machine)
                return True
        if (duties := self._fixed_for.get(worker)) and end > timeline.start[duties[0]]:
            self._to_worker(duties.popleft(), worker)
            return True
        return False

    @property
    def total_setup(self) -> int:
        placed = chain(*self._machines, *self._fixed_on.values())
        return sum(self.timeline.setup[batch[0]] for batch in placed)

    def orders(self) -> Orders:
        """The finished orders. Operations that are still unplaced go last, in turn, without a look at the times."""
        for machine, waiting in self._fixed_on.items():
            self._machines[machine] += waiting
        for worker, duties in self._fixed_for.items():
            self._workers[worker] += duties
        if NONE in self.timeline.machine:
            self._append_blindly(o for o in self.problem.route_order if self.timeline.machine[o] == NONE)
        return Orders(self._machines, self._workers, self._holds)

    def _append_blindly(self, operations: Iterable[int]) -> None:
        problem = self.problem
        levels: dict[int, int] = {}
        for operation in operations:
            levels[operation] = 1 + max(
                [levels.get(earlier, 0) for earlier in problem.predecessors[operation]], default=0
            )
        turns = [0] * len(problem.machines_in)
        workers = [cycle(crew) for crew in problem.workers_in]
        for operation in sorted(levels, key=levels.__getitem__):
            machines, center = problem.eligible[operation], problem.workcenter_of[operation]
            self._machines[machines[turns[center] % len(machines)]].append((operation,))
            turns[center] += 1
            if crews := problem.crews[operation]:
                self._workers[next(workers[crews[0]])].append(operation)


def offer_built(
    task: Task, build: Callable[[Builder], bool], offer: Callable[[Orders], Timetable | None] | None = None
) -> Timetable | None:
    """Offer what `build` makes; it returns False to give up.

    Work may go into the gaps before locks. Should that break one, all that the locks wait for stays as it is.
    """
    builder, offer = Builder(task, task.locks), offer or task.offer
    if not build(builder):
        return None
    if (timetable := offer(builder.orders())) or task.start is None:
        return timetable
    builder = Builder(task, with_all_before(task.start, task.locks))
    return offer(builder.orders()) if build(builder) else None
