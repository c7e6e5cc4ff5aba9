"""Getting the sheets out of a file or the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from itertools import islice
from pathlib import Path

from lekin_py.formats.disk.contents import UnknownEncodingError, decoded, read_bytes
from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.report import Choices
from lekin_py.formats.tables.sheets.sheet import UNKNOWN_ENCODING, Cell, Sheet, cell_text
from lekin_py.formats.tables.sheets.xlsx_reader import workbook_sheets
from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_CELLS, MOST_COLUMNS

__all__ = ["REFUSED_SUFFIXES", "SUFFIXES", "Cell", "Sheet", "cell_text", "read_sheets", "sheets_from_text"]

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm")
REFUSED_SUFFIXES = (".xls", ".xlsb", ".ods", ".numbers")
SEPARATORS = {"tab": "\t", "semicolon": ";", "comma": ",", "bar": "|", "space": " "}
_CURE = "save it as .xlsx or .csv in your spreadsheet program"
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def read_sheets(path: Path, choices: Choices) -> list[Sheet]:
    """The sheets of a workbook or a text file, told apart by content, since exports are often misnamed.

    Of the choices, `encoding` and `separator` count.
    """
    data, suffix = read_bytes(path), path.suffix.lower()
    with errors_at(path):
        if suffix in REFUSED_SUFFIXES:
            raise InputError(f"{suffix} files cannot be read; {_CURE}")
        if data.startswith(_OLD_OFFICE_MARK):
            raise InputError(f"this is an old .xls workbook, or one with a password; {_CURE}, without a password")
        if data.startswith(b"PK\x03\x04"):
            sheets = workbook_sheets(data)
        else:
            text, encoding = _text(data, choices.get("encoding"))
            sheets = [replace(sheet, encoding=encoding) for sheet in sheets_from_text(text, choices)]
    saved = None
    with suppress(OSError, ValueError, OverflowError):
        saved = datetime.fromtimestamp(path.stat().st_mtime)
    return [replace(sheet, title=path.stem, saved=saved) for sheet in sheets]


def _text(data: bytes, chosen: str | None) -> tuple[str, str | None]:
    try:
        return decoded(data, chosen)
    except UnknownEncodingError:
        # Still shown, so that the right code page can be asked for and chosen by eye.
        return decoded(data, "latin-1")[0], UNKNOWN_ENCODING


def sheets_from_text(text: str, choices: Choices) -> list[Sheet]:
    """Delimited text as one sheet. The separator is chosen, declared in a first line `sep=;`, or guessed."""
    text = text.lstrip("\ufeff")
    if re.match(r"\s*<(\?xml|!doctype|html|table)", text, re.IGNORECASE):
        raise InputError(f"this is a web page or XML, not a table; {_CURE}")
    separator = choices.get("separator")
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*(?=[\r\n]|$)', text, re.IGNORECASE):
        separator, text = separator or declared[1], text[declared.end() :]
    separator = SEPARATORS.get(separator, separator) if separator else _likeliest_separator(text)
    if len(separator) != 1 or separator in '"\r\n':
        raise InputError(f"the separator must be one character or one of {', '.join(SEPARATORS)}, not {separator!r}")
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        raise InputError(f"the table has more than {MOST_CELLS:,} cells, the most that can be read")
    rows: list[list[Cell]] = []
    has_odd_quote = text.count('"') % 2
    try:
        for row in _rows(text, separator):
            while row and not row[-1]:
                row.pop()
            if len(row) > MOST_COLUMNS:
                raise InputError(f"row {len(rows) + 1} has more than {MOST_COLUMNS:,} columns")
            if has_odd_quote and any("\n" in cell for cell in row):
                raise InputError(f"row {len(rows) + 1}: a quotation mark is not closed")
            rows.append([_unwrapped(cell) for cell in row])
    except csv.Error as error:
        cause = f"this is no table, or a quotation mark is not closed ({error})"
        raise InputError(f"row {len(rows) + 1}: {cause}") from None
    return [Sheet("", rows, separator=separator)]


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    if separator == " ":
        text = "\n".join(line.strip(" ") for line in re.split(r"\r\n?|\n", text.replace("\t", " ")))
    return csv.reader(io.StringIO(text, None), delimiter=separator, skipinitialspace=True)


def _unwrapped(cell: str) -> str | None:
    """A cell's text, without the wrapping in ="007" by which exports keep a spreadsheet from dropping the zeros."""
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell or None


def _likeliest_separator(text: str) -> str:
    """The separator that gives most rows the same number of cells. A comma may be a decimal mark, so it loses a tie."""

    def evenness(separator: str) -> tuple[int, int]:
        try:
            widths = Counter(len(row) for row in islice(_rows(text[:100_000], separator), 200) if len(row) > 1)
        except csv.Error:
            return 0, 0
        return widths.total() + max(widths.values(), default=0), min(max(widths, default=0), 3)

    best = max("\t;|,", key=evenness)
    return best if evenness(best)[0] else " "
