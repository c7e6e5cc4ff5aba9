"""The quick rules, which estimate a workcenter and give the solvers their first order."""

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.dispatching import DUE_DATE, FULL_BATCHES, TER, dispatch
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.subproblem import Subproblem, linear_order_of


def by_rule(subproblem: Subproblem, rule: int) -> LinearOrder:
    tables, scratch, size = subproblem.tables, subproblem.scratch, subproblem.size
    linear_order, placed = np.zeros((3, size), np.int64), 0
    while placed < size:
        # Only TER can take long, since it weighs each candidate against every job.
        rule = DUE_DATE if rule == TER and subproblem.is_over() else rule
        steps = subproblem.rounds_per_call() if rule == TER else size
        placed = dispatch(tables, scratch, linear_order, rule, placed, min(placed + steps, size))
    return linear_order


def quick_order(subproblem: Subproblem) -> LinearOrder:
    """BEDD-O for batch machines, PEDD-O for parallel ones, TER for a single one."""
    capacity = subproblem.machines.capacity
    return by_rule(subproblem, FULL_BATCHES if capacity.max() > 1 else DUE_DATE if len(capacity) > 1 else TER)


def with_current(subproblem: Subproblem, linear_order: LinearOrder) -> list[LinearOrder]:
    """The sequences to improve: a new one, and the one that the workcenter has."""
    return [linear_order] if subproblem.current is None else [linear_order_of(subproblem.current), linear_order]
