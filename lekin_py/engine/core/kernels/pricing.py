"""What a schedule costs, from its operations' ends. It agrees with `model.objectives`."""

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.tables import EARLINESS, LATE, SETUP, TARDINESS, Criterion, ShopTables, TermRow
from lekin_py.engine.runtime.compiling.kernel import inlined


@inlined
def last_to_end(shop: ShopTables, end: Array, term: TermRow) -> int:
    """The operation that completes a term's job."""
    last = term.sink
    for arc in range(term.sinks, term.sinks_end):
        if end[shop.arcs[arc]] > end[last]:
            last = shop.arcs[arc]
    return last


@inlined
def lateness(shop: ShopTables, end: Array, term: TermRow) -> int:
    """How long after its reference a term's job is complete."""
    return max(end[last_to_end(shop, end, term)], term.least) - term.reference


@inlined
def price_criterion(shop: ShopTables, criterion: Criterion, end: Array, total_setup: int) -> tuple[float, float]:
    """A criterion's cost, and a trend that guides a search where the cost itself is flat.

    For a maximum the trend is the mean of the terms. For late jobs it is a count in which a job that is only just late
    counts for little. A sum needs none.
    """
    terms, total, trend, largest = shop.term[criterion.terms : criterion.terms_end], 0.0, 0.0, -np.inf
    if criterion.measure == SETUP:
        return criterion.settled + total_setup * shop.weight_scale, 0.0
    if criterion.measure == LATE:
        for term in terms:
            late = lateness(shop, end, term)
            if late > 0:
                total, trend = total + term.factor, trend + term.factor * late / (late + shop.typical_delay)
        return criterion.settled + total, trend
    sign, floor = -1 if criterion.measure == EARLINESS else 1, 0.0 if criterion.measure >= TARDINESS else -np.inf
    for term in terms:
        value = term.factor * (sign * lateness(shop, end, term))
        total, largest = total + max(value, floor), max(largest, value)
    if criterion.summed:
        return criterion.settled + total, 0.0
    return max(max(largest, floor), criterion.settled), total / max(len(terms), 1)
