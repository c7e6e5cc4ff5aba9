"""The sheets about the shop itself: machines, changeovers, down times, calendars, crews and tools."""

from collections.abc import Iterator, Sequence

from lekin_py.formats.tables.cells.records import Reader, Record, Records
from lekin_py.formats.tables.columns import PLACES, ROLES
from lekin_py.formats.tables.layouts.changeover_matrix import matrix_changeovers
from lekin_py.formats.tables.layouts.hours import Hours
from lekin_py.formats.tables.layouts.periods import period_readers, with_period
from lekin_py.formats.tables.layouts.shifts import week_readers
from lekin_py.formats.tables.table import Table, of_layout
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Tool

Placed = tuple[Table, int, Record]
_AS_DATES, _AS_TIMES = ("opening", "holidays", "overtime"), ("downtime", "absences")
"""The layouts of periods: those that go into calendars, and those that may be plain numbers."""
_NEEDED = {"workcenters": "workcenter", "overtime": "to", "absences": "worker", "tools": "tools"}
"""What a row of some layouts cannot do without."""


class Resources:
    """What the sheets about the shop hold. Rows that still need the time scale stay records, with their places.

    The "calendar" of a record is a list of names, which `hours` explains.
    """

    def __init__(self, tables: Sequence[Table], records: Records) -> None:
        self._tables, self._records, self.hours = tables, records, Hours(records)
        self.workcenters, self.machines, self.crews = list[Placed](), list[Placed](), list[Placed]()
        self.downtime, self.absences = list[Placed](), list[Placed]()
        self._homes: dict[str, Placed] = {}
        shifts_first = sorted(self._rows("calendars"), key=lambda placed: _place(placed[2]) is not None)
        for take, rows in (
            (self._take_hours, shifts_first),
            (self._take_listed, self._rows("workcenters", "machines", "crews")),
            (self._take_period, self._rows(*_AS_DATES, *_AS_TIMES)),
        ):
            for table, row, record in rows:
                with records.at(table, row):
                    take(table, row, record)
        listed = {record.get("machines") for _, _, record in self.machines}
        self.machines += (placed for name, placed in self._homes.items() if name not in listed)
        self.hours.settle_general()
        self.changeovers = list(self._rows("changeovers"))
        for table in of_layout(tables, "changeover-matrix"):
            self.changeovers += matrix_changeovers(table, records)
        self.tools = [Tool(r["tools"], r.get("count", 1), r.get("note", "")) for _, _, r in self._rows("tools")]

    def _rows(self, *layouts: str) -> Iterator[Placed]:
        for table in (table for layout in layouts for table in of_layout(self._tables, layout)):
            for row, record in self._records.of(table, **self._readers(table)):
                if (needed := _NEEDED.get(table.layout)) and needed not in record:
                    self._records.inquiry.refuse(f"{ROLES[needed]!r} is empty", table.sheet.name, row)
                else:
                    yield table, row, record

    def _readers(self, table: Table) -> dict[str, Reader]:
        records, name = self._records, self._records.names.name
        readers: dict[str, Reader] = {"machines": name, "tools": name}
        if records.inquiry.is_own_workbook:
            readers["crews"] = lambda cell, column: {name(cell, column): None}
        if table.layout == "changeovers":
            return readers | {"time": records.times.duration, "from": name, "to": name}
        if table.layout in (*_AS_DATES, *_AS_TIMES):
            return readers | period_readers(table, records, table.layout in _AS_DATES)
        return readers | week_readers(records)

    def _take_hours(self, table: Table, row: int, record: Record) -> None:
        calendars = self.hours.take(table, record, place := _place(record))
        if place is not None:
            self.hours.give(place, calendars, table, row)
        elif table.having(*PLACES):
            raise InputError("the hours name no machine")
        if "workcenter" in record and "machines" in record:
            self._homes[record["machines"]] = table, row, {role: record[role] for role in PLACES}

    def _take_listed(self, table: Table, row: int, record: Record) -> None:
        if (owner := _people(record) if table.layout == "crews" else _place(record)) is None:
            raise InputError(f"the {table.layout[:-1]} has no name")
        owner += f" {record['calendar']}" if {"count", "calendar"} <= record.keys() else ""
        listed = {"workcenters": self.workcenters, "machines": self.machines, "crews": self.crews}[table.layout]
        listed.append((table, row, record | {"calendar": self.hours.take(table, record, owner)}))

    def _take_period(self, table: Table, row: int, record: Record) -> None:
        place, people = _place(record), _people(record)
        if table.layout == "opening" and not (place or people):
            raise InputError("the period names no machine or worker")
        if table.layout != "absences" or record.keys() - {"worker", 0}:  # a worker may be listed with no absence
            record = with_period(record, self._records, table.layout in _AS_DATES)
        if table.layout in _AS_TIMES:
            (self.downtime if table.layout == "downtime" else self.absences).append((table, row, record))
            return
        calendars = self.hours.take_period("closed" if table.layout == "holidays" else "open", record, place or people)
        if place:
            self.hours.give(place, calendars, table, row)
        elif people:
            self.crews.append((table, row, record | {"calendar": calendars}))


def _place(record: Record) -> str | None:
    return record.get("machines", record.get("workcenter"))


def _people(record: Record) -> str | None:
    return record.get("worker") or (", ".join(record["crews"]) if "crews" in record else None)
