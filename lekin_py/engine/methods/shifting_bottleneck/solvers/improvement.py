"""CPI, the critical path improvement, run until it finds nothing more."""

from lekin_py.engine.methods.shifting_bottleneck.kernels.critical_paths import improve_span, swap_at_random
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import NOISE, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.subproblem import Subproblem

_RANDOM_SWAPS = 70
_TIMINGS_PER_BATCH = 50


def improve(subproblem: Subproblem, linear_order: LinearOrder) -> LinearOrder:
    """Improve the linear order in place, and return it."""
    tables, scratch, size = subproblem.tables, subproblem.scratch, subproblem.size
    span = subproblem.rounds_per_call(_TIMINGS_PER_BATCH)
    cost = subproblem.cost_of_order(linear_order)
    while True:
        before = cost
        for first in range(0, size, span):
            if subproblem.is_over():
                return linear_order
            cost = improve_span(tables, scratch, linear_order, first, min(first + span, size))
        if cost >= before - NOISE and tables.changeover.size:
            cost = swap_at_random(tables, scratch, linear_order, subproblem.random.random((_RANDOM_SWAPS, 2)))
        if cost >= before - NOISE:
            return linear_order
