"""The layouts of a workbook's tables as they fit together, and which of them are read."""

import re
from collections.abc import Sequence

from lekin_py.formats.tables.columns import IGNORE, JOB_FIELDS, LAYOUTS, WEEK, WITH_WORK
from lekin_py.formats.tables.detection.contents import (
    A_JOB,
    A_MACHINE,
    has_repeats,
    holds_any_figures,
    holds_figures,
    is_one_kind,
    share,
)
from lekin_py.formats.tables.detection.guess import WHERE, guess_layout, list_of_places, unclaimed
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table, of_layout
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, STEMS
from lekin_py.model.errors import listing, suggestion

_EVERY_SHEET = "all"


def settle_layouts(tables: Sequence[Table], inquiry: Inquiry) -> None:
    """Give each table its layout, chosen or detected, and ask where that is in doubt."""
    shown = [table for table in tables if not table.sheet.hidden or table.sheet.name == inquiry.chosen("sheet")]
    for table in shown:
        table.layout = guess_layout(table)
    _pair_matrices(shown)
    _find_machines_among_hours(shown)
    _fit_to_operations(shown, is_chosen=inquiry.chosen("sheet") is not None)
    work = of_layout(shown, *WITH_WORK)
    is_progress_alone = inquiry.is_update and of_layout(shown, "progress")
    unclear = [table for table in shown if table.body and table.layout != "settings"]
    if not work and not is_progress_alone and unclear:
        work = [max(unclear, key=lambda table: len(table.body) * len(table.headers))]
        work[0].layout = "operations"
    for table in tables:
        is_main = bool(work) and table is work[0]
        chosen = inquiry.chosen(table.layout_key) or (inquiry.chosen("layout") if is_main else None)
        if chosen and chosen not in LAYOUTS:
            inquiry.refuse(f"there is no layout {chosen!r}{suggestion(chosen, LAYOUTS)}")
            continue
        if not chosen or inquiry.chosen(table.layout_key):
            _ask_layout(table, len(shown) > 1, inquiry)
        table.layout = chosen or (IGNORE if inquiry.is_waiting_for(table.layout_key) and not is_main else table.layout)
    _choose_among(tables, inquiry)


def _ask_layout(table: Table, has_others: bool, inquiry: Inquiry) -> None:
    """Ask about a table that would be left out with its figures, or that may not be what it seems."""
    place, key, name = table.place(), table.layout_key, table.sheet.name

    def among(*layouts: str) -> dict[str, str]:
        return {layout: LAYOUTS[layout] for layout in (*layouts, *LAYOUTS)}

    if table.layout == IGNORE and not (inquiry.is_own_workbook and name == "Instructions"):
        has_figures = any(holds_any_figures(table, at) for at in range(len(table.headers)))
        if table.sheet.hidden or not has_figures or SHEET_WORDS["text"].begin_in(name):
            cause = "it is hidden" if table.sheet.hidden else "it holds no table that is known here"
            inquiry.ask(key, f"What does {place} hold?", LAYOUTS, IGNORE, f"{place} was passed over: {cause}")
        elif table.claims_any("from") and table.claims_any(*WHERE):
            text = f"Does {place} say when the machines work, or when they are down?"
            inquiry.ask(key, text, among("opening", "downtime"))
        else:
            headers = listing(repr(header) for header in table.headers if header)
            text = f"What does {place} hold? It has figures{f' under {headers}' * bool(headers)}."
            inquiry.ask(key, text, among(IGNORE))
    elif table.layout == "jobs" and has_others and SHEET_WORDS["past"].begin_in(name):
        inquiry.ask(key, f"Are the jobs in {place} to be planned?", among(IGNORE, "jobs"))
    elif table.layout == "times" and _may_be_turned(table):
        inquiry.ask(key, f"Has {place} a row for each job, or for each machine?", among("times", "times-by-machine"))
    elif table.layout == "times" and not has_others and is_one_kind(table, unclaimed(table)):
        text = f"Does a job in {place} go through all the machines, or is its row one operation for any of them?"
        inquiry.ask(key, text, among("times", "operations"))


def _may_be_turned(table: Table) -> bool:
    """Whether a matrix has Machine in its corner, and nothing shows that this speaks of its columns."""
    are_machines = any(re.search(A_MACHINE, words) or words.isdecimal() for words in table.words)
    return table.claimed[table.first] in WHERE and not are_machines and not share(table, table.first, A_JOB)


def _pair_matrices(tables: Sequence[Table]) -> None:
    """A matrix of machines needs one of times. With bare numbers, either may have been taken for the other."""
    times, sequences = of_layout(tables, "times"), of_layout(tables, "sequence")
    if len(times) == 2 and not sequences and _could_be_machine_numbers(times[1]) and times[0].sheet is times[1].sheet:
        times[1].layout = "sequence"
    elif sequences and not of_layout(tables, *WITH_WORK):
        numeric = [table for table in sequences if holds_figures(table, len(table.headers) - 1)]
        if len(numeric) > 1 or (numeric and not STEMS["routes"].are_within(numeric[0].title)):
            min(numeric, key=_could_be_machine_numbers).layout = "times"
    elif not times:
        for table in sequences:
            table.layout = "machines" if table.claims_any("machines") else IGNORE


def _find_machines_among_hours(tables: Sequence[Table]) -> None:
    """A sheet of hours with one row for each machine, and more to say of it, is the list of machines."""
    has_list = of_layout(tables, "machines", "workcenters")
    for table in of_layout(tables, "calendars"):
        for at in (table.claiming("machines") or table.claiming("workcenter"))[:1]:
            further = set(table.claimed) - {table.claimed[at], *WEEK, "calendar", "note"}
            says_more = further & {"count", "quantity", "speed", "family"} if has_list else further
            if says_more and not has_repeats(table, at):
                table.layout = list_of_places(table)


def _fit_to_operations(tables: Sequence[Table], is_chosen: bool) -> None:
    """Beside a sheet of operations, one with dates of its jobs lists the orders, and one without jobs holds none."""
    routings, others = list[Table](), list[Table]()
    for table in of_layout(tables, "operations", "times", "jobs", IGNORE):
        is_routing = table.layout == "operations" and table.claims_any(*WHERE, "step", "operation")
        (routings if is_routing else others).append(table)
    if not routings or not others:
        return
    names = {name for table in routings for name in _names(table)}
    for table in others:
        is_related = not names.isdisjoint(_names(table))
        if is_related and table.claims_any("job") and table.claims_any(*JOB_FIELDS):
            table.layout = "jobs"
        elif not (is_related or is_chosen or table.claims_any("job", "product")):
            table.layout = IGNORE


def _names(table: Table) -> set[str]:
    """What may be the names of a table's jobs or parts."""
    columns = table.claiming("job", "product") or [table.first]
    return {text.casefold() for at in columns for text in table.texts(at, None)}


def _could_be_machine_numbers(table: Table) -> bool:
    rows = ([cell_text(cell) for cell in row[table.first + 1 :] if cell is not None] for row in table.body.values())
    return all(all(map(str.isdecimal, row)) and len(set(row)) == len(row) for row in rows)


def _choose_among(tables: Sequence[Table], inquiry: Inquiry) -> None:
    work = [table for table in tables if table.layout in WITH_WORK and table.body]
    names = list(dict.fromkeys(table.sheet.name for table in work))
    if len(names) > 1 or (names and names[0] and inquiry.chosen("sheet")):
        answers = {**{name: name for name in names}, _EVERY_SHEET: "All of them together"}
        chosen = inquiry.ask("sheet", f"Several sheets hold jobs: {listing(names)}. Which is meant?", answers)
        for table in work:
            if chosen != _EVERY_SHEET and table.sheet.name != (chosen or names[0]):
                table.layout = IGNORE
