"""The choices made for a table, kept for the next one that has the same headings."""

import hashlib
import json
from collections import Counter

from PySide6.QtCore import QSettings

from lekin_py.formats.tables.reader import CHOICES
from lekin_py.formats.tables.report import Choices, SheetReading, Understanding
from lekin_py.gui.importing.shape import SEPARATOR_KEY, header_key

_OF_ONE_FILE = ("sheet", "start", "now")


class Memory:
    """The remembered choices for a table.

    For one table, known by what the reader makes of it unaided. Sheets may be renamed and columns moved.
    """

    def __init__(self, settings: QSettings, unaided: Understanding) -> None:
        self._settings = settings
        needs_encoding = any(question.key == "encoding" for question in unaided.questions)
        self._kinds = set(CHOICES) - {*_OF_ONE_FILE, *(() if needs_encoding else ("encoding",))}
        headed = [sheet for sheet in unaided.sheets if sheet.header_row is not None and sheet.columns]
        self._entry = f"imports/{_digest(sorted(map(_headings, headed)))}" if headed else None
        self._lasting_names: dict[str, str] = {}
        seen: Counter[str] = Counter()
        for sheet in headed:
            headings = _digest(_headings(sheet))
            own = {column.key: f"role {headings} {_plain(column.header)}" for column in sheet.columns}
            own |= {sheet.layout_key: f"layout {headings}", header_key(sheet): f"row {headings}"}
            for key, name in own.items():
                seen[name] += 1
                self._lasting_names[key] = f"{name} #{seen[name]}"

    def recall(self) -> dict[str, str]:
        try:
            stored = json.loads(str(self._settings.value(self._entry, "{}"))) if self._entry else {}
        except ValueError:
            return {}
        keys = {name: key for key, name in self._lasting_names.items()}
        pairs = stored.items() if isinstance(stored, dict) else ()
        choices = {keys.get(name, str(name)): value for name, value in pairs if isinstance(value, str)}
        return {key: value for key, value in choices.items() if key.partition(":")[0] in self._kinds}

    def keep(self, choices: Choices, understanding: Understanding) -> None:
        lasting = offered_keys(understanding).difference(_OF_ONE_FILE)
        kept = {self._lasting_names.get(key, key): value for key, value in choices.items() if key in lasting}
        if self._entry and kept:
            self._settings.setValue(self._entry, json.dumps(kept))
        else:
            self.forget()

    def forget(self) -> None:
        if self._entry:
            self._settings.remove(self._entry)


def offered_keys(understanding: Understanding) -> set[str]:
    """The choices that the dialog shows."""
    return {
        SEPARATOR_KEY,
        *map(header_key, understanding.sheets),
        *(question.key for question in understanding.questions),
        *(sheet.layout_key for sheet in understanding.sheets),
        *(column.key for sheet in understanding.sheets for column in sheet.columns),
    }


def _plain(header: str) -> str:
    return " ".join(header.casefold().split())


def _headings(sheet: SheetReading) -> list[str]:
    return sorted({_plain(column.header) for column in sheet.columns})


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:20]
