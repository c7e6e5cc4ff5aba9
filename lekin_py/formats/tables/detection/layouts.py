"""What each table of a workbook holds, and which of them are read."""

import re
from collections.abc import Sequence
from itertools import islice

from lekin_py.formats.tables.cells.statuses import STATUS_NAMED
from lekin_py.formats.tables.cells.values import is_figure
from lekin_py.formats.tables.columns import JOB_FIELDS, JOB_PROGRESS, LAYOUTS, PROGRESS, WITH_WORK
from lekin_py.formats.tables.headers import header_of, unnumbered, words_of
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts import changeover_matrix
from lekin_py.formats.tables.report import IGNORE
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table, means_nothing
from lekin_py.model.errors import listing, suggestion

_TEXTBOOK_LETTERS = {"p": "time", "r": "release", "d": "due", "w": "weight", "j": "job"}
_ROUTE = re.compile(r"→|>|[)\]]\W*\w+.*[(\[]|\w\s*[-,;]\s*\w")
_EVERY_SHEET = "all"


def named_roles(table: Table) -> list[str | None]:
    """The role that each header names, before the layout has its say."""
    words = [words_of(header) for header in table.headers]
    letters = _TEXTBOOK_LETTERS if "p" in words and not {"a", "o", "q"} & set(words) else {}
    roles = [header_of(header).role or letters.get(word) for header, word in zip(table.headers, words, strict=True)]
    for at, header in enumerate(table.headers):
        if header_of(unnumbered(header)).role in ("step", "operation") and _holds_timed_steps(table, at):
            roles[at] = "route"
        if words[at] == "state" and not _statuses_in(table, at):  # it may be part of an address
            roles[at] = None
    for at, role in enumerate(roles):
        is_unplaced = not {"workcenter", "machines", "route"} & set(roles)
        if role in ("step", "operation") and is_unplaced and _holds_routes(table, at):
            roles[at] = "route"
    return roles


def _statuses_in(table: Table, column: int) -> set[str]:
    return {words_of(cell_text(cell)) for cell in set(table.cells(column))} & STATUS_NAMED.keys()


def _holds_own_times(table: Table, column: int) -> bool:
    return any(re.search(r"[(\[:=] ?\d", cell_text(cell)) for cell in islice(table.cells(column), 50))


def _holds_timed_steps(table: Table, column: int) -> bool:
    texts = [cell_text(cell) for cell in islice(table.cells(column), 50) if not means_nothing(cell)]
    is_numbered = bool(re.search(r"\d", table.headers[column]))
    return is_numbered and bool(texts) and all(re.search(r"[(\[:=] ?\d|^\(.+[,;]", text[:200]) for text in texts)


def _holds_routes(table: Table, column: int) -> bool:
    texts = [cell_text(cell) for cell in islice(table.cells(column), 50)]
    return 2 * sum(bool(_ROUTE.search(text[:200])) for text in texts) > len(texts)


def numbered_roles(table: Table) -> list[str | None]:
    """The roles in "Machine 1, Time 1, Machine 2, Time 2"; empty for any other header."""
    roles = [header_of(unnumbered(header)).role for header in table.headers]
    places = ("workcenter", "machines", *(() if {"workcenter", "machines"} & set(roles) else ("operation", "step")))
    roles = ["machines" if role in places else role for role in roles]
    return roles if roles.count("machines") == roles.count("time") > 1 else []


def has_repeats(table: Table, column: int) -> bool:
    """Whether some rows carry on from another: by the same name, or by none."""
    return len(set(table.cells(column))) < len(table.body)


def holds_figures(table: Table, column: int) -> bool:
    """Whether at least half of the first filled cells of a column are numbers, durations or dates."""
    cells = [cell for cell in islice(table.cells(column), 200) if not means_nothing(cell)]
    return bool(cells) and 2 * sum(map(is_figure, cells)) >= len(cells)


def _layout(table: Table) -> str:
    """The layout that a table's headers and cells suggest."""
    named = named_roles(table)
    roles, name = set(named), words_of(table.sheet.name)
    first, words = table.first, [words_of(header) for header in table.headers]
    has_job, has_place = roles & {"job", "product"}, roles & {"workcenter", "machines"}
    if words[:2] == ["setting", "value"]:
        return "settings"
    if "catalogue part" in words:
        return "catalogue"
    if not {"from", "to", "time"} <= roles and changeover_matrix.is_changeover_matrix(table):
        return changeover_matrix.LAYOUT
    if {"from", "to"} <= roles and not has_job:
        if "worker" in roles:
            return "absences"
        if "calendar" in roles:
            is_overtime = "overtime from" in words or name == "overtime"
            return "calendars" if "day" in roles else "overtime" if is_overtime else "holidays"
        return ("changeovers" if roles & {"time", "setup"} else "downtime") if has_place else IGNORE
    if {"crews", "count"} <= roles and not has_job and not has_place:
        return "crews"
    if "tools" in roles and not has_job and not has_place:
        return "tools"
    if "route" in named[first + 1 :] or numbered_roles(table):
        return "routes"
    unknown = [at for at, role in enumerate(named) if at > first and not role and table.has_data(at)]
    figures = [at for at in unknown if holds_figures(table, at)]
    if len(unknown) > 1 and all(re.fullmatch(r"(j|job|order) ?\w?\d+", words[at]) for at in unknown):
        return "times-by-machine"
    is_timed = roles & {"time", "fixed_time"} or (
        "machines" in named and _holds_own_times(table, named.index("machines"))
    )
    if has_job and roles & {"step", "operation"} and roles & set(PROGRESS) and not is_timed and len(figures) < 2:
        return "progress"
    if "time" in named[first + 1 :] or (has_place and has_job) or (has_place and "time" in roles):
        return "operations"
    if has_job and roles & {"step", "operation"} and len(figures) > 1 and has_repeats(table, first):
        return "operations"
    if has_place and not (len(figures) > 1 and named[first] == "machines" and not roles & {"speed", "count"}):
        return "machines" if "machines" in roles else "workcenters"
    if (roles & set(JOB_FIELDS) or (has_job and roles & {"status", *JOB_PROGRESS})) and len(figures) < 2:
        return "jobs"
    if re.search("set ?up|changeover|instruction|read ?me", name):
        return IGNORE
    hint = words_of(f"{table.sheet.name} {table.caption} {table.headers[first]}")
    names_machines = re.search(r"machine|sequence|rout", hint) and not re.search(r"time|duration|hours|minutes", hint)
    if figures and len(figures) == len(unknown):
        return "sequence" if names_machines else "times"
    if len(unknown) > 1 and all(re.search(r"\d", table.headers[at]) for at in unknown):
        return "times" if figures else "sequence"
    is_by_job = len(figures) > 1 and named[first] in ("job", "product") and unknown[-1] in figures
    return "times" if is_by_job else IGNORE


def settle_layouts(tables: Sequence[Table], inquiry: Inquiry) -> None:
    """Give each table its layout, chosen or detected, and ask which sheet is meant if several hold jobs."""
    for table in tables:
        table.layout = _layout(table)
    hidden = [table for table in tables if table.sheet.hidden and table.sheet.name != inquiry.chosen("sheet")]
    for table in hidden:
        table.layout = IGNORE
    shown = [table for table in tables if not any(table is other for other in hidden)]
    _pair_matrices(shown)
    work = [table for table in shown if table.layout in WITH_WORK]
    is_progress_alone = inquiry.open_scale is not None and any(table.layout == "progress" for table in shown)
    if (
        not work
        and not is_progress_alone
        and (unclear := [table for table in shown if table.body and table.layout != "settings"])
    ):
        work = [max(unclear, key=lambda table: len(table.body) * len(table.headers))]
        work[0].layout = "operations"
    for table in tables:
        is_main = bool(work) and table is work[0]
        if chosen := inquiry.chosen(table.layout_key) or (inquiry.chosen("layout") if is_main else None):
            if chosen in LAYOUTS:
                table.layout = chosen
            else:
                inquiry.refuse(f"there is no layout {chosen!r}{suggestion(chosen, LAYOUTS)}")
        elif table.layout == IGNORE and not (inquiry.is_own_workbook and table.sheet.name == "Instructions"):
            cause = "it is hidden" if table.sheet.hidden else "it holds no table that is known here"
            inquiry.ask(table.layout_key, f"{table.place()} was passed over: {cause}", LAYOUTS, IGNORE)
    _choose_among(tables, inquiry)


def _pair_matrices(tables: Sequence[Table]) -> None:
    times, sequences = ([table for table in tables if table.layout == layout] for layout in ("times", "sequence"))
    if len(times) == 2 and not sequences and _could_be_machine_numbers(times[1]) and times[0].sheet is times[1].sheet:
        times[1].layout = "sequence"
    elif sequences and not any(table.layout in WITH_WORK for table in tables):
        numeric = [table for table in sequences if holds_figures(table, len(table.headers) - 1)]
        if len(numeric) == 1 and re.search("sequence|rout", words_of(f"{numeric[0].sheet.name} {numeric[0].caption}")):
            return
        for table in sorted(numeric, key=_could_be_machine_numbers)[:1]:
            table.layout = "times"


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
