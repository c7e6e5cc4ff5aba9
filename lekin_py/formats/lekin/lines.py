"""The `Keyword: value` lines that all of LEKIN's files are made of."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Generic, TypeVar

from lekin_py.formats.disk.contents import Warn, read_text
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.limits import MOST_WARNINGS

T = TypeVar("T")


@dataclass(frozen=True)
class Line:
    """One `Keyword: value` line. Its methods read the value, and their errors name the file and the line."""

    path: Path
    number: int
    written_keyword: str
    value: str

    @property
    def keyword(self) -> str:
        return self.written_keyword.lower()

    @property
    def fields(self) -> list[str]:
        return [field.strip() for field in self.value.rstrip("; \t").split(";")]

    def says(self, message: str) -> str:
        return f"{self.path}, line {self.number}: {message}"

    def fault(self, message: str) -> InputError:
        return InputError(self.says(message))

    def unknown(self, keywords: Collection[str]) -> str:
        """The message for a keyword that is none of `keywords`."""
        hint = suggestion(self.written_keyword, (keyword.capitalize() for keyword in keywords))
        return f"there is no keyword {self.written_keyword!r}{hint}"

    def name(self) -> str:
        if not self.value:
            raise self.fault(f"{self.written_keyword} needs a name")
        return self.value

    def whole_number(self, what: str, text: str | None = None, signed: bool = False) -> int:
        """The value, or the part `text` of it, as a whole number. `what` names it in an error."""
        text = self.value if text is None else text
        if not re.fullmatch(r"[+-]?[0-9]{1,13}(\.0)?" if signed else r"\+?[0-9]{1,13}(\.0)?", text):
            raise self.fault(f"{what} must be a whole number{'' if signed else ' from 0'}, not {text!r}")
        return int(text.removesuffix(".0"))

    def status(self, text: str | None = None) -> str:
        """The value, or the part `text` of it, as a status: LEKIN's letter for a family."""
        text = self.value if text is None else text
        if not re.fullmatch(r"[A-Za-z]?", text):
            raise self.fault(f"a status is one letter from A to Z, not {text!r}")
        return text.upper() or "A"

    def color(self, warn: Warn) -> str | None:
        """The value, three numbers for red, green and blue, as `#rrggbb`. A damaged one is only warned of."""
        shades = [int(found[1]) for field in self.fields if (found := re.fullmatch(r"\+?([0-9]{1,9})(\.0)?", field))]
        if len(shades) == len(self.fields) == 3 and max(shades) <= 255:
            return "#" + bytes(shades).hex()
        warn(self.says(f"passed over, as RGB needs three numbers up to 255, like 64;128;200, not {self.value[:40]!r}"))
        return None


def limited(warn: Warn) -> Warn:
    """A function that passes on only the first `MOST_WARNINGS` messages."""
    numbers = count()
    return lambda message: warn(message) if next(numbers) < MOST_WARNINGS else None


def normalized(text: str) -> str:
    """Text with accents and spaces in one form, so that a name is the same in files from different editors."""
    return unicodedata.normalize("NFC", text).replace("\xa0", " ")


def read_lines(path: Path) -> Iterator[Line]:
    """The lines of a file that are not empty."""
    for number, text in enumerate(normalized(read_text(path)).split("\n"), 1):
        if text.strip() and (match := re.fullmatch(r"([^\s:]*)\s*:?\s*(.*)", text.strip(), re.DOTALL)):
            yield Line(path, number, match[1], match[2])


def count_lines(path: Path, keyword: str) -> int:
    """How many lines of a file have a keyword. It takes a fraction of the time of reading them."""
    return len(re.findall(rf"^[^\S\n]*+{keyword}[\s:]", read_text(path), re.IGNORECASE | re.MULTILINE))


def known_lines(path: Path, keywords: Collection[str], warn: Warn) -> Iterator[Line]:
    """The lines of a file that have one of `keywords`. `warn` is told of the others."""
    unknown = 0
    for line in read_lines(path):
        if line.keyword in keywords:
            yield line
        elif (unknown := unknown + 1) <= MOST_WARNINGS:
            warn(line.says(f"passed over, as {line.unknown(keywords)}"))
    if unknown > MOST_WARNINGS:
        warn(f"{path}: in all, {unknown:,} lines with unknown keywords were passed over")


class Names(Generic[T]):
    """Things found by name, in any letter case."""

    def __init__(self, kind: str, items: Iterable[tuple[str, T]] = ()) -> None:
        self.kind = kind
        self._items = {normalized(name).lower(): (name, item) for name, item in items}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._items

    def add(self, line: Line, item: T) -> T:
        """Keep `item` under the name that `line` gives, which must be new."""
        if line.name() in self:
            raise line.fault(f"there is already a {self.kind} named {self._items[line.value.lower()][0]!r}")
        self._items[line.value.lower()] = line.value, item
        return item

    def find(self, line: Line, name: str) -> T:
        """The item of that name; an unknown name is a fault of `line`."""
        if name not in self:
            known = (known for known, _ in self._items.values())
            raise line.fault(f"there is no {self.kind} {name!r}{suggestion(name, known)}")
        return self._items[name.lower()][1]

    def values(self) -> list[T]:
        return [item for _, item in self._items.values()]
