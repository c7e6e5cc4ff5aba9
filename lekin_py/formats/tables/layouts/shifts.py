"""The working week that one row gives: its shifts or its hours a day, on its days, and without its breaks."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta

from lekin_py.formats.tables.cells.records import Reader, Record, Records
from lekin_py.formats.tables.cells.values import text_of
from lekin_py.formats.tables.cells.weeks import SPAN, Span, Week, clock_in, days_in, week_in
from lekin_py.formats.tables.columns import BREAKS
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import DAYS_NAMED, WORDS, words_of
from lekin_py.model.calendars.week import DAY, Shift, as_shifts, as_written, erased, shifts_of, without
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.model.shop.ticks import SECONDS_IN, parse_time_of_day

_USUAL_DAYS = {"Mon-Fri": "Monday to Friday", "Mon-Sat": "Monday to Saturday", "Mon-Sun": "Every day"}
_USUAL_STARTS = {clock: f"At {clock}" for clock in ("06:00", "07:00", "08:00")}
_TIMES_OF_BREAKS = {"middle": "In the middle of the shift", "end": "At its end, so that it is shorter"}
_NO_TIME, _MINUTE = timedelta(), timedelta(minutes=1)
_LONGEST_BREAK = 4
"""In hours. A greater number without a unit counts minutes."""
_INCOMPLETE = "a shift needs the times from and to"


def week_readers(records: Records) -> dict[str, Reader]:
    """The readers for the columns of working hours."""

    def length(cell: Cell, column: Column) -> timedelta | list[Span]:
        if column.role == "break" and re.search(SPAN, text_of(cell)):
            return [span for spans in week_in(text_of(cell)).values() for span in spans]
        amount = records.times.length(cell, column)[0]
        unit = amount.unit or ("minute" if column.role == "break" and amount.value > _LONGEST_BREAK else "hour")
        if (seconds := amount.value * SECONDS_IN[unit]) > SECONDS_IN["day"]:
            raise InputError(f"{text_of(cell)} is longer than a day")
        return round(seconds / 60) * _MINUTE

    def first_days(cell: Cell, column: Column) -> list[str]:
        if (count := records.counts.read(cell, column)) > len(WEEKDAYS):
            raise InputError(f"a week has no {count} days")
        return list(WEEKDAYS[:count])

    clocks = dict.fromkeys(("from", "to", "break-from", "break-to"), clock_in)
    return {
        "day": lambda cell, _: days_in(text_of(cell)),
        "weekly": first_days,
        "daily": length,
        "break": length,
        **clocks,
    }


def days_of(record: Record) -> list[str] | None:
    """The weekdays that a row names or counts."""
    return record.get("day") or record.get("weekly")


def week_of(table: Table, record: Record, spans_of: Callable[[str], list[Span]], inquiry: Inquiry) -> Week | None:
    """The shifts that a row writes out, if any. `spans_of` gives the hours of a shift that it names for a day."""
    span = [(record["from"], record["to"])] if {"from", "to"} <= record.keys() else []
    written: list[tuple[list[str] | None, list[Span]]] = []
    for column in table.having("hours"):
        days, text = DAYS_NAMED.get(words_of(column.header)), record.get(column.index, "")
        if words_of(text) in ("", *WORDS["no"], *WORDS["closed"]):
            continue
        if days and words_of(text) in WORDS["yes"]:
            if not span and "calendar" not in record:
                raise InputError(_INCOMPLETE)
            written.append((days, span or spans_of(record["calendar"])))
        elif days and not re.search(r"\d", text):
            written.append((days, spans_of(text)))
        else:
            written += [([day] if day else days, spans) for day, spans in week_in(text).items()]
    if span and not any(words_of(column.header) in DAYS_NAMED for column in table.having("hours")):
        written.append((None, span))
    names_shift = "calendar" in record and table.layout != "calendars"
    if "daily" in record and not written and not names_shift and "to" not in record:
        written.append((None, _working_day(table, record, inquiry)))
    elif ("from" in record) != ("to" in record):
        raise InputError(_INCOMPLETE)
    return by_day(written, days_of(record), table.place(), inquiry) if written else None


def _working_day(table: Table, record: Record, inquiry: Inquiry) -> list[Span]:
    """The one shift that has a row's hours a day, and room for its breaks."""
    cuts, pause = _breaks(table, record)
    length = min(record["daily"] + pause + _length(cuts), DAY)
    clock = record.get("from", "00:00" if length == DAY else None)
    text = f"When does the working day begin for the hours in {table.place()}?"
    start = parse_time_of_day(clock or clock_in(inquiry.ask("day-start", text, _USUAL_STARTS, takes_any=True) or "0"))
    return as_written([(start, start + length)]) if record["daily"] else []


def by_day(
    written: Iterable[tuple[list[str] | None, list[Span]]], days: list[str] | None, place: str, inquiry: Inquiry
) -> Week:
    """The week of some hours, each on its own days, or else on the general `days`, which may have to be asked."""
    week: Week = {}
    for own_days, spans in written:
        if not own_days and not days:
            text = f"On which days are the hours in {place} worked?"
            days = days_in(inquiry.ask("weekdays", text, _USUAL_DAYS, takes_any=True) or "Mon")
        for day in own_days or days or ():
            week.setdefault(day, []).extend(spans)
    return week


def without_breaks(week: Week, table: Table, record: Record, inquiry: Inquiry) -> Week:
    """A week without the breaks of its row. What the shifts have beyond the row's hours a day is a break too."""
    if record.keys().isdisjoint((*BREAKS, "daily")):
        return week
    cuts, pause = _breaks(table, record)
    left: Mapping[str, Sequence[Span]] = week
    for cut in cuts:
        left = erased(left, range(7), cut)
    for day in range(7):
        if not (shifts := without(shifts_of(week, day), [*cuts, *((a + DAY, b + DAY) for a, b in cuts)])):
            continue
        if (excess := _length(shifts) - record.get("daily", _length(shifts))) < _NO_TIME and not inquiry.is_waiting:
            raise InputError("its shifts are shorter than its hours a day")
        start, end = max(shifts, key=lambda shift: shift[1] - shift[0])
        if (length := max(pause, excess)) >= end - start:
            raise InputError("the break is as long as the shift")
        if length:
            text = f"When are the breaks in {table.place()}? It gives only their length."
            if inquiry.ask("breaks", text, _TIMES_OF_BREAKS) == "middle":
                end -= (end - start - length) / 2 // _MINUTE * _MINUTE
            left = erased(left, [day], (end - length, end))
    return {day: list(spans) for day, spans in left.items()}


def _breaks(table: Table, record: Record) -> tuple[list[Shift], timedelta]:
    """A row's breaks at known times, and the length of the others."""
    given = [record[column.index] for column in table.having("break") if column.index in record]
    cuts = as_shifts(span for each in given if isinstance(each, list) for span in each)
    pause = sum((each for each in given if isinstance(each, timedelta)), _NO_TIME)
    if {"break-from", "break-to"} <= record.keys():
        cuts += as_shifts([(record["break-from"], record["break-to"])])
        return cuts, max(pause - _length(cuts), _NO_TIME)
    if "break-from" in record and pause:
        return [*cuts, (start := parse_time_of_day(record["break-from"]), start + pause)], _NO_TIME
    if "break-from" in record or "break-to" in record:
        raise InputError("a break needs its start, and its end or its length")
    return cuts, pause


def _length(shifts: Iterable[Shift]) -> timedelta:
    return sum((end - start for start, end in shifts), _NO_TIME)
