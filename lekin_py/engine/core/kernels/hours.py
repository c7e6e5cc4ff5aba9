"""Arithmetic between clock time and working time. It agrees with `model.shop.working_time`."""

from lekin_py.engine.core.kernels.tables import ALWAYS_OPEN, NEVER, ShopTables
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel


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
        if not hours.week_work:
            return hours.work_limit + max(time - NEVER, 0)
        weeks = (time - hours.limit) // hours.week + 1
        time -= weeks * hours.week
    period = shop.period[period_at(shop, number, time)]
    return weeks * hours.week_work + period.worked + max(time - period.opens, 0)


@inlined
def _period_of_work(shop: ShopTables, number: int, work: int) -> tuple[int, int]:
    """The listed period in which so much work is done, and by how many weeks it was folded back for that."""
    hours, weeks = shop.hours[number], 0
    if work > hours.work_limit and hours.week_work:
        weeks = (work - hours.work_limit - 1) // hours.week_work + 1
        work -= weeks * hours.week_work
    period = shop.period_index[hours.by_work + (min(work - 1, hours.work_limit) >> hours.shift)]
    while shop.period[period + 1].worked < work:
        period += 1
    return period, weeks


@inlined
def instant(shop: ShopTables, number: int, work: int) -> int:
    """The first instant by which these hours have been open for `work`, which is at least 1."""
    hours, (period, weeks) = shop.hours[number], _period_of_work(shop, number, work)
    return weeks * (hours.week - hours.week_work) + shop.period[period].opens + work - shop.period[period].worked


@kernel
def worked_by(shop: ShopTables, number: int, time: int) -> int:
    """`worked`, for hours that may be `ALWAYS_OPEN`."""
    return time if number == ALWAYS_OPEN else worked(shop, number, time)


@kernel
def instant_of(shop: ShopTables, number: int, work: int) -> int:
    """`instant`, for hours that may be `ALWAYS_OPEN` and work that may be none."""
    return max(work, 0) if number == ALWAYS_OPEN or work <= 0 else instant(shop, number, work)


@kernel
def finish(shop: ShopTables, number: int, start: int, work: int) -> int:
    """When `work` is done that may begin at `start`."""
    return instant_of(shop, number, worked_by(shop, number, start) + work) if work else start


@kernel
def stretch_start(shop: ShopTables, number: int, end: int) -> int:
    """When the open stretch began in which some work has ended."""
    hours, (period, weeks) = shop.hours[number], _period_of_work(shop, number, worked_by(shop, number, end))
    return shop.period[period].opens + (0 if hours.week == hours.week_work else weeks * hours.week)
