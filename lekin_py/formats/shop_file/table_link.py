"""A shop file's link to its table. Files are passed around, so opening one never touches what the link names."""

import os
from pathlib import Path, PurePath

from msgspec.structs import replace

from lekin_py.formats.tables.sheets.files import SUFFIXES
from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_TICKS
from lekin_py.model.source import Source


def _folder(file: Path) -> Path:
    return Path(os.path.normpath(file.absolute())).parent


def read_beside(file: Path, source: Source) -> Source:
    """The source of a shop file, with the whole path of its table."""
    path, *companions = (each and os.path.normpath(_folder(file) / each) for each in (source.path, *source.companions))
    return replace(source, path=path, companions=companions)


def saved_beside(file: Path, source: Source) -> Source:
    """A source as a shop file holds it: with the way from that file to the table, unless that is on another drive."""

    def way(table: str) -> str:
        try:
            return table and PurePath(os.path.relpath(table, _folder(file))).as_posix()
        except ValueError:
            return table

    return replace(source, path=way(source.path), companions=list(map(way, source.companions)))


def is_at_hand(file: Path, table: str) -> bool:
    """Whether a shop file's word is enough to read a table: only a spreadsheet in its folder, or beneath that."""
    folder = _folder(file)
    if "\0" in table or not Path(table).is_relative_to(folder) or Path(table).suffix.lower() not in SUFFIXES:
        return False
    return Path(os.path.realpath(table)).is_relative_to(os.path.realpath(folder))


def check_numbers(source: object) -> None:
    """Refuse a parsed source with a number that no table can have given."""
    waiting = [source]
    while waiting:
        value = waiting.pop()
        if isinstance(value, dict | list):
            waiting += value.values() if isinstance(value, dict) else value
        elif isinstance(value, int | float) and not abs(value) <= MOST_TICKS:
            raise InputError(f"source: {value} is not a number up to {MOST_TICKS:,}")
