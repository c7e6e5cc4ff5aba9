"""Working hours as the tables that kernels look times up in."""

from collections.abc import Iterable

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.tables import Hours, Period
from lekin_py.model.shop.working_time import WorkingTime

# Stops further ahead than this many weeks are not seen by the search. Its result is timed with them all the same.
_MOST_WEEKS = 1000
_INDEX_ENTRIES_PER_PERIOD = 16
_FAR = 2**62


def hours_tables(all_hours: Iterable[WorkingTime], horizon: int) -> tuple[Array, Array, Array]:
    """The tables `hours`, `period` and `period_index`. The periods are listed up to `horizon` at least."""
    records, periods, indexes = [], [np.zeros(0, Period.dtype)], [np.zeros(0, np.int64)]
    listed = indexed = 0
    for hours in all_hours:
        limit = max([horizon, *(end for _, end in (*hours.stops, *hours.overtime))]) + 2 * hours.period
        if hours.period > 1 and hours.shifts:
            limit = min(limit, _MOST_WEEKS * hours.period)
        table = _periods(hours, limit)
        shift = (limit // (_INDEX_ENTRIES_PER_PERIOD * len(table))).bit_length()
        steps = np.arange((limit >> shift) + 1) << shift
        by_time, by_work = (
            np.searchsorted(table["closes"], steps, "right"),
            np.searchsorted(table["worked"], steps, "right") - 1,
        )
        records.append(
            (limit, hours.worked(limit), hours.period, hours.work_per_period, shift, indexed, indexed + len(steps))
        )
        periods.append(table)
        indexes += [listed + by_time, listed + by_work]
        listed, indexed = listed + len(table), indexed + 2 * len(steps)
    return Hours.table(records), np.concatenate(periods), np.concatenate(indexes)


def _periods(hours: WorkingTime, limit: int) -> Array:
    """The open periods up to the first that reaches past `limit`, and one more that ends every search."""
    spans = hours.open_spans(0, hours.next_open(limit) + 1)
    return Period.table([*((opens, closes, hours.worked(opens)) for opens, closes in spans), (_FAR, _FAR, _FAR)])
