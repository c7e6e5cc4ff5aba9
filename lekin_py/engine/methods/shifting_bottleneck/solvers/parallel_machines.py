"""Parallel machines: beam search over one linear order."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.dispatching import DUE_DATE, branches, dispatch
from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import MACHINE, OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.solvers.improvement import improve
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import quick_order, with_current
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, steps_of
from lekin_py.engine.methods.shifting_bottleneck.tuning import BEAM_WIDTH

_Node = tuple[float, LinearOrder]
"""A cost, and the partial linear order that has it once PEDD-O has completed it."""


@dataclass(frozen=True)
class BeamSearch:
    """A solver that builds linear orders position by position, and pursues the `width` best ones.

    A workcenter that has a linear order is not searched again: CPI from that one and from PEDD-O's does as well.
    """

    width: int = BEAM_WIDTH

    def solve(self, subproblem: Subproblem) -> list[MachineBatch]:
        first = self.search(subproblem) if subproblem.current is None else quick_order(subproblem)
        orders = [improve(subproblem, order) for order in with_current(subproblem, first)]
        return steps_of(min(orders, key=subproblem.cost_of_order))

    def search(self, subproblem: Subproblem) -> LinearOrder:
        """The cheapest linear order that the beam comes across."""
        order = quick_order(subproblem)
        best = subproblem.cost_of_order(order), order
        beam = [best]
        for placed in range(subproblem.size - 1):
            children = [child for node in beam for child in _children(subproblem, node, placed)]
            if not children:
                break
            beam = sorted(children, key=lambda node: node[0])[: self.width]
            best = min(best, beam[0], key=lambda node: node[0])
        return best[1]


def _children(subproblem: Subproblem, node: _Node, placed: int) -> Iterator[_Node]:
    """The nodes that keep the first `placed` operations of this one, one for each choice of the next."""
    tables, scratch, order = subproblem.tables, subproblem.scratch, node[1]
    found = np.zeros((subproblem.size, 2), np.int64)
    for operation, machine in found[: branches(tables, scratch, order, placed, found)].tolist():
        if subproblem.is_over():
            return
        if operation == order[OPERATION, placed]:
            yield node
        else:
            child = order.copy()
            child[OPERATION, placed], child[MACHINE, placed] = operation, machine
            dispatch(tables, scratch, child, DUE_DATE, placed + 1, subproblem.size)
            yield subproblem.cost_of_order(child), child
