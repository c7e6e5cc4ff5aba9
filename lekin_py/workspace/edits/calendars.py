"""Adding, changing and deleting calendars, and changing what the shop's times mean.

A machine or crew with extra shifts of its own has a *variant* of its calendar: a copy named like "two shifts + Saw 1".
Whatever is done to a calendar is done to its variants too, for as long as they have its name and its week.
"""

from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import Any

from lekin_py.model.calendars.days import shared_holidays, with_week
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import WEEKDAYS, Calendar, TimeScale, machine_labels
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.workspace.edits.basics import Changes, changed, free_name, named, names_of, rebuilt

PLUS = " + "


def base_of(shop: Shop, calendar: Calendar) -> Calendar:
    """The calendar of which this one is a variant, or else itself."""
    bases = (each for each in shop.calendars if calendar.id.startswith(each.id + PLUS) and each.week == calendar.week)
    return min(bases, key=lambda base: len(base.id), default=calendar) if PLUS in calendar.id else calendar


def with_variants(shop: Shop, name: str) -> list[str]:
    """The names of a calendar and of its variants."""
    return [calendar.id for calendar in shop.calendars if name in (calendar.id, base_of(shop, calendar).id)]


def users_of(shop: Shop, names: Collection[str | None]) -> list[str]:
    """The machines and then the crews that have one of these calendars."""
    machines = (machine for center in shop.workcenters for machine in center.machines)
    labelled = zip(machine_labels(shop.workcenters), machines, strict=True)
    crews = [crew.id for crew in shop.crews if crew.calendar in names]
    return [label for label, machine in labelled if machine.calendar in names] + crews


def following(shop: Shop, names: Mapping[str | None, str | None]) -> dict[str, Any]:
    """The shop's `workcenters` and `crews`, with another calendar in place of each of those named."""
    centers = [
        changed(c, machines=[changed(m, calendar=names.get(m.calendar, m.calendar)) for m in c.machines])
        for c in shop.workcenters
    ]
    crews = [changed(crew, calendar=names.get(crew.calendar, crew.calendar)) for crew in shop.crews]
    return {"workcenters": centers, "crews": crews}


def proposed_scale(shop: Shop, today: date) -> TimeScale:
    """The shop's time scale. What it lacks for dates is filled in: hours, from this week's Monday."""
    monday = today - timedelta(days=today.weekday())
    return changed(shop.time, unit=shop.time.unit or "hour", origin=shop.time.origin or f"{monday}T00:00")


def add_calendar(shop: Shop, today: date, like: str | None = None) -> tuple[Shop, str]:
    """Add a copy, or a day shift from Monday to Friday. A shop without dates gets its `proposed_scale`.

    The day shift has the holidays that all other calendars share.
    """
    scale = proposed_scale(shop, today)
    if like is None:
        shift = ("06:00", "18:00") if scale.unit == "day" else ("08:00", "16:00")  # a third of a day fits no decimals
        week = {day: [shift] for day in WEEKDAYS[:5]}
        model = Calendar("Day shift", week, shared_holidays(shop.calendars, week, scale))
    else:
        model = named(shop.calendars, like, "calendar")
    name = free_name(model.id, names_of(shop.calendars))
    return rebuilt(shop, time=scale, calendars=[*shop.calendars, changed(model, id=name)]), name


def machines_without_calendar(shop: Shop) -> int:
    """How many machines have no calendar, apart from those of unlimited workcenters."""
    return sum(not m.calendar for center in shop.workcenters if not center.unlimited for m in center.machines)


def give_calendar(shop: Shop, name: str) -> Shop:
    """Give a calendar to the `machines_without_calendar`."""
    given = zip(shop.workcenters, following(shop, {None: name})["workcenters"], strict=True)
    return rebuilt(shop, workcenters=[old if old.unlimited else new for old, new in given])


def change_calendars(shop: Shop, changes: Changes) -> Shop:
    """Set fields of calendars: `id`, `closed`, `open` and the weekdays. Machines and crews follow a new name."""
    calendars = []
    for calendar in shop.calendars:
        base = base_of(shop, calendar)
        inherited = {} if base is calendar else _inherited(calendar, base, changes.get((base.id, None), {}))
        fields = inherited | dict(changes.get((calendar.id, None), {}))
        week = {day: periods for day in WEEKDAYS if (periods := fields.pop(day, calendar.week.get(day)))}
        calendars.append(changed(with_week(calendar, week, shop.time), **fields))
    renamed = zip(names_of(shop.calendars), names_of(calendars), strict=True)
    return rebuilt(shop, calendars=calendars, **following(shop, dict(renamed)))


def _inherited(variant: Calendar, base: Calendar, changes: Mapping[str, Any]) -> dict[str, Any]:
    """The changes of a variant that go with those of its base."""
    fields = dict(changes)
    if "id" in fields:
        fields["id"] += variant.id.removeprefix(base.id)
    for field in {"closed", "open"} & {*fields}:
        old, new = set(getattr(base, field)), set(map(tuple, fields[field]))
        fields[field] = sorted(set(getattr(variant, field)) - (old - new) | (new - old))
    return fields


def delete_calendars(shop: Shop, names: Collection[str]) -> Shop:
    """The shop without these calendars, which no machine or crew may use."""
    for name in names:
        if users := list(map(repr, users_of(shop, [name]))):
            raise InputError(f"calendar {name!r} is used by {listing(users)}; give them another, or none, first")
    return rebuilt(shop, calendars=[calendar for calendar in shop.calendars if calendar.id not in names])


def change_settings(shop: Shop, fields: Mapping[str, Any]) -> Shop:
    """Set `name`, `note`, `unit`, `decimals` or `origin`. The numbers stay, and take the new meaning."""
    of_scale = {field: value for field, value in fields.items() if field in TimeScale.__struct_fields__}
    rest = {field: value for field, value in fields.items() if field not in of_scale}
    scale = changed(shop.time, **of_scale)
    return changed(shop, time=scale, **rest) if "decimals" in fields else rebuilt(shop, time=scale, **rest)


def dates_moved(before: Shop, after: Shop) -> list[str]:
    """A warning, if a change of the time scale has moved down times, absences or progress to other dates."""
    old, new = before.time, after.time
    is_moved = has_dates(old) and has_dates(new) and (old.unit, old.origin) != (new.unit, new.origin)
    machines = (machine for center in after.workcenters for machine in center.machines)
    has_stops = any(machine.down for machine in machines) or any(crew.away for crew in after.crews)
    has_past = bool(after.now) or any(operation.progress for job in after.jobs for operation in job.operations)
    if not is_moved or not (has_stops or has_past):
        return []
    what = "Now, the reported times, down times and absences" if has_past else "Down times and absences"
    return [
        f"{what} keep their numbers, as due dates do, so they now fall on other dates. "
        "Holidays and extra shifts keep their dates."
    ]
