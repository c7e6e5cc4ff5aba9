"""A shop with another size of one crew, or with one more machine or shift at one workcenter."""

from collections.abc import Collection
from contextlib import suppress
from functools import partial

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.model.calendars.days import with_week
from lekin_py.model.calendars.week import DAY, HOUR, Week, painted, shifts_of, weekly_hours
from lekin_py.model.errors import InputError
from lekin_py.model.progress import with_machines_named
from lekin_py.model.shop.parts import Calendar, Crew, Job, Machine, Operation, Part, TimeScale, has_begun, worker_ids
from lekin_py.model.shop.revising import (
    changed,
    free_name,
    named,
    names_of,
    numbered_name,
    swapped,
    with_each_operation,
)
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.working_time import weekly_shifts


def with_crew_size(shop: Shop, name: str, size: int) -> Shop:
    """The shop with another size of one crew. A crew of 0 leaves, and others must be able to do its work."""

    def without_crew(owner: Job | Part, operation: Operation) -> Operation:
        if name not in (crews := operation.crews or {}):
            return operation
        if len(crews) == 1 and not has_begun(operation):
            raise InputError(f"nobody else can run {owner.id}/{operation.id}")
        return replace(operation, crews=frozendict({crew: time for crew, time in crews.items() if crew != name}))

    def without_leavers(job: Job, operation: Operation) -> Operation:
        if (report := operation.progress) is None or report.worker not in leaving:
            return operation
        if report.state == "running":
            raise InputError(f"{report.worker} would leave, but has started {job.id}/{operation.id}")
        return replace(operation, progress=replace(report, worker=None))

    leaving = {worker for crew in shop.crews if crew.id == name for worker in worker_ids(crew)[size:]}
    jobs, parts = [with_each_operation(job, partial(without_leavers, job)) for job in shop.jobs], shop.parts
    if not size:
        jobs = [replace(job, operations=tuple(without_crew(job, o) for o in job.operations)) for job in jobs]
        parts = [replace(part, operations=[without_crew(part, o) for o in part.operations]) for part in parts]
    crews = [_resized(crew, size) if crew.id == name else crew for crew in shop.crews if size or crew.id != name]
    return replace(shop, crews=crews, jobs=jobs, parts=parts)


def _resized(crew: Crew, size: int) -> Crew:
    """The last workers leave, and their absences with them."""
    staying = set(worker_ids(crew)[:size])
    return replace(crew, size=size, away={worker: spans for worker, spans in crew.away.items() if worker in staying})


def with_one_more_machine(shop: Shop, workcenter: str, like: str) -> Shop:
    """The shop with a twin of one machine. It may run all that one may, and has none of its down times."""
    shop = with_machines_named(shop)
    center = named(shop.workcenters, workcenter, "workcenter")
    taken = {machine.id for each in shop.workcenters for machine in each.machines}
    if (name := free_name(like, names_of(center.machines))) in taken:
        name = numbered_name(like, taken)
    twin = changed(named(center.machines, like, "machine"), id=name, down=(), note="")

    def allowed(operation: Operation) -> Operation:
        machines = operation.machines or {}
        if operation.workcenter != workcenter or like not in machines or has_begun(operation):
            return operation
        return changed(operation, machines={**machines, twin.id: machines[like]})

    return changed(
        shop,
        workcenters=swapped(shop.workcenters, changed(center, machines=[*center.machines, twin])),
        jobs=[job if job.maintenance else with_each_operation(job, allowed) for job in shop.jobs],
        parts=[with_each_operation(part, allowed) for part in shop.parts],
    )


def with_one_more_shift(shop: Shop, workcenter: str) -> Shop:
    """The shop in which a workcenter's machines, and the crews that work there, stay for another shift every week.

    It is the same shop if none of them has weekly hours that can be longer.
    """
    center = named(shop.workcenters, workcenter, "workcenter")
    work = (o for job in shop.jobs for o in job.operations if o.workcenter == workcenter and not has_begun(o))
    needed = {crew for operation in work for crew in operation.crews or ()}
    holders: list[Machine | Crew] = [*center.machines, *(crew for crew in shop.crews if crew.id in needed)]
    longer = _longer_calendars(shop, {holder.calendar for holder in holders})
    if not longer:
        return shop
    machines = [changed(m, calendar=longer[m.calendar].id) if m.calendar in longer else m for m in center.machines]
    crews = [
        changed(c, calendar=longer[c.calendar].id) if c in holders and c.calendar in longer else c for c in shop.crews
    ]
    centers = swapped(shop.workcenters, changed(center, machines=machines))
    return changed(shop, workcenters=centers, crews=crews, calendars=[*shop.calendars, *longer.values()])


def _longer_calendars(shop: Shop, names: Collection[str | None]) -> dict[str | None, Calendar]:
    longer: dict[str | None, Calendar] = {}
    for calendar in (calendar for calendar in shop.calendars if calendar.id in names):
        if weekly_hours(week := _longer_week(calendar.week, shop.time)) > weekly_hours(calendar.week):
            name = free_name(f"{calendar.id} and one more shift", names_of([*shop.calendars, *longer.values()]))
            longer[calendar.id] = changed(with_week(calendar, week, shop.time), id=name)
    return longer


def _longer_week(week: Week, scale: TimeScale) -> Week:
    """Eight hours after the end of each working day, as far as they are free. A shop timed in whole days gets a day."""
    for length in (8 * HOUR, DAY):
        longer = week
        for day in range(7):
            if shifts := shifts_of(week, day):
                end = max(end for _, end in shifts)
                longer = painted(longer, [day], (end, end + length))
        with suppress(InputError):  # its edges fall between ticks
            weekly_shifts(Calendar("", longer), scale)
            return longer
    return week
