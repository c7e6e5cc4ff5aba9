"""Where on a sheet the tables are: under a title, without a header, or two matrices one below the other."""

import re
from collections import Counter
from itertools import islice, takewhile

from lekin_py.formats.tables.cells.values import is_figure
from lekin_py.formats.tables.columns import PLACES
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, cell_text
from lekin_py.formats.tables.table import Row, Table, cell_at, filled, filled_rows, means_nothing
from lekin_py.formats.tables.vocabulary.headers import header_of, measure_of
from lekin_py.formats.tables.vocabulary.words import STEMS, WORDS, words_of
from lekin_py.model.errors import listing
from lekin_py.model.shop.limits import MOST_TABLE_AREA

_ROWS_SEARCHED = 60
_SUBTOTAL, _AFTER_SUBTOTAL, _SUM = (WORDS[name].pattern for name in ("subtotals", "after-subtotals", "sum-rows"))
_TOTAL = re.compile(rf"(.* )?{_SUBTOTAL}|{_SUBTOTAL} {_AFTER_SUBTOTAL}\b.*|{_SUM}")
_MAY_BE_TOTAL = re.compile(f"{_SUBTOTAL}|{_SUM}", re.IGNORECASE)


def tables_on(sheet: Sheet, suffix: str, inquiry: Inquiry) -> list[Table]:
    """The tables on a sheet: none, one, or two matrices. `suffix` tells this sheet's choices from the others'."""
    rows = filled_rows(sheet)
    if not rows:
        return []
    inquiry.check_limit(len(rows) * max(map(len, rows.values())), MOST_TABLE_AREA, "cells, empty ones included")
    header_row = _header_row(rows, f"header{suffix}", inquiry)
    above = [row for index, row in rows.items() if header_row is not None and index < header_row]
    body = {index: row for index, row in rows.items() if header_row is None or index > header_row}
    if header_row is None and len(rows[max(rows)]) > 1:
        above = [body.pop(index) for index in takewhile(lambda index: _is_title(rows[index]), rows)]
    table = _table(sheet, header_row, rows, body, above)
    table.layout_key = f"layout{suffix}"
    return [table] if inquiry.is_own_workbook else _with_second_matrix(table, rows)


def _table(sheet: Sheet, header: int | None, rows: dict[int, Row], body: dict[int, Row], above: list[Row]) -> Table:
    headers = [] if header is None else [" ".join(cell_text(cell).split()) for cell in rows[header]]
    headers += [""] * (max(map(len, body.values()), default=0) - len(headers))
    if header is not None and len(body) > 1 and _holds_units(units := body[min(body)], headers):
        del body[min(body)]
        for at, unit in enumerate(units):
            if unit and not header_of(headers[at]).measure.unit:
                headers[at] += f" ({cell_text(unit).strip('()[]')})"
    caption = " ".join(cell_text(cell) for row in above[-2:] for cell in filled(row))
    return Table(sheet, header, headers, body, caption)


def _holds_units(row: Row, headers: list[str]) -> bool:
    """Whether a row is a second line of the header, such as "min" under "Setup"."""
    roles = (None, "time", "setup", "fixed_time", "wait", "move", "queue")
    timed = (cell_text(cell) for cell, header in zip(row, headers, strict=False) if header_of(header).role in roles)
    measures = (measure_of(text) for text in timed if text.islower() or text[:1] in "([" or "/" in text)
    names_unit = "Setting" not in headers and any(measure.unit and not rest for measure, rest in measures)
    return names_unit and not any(is_figure(cell) or re.search(r"\d", cell_text(cell)) for cell in row)


def _is_title(row: Row) -> bool:
    return len(filled(row)) == 1 and not is_figure(row[-1])


def _known_roles(row: Row) -> int:
    return len({header_of(cell).role for cell in row[:100] if isinstance(cell, str)} - {None})


def _header_row(rows: dict[int, Row], key: str, inquiry: Inquiry) -> int | None:
    """The index of the header: the chosen row, or else the one that looks most like it. None if there is none."""
    if chosen := inquiry.chosen(key) or inquiry.chosen("header"):
        if chosen == "none":
            return None
        if chosen.isdecimal() and len(chosen) < 9 and int(chosen) - 1 in rows:
            return int(chosen) - 1
        inquiry.refuse(f"{key} must be the number of a row that is not empty, or none; not {chosen!r}")
    top = dict(islice(rows.items(), _ROWS_SEARCHED))
    for index, row in top.items():
        if list(row[:2]) == ["Setting", "Value"] or (inquiry.is_own_workbook and _known_roles(row) > 1):
            return index
    widths = Counter(len(filled(row)) for row in top.values() if len(filled(row)) > 1)
    usual = max(widths, key=lambda width: (widths[width], width), default=1)
    wide = [index for index, row in top.items() if len(filled(row)) >= max(usual - 1, min(usual, 2))]
    best = max(top, key=lambda index: (_known_roles(top[index]), index in wide))
    known = _known_roles(top[best])
    if known >= 3 or (known == 2 and best in wide):
        return best
    # A line such as "Printed, 4 Jan" can be nearly as wide as a narrow table, but ends before the table does.
    reach = Counter(len(top[index]) for index in wide).most_common(1)[0][0]
    first = next(index for index in wide if len(top[index]) >= reach)
    row = top[first]
    if _known_roles(row) or not any(map(is_figure, row)):
        return first
    numbers = [cell_text(cell) for cell in filled(row[1:] if not is_figure(row[0]) else row)]
    counts_up = numbers in ([str(n + start) for n in range(len(numbers))] for start in (0, 1))
    below = next((other for index, other in top.items() if index > first), row)
    is_corner = row[0] is None and row.index(filled(row)[0]) > below.index(filled(below)[0])
    return first if is_corner or (counts_up and not is_figure(row[0]) and _is_label(row[0])) else None


def _is_label(cell: Cell) -> bool:
    return STEMS["corners"].are_within(cell_text(cell)) and not cell_text(cell)[-1].isdigit()


def _with_second_matrix(table: Table, rows: dict[int, Row]) -> list[Table]:
    """The table, split where a second matrix begins: the first job's name comes again, under a header of its own."""
    indexes = list(table.body)
    roles = {header_of(header).role for header in table.headers[table.first + 1 :]}
    if table.header_row is None or len(indexes) < 3 or roles & {"time", *PLACES, "route"}:
        return [table]
    first = filled(rows[indexes[0]])[0]
    again = next((at for at, index in enumerate(indexes) if at > 1 and filled(rows[index])[0] == first), None)
    if again is None:
        return [table]
    header, end = indexes[again - 1], again - 1
    across = rows[header][1:]
    if not across or (any(map(is_figure, across)) and across != rows[table.header_row][1:]):
        return [table]
    while end > 1 and len(filled(rows[indexes[end - 1]])) == 1:
        end -= 1
    captions = [rows[index] for index in indexes[end : again - 1]]
    second = _table(table.sheet, header, rows, {index: rows[index] for index in indexes[again:]}, captions)
    second.layout_key = f"{table.layout_key}{'' if ':' in table.layout_key else ':'}#2"
    table.body = {index: rows[index] for index in indexes[:end]}
    return [table, second]


def drop_rows_without_data(table: Table) -> None:
    """Take repeated headers, totals and remarks out of a table."""
    headers = [header.casefold() for header in table.headers if header]
    places = [at for at, header in enumerate(table.headers) if header_of(header).role in PLACES]
    totals, remarks = list[int](), dict[int, str]()
    is_at_end, first = len(headers) > 1, table.first
    for index in reversed(list(table.body)):
        row = table.body[index]
        cells = filled(row) if None in row else row
        label = cells[0] if isinstance(cells[0], str) else ""
        is_alone = len(cells) == 1 and label
        is_closing = is_alone and is_at_end and len(row) == first + 1 and not is_figure(label)
        if len(cells) == len(headers) and all(map(_repeats, cells, headers)):
            pass
        elif _is_total(label) and all(means_nothing(cell := cell_at(row, at)) or cell == label for at in places):
            totals.append(index)
        elif is_closing or label.startswith("# ") or (is_alone and label == table.caption):
            remarks[index] = label
        elif not all(map(means_nothing, cells)):
            is_at_end = False
            continue
        del table.body[index]
    table.remarks = "; ".join(remarks.values())
    sheet = f"sheet {table.sheet.name!r}, " if table.sheet.name else ""
    for kind, indexes in (("a total", totals), ("a remark", remarks)):
        if rows := [str(index + 1) for index in sorted(indexes)]:
            table.assumptions.append(f"{sheet}row {listing(rows)}: passed over as {kind}")


def _repeats(cell: Cell, header: str) -> bool:
    return " ".join(cell_text(cell).casefold().split()) == header


def _is_total(label: str) -> bool:
    return bool(_MAY_BE_TOTAL.search(label) and _TOTAL.fullmatch(words_of(label)))


def take_group_headings(table: Table) -> None:
    """Make a last column of the lines such as "Work center: Lathe" that head groups of rows."""
    first, width = table.first, len(table.headers)
    short = ((index, row) for index, row in table.body.items() if len(row) <= first + 2)
    headings = {index: found for index, row in short if (found := _heading(filled(row)))}
    if len(labels := {label for label, _ in headings.values()}) != 1:
        return
    label, roles = labels.pop(), {header_of(header).role for header in table.headers}
    if (role := header_of(label).role) in roles:
        return
    name = table.caption.rpartition(f"{label}:")[2].strip() if f"{label}:" in table.caption else ""
    for index, row in list(table.body.items()):
        name, start = headings[index][1] if index in headings else name, cell_text(cell_at(row, first))
        if index in headings or _is_total(start.replace(name, "")):
            del table.body[index]
        elif name and start:  # a row that begins empty may be a sum
            table.body[index] = [*row, *[None] * (width - len(row)), name]
    table.headers.append(label)
    table.assumptions.append(f"Lines such as {table.place(min(headings))} give the {label!r} of the rows beneath them")
    if role in PLACES and roles.isdisjoint(("step", "operation")):
        table.assumptions.append("No column numbers the steps, so each job goes through the groups from the top down")


def _heading(cells: list[Cell]) -> tuple[str, str] | None:
    """The label and the name in a row that may head a group."""
    if len(cells) > 2 or not isinstance(cells[0], str) or ":" not in cells[0]:
        return None
    label, _, name = (part.strip() for part in " ".join(map(cell_text, cells)).partition(":"))
    return (label, name) if name and header_of(label).role in ("job", "product", *PLACES) else None
