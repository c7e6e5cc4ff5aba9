"""Counts of pieces, machines and workers. They are whole, which can settle what 1,500 means."""

import re
from collections.abc import Iterable

from lekin_py.formats.tables.cells.values import Values, text_of
from lekin_py.formats.tables.columns import COLUMNS
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.vocabulary.words import MARKS
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import Exact, plain

_COUNT_ROLES = [name for name, role in COLUMNS.items() if role.kind in ("count", "pieces")]
_PIECES = re.compile(rf" ?({'|'.join(MARKS['pieces'])})\.?$")
_GROUPED = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class Counts:
    """Reads the counts of a file, knowing which mark they use for thousands."""

    def __init__(self, values: Values) -> None:
        self._values, self._inquiry = values, values.inquiry
        self._grouping = {} if self._inquiry.chosen("decimal") else _marks_of_thousands(values.under(*_COUNT_ROLES))

    def read(self, cell: Cell, _: Column) -> int:
        """A cell as a whole number from 1, such as 12, "12 pcs" or "1,500"."""
        number = self._number(cell)
        if (number.denominator != 1 or number < 1) and not self._inquiry.is_waiting_for("decimal"):
            raise InputError(f"{text_of(cell)} is not a whole number from 1")
        return max(int(number), 1)

    def pieces(self, cell: Cell, _: Column) -> Number:
        """A cell as the pieces that are done, which may be none."""
        if (number := self._number(cell)) < 0:
            raise InputError(f"{text_of(cell)} is less than nothing done")
        return plain(number)

    def _number(self, cell: Cell) -> Exact:
        if isinstance(cell, str) and _GROUPED.fullmatch(cell := _PIECES.sub("", cell)) and cell[-4] in self._grouping:
            self._inquiry.assume(f"Counts such as {self._grouping[cell[-4]]} were read as thousands, as they are whole")
            cell = cell[:-4] + cell[-3:]
        return self._values.number(cell)


def _marks_of_thousands(cells: Iterable[Cell]) -> dict[str, str]:
    """The marks that group thousands, each with a count that proves it: 1,500 pieces cannot be 1.5."""
    texts = (_PIECES.sub("", cell) for cell in cells if isinstance(cell, str))
    return {text[-4]: text for text in texts if _GROUPED.fullmatch(text) and not text.endswith("000")}
