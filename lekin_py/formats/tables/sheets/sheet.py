"""A sheet as a grid of cells, whichever file it came from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Self

from lekin_py.model.shop import limits

UNKNOWN_ENCODING = "unknown"


@dataclass(frozen=True)
class Unreadable:
    """A cell that holds an error or a formula without a result. It is a fault only where its value is needed."""

    shown: str
    cause: str


class NumberWithUnit(float):
    """A number whose cell format shows a unit beside it, such as "h", "pcs/h", "€" or "%".

    It is the number as stored, so a cell that shows 50 % is 0.5.
    """

    __slots__ = ("unit",)
    unit: str

    def __new__(cls, number: float, unit: str = "") -> Self:
        made = super().__new__(cls, number)
        made.unit = unit
        return made


Cell = str | int | float | datetime | time | timedelta | Unreadable | None


@dataclass(frozen=True)
class Sheet:
    """A grid of cells. `rows[0][0]` is A1: empty rows and columns are kept, and rows differ in length.

    A text file or the clipboard is one sheet without a name. `encoding` is set where the text was not Unicode.
    `title` is the name of the file, and `saved` the time of its last change. `remarks` are what had to be assumed
    to get the cells.
    """

    name: str
    rows: Sequence[Sequence[Cell]]
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    separator: str | None = None
    encoding: str | None = None
    title: str = ""
    saved: datetime | None = None
    remarks: Sequence[str] = ()


def check_filled_rows(count: int) -> None:
    """Refuse more rows than a shop may have operations, before any time goes into understanding them."""
    limits.check_limit(count - 1, limits.MOST_OPERATIONS, "operations or other rows under one header")


def format_unit(cell: Cell) -> str:
    """The unit that a cell's number format shows, or "" if there is none."""
    return cell.unit if isinstance(cell, NumberWithUnit) else ""


def cell_text(cell: Cell) -> str:
    """The cell as a spreadsheet would show it."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        return str(cell.date()) if cell.time() == time.min else str(cell).removesuffix(":00")
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(cell, Unreadable):
        return cell.shown
    return "" if cell is None else str(cell)
