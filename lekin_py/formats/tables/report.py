"""What the reader made of a spreadsheet, and what it still needs to be told."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lekin_py.model.errors import InputError
from lekin_py.model.shop.shop import Shop

Choices = Mapping[str, str]
IGNORE = "ignore"


@dataclass(frozen=True)
class Answer:
    value: str
    label: str


@dataclass(frozen=True)
class Question:
    """Settled by `choices[key] = value`. With no `answers` on offer it takes free text, such as a date.

    `answer` is the one in force, chosen or assumed. A question stays listed once answered, but no longer blocks.
    """

    key: str
    text: str
    answers: Sequence[Answer] = ()
    answer: str | None = None
    blocks: bool = False


@dataclass(frozen=True)
class Column:
    """`choices[key] = role` changes its role. `index` counts from 0, as in `Sheet.rows`."""

    index: int
    header: str
    key: str
    role: str


@dataclass(frozen=True)
class SheetReading:
    """`choices[layout_key]` changes its layout. `header_row` is an index into `Sheet.rows`; None if there is none."""

    sheet: str
    layout: str
    layout_key: str
    header_row: int | None
    columns: Sequence[Column]


@dataclass(frozen=True)
class Fault:
    """`row` and `column` are indexes into `Sheet.rows`; the text of a fault names them as a spreadsheet does."""

    message: str
    sheet: str = ""
    row: int | None = None
    column: int | None = None

    def __str__(self) -> str:
        place = place_text(self.sheet, self.row, self.column)
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True)
class Understanding:
    """`shop` is None while there is an error or a question that blocks. `roles` and `layouts` give titles by value."""

    sheets: Sequence[SheetReading]
    roles: Mapping[str, str]
    layouts: Mapping[str, str]
    questions: Sequence[Question]
    assumptions: Sequence[str]
    errors: Sequence[Fault]
    shop: Shop | None


class TableQuestionError(InputError):
    """A spreadsheet can be read in more than one way."""

    def __init__(self, message: str, questions: Sequence[Question] = ()) -> None:
        super().__init__(message)
        self.questions = tuple(questions)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def place_text(sheet: str, row: int | None = None, column: int | None = None) -> str:
    parts = (
        f"sheet {sheet!r}" if sheet else "",
        "" if row is None else f"row {row + 1}",
        "" if column is None else f"column {column_letters(column)}",
    )
    return ", ".join(filter(None, parts))
