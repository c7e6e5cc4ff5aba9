"""Lengths of time and moments, with the units and dates that occur among them."""

import re
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time, timedelta
from fractions import Fraction

from lekin_py.formats.tables.cells.measures import Measures
from lekin_py.formats.tables.cells.values import SPREADSHEET_EPOCH, Amount, Moment, Values, text_of
from lekin_py.formats.tables.columns import COLUMNS
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.vocabulary.headers import WHOLE_JOB, Measure
from lekin_py.formats.tables.vocabulary.words import WORDS, words_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import WEEKDAYS, Unit
from lekin_py.model.shop.ticks import parse_date
from lekin_py.model.text.parsing import number_readings

_DAY_NUMBERS = range(40_000, 60_000)
_DATES_IN_WORDS = {"none": "No date", "start": "The start of the plan"}
_DUE_TIMES = {"end": "The end of that day", "start": "The start of that day"}
_MIDNIGHT = re.compile(r"(?i)[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)$")
_WEEK = re.compile(rf"(?i)(?:(20\d\d)\W?)?((?:w|{WORDS['weeks'].pattern})\W?)?(\d\d?)(?:\W(20\d\d))?")
_DAYS_OF_WEEKS = {"fri": "Its Friday", "sun": "Its Sunday", "mon": "Its Monday", "numbers": "None: it is a number"}
_MOST_OVERDUE = timedelta(weeks=13)
"""A week without its year that lies further before the plan's start is one of the next year."""


class Times:
    """Reads the times of a file, and notes what the shop's time scale will follow from.

    The `instants` must fall on ticks. `units` are all that occur, and `header_units` those that a header names, with
    its role. `unitless` has the roles of the columns with numbers that have no unit, by header.
    """

    def __init__(self, values: Values, measures: Measures) -> None:
        self._values, self._measures, self._inquiry = values, measures, values.inquiry
        self.instants: set[Moment] = set()
        self.units: set[Unit] = set()
        self.header_units: set[tuple[Unit, str]] = set()
        self.unitless: dict[str, str] = {}
        self._headed = {column.key: column.measure.unit for table in values.tables for column in table.columns}
        self._first_texts: dict[str, list[str]] = {}

    def length(self, cell: Cell, column: Column) -> tuple[Amount, Measure]:
        """A length of time that is not negative, and its measure. It has no say in the shop's unit."""
        figure, measure = self._measures.split(cell, column)
        amount = self._values.duration(figure, measure.unit, measure.clock)
        if amount.value < 0:
            raise InputError(f"a time cannot be negative, but this is {text_of(cell)}")
        return amount, measure

    def run(self, cell: Cell, column: Column) -> Amount:
        """A run time. If it says for how many pieces it is, it becomes that of one."""
        amount, measure = self.length(cell, column)
        if unit := self._headed.get(column.key):
            self.header_units.add((unit, column.role))
        if measure.pieces is not None:
            value = Fraction(1) / amount.value if measure.is_rate and amount.value else amount.value
            amount = Amount(Fraction(value, measure.pieces or 1), amount.unit, measure.pieces != WHOLE_JOB)
        return self._noted(amount, column)

    def duration(self, cell: Cell, column: Column) -> Amount:
        """A length of time that, unlike a run time, is not for each piece."""
        if self._measures.split(cell, column)[1].is_rate:
            raise InputError(f"{text_of(cell)} is a rate, and no length of time")
        self.instants.add(amount := self.run(cell, replace(column, measure=column.measure._replace(pieces=None))))
        return amount._replace(is_per_piece=None)

    def _noted(self, amount: Amount, column: Column) -> Amount:
        if amount.unit:
            self.units.add(amount.unit)
        elif amount.value:
            self.unitless[column.header] = column.role
        return amount

    def moment(self, cell: Cell, column: Column) -> Moment:
        """A date, or a time since the plan's start."""
        self.instants.add(moment := self._moment(cell, column))
        return moment

    def actual(self, cell: Cell, column: Column) -> Moment:
        """A moment at which something has happened. A time clock's seconds are no reason to count in seconds."""
        moment = self._moment(cell, column)
        self.instants.add(moment.replace(second=0) if isinstance(moment, datetime) else moment)
        return moment

    def planned(self, cell: Cell, column: Column) -> Moment | None:
        """A moment such as a release or a due date. What a word such as ASAP stands for is asked."""
        if isinstance(cell, str) and not re.search(r"\d", text_of(cell)) and not self._inquiry.is_own_workbook:
            text = f"What does {cell!r} under {column.header!r} stand for? It may be given as a date."
            answer = self._inquiry.ask(f"dates:{cell}", text, _DATES_IN_WORDS, takes_any=True)
            if answer in (None, "none"):
                return None
            cell = 0 if answer == "start" else answer
        moment = self._moment(cell, column)
        if column.role == "due" and isinstance(moment, datetime) and self._is_due_at_end(moment, cell, column):
            moment += timedelta(days=1)
        self.instants.add(moment)
        return moment

    def _is_due_at_end(self, date: datetime, cell: Cell, column: Column) -> bool:
        """Whether a due date is at midnight, and means the end of its day."""
        if date.time() != time.min or date.year == datetime.max.year:
            return False
        if not (isinstance(cell, str) and ":" in cell):
            text = "When is a job due whose due date has no time of day?"
            told = "A due date without a time of day was read as the end of that day"
            return self._inquiry.ask("due-time", text, _DUE_TIMES, "end", told) == "end"
        if self._inquiry.is_own_workbook or not all(map(_MIDNIGHT.search, self._texts_of(column))):
            return False
        text = f"All dates under {column.header!r} are at midnight, as a database writes days. When is a job due?"
        return self._inquiry.ask("due-time", text, _DUE_TIMES) == "end"

    def _moment(self, cell: Cell, column: Column) -> Moment:
        if date := self._day_of_week(cell, column) or self._values.date(cell):
            return date
        try:
            figure, measure = self._measures.split(cell, column)
            amount = self._values.duration(figure, measure.unit)
        except InputError as error:
            cause = str(error).replace("not a number", "neither a number nor a date like 2027-01-04 06:00")
            raise InputError(cause) from None
        return self._day_numbered(amount, cell, column) or self._noted(amount, column)

    def _day_numbered(self, amount: Amount, cell: Cell, column: Column) -> datetime | None:
        """The date that a number such as 46391 stands for, if it is one that has lost its format."""
        if amount.unit or int(amount.value) not in _DAY_NUMBERS or not self._may_have_day_numbers(column):
            return None
        date = SPREADSHEET_EPOCH + timedelta(seconds=round(amount.value * 86400))
        answers = {"dates": f"A date: {date.date()}", "numbers": "A plain number"}
        text = f"Is {text_of(cell)} under {column.header!r} a date that has lost its format?"
        told = f"{text_of(cell)} under {column.header!r} was read as a number, not as a date"
        assumed = "numbers" if self._inquiry.is_own_workbook else None  # which may hold such a number by right
        return date if self._inquiry.ask("day-numbers", text, answers, assumed, told) == "dates" else None

    def _may_have_day_numbers(self, column: Column) -> bool:
        """Whether a column is one of dates, or its numbers would all lie within a few years of each other."""
        if self._inquiry.is_own_workbook:
            return "start" in self._inquiry.settings
        is_dated = "date" in words_of(column.header) or COLUMNS[column.role].kind == "actual"
        if is_dated or "day-numbers" in self._inquiry.choices:
            return True
        numbers = [min(found.values()) for text in self._texts_of(column) if (found := number_readings(text))]
        return bool(numbers) and max(numbers) - min(numbers) < 1000

    def _day_of_week(self, cell: Cell, column: Column) -> datetime | None:
        """The day that the number of a week stands for, such as "KW 11", or 11 under "Due week"."""
        is_planned = COLUMNS[column.role].kind in ("moment", "due") and not self._inquiry.is_own_workbook
        if not is_planned or not (found := _WEEK.fullmatch(text_of(cell))):
            return None
        year, mark, week = found[1] or found[4], found[2], int(found[3])
        if not mark and not any(word.endswith(WORDS["weeks"]) for word in words_of(column.header).split()):
            return None
        text = f"Which day is meant by a week such as {found[0]} under {column.header!r}?"
        told = f"{found[0]} under {column.header!r} was read as a plain number"
        assumed = None if mark or any(self._headed.values()) else "numbers"  # all times may count in weeks
        if (answer := self._inquiry.ask("weeks", text, _DAYS_OF_WEEKS, assumed, told)) == "numbers":
            return None
        years, earliest = [int(year or 0)], datetime.min
        if not year:
            start = self._inquiry.start() or "2000-01-01"  # any will do while the question is open
            earliest = max(self._values.date(start) or parse_date(start), datetime(2, 1, 1)) - _MOST_OVERDUE
            years = [earliest.year - 1, earliest.year, earliest.year + 1]
        for each in years:
            with suppress(ValueError):
                day = WEEKDAYS.index(answer or "mon") if column.role == "due" else 0
                if (date := datetime.fromisocalendar(each, week, day + 1)) >= earliest:
                    return date
        raise InputError(f"there is no week {week} in {years[-1]}")

    def _texts_of(self, column: Column) -> list[str]:
        """The first cells of a column."""
        if column.key not in self._first_texts:
            tables = (table for table in self._values.tables if column.key in table.keys)
            self._first_texts[column.key] = [text for table in tables for text in table.texts(column.index, 50)]
        return self._first_texts[column.key]
