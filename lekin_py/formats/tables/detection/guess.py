"""The layout that one table suggests, by the claims of its columns, its cells and its title."""

import re

from lekin_py.formats.tables.columns import IGNORE, JOB_FIELDS, JOB_PROGRESS, PROGRESS
from lekin_py.formats.tables.detection import contents
from lekin_py.formats.tables.detection.contents import OWN_TIME, has_repeats, holds_figures, share
from lekin_py.formats.tables.layouts import changeover_matrix
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, words_of

PLACES = {"workcenter", "machines", "alternatives"}
A_JOB, A_MACHINE = r"^(j|job|order) ?\w?\d+$", r"^(m|mc|machine) ?\d+\b"
# A machine in a matrix may be called Mould or Transport.
_MAY_BE_MACHINES = (
    None,
    *("tools", "wait", "move", "lead", "outside", "base", "queue", "break"),
    *("from", "to", "next", "worker", "setup-crew"),
)


def guess_layout(table: Table) -> str:
    """The likeliest layout of a table; `IGNORE` if it has none."""
    roles, words = set(table.claimed), [words_of(header) for header in table.headers]
    if table.system:
        return "operations"
    if words[:2] == ["setting", "value"]:
        return "settings"
    if "catalogue part" in words:
        return "catalogue"
    if not {"from", "to", "time"} <= roles and changeover_matrix.is_changeover_matrix(table):
        return changeover_matrix.LAYOUT
    if roles & {"job", "product", "route", "due"} or table.has_series:
        return _of_jobs(table)
    return _of_periods(table) or _of_the_floor(table) or _of_jobs(table)


def unclaimed(table: Table) -> list[int]:
    """The filled columns that may stand for machines."""
    first = table.first
    columns = (at for at, role in enumerate(table.claimed) if at > first and role in _MAY_BE_MACHINES)
    return [at for at in columns if table.has_data(at) and not contents.holds_dates(table, at)]


def _of_periods(table: Table) -> str | None:
    """The layout of a table whose rows go from something to something: families, times of day, or dates."""
    named, roles, says = table.claimed, set(table.claimed), _says(table)
    has_place, has_people = roles & PLACES, roles & {"crews", "worker"}
    has_date = any(role in ("date", "day") and contents.holds_dates(table, at) for at, role in enumerate(named))
    starts = [named.index(role) for role in ("from", "available") if role in named][:1]
    has_span, has_clocks = starts and "to" in roles, any(contents.holds_clocks(table, at) for at in starts)
    has_moments = any(
        contents.holds_dates(table, at) or ("closed" in says and holds_figures(table, at)) for at in starts
    )
    are_families = SHEET_WORDS["changeovers"].begin_in(table.sheet.name) or not (has_date or has_clocks or has_moments)
    if has_span and roles & {"time", "setup"} and are_families:
        return "changeovers"
    has_hours = "hours" in roles or ("daily" in roles and not has_place and not has_people)
    if not has_date and (has_hours or (has_span and (has_clocks or "day" in roles))):
        return IGNORE if "closed" in says else "crews" if has_people and not has_place else "calendars"
    if not (has_date or has_span or ("from" in roles and says & {"closed", "holidays"})):
        return None
    if not has_place and not has_people:
        is_closed = "holidays" in says or ("calendar" in roles and "open" not in says)
        return "overtime" if "overtime" in says else "holidays" if is_closed else IGNORE
    if says & {"closed", "holidays"}:
        return "downtime" if has_place else "absences"
    return "opening" if "open" in says and "overtime" not in says else IGNORE


def _says(table: Table) -> set[str]:
    """What a table's title, or else its headers, say of its periods: "open", "closed", "holidays" or "overtime"."""
    roles = ("from", "to", "available", "note", "worker", None)
    headers = " ".join(header for header, role in zip(table.headers, table.claimed, strict=True) if role in roles)
    kinds = ("open", "closed", "holidays", "overtime")
    by_title, by_headers = ({kind for kind in kinds if SHEET_WORDS[kind].begin_in(t)} for t in (table.title, headers))
    return {"holidays"} if "open again" in words_of(headers) else by_title or by_headers


def _of_the_floor(table: Table) -> str | None:
    """The layout of a table that is plainly a list of machines, crews or tools."""
    roles = set(table.claimed)
    has_steps = roles & {"step", "operation"}
    if not roles & PLACES:
        if has_steps or "time" in roles:
            return None
        return "crews" if roles & {"crews", "worker"} else "tools" if "tools" in roles else None
    has_one_row_each = table.claimed[table.first] in PLACES and not has_repeats(table, table.first)
    if roles & {"speed", "count", "daily"} or (has_one_row_each and "time" in roles and not has_steps):
        return "machines" if "machines" in roles else "workcenters"
    return None


def _of_jobs(table: Table) -> str:
    """The layout of a table that seems to be about jobs."""
    named, roles, first, unknown = table.claimed, set(table.claimed), table.first, unclaimed(table)
    figures = [at for at in unknown if holds_figures(table, at)]
    has_steps = roles & {"job", "product"} and roles & {"step", "operation"}
    has_own_times = "machines" in named and share(table, named.index("machines"), OWN_TIME)
    if "route" in named[first + 1 :] or table.has_series:
        return "routes"
    if len(unknown) > 1 and all(re.search(A_JOB, words_of(table.headers[at])) for at in unknown):
        return "times-by-machine"
    if has_steps and roles & set(PROGRESS) and not (roles & {"time", "fixed_time"} or has_own_times or figures[1:]):
        return "progress"
    if "time" in named[first + 1 :] or (roles & PLACES and roles & {"job", "product", "time"}):
        return "operations"
    if (has_steps or named[first] == "job") and figures[1:] and has_repeats(table, first):
        return "operations"
    are_numbered = figures == unknown and all(re.search(r"\d", table.headers[at]) for at in unknown)
    may_be_matrix = are_numbered or not SHEET_WORDS["floor"].begin_in(table.sheet.name)
    if roles & PLACES and not (named[first] == "machines" and figures[1:] and may_be_matrix):
        return "machines" if "machines" in roles else "workcenters"
    of_named_jobs = "job" in roles and roles & {"product", "status", "parent", "after", "needs", *JOB_PROGRESS}
    lists_jobs = of_named_jobs or roles & set(JOB_FIELDS)
    if lists_jobs and len(figures) < 2:
        return "jobs"
    return _of_matrix(table, unknown, figures) or ("jobs" if lists_jobs and named[first] == "job" else IGNORE)


def _of_matrix(table: Table, unknown: list[int], figures: list[int]) -> str | None:
    """The layout of a table whose `unknown` columns may be machines or steps. Some of them hold `figures`."""
    if re.search("set ?up|changeover|instruction|read ?me", words_of(table.sheet.name)):
        return None
    if figures and figures == unknown:
        hint = words_of(f"{table.title} {table.headers[table.first]}")
        if share(table, table.first, A_MACHINE) == 1:
            return "times-by-machine"
        is_timed = re.search(r"time|duration|hours|minutes", hint)
        return "sequence" if re.search(r"machine|sequence|rout", hint) and not is_timed else "times"
    if len(unknown) > 1 and all(re.search(r"\d", table.headers[at]) for at in unknown):
        return "times" if figures else "sequence"
    is_by_job = len(figures) > 1 and table.claimed[table.first] in ("job", "product") and unknown[-1] in figures
    return "times" if is_by_job else None
