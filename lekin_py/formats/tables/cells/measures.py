"""The measure of a figure, where its row, its format or its own text says more than its header."""

import re
from collections.abc import Sequence
from fractions import Fraction

from lekin_py.formats.tables.cells.values import Values, is_figure, text_of
from lekin_py.formats.tables.columns import COLUMNS, LENGTHS
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, format_unit
from lekin_py.formats.tables.table import Table, means_nothing
from lekin_py.formats.tables.vocabulary.headers import Measure, header_of, measure_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import plain

_MEANINGS = {
    **{text: text.capitalize() for text in ("seconds", "minutes", "hours", "days")},
    **{
        f"{unit} per {what}": f"{unit.capitalize()} per {what}"
        for what in ("piece", "job")
        for unit in ("seconds", "minutes", "hours")
    },
    **{f"pieces per {unit}": f"Pieces per {unit}" for unit in ("minute", "hour")},
    "none": "Nothing",
}
_WITH_MEASURE = re.compile(r"([\d.,]+) ?([^\W\d]+ ?(?:/|per |each|ea\b).*)")
_SPEEDS = {"percent": "100 is the usual speed", "factor": "1 is the usual speed"}
_HIGHEST_FACTOR = 10


def unit_columns(table: Table) -> dict[int, list[int]]:
    """For each column of times, the columns that say what its figures count.

    A column of units serves the one that its header names; or, as one of several, the one before it; or else all.
    """
    times = [c for c in table.columns if COLUMNS[c.role].kind in LENGTHS or c.role in ("stage", "route")]
    units, served = table.having("unit"), {column.index: list[int]() for column in times}
    for unit in units:
        roles = {header_of(word).role for word in unit.header.split()[:-1] if word.lower() != "time"}
        named = [column for column in times if column.role in roles]
        before = [column for column in times if column.index < unit.index][-1:] if units[1:] else []
        for column in named or before or [c for c in times if not c.measure.unit] or table.having("time"):
            served[column.index].append(unit.index)
    for column in table.having("time"):
        served[column.index] += [base.index for base in table.having("base")]
    return served


class Measures:
    """Reads units and speeds. A unit that is not known here is asked about."""

    def __init__(self, values: Values) -> None:
        self._values, self._inquiry = values, values.inquiry

    def _named(self, text: str, column: Column) -> Measure:
        measure, rest = measure_of(text)
        key = f"unit:{text}"
        if rest or measure.is_percent or self._inquiry.chosen(key):
            question = f"What does the unit {text!r} mean for the figures under {column.header!r}?"
            answer = self._inquiry.ask(key, question, _MEANINGS, takes_any=True) or "each"  # raises no more questions
            measure, rest = measure_of(answer)
            if rest and answer != "none":
                raise InputError(f"{key} cannot be {answer!r}; write it like minutes per 100")
        return measure

    def beside(self, cells: Sequence[Cell], column: Column) -> Measure:
        """The measure of a column in a row that has these units and base quantities."""
        measure = column.measure
        for cell in (cell for cell in cells if not means_nothing(cell)):
            if is_figure(cell) and (pieces := self._values.number(cell)) >= 1 and pieces.denominator == 1:
                measure = measure._replace(pieces=int(pieces))
            elif not is_figure(cell):
                said = self._named(text_of(cell), column)
                if COLUMNS[column.role].kind == "duration":  # a rate, or "per piece", speaks of the run time alone
                    said = Measure(None if said.is_rate else said.unit)
                measure = said.over(measure)
        return measure

    def split(self, cell: Cell, column: Column) -> tuple[Cell, Measure]:
        """A cell's figure and its measure, which its format or its text may give, as in "150 pcs/h"."""
        unit = format_unit(cell)
        if isinstance(cell, str) and (found := _WITH_MEASURE.fullmatch(cell[:60])):
            cell, unit = found[1], found[2]
        return cell, self._named(unit, column).over(column.measure) if unit else column.measure

    def speed(self, cell: Cell, column: Column) -> Number:
        """A cell as the factor by which a machine is faster."""
        number, is_percent = self._values.percentage(cell)
        if not is_percent and not self._inquiry.is_own_workbook:
            is_percent = column.measure.is_percent
            if is_percent != (number > _HIGHEST_FACTOR) or self._inquiry.chosen("speed"):
                text = f"How fast is a machine with {text_of(cell)} under {column.header!r}?"
                is_percent = self._inquiry.ask("speed", text, _SPEEDS) == "percent"
        return plain(Fraction(number, 100) if is_percent else number)
