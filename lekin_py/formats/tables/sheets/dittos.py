"""Ditto marks, which stand for the cell above them."""

from dataclasses import replace

from lekin_py.formats.tables.sheets.sheet import Sheet

_MARKS = frozenset(['"', "“", "”", "„", "″", "〃", "''", '-"-', '- " -', "—„—", "ditto", "Ditto", "dito", "dto."])


def with_dittos_filled(sheet: Sheet) -> Sheet:
    """The sheet with a copy of the cell above in place of each ditto mark, and a remark that says so."""
    rows, first = list(sheet.rows), None
    for index, row in enumerate(rows):
        if index and not _MARKS.isdisjoint(row):
            above, first = [*rows[index - 1], *[None] * len(row)], first or index + 1
            rows[index] = [above[at] if cell in _MARKS else cell for at, cell in enumerate(row)]
    if first is None:
        return sheet
    place = f"row {first}" + (f" of sheet {sheet.name!r}" if sheet.name else "")
    remark = f"A ditto mark, such as a quotation mark alone in {place}, was read as the cell above it"
    return replace(sheet, rows=rows, remarks=(*sheet.remarks, remark))
