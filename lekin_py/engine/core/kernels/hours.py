"""Working time in the annealer; it agrees with `model.working_time`."""

from lekin_py.engine.methods.annealing.kernels.state import ShopTables
from lekin_py.engine.runtime.compiling.kernel import inlined

ALWAYS_OPEN = -1


@inlined
def period_at(shop: ShopTables, number: int, time: int) -> int:
    """The first listed period that closes after `time`, which lies before the limit."""
    hours = shop.hours[number]
    period: int = shop.period_index[hours.by_time + (time >> hours.shift)]
    while shop.period[period].closes <= time:
        period += 1
    return period


@inlined
def worked(shop: ShopTables, number: int, time: int) -> int:
    hours, weeks = shop.hours[number], 0
    if time >= hours.limit:
        weeks = (time - hours.limit) // hours.week + 1
        time -= weeks * hours.week
    period = shop.period[period_at(shop, number, time)]
    total: int = weeks * hours.week_work + period.worked + max(time - period.opens, 0)
    return total


@inlined
def instant(shop: ShopTables, number: int, work: int) -> int:
    """The first instant by which the machine has been open for `work`, which is at least 1."""
    hours, weeks = shop.hours[number], 0
    if work > hours.work_limit:
        weeks = (work - hours.work_limit - 1) // hours.week_work + 1
        work -= weeks * hours.week_work
    period = shop.period_index[hours.by_work + ((work - 1) >> hours.shift)]
    while shop.period[period + 1].worked < work:
        period += 1
    time: int = weeks * hours.week + shop.period[period].opens + work - shop.period[period].worked
    return time
