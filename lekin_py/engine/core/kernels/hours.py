"""Arithmetic between clock time and working time. It agrees with `model.shop.working_time`."""

from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.runtime.compiling.kernel import inlined


@inlined
def period_at(shop: ShopTables, number: int, time: int) -> int:
    """The first listed period of these hours that closes after `time`, which lies before their limit."""
    hours = shop.hours[number]
    period = shop.period_index[hours.by_time + (time >> hours.shift)]
    while shop.period[period].closes <= time:
        period += 1
    return period


@inlined
def worked(shop: ShopTables, number: int, time: int) -> int:
    """How long these hours have been open between 0 and `time`."""
    hours, weeks = shop.hours[number], 0
    if time >= hours.limit:
        weeks = (time - hours.limit) // hours.week + 1
        time -= weeks * hours.week
    period = shop.period[period_at(shop, number, time)]
    return weeks * hours.week_work + period.worked + max(time - period.opens, 0)


@inlined
def instant(shop: ShopTables, number: int, work: int) -> int:
    """The first instant by which these hours have been open for `work`, which is at least 1."""
    hours, weeks = shop.hours[number], 0
    if work > hours.work_limit:
        weeks = (work - hours.work_limit - 1) // hours.week_work + 1
        work -= weeks * hours.week_work
    period = shop.period_index[hours.by_work + ((work - 1) >> hours.shift)]
    while shop.period[period + 1].worked < work:
        period += 1
    return weeks * hours.week + shop.period[period].opens + work - shop.period[period].worked
