"""CPI, the critical path improvement, run until it finds nothing more."""

from lekin_py.engine.methods.shifting_bottleneck.kernels.critical_paths import improve_span, swap_at_random
from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import NOISE
from lekin_py.engine.methods.shifting_bottleneck.subproblem import Subproblem
from lekin_py.engine.methods.shifting_bottleneck.tuning import RANDOM_SWAPS, TIMINGS_PER_BATCH


def improve(subproblem: Subproblem, order: LinearOrder) -> LinearOrder:
    """Improve the linear order in place, and return it."""
    tables, scratch, size = subproblem.tables, subproblem.scratch, subproblem.size
    span = subproblem.rounds_per_call(TIMINGS_PER_BATCH)
    cost = subproblem.cost_of_order(order)
    while True:
        before = cost
        for first in range(0, size, span):
            if subproblem.is_over():
                return order
            cost = improve_span(tables, scratch, order, first, min(first + span, size))
        if cost >= before - NOISE and tables.changeover.size:
            cost = swap_at_random(tables, scratch, order, subproblem.rng.random((RANDOM_SWAPS, 2)))
        if cost >= before - NOISE:
            return order
