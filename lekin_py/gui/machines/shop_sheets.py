"""The rows and cells for what the whole shop shares: calendars, crews and settings."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from lekin_py.gui.editing.cells import name_cell, number_cell, periods_cell, text_cell
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.calendars.week import DAY_NAMES
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import WEEKDAYS, worker_ids
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import SECONDS_IN
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.edits.basics import Changes, Edit, Key, named, names_of
from lekin_py.workspace.edits.calendars import change_calendars, change_settings, dates_moved, users_of
from lekin_py.workspace.edits.crews import absences_lost, change_crews, serve_workcenters, workcenters_served
from lekin_py.workspace.edits.typed import (
    date_text,
    holidays_text,
    read_date,
    read_holidays,
    read_list,
    read_shifts,
    spans_text,
)

_DATED = {
    "Holidays": ("closed", "Like: 2027-05-01; 2027-12-24 to 2027-12-26"),
    "Extra shifts": ("open", "Like: 2027-03-06 06:00 to 2027-03-06 14:00"),
}
_CREW_COLUMNS = {
    "id": Column("Crew", 124),
    "size": Column("Workers", 64, "", True),
    "calendar": Column("Calendar", 84, "Its working hours"),
    "served": Column("All work at", 100, "Workcenters whose present operations it can all run, like: Saw; Drill"),
    "operations": Column("Can run", 100),
    "away": Column("Away", 80, "Open the crew to type a worker's absences, like: 10 to 20; 50 to 55. Dates work too"),
}
_SETTINGS = {
    "Name": "",
    "Note": "",
    "Time unit": "What the numbers count; they are not converted",
    "Decimals": "0 to 3; rises by itself for finer times",
    "Start date": "Time 0; with a unit, times show as dates",
}


class CalendarsSheet(Sheet):
    """The calendars, each with its weekdays, holidays and extra shifts beneath."""

    noun, is_tree = "calendar", True
    empty_hint = "Machines work around the clock. For shifts and holidays add a calendar, then choose it at a machine."
    columns = (Column("Calendar", 160), Column("Open", 200))

    def names(self) -> Sequence[str]:
        return names_of(self.shop.calendars)

    def names_under(self, name: str) -> Sequence[str]:
        return [*DAY_NAMES, *_DATED]

    def cell(self, key: Key, column: int) -> Cell:
        calendar, line = named(self.shop.calendars, key[0], "calendar"), key[1]
        if column == 0:
            return name_cell(calendar.id) if line is None else Cell(line)
        if line is None:
            users = users_of(self.shop, [calendar.id])
            return Cell(f"Used by {listing(users, 3)}" if users else "No machine or crew uses it yet", tone="faint")
        if line in _DATED:
            field, tip = _DATED[line]
            text = holidays_text(getattr(calendar, field))
            read = partial(read_holidays, scale=self.shop.time)
            return Cell(text or "none", field, read, text, "text" if text else "faint", tip=tip)
        day = WEEKDAYS[DAY_NAMES.index(line)]
        text, tip = spans_text(calendar.week.get(day, ())), "Like: 6-12; 12:30-16:00"
        return Cell(text or "closed", day, read_shifts, text, "text" if text else "faint", tip=tip)

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        by_calendar: dict[Key, dict[str, Any]] = {}
        for (name, _), fields in changes.items():
            by_calendar.setdefault((name, None), {}).update(fields)
        return Edit(change_calendars(shop, by_calendar))


class CrewsSheet(Sheet):
    """The crews, with their sizes, their hours and the work that they can run. Beneath each are its workers."""

    noun, is_tree, starts_open = "crew", True, False
    empty_hint = "Operations need no workers so far. Add a crew, then give it workcenters or single operations."
    columns = tuple(_CREW_COLUMNS.values())

    def load(self) -> None:
        super().load()
        self.unused = set() if self.shop.calendars else {list(_CREW_COLUMNS).index("calendar")}

    def names(self) -> Sequence[str]:
        return names_of(self.shop.crews)

    def names_under(self, name: str) -> Sequence[str]:
        return worker_ids(named(self.shop.crews, name, "crew"))

    def cell(self, key: Key, column: int) -> Cell:
        crew, field, scale = named(self.shop.crews, key[0], "crew"), list(_CREW_COLUMNS)[column], self.shop.time
        if (worker := key[1]) is not None:
            cells = {"id": Cell(worker), "away": periods_cell(field, crew.away.get(worker, ()), scale)}
            return cells.get(field, EMPTY)
        match field:
            case "id":
                return name_cell(crew.id)
            case "size":
                return number_cell(field, crew.size)
            case "calendar":
                return text_cell(field, crew.calendar, None, "always", ["", *names_of(self.shop.calendars)])
            case "served":
                text, centers = "; ".join(workcenters_served(self.shop, crew.id)), names_of(self.shop.workcenters)
                return Cell(text or "none", field, read_list, text, "text" if text else "faint", centers)
            case "away":
                count = sum(map(len, crew.away.values()))
                return Cell(count_text(count, "absence") if count else "", tone="faint")
        count = sum(crew.id in (operation.crews or ()) for job in self.shop.jobs for operation in job.operations)
        return Cell(count_text(count, "operation"), tone="faint")

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        own = {key: dict(fields) for key, fields in changes.items()}
        for (crew, _), fields in own.items():
            if "served" in fields:
                shop = serve_workcenters(shop, crew, fields.pop("served"))
        edit = change_crews(shop, own)
        if lost := absences_lost(shop, edit.shop):
            self.desk.tell(*lost)
        return edit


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
        after = change_settings(shop, {field: value for row in changes.values() for field, value in row.items()})
        if moved := dates_moved(shop, after):
            self.desk.tell(*moved)
        return Edit(after)


def _read_origin(text: str) -> str | None:
    return date_text(read_date(text), "T") if text else None
