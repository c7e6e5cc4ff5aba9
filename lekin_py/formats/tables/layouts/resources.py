"""The sheets about the shop itself: machines, changeovers, down times, calendars and crews."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta

from lekin_py.formats.tables.cells.records import Reader, Record, Records
from lekin_py.formats.tables.cells.values import Values, text_of
from lekin_py.formats.tables.columns import ROLES
from lekin_py.formats.tables.layouts import changeover_matrix
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import WEEKDAYS, Calendar, Crew
from lekin_py.model.shop.ticks import parse_date, parse_time_of_day
from lekin_py.model.text.parsing import date_text

Placed = tuple[Table, int, Record]


@dataclass
class Resources:
    """What the sheets about the shop hold. Rows that still need the time scale stay records, with their places."""

    workcenters: list[Placed]
    machines: list[Placed]
    changeovers: list[Placed]
    downtime: list[Placed]
    calendars: list[Calendar]
    crews: list[Crew]


def read_resources(tables: Sequence[Table], records: Records) -> Resources:
    """Read every table that is about the shop and not about its jobs."""

    def rows(layout: str, needed: Sequence[str] = (), **readers: Reader) -> Iterator[Placed]:
        for table in tables:
            for row, record in records.of(table, **readers) if table.layout == layout else ():
                if missing := [role for role in needed if role not in record]:
                    records.inquiry.refuse(f"{ROLES[missing[0]]!r} is empty", table.sheet.name, row)
                else:
                    yield table, row, record

    def both(reader: Reader) -> dict[str, Reader]:
        return {"from": reader, "to": reader}

    weeks: dict[str, dict[str, list[tuple[str, str]]]] = {}
    closed: dict[str, list[tuple[str, str]]] = {}
    for table, row, record in rows("calendars", ["calendar"], day=_weekday, **both(lambda c, _: _clock(c, records))):
        with records.at(table, row):
            _add_shift(weeks.setdefault(record["calendar"], {}), record)
    for table, row, record in rows(
        "holidays", ["calendar", "from"], **both(lambda c, _: stored_date(c, records.values))
    ):
        with records.at(table, row):
            if record["calendar"] not in weeks:
                raise InputError(f"calendar {record['calendar']!r} has no working hours")
            next_day = min(parse_date(record["from"]), datetime(9999, 12, 30)).date() + timedelta(days=1)
            closed.setdefault(record["calendar"], []).append((record["from"], record.get("to", f"{next_day}T00:00")))
    matrices = (table for table in tables if table.layout == changeover_matrix.LAYOUT)
    in_matrices = [placed for table in matrices for placed in changeover_matrix.matrix_changeovers(table, records)]
    return Resources(
        list(rows("workcenters", ["workcenter"])),
        list(rows("machines", machines=records.name)),
        list(rows("changeovers", ["workcenter", "from"], time=records.setup, **both(records.family))) + in_matrices,
        list(rows("downtime", ["from", "to"], machines=records.name, **both(records.moment))),
        [Calendar(name, week, closed.get(name, ())) for name, week in weeks.items()],
        [Crew(crew["crews"], crew["count"]) for _, _, crew in rows("crews", ["crews", "count"], crews=records.name)],
    )


def _add_shift(week: dict[str, list[tuple[str, str]]], record: Record) -> None:
    given = [role for role in ("day", "from", "to") if role in record]
    if len(given) == 3:
        week.setdefault(record["day"], []).append((record["from"], record["to"]))
    elif given == ["day"]:
        week.setdefault(record["day"], [])
    elif given:
        raise InputError("a shift needs a weekday and the times from and to")


def _weekday(cell: Cell, _: Column) -> str:
    if (day := text_of(cell).lower()[:3]) not in WEEKDAYS or not text_of(cell).isalpha():
        raise InputError(f"{text_of(cell)!r} is not one weekday like Mon")
    return day


def _clock(cell: Cell, records: Records) -> str:
    text = records.text(cell)
    if isinstance(cell, time | timedelta):
        text = text.zfill(8).removesuffix(":00")
    parse_time_of_day(text)
    return text


def stored_date(cell: Cell, values: Values) -> str:
    """A date as a shop stores it. Text that a shop can store already is kept to the letter."""
    if isinstance(cell, str):
        with suppress(InputError):
            parse_date(cell)
            return cell
    if date := values.date(cell):
        return date_text(date, "T")
    raise InputError(f"{text_of(cell)!r} is not a date like 2027-01-04 06:00")
