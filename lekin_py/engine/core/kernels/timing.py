"""The timing rules, compiled. They agree with `model.timing.rules`, which the tests hold them to.

A search keeps its own sequences, and two arrays by node: each operation's `end`, and when its `first_lot` is made.
"""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.hours import finish, instant, instant_of, stretch_start, worked, worked_by
from lekin_py.engine.core.kernels.tables import ALWAYS_OPEN, NEVER, Mode, ShopTables
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

WHOLE = -1
"""The lot time of an operation that takes and gives its job whole."""


@inlined
def changeover(shop: ShopTables, machine: int, before: int, after: int) -> int:
    """The changeover on a machine from one node's family to another's."""
    table = shop.machine[machine]
    if not table.columns:
        return 0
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
def arrival_of(
    shop: ShopTables, end: Array, first_lot: Array, operation: int, run: int, lot: int
) -> tuple[int, int, int]:
    """When its work lets an operation start, when it lets the run begin, and when its last lot is there.

    `run` is its own, and `lot` its `lot_time`. The second time is 0 unless the operation is set up ahead.
    """
    own = shop.operation[operation]
    first, last = max(own.arrival, own.last_lot * (lot == WHOLE)), own.last_lot
    for earlier in shop.arcs[own.before : own.after]:
        in_lots = lot != WHOLE and shop.operation[earlier].lot and shop.operation[earlier].job == own.job
        first = max(first, (first_lot[earlier] if in_lots else end[earlier]) + shop.wait[earlier])
        last = max(last, end[earlier] + shop.wait[earlier])
    return (own.release, first, last) if own.is_ahead and run else (max(own.release, first), wide(0), last)


class Needs(NamedTuple):
    """What decides the times of an operation or a batch."""

    earliest: int
    """When its machine, its resources and its work let it start."""
    run_from: int
    """Its run does not begin sooner."""
    last_lot: int
    """At this time it must still have a `lot` to do."""
    least_end: int
    """It does not end sooner."""
    setup: int
    run: int
    lot: int
    """Its lengths in working time. The last may be `WHOLE`."""
    is_unbroken: int


@kernel
def time_work(shop: ShopTables, mode: Mode, needs: Needs) -> tuple[int, int, int]:
    """The start and the end of an operation or a batch, and when its first lot is made."""
    earliest, run_from, last_lot, least_end, setup, run, lot, is_unbroken = needs
    hours, work = mode.setup_hours, setup + run
    if hours == ALWAYS_OPEN or not work:
        start = max(max(earliest, run_from - setup), max(least_end, last_lot + lot) - work)
        return start, start + work, start + (work if lot == WHOLE else setup + lot)
    if is_unbroken or hours != mode.run_hours:
        return _time_in_two_parts(shop, mode, needs)
    done = worked(shop, hours, earliest)
    if run_from > earliest:
        done = max(done, worked_by(shop, hours, run_from) - setup)
    if lot == 0:
        least_end = max(least_end, last_lot)
    elif lot > 0 and last_lot > earliest:
        done = max(done, worked(shop, hours, last_lot) + lot - work)
    if least_end > earliest:
        done = max(done, worked_by(shop, hours, least_end - 1) + 1 - work)
    end = instant(shop, hours, done + work)
    return instant(shop, hours, done + 1) - 1, end, end if lot == WHOLE else instant(shop, hours, done + setup + lot)


@kernel
def _time_in_two_parts(shop: ShopTables, mode: Mode, needs: Needs) -> tuple[int, int, int]:
    """`time_work`, where the setup and the run have hours of their own, or must fit into one stretch."""
    earliest, run_from, last_lot, least_end, setup, run, lot, is_unbroken = needs
    setting, running = mode.setup_hours, mode.run_hours
    setup_end = least_end = least_end if lot == WHOLE else max(least_end, finish(shop, running, last_lot, lot))
    if run:
        before_end = worked_by(shop, running, max(least_end - 1, 0)) + 1 - run
        setup_end = instant_of(shop, running, max(worked_by(shop, running, run_from), before_end))
    before_start = (
        worked_by(shop, setting, max(setup_end - 1, 0)) + 1 - setup if setup else worked_by(shop, setting, setup_end)
    )
    start = instant_of(shop, setting, max(worked_by(shop, setting, earliest), before_start) + 1) - 1
    # Beyond the listed periods each week is like the last, so what two of them cannot hold is never done.
    last_chance = max(start, shop.hours[setting].limit) + 2 * shop.hours[setting].week
    while True:
        setup_end = finish(shop, setting, start, setup)
        end = finish(shop, running, setup_end, run)
        if not is_unbroken or end - start == setup + run or start >= NEVER:
            return start, end, end if lot == WHOLE else finish(shop, running, setup_end, lot)
        later = (
            stretch_start(shop, setting, setup_end) if setup_end - start > setup else stretch_start(shop, running, end)
        )
        start = instant_of(shop, setting, worked_by(shop, setting, max(later, start + 1)) + 1) - 1
        start = max(start, NEVER) if start > last_chance else start


@inlined
def worker_end(shop: ShopTables, operation: int, mode: Mode, start: int, setup: int, end: int) -> int:
    """When an operation with these times lets go of its worker."""
    return finish(shop, mode.setup_hours, start, setup) if shop.operation[operation].has_setter else end
