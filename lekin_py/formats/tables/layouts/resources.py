"""The sheets about the shop itself: machines, changeovers, down times, calendars, crews and tools."""

from collections.abc import Collection, Iterable, Iterator, Sequence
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
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.parts import WEEKDAYS, Calendar, Crew, Tool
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
    absences: list[Placed]
    tools: list[Tool]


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
    for table, row, record in rows("calendars", ["calendar"], day=_weekday, **both(lambda c, _: _clock(c, records))):
        with records.at(table, row):
            _add_shift(weeks.setdefault(record["calendar"], {}), record)
    dates = both(lambda cell, _: stored_date(cell, records.values))
    closed = _periods(rows("holidays", ["calendar", "from"], **dates), weeks, records)
    overtime = _periods(rows("overtime", ["calendar", "from", "to"], **dates), weeks, records)
    crews = [record for _, _, record in rows("crews", ["crews", "count"], crews=records.name)]
    tools = [record for _, _, record in rows("tools", ["tools"], tools=records.name)]
    changeovers = rows("changeovers", ["workcenter"], machines=records.name, time=records.setup, **both(records.family))
    matrices = (table for table in tables if table.layout == changeover_matrix.LAYOUT)
    in_matrices = [placed for table in matrices for placed in changeover_matrix.matrix_changeovers(table, records)]
    return Resources(
        list(rows("workcenters", ["workcenter"])),
        list(rows("machines", machines=records.name)),
        [*changeovers, *in_matrices],
        list(rows("downtime", ["from", "to"], machines=records.name, **both(records.moment))),
        [Calendar(name, week, closed.get(name, ()), overtime.get(name, ())) for name, week in weeks.items()],
        [Crew(crew["crews"], crew["count"], crew.get("calendar")) for crew in crews],
        list(rows("absences", ["worker"], **both(records.moment))),
        [Tool(tool["tools"], tool.get("count", 1), tool.get("note", "")) for tool in tools],
    )


def _periods(rows: Iterable[Placed], calendars: Collection[str], records: Records) -> dict[str, list[tuple[str, str]]]:
    """Holidays or overtime, by calendar. A period without an end lasts for the rest of its day."""
    periods: dict[str, list[tuple[str, str]]] = {}
    for table, row, record in rows:
        with records.at(table, row):
            if (name := record["calendar"]) not in calendars:
                raise InputError(f"calendar {name!r} has no working hours{suggestion(name, calendars)}")
            next_day = min(parse_date(record["from"]), datetime(9999, 12, 30)).date() + timedelta(days=1)
            periods.setdefault(name, []).append((record["from"], record.get("to", f"{next_day}T00:00")))
    return periods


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
