"""The rows and cells for what the whole shop shares: calendars, crews and settings."""

from collections.abc import Sequence
from typing import Any

from lekin_py.gui.editing.cells import name_cell, number_cell, text_cell
from lekin_py.gui.editing.sheet import Cell, Column, Sheet
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import SECONDS_IN
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.edits.basics import Changes, Edit, Key, named, names_of
from lekin_py.workspace.edits.calendars import change_calendars, change_settings
from lekin_py.workspace.edits.crews import change_crews, serve_workcenters, workcenters_served
from lekin_py.workspace.edits.typed import (
    date_text,
    holidays_text,
    read_date,
    read_holidays,
    read_list,
    read_shifts,
    spans_text,
)

_DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_SETTINGS = {
    "Name": "",
    "Note": "",
    "Time unit": "What the numbers count; they are not converted",
    "Decimals": "0 to 3; rises by itself for finer times",
    "Start date": "Time 0; with a unit, times show as dates",
}


class CalendarsSheet(Sheet):
    """The calendars, each with its weekdays and holidays beneath."""

    noun, is_tree = "calendar", True
    empty_hint = "Machines work around the clock. For shifts and holidays add a calendar, then choose it at a machine."
    columns = (Column("Calendar", 160), Column("Open", 200))

    def names(self) -> Sequence[str]:
        return names_of(self.shop.calendars)

    def names_under(self, name: str) -> Sequence[str]:
        return [*_DAY_NAMES, "Holidays"]

    def cell(self, key: Key, column: int) -> Cell:
        calendar, line = named(self.shop.calendars, key[0], "calendar"), key[1]
        if column == 0:
            return name_cell(calendar.id) if line is None else Cell(line)
        if line is None:
            users = [m.id for center in self.shop.workcenters for m in center.machines if m.calendar == calendar.id]
            return Cell(f"Used by {listing(users, 3)}" if users else "No machine uses it yet", tone="faint")
        if line == "Holidays":
            text, tip = holidays_text(calendar.closed), "Like: 2027-05-01; 2027-12-24 to 2027-12-26"
            tone, scale = "text" if text else "faint", self.shop.time
            return Cell(text or "none", "closed", lambda typed: read_holidays(typed, scale), text, tone, tip=tip)
        day = WEEKDAYS[_DAY_NAMES.index(line)]
        text, tip = spans_text(calendar.week.get(day, ())), "Like: 6-12; 12:30-16:00"
        return Cell(text or "closed", day, read_shifts, text, "text" if text else "faint", tip=tip)

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        by_calendar: dict[Key, dict[str, Any]] = {}
        for (name, _), fields in changes.items():
            by_calendar.setdefault((name, None), {}).update(fields)
        return Edit(change_calendars(shop, by_calendar))


class CrewsSheet(Sheet):
    """The crews, with their sizes and the work that they can run."""

    noun = "crew"
    empty_hint = "Operations need no workers so far. Add a crew, then give it workcenters or single operations."
    _served = Column("All work at", 170, "Workcenters whose present operations it can all run, like: Saw; Drill")
    columns = (Column("Crew", 160), Column("Workers", 76, "", True), _served, Column("Can run"))

    def names(self) -> Sequence[str]:
        return names_of(self.shop.crews)

    def cell(self, key: Key, column: int) -> Cell:
        crew = named(self.shop.crews, key[0], "crew")
        if column < 2:
            return number_cell("size", crew.size) if column else name_cell(crew.id)
        if column == 2:
            text, centers = "; ".join(workcenters_served(self.shop, crew.id)), names_of(self.shop.workcenters)
            return Cell(text or "none", "served", read_list, text, "text" if text else "faint", centers)
        count = sum(crew.id in (operation.crews or ()) for job in self.shop.jobs for operation in job.operations)
        return Cell(count_text(count, "operation"), tone="faint")

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        own = {key: dict(fields) for key, fields in changes.items()}
        for (crew, _), fields in own.items():
            if "served" in fields:
                shop = serve_workcenters(shop, crew, fields.pop("served"))
        return change_crews(shop, own)


class SettingsSheet(Sheet):
    """The shop's name, note, time unit, decimals and start date."""

    noun = "shop settings"
    columns = (Column("", 84), Column("", 160), Column(""))

    def names(self) -> Sequence[str]:
        return list(_SETTINGS)

    def cell(self, key: Key, column: int) -> Cell:
        if column != 1:
            return Cell(_SETTINGS[key[0]], tone="faint") if column else Cell(key[0])
        shop, scale = self.shop, self.shop.time
        origin = (scale.origin or "").replace("T", " ")
        return {
            "Name": text_cell("name", shop.name, blank="Untitled"),
            "Note": text_cell("note", shop.note),
            "Time unit": text_cell("unit", scale.unit, None, "plain numbers", ["", *SECONDS_IN]),
            "Decimals": number_cell("decimals", scale.decimals, 0),
            "Start date": Cell(origin or "no dates", "origin", _read_origin, origin, "text" if origin else "faint"),
        }[key[0]]

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        return Edit(change_settings(shop, {field: value for row in changes.values() for field, value in row.items()}))


def _read_origin(text: str) -> str | None:
    return date_text(read_date(text), "T") if text else None
