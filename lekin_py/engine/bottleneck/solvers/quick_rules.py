"""The quick rules, which estimate a workcenter and give the solvers their first order."""

import numpy as np

from lekin_py.engine.bottleneck.kernels.dispatching import DUE_DATE, FULL_BATCHES, TER, dispatch
from lekin_py.engine.bottleneck.kernels.tables import Plan
from lekin_py.engine.bottleneck.subproblem import Subproblem, plan_of


def by_rule(subproblem: Subproblem, rule: int) -> Plan:
    tables, scratch, size = subproblem.tables, subproblem.scratch, subproblem.size
    plan, placed = np.zeros((3, size), np.int64), 0
    while placed < size:
        # Only TER can take long, since it weighs each candidate against every job.
        rule = DUE_DATE if rule == TER and subproblem.is_over() else rule
        steps = subproblem.rounds_per_call() if rule == TER else size
        placed = dispatch(tables, scratch, plan, rule, placed, min(placed + steps, size))
    return plan


def quick_plan(subproblem: Subproblem) -> Plan:
    """BEDD-O for batch machines, PEDD-O for parallel ones, TER for a single one."""
    capacity = subproblem.machines.capacity
    return by_rule(subproblem, FULL_BATCHES if capacity.max() > 1 else DUE_DATE if len(capacity) > 1 else TER)


def with_current(subproblem: Subproblem, plan: Plan) -> list[Plan]:
    """The orders to improve: a new one, and the one that the workcenter has."""
    return [plan] if subproblem.current is None else [plan_of(subproblem.current), plan]
