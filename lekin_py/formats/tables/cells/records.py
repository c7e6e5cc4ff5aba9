"""Rows as records: each cell read as what its column holds, and each fault given its place."""

from collections.abc import Callable, Iterator, Sequence, Set
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from lekin_py.formats.tables.cells.counts import Counts
from lekin_py.formats.tables.cells.lists import EMPTY_LIST
from lekin_py.formats.tables.cells.measures import Measures, unit_columns
from lekin_py.formats.tables.cells.names import Names
from lekin_py.formats.tables.cells.priorities import Priorities
from lekin_py.formats.tables.cells.statuses import Statuses
from lekin_py.formats.tables.cells.times import Times
from lekin_py.formats.tables.cells.values import Values, is_figure, text_of
from lekin_py.formats.tables.columns import COLUMNS, IGNORE, Kind
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, NumberWithUnit, format_unit
from lekin_py.formats.tables.table import Table, cell_at, means_nothing
from lekin_py.formats.tables.vocabulary.words import WORDS, words_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.validation import check_color

Reader = Callable[[Cell, Column], Any]
Record = dict[str | int, Any]
"""The values of a row by role, and also by the index of their column, since several columns may have one role."""
_NOTES = ("note", "job-note", "part-note")


def among(record: Record, roles: Set[str]) -> dict[str, Any]:
    """What a record has for some roles."""
    return {} if roles.isdisjoint(record) else {str(role): value for role, value in record.items() if role in roles}


class Records:
    """Reads the rows of tables as records, with a reader for each kind of cell."""

    def __init__(self, tables: Sequence[Table], inquiry: Inquiry) -> None:
        self.inquiry, self.values = inquiry, Values(tables, inquiry)
        self._measures, self.counts, statuses = Measures(self.values), Counts(self.values), Statuses(self.values)
        self.times = times = Times(self.values, self._measures)
        self.names = names = Names(self.values, times)
        self._readers: dict[Kind, Reader] = {
            "name": names.name,
            "list": names.options,
            "names": names.names,
            "run": times.run,
            "duration": times.duration,
            "moment": times.planned,
            "due": times.planned,
            "actual": times.actual,
            "count": self.counts.read,
            "pieces": self.counts.pieces,
            "weight": Priorities(self.values).weight,
            "speed": self._measures.speed,
            "status": statuses.status,
            "percent": statuses.percent,
            "attendance": _attendance,
            "outside": _outside,
            "yes-no": _yes_or_no,
            "description": self._description,
            "color": self._color,
        }

    def of(self, table: Table, **readers: Reader) -> Iterator[tuple[int, Record]]:
        """The index and the record of each row without a fault. `readers` replace those of some roles."""
        readers = {name: self._readers.get(role.kind, self.names.text) for name, role in COLUMNS.items()} | readers
        units, faults = unit_columns(table), self.inquiry.faults
        # Cells repeat, so each column keeps the values of those that it has read.
        plan = [
            (c, c.index, c.role, units.get(c.index), dict[object, Any]()) for c in table.columns if c.role != IGNORE
        ]
        for index, row in table.body.items():
            record: Record = {}
            faults_before, width = len(faults), len(row)
            for column, at, role, beside, known in plan:
                if at >= width or (cell := row[at]) is None:
                    continue
                said = [cell_at(row, other) for other in beside] if beside else ()
                key = (cell, format_unit(cell), *said) if said or type(cell) is NumberWithUnit else cell
                if key not in known:
                    try:
                        own = replace(column, measure=self._measures.beside(said, column)) if said else column
                        known[key] = None if self._is_blank(cell, column) else readers[role](cell, own)
                    except InputError as error:
                        self.inquiry.refuse(str(error), table.sheet.name, index, at)
                if (value := known.get(key)) is not None:
                    record[role] = f"{record[role]}; {value}" if role in record and role in _NOTES else value
                    record[at] = value
            if record and len(faults) == faults_before:
                yield index, record

    def _is_blank(self, cell: Cell, column: Column) -> bool:
        if not means_nothing(cell) or self.inquiry.is_own_workbook or column.role == "job":
            return False
        if column.role not in _NOTES and text_of(cell).strip("-–—"):
            self.inquiry.assume(f"{cell!r} under {column.header!r} was read as an empty cell")
        return not (column.role == "after" and cell == EMPTY_LIST)

    @contextmanager
    def at(self, table: Table, row: int | None, column: int | None = None) -> Iterator[None]:
        """Note an `InputError` as a fault at this place, and go on."""
        try:
            yield
        except InputError as error:
            self.inquiry.refuse(str(error), table.sheet.name, row, column)

    def _description(self, cell: Cell, column: Column) -> str:
        """Text for a note. A bare figure gets its header, or nobody could tell what it is."""
        return f"{column.header} {self.names.text(cell)}".strip() if is_figure(cell) else self.names.text(cell)

    def _color(self, cell: Cell, column: Column) -> str | None:
        """A chart color. Other text is passed over, except in our own workbook."""
        try:
            check_color(self.names.text(cell))
        except InputError:
            if self.inquiry.is_own_workbook:
                raise
            self.inquiry.assume(f"{column.header!r} was not used where it is no chart color like #3366aa")
            return None
        return self.names.text(cell)


def _yes_or_no(cell: Cell, _: Column) -> bool:
    if (word := words_of(text_of(cell))) not in (*WORDS["yes"], *WORDS["no"]):
        raise InputError(f"{text_of(cell)!r} is neither yes nor no")
    return word in WORDS["yes"]


def _outside(cell: Cell, _: Column) -> bool | str:
    """Whether work is done outside, or the name of the supplier who does it."""
    word = words_of(text_of(cell))
    return word not in (*WORDS["no"], *WORDS["inside"]) and (word in WORDS["yes"] or text_of(cell))


def _attendance(cell: Cell, _: Column) -> str:
    if (word := words_of(text_of(cell))) not in ("setup", "throughout"):
        raise InputError(f"{text_of(cell)!r} is neither setup nor throughout")
    return word
