"""Working time in the annealer; it agrees with `model.working_time`."""

from lekin_py.engine.compiled.kernel import inlined
from lekin_py.engine.local_search.kernels.plan_state import Plant

ALWAYS_OPEN = -1


@inlined
def period_at(plant: Plant, number: int, time: int) -> int:
    """The first listed period that closes after `time`, which lies before the limit."""
    hours = plant.hours[number]
    period: int = plant.period_index[hours.by_time + (time >> hours.shift)]
    while plant.period[period].closes <= time:
        period += 1
    return period


@inlined
def worked(plant: Plant, number: int, time: int) -> int:
    hours, weeks = plant.hours[number], 0
    if time >= hours.limit:
        weeks = (time - hours.limit) // hours.week + 1
        time -= weeks * hours.week
    period = plant.period[period_at(plant, number, time)]
    total: int = weeks * hours.week_work + period.worked + max(time - period.opens, 0)
    return total


@inlined
def instant(plant: Plant, number: int, work: int) -> int:
    """The first instant by which the machine has been open for `work`, which is at least 1."""
    hours, weeks = plant.hours[number], 0
    if work > hours.work_limit:
        weeks = (work - hours.work_limit - 1) // hours.week_work + 1
        work -= weeks * hours.week_work
    period = plant.period_index[hours.by_work + ((work - 1) >> hours.shift)]
    while plant.period[period + 1].worked < work:
        period += 1
    time: int = weeks * hours.week + plant.period[period].opens + work - plant.period[period].worked
    return time
