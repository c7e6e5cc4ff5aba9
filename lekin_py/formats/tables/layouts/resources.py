"""The sheets about the shop itself: machines, changeovers, down times, calendars, crews and tools."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lekin_py.formats.tables.cells.records import Reader, Record, Records
from lekin_py.formats.tables.columns import PLACES, ROLES
from lekin_py.formats.tables.layouts import changeover_matrix
from lekin_py.formats.tables.layouts.hours import Hours, period_readers, with_period
from lekin_py.formats.tables.layouts.shifts import week_readers
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Tool

Placed = tuple[Table, int, Record]


@dataclass
class Resources:
    """What the sheets about the shop hold. Rows that still need the time scale stay records, with their places.

    The "calendar" of a record is a list of names, which `hours` explains.
    """

    hours: Hours
    workcenters: list[Placed] = field(default_factory=list)
    machines: list[Placed] = field(default_factory=list)
    crews: list[Placed] = field(default_factory=list)
    changeovers: list[Placed] = field(default_factory=list)
    downtime: list[Placed] = field(default_factory=list)
    absences: list[Placed] = field(default_factory=list)
    tools: list[Tool] = field(default_factory=list)


def read_resources(tables: Sequence[Table], records: Records) -> Resources:
    """Read every table that is about the shop and not about its jobs."""
    found = Resources(hours := Hours(records))
    names: dict[str, Reader] = {"machines": records.name, "tools": records.name}
    if records.inquiry.is_own_workbook:
        names["crews"] = lambda cell, column: {records.name(cell, column): None}

    def rows(layout: str, *needed: str, **readers: Reader) -> Iterator[Placed]:
        for table in (table for table in tables if table.layout == layout):
            is_periods = layout in ("downtime", "absences", "opening", "holidays", "overtime")
            own = (
                period_readers(table, records, layout not in ("downtime", "absences"))
                if is_periods
                else week_readers(records)
            )
            for row, record in records.of(table, **(names | own | readers)):
                if missing := [role for role in needed if role not in record]:
                    records.inquiry.refuse(f"{ROLES[missing[0]]!r} is empty", table.sheet.name, row)
                else:
                    yield table, row, record

    homes: dict[str, Placed] = {}

    def give(table: Table, row: int, place: str, calendars: list[str]) -> None:
        hours.of_places.setdefault(place, (table, row, []))[2].extend(calendars)

    for table, row, record in sorted(rows("calendars"), key=lambda placed: _place(placed[2]) is not None):
        with records.at(table, row):
            calendars = hours.take(table, record, place := _place(record))
            if place is not None:
                give(table, row, place, calendars)
                homes[place] = table, row, {role: record[role] for role in PLACES if role in record}
            elif table.having(*PLACES):
                raise InputError("the hours name no machine")
    for layout, placed in (("workcenters", found.workcenters), ("machines", found.machines), ("crews", found.crews)):
        for table, row, record in rows(layout, *["workcenter"] * (layout == "workcenters")):
            with records.at(table, row):
                if (owner := _people(record) if layout == "crews" else _place(record)) is None:
                    raise InputError(f"the {layout[:-1]} has no name")
                owner += f" {record['calendar']}" if {"count", "calendar"} <= record.keys() else ""
                placed.append((table, row, record | {"calendar": hours.take(table, record, owner)}))
    listed = {record.get("machines") for _, _, record in found.machines}
    found.machines += (placed for name, placed in homes.items() if len(placed[2]) > 1 and name not in listed)
    for table, row, record in rows("opening"):
        with records.at(table, row):
            if (owner := _place(record) or _people(record)) is None:
                raise InputError("the period names no machine or worker")
            calendars = hours.take_period("open", with_period(record, records, True), owner)
            if _place(record):
                give(table, row, owner, calendars)
            else:
                found.crews.append((table, row, record | {"calendar": calendars}))
    for layout, kind, needed in (("holidays", "closed", []), ("overtime", "open", ["to"])):
        for table, row, record in rows(layout, *needed):
            with records.at(table, row):
                hours.take_period(kind, with_period(record, records, True))
    hours.settle_general()
    for layout, placed, needed in (("downtime", found.downtime, []), ("absences", found.absences, ["worker"])):
        for table, row, record in rows(layout, *needed):
            with records.at(table, row):
                is_bare = record.keys() <= {"worker", "0"} and layout == "absences"
                placed.append((table, row, record if is_bare else with_period(record, records, False)))
    found.changeovers += rows("changeovers", time=records.setup, **dict.fromkeys(("from", "to"), records.family))
    for table in (table for table in tables if table.layout == "changeover-matrix"):
        found.changeovers += changeover_matrix.matrix_changeovers(table, records)
    found.tools += (Tool(r["tools"], r.get("count", 1), r.get("note", "")) for _, _, r in rows("tools", "tools"))
    return found


def _place(record: Record) -> str | None:
    return record.get("machines", record.get("workcenter"))


def _people(record: Record) -> str | None:
    return record.get("worker") or (", ".join(record["crews"]) if "crews" in record else None)
