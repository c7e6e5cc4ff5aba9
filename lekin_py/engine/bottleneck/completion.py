"""From the graph to a whole schedule, timed by the real rules."""

from dataclasses import replace
from heapq import heapify, heappop, heappush

from lekin_py.engine.bottleneck.clock import Clock
from lekin_py.engine.bottleneck.graph import Graph
from lekin_py.engine.bottleneck.subproblem import steps_of
from lekin_py.engine.builder import Builder, offer_built
from lekin_py.model.orders import Batch
from lekin_py.model.problem import NONE
from lekin_py.model.timing import Timetable


def offer_graph(clock: Clock, graph: Graph) -> Timetable | None:
    """Offer the sequenced workcenters' orders. Open workcenters and workers take their work as it comes."""
    task = clock.task
    timetable = offer_built(task, lambda builder: _Completion(clock, graph, builder).build())
    if timetable is None or not graph.shop.holds or task.is_over():
        return timetable
    return task.offer(replace(timetable.orders, holds={**graph.shop.holds, **timetable.orders.holds})) or timetable


class _Completion:
    def __init__(self, clock: Clock, graph: Graph, builder: Builder) -> None:
        self.clock, self.graph, self.builder, self.problem = clock, graph, builder, builder.problem
        self.latest: list[float] = graph.latest_starts().tolist()
        self.aside = set(graph.set_aside)
        self.leader = list(range(len(self.latest)))
        self.batches: dict[int, tuple[Batch, int]] = {}
        self.next_on_machine: dict[int, int] = {}
        self.missing = [0] * len(self.latest)

    def _link(self) -> bool:
        fixed, last_on = self.builder.fixed, dict[int, int]()
        for sequenced in self.graph.sequenced.values():
            if self.clock.is_over():
                return False
            for machine, whole in steps_of(sequenced.plan):
                if batch := tuple(operation for operation in whole if operation not in fixed):
                    self.batches[batch[0]] = batch, machine
                    for operation in batch:
                        self.leader[operation] = batch[0]
                    if machine in last_on:
                        self.next_on_machine[last_on[machine]] = batch[0]
                        self.missing[batch[0]] += 1
                    last_on[machine] = batch[0]
        for leader, before in zip(self.leader, self.problem.predecessors, strict=True):
            self.missing[leader] += sum(o not in fixed for o in before) if fixed else len(before)
        return True

    def _entry(self, leader: int) -> tuple[bool, int, float, int]:
        """Jobs that were set aside go last; otherwise what can start first, and of that the most urgent."""
        problem, builder = self.problem, self.builder
        batch, machine = self.batches.get(leader, ((leader,), NONE))
        ready = max(problem.earliest[leader], 0 if machine == NONE else builder.free[machine])
        for operation in batch:
            for earlier in problem.predecessors[operation]:
                ready = max(ready, builder.timeline.first_lot[earlier])
        return problem.job_of[leader] in self.aside, ready, self.latest[leader], leader

    def build(self) -> bool:
        if not self._link():
            return False
        ready = [
            self._entry(operation)
            for operation, leader in enumerate(self.leader)
            if operation == leader and not self.missing[leader] and operation not in self.builder.fixed
        ]
        heapify(ready)
        while ready:
            if self.clock.is_over():
                return False
            leader = heappop(ready)[-1]
            batch, machine = self.batches.get(leader, ((leader,), NONE))
            self._append(batch, self.problem.eligible[leader] if machine == NONE else (machine,))
            followers = [self.leader[later] for operation in batch for later in self.problem.successors[operation]]
            if leader in self.next_on_machine:
                followers.append(self.next_on_machine[leader])
            for follower in followers:
                self.missing[follower] -= 1
                if not self.missing[follower]:
                    heappush(ready, self._entry(follower))
        return True

    def _append(self, batch: Batch, machines: tuple[int, ...]) -> None:
        builder, holds = self.builder, self.graph.shop.holds
        while True:
            choices = ((*builder.best_slot(batch, machine), machine) for machine in machines)
            slot, worker, machine = min(choices, key=lambda choice: choice[0][2])
            if holds and (hold := max(holds.get(operation, 0) for operation in batch)) > slot[0]:
                slot = builder.timeline.slot(batch, machine, worker, hold, builder.family[machine])
            if builder.append(batch, machine, worker, slot):
                return
