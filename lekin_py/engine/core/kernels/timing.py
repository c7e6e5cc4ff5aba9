"""The timing rules, compiled. They agree with `model.timing.rules`, which the tests hold them to.

A search keeps its own sequences, and two arrays by node: each operation's `end`, and when its `first_lot` is made.
"""

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.hours import instant, worked
from lekin_py.engine.core.kernels.tables import ALWAYS_OPEN, ShopTables
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel

WHOLE = -1
"""The lot time of an operation that takes and gives its job whole."""


@inlined
def changeover(shop: ShopTables, machine: int, before: int, after: int) -> int:
    """The changeover on a machine from one node's family to another's."""
    table = shop.machine[machine]
    row = table.changeovers + shop.operation[before].column * table.columns
    return shop.changeovers[row + shop.operation[after].column]


@inlined
def moves_in_lots(shop: ShopTables, operation: int, machine: int) -> bool:
    """Whether an operation takes and gives transfer lots. On a batch machine none does."""
    return shop.operation[operation].lot > 0 and shop.machine[machine].capacity == 1


@inlined
def lot_time(shop: ShopTables, operation: int, machine: int, run: int) -> int:
    """How long one transfer lot takes of a run, rounded up; or `WHOLE`."""
    if not moves_in_lots(shop, operation, machine):
        return WHOLE
    own = shop.operation[operation]
    # In two parts, since the run times the lot may not fit 64 bits.
    return run // own.quantity * own.lot + (run % own.quantity * own.lot + own.quantity - 1) // own.quantity


@inlined
def arrival_of(shop: ShopTables, end: Array, first_lot: Array, operation: int, lot: int) -> tuple[int, int]:
    """When its job lets an operation start, and when its last lot is there. `lot` is its `lot_time`."""
    own = shop.operation[operation]
    first, last = own.release, 0
    for earlier in shop.arcs[own.before : own.after]:
        last = max(last, end[earlier])
        first = max(first, last if lot == WHOLE else first_lot[earlier])
    return first, last


@kernel
def time_work(
    shop: ShopTables, hours: int, earliest: int, last_lot: int, least_end: int, setup: int, run: int, lot: int
) -> tuple[int, int, int]:
    """The start and the end of an operation or a batch, and when its first lot is made.

    It starts from `earliest` on, ends no sooner than `least_end`, and has a `lot` still to do at `last_lot`.
    """
    work = setup + run
    if hours == ALWAYS_OPEN or not work:
        start = max(earliest, max(least_end, last_lot + lot) - work)
        return start, start + work, start + (work if lot == WHOLE else setup + lot)
    done = worked(shop, hours, earliest)
    if lot == 0:
        least_end = max(least_end, last_lot)
    elif lot > 0 and last_lot > earliest:
        done = max(done, worked(shop, hours, last_lot) + lot - work)
    if least_end > earliest:
        done = max(done, worked(shop, hours, least_end - 1) + 1 - work)
    end = instant(shop, hours, done + work)
    return instant(shop, hours, done + 1) - 1, end, end if lot == WHOLE else instant(shop, hours, done + setup + lot)
