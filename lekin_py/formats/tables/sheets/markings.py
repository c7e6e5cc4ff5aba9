"""What calamine leaves out of a workbook: errors, number formats, merged cells and hidden rows.

Without them `#N/A` would pass for an empty cell, and `2 "h"` for a bare 2. Each function here looks through one kind
of file for just these, and marks them in the grids, by sheet name, that hold calamine's values.
"""

import io
import re
import struct
import zipfile
from collections.abc import Callable, Iterator, Mapping
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse

from lekin_py.formats.tables.sheets.grid import Grid, error_cell, uncalculated_cell
from lekin_py.formats.tables.sheets.number_formats import (
    EPOCH_1900,
    EPOCH_1904,
    PLAIN,
    NumberFormat,
    numbered_format,
    unit_in,
)
from lekin_py.formats.tables.sheets.xlsx_reader import Package

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


class _Styles:
    """The styles of a binary workbook, as far as its records have been read."""

    def __init__(self) -> None:
        self.epoch = EPOCH_1900
        self.codes: dict[int, str] = {}
        self.format_numbers: list[int] = []

    def put(self, grid: Grid, row: int, column: int, style: int, number: float) -> None:
        """Set a number anew, by its format. calamine knows no units, and not all dates."""
        shown = numbered_format(self.format_numbers[style], self.codes) if style < len(self.format_numbers) else PLAIN
        if shown != PLAIN or not isinstance(grid.get(row, column), int | float):
            grid.put(row, column, shown.cell(number, self.epoch))


def _packed_number(bits: int) -> float:
    """A number in the 32 bits that Excel calls RK: an integer or the front of a float, perhaps in hundredths."""
    number: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else number


def _error(grid: Grid, row: int, column: int, code: int) -> None:
    grid.put(row, column, error_cell(_ERRORS.get(code, "#N/A")))


def _mark_xls(data: bytes, grids: Mapping[str, Grid]) -> None:
    """The records are named as in Microsoft's [MS-XLS]."""
    import olefile

    with olefile.OleFileIO(io.BytesIO(data)) as file:
        stream = file.openstream("Workbook" if file.exists("Workbook") else "Book").read()
    styles, starts, is_unicode = _Styles(), [], stream[5] == 6
    for kind, body in _xls_records(stream, 0):
        if kind == 0x22:  # Date1904
            styles.epoch = EPOCH_1904 if body[0] else EPOCH_1900
        elif kind == 0x41E:  # Format
            text, is_wide = (body[5:], body[4] & 1) if is_unicode else (body[3:], False)
            code = text.decode("utf-16-le" if is_wide else "cp1252", "replace")
            styles.codes[int.from_bytes(body[:2], "little")] = code
        elif kind == 0xE0:  # XF
            styles.format_numbers.append(int.from_bytes(body[2:4], "little"))
        elif kind == 0x85 and body[5] == 0:  # BoundSheet8, of a worksheet
            starts.append(int.from_bytes(body[:4], "little"))
    for grid, start in zip(grids.values(), starts, strict=False):
        for kind, body in _xls_records(stream, start):
            _mark_xls_record(grid, styles, kind, body)


def _mark_xls_record(grid: Grid, styles: _Styles, kind: int, body: bytes) -> None:
    row, column, style = struct.unpack_from("<3H", body.ljust(6))
    if kind == 0x208 and body[12] & 0x20:  # Row
        grid.hidden_rows.add(row)
    elif kind == 0xE5:  # MergeCells
        for first, last, left, _ in struct.iter_unpack("<4H", body[2:]):
            grid.merge(first, last, left)
    elif kind in (0x27E, 0xBD):  # RK, MulRk
        numbers = struct.iter_unpack("<Hi", body[4 : len(body) - (len(body) - 4) % 6])
        for place, (style, bits) in enumerate(numbers, column):
            styles.put(grid, row, place, style, _packed_number(bits))
    elif kind == 0x203 or (kind == 0x06 and body[12:14] != b"\xff\xff"):  # Number, Formula
        styles.put(grid, row, column, style, number := struct.unpack_from("<d", body, 6)[0])
        if kind == 0x06:
            grid.note_formula(row, column, number == 0)
    elif kind == 0x06 and body[6] == 2:
        _error(grid, row, column, body[8])
    elif kind == 0x205 and body[7]:  # BoolErr
        _error(grid, row, column, body[6])


def _xls_records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records from a BOF to its EOF, without those of the charts between them."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<2H", stream, at)
        depth += (kind == 0x809) - (kind == 0x0A)
        if depth < 1:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _mark_xlsb(data: bytes, grids: Mapping[str, Grid]) -> None:
    """The records are named as in Microsoft's [MS-XLSB]."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        package, styles, main, is_of_cells = Package(archive), _Styles(), "xl/workbook.bin", False
        part, links = package.linked(main, "styles"), package.links(main)
        for kind, body in _xlsb_records(package.read(part) if part else b""):
            is_of_cells = {617: True, 618: False}.get(kind, is_of_cells)  # BrtBeginCellXFs, BrtEndCellXFs
            if kind == 44:  # BrtFmt
                styles.codes[int.from_bytes(body[:2], "little")] = _wide_text(body, 2)
            elif kind == 47 and is_of_cells:  # BrtXF
                styles.format_numbers.append(int.from_bytes(body[2:4], "little"))
        for kind, body in _xlsb_records(package.read(main)):
            if kind == 153:  # BrtWbProp
                styles.epoch = EPOCH_1904 if body[0] & 1 else EPOCH_1900
            elif kind == 156:  # BrtBundleSh
                link = _wide_text(body, 8)
                if grid := grids.get(_wide_text(body, 12 + 2 * len(link))):
                    _mark_xlsb_sheet(grid, styles, package.read(links[link][1]))


def _mark_xlsb_sheet(grid: Grid, styles: _Styles, part: bytes) -> None:
    row = column = 0
    for kind, body in _xlsb_records(part):
        if 12 <= kind <= 18:  # the short form of a cell, which follows the one before it
            kind, body = kind - 11, struct.pack("<I", column + 1) + body
        column, style = int.from_bytes(body[:4], "little"), int.from_bytes(body[4:7], "little")
        if kind == 0:  # BrtRowHdr
            row = column
            grid.hidden_rows.update([row] if body[11] & 0x10 else [])
        elif kind == 176:  # BrtMergeCell
            grid.merge(*struct.unpack_from("<3I", body))
        elif kind == 2:  # BrtCellRk
            styles.put(grid, row, column, style, _packed_number(struct.unpack_from("<i", body, 8)[0]))
        elif kind in (5, 9):  # BrtCellReal, BrtFmlaNum
            styles.put(grid, row, column, style, number := struct.unpack_from("<d", body, 8)[0])
            if kind == 9:
                grid.note_formula(row, column, number == 0)
        elif kind in (3, 11):  # BrtCellError, BrtFmlaError
            _error(grid, row, column, body[8])


def _xlsb_records(part: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0

    def number() -> int:
        nonlocal at
        value = 0
        for shift in (0, 7, 14, 21):  # seven bits a byte; the eighth says that another follows
            value, at = value | (part[at] & 0x7F) << shift, at + 1
            if part[at - 1] < 0x80:
                break
        return value

    while at < len(part):
        kind, size = number(), number()
        yield kind, part[at : at + size]
        at += size


def _wide_text(body: bytes, at: int) -> str:
    length = int.from_bytes(body[at : at + 4], "little")
    return body[at + 4 : at + 4 + 2 * length].decode("utf-16-le", "replace")


def _mark_ods(data: bytes, grids: Mapping[str, Grid]) -> None:
    grid, row = None, 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as part:
        for event, element in iterparse(part, ("start", "end")):
            if event == "start" and element.tag.endswith("}table"):
                grid, row = grids.get(_attributes(element).get("name", "")), 0
            elif event == "end" and element.tag.endswith("}table-row") and grid:
                about = _attributes(element)
                repeats = int(about.get("number-rows-repeated", 1))
                filled = range(row, min(row + repeats, max(len(grid.rows), row + 1)))
                grid.hidden_rows.update(filled if about.get("visibility", "visible") != "visible" else ())
                _mark_ods_row(grid, filled, element)
                row += repeats
                element.clear()


def _mark_ods_row(grid: Grid, rows: range, element: Element) -> None:
    first = 0
    for cell in element:
        about = _attributes(cell)
        columns = range(first, first := first + int(about.get("number-columns-repeated", 1)))
        if (spanned := int(about.get("number-rows-spanned", 1))) > 1:
            grid.merge(rows.start, rows.start + spanned - 1, columns.start)
        if "value-type" in about or "formula" in about:
            paragraph = cell.find("{*}p")
            shown = None if paragraph is None else "".join(paragraph.itertext())
            for row, column in product(rows, columns):
                _mark_ods_cell(grid, row, column, about, shown)


def _mark_ods_cell(grid: Grid, row: int, column: int, about: Mapping[str, str], shown: str | None) -> None:
    kind, value = about.get("value-type"), grid.get(row, column)
    if kind == "error" or ("formula" in about and re.fullmatch(r"#[A-Z/0]+[!?]?|Err:\d+", shown or "")):
        grid.put(row, column, error_cell(shown or "#N/A"))
    elif kind is None and shown is None:
        grid.put(row, column, uncalculated_cell(about["formula"].partition("=")[2]))
    elif kind == "time" and (span := _DURATION.fullmatch(about.get("time-value", ""))):
        days, hours, minutes, seconds = (float(part or 0) for part in span.groups()[1:])
        number = (days + hours / 24 + minutes / 1440 + seconds / 86400) * (-1 if span[1] else 1)
        grid.put(row, column, NumberFormat("clock").cell(number, EPOCH_1900))
    elif kind == "date" and value in (EPOCH_1900, EPOCH_1904):
        grid.put(row, column, None)
    elif value in (0, 1) and shown in ("FALSE", "TRUE"):
        grid.put(row, column, "yes" if value else "no")
    elif isinstance(value, int | float):
        unit = "%" if kind == "percentage" else unit_in(re.sub(r"\d([\d.,'\s]*\d)?([eE][-+]\d+)?", "", shown or ""))
        grid.put(row, column, NumberFormat(unit=unit).cell(value, EPOCH_1900))
    if "formula" in about and value is not None:
        grid.note_formula(row, column, value == 0)


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


MARKERS: dict[str, Callable[[bytes, Mapping[str, Grid]], None]] = {
    ".xls": _mark_xls,
    ".xlsb": _mark_xlsb,
    ".ods": _mark_ods,
}
