"""What the reader made of a spreadsheet, and what it still needs to be told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lekin_py.formats.tables.vocabulary.headers import Measure
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Feedback

Choices = Mapping[str, str]


@dataclass(frozen=True)
class Answer:
    """An answer on offer: the `value` to choose, and its `label` for people."""

    value: str
    label: str


@dataclass(frozen=True)
class Question:
    """Something that the sheets leave open, settled by `choices[key] = value`.

    It takes free text, such as a date, if it has no `answers` on offer or `takes_any`. `answer` is the one in force,
    chosen or assumed. A question stays listed once answered, but no longer `blocks`.
    """

    key: str
    text: str
    answers: Sequence[Answer] = ()
    answer: str | None = None
    blocks: bool = False
    takes_any: bool = False


@dataclass(frozen=True)
class Column:
    """A column of a table with its role, which `choices[key] = role` changes. `index` counts from 0.

    `measure` is what its header, or else the title of its table, says of its figures.
    """

    index: int
    header: str
    key: str
    role: str
    measure: Measure = Measure()  # noqa: RUF009 - it is immutable


@dataclass(frozen=True)
class SheetReading:
    """How one table was read: its layout, which `choices[layout_key]` changes, and its columns.

    `header_row` is an index into `Sheet.rows`, or None if there is no header. `system` is the one that has exported it.
    """

    sheet: str
    layout: str
    layout_key: str
    header_row: int | None
    columns: Sequence[Column]
    system: str = ""


@dataclass(frozen=True)
class Fault:
    """An error at a place in the sheets. `row` and `column` count from 0; its text names them as a spreadsheet does."""

    message: str
    sheet: str = ""
    row: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        place = place_text(self.sheet, self.row, self.column)
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Orders:
    """What a table says, as it says it: a shop without progress, the feedback on its jobs, and of which moment."""

    shop: Shop
    feedback: Sequence[Feedback] = ()
    now: Number | None = None


@dataclass(frozen=True)
class Understanding:
    """The whole report of one reading.

    `shop` and the `orders` that it is made of are None while there is an error or a question that blocks. `roles` and
    `layouts` give titles by value.
    """

    sheets: Sequence[SheetReading]
    roles: Mapping[str, str]
    layouts: Mapping[str, str]
    questions: Sequence[Question]
    assumptions: Sequence[str]
    errors: Sequence[Fault]
    shop: Shop | None
    orders: Orders | None = None


class TableQuestionError(InputError):
    """A spreadsheet can be read in more than one way."""

    def __init__(self, message: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(message)
        self.questions = tuple(questions)


def column_letters(index: int) -> str:
    """A column's name in a spreadsheet: A for 0, and AA for 26."""
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def place_text(sheet: str, row: int | None = None, column: int | None = None) -> str:
    """A place in words, such as "sheet 'Jobs', row 3, column B"."""
    parts = (
        f"sheet {sheet!r}" if sheet else "",
        "" if row is None else f"row {row + 1}",
        "" if column is None else f"column {column_letters(column)}",
    )
    return ", ".join(filter(None, parts))
