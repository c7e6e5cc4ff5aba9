"""Rows that go from one moment to another: holidays, overtime, down times and absences."""

from contextlib import suppress
from datetime import datetime, time, timedelta

from lekin_py.formats.tables.cells.records import Reader, Record, Records
from lekin_py.formats.tables.cells.values import Moment, text_of
from lekin_py.formats.tables.cells.weeks import clock_in
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import words_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.ticks import parse_date, parse_time_of_day
from lekin_py.model.text.parsing import date_text

_LAST_DAYS = {"included": "Yes, it ends with that day", "excluded": "No, it ends as that day begins"}


def period_readers(table: Table, records: Records, as_text: bool) -> dict[str, Reader]:
    """The readers for a table of periods. Those of a calendar are dates `as_text`; others may be numbers too."""

    def moment(cell: Cell, column: Column) -> Moment | str:
        read = stored_date(cell, records) if as_text else records.times.moment(cell, column)
        date = parse_date(read) if isinstance(read, str) else read
        is_bare = isinstance(date, datetime) and date.time() == time.min and not (isinstance(cell, str) and ":" in cell)
        if column.role == "to" and is_bare and isinstance(date, datetime) and _counts_last_day(table, column, records):
            return date_text(_next_day(date), "T") if as_text else _next_day(date)
        return read

    def day(cell: Cell, _: Column) -> datetime:
        return parse_date(stored_date(cell, records))

    if table.having("date"):
        return {"time": records.times.duration, "date": day, "from": clock_in, "to": clock_in}
    return {"time": records.times.duration, "from": moment, "to": moment}


def _counts_last_day(table: Table, column: Column, records: Records) -> bool:
    """Whether a period that ends at a date without a time of day lasts through that day."""
    if records.inquiry.is_own_workbook or words_of(column.header) == "open again":
        return False
    pairs = (pair for start in table.having("from") for pair in table.pairs(start.index, column.index))
    if "last" in words_of(column.header) or any(start == end for start, end in pairs):
        return True
    text = f"Does the day under {column.header!r} in {table.place()} belong to the period?"
    return records.inquiry.ask("last-day", text, _LAST_DAYS) == "included"


def with_period(record: Record, records: Records, as_text: bool) -> Record:
    """A record with its period under "from" and "to". It may have a date and times of day, a length, or a day alone."""
    if "date" in record:
        start = record["date"] + parse_time_of_day(record.get("from", "0:00"))
        end = record["date"] + parse_time_of_day(record.get("to", "24:00"))
        period = {"from": start, "to": end if end > start else _next_day(end)}
        if "time" in record and "to" not in record:
            del period["to"]
        records.times.instants.update(period.values())
        record = record | {role: date_text(date, "T") if as_text else date for role, date in period.items()}
    if "from" not in record:
        raise InputError("the period has no beginning")
    if "to" not in record and "time" not in record:
        start = parse_date(record["from"]) if as_text else record["from"]
        if not isinstance(start, datetime) or (start.time() != time.min and not as_text):
            raise InputError("the period has no end")
        end = _next_day(datetime.combine(start, time.min))
        record = record | {"to": date_text(end, "T") if as_text else end}
    return record


def _next_day(date: datetime) -> datetime:
    return min(date, datetime(9999, 12, 30)) + timedelta(days=1)


def stored_date(cell: Cell, records: Records) -> str:
    """A date as a shop stores it. Text that a shop can store already is kept to the letter."""
    if isinstance(cell, str):
        with suppress(InputError):
            parse_date(cell)
            return cell
    if date := records.values.date(cell):
        return date_text(date, "T")
    raise InputError(f"{text_of(cell)!r} is not a date like 2027-01-04 06:00")
