"""Days off and extra shifts, for the whole shop or for one calendar, machine, crew or worker.

| For | A day off is | An extra shift is |
|---|---|---|
| the shop | a holiday of every calendar | overtime of every calendar |
| a calendar | a holiday of it and of its variants | their overtime |
| a machine | down time | overtime of a variant of its own |
| a crew | an absence of each worker | overtime of a variant of its own |
| a worker | an absence | refused |
"""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Literal, NamedTuple

from lekin_py.model.calendars.days import (
    AROUND_THE_CLOCK,
    Period,
    as_dates,
    as_times,
    dated,
    dated_times,
    day_off,
    endless_week,
    extra_shifts_on,
    is_on_a_tick,
    on_day,
    ready_for_holidays,
    shifts_on,
    with_days_off,
    within,
    working_day,
)
from lekin_py.model.calendars.week import DAY, HOUR, MIDNIGHT, Shift, Week, usual_day, without
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import Calendar, Crew, Machine, Number, machine_labels, worker_ids
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import parse_date
from lekin_py.model.shop.working_time import merged
from lekin_py.workspace.edits.basics import changed, free_name, named, names_of, rebuilt, swapped
from lekin_py.workspace.edits.calendars import PLUS, base_of, following, users_of, with_variants

_USUAL_SHIFT, _LONGEST_SHIFT, _EARLY_START = 8 * HOUR, 12 * HOUR, 6 * HOUR


class Subject(NamedTuple):
    """Whose days are meant. The `owner` of a machine is its workcenter, and that of a worker is the crew."""

    kind: Literal["shop", "calendar", "machine", "crew", "worker"] = "shop"
    name: str = ""
    owner: str = ""


WHOLE_SHOP = Subject()
_Change = Callable[[list[Period], Week], list[Period]]
"""Gives new holidays, down times or absences from the old ones and from the week of their owner."""


def subjects_of(shop: Shop) -> dict[Subject, str]:
    """Everyone who can have a day off, with their names. Variants are reached through their machine or crew."""
    machines = (Subject("machine", m.id, center.id) for center in shop.workcenters for m in center.machines)
    subjects = {WHOLE_SHOP: "The whole shop"}
    subjects |= {Subject("calendar", c.id): c.id for c in shop.calendars if base_of(shop, c) is c}
    subjects |= dict(zip(machines, machine_labels(shop.workcenters), strict=True))
    for crew in shop.crews:
        subjects[Subject("crew", crew.id)] = crew.id
        subjects |= {Subject("worker", worker, crew.id): worker for worker in worker_ids(crew)}
    return subjects


def holder_of(shop: Shop, subject: Subject) -> Machine | Crew:
    """The machine or the crew that holds the calendar of a machine, a crew or a worker."""
    if subject.kind == "machine":
        return named(named(shop.workcenters, subject.owner, "workcenter").machines, subject.name, "machine")
    return named(shop.crews, subject.owner or subject.name, "crew")


def calendars_of(shop: Shop, subject: Subject) -> list[Calendar]:
    """The calendars that hold for a subject."""
    if subject.kind == "shop":
        return list(shop.calendars)
    if subject.kind == "calendar":
        return [named(shop.calendars, name, "calendar") for name in with_variants(shop, subject.name)]
    return [calendar for calendar in shop.calendars if calendar.id == holder_of(shop, subject).calendar]


def usual_extra_shift(shop: Shop, subject: Subject) -> list[Shift]:
    """The hours to propose for an extra shift: the usual day of the most used calendar, or its first eight hours."""
    calendars = sorted(calendars_of(shop, subject), key=lambda calendar: -len(users_of(shop, [calendar.id])))
    shifts = next((day for calendar in calendars if (day := usual_day(calendar.week))), [(MIDNIGHT, DAY)])
    start = shifts[0][0] or _EARLY_START
    first_shift = [(start, start + _USUAL_SHIFT)]
    [edges] = on_day(parse_date(shop.time.origin or "").date(), first_shift)
    is_long = shifts[-1][1] - shifts[0][0] > _LONGEST_SHIFT
    return first_shift if is_long and all(is_on_a_tick(edge, shop.time) for edge in edges) else shifts


def add_days_off(shop: Shop, subject: Subject, days: Sequence[date], hours: Sequence[Shift] = ()) -> Shop:
    """The shop with these days off, whole or for some hours. What is off already stays as it is."""

    def add(stops: list[Period], week: Week) -> list[Period]:
        if not hours:
            return with_days_off(stops, week, days, shop.time)
        new = [period for day in days for period in on_day(day, hours) if without([period], stops)]
        return sorted(stops + new) if new else stops

    return _with_stops(shop, subject, add, reaches_every_machine=subject.kind == "shop")


def remove_days_off(shop: Shop, subject: Subject, days: Sequence[date], hours: Sequence[Shift] = ()) -> Shop:
    """Take back `add_days_off`. A shorter stop within a day off, such as an hour of maintenance, stays."""

    def remove(stops: list[Period], week: Week) -> list[Period]:
        for period in (p for day in days for p in on_day(day, hours) or day_off(week, day, shop.time)):
            holding = [stop for stop in stops if within([period], stop) == [period]] or stops
            stops = [part for stop in stops for part in without([stop], [period] if stop in holding else [])]
        return stops

    return _without_spare_calendars(shop, _with_stops(shop, subject, remove))


def set_extra_shifts(shop: Shop, subject: Subject, days: Sequence[date], hours: Sequence[Shift]) -> Shop:
    """Make these hours the extra shift of some days, wherever they are not worked anyway. Without hours, remove it."""
    if subject.kind == "worker":
        raise InputError(f"one worker cannot have an extra shift; give it to the crew {subject.owner!r}")
    before = shop
    if subject.kind in ("machine", "crew"):
        shop = _with_own_calendar(shop, subject)
    reached, calendars = calendars_of(shop, subject), list(shop.calendars)
    for calendar in reached:
        base, overtime = base_of(shop, calendar), dated(calendar.open)
        for day in days:
            old = extra_shifts_on(overtime, calendar.week, day)
            new = on_day(day, hours) if without(on_day(day, hours), _weekly_work(calendar, day)) else []
            is_own = base in reached and old != extra_shifts_on(dated(base.open), base.week, day)
            if is_own and (hours or subject.kind != "shop"):  # others' extra shift does not replace a machine's own
                new = merged(old + new)
            if new != old and (new or not hours):
                overtime = sorted([*without([p for p in overtime if p not in old], old), *new])
        if overtime != dated(calendar.open):
            calendars = swapped(calendars, changed(calendar, open=as_dates(overtime)))
    if calendars == list(shop.calendars):
        return before
    return _without_spare_calendars(shop, rebuilt(shop, calendars=calendars))


def has_extra_shift(shop: Shop, subject: Subject, days: Sequence[date]) -> bool:
    """Whether any of the subject's calendars has overtime on one of these days."""
    return any(extra_shifts_on(dated(c.open), c.week, day) for c in calendars_of(shop, subject) for day in days)


def clear_days(shop: Shop, subject: Subject, days: Sequence[date]) -> Shop:
    """The shop without the days off and the extra shifts that the subject has on these days."""
    cleared = _with_stops(shop, subject, lambda stops, week: without(stops, [working_day(week, day) for day in days]))
    if subject.kind != "worker" and calendars_of(cleared, subject):
        cleared = set_extra_shifts(cleared, subject, days, [])
    return _without_spare_calendars(shop, cleared)


def _weekly_work(calendar: Calendar, day: date) -> list[Period]:
    """The shifts around a day that no holiday takes."""
    shifts = [shift for step in (-1, 0, 1) for shift in shifts_on(calendar.week, day + step * DAY)]
    return without(shifts, dated(calendar.closed))


def _with_stops(shop: Shop, subject: Subject, change: _Change, reaches_every_machine: bool = False) -> Shop:
    """The shop with a change made to the subject's holidays, down times or absences."""
    if subject.kind in ("shop", "calendar"):
        calendars, centers = (
            ready_for_holidays(shop) if reaches_every_machine else ([*shop.calendars], shop.workcenters)
        )
        for calendar in calendars if subject.kind == "shop" else calendars_of(shop, subject):
            if (closed := change(dated(calendar.closed), calendar.week)) != dated(calendar.closed):
                calendars = swapped(calendars, changed(calendar, closed=as_dates(closed)))
        return rebuilt(shop, calendars=calendars, workcenters=centers)
    holder = holder_of(shop, subject)
    week = next((calendar.week for calendar in calendars_of(shop, subject)), endless_week(shop.time))

    def changed_times(spans: Sequence[tuple[Number, Number]]) -> list[tuple[Number, Number]]:
        return as_times(change(dated_times(spans, shop.time), week), shop.time, spans)

    if isinstance(holder, Machine):
        return _with_holder(shop, subject, changed(holder, down=changed_times(holder.down)))
    workers = worker_ids(holder) if subject.kind == "crew" else [subject.name]
    away = {**holder.away, **{worker: changed_times(holder.away.get(worker, ())) for worker in workers}}
    return _with_holder(shop, subject, changed(holder, away={worker: spans for worker, spans in away.items() if spans}))


def _with_holder(shop: Shop, subject: Subject, holder: Machine | Crew, *new_calendars: Calendar) -> Shop:
    calendars = [*shop.calendars, *new_calendars]
    if isinstance(holder, Crew):
        return rebuilt(shop, calendars=calendars, crews=swapped(shop.crews, holder))
    center = named(shop.workcenters, subject.owner, "workcenter")
    center = changed(center, machines=swapped(center.machines, holder))
    return rebuilt(shop, calendars=calendars, workcenters=swapped(shop.workcenters, center))


def _with_own_calendar(shop: Shop, subject: Subject) -> Shop:
    """The shop in which a machine or crew shares its calendar with nobody: it gets a variant if it does."""
    holder = holder_of(shop, subject)
    if holder.calendar is None:
        raise InputError(f"{holder.id!r} has no calendar, so it works around the clock already")
    if len(users_of(shop, with_variants(shop, holder.calendar))) == 1:
        return shop
    calendar = named(shop.calendars, holder.calendar, "calendar")
    name = free_name(base_of(shop, calendar).id + PLUS + holder.id, names_of(shop.calendars))
    return _with_holder(shop, subject, changed(holder, calendar=name), changed(calendar, id=name))


def _without_spare_calendars(before: Shop, shop: Shop) -> Shop:
    """Drop the calendars that an edit has left without a purpose. Their machines and crews keep the same hours."""
    spare: dict[str | None, str | None] = {}
    for calendar in (each for each in shop.calendars if each not in before.calendars):
        base = base_of(shop, calendar)
        if base is not calendar and all(
            {*dated(getattr(base, f))} == {*dated(getattr(calendar, f))} for f in ("closed", "open")
        ):
            spare[calendar.id] = base.id
        elif calendar == Calendar(AROUND_THE_CLOCK, endless_week(shop.time)):
            spare[calendar.id] = None
    if not spare:
        return shop
    users = following(shop, {name: spare.get(base, base) for name, base in spare.items()})
    return rebuilt(shop, calendars=[calendar for calendar in shop.calendars if calendar.id not in spare], **users)


def side_effects(before: Shop, after: Shop) -> list[str]:
    """What an edit of days has done besides, as sentences: calendars that came or went, and finer times."""
    old, new = (
        {s: holder_of(shop, s).calendar for s in subjects_of(shop) if s.kind in ("machine", "crew")}
        for shop in (before, after)
    )
    moved: dict[tuple[str | None, str | None], list[str]] = {}
    for subject in (each for each in new if old[each] != new[each]):
        moved.setdefault((old[subject], new[subject]), []).append(subject.name)
    told = []
    for (left, taken), names in moved.items():
        if taken is None:
            told.append(f"No calendar is needed any more for {listing(names, 3)}.")
        elif left is None:
            told.append(f"{listing(names, 3)} had no calendar, and got {taken!r} to keep the holidays.")
        elif taken in names_of(before.calendars):
            told.append(f"{listing(names, 3)} went back to the calendar {taken!r}.")
        else:
            base = base_of(after, named(after.calendars, taken, "calendar"))
            told.append(f"It now has the calendar {taken!r}, which follows every change of {base.id!r}.")
    if after.time.decimals != before.time.decimals:
        told.append(f"The shop's decimals have risen to {after.time.decimals} to hold these times.")
    return told


def shifts_shortened(before: Shop, after: Shop) -> list[str]:
    """A warning, if new hours for an extra shift have taken overtime from a calendar."""
    left = {calendar.id: dated(calendar.open) for calendar in after.calendars}
    names = [repr(c.id) for c in before.calendars if c.id in left and without(dated(c.open), left[c.id])]
    return [f"It replaces the hours that {listing(names, 3)} had."] if names else []


def hindrances(shop: Shop, subject: Subject, days: Sequence[date], hours: Sequence[Shift]) -> list[str]:
    """Why an extra shift may do less than it seems to: the machine is down, or those who work with it are off."""
    periods = [period for day in days for period in on_day(day, hours)]
    if subject.kind == "shop":
        return []
    names = names_of(calendars_of(shop, subject))
    off = {
        c.id
        for c in shop.calendars
        if any(without(on_day(day, hours), _weekly_work(c, day) + dated(c.open)) for day in days)
    }
    centers, crews = {center.id: center for center in shop.workcenters}, {crew.id: crew for crew in shop.crews}
    missed: dict[str, None] = {}
    for operation in (operation for job in shop.jobs for operation in job.operations if operation.crews):
        machines = [m for m in centers[operation.workcenter].machines if m.id in (operation.machines or [m.id])]
        staff = [crews[name] for name in operation.crews or ()]
        for ours, theirs in ((machines, staff), (staff, machines)):
            if any(each.calendar in names for each in ours) and all(each.calendar in off for each in theirs):
                missed |= dict.fromkeys(names_of(theirs))
    told = [f"Some work also needs {listing(missed, 3)}, who would need the shift too."] if missed else []
    if subject.kind == "machine":
        down = dated_times(named(centers[subject.owner].machines, subject.name, "machine").down, shop.time)
        told += ["Its down time on that day still holds."] * (without(periods, down) != periods)
    return told
