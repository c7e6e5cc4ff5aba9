"""The cells of an `.xlsx` workbook, with formulas replaced by their results.

The XML is read here, and only as much of it as gives the cells their meaning. openpyxl refuses a whole workbook over a
strict namespace or an odd style, and calamine shows neither errors, number formats nor hidden rows.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from functools import lru_cache
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring, iterparse

from lekin_py.formats.tables.sheets.grid import Grid, Room, error_cell, too_large, uncalculated_cell
from lekin_py.formats.tables.sheets.number_formats import EPOCH_1900, EPOCH_1904, PLAIN, NumberFormat, numbered_format
from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, check_filled_rows
from lekin_py.model.shop import limits

_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


class Package:
    """The parts of a workbook's zip archive, which name each other through links."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {part.filename.lower().replace("\\", "/"): part for part in archive.infolist()}
        self._unpacked = 0

    def read(self, name: str) -> bytes:
        part = self._parts[name.lower()]
        self._unpacked += part.file_size  # several sheets can name one part
        limits.check_limit(self._unpacked, limits.MOST_UNPACKED_BYTES, "bytes in its sheets")
        return self._archive.read(part)

    def links(self, name: str) -> dict[str, tuple[str, str]]:
        """By id, the kind and the name of each part that this one links to."""
        folder, file = posixpath.split(name)
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join("/", folder, link.get("Target", "").replace("\\", "/"))).lstrip("/"),
            )
            for link in fromstring(self.read(posixpath.join(folder, "_rels", f"{file}.rels")))
        }

    def linked(self, name: str, kind: str) -> str | None:
        """The name of the first part of a kind that this one links to, if it is there."""
        found = (part for its_kind, part in self.links(name).values() if its_kind == kind)
        return next((part for part in found if part.lower() in self._parts), None)


def xlsx_sheets(data: bytes) -> list[Sheet]:
    """The sheets in the bytes of a workbook."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return _Workbook(Package(archive)).sheets()


class _Workbook:
    def __init__(self, package: Package) -> None:
        self._package = package
        self._main = package.linked("", "officeDocument") or "xl/workbook.xml"
        self._root = fromstring(package.read(self._main))
        self._epoch = EPOCH_1904 if self._has("workbookPr", "date1904") else EPOCH_1900
        styles = package.linked(self._main, "styles")
        self._formats = _formats(fromstring(package.read(styles))) if styles else {}
        self._strings: list[str] = []

    def _has(self, element: str, flag: str) -> bool:
        return any(found.get(flag) in _TRUE for found in self._root.iterfind(f"{{*}}{element}"))

    def sheets(self) -> list[Sheet]:
        entries, links = self._root.findall("{*}sheets/{*}sheet"), self._package.links(self._main)
        limits.check_limit(len(entries), limits.MOST_SHEETS, "sheets")
        room, parts = Room(), []
        for entry in entries:
            link = next((value for key, value in entry.items() if key.endswith("}id")), None)
            if link and links[link][0] == "worksheet":
                grid = Grid(_unescaped(entry.get("name", "")), entry.get("state", "visible") != "visible", room)
                parts.append((grid, self._package.read(links[link][1])))
        _check_size(parts)
        if strings := self._package.linked(self._main, "sharedStrings"):
            self._strings = [_text(item) for item in _elements(self._package.read(strings), "si")]
        for grid, part in parts:
            self._fill(grid, part)
        # Programs that cannot calculate store 0 for every formula, and mark the workbook as to be calculated.
        is_marked, has_results = self._has("calcPr", "fullCalcOnLoad"), any(grid.has_other_results for grid, _ in parts)
        for grid, _ in parts if is_marked and not has_results else ():
            for row, column in grid.formula_zeros:
                grid.put(row, column, uncalculated_cell("…"))
        return [grid.sheet(is_calculated=has_results and not is_marked) for grid, _ in parts]

    def _fill(self, grid: Grid, part: bytes) -> None:
        row = -1
        for element in _elements(part, "row", "mergeCell"):
            if _name(element.tag) == "mergeCell":
                first, _, last = element.get("ref", "").partition(":")
                grid.merge(_row(first), _row(last or first), _column(first))
                continue
            row, column = _row(element.get("r") or str(row + 2)), -1
            if element.get("hidden") in _TRUE:
                grid.hidden_rows.add(row)
            for cell in (child for child in element if _name(child.tag) == "c"):
                place = cell.get("r")
                row, column = (_row(place), _column(place)) if place else (row, column + 1)
                grid.put(row, column, self._cell(cell, grid, row, column))

    def _cell(self, element: Element, grid: Grid, row: int, column: int) -> Cell:
        children = {_name(child.tag): child for child in element}
        kind, formula = element.get("t", "n"), children.get("f")
        value = children["v"].text if "v" in children else None
        if "is" in children:
            return _text(children["is"]) or None
        if not value:
            return None if formula is None or kind == "str" else uncalculated_cell(formula.text or "")
        if formula is not None:
            grid.note_formula(row, column, is_zero=not value.strip("0.") and kind != "b")
        match kind:
            case "n":
                number = int(value) if value.isdigit() else float(value)
                return self._formats.get(element.get("s", "0"), PLAIN).cell(number, self._epoch)
            case "s":
                return self._strings[int(value)] or None
            case "b":
                return "yes" if value in _TRUE else "no"
            case "e":
                return error_cell(value)
            case "d":
                return _iso_date(value, self._formats.get(element.get("s", "0"), PLAIN), self._epoch)
        return _unescaped(value)


def _check_size(parts: list[tuple[Grid, bytes]]) -> None:
    """Refuse at once what would be refused after minutes of parsing."""
    cells = 0
    for grid, part in parts:
        check_filled_rows(part.count(b"</v></c></row>") + part.count(b"</is></c></row>"))
        if (cells := cells + part.count(b"</v></c>") + part.count(b"</is></c>")) > limits.MOST_CELLS:
            raise too_large(grid.name)


def _elements(part: bytes, *names: str) -> Iterator[Element]:
    """The elements of these names in any namespace. Each is emptied after its turn, to keep the memory small."""
    for _, element in iterparse(io.BytesIO(part)):
        if _name(element.tag) in names:
            yield element
            element.clear()


@lru_cache
def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _row(place: str) -> int:
    """The row of a place such as B7, from 0."""
    if (number := int(place.lstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ$").removesuffix(".0"))) < 1:
        raise ValueError(f"there is no row {number}")
    return number - 1


def _column(place: str) -> int:
    """The column of a place such as B7, from 0."""
    return _column_of_letters(place.rstrip("0123456789").strip("$"))


@lru_cache(maxsize=2**14)
def _column_of_letters(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return column_index_from_string(letters) - 1


def _formats(styles: Element) -> dict[str, NumberFormat]:
    """The number format of each style, by the style's number."""
    codes = {int(f.get("numFmtId", 0)): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    used = (style.get("numFmtId", "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    return {str(style): numbered_format(int(n), codes) for style, n in enumerate(used) if n.isdecimal()}


def _text(item: Element) -> str:
    """A text with its runs of different fonts joined, and without the pronunciation that Japanese ones carry."""
    pieces = (piece for child in item if _name(child.tag) != "rPh" for piece in child.iter() if _name(piece.tag) == "t")
    return _unescaped("".join(piece.text or "" for piece in pieces))


def _unescaped(text: str) -> str:
    """Text with each `_x000D_` as its character. An emoji takes two of them."""
    if "_x" not in text:
        return text
    text = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "surrogatepass")


def _iso_date(text: str, shown: NumberFormat, epoch: datetime) -> Cell:
    """A date as strict workbooks store it. They do so for durations too, as the date that long after the epoch."""
    from openpyxl.utils.datetime import from_ISO8601

    value = from_ISO8601(text)
    if value is None or isinstance(value, time | timedelta):
        return value
    moment = value if isinstance(value, datetime) else datetime.combine(value, time.min)
    days = (moment - epoch) / timedelta(days=1)
    return (NumberFormat("date") if shown.kind == "number" else shown).cell(days, epoch)
