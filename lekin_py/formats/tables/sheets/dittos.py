"""Ditto marks, which stand for the cell above them."""

from dataclasses import replace

from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, cell_text
from lekin_py.formats.tables.vocabulary.words import MARKS

_MARKS = MARKS["ditto"]


def with_dittos_filled(sheet: Sheet) -> Sheet:
    """The sheet with each ditto mark replaced by the cell above, past any empty rows, and a remark that says so."""
    if all(map(_MARKS.isdisjoint, sheet.rows)):
        return sheet
    rows, first = list(sheet.rows), None
    above: dict[int, Cell] = {}
    for index, row in enumerate(rows):
        if above and not _MARKS.isdisjoint(row):
            rows[index] = [above.get(at) if cell in _MARKS else cell for at, cell in enumerate(row)]
            first = first or index + 1
        if any(cell_text(cell).strip() for cell in row):
            above = dict(enumerate(rows[index]))
    if first is None:
        return sheet
    place = f"row {first}" + (f" of sheet {sheet.name!r}" if sheet.name else "")
    remark = f"A ditto mark, such as a quotation mark alone in {place}, was read as the cell above it"
    return replace(sheet, rows=rows, remarks=(*sheet.remarks, remark))
