"""Holding a shop and its schedules to the limits, before anything is built that grows with them."""

from collections.abc import Iterable, Mapping, Sequence

from lekin_py.model.errors import InputError
from lekin_py.model.shop import limits
from lekin_py.model.shop.limits import check_limit
from lekin_py.model.shop.parts import Calendar, Crew, Job, Number, Operation, TimeScale, Workcenter
from lekin_py.model.shop.working_time import weekly_shifts


def check_counts(calendars: Sequence[Calendar], workcenters: Sequence[Workcenter], jobs: Sequence[Job]) -> None:
    """Refuse a shop with too many operations, machines, changeovers or closed periods."""
    check_limit(sum(len(job.operations) for job in jobs), limits.MOST_OPERATIONS, "operations")
    check_limit(sum(len(center.machines) for center in workcenters), limits.MOST_MACHINES, "machines")
    listing = (o for job in jobs for o in job.operations if o.machines or o.crews or o.after)
    options = sum(len(o.machines or ()) + len(o.crews or ()) + len(o.after or ()) for o in listing)
    check_limit(options, limits.MOST_OPTIONS, "eligible machines, crews and predecessors listed")
    changeovers = sum(len(row) for center in workcenters for row in center.setups.values())
    check_limit(changeovers, limits.MOST_CHANGEOVERS, "changeover times")
    periods: dict[str | None, int] = {c.id: len(c.closed) + sum(map(len, c.week.values())) for c in calendars}
    # A machine with down times of its own gets its own copy of its calendar.
    own = (len(m.down) + periods.get(m.calendar, 0) for center in workcenters for m in center.machines if m.down)
    check_limit(sum(periods.values()) + sum(own), limits.MOST_CLOSED_PERIODS, "down times, holidays and shifts")


def check_schedule_count(
    count: int, crews: Sequence[Crew], workcenters: Sequence[Workcenter], jobs: Sequence[Job]
) -> None:
    """Refuse more schedules than one file may hold for a shop of this size."""
    size = sum(len(job.operations) for job in jobs) + sum(len(center.machines) for center in workcenters)
    size += sum(crew.size for crew in crews)
    most = min(limits.MOST_SCHEDULES, limits.MOST_SCHEDULE_ENTRIES // max(size, 1))
    check_limit(count, most, "schedules in one file for a shop of this size")


def check_horizon(
    scale: TimeScale, calendars: Sequence[Calendar], workcenters: Sequence[Workcenter], jobs: Sequence[Job]
) -> None:
    """Refuse a shop whose work, done one operation after another and each at its slowest, could take too long."""
    per_unit = 10**scale.decimals
    weeks = {calendar.id: weekly_shifts(calendar, scale) for calendar in calendars}
    open_shares = {name: (week, sum(b - a for a, b in shifts) / week) for name, (week, shifts) in weeks.items()}
    slowest = {center.id: _slowest(center, open_shares) for center in workcenters}
    horizon = 0.0
    for job in jobs:
        for operation in job.operations:
            speed, changeover, week, open_share = slowest[operation.workcenter]
            work = _longest_time(operation) * job.quantity / speed + operation.setup + changeover
            horizon += work * per_unit / open_share + week
    if horizon > limits.LONGEST_HORIZON:
        raise InputError(
            f"all its work together can take {horizon / per_unit:.3g} {scale.unit or 'time unit'}s, and a plan may "
            f"span {limits.LONGEST_HORIZON // per_unit:,}; use a larger time unit or fewer decimals"
        )


def _slowest(center: Workcenter, open_shares: Mapping[str, tuple[int, float]]) -> tuple[Number, Number, int, float]:
    """The lowest speed, the longest changeover, the longest wait for a shift, and the least share of open time."""
    hours = [(0, 1.0), *(open_shares[m.calendar] for m in center.machines if m.calendar is not None)]
    changeover = max((time for row in center.setups.values() for time in row.values()), default=0)
    speed = min(machine.speed for machine in center.machines)
    return speed, changeover, max(week for week, _ in hours), min(share for _, share in hours)


def _longest_time(operation: Operation) -> Number:
    if operation.machines is None and not operation.crews:
        return operation.time or 0
    own: Iterable[Number | None] = (*(operation.machines or {}).values(), *(operation.crews or {}).values())
    return max(time or 0 for time in (operation.time, *own))
