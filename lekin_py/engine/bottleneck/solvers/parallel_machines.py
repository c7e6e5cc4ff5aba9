"""Parallel machines: beam search over one linear order."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lekin_py.engine.bottleneck.kernels.dispatching import DUE_DATE, branches, dispatch
from lekin_py.engine.bottleneck.kernels.tables import MACHINE, OPERATION, Plan
from lekin_py.engine.bottleneck.solvers.improvement import improve
from lekin_py.engine.bottleneck.solvers.quick_rules import quick_plan, with_current
from lekin_py.engine.bottleneck.subproblem import Step, Subproblem, steps_of

_Node = tuple[float, Plan]
"""A partial order completed by PEDD-O, after its cost."""


@dataclass(frozen=True)
class BeamSearch:
    """A workcenter that has an order is not searched again: CPI from that order and from PEDD-O's does as well."""

    width: int = 3

    def solve(self, subproblem: Subproblem) -> list[Step]:
        first = self.search(subproblem) if subproblem.current is None else quick_plan(subproblem)
        plans = [improve(subproblem, plan) for plan in with_current(subproblem, first)]
        return steps_of(min(plans, key=subproblem.cost_of_plan))

    def search(self, subproblem: Subproblem) -> Plan:
        plan = quick_plan(subproblem)
        best = subproblem.cost_of_plan(plan), plan
        beam = [best]
        for placed in range(subproblem.size - 1):
            children = [child for node in beam for child in _children(subproblem, node, placed)]
            if not children:
                break
            beam = sorted(children, key=lambda node: node[0])[: self.width]
            best = min(best, beam[0], key=lambda node: node[0])
        return best[1]


def _children(subproblem: Subproblem, node: _Node, placed: int) -> Iterator[_Node]:
    tables, scratch, plan = subproblem.tables, subproblem.scratch, node[1]
    found = np.zeros((subproblem.size, 2), np.int64)
    for operation, machine in found[: branches(tables, scratch, plan, placed, found)].tolist():
        if subproblem.is_over():
            return
        if operation == plan[OPERATION, placed]:
            yield node
        else:
            child = plan.copy()
            child[OPERATION, placed], child[MACHINE, placed] = operation, machine
            dispatch(tables, scratch, child, DUE_DATE, placed + 1, subproblem.size)
            yield subproblem.cost_of_plan(child), child
