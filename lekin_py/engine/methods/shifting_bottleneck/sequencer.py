"""Estimating and solving one workcenter of the graph."""

from collections.abc import Callable, Sequence

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.clock import Clock
from lekin_py.engine.methods.shifting_bottleneck.graph import Sequenced, ShopGraph
from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import MACHINE, OPERATION
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, NOISE, Integers
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import quick_order
from lekin_py.engine.methods.shifting_bottleneck.subproblem import (
    MachineBatch,
    Machines,
    Subproblem,
    SubproblemSolver,
    linear_order_of,
    steps_of,
)
from lekin_py.engine.methods.shifting_bottleneck.tuning import MOST_CELLS
from lekin_py.model.errors import MethodError


class Sequencer:
    """Makes a workcenter's subproblem, has it solved, and puts the answer into the graph."""

    def __init__(self, clock: Clock, graph: ShopGraph, solver: SubproblemSolver) -> None:
        self.task, self.clock, self.graph, self.solver = clock.task, clock, graph, solver
        self.rng = np.random.default_rng(self.task.seed)
        self._machines: dict[int, tuple[Integers, Machines]] = {}

    def is_too_large(self, center: int) -> bool:
        size, machines = len(self.graph.operations[center]), len(self.task.problem.machines_in[center])
        return size * (size + len(self.graph.completion) + machines) > MOST_CELLS

    def subproblem(
        self, center: int, current: Sequence[MachineBatch] | None, is_over: Callable[[], bool]
    ) -> Subproblem:
        """The subproblem of an open workcenter. `current` is the linear order that it had, if any."""
        graph, operations = self.graph, self.graph.operations[center]
        if center not in self._machines or self._machines[center][0] is not operations:
            self._machines[center] = operations, graph.shop.machines(center, operations, self.clock.look)
        reach, size = graph.reach(center, self.clock.look), len(operations)
        return Subproblem(
            machines=self._machines[center][1],
            head=graph.network.head[operations],
            delay=reach[:, :size],
            tail=reach[:, size:],
            completion=graph.completion.copy(),
            goal=graph.goal,
            current=current,
            rng=self.rng,
            is_over=is_over,
            operations=operations.tolist(),
        )

    def estimate(self, center: int, is_over: Callable[[], bool]) -> float:
        """What an open workcenter costs in the order of its quick rule."""
        subproblem = self.subproblem(center, None, is_over)
        return subproblem.cost_of_order(quick_order(subproblem))

    def solve(self, center: int, is_over: Callable[[], bool]) -> bool:
        """Sequence a workcenter, or do so again and keep the better order. True if the order is a new one."""
        graph, task, current = self.graph, self.task, None
        if center in graph.sequenced:
            current = steps_of(graph.current_order(center))
            graph.reopen(center)
        subproblem = self.subproblem(center, current, is_over)
        steps = self.solver.solve(subproblem)
        if (cost := subproblem.cost(steps)) == IMPOSSIBLE:
            name = task.problem.shop.workcenters[center].id
            raise MethodError(f"the subproblem solver gave an impossible order for workcenter {name!r}")
        if current is not None and subproblem.cost(current) <= cost + NOISE:
            steps = current
        order, scratch = linear_order_of(steps), subproblem.scratch
        subproblem.cost_of_order(order)
        order[OPERATION] = graph.operations[center][order[OPERATION]]
        order[MACHINE] += task.problem.machines_in[center][0]
        graph.impose({center: Sequenced(order, scratch.end - scratch.start, scratch.state[-1])})
        return steps is not current
