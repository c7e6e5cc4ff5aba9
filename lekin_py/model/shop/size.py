"""Holding a shop and its schedules to the limits, before anything is built that grows with them."""

from collections.abc import Iterable, Mapping, Sequence

from lekin_py.model.errors import InputError
from lekin_py.model.shop import limits
from lekin_py.model.shop.limits import check_limit
from lekin_py.model.shop.parts import Calendar, Crew, Job, Number, Operation, Part, TimeScale, Workcenter
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime, both_open, weekly_shifts


def check_counts(
    calendars: Sequence[Calendar], crews: Sequence[Crew], workcenters: Sequence[Workcenter], jobs: Sequence[Job | Part]
) -> None:
    """Refuse a shop with too many operations, machines, changeovers or closed periods."""
    check_limit(sum(len(job.operations) for job in jobs), limits.MOST_OPERATIONS, "operations")
    check_limit(sum(len(center.machines) for center in workcenters), limits.MOST_MACHINES, "machines")
    listing = (o for job in jobs for o in job.operations if o.machines or o.crews or o.after or o.tools or o.needs)
    lengths = {job.id: len(job.operations) for job in jobs if isinstance(job, Job)}
    options = sum(
        len(o.machines or ())
        + len(o.crews or ())
        + len(o.after or ())
        + len(o.tools)
        + sum(lengths.get(name, 1) for name in o.needs)
        for o in listing
    )
    check_limit(options, limits.MOST_OPTIONS, "eligible machines, crews, tools and predecessors listed")
    tables = (table for center in workcenters for table in _changeover_tables(center))
    changeovers = sum(len(row) for table in tables for row in table.values())
    check_limit(changeovers, limits.MOST_CHANGEOVERS, "changeover times")
    periods: dict[str | None, int] = {
        c.id: len(c.closed) + len(c.open) + sum(map(len, c.week.values())) for c in calendars
    }
    # A machine with down times, or a worker with absences, gets its own copy of its calendar.
    own = (len(m.down) + periods.get(m.calendar, 0) for center in workcenters for m in center.machines if m.down)
    away = (len(absences) + periods.get(crew.calendar, 0) for crew in crews for absences in crew.away.values())
    check_limit(
        sum(periods.values()) + sum(own) + sum(away), limits.MOST_CLOSED_PERIODS, "down times, holidays and shifts"
    )


def check_schedule_count(
    count: int, crews: Sequence[Crew], workcenters: Sequence[Workcenter], jobs: Sequence[Job]
) -> None:
    """Refuse more schedules than one file may hold for a shop of this size."""
    size = sum(len(job.operations) for job in jobs) + sum(len(center.machines) for center in workcenters)
    size += sum(crew.size for crew in crews)
    most = min(limits.MOST_SCHEDULES, limits.MOST_SCHEDULE_ENTRIES // max(size, 1))
    check_limit(count, most, "schedules in one file for a shop of this size")


def check_horizon(
    scale: TimeScale,
    calendars: Sequence[Calendar],
    crews: Sequence[Crew],
    workcenters: Sequence[Workcenter],
    jobs: Sequence[Job],
) -> None:
    """Refuse a shop whose work, done one operation after another and each at its slowest, could take too long."""
    per_unit = 10**scale.decimals
    open_shares = _open_shares(scale, calendars, crews, workcenters)
    slowest = {center.id: _slowest(center, open_shares, per_unit) for center in workcenters}
    horizon = 0.0
    for job in jobs:
        for operation in job.operations:
            speed, changeover, idle, open_share = slowest[operation.workcenter]
            work = _longest_time(operation) * job.quantity / speed + operation.fixed_time + operation.setup + changeover
            work += operation.progress.left or 0 if operation.progress else 0
            horizon += (work / open_share + (operation.wait or 0)) * per_unit + idle
    if horizon > limits.LONGEST_HORIZON:
        raise InputError(
            f"all its work together can take {horizon / per_unit:.3g} {scale.unit or 'time unit'}s, and a plan may "
            f"span {limits.LONGEST_HORIZON // per_unit:,}; use a larger time unit or fewer decimals"
        )


def _open_shares(
    scale: TimeScale, calendars: Sequence[Calendar], crews: Sequence[Crew], workcenters: Sequence[Workcenter]
) -> dict[str | None, tuple[int, float]]:
    """By a machine's calendar, the length of a week and the least share of it that is open, with any crew or none."""
    weeks: dict[str | None, WorkingTime] = {c.id: WorkingTime(*weekly_shifts(c, scale)) for c in calendars}
    weeks[None] = ALWAYS_OPEN
    staff, shares = {ALWAYS_OPEN, *(weeks[crew.calendar] for crew in crews)}, {}
    for name in {machine.calendar for center in workcenters for machine in center.machines}:
        joint = [both_open(weeks[name], hours) for hours in staff]
        week = max(0 if hours is ALWAYS_OPEN else hours.period for hours in joint)
        shares[name] = week, min(hours.work_per_period / hours.period or 1 for hours in joint)
    return shares


def _slowest(
    center: Workcenter, open_shares: Mapping[str | None, tuple[int, float]], per_unit: int
) -> tuple[Number, Number, float, float]:
    """The lowest speed, the longest changeover, the longest wait in ticks, and the least share of open time."""
    hours = [open_shares[machine.calendar] for machine in center.machines]
    tables = _changeover_tables(center)
    changeover = max((time for table in tables for row in table.values() for time in row.values()), default=0)
    speed = min(machine.speed for machine in center.machines)
    return speed, changeover, max(week for week, _ in hours) + center.wait * per_unit, min(share for _, share in hours)


def _changeover_tables(center: Workcenter) -> list[Mapping[str, Mapping[str, Number]]]:
    return [center.setups, *(machine.setups for machine in center.machines if machine.setups)]


def _longest_time(operation: Operation) -> Number:
    if operation.machines is None and not operation.crews:
        return operation.time or 0
    own: Iterable[Number | None] = (*(operation.machines or {}).values(), *(operation.crews or {}).values())
    return max(time or 0 for time in (operation.time, *own))
