"""What each table of a workbook holds, and which of them are read."""

import re
from collections.abc import Sequence

from lekin_py.formats.tables.columns import IGNORE, JOB_FIELDS, JOB_PROGRESS, LAYOUTS, PROGRESS, WEEK, WITH_WORK
from lekin_py.formats.tables.detection import contents
from lekin_py.formats.tables.detection.contents import OWN_TIME, has_repeats, holds_figures, share
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts import changeover_matrix
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, words_of
from lekin_py.model.errors import listing, suggestion

_EVERY_SHEET = "all"
_PLACES = {"workcenter", "machines", "alternatives"}
_A_JOB, _A_MACHINE = r"^(j|job|order) ?\w?\d+$", r"^(m|mc|machine) ?\d+\b"
# A machine in a matrix may be called Mould or Transport.
_MAY_BE_MACHINES = (
    None,
    "tools",
    "wait",
    "move",
    "lead",
    "outside",
    "base",
    "from",
    "to",
    "worker",
    "setup-crew",
    "next",
)


def _layout(table: Table) -> str:
    """The layout that a table's headers and cells suggest."""
    roles, words = set(table.claimed), [words_of(header) for header in table.headers]
    if table.system:
        return "operations"
    if words[:2] == ["setting", "value"]:
        return "settings"
    if "catalogue part" in words:
        return "catalogue"
    if not {"from", "to", "time"} <= roles and changeover_matrix.is_changeover_matrix(table):
        return changeover_matrix.LAYOUT
    names_jobs = roles & {"job", "product", "route", "due"} or table.has_series
    return (None if names_jobs else _of_the_floor(table)) or _of_jobs(table)


def _of_the_floor(table: Table) -> str | None:
    """The layout of a table that names no jobs, if it is one about machines, workers, tools or their hours."""
    named = table.claimed
    roles, start = set(named), next((named.index(role) for role in ("from", "available") if role in named), None)
    has_place, has_people, says = roles & _PLACES, roles & {"crews", "worker"}, _says(table)
    has_date = any(role in ("date", "day") and contents.holds_dates(table, at) for at, role in enumerate(named))
    has_span = start is not None and "to" in roles
    has_clocks = start is not None and contents.holds_clocks(table, start)
    is_dated = has_date or (start is not None and contents.holds_dates(table, start))
    is_period = is_dated or has_clocks or (start is not None and holds_figures(table, start) and "closed" in says)
    are_families = SHEET_WORDS["changeovers"].begin_in(table.sheet.name) or not is_period
    if has_span and roles & {"time", "setup"} and are_families:
        return "changeovers"
    if not has_date and ("hours" in roles or (has_span and (has_clocks or "day" in roles))):
        weekly = "crews" if has_people and not has_place else "calendars"
        return IGNORE if "closed" in says else weekly
    if has_date or has_span or ("from" in roles and says & {"closed", "holidays"}):
        if not has_place and not has_people:
            is_closed = "holidays" in says or ("calendar" in roles and "open" not in says)
            return "overtime" if "overtime" in says else "holidays" if is_closed else IGNORE
        if says & {"closed", "holidays"}:
            return "downtime" if has_place else "absences"
        return "opening" if "open" in says and "overtime" not in says else IGNORE
    if not has_place:
        is_timed = roles & {"time", "step", "operation"}
        return None if is_timed else "crews" if has_people else "tools" if "tools" in roles else None
    is_list = named[table.first] in _PLACES and "time" in roles and not has_repeats(table, table.first)
    if roles & {"speed", "count"} or (is_list and not roles & {"step", "operation"}):
        return "machines" if "machines" in roles else "workcenters"
    return None


def _says(table: Table) -> set[str]:
    """What a table's title, or else its headers, say of its periods: "open", "closed", "holidays" or "overtime"."""
    roles = ("from", "to", "available", "note", "worker", None)
    headers = " ".join(header for header, role in zip(table.headers, table.claimed, strict=True) if role in roles)
    kinds = ("open", "closed", "holidays", "overtime")
    by_title, by_headers = ({kind for kind in kinds if SHEET_WORDS[kind].begin_in(t)} for t in (table.title, headers))
    if "open again" in words_of(headers):
        return {"holidays"}
    return by_title or by_headers


def _of_jobs(table: Table) -> str:
    """The layout of any other table."""
    named, first = table.claimed, table.first
    roles, has_place = set(named), set(named) & _PLACES
    has_steps = roles & {"job", "product"} and roles & {"step", "operation"}
    if "route" in named[first + 1 :] or table.has_series:
        return "routes"
    unknown = _unclaimed(table)
    unknown = [at for at in unknown if not contents.holds_dates(table, at)]
    figures = [at for at in unknown if holds_figures(table, at)]
    if len(unknown) > 1 and all(re.search(_A_JOB, words_of(table.headers[at])) for at in unknown):
        return "times-by-machine"
    is_timed = roles & {"time", "fixed_time"} or (
        "machines" in named and share(table, named.index("machines"), OWN_TIME)
    )
    if has_steps and roles & set(PROGRESS) and not is_timed and len(figures) < 2:
        return "progress"
    if "time" in named[first + 1 :] or (has_place and roles & {"job", "product", "time"}):
        return "operations"
    if (has_steps or named[first] == "job") and len(figures) > 1 and has_repeats(table, first):
        return "operations"
    is_matrix = len(figures) > 1 and named[first] == "machines" and not SHEET_WORDS["floor"].begin_in(table.sheet.name)
    if has_place and not is_matrix and not _holds_steps(table, unknown):
        return "machines" if "machines" in roles else "workcenters"
    of_jobs = roles & set(JOB_FIELDS) or (
        "job" in roles and roles & {"status", "parent", "after", "needs", *JOB_PROGRESS}
    )
    if (of_jobs or {"job", "product"} <= roles) and len(figures) < 2:
        return "jobs"
    if re.search("set ?up|changeover|instruction|read ?me", words_of(table.sheet.name)):
        return IGNORE
    hint = words_of(f"{table.title} {table.headers[first]}")
    names_machines = re.search(r"machine|sequence|rout", hint) and not re.search(r"time|duration|hours|minutes", hint)
    if figures and len(figures) == len(unknown) and share(table, first, _A_MACHINE) == 1:
        return "times-by-machine"
    if figures and len(figures) == len(unknown):
        return "sequence" if names_machines else "times"
    if len(unknown) > 1 and all(re.search(r"\d", table.headers[at]) for at in unknown):
        return "times" if figures else "sequence"
    is_by_job = len(figures) > 1 and named[first] in ("job", "product") and unknown[-1] in figures
    return "times" if is_by_job else "jobs" if of_jobs and named[first] == "job" else IGNORE


def _holds_steps(table: Table, columns: Sequence[int]) -> bool:
    """Whether these are the numbered columns of a matrix of machines, whose corner may be headed Machine."""
    is_numbered = all(re.search(r"\d", table.headers[at]) and holds_figures(table, at) for at in columns)
    return len(columns) > 1 and is_numbered and table.claimed[table.first] == "machines"


def settle_layouts(tables: Sequence[Table], inquiry: Inquiry) -> None:
    """Give each table its layout, chosen or detected, and ask where that is in doubt."""
    shown = [table for table in tables if not table.sheet.hidden or table.sheet.name == inquiry.chosen("sheet")]
    for table in shown:
        table.layout = _layout(table)
    _pair_matrices(shown)
    _find_machines_among_hours(shown)
    _fit_to_operations(shown, is_chosen=inquiry.chosen("sheet") is not None)
    work = [table for table in shown if table.layout in WITH_WORK]
    is_progress_alone = inquiry.open_scale is not None and any(table.layout == "progress" for table in shown)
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
        kinds = (holds_figures, contents.holds_dates, contents.holds_hours)
        has_figures = any(holds(table, at) for at in range(len(table.headers)) for holds in kinds)
        if table.sheet.hidden or not has_figures or SHEET_WORDS["text"].begin_in(name):
            cause = "it is hidden" if table.sheet.hidden else "it holds no table that is known here"
            inquiry.ask(key, f"What does {place} hold?", LAYOUTS, IGNORE, f"{place} was passed over: {cause}")
        elif "from" in table.claimed and _PLACES & set(table.claimed):
            inquiry.ask(
                key, f"Does {place} say when the machines work, or when they are down?", among("opening", "downtime")
            )
        else:
            headers = listing(repr(header) for header in table.headers if header)
            inquiry.ask(
                key, f"What does {place} hold? It has figures{f' under {headers}' * bool(headers)}.", among(IGNORE)
            )
    elif table.layout == "jobs" and has_others and SHEET_WORDS["past"].begin_in(name):
        inquiry.ask(key, f"Are the jobs in {place} to be planned?", among(IGNORE, "jobs"))
    elif table.layout == "times" and _may_be_turned(table):
        inquiry.ask(key, f"Has {place} a row for each job, or for each machine?", among("times", "times-by-machine"))
    elif table.layout == "times" and not has_others and contents.is_one_kind(table, _unclaimed(table)):
        text = f"Does a job in {place} go through all the machines, or is its row one operation for any of them?"
        inquiry.ask(key, text, among("times", "operations"))


def _unclaimed(table: Table) -> list[int]:
    """The filled columns that may stand for machines."""
    first = table.first
    return [
        at for at, role in enumerate(table.claimed) if at > first and role in _MAY_BE_MACHINES and table.has_data(at)
    ]


def _may_be_turned(table: Table) -> bool:
    """Whether a matrix has Machine in its corner, and nothing shows that this speaks of its columns."""
    are_machines = any(re.search(_A_MACHINE, words_of(header)) or header.isdecimal() for header in table.headers)
    return table.claimed[table.first] in _PLACES and not are_machines and not share(table, table.first, _A_JOB)


def _pair_matrices(tables: Sequence[Table]) -> None:
    times, sequences = ([table for table in tables if table.layout == layout] for layout in ("times", "sequence"))
    if len(times) == 2 and not sequences and _could_be_machine_numbers(times[1]) and times[0].sheet is times[1].sheet:
        times[1].layout = "sequence"
    elif sequences and not any(table.layout in WITH_WORK for table in tables):
        numeric = [table for table in sequences if holds_figures(table, len(table.headers) - 1)]
        if len(numeric) == 1 and re.search("sequence|rout", words_of(numeric[0].title)):
            return
        for table in sorted(numeric, key=_could_be_machine_numbers)[:1]:
            table.layout = "times"
    elif not times:  # a matrix of machines needs one of times
        for table in sequences:
            table.layout = "machines" if "machines" in table.claimed else IGNORE


def _find_machines_among_hours(tables: Sequence[Table]) -> None:
    """A sheet of hours with one row for each machine, and more to say of it, is the list of machines."""
    has_list = any(table.layout in ("machines", "workcenters") for table in tables)
    for table in (table for table in tables if table.layout == "calendars"):
        roles = set(table.claimed)
        name = "machines" if "machines" in roles else "workcenter"
        says_more = roles & {"count", "quantity", "speed", "family"} or (
            not has_list and roles - {name, *WEEK, "calendar", "note"}
        )
        if name in roles and says_more and not has_repeats(table, table.claimed.index(name)):
            table.layout = "machines" if name == "machines" else "workcenters"


def _fit_to_operations(tables: Sequence[Table], is_chosen: bool) -> None:
    """Beside a sheet of operations, one with dates of its jobs lists the orders, and one without jobs holds none."""
    routings = [
        table
        for table in tables
        if table.layout == "operations" and {*_PLACES, "step", "operation"} & set(table.claimed)
    ]
    names = {name for table in routings for name in _names(table)} if tables[1:] else set()
    for table in (table for table in tables if routings and table.layout in ("times", "jobs", "operations", IGNORE)):
        roles, is_related = set(table.claimed), not names.isdisjoint(_names(table))
        if table.layout == "operations" and roles & {*_PLACES, "step", "operation"}:
            continue
        if is_related and "job" in roles and roles & set(JOB_FIELDS):
            table.layout = "jobs"
        elif not (is_related or is_chosen or roles & {"job", "product"}):
            table.layout = IGNORE


def _names(table: Table) -> set[str]:
    """What may be the names of a table's jobs or parts."""
    columns = [at for at, role in enumerate(table.claimed) if role in ("job", "product")] or [table.first]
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
