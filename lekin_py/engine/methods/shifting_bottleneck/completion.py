"""From the graph to a whole schedule, timed by the real rules."""

from dataclasses import replace

from lekin_py.engine.construction.around_locks import offer_built
from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.methods.rules.dispatcher import Steady, dispatch
from lekin_py.engine.methods.rules.readiness import Readiness
from lekin_py.engine.methods.shifting_bottleneck.clock import Clock
from lekin_py.engine.methods.shifting_bottleneck.graph import ShopGraph
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import Floats
from lekin_py.engine.methods.shifting_bottleneck.subproblem import steps_of
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.timetable import Timetable


def offer_graph(clock: Clock, graph: ShopGraph) -> Timetable | None:
    """Offer the sequenced workcenters' sequences. Open workcenters, workers and tools take their work as it comes."""
    task = clock.task
    timetable = offer_built(task, lambda builder: _Completion(clock, graph, builder).build())
    if timetable is None or not graph.shop.holds or task.is_over():
        return timetable
    return (
        task.offer(replace(timetable.sequences, holds={**graph.shop.holds, **timetable.sequences.holds})) or timetable
    )


def offer_dispatched(clock: Clock, priorities: Floats) -> Timetable | None:
    """Offer what the dispatcher makes with one of the graph's times as each operation's index.

    A machine then does not wait for its next operation while workers, tools or closed hours hold that up.
    """
    index = priorities.tolist()
    rule = Steady(lambda waiting: index[waiting.operation])
    return None if clock.is_over() else dispatch(clock.task, rule, True, clock.is_over)


class _Completion:
    """Appends the graph's batches to a `Builder`, each after all that it waits for."""

    def __init__(self, clock: Clock, graph: ShopGraph, builder: Builder) -> None:
        self.clock, self.graph, self.builder, self.problem = clock, graph, builder, builder.problem
        self.latest: list[float] = graph.latest_starts().tolist()
        self.readiness = Readiness(builder)
        self.aside = set(graph.set_aside)
        self.batches: dict[int, tuple[Batch, int]] = {}
        """By leader, the batch and its machine, for the workcenters that are sequenced."""

    def _walk(self) -> TopologicalWalk | None:
        """A walk over the leaders along routes and machines. None if the time runs out."""
        locked, later, last_on = self.builder.locked, list(self.graph.shop.successors), dict[int, int]()
        leader_of = list(range(len(later)))
        for sequenced in self.graph.sequenced.values():
            if self.clock.is_over():
                return None
            for machine, whole in steps_of(sequenced.order):
                if batch := tuple(operation for operation in whole if operation not in locked):
                    self.batches[batch[0]] = batch, machine
                    for mate in batch[1:]:
                        leader_of[mate] = batch[0]
                        later[batch[0]] += later[mate]
                    if machine in last_on:
                        later[last_on[machine]] += batch[:1]
                    last_on[machine] = batch[0]
        mates = {operation for operation, leader in enumerate(leader_of) if operation != leader}
        return TopologicalWalk([[leader_of[o] for o in each] for each in later] if mates else later, {*locked, *mates})

    def _priority(self, leader: int) -> tuple[bool, int, float]:
        """The key by which the next batch is chosen.

        Jobs that were set aside go last; otherwise what can start first, and of that the most urgent.
        """
        builder, (batch, machine) = self.builder, self.batches.get(leader, ((leader,), NONE))
        ready = max(0 if machine == NONE else builder.free[machine], *map(self.readiness.ready, batch))
        return self.problem.job_of[leader] in self.aside, ready, self.latest[leader]

    def build(self) -> bool:
        """Append all the work. False if the time runs out."""
        if (walk := self._walk()) is None:
            return False
        for leader in walk.in_order(self._priority):
            if self.clock.is_over():
                return False
            batch, machine = self.batches.get(leader, ((leader,), NONE))
            self._append(batch, self.problem.eligible[leader] if machine == NONE else (machine,))
        return True

    def _append(self, batch: Batch, machines: tuple[int, ...]) -> None:
        """Append a batch to the one of these machines where it ends first, and not before its hold."""
        builder, holds = self.builder, self.graph.shop.holds
        while True:
            slot, worker, machine = builder.first_to_end(batch, machines)
            if slot[2] > NEVER and (len(batch) > 1 or machines != self.problem.eligible[batch[0]]):
                for operation in batch:  # the graph does not know where open time runs out
                    self._append((operation,), self.problem.eligible[operation])
                return
            if holds and (hold := max(holds.get(operation, 0) for operation in batch)) > slot[0]:
                held = builder.timeline.slot(batch, machine, worker, hold, builder.family[machine])
                slot = slot if held[2] > NEVER else held
            if builder.append(batch, machine, worker, slot):
                return
