"""The cells of an .xlsx workbook, with merged cells filled and formulas replaced by their results."""

import io
import re
import warnings
import zipfile
from datetime import date, datetime, time
from typing import Any

from lekin_py.formats.tables.sheets.number_formats import unit_shown
from lekin_py.formats.tables.sheets.sheet import Cell, NumberWithUnit, Sheet, Unreadable
from lekin_py.model.errors import InputError
from lekin_py.model.shop import limits

_MOST_ROWS = 2**20
_NO_RESULT = "its formula has no stored result; open the workbook in a spreadsheet program and save it again"
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")


def workbook_sheets(data: bytes) -> list[Sheet]:
    """The sheets in the bytes of a workbook. A damaged or oversized one is an `InputError`."""
    try:
        _check_archive(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are of no concern here
            return _sheets(data)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive or XML part surfaces as almost any type
        raise InputError(f"the workbook is damaged ({str(error)[:100] or type(error).__name__})") from None


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        most = limits.MOST_UNPACKED_BYTES
        if sum(part.file_size for part in archive.infolist()) > most:
            raise InputError(f"it unpacks to more than {most // 2**20} MB, the most that can be read")
        if "[Content_Types].xml" not in archive.namelist():
            kind = "an OpenDocument file" if "content.xml" in archive.namelist() else "a zip archive"
            raise InputError(f"this is {kind}, not a workbook; save the table as .xlsx or .csv")


def _sheets(data: bytes) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.styles.stylesheet import apply_stylesheet

    # The steps of `ExcelReader.read`, less its pass over every sheet to find the size.
    reader: Any = ExcelReader(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    strings, sheets, room = _shared_strings(reader), [], limits.MOST_CELLS
    limits.check_limit(len(reader.parser.sheets), limits.MOST_SHEETS, "sheets")
    unpacked = characters = 0
    for entry, link in reader.parser.find_sheets():
        if link.Type.endswith("/worksheet"):
            unpacked += reader.archive.getinfo(link.target).file_size  # several sheets can name one part
            limits.check_limit(unpacked, limits.MOST_UNPACKED_BYTES, "bytes in its sheets")
            with reader.archive.open(link.target) as source:
                sheets.append(_sheet(entry, _parser(reader.wb, source, strings), room))
            room -= sum(len(row) + 1 for row in sheets[-1].rows)
            characters += sum(len(cell) for row in sheets[-1].rows for cell in row if isinstance(cell, str))
            limits.check_limit(characters, limits.MOST_BYTES, "characters in its cells")
    return sheets


def _shared_strings(reader: Any) -> list[str]:
    """The workbook's texts, read again where openpyxl has dropped escapes, which would turn _x0041_ into A."""
    from openpyxl.cell.text import Text
    from openpyxl.xml.constants import SHARED_STRINGS
    from openpyxl.xml.functions import fromstring

    part = reader.package.find(SHARED_STRINGS)
    if part is None or b"x005F_" not in (source := reader.archive.read(part.PartName[1:])):
        return list(reader.shared_strings)
    texts: list[Any] = [Text.from_tree(node) for node in fromstring(source) if node.tag.endswith("}si")]
    return [text.content for text in texts]


def _parser(book: Any, source: Any, strings: list[str]) -> Any:
    """openpyxl's streaming parser. Its public readers give either no merged cells or every cell of a claimed range."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    codes = BUILTIN_FORMATS | dict(enumerate(book._number_formats, 164))
    units = {index: unit_shown(codes.get(style.numFmtId, "")) for index, style in enumerate(book._cell_styles)}

    class Parser(WorkSheetParser):
        def parse_cell(self, element: Any) -> Any:
            cell = super().parse_cell(element)
            if cell["data_type"] == "e":
                cell["value"] = Unreadable(str(cell["value"]), f"the cell holds the error {cell['value']}")
            elif cell["value"] is None and element.get("t") != "str":
                formula = element.find(FORMULA_TAG)
                cell["value"] = None if formula is None else Unreadable(f"={formula.text or ''}", _NO_RESULT)
            elif type(cell["value"]) in (int, float) and (unit := units.get(cell["style_id"])):
                cell["value"] = NumberWithUnit(cell["value"], unit)
            return cell

    return Parser(source, strings, True, book.epoch, book._date_formats, book._timedelta_formats)


def _sheet(entry: Any, parser: Any, room: int) -> Sheet:
    rows: list[list[Cell]] = []

    def put(row: int, column: int, value: Cell) -> None:
        nonlocal room
        if row > len(rows) or column > len(rows[row - 1]):
            room -= max(row - len(rows), 0) + column - (len(rows[row - 1]) if row <= len(rows) else 0)
            if room < 0 or column > limits.MOST_COLUMNS or row > _MOST_ROWS:
                most = f"{limits.MOST_COLUMNS:,} columns and {limits.MOST_CELLS:,} cells"
                raise InputError(f"sheet {entry.name!r} is too large; a workbook may have up to {most}")
            rows.extend([] for _ in range(row - len(rows)))
            rows[row - 1].extend([None] * (column - len(rows[row - 1])))
        rows[row - 1][column - 1] = value

    for _, cells in parser.parse():
        for cell in cells:
            if (value := _plain(cell["value"])) is not None:
                put(cell["row"], cell["column"], value)
    # Only downwards: a title or a heading merged across columns is still one text.
    for span in parser.merged_cells.mergeCell if parser.merged_cells else ():
        if span.min_row <= len(rows) and span.min_col <= len(rows[span.min_row - 1]):
            for row in range(span.min_row + 1, min(span.max_row, len(rows)) + 1):
                room -= 1
                put(row, span.min_col, rows[span.min_row - 1][span.min_col - 1])
            if room < 0:
                raise InputError(f"sheet {entry.name!r} has too many merged cells")
    hidden = frozenset(int(r) - 1 for r, of in parser.row_dimensions.items() if of.get("hidden") in ("1", "true"))
    return Sheet(entry.name, rows, entry.state != "visible", hidden)


def _plain(value: Any) -> Cell:
    if isinstance(value, str):
        return (_ESCAPED.sub(lambda found: chr(int(found[1], 16)), value) if "_x" in value else value) or None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if type(value) is date:
        return datetime.combine(value, time.min)
    cell: Cell = value
    return cell
