"""Getting the sheets out of a file or the clipboard."""

import io
import zipfile
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from lekin_py.formats.disk.contents import UnknownEncodingError, decoded, read_bytes
from lekin_py.formats.disk.signatures import workbook_kind
from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.report import Choices
from lekin_py.formats.tables.sheets.calamine_reader import calamine_sheets
from lekin_py.formats.tables.sheets.delimited_text import SEPARATORS, sheets_from_text
from lekin_py.formats.tables.sheets.sheet import UNKNOWN_ENCODING, Cell, Sheet, cell_text
from lekin_py.formats.tables.sheets.xlsx_reader import xlsx_sheets
from lekin_py.model.errors import InputError
from lekin_py.model.shop import limits

__all__ = ["SEPARATORS", "SUFFIXES", "Cell", "Sheet", "cell_text", "read_sheets", "sheets_from_text"]

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".xlsb", ".ods")


def read_sheets(path: Path, choices: Choices) -> list[Sheet]:
    """The sheets of a workbook or a text file, told apart by content, since exports are often misnamed.

    Of the choices, `encoding` and `separator` count.
    """
    data = read_bytes(path)
    with errors_at(path):
        if kind := workbook_kind(data):
            sheets = _workbook_sheets(data, kind)
        else:
            text, encoding = _text(data, choices.get("encoding"))
            sheets = [replace(sheet, encoding=encoding) for sheet in sheets_from_text(text, choices)]
    saved = None
    with suppress(OSError, ValueError, OverflowError):
        saved = datetime.fromtimestamp(path.stat().st_mtime)
    return [replace(sheet, title=path.stem, saved=saved) for sheet in sheets]


def _workbook_sheets(data: bytes, kind: str) -> list[Sheet]:
    try:
        if kind != ".xls":
            _check_unpacked_size(data)
        return xlsx_sheets(data) if kind == ".xlsx" else calamine_sheets(data, kind)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive, record or XML part surfaces as almost any type
        raise InputError(f"the workbook is damaged ({str(error)[:100] or type(error).__name__})") from None


def _check_unpacked_size(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > (most := limits.MOST_UNPACKED_BYTES):
            raise InputError(f"it unpacks to more than {most // 2**20} MB, the most that can be read")


def _text(data: bytes, chosen: str | None) -> tuple[str, str | None]:
    try:
        return decoded(data, chosen)
    except UnknownEncodingError:
        # Still shown, so that the right code page can be asked for and chosen by eye.
        return decoded(data, "latin-1")[0], UNKNOWN_ENCODING
