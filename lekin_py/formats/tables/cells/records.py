"""Rows as records: each cell read as what its column holds, and each fault given its place."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import datetime, time, timedelta
from typing import Any

from lekin_py.formats.tables.cells.counts import Counts
from lekin_py.formats.tables.cells.lists import EMPTY_LIST, list_items, name_and_time, unquoted
from lekin_py.formats.tables.cells.priorities import Priorities
from lekin_py.formats.tables.cells.statuses import Statuses
from lekin_py.formats.tables.cells.values import SPREADSHEET_EPOCH, Amount, Moment, Values, is_figure, text_of
from lekin_py.formats.tables.columns import COLUMNS, Kind
from lekin_py.formats.tables.headers import header_of, words_of
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.report import IGNORE, Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.table import Table, means_nothing
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Unit
from lekin_py.model.shop.ticks import plain
from lekin_py.model.shop.validation import check_color

Reader = Callable[[Cell, Column], Any]
Record = dict[str, Any]
_WITHOUT_FIGURES = ("text", "name", "list", "names", "attendance", "description", "color", "status")
_NOTES = ("note", "job-note", "part-note")
_SPELLED_AS = {"product": "job", "needs": "job", "actual-machine": "machines"}
_YES = {"yes": True, "y": True, "true": True, "x": True, "1": True, "no": False, "n": False, "false": False, "0": False}


class Records:
    """Reads the rows of tables as records, with a method for each kind of cell.

    It also notes which units and dates occur, from which the shop's time scale follows.
    """

    def __init__(self, tables: Sequence[Table], inquiry: Inquiry) -> None:
        texts = (
            cell
            for table in tables
            for column in table.columns
            if COLUMNS[column.role].kind not in _WITHOUT_FIGURES
            for cell in table.cells(column.index)
            if isinstance(cell, str)
        )
        self.inquiry, self.values = inquiry, Values(inquiry, texts, tables[0].sheet.separator)
        self.instants: set[Moment] = set()
        self.units: set[Unit] = set()
        self.header_units: set[Unit] = set()
        self.unitless: dict[str, None] = {}
        self._spellings: dict[tuple[str, str], str] = {}
        statuses = Statuses(tables, self.values)
        self._readers: dict[Kind, Reader] = {
            "name": self.name,
            "moment": self.moment,
            "count": Counts(tables, self.values).read,
            "list": self.options,
            "names": self.names,
            "attendance": self.attendance,
            "run": self.duration,
            "duration": self.setup,
            "due": self.due,
            "weight": Priorities(tables, self.values, inquiry).weight,
            "description": self.description,
            "number": lambda cell, _: plain(self.values.number(cell)),
            "yes-no": self.yes_or_no,
            "color": self.color,
            "actual": self.actual,
            "status": statuses.status,
            "percent": statuses.percent,
            "pieces": Counts(tables, self.values).pieces,
        }

    def of(self, table: Table, **readers: Reader) -> Iterator[tuple[int, Record]]:
        """The index and the record of each row without a fault. `readers` replace those of some roles.

        A record has the values by role, and also by `str(column.index)` for roles that several columns have.
        """
        readers = {name: self._readers.get(role.kind, self.text) for name, role in COLUMNS.items()} | readers
        plan: list[tuple[Column, Reader, dict[Cell, Any]]] = [
            (column, readers[column.role], {}) for column in table.columns if column.role != IGNORE
        ]
        for index, row in table.body.items():
            record: Record = {}
            faults = len(self.inquiry.faults)
            for column, read, known in plan:
                if column.index < len(row) and (cell := row[column.index]) is not None:
                    if cell not in known:
                        with self.at(table, index, column.index):
                            known[cell] = None if self._is_blank(cell, column) else read(cell, column)
                    if (value := known.get(cell)) is not None:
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
        first = self._spellings.setdefault((kind, key), name)
        if first != name:
            self.inquiry.assume(f"{name!r} was taken to be {first!r}")
        return first

    def options(self, cell: Cell, column: Column) -> dict[str, Amount | None]:
        """A list of names, each with its own time or None."""
        loosely = not self.inquiry.is_own_workbook
        if cell == EMPTY_LIST:
            return {}
        text = cell if isinstance(cell, str) and not loosely else text_of(cell)
        items = [name_and_time(item, loosely) for item in list_items(text, loosely)]
        return {
            unquoted(name) if column.role == "after" else self.spelled(unquoted(name), column.role): (
                None if own is None else self.duration(own, column)
            )
            for name, own in items
        }

    def duration(self, cell: Cell, column: Column) -> Amount:
        """A length of time, which may not be negative."""
        unit = header_of(column.header).unit
        amount = self.values.duration(cell, unit)
        if amount.value < 0:
            raise InputError(f"a time cannot be negative, but this is {text_of(cell)}")
        self.header_units.update([unit] if unit else [])
        return self._noted(amount, column)

    def _noted(self, amount: Amount, column: Column) -> Amount:
        if amount.unit:
            self.units.add(amount.unit)
        elif amount.value:
            self.unitless[column.header] = None
        return amount

    def setup(self, cell: Cell, column: Column) -> Amount:
        """A length of time that, unlike a run time, is not for each piece."""
        self.instants.add(amount := self.duration(cell, column))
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

    def _moment(self, cell: Cell, column: Column) -> Moment:
        if date := self.values.date(cell):
            return date
        try:
            amount = self.values.duration(cell, header_of(column.header).unit)
        except InputError as error:
            cause = str(error).replace("not a number", "neither a number nor a date like 2027-01-04 06:00")
            raise InputError(cause) from None
        if not amount.unit and 40_000 < amount.value < 60_000:
            date = SPREADSHEET_EPOCH + timedelta(seconds=round(amount.value * 86400))
            answers = {"dates": f"A date: {date.date()}", "numbers": "A plain number"}
            text = f"Is {text_of(cell)} under {column.header!r} a date that has lost its format?"
            is_own = self.inquiry.is_own_workbook  # which may hold such a number by right, so it is only told of
            may_be_date = "start" in self.inquiry.settings if is_own else "date" in words_of(column.header)
            may_be_date |= not is_own and (
                COLUMNS[column.role].kind == "actual" or "day-numbers" in self.inquiry.choices
            )
            assumed = "numbers" if is_own else None
            told = f"{text_of(cell)} under {column.header!r} was read as a number, not as a date" if is_own else ""
            if may_be_date and self.inquiry.ask("day-numbers", text, answers, assumed, told) == "dates":
                return date
        return self._noted(amount, column)

    def due(self, cell: Cell, column: Column) -> Moment:
        """A due date. Without a time of day it means the end of its day, unless that is chosen otherwise."""
        moment = self._moment(cell, column)
        if isinstance(moment, datetime) and moment.time() == time.min and not (isinstance(cell, str) and ":" in cell):
            answers = {"end": "The end of that day", "start": "The start of that day"}
            text = "When is a job due whose due date has no time of day?"
            told = "A due date without a time of day was read as the end of that day"
            if self.inquiry.ask("due-time", text, answers, "end", told) == "end" and moment.year < datetime.max.year:
                moment += timedelta(days=1)
        self.instants.add(moment)
        return moment

    def description(self, cell: Cell, column: Column) -> str:
        """Text for a note. A bare figure gets its header, or nobody could tell what it is."""
        return f"{column.header} {self.text(cell)}".strip() if is_figure(cell) else self.text(cell)

    def yes_or_no(self, cell: Cell, _: Column) -> bool:
        if (text := text_of(cell)).lower() not in _YES:
            raise InputError(f"{text!r} is neither yes nor no")
        return _YES[text.lower()]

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
