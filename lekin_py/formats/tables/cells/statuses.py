"""Statuses, and the share of the work that is done."""

from functools import cached_property
from typing import cast

from lekin_py.formats.tables.cells.values import Values, text_of
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, cell_text
from lekin_py.formats.tables.vocabulary.words import STATUS_NAMED, WORDS, words_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import Exact, plain
from lekin_py.model.source import Status
from lekin_py.model.text.parsing import number_readings

_MEANINGS = {
    "open": "Still to be done",
    "running": "Running",
    "paused": "Begun, and taken off",
    "finished": "Finished",
    "cancelled": "Cancelled, or not to be planned",
}


class Statuses:
    """Reads the statuses and the percentages of a file."""

    def __init__(self, values: Values) -> None:
        self._values, self._inquiry = values, values.inquiry
        chosen = (key for key in (*self._inquiry.settings, *self._inquiry.choices) if key.startswith("status:"))
        self._keys = {_plain(key.removeprefix("status:")): key for key in chosen}

    def status(self, cell: Cell, column: Column) -> Status | None:
        """What a status means. One that is not known here is asked about."""
        words = _plain(text := text_of(cell))
        if words not in self._keys:
            if words in STATUS_NAMED:
                return STATUS_NAMED[words]
            if words in (*WORDS["yes"], *WORDS["no"]) and WORDS["finished"].occur_in(column.header):
                return "finished" if words in WORDS["yes"] else "open"
        key = self._keys.setdefault(words, f"status:{text}")
        question = f"What does {text!r} under {column.header!r} mean?"
        return cast(Status | None, self._inquiry.ask(key, question, _MEANINGS))

    def percent(self, cell: Cell, column: Column) -> Number:
        """A cell as per cent."""
        number, has_sign = self._values.percentage(cell)
        if number < 0:
            raise InputError(f"{text_of(cell)} is less than nothing done")
        if number and not has_sign and (max(self._bare) <= 1 or self._inquiry.chosen("percent")):
            answers = {"fraction": "1 is all of the work", "percent": "100 is all of the work"}
            assumed = "fraction" if any(0 < each < 1 for each in self._bare) else None
            text, told = f"How much is 1 under {column.header!r}?", f"1 under {column.header!r} was read as 100 %"
            if self._inquiry.ask("percent", text, answers, assumed, told) == "fraction":
                number *= 100
        return plain(number)

    @cached_property
    def _bare(self) -> set[Exact]:
        """The percentages that are written without their sign."""
        readings = (number_readings(cell_text(cell)) for cell in self._values.under("percent"))
        return {0, *(number for each in readings for number in each.values())}


def _plain(text: str) -> str:
    return words_of(text) or text
