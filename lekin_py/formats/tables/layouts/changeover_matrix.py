"""Changeover times as a matrix: the old family down the side, the new one across the top."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.columns import PLACES
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import header_of, measure_of
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, words_of

_EVERYWHERE = "all"


def label_column(table: Table) -> int:
    """The column that names the old families."""
    first = table.first
    has_place = header_of(table.headers[first]).role in PLACES
    return first + 1 if has_place and first + 2 < len(table.headers) else first


def _title(table: Table) -> str:
    return f"{table.title} {table.headers[label_column(table)]}"


def is_changeover_matrix(table: Table) -> bool:
    """Whether a table's title speaks of changeovers, and its rows and columns have mostly the same names."""
    if table.header_row is None or not SHEET_WORDS["changeovers"].begin_in(_title(table)):
        return False
    label = label_column(table)
    across = {words_of(header) for header in table.headers[label + 1 :] if header}
    down = {words_of(cell_text(cell)) for cell in table.cells(label)}
    return len(across) > 1 and 2 * len(across & down) > min(len(across), len(down))


def matrix_roles(table: Table) -> dict[int, str]:
    """The role of each column of the matrix, by the column's index."""
    label = label_column(table)
    families = {at: "stage" for at, header in enumerate(table.headers) if at > label and header}
    return {table.first: "workcenter"} | {label: "from"} | families


def matrix_changeovers(table: Table, records: Records) -> Iterator[tuple[Table, int, Record]]:
    """A record for each filled cell, as a list of changeovers would give it."""

    def time(cell: Cell, column: Column) -> Amount | None:
        return None if cell in ("x", "X") else records.times.duration(cell, replace(column, header="Changeover"))

    families = {column.index: records.names.name(column.header, column) for column in table.having("stage")}
    place: Record = {}
    for row, record in records.of(table, stage=time, **{"from": records.names.name}):
        place = {"workcenter": record["workcenter"]} if "workcenter" in record else place
        if "from" not in record or (table.having("workcenter") and not place):
            records.inquiry.refuse("the row needs its family, and its workcenter if any", table.sheet.name, row)
            continue
        for at in filter(record.__contains__, families):
            yield table, row, place | {"from": record["from"], "to": families[at], "time": record[at]}


def workcenters_meant(table: Table, floor: Mapping[str, Collection[str]], records: Records) -> list[str]:
    """The workcenters that a table of changeovers is for: that which its title names, or its machine; else all.

    A title with other words may name them in some other way, so it is asked about.
    """
    title = f" {words_of(_title(table))} "
    names = ((words_of(name), center) for center, machines in floor.items() for name in (center, *machines))
    found = [(len(words), center) for words, center in names if words and f" {words} " in title]
    assumed = max(found)[1] if found else _EVERYWHERE
    answers = {_EVERYWHERE: "Every workcenter", **{center: center for center in floor}}
    where = "every workcenter" if assumed == _EVERYWHERE else repr(assumed)
    told = f"{table.place()} was read as the changeovers at {where}"
    told += ", from a row's family to a column's" if table.layout == "changeover-matrix" else ""
    known = (*SHEET_WORDS["changeovers"], *SHEET_WORDS["general"])
    others = [w for w in measure_of(table.title)[1] if w.isalpha() and not w.startswith(known)]
    is_sure = bool(found) or not others or len(floor) == 1
    key, text = (
        table.layout_key.replace("layout", "changeovers", 1),
        f"Where do the changeovers in {table.place()} apply?",
    )
    chosen = records.inquiry.ask(key, text, answers, assumed if is_sure else None, told)
    return list(floor) if chosen in (None, _EVERYWHERE) else [str(chosen)]
