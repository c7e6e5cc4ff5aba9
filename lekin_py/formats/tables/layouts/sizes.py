"""Counting operations and machines from the bare cells, to refuse too many before any time goes into reading them."""

import re
from collections import Counter
from collections.abc import Sequence

from lekin_py.formats.tables.columns import PLACES, WITH_WORK
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.routes import split_route
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table, of_layout
from lekin_py.model.shop.limits import MOST_MACHINES, MOST_OPERATIONS

_ONE_NAME = re.compile(r"(?!.* (or|and) )[^\d,;/|+&=:(\[\n]*\d+")
"""A name such as "Lathe 12", which is surely no list."""


def check_sizes(tables: Sequence[Table], inquiry: Inquiry) -> None:
    """End the reading if the tables surely have more operations or machines than a shop may have."""
    work = of_layout(tables, *WITH_WORK)
    inquiry.check_limit(sum(map(_least_operations, work)), MOST_OPERATIONS, "operations")
    for table in (*work, *of_layout(tables, "machines", "workcenters")):
        for column in table.having(*PLACES) if len(table.body) > MOST_MACHINES else ():
            names = {cell_text(cell).casefold() for cell in table.cells(column.index)}
            inquiry.check_limit(sum(bool(_ONE_NAME.fullmatch(name)) for name in names), MOST_MACHINES, "machines")


def _least_operations(table: Table) -> int:
    """How many operations a table has at least, where a row holds several. Rows were counted with the sheet."""
    if table.layout == "operations":
        return 0
    if routes := [cell_text(cell) for column in table.having("route") for cell in table.cells(column.index)]:
        return sum(len(split_route(route)) for route in routes) if sum(map(len, routes)) > MOST_OPERATIONS else 0
    times = table.having("stage", "time")
    if len(times) * len(table.body) <= MOST_OPERATIONS:
        return 0
    cells = Counter(cell for column in times for cell in table.cells(column.index))
    return sum(count for cell, count in cells.items() if re.search("[1-9]", cell_text(cell)))
