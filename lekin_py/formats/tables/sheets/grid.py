"""The sheets of a workbook while they are being filled, held to the limits."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime

from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, Unreadable, check_filled_rows
from lekin_py.model.errors import InputError
from lekin_py.model.shop import limits

MOST_ROWS = 2**20
_NO_RESULT = (
    "its formula has no stored result, as it was never calculated; open the workbook in a spreadsheet program, "
    "recalculate it and save it"
)
_DOUBT = (
    "Formulas that hold 0, as in row {row} of sheet {sheet!r}, may never have been calculated; if so, recalculate the "
    "workbook and save it"
)


def error_cell(shown: str) -> Unreadable:
    return Unreadable(shown, f"the cell holds the error {shown}")


def uncalculated_cell(formula: str) -> Unreadable:
    return Unreadable(f"={formula}", _NO_RESULT)


@dataclass
class Room:
    """How many more cells and characters a workbook may have."""

    cells: int = limits.MOST_CELLS
    characters: int = limits.MOST_BYTES


class Grid:
    """One sheet in the making. Rows and columns count from 0."""

    def __init__(self, name: str, is_hidden: bool, room: Room) -> None:
        self.name, self._is_hidden, self._room = name, is_hidden, room
        self.rows: list[list[Cell]] = []
        self.hidden_rows: set[int] = set()
        self.formula_zeros: list[tuple[int, int]] = []
        """The rows and columns of the formulas whose result is 0."""
        self.has_other_results = False
        self._merged: list[tuple[int, int, int]] = []

    def get(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else None

    def put(self, row: int, column: int, cell: Cell) -> None:
        """Set a cell. The grid grows as needed, but not for an empty one."""
        rows, room = self.rows, self._room
        width = len(rows[row]) if row < len(rows) else 0
        if column >= width:
            if cell is None:
                return
            self._take(max(row + 1 - len(rows), 0) + column + 1 - width)
            if column >= limits.MOST_COLUMNS or row >= MOST_ROWS:
                raise too_large(self.name)
            while len(rows) <= row:
                rows.append([])
            rows[row] += [None] * (column + 1 - width)
        if isinstance(cell, str):
            room.characters -= len(cell)
            if room.characters < 0:
                limits.check_limit(limits.MOST_BYTES - room.characters, limits.MOST_BYTES, "characters in its cells")
        rows[row][column] = cell

    def merge(self, row: int, last_row: int, column: int) -> None:
        """Note merged cells. They are filled only downwards: a heading merged across columns is still one text."""
        self._merged.append((row, last_row, column))

    def note_formula(self, row: int, column: int, is_zero: bool) -> None:
        """Note that a cell is the result of a formula."""
        self.formula_zeros += [(row, column)] * is_zero
        self.has_other_results |= not is_zero

    def sheet(self, is_calculated: bool) -> Sheet:
        """The finished sheet. Unless its workbook surely `is_calculated`, it remarks on formulas that hold 0."""
        self._empty_blank_lookups()
        zero = next((row for row, column in self.formula_zeros if self.get(row, column) == 0), None)
        remarks = [] if is_calculated or zero is None else [_DOUBT.format(row=zero + 1, sheet=self.name)]
        for first, last, column in self._merged:
            if (cell := self.get(first, column)) is not None:
                for row in range(first + 1, min(last + 1, len(self.rows))):
                    self._take(1)
                    self.put(row, column, cell)
        for cells in self.rows:
            while cells and cells[-1] is None:
                cells.pop()
        check_filled_rows(sum(map(bool, self.rows)))
        return Sheet(self.name, self.rows, self._is_hidden, frozenset(self.hidden_rows), remarks=remarks)

    def _empty_blank_lookups(self) -> None:
        """A formula that looks up an empty cell gives 0. Among dates, that is no date."""
        columns = {column for _, column in self.formula_zeros}
        dated = {c for c in columns if _are_dates(row[c] for row in self.rows if c < len(row))}
        for row, column in self.formula_zeros:
            if column in dated and self.get(row, column) == 0:
                self.put(row, column, None)

    def _take(self, cells: int) -> None:
        self._room.cells -= cells
        if self._room.cells < 0:
            raise too_large(self.name)


def _are_dates(cells: Iterable[Cell]) -> bool:
    figures = [cell for cell in cells if cell and isinstance(cell, int | float | datetime)]
    return bool(figures) and all(isinstance(cell, datetime) for cell in figures)


def too_large(sheet: str) -> InputError:
    most = f"{limits.MOST_COLUMNS:,} columns and {limits.MOST_CELLS:,} cells"
    return InputError(f"sheet {sheet!r} is too large; a workbook may have up to {most}")
