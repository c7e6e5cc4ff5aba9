"""Numbers, durations and dates in cells. What one cell leaves open, the others may settle; else it is asked."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from lekin_py.formats.tables.columns import COLUMNS, WORDY
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.sheets.sheet import Cell, Unreadable, cell_text, format_unit
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import MARKS, UNIT_NAMED
from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_TICKS
from lekin_py.model.shop.parts import Unit
from lekin_py.model.shop.ticks import SECONDS_IN, Exact, exact, plain
from lekin_py.model.text.formatting import english_date
from lekin_py.model.text.parsing import date_readings, number_readings

_CLOCK = re.compile(r"(?:(\d{1,5}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?(?: ?(h|min))?")
_WITH_UNIT = re.compile(r"(\d[\d.,]{0,30}) ?([a-z]{1,9})\.? ?")
_LONGEST_FIGURE = 200
SPREADSHEET_EPOCH = datetime(1899, 12, 30)


class Amount(NamedTuple):
    """A length of time, in the unit that its cell or its header names.

    A run time may say if it `is_per_piece`, or that it is for each `load` of up to so many pieces.
    """

    value: Exact
    unit: Unit | None = None
    is_per_piece: bool | None = None
    load: int | None = None

    def for_all(self, quantity: int) -> "Amount":
        """This run time for so many pieces."""
        times = -(-quantity // self.load) if self.load else quantity if self.is_per_piece else 1
        return Amount(self.value * times, self.unit, False)


Moment = Amount | datetime


def is_figure(cell: Cell) -> bool:
    """Whether a cell looks like a number, a duration or a date, and not like a name."""
    if not isinstance(cell, str):
        return cell is not None
    if found := re.fullmatch(r"[-+−]?[.,]?\d[-+\d.,:/'’ \xa0\u202fTEe]*([a-zA-Z]*)(/\w+|%)?", cell[:60]):
        letters = found[1].lower() if found[1][1:] else found[1]  # 3D is a name
        return not letters or letters in UNIT_NAMED or bool(found[2])
    return bool(re.fullmatch(r"\d+ ?h ?\d+ ?(m|min)?", cell))


class Values:
    """Reads cells in the light of the other figures in a file's `tables`."""

    def __init__(self, tables: Sequence[Table], inquiry: Inquiry) -> None:
        self.tables, self.inquiry = tables, inquiry

    def under(self, *roles: str) -> list[Cell]:
        """The different cells in all columns that have one of these roles."""
        columns = (table.cells(column.index) for table in self.tables for column in table.having(*roles))
        return list(dict.fromkeys(chain.from_iterable(columns)))

    @cached_property
    def _texts(self) -> list[str]:
        cells = self.under(*(name for name, role in COLUMNS.items() if role.kind not in WORDY))
        return [cell for cell in cells if isinstance(cell, str) and len(cell) <= _LONGEST_FIGURE]

    @cached_property
    def _marks_shown(self) -> set[str]:
        readings = (number_readings(re.sub(r" ?[a-z]+$", "", text)) for text in self._texts if not text.isdecimal())
        return {next(iter(reading)) for reading in readings if len(reading) == 1}

    @cached_property
    def _orders_possible(self) -> set[str]:
        orders = {"dmy", "mdy", "ymd"}
        for text in self._texts:
            with suppress(InputError):
                if (readings := date_readings(text)) and "" not in readings:
                    orders &= set(readings)
        return orders

    def number(self, cell: Cell) -> Exact:
        """A cell as an exact number. The decimal mark is asked for if the other cells do not show it."""
        if isinstance(cell, int | float) and abs(cell) <= MOST_TICKS and math.isfinite(cell):
            return cell if isinstance(cell, int) else exact(float(f"{cell:.15g}"))  # without the noise of formulas
        text = text_of(cell)
        if len(text) < 10 and text.isascii() and text.isdecimal():
            return int(text)
        readings = number_readings(text) if isinstance(cell, str | int | float) else {}
        if not readings:
            is_date = isinstance(cell, datetime)
            raise InputError(f"{text[:60]!r} is {'a date, ' if is_date else ''}not a number")
        if not all(-MOST_TICKS <= number <= MOST_TICKS for number in readings.values()):
            raise InputError(f"{text} is too large; numbers go up to {MOST_TICKS:,}")
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        answers = {mark: f"{text} is {plain(number)}" for mark, number in readings.items()}
        question = f"Which is the decimal mark? {text} can be read in two ways."
        shown = self._marks_shown or ({"."} if self.tables[0].sheet.separator == "," and "." in text else set())
        likely = next(iter(shown)) if len(shown) == 1 else None
        told = f"{text} was read as {plain(readings[likely])}" if likely else ""
        return readings[self.inquiry.ask("decimal", question, answers, likely, told) or "."]

    def percentage(self, cell: Cell) -> tuple[Exact, bool]:
        """A cell as a number, and whether it is shown with %. A spreadsheet holds 60 % as 0.6, which is given as 60."""
        if isinstance(cell, str) and cell.endswith("%"):
            return self.number(cell[:-1].strip()), True
        return (self.number(cell) * 100, True) if format_unit(cell) == "%" else (self.number(cell), False)

    def duration(self, cell: Cell, unit: Unit | None, form: str | None = None) -> Amount:
        """A cell as a length of time, such as 1.5, "1:30" or "1 h 30 min", under a header's `unit` and `form`."""
        if isinstance(cell, str) and cell.isdecimal():
            return Amount(self.number(cell), unit)
        if isinstance(cell, time):
            cell = datetime.combine(datetime.min, cell) - datetime.min
        elif isinstance(cell, datetime) and cell.year == 1900 and cell.month < 3:  # over 24 hours, shown as h:mm
            cell -= SPREADSHEET_EPOCH + timedelta(days=1)
        if isinstance(cell, timedelta) and (unit in ("minute", "second") or form == "m:ss") and _may_be_minutes(cell):
            cell = cell_text(cell).removesuffix(":00")
        if isinstance(cell, timedelta):
            return _of_seconds(Fraction(round(cell.total_seconds() * 1000), 1000), unit)
        text = cell.lower() if isinstance(cell, str) else ""
        if clock := _CLOCK.fullmatch(text):
            return self._clock(clock, unit, form)
        text = re.sub(r"^(\d+ ?h ?\d\d)$", r"\1min", text.removeprefix("pt"))
        parts = _WITH_UNIT.findall(text[:100])
        if parts and not _WITH_UNIT.sub("", text) and all(name in UNIT_NAMED for _, name in parts):
            seconds = sum(self.number(number) * SECONDS_IN[UNIT_NAMED[name]] for number, name in parts)
            finest = UNIT_NAMED[parts[-1][1]]
            return Amount(Fraction(seconds, SECONDS_IN[finest]), finest)
        return Amount(self.number(cell), unit)

    def _clock(self, clock: re.Match[str], unit: Unit | None, form: str | None) -> Amount:
        days, first, second, third = (Fraction(part or 0) for part in clock.groups()[:4])
        seconds = days * 86400 + first * 3600 + second * 60 + third
        named = UNIT_NAMED[clock[5]] if clock[5] else unit
        if clock[4] is None and named not in ("hour", "day") and (not form or self.inquiry.chosen("clock")):
            answers = {"h:mm": "Hours and minutes", "m:ss": "Minutes and seconds"}
            question = f"Is {clock[0]} in hours and minutes, or minutes and seconds?"
            told = f"{clock[0]} was read as hours and minutes"
            form = self.inquiry.ask("clock", question, answers, None if named else "h:mm", told)
        return _of_seconds(seconds / 60 if form == "m:ss" and clock[4] is None else seconds, unit)

    def date(self, cell: Cell) -> datetime | None:
        """A cell as a date, or None if it is not written as one."""
        if isinstance(cell, datetime):
            return (min(cell, datetime(9999, 12, 30)) + timedelta(milliseconds=500)).replace(microsecond=0)
        text = text_of(cell)
        readings = {} if self.inquiry.is_own_workbook and text.isdecimal() else date_readings(text)
        if not readings or "" in readings:
            return readings.get("")
        order = self.inquiry.chosen("dates")
        possible = [order for order in readings if order in self._orders_possible]
        if not order and not possible:
            raise InputError(f"{text!r} is among dates of which some have the day first and some the month")
        if not order and len({readings[order] for order in possible}) == 1:
            return readings[possible[0]]
        answers = {order: f"{text} is {english_date(day, '%e %B %Y')}" for order, day in readings.items()}
        if order in ("dmy", "mdy", "ymd") and order not in readings:
            raise InputError(f"{text!r} is not a date in the order {order}")
        order = self.inquiry.ask("dates", f"In which order are day, month and year in {text}?", answers)
        return readings.get(order or "") or next(iter(readings.values()))


def _may_be_minutes(duration: timedelta) -> bool:
    """Whether a duration may have been typed as m:ss. A spreadsheet takes 1:30 for an hour and a half."""
    return duration >= timedelta(hours=1) and not duration % timedelta(minutes=1)


def _of_seconds(seconds: Fraction, unit: Unit | None) -> Amount:
    unit = unit or ("second" if seconds % 60 else "minute")
    return Amount(seconds / SECONDS_IN[unit], unit)


def text_of(cell: Cell) -> str:
    """The text of a cell whose value is needed, so that an error in it is an `InputError`."""
    if isinstance(cell, Unreadable):
        raise InputError(cell.cause)
    if cell in MARKS["error"]:
        raise InputError(f"the cell holds the error {cell}")
    return cell_text(cell)
