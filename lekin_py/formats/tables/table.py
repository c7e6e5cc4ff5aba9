"""A block of a sheet whose header, layout and columns are known."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from lekin_py.formats.tables.columns import IGNORE
from lekin_py.formats.tables.report import Column, SheetReading, column_letters, place_text
from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, cell_text
from lekin_py.formats.tables.vocabulary.headers import Header
from lekin_py.formats.tables.vocabulary.words import MARKS, System, words_of

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
Row = Sequence[Cell]


@dataclass
class Table:
    """One table on a sheet. Detection fills in the `claims` of its headers, its `layout` and its `columns`.

    `body` holds the rows under the header that are not empty, by their index in the sheet. `caption` is the text above
    the header, `remarks` that beneath the rows, and `layout_key` the choice that changes the layout. One that
    `has_series` has columns for each step, as in Machine 1, Time 1, Machine 2, Time 2. `assumptions` are told if the
    table is read.
    """

    sheet: Sheet
    header_row: int | None
    headers: list[str]
    body: dict[int, Row]
    caption: str = ""
    layout_key: str = "layout"
    layout: str = IGNORE
    columns: list[Column] = field(default_factory=list)
    claims: list[Header] = field(default_factory=list)
    has_series: bool = False
    remarks: str = ""
    system: System | None = None
    assumptions: list[str] = field(default_factory=list)

    @cached_property
    def claimed(self) -> list[str | None]:
        """The role that each column claims, once the claims are settled."""
        return [claim.role for claim in self.claims]

    @cached_property
    def words(self) -> list[str]:
        """The headers in plain words."""
        return [words_of(header) for header in self.headers]

    def claims_any(self, *roles: str) -> bool:
        """Whether a column claims one of these roles."""
        return not set(roles).isdisjoint(self.claimed)

    def claiming(self, *roles: str) -> list[int]:
        """The columns that claim one of these roles."""
        return [at for at, role in enumerate(self.claimed) if role in roles]

    def is_numbered(self, column: int) -> bool:
        """Whether a column has a number in its header, as those of a matrix often have."""
        return any(map(str.isdecimal, self.headers[column]))

    @property
    def first(self) -> int:
        """The column in which the table begins."""
        return next((at for at, header in enumerate(self.headers) if header or self.has_data(at)), 0)

    def claim(self, column: int, role: str) -> None:
        """Change the role that a column claims."""
        self.claims[column], self.claimed[column] = self.claims[column]._replace(role=role), role

    @cached_property
    def keys(self) -> list[str]:
        """The choice that changes the role of each column. It names the sheet if there are several."""
        sheet = f"{self.sheet.name}!" if self.layout_key.removesuffix("#2") not in ("layout", "layout:") else ""
        counts = Counter(self.headers)
        return [
            f"column:{sheet}{header}" + f"({column_letters(at)})" * (not header or counts[header] > 1)
            for at, header in enumerate(self.headers)
        ]

    def has_data(self, column: int) -> bool:
        """Whether any cell of a column is filled."""
        return next(self.cells(column), None) is not None

    def having(self, *roles: str) -> list[Column]:
        """The columns with any of these roles."""
        return [column for column in self.columns if column.role in roles]

    def cells(self, column: int) -> Iterator[Cell]:
        """The filled cells of a column."""
        return (row[column] for row in self.body.values() if column < len(row) and row[column] is not None)

    def texts(self, column: int, most: int | None = 200) -> list[str]:
        """The first filled cells of a column as text, without those that mean nothing."""
        return [cell_text(cell) for cell in islice(self.cells(column), most) if not means_nothing(cell)]

    def pairs(self, first: int, second: int) -> set[tuple[Cell, Cell]]:
        """The cells that stand together in two columns. An empty cell in the first repeats the one above."""
        found, name = set(), None
        for row in self.body.values():
            name = name if (own := cell_at(row, first)) is None else own
            found.add((name, cell_at(row, second)))
        return {pair for pair in found if not means_nothing(pair[1])}

    def settles(self, first: int, second: int) -> bool:
        """Whether rows that agree in one column agree in another too, but for spaces and capitals."""
        pairs = {(name, " ".join(cell_text(cell).casefold().split())) for name, cell in self.pairs(first, second)}
        return len(pairs) == len({name for name, _ in pairs})

    @property
    def title(self) -> str:
        """The name of its sheet, and its caption."""
        return f"{self.sheet.name} {self.caption}"

    def place(self, row: int | None = None, column: int | None = None) -> str:
        """The table, or a row or column of it, in words."""
        return place_text(self.sheet.name, row, column) or "the table"

    def reading(self) -> SheetReading:
        system = self.system.name if self.system else ""
        return SheetReading(self.sheet.name, self.layout, self.layout_key, self.header_row, self.columns, system)


def trimmed(text: str) -> str:
    """Text without outer spaces and invisible characters, and with its accents in one form."""
    if text.isascii():
        return text.strip()
    return unicodedata.normalize("NFC", text.translate(_INVISIBLE)).strip()


def filled_rows(sheet: Sheet) -> dict[int, Row]:
    """The rows of a sheet that hold anything, trimmed, by their index."""
    rows: dict[int, Row] = {}
    for index, row in enumerate(sheet.rows):
        cells = [trimmed(cell) or None if isinstance(cell, str) else cell for cell in row]
        while cells and cells[-1] is None:
            cells.pop()
        if cells:
            rows[index] = cells
    return rows


def of_layout(tables: Iterable[Table], *layouts: str) -> list[Table]:
    """The tables that have one of these layouts."""
    return [table for table in tables if table.layout in layouts]


def cell_at(row: Row, column: int) -> Cell:
    """A cell of a row, which may end before it."""
    return row[column] if column < len(row) else None


def filled(row: Row) -> list[Cell]:
    return [cell for cell in row if cell is not None]


def means_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or says so with a dash, "n/a" or the like."""
    return cell is None or (isinstance(cell, str) and (cell.lower() in MARKS["nothing"] or not cell.strip("-–—")))
