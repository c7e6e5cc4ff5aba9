"""Adding, changing and deleting calendars, and changing what the shop's times mean."""

from collections.abc import Collection, Mapping
from datetime import date, timedelta
from typing import Any

from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import WEEKDAYS, Calendar, TimeScale
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import Changes, changed, free_name, named, names_of, new_names, rebuilt


def add_calendar(shop: Shop, today: date, like: str | None = None) -> tuple[Shop, str]:
    """Add a copy, or a day shift from Monday to Friday. A shop without dates gets hours from this Monday."""
    monday = today - timedelta(days=today.weekday())
    scale = changed(shop.time, unit=shop.time.unit or "hour", origin=shop.time.origin or f"{monday}T00:00")
    shift = ("06:00", "18:00") if scale.unit == "day" else ("08:00", "16:00")  # a third of a day fits no decimals
    model = Calendar("Day shift", {day: [shift] for day in WEEKDAYS[:5]})
    if like is not None:
        model = named(shop.calendars, like, "calendar")
    name = free_name(model.id, names_of(shop.calendars))
    return rebuilt(shop, time=scale, calendars=[*shop.calendars, changed(model, id=name)]), name


def change_calendars(shop: Shop, changes: Changes) -> Shop:
    """Set fields of calendars: `id`, `closed` and the weekdays. Machines follow those that are renamed."""
    names, _ = new_names(changes)
    calendars = []
    for calendar in shop.calendars:
        fields = dict(changes.get((calendar.id, None), {}))
        week = {day: periods for day in WEEKDAYS if (periods := fields.pop(day, calendar.week.get(day)))}
        calendars.append(changed(calendar, week=week, **fields))
    centers = [
        changed(c, machines=[changed(m, calendar=names.get(m.calendar or "", m.calendar)) for m in c.machines])
        for c in shop.workcenters
    ]
    return rebuilt(shop, calendars=calendars, workcenters=centers)


def delete_calendars(shop: Shop, names: Collection[str]) -> Shop:
    """The shop without these calendars, which no machine may use."""
    for name in names:
        if users := [repr(m.id) for center in shop.workcenters for m in center.machines if m.calendar == name]:
            raise InputError(f"calendar {name!r} is used by {listing(users)}; give them another, or none, first")
    return rebuilt(shop, calendars=[calendar for calendar in shop.calendars if calendar.id not in names])


def change_settings(shop: Shop, fields: Mapping[str, Any]) -> Shop:
    """Set `name`, `note`, `unit`, `decimals` or `origin`. The numbers stay, and take the new meaning."""
    of_scale = {field: value for field, value in fields.items() if field in TimeScale.__struct_fields__}
    rest = {field: value for field, value in fields.items() if field not in of_scale}
    scale = changed(shop.time, **of_scale)
    return changed(shop, time=scale, **rest) if "decimals" in fields else rebuilt(shop, time=scale, **rest)
