"""The rows of numbers in a benchmark file, each remembering its line."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_OPTIONS, check_limit
from lekin_py.model.shop.parts import Number

NUMBER = re.compile(r"[+-]?[0-9]{1,15}([.,][0-9]+)?")
_PLAIN_LINE = re.compile(r"(?:[0-9]{1,15}+(?:[ \t]++|\Z))*+")
_MOST_NUMBERS = 2 * MOST_OPTIONS


class Line(NamedTuple):
    """A line of the file, without its comment and the spaces around it."""

    number: int
    text: str

    @property
    def is_heading(self) -> bool:
        """Whether it begins with something else than a number."""
        return not NUMBER.fullmatch(self.text.split(maxsplit=1)[0])


def lines_of(text: str) -> list[Line]:
    """The lines that say something: no comments, no rules such as `+++++`, and no mark for the end of the data."""
    lines = (Line(number, line.partition("#")[0].strip()) for number, line in enumerate(text.split("\n"), 1))
    return [line for line in lines if line.text.strip("+-=* \t").lower() not in ("", "eof", "end of data")]


class Row(NamedTuple):
    """The numbers on one line of the file."""

    line: int
    numbers: list[Number]


class LineError(InputError):
    """A fault on a known line."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


def rows_of(lines: Iterable[Line]) -> list[Row]:
    """Lines as rows of numbers. A word that is no number is a `LineError`."""
    rows: list[Row] = []
    room = _MOST_NUMBERS
    for line, text in lines:
        words = text.split(maxsplit=room)
        check_limit(_MOST_NUMBERS - (room := room - len(words)), _MOST_NUMBERS, "numbers")
        if _PLAIN_LINE.fullmatch(text):
            rows.append(Row(line, list(map(int, words))))
        else:
            rows.append(Row(line, [_number(word, line, may_have_comma=not rows) for word in words]))
    return rows


def _number(word: str, line: int, may_have_comma: bool) -> Number:
    if not NUMBER.fullmatch(word):
        raise LineError(line, f"{word[:30]!r} is not a number")
    if "," in word and not may_have_comma:
        raise LineError(line, f"{word!r} has a comma; separate numbers by spaces and use a decimal point")
    number = float(word.replace(",", "."))
    return int(number) if number.is_integer() else number


class Cursor:
    """Takes numbers one by one from some rows."""

    def __init__(self, rows: Iterable[Row]) -> None:
        self._rest = ((row.line, number) for row in rows for number in row.numbers)
        self._next = next(self._rest, None)
        self.line = self._next[0] if self._next else 1

    def __bool__(self) -> bool:
        return self._next is not None

    def time(self, what: str) -> Number:
        """The next number, which may not be negative. `what` names it in an error."""
        if self._next is None:
            raise LineError(self.line, f"the numbers end where {what} should come")
        self.line, number = self._next
        self._next = next(self._rest, None)
        if number < 0:
            raise LineError(self.line, f"{what} cannot be negative, but is {number}")
        return number

    def whole(self, what: str, least: int = 0, most: int | None = None) -> int:
        """The next number, which must be whole and from `least` to `most`."""
        number = self.time(what)
        if not isinstance(number, int) or number < least or (most is not None and number > most):
            limits = f"from {least}" if most is None else f"from {least} to {most}"
            raise LineError(self.line, f"{what} must be a whole number {limits}, not {number}")
        return number

    def expect_end(self, after: str) -> None:
        """Raise `LineError` if any numbers are left."""
        if self._next:
            raise LineError(self._next[0], f"there are more numbers after {after}")
