"""The sheet of settings, with which a workbook answers the reader's questions itself."""

import re
from collections.abc import Sequence
from datetime import datetime

from lekin_py.formats.tables.cells.lists import unquoted
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.sheets.sheet import Sheet, cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import UNIT_NAMED
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.text.parsing import date_text

OWN_MARK = ("Format", "lekin-py workbook")
VERSION = 2
"""Of the workbook. It follows the mark wherever version 1, which has no number, would be misread or incomplete."""
_MARK = re.compile(rf"{OWN_MARK[1]}(?: (\d.*))?")
SETTINGS = {
    "Name": "name",
    "Note": "note",
    "Time unit": "unit",
    "Start": "start",
    "Now": "now",
    "Decimals": "decimals",
    "Due dates at midnight": "due-time",
    "Decimal mark in text": "decimal",
    OWN_MARK[0]: "format",
}


def _versions(sheets: Sequence[Sheet]) -> list[str]:
    rows = (row for sheet in sheets for row in sheet.rows[:30] if len(row) > 1 and row[0] == OWN_MARK[0])
    return [mark[1] or "1" for row in rows if (mark := _MARK.fullmatch(cell_text(row[1])))]


def is_own_workbook(sheets: Sequence[Sheet]) -> bool:
    """Whether the sheets carry the mark of a workbook that lekin-py wrote."""
    return bool(_versions(sheets))


def check_workbook_version(sheets: Sequence[Sheet]) -> None:
    """Refuse the workbook of a later lekin-py."""
    for version in _versions(sheets):
        if version not in map(str, range(1, VERSION + 1)):
            raise InputError(f"it has workbook version {version} and needs a newer lekin-py")


def read_settings(table: Table, inquiry: Inquiry) -> None:
    """Hand the values in a table of settings to the inquiry, as answers."""
    keys = {label.lower(): key for label, key in SETTINGS.items()}
    for index, row in table.body.items():
        label, cell = cell_text(row[0]), row[1] if len(row) > 1 else None
        if cell is None:
            continue
        if label.lower() not in keys:
            inquiry.assume(f"{table.place(index)}: there is no setting {label!r}{suggestion(label, SETTINGS)}")
            continue
        key = keys[label.lower()]
        text = date_text(cell, "T") if isinstance(cell, datetime) else unquoted(cell_text(cell))
        inquiry.settings[key] = UNIT_NAMED.get(text.lower(), text) if key == "unit" else text
