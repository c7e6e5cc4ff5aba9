"""The rows of numbers in a benchmark file, each remembering its line."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from lekin_py.formats.disk.contents import Warn, read_text
from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_OPTIONS, MOST_WARNINGS
from lekin_py.model.shop.parts import Number

_NUMBER = re.compile(r"[+-]?[0-9]{1,15}([.,][0-9]+)?")
_MOST_NUMBERS = 2 * MOST_OPTIONS


class Row(NamedTuple):
    """The numbers on one line of the file."""

    line: int
    numbers: list[Number]


class LineError(InputError):
    """A fault on a known line."""

    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"line {line}: {cause}")


def read_rows(path: Path, warn: Warn) -> list[Row]:
    """The rows of numbers in a file, without its comments and the titles and rules that collections add."""
    rows: list[Row] = []
    titles, room = [], _MOST_NUMBERS
    for line, text in enumerate(read_text(path).split("\n"), 1):
        words = text.partition("#")[0].split(maxsplit=room)
        if (room := room - len(words)) < 0:
            raise InputError(f"{path}: there are more than {_MOST_NUMBERS:,} numbers, the most that lekin-py takes")
        if not words or not "".join(words).strip("+-=*"):
            continue
        if (wrong := next((word for word in words if not _NUMBER.fullmatch(word)), None)) is None:
            rows.append(Row(line, [int(word) if word.isdigit() else _number(word, path, line, rows) for word in words]))
        elif rows or _NUMBER.fullmatch(words[0]):
            raise InputError(f"{path}, line {line}: {wrong[:30]!r} is not a number")
        else:
            titles.append(line)
    if not rows:
        raise InputError(f"{path}: this is not a shop file, a LEKIN file or a benchmark file")
    for line in titles[:MOST_WARNINGS]:
        warn(f"{path}, line {line}: passed over as a title")
    return rows


def _number(word: str, path: Path, line: int, rows: list[Row]) -> Number:
    if "," in word and rows:
        raise InputError(
            f"{path}, line {line}: {word!r} has a comma; separate numbers by spaces and use a decimal point"
        )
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
