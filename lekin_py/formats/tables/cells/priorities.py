"""Weights, and the priorities that stand for them."""

import re
from contextlib import suppress
from functools import cached_property

from lekin_py.formats.tables.cells.values import Values, is_figure, text_of
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.vocabulary.headers import urgency_in
from lekin_py.formats.tables.vocabulary.words import STEMS, WEIGHT_NAMED, words_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import Exact, plain
from lekin_py.model.text.parsing import number_readings

_WEIGHTS = {"1": "1, as for low", "2": "2, as for normal", "3": "3, as for high", "4": "4, as for urgent"}
_ANSWERS = {"highest": "The highest number is the most urgent", "lowest": "The lowest number is the most urgent"}


class Priorities:
    """Reads the weights of a file, which may be given as words or as ranks."""

    def __init__(self, values: Values) -> None:
        self._values, self._inquiry = values, values.inquiry

    def weight(self, cell: Cell, column: Column) -> Number:
        """A cell as a weight, of which the highest is the most urgent."""
        word = re.sub(r"^\d+ ", "", words_of(cell)) if isinstance(cell, str) and not is_figure(cell) else ""
        if word in WEIGHT_NAMED and not self._inquiry.chosen(f"priority:{cell}"):
            self._inquiry.assume("Priorities were read as weights: low 1, normal or medium 2, high 3, urgent 4")
            return WEIGHT_NAMED[word]
        if word and not number_readings(text_of(cell)):
            text = f"What is the weight of {cell!r} under {column.header!r}?"
            cell = self._inquiry.ask(f"priority:{cell}", text, _WEIGHTS, takes_any=True) or "1"
            return plain(max(self._values.number(cell), 0))
        if (number := self._values.number(cell)) < 0:
            raise InputError(f"a weight cannot be negative, but this is {text_of(cell)}")
        if not self._is_reversed(column):
            return plain(number)
        least, most = self._span or (number, number)
        self._inquiry.assume(
            f"Under {column.header!r}, {plain(least)} became the weight {plain(most + 1 - least)}"
            f" and {plain(most)} the weight 1"
        )
        return plain(most + 1 - number)

    def _is_reversed(self, column: Column) -> bool:
        if (said := urgency_in(column.header)) and not self._inquiry.chosen("priority"):
            return said == "lowest"
        may_be_rank = STEMS["ranks"].are_within(column.header) and "weight" not in words_of(column.header)
        if not (may_be_rank or self._inquiry.chosen("priority")) or self._span is None:
            return False
        least, most = map(plain, self._span)
        if least == most and not self._inquiry.chosen("priority"):
            return False
        text = f"Which number under {column.header!r} is the most urgent?"
        told = f"{column.header!r} was read as a weight: {most} is the most urgent and {least} the least"
        return self._inquiry.ask("priority", text, _ANSWERS, "highest", told) == "lowest"

    @cached_property
    def _span(self) -> tuple[Exact, Exact] | None:
        numbers = []
        for cell in filter(is_figure, self._values.under("weight")):
            with suppress(InputError):  # it is reported when its row is read
                numbers.append(self._values.number(cell))
        return (min(numbers), max(numbers)) if numbers else None
