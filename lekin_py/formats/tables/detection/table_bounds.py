"""Where on a sheet the tables are: under a title, without a header, or two matrices one below the other."""

import re
from collections import Counter
from itertools import islice

from lekin_py.formats.tables.cells.values import is_figure
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.sheets.sheet import Cell, Sheet, cell_text
from lekin_py.formats.tables.table import Row, Table, filled, filled_rows, means_nothing
from lekin_py.formats.tables.vocabulary.headers import header_of, measure_of
from lekin_py.formats.tables.vocabulary.words import words_of
from lekin_py.model.errors import listing
from lekin_py.model.shop.limits import MOST_TABLE_AREA

_ROWS_SEARCHED = 60
_TOTAL = re.compile(
    r"(.* )?(sub)?totals?|(sub)?totals? (for|of|time|hours|hrs|minutes|mins?|load|per)\b.*|"
    r"sum|summe|gesamt|totale|average"
)


def tables_on(sheet: Sheet, suffix: str, inquiry: Inquiry) -> list[Table]:
    """The tables on a sheet: none, one, or two matrices. `suffix` tells this sheet's choices from the others'."""
    rows = filled_rows(sheet)
    if not rows:
        return []
    inquiry.check_limit(len(rows) * max(map(len, rows.values())), MOST_TABLE_AREA, "cells, empty ones included")
    header_row = _header_row(rows, f"header{suffix}", inquiry)
    above = [row for index, row in rows.items() if header_row is not None and index < header_row]
    body = {index: row for index, row in rows.items() if header_row is None or index > header_row}
    is_wide = len(rows[max(rows)]) > 1
    for index in list(body)[:-1] if header_row is None and is_wide else ():
        if not _is_title(body[index]):
            break
        above.append(body.pop(index))
    table = _table(sheet, header_row, rows, body, above)
    table.layout_key = f"layout{suffix}"
    return [table] if inquiry.is_own_workbook else _with_second_matrix(table, rows)


def _table(sheet: Sheet, header: int | None, rows: dict[int, Row], body: dict[int, Row], above: list[Row]) -> Table:
    headers = [] if header is None else [" ".join(cell_text(cell).split()) for cell in rows[header]]
    headers += [""] * (max(map(len, body.values()), default=0) - len(headers))
    if header is not None and len(body) > 1 and _holds_units(units := body[min(body)], headers):
        del body[min(body)]
        for at, unit in enumerate(units):
            headers[at] += (
                f" ({cell_text(unit).strip('()[]')})" if unit and not header_of(headers[at]).measure.unit else ""
            )
    caption = " ".join(cell_text(cell) for row in above[-2:] for cell in filled(row))
    return Table(sheet, header, headers, body, caption)


def _holds_units(row: Row, headers: list[str]) -> bool:
    """Whether a row is a second line of the header, such as "min" under "Setup"."""
    columns = zip(map(cell_text, row), headers, strict=False)
    timed = (
        text
        for text, header in columns
        if header_of(header).role in (None, "time", "setup", "fixed_time", "wait", "move")
    )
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
    return bool(re.search(r"job|machine|time|order", cell_text(cell).lower())) and not cell_text(cell)[-1].isdigit()


def _with_second_matrix(table: Table, rows: dict[int, Row]) -> list[Table]:
    """The table, split where a second matrix begins: the first job's name comes again, under a header of its own."""
    indexes = list(table.body)
    roles = {header_of(header).role for header in table.headers[table.first + 1 :]}
    if table.header_row is None or len(indexes) < 3 or roles & {"time", "workcenter", "machines", "route"}:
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


def drop_rows_without_data(table: Table) -> list[str]:
    """Takes out repeated headers, totals and remarks, and says which rows went."""
    headers = [header.casefold() for header in table.headers if header]
    places = [at for at, header in enumerate(table.headers) if header_of(header).role in ("workcenter", "machines")]
    dropped: dict[str, list[int]] = {"a total": [], "a remark": []}
    is_at_end, first = len(headers) > 1, table.first
    for index, row in reversed(list(table.body.items())):
        cells = filled(row)
        label = cells[0] if isinstance(cells[0], str) else ""
        is_remark = len(cells) == 1 and label and is_at_end and len(row) == first + 1 and not is_figure(label)
        has_place = any(at < len(row) and not means_nothing(row[at]) and row[at] != label for at in places)
        if len(cells) == len(headers) and [" ".join(cell_text(c).casefold().split()) for c in cells] == headers:
            del table.body[index]
        elif label and not has_place and _is_total(label):
            dropped["a total"].append(index)
        elif is_remark or label.startswith("# ") or (len(cells) == 1 and label == table.caption):
            dropped["a remark"].append(index)
        elif all(map(means_nothing, cells)):
            del table.body[index]
        else:
            is_at_end = False
    table.remarks = "; ".join(cell_text(filled(table.body[index])[0]) for index in dropped["a remark"])
    for index in (index for indexes in dropped.values() for index in indexes):
        del table.body[index]
    sheet = f"sheet {table.sheet.name!r}, " if table.sheet.name else ""
    return [
        f"{sheet}row {listing(str(index + 1) for index in reversed(indexes))}: passed over as {kind}"
        for kind, indexes in dropped.items()
        if indexes
    ]


def _is_total(label: str) -> bool:
    return bool(re.search("(?i)tot|sum|gesamt|aver", label) and _TOTAL.fullmatch(words_of(label)))


def take_group_headings(table: Table) -> list[str]:
    """Make a last column of the rows such as "Work center: Lathe" that head groups of rows, and say so."""
    headings = {index: found for index, row in table.body.items() if (found := _heading(filled(row)))}
    if not headings:
        return []
    label, name = headings[min(headings)][0], None
    role = header_of(label).role
    if any(header_of(header).role == role for header in table.headers) or {own for own, _ in headings.values()} != {
        label
    }:
        return []
    if (above := table.caption.rpartition(f"{label}:"))[1]:
        name = above[2].strip()
    first, width = table.first, len(table.headers)
    for index, row in list(table.body.items()):
        start = cell_text(row[first]) if first < len(row) else ""
        if index in headings or (name and _is_total(start.replace(name, ""))):
            name = headings[index][1] if index in headings else name
            del table.body[index]
        elif name and start:  # a row that begins empty may be a sum
            table.body[index] = [*row, *[None] * (width - len(row)), name]
    table.headers.append(label)
    return [f"Lines such as that in {table.place(min(headings))} were read as the {label!r} of the rows beneath them"]


def _heading(cells: list[Cell]) -> tuple[str, str] | None:
    """The label and the name in a row that may head a group."""
    if len(cells) > 2 or not isinstance(cells[0], str) or ":" not in cells[0]:
        return None
    label, _, name = (part.strip() for part in " ".join(map(cell_text, cells)).partition(":"))
    return (label, name) if name and header_of(label).role in ("job", "product", "workcenter", "machines") else None
