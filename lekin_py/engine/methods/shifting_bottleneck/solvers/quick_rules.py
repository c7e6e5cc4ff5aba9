"""The quick rules, which estimate a workcenter and give the solvers their first order."""

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.dispatching import DUE_DATE, FULL_BATCHES, TER, dispatch
from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.subproblem import Subproblem, linear_order_of


def by_rule(subproblem: Subproblem, rule: int) -> LinearOrder:
    """The linear order that one of the rules in `kernels.dispatching` gives."""
    tables, scratch, size = subproblem.tables, subproblem.scratch, subproblem.size
    order, placed = np.zeros((3, size), np.int64), 0
    while placed < size:
        # Only TER can take long, since it weighs each candidate against every job.
        rule = DUE_DATE if rule == TER and subproblem.is_over() else rule
        steps = subproblem.rounds_per_call() if rule == TER else size
        placed = dispatch(tables, scratch, order, rule, placed, min(placed + steps, size))
    return order


def quick_order(subproblem: Subproblem) -> LinearOrder:
    """The quick rule's linear order: BEDD-O for batch machines, PEDD-O for parallel ones, TER for a single one."""
    capacity = subproblem.machines.capacity
    return by_rule(subproblem, FULL_BATCHES if capacity.max() > 1 else DUE_DATE if len(capacity) > 1 else TER)


def with_current(subproblem: Subproblem, order: LinearOrder) -> list[LinearOrder]:
    """The linear orders to improve: the one that the workcenter has, if any, and a new one."""
    return [order] if subproblem.current is None else [linear_order_of(subproblem.current), order]
