"""Writing rows of values as an .xlsx workbook in which text is only ever text."""

import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from typing import Any

from lekin_py.model.errors import InputError

Written = str | int | float | date | None
MOST_CHARACTERS = 32_767
MOST_ROWS = 2**20
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_NOT_IN_SHEET_NAMES = re.compile(r"[\[\]:*?/\\\x00-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class WrittenSheet:
    """A sheet to be written, whose first row is the header.

    What is typed into `text_columns` later stays text, so 007 keeps its zeros. No column is wider than `widest`.
    """

    name: str
    rows: Sequence[Sequence[Written]]
    text_columns: Sequence[int] = field(default=())
    widest: int = 50


def write_workbook_bytes(sheets: Iterable[WrittenSheet]) -> bytes:
    """The `.xlsx` file for these sheets. What a workbook cannot hold is an `InputError`."""
    from openpyxl import Workbook

    sheets = list(sheets)
    for sheet in sheets:
        _check_fits(sheet)
    book = Workbook(write_only=True)
    for sheet, name in zip(sheets, sheet_names(sheet.name for sheet in sheets), strict=True):
        _fill(book.create_sheet(name), sheet)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def sheet_names(wanted: Iterable[str]) -> list[str]:
    """Names that spreadsheets accept: short, without the forbidden characters, and unique whatever their case."""
    names, taken = [], {"history"}
    for wish in wanted:
        name = base = _NOT_IN_SHEET_NAMES.sub("_", wish)[:31].strip("' ") or "Sheet"
        number = 1
        while name.lower() in taken:
            number += 1
            name = f"{base[: 28 - len(str(number))]} ({number})"
        taken.add(name.lower())
        names.append(name)
    return names


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def _check_fits(sheet: WrittenSheet) -> None:
    if len(sheet.rows) > MOST_ROWS:
        raise InputError(f"sheet {sheet.name!r} would have more than the {MOST_ROWS:,} rows that a workbook holds")
    for number, row in enumerate(sheet.rows, 1):
        if any(isinstance(text, str) and len(text) > 4000 and len(_escaped(text)) > MOST_CHARACTERS for text in row):
            raise InputError(f"sheet {sheet.name!r}, row {number}: a cell holds up to {MOST_CHARACTERS:,} characters")


def _fill(worksheet: Any, sheet: WrittenSheet) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    def cell(value: Written, is_header: bool, stays_text: bool) -> Any:
        if isinstance(value, date) and value.year < 1901:
            value = str(value)
        if not is_header and not isinstance(value, str | date):
            return value
        content: Any = _escaped(value) if isinstance(value, str) else value
        made = WriteOnlyCell(worksheet, content)
        if isinstance(value, str):
            made.data_type = "s"
            if stays_text or value.startswith(("=", "+", "-", "@")):
                made.number_format = "@"
        elif isinstance(value, datetime):
            made.number_format = "yyyy-mm-dd hh:mm:ss" if value.second else "yyyy-mm-dd hh:mm"
        elif isinstance(value, date):
            made.number_format = "yyyy-mm-dd"
        if is_header:
            made.font = Font(name="Calibri", size=11, bold=True)
        return made

    for column in range(max(map(len, sheet.rows), default=0)):
        shown = (len(str(row[column] or "")) for row in sheet.rows[:500] if column < len(row))
        dimension = worksheet.column_dimensions[get_column_letter(column + 1)]
        dimension.width = min(max(8, max(shown, default=0)) + 3, sheet.widest)
        if column in sheet.text_columns:
            dimension.number_format = "@"
    worksheet.freeze_panes = "A2"
    for number, row in enumerate(sheet.rows):
        worksheet.append([cell(value, number == 0, column in sheet.text_columns) for column, value in enumerate(row)])
