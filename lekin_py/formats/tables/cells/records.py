"""Rows as records: each cell read as what its column holds, and each fault given its place."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Any

from lekin_py.formats.tables.cells.counts import Counts
from lekin_py.formats.tables.cells.lists import EMPTY_LIST, list_items, name_and_time, unquoted
from lekin_py.formats.tables.cells.measures import Measures, unit_columns
from lekin_py.formats.tables.cells.priorities import Priorities
from lekin_py.formats.tables.cells.statuses import Statuses
from lekin_py.formats.tables.cells.values import SPREADSHEET_EPOCH, Amount, Moment, Values, is_figure, text_of
from lekin_py.formats.tables.columns import COLUMNS, IGNORE, WORDY, Kind
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, NumberWithUnit, format_unit
from lekin_py.formats.tables.table import Table, means_nothing
from lekin_py.formats.tables.vocabulary.headers import WHOLE_JOB, Measure
from lekin_py.formats.tables.vocabulary.words import WORDS, words_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import WEEKDAYS, Unit
from lekin_py.model.shop.ticks import parse_date
from lekin_py.model.shop.validation import check_color
from lekin_py.model.text.parsing import number_readings

Reader = Callable[[Cell, Column], Any]
Record = dict[str, Any]
_NOTES = ("note", "job-note", "part-note")
_SPELLED_AS = {
    **dict.fromkeys(("product", "needs", "parent"), "job"),
    **dict.fromkeys(("actual-machine", "alternatives"), "machines"),
    "setup-crew": "crews",
}
_DAY_NUMBERS = range(40_000, 60_000)
_DATES_IN_WORDS = {"none": "No date", "start": "The start of the plan"}
_MIDNIGHT = re.compile(r"(?i)[ T](0?0:00(:00(\.0+)?)?|12:00(:00)? ?am)$")
_WEEK = re.compile(
    rf"(?i)((?P<year>20\d\d)\W?)?(?P<mark>(w|{'|'.join(WORDS['weeks'])})\W?)?(?P<week>\d\d?)(\W(?P<year_after>20\d\d))?"
)
_DAYS_OF_WEEKS = {
    "fri": "Its Friday",
    "sun": "Its Sunday",
    "mon": "Its Monday",
    "numbers": "None: it is a plain number",
}
_MOST_OVERDUE = timedelta(weeks=13)
"""A week without its year that lies further before the plan's start is one of the next year."""
_LOOKALIKES = {"same": "They are one", "different": "They differ"}


class Records:
    """Reads the rows of tables as records, with a method for each kind of cell.

    It also notes which units and dates occur, from which the shop's time scale follows.
    """

    def __init__(self, tables: Sequence[Table], inquiry: Inquiry) -> None:
        texts = (
            cell
            for table in tables
            for column in table.columns
            if COLUMNS[column.role].kind not in WORDY
            for cell in table.cells(column.index)
            if isinstance(cell, str)
        )
        self.inquiry, self.values = inquiry, Values(inquiry, texts, tables[0].sheet.separator)
        self.instants: set[Moment] = set()
        self.units: set[Unit] = set()
        self.header_units: set[tuple[Unit, str]] = set()
        self.unitless: dict[str, str] = {}
        """The roles of the columns that have numbers without a unit, by header."""
        self._spellings: dict[tuple[str, str], str] = {}
        self._texts: dict[str, list[str]] = {}
        self._headed = {column.key: column.measure.unit for table in tables for column in table.columns}
        self._alike: dict[tuple[str, ...], str] = {}
        self._tables, self._measures = tables, Measures(self.values)
        statuses, self.counts = Statuses(tables, self.values), Counts(tables, self.values)
        self._readers: dict[Kind, Reader] = {
            "name": self.name,
            "moment": self._in_words(self.moment),
            "count": self.counts.read,
            "list": self.options,
            "names": self.names,
            "attendance": self.attendance,
            "run": self.duration,
            "duration": self.setup,
            "due": self._in_words(self.due),
            "weight": Priorities(tables, self.values, inquiry).weight,
            "description": self.description,
            "speed": self._measures.speed,
            "outside": self.outside,
            "yes-no": self.yes_or_no,
            "color": self.color,
            "actual": self.actual,
            "status": statuses.status,
            "percent": statuses.percent,
            "pieces": self.counts.pieces,
        }

    def of(self, table: Table, **readers: Reader) -> Iterator[tuple[int, Record]]:
        """The index and the record of each row without a fault. `readers` replace those of some roles.

        A record has the values by role, and also by `str(column.index)` for roles that several columns have.
        """
        readers = {name: self._readers.get(role.kind, self.text) for name, role in COLUMNS.items()} | readers
        units = unit_columns(table)
        plan: list[tuple[Column, Reader, list[int], dict[object, Any]]] = [
            (column, readers[column.role], units.get(column.index, []), {})
            for column in table.columns
            if column.role != IGNORE
        ]
        for index, row in table.body.items():
            record: Record = {}
            faults = len(self.inquiry.faults)
            for column, read, beside, known in plan:
                if column.index < len(row) and (cell := row[column.index]) is not None:
                    said = [row[at] for at in beside if at < len(row)] if beside else beside
                    key = (cell, format_unit(cell), *said) if beside or type(cell) is NumberWithUnit else cell
                    if key not in known:
                        with self.at(table, index, column.index):
                            own = replace(column, measure=self._measures.beside(said, column)) if said else column
                            known[key] = None if self._is_blank(cell, column) else read(cell, own)
                    if (value := known.get(key)) is not None:
                        is_second_note = column.role in _NOTES and column.role in record
                        record[column.role] = f"{record[column.role]}; {value}" if is_second_note else value
                        record[str(column.index)] = value
            if record and faults == len(self.inquiry.faults):
                yield index, record

    def _is_blank(self, cell: Cell, column: Column) -> bool:
        if self.inquiry.is_own_workbook or column.role == "job":
            return False
        if means_nothing(cell) and column.role not in _NOTES and text_of(cell).strip("-–—"):
            self.inquiry.assume(f"{cell!r} under {column.header!r} was read as an empty cell")
        return means_nothing(cell) and not (column.role == "after" and cell == EMPTY_LIST)

    @contextmanager
    def at(self, table: Table, row: int | None, column: int | None = None) -> Iterator[None]:
        """Note an `InputError` as a fault at this place, and go on."""
        try:
            yield
        except InputError as error:
            self.inquiry.refuse(str(error), table.sheet.name, row, column)

    def text(self, cell: Cell, _: Column | None = None) -> str:
        if self.inquiry.is_own_workbook and isinstance(cell, str):
            return unquoted(cell)
        return text_of(cell)

    def name(self, cell: Cell, column: Column) -> str:
        return self.spelled(self.text(cell), _SPELLED_AS.get(column.role, column.role))

    def names(self, cell: Cell, column: Column) -> list[str]:
        """A list of names. Only `;`, `,` and `|` part them, since the name of an order often holds a slash."""
        text = cell if isinstance(cell, str) and self.inquiry.is_own_workbook else text_of(cell)
        items = [] if cell == EMPTY_LIST else list_items(text, loosely=False)
        return [self.spelled(unquoted(item), _SPELLED_AS.get(column.role, column.role)) for item in items]

    def family(self, cell: Cell, _: Column) -> str:
        """The name of a family, in a column of any role."""
        return self.spelled(self.text(cell), "family")

    def spelled(self, name: str, kind: str) -> str:
        """A name as it was first spelled: names of a kind that differ only in spaces or capitals are one."""
        if self.inquiry.is_own_workbook:
            return name
        name = " ".join(name.split())
        key = re.sub(r"^(\d+)\.0$", r"\1", unicodedata.normalize("NFKC", name).casefold())
        if (kind, key) not in self._spellings:
            self._spellings[kind, key] = self._lookalike(name, key, kind)
        if (first := self._spellings[kind, key]) != name:
            self.inquiry.assume(f"{name!r} was taken to be {first!r}")
        return first

    def _lookalike(self, name: str, key: str, kind: str) -> str:
        """A new name, or an earlier one that differs only by a full stop or the like, if the two are said to be one."""
        parts = re.findall(r"\d+|\D+", re.sub(r"(?<!\d)[-._ ]|[-._ ](?!\d)", "", key))
        parts = [part.lstrip("0") for part in parts] if kind in ("machines", "workcenter") else parts
        first = self._alike.setdefault((kind, *parts), name)
        text = f"Are names such as {first!r} and {name!r} one and the same?"
        return (
            first if first != name and parts and self.inquiry.ask("lookalikes", text, _LOOKALIKES) == "same" else name
        )

    def options(self, cell: Cell, column: Column) -> dict[str, Amount | None]:
        """A list of names, each with its own time or None."""
        loosely = not self.inquiry.is_own_workbook
        if cell == EMPTY_LIST:
            return {}
        text = cell if isinstance(cell, str) and not loosely else text_of(cell)
        if column.role in ("after", "next") and self._have_jobs_slashes:
            loosely = False
        items = [name_and_time(item, loosely) for item in list_items(text, loosely)]
        return {
            unquoted(name)
            if column.role in ("after", "next")
            else self.spelled(unquoted(name), _SPELLED_AS.get(column.role, column.role)): (
                None if own is None else self.duration(own, column)
            )
            for name, own in items
        }

    def duration(self, cell: Cell, column: Column) -> Amount:
        """A length of time, which may not be negative."""
        amount, measure = self._measured(cell, column)
        if unit := self._headed.get(column.key):
            self.header_units.add((unit, column.role))
        if measure.pieces is not None:
            value = Fraction(1) / amount.value if measure.is_rate and amount.value else amount.value
            amount = Amount(Fraction(value, measure.pieces or 1), amount.unit, measure.pieces != WHOLE_JOB)
        return self._noted(amount, column)

    def length(self, cell: Cell, column: Column) -> Amount:
        """A length of time that has no say in the shop's unit, such as that of a break."""
        return self._measured(cell, column)[0]

    def _measured(self, cell: Cell, column: Column) -> tuple[Amount, Measure]:
        figure, measure = self._measures.split(cell, column)
        amount = self.values.duration(figure, measure.unit, measure.clock)
        if amount.value < 0:
            raise InputError(f"a time cannot be negative, but this is {text_of(cell)}")
        return amount, measure

    def _noted(self, amount: Amount, column: Column) -> Amount:
        if amount.unit:
            self.units.add(amount.unit)
        elif amount.value:
            self.unitless[column.header] = column.role
        return amount

    def setup(self, cell: Cell, column: Column) -> Amount:
        """A length of time that, unlike a run time, is not for each piece."""
        if self._measures.split(cell, column)[1].is_rate:
            raise InputError(f"{text_of(cell)} is a rate, and no length of time")
        self.instants.add(amount := self.duration(cell, replace(column, measure=column.measure._replace(pieces=None))))
        return amount._replace(is_per_piece=None)

    def moment(self, cell: Cell, column: Column) -> Moment:
        """A date, or a time since the plan's start."""
        self.instants.add(moment := self._moment(cell, column))
        return moment

    def actual(self, cell: Cell, column: Column) -> Moment:
        """A moment at which something has happened. A time clock's seconds are no reason to count in seconds."""
        moment = self._moment(cell, column)
        self.instants.add(moment.replace(second=0) if isinstance(moment, datetime) else moment)
        return moment

    def _in_words(self, read: Reader) -> Reader:
        """A reader of dates that asks what a word such as ASAP stands for."""

        def reader(cell: Cell, column: Column) -> Any:
            if isinstance(cell, str) and not re.search(r"\d", text_of(cell)) and not self.inquiry.is_own_workbook:
                text = f"What does {cell!r} under {column.header!r} stand for? It may be given as a date."
                answer = self.inquiry.ask(f"dates:{cell}", text, _DATES_IN_WORDS, takes_any=True)
                cell = None if answer in (None, "none") else 0 if answer == "start" else answer
            return None if cell is None else read(cell, column)

        return reader

    def _moment(self, cell: Cell, column: Column) -> Moment:
        if date := self._day_of_week(cell, column) or self.values.date(cell):
            return date
        try:
            figure, measure = self._measures.split(cell, column)
            amount = self.values.duration(figure, measure.unit)
        except InputError as error:
            cause = str(error).replace("not a number", "neither a number nor a date like 2027-01-04 06:00")
            raise InputError(cause) from None
        if not amount.unit and int(amount.value) in _DAY_NUMBERS:
            date = SPREADSHEET_EPOCH + timedelta(seconds=round(amount.value * 86400))
            answers = {"dates": f"A date: {date.date()}", "numbers": "A plain number"}
            text = f"Is {text_of(cell)} under {column.header!r} a date that has lost its format?"
            is_own = self.inquiry.is_own_workbook  # which may hold such a number by right, so it is only told of
            may_be_date = "start" in self.inquiry.settings if is_own else "date" in words_of(column.header)
            may_be_date |= not is_own and (
                COLUMNS[column.role].kind == "actual"
                or self._are_day_numbers(column)
                or "day-numbers" in self.inquiry.choices
            )
            assumed = "numbers" if is_own else None
            told = f"{text_of(cell)} under {column.header!r} was read as a number, not as a date" if is_own else ""
            if may_be_date and self.inquiry.ask("day-numbers", text, answers, assumed, told) == "dates":
                return date
        return self._noted(amount, column)

    def _day_of_week(self, cell: Cell, column: Column) -> datetime | None:
        """The day that the number of a week stands for, such as "KW 11", or 11 under "Due week"."""
        is_headed = any(word.endswith(WORDS["weeks"]) for word in words_of(column.header).split())
        found = _WEEK.fullmatch(text_of(cell)) if is_headed or isinstance(cell, str) else None
        if not found or not (is_headed or found["mark"]) or self.inquiry.is_own_workbook:
            return None
        text = f"Which day is meant by a week such as {found[0]} under {column.header!r}?"
        is_plain = not found["mark"] and not any(self._headed.values())  # all times may count in weeks
        told = f"{found[0]} under {column.header!r} was read as a plain number" if is_plain else ""
        answer = self.inquiry.ask("weeks", text, _DAYS_OF_WEEKS, "numbers" if is_plain else None, told)
        if answer == "numbers":
            return None
        week, day = int(found["week"]), WEEKDAYS.index(answer or "mon") + 1 if column.role == "due" else 1
        if year := found["year"] or found["year_after"]:
            years, earliest = [int(year)], datetime.min
        else:
            start = self.inquiry.start() or "2000-01-01"  # which raises no more questions
            earliest = (self.values.date(start) or parse_date(start)) - _MOST_OVERDUE
            years = [earliest.year - 1, earliest.year, earliest.year + 1]
        for each in years:
            with suppress(ValueError):
                if (date := datetime.fromisocalendar(each, week, day)) >= earliest:
                    return date
        raise InputError(f"there is no week {week} in {years[-1]}")

    @cached_property
    def _have_jobs_slashes(self) -> bool:
        return any("/" in text for table in self._tables for c in table.having("job") for text in table.texts(c.index))

    def _texts_of(self, column: Column) -> list[str]:
        """The first cells of a column."""
        if column.key not in self._texts:
            tables = (table for table in self._tables if any(each.key == column.key for each in table.columns))
            self._texts[column.key] = [text for table in tables for text in table.texts(column.index, 50)]
        return self._texts[column.key]

    def _are_day_numbers(self, column: Column) -> bool:
        """Whether a column's numbers all lie within a few years of each other, if they are a spreadsheet's days."""
        numbers = [min(found.values()) for text in self._texts_of(column) if (found := number_readings(text))]
        return bool(numbers) and max(numbers) - min(numbers) < 1000

    def due(self, cell: Cell, column: Column) -> Moment:
        """A due date. Without a time of day it means the end of its day, unless that is chosen otherwise."""
        moment = self._moment(cell, column)
        if isinstance(moment, datetime) and moment.time() == time.min and moment.year < datetime.max.year:
            answers = {"end": "The end of that day", "start": "The start of that day"}
            answer = None
            if not (isinstance(cell, str) and ":" in cell):
                text = "When is a job due whose due date has no time of day?"
                told = "A due date without a time of day was read as the end of that day"
                answer = self.inquiry.ask("due-time", text, answers, "end", told)
            elif not self.inquiry.is_own_workbook and all(map(_MIDNIGHT.search, self._texts_of(column))):
                text = (
                    f"All dates under {column.header!r} are at midnight, as a database writes days. When is a job due?"
                )
                answer = self.inquiry.ask("due-time", text, answers)
            moment += timedelta(days=answer == "end")
        self.instants.add(moment)
        return moment

    def description(self, cell: Cell, column: Column) -> str:
        """Text for a note. A bare figure gets its header, or nobody could tell what it is."""
        return f"{column.header} {self.text(cell)}".strip() if is_figure(cell) else self.text(cell)

    def yes_or_no(self, cell: Cell, _: Column) -> bool:
        if (word := words_of(text_of(cell))) not in (*WORDS["yes"], *WORDS["no"]):
            raise InputError(f"{text_of(cell)!r} is neither yes nor no")
        return word in WORDS["yes"]

    def outside(self, cell: Cell, _: Column) -> bool | str:
        """Whether work is done outside, or the name of the supplier who does it."""
        word = words_of(text_of(cell))
        return word not in (*WORDS["no"], *WORDS["inside"]) and (word in WORDS["yes"] or text_of(cell))

    def attendance(self, cell: Cell, _: Column) -> str:
        if (word := words_of(text_of(cell))) not in ("setup", "throughout"):
            raise InputError(f"{text_of(cell)!r} is neither setup nor throughout")
        return word

    def color(self, cell: Cell, column: Column) -> str | None:
        """A chart color. Other text is passed over, except in our own workbook."""
        try:
            check_color(self.text(cell))
        except InputError:
            if self.inquiry.is_own_workbook:
                raise
            self.inquiry.assume(f"{column.header!r} was not used where it is no chart color like #3366aa")
            return None
        return self.text(cell)
