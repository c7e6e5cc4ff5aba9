"""The vocabulary, loaded from its two files."""

import re
import tomllib
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from importlib.resources import files
from typing import Any, NamedTuple

from lekin_py.model.shop.parts import Unit
from lekin_py.model.source import Status


@lru_cache(maxsize=4096)
def words_of(text: str) -> str:
    """Text in lower case without accents or punctuation: "DueDate", "due_date" and "Due date:" are the same."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", spaced.casefold()) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters))


class Words(tuple[str, ...]):
    """A list of words and phrases. `in` tells whether some text is one of them."""

    def occur_in(self, text: str) -> bool:
        """Whether the text has one of them."""
        words = f" {words_of(text)} "
        return any(f" {each} " in words for each in self)

    def begin_in(self, text: str) -> bool:
        """Whether a word of the text begins like one of them."""
        words = f" {words_of(text)}"
        return any(f" {each}" in words for each in self)

    def are_within(self, text: str) -> bool:
        """Whether the text has one of them, if only as a part of a word."""
        return any(map(words_of(text).__contains__, self))

    @property
    def pattern(self) -> str:
        """The regular expression for any of them."""
        return f"(?:{'|'.join(self)})"


class System(NamedTuple):
    """The export of another system; `systems.toml` explains the fields."""

    name: str
    known_by: list[Words]
    columns: dict[str, Words]
    answers: dict[str, str]


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((files(__package__) / name).read_text("utf-8"))


def _list(text: str) -> Words:
    return Words(map(words_of, text.split(",")))


def _lists(section: Mapping[str, str]) -> dict[str, Words]:
    return {key: _list(text) for key, text in section.items()}


def _meanings(section: Mapping[str, str]) -> dict[str, Any]:
    return {word: meaning for meaning, words in _lists(section).items() for word in words}


_DATA = _load("words.toml")
NAMES_OF_ROLES, WORDS, SHEET_WORDS, STEMS = (_lists(_DATA[name]) for name in ("roles", "words", "sheets", "stems"))
MARKS = {meaning: frozenset(marks) for meaning, marks in _DATA["marks"].items()}
LETTERS: dict[str, str] = _DATA["letters"]
SPELLED_OUT: dict[str, str] = _DATA["spelled-out"]
UNIT_NAMED: dict[str, Unit] = _meanings(_DATA["units"])
STATUS_NAMED: dict[str, Status] = _meanings(_DATA["statuses"])
DAYS_NAMED: dict[str, list[str]] = {word: days.split() for word, days in _meanings(_DATA["weekdays"]).items()}
WEIGHT_NAMED = {word: int(weight) for word, weight in _meanings(_DATA["priorities"]).items()}
SYSTEMS = [
    System(name, list(map(_list, each["known-by"])), _lists(each["columns"]), each["answers"])
    for name, each in _load("systems.toml").items()
]
