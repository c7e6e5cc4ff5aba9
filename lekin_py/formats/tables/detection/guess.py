"""The layout that one table suggests, by the claims of its columns, its cells and its title."""

import re

from lekin_py.formats.tables.columns import IGNORE, JOB_FIELDS, JOB_PROGRESS, PLACES, PROGRESS
from lekin_py.formats.tables.detection.contents import (
    A_JOB,
    A_MACHINE,
    OWN_TIME,
    has_repeats,
    holds_clocks,
    holds_dates,
    holds_figures,
    share,
)
from lekin_py.formats.tables.layouts.changeover_matrix import is_changeover_matrix
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, STEMS, words_of

WHERE = (*PLACES, "alternatives")
# A machine in a matrix may be called Mould or Transport.
_MAY_BE_MACHINES = (
    *(None, "tools", "wait", "move", "lead", "outside", "base", "queue", "break"),
    *("from", "to", "next", "worker", "setup-crew"),
)


def guess_layout(table: Table) -> str:
    """The likeliest layout of a table; `IGNORE` if it has none."""
    if table.system:
        return "operations"
    if table.words[:2] == ["setting", "value"]:
        return "settings"
    if "catalogue part" in table.words:
        return "catalogue"
    if not {"from", "to", "time"} <= set(table.claimed) and is_changeover_matrix(table):
        return "changeover-matrix"
    if table.claims_any("job", "product", "route", "due") or table.has_series:
        return _of_jobs(table)
    return _of_periods(table) or _of_the_floor(table) or _of_jobs(table)


def unclaimed(table: Table) -> list[int]:
    """The filled columns that may stand for machines."""
    first = table.first
    columns = (at for at, role in enumerate(table.claimed) if at > first and role in _MAY_BE_MACHINES)
    return [at for at in columns if table.has_data(at) and not holds_dates(table, at)]


def list_of_places(table: Table) -> str:
    """The layout of a table that lists where work is done."""
    return "machines" if table.claims_any("machines") else "workcenters"


def _of_periods(table: Table) -> str | None:
    """The layout of a table whose rows go from something to something: families, times of day, or dates."""
    has, says = table.claims_any, _says(table)
    has_place, has_people = has(*WHERE), has("crews", "worker")
    has_date = any(holds_dates(table, at) for at in table.claiming("date", "day"))
    starts = (table.claiming("from") or table.claiming("available"))[:1]
    has_span, has_clocks = starts and has("to"), any(holds_clocks(table, at) for at in starts)
    has_moments = any(holds_dates(table, at) or ("closed" in says and holds_figures(table, at)) for at in starts)
    are_families = SHEET_WORDS["changeovers"].begin_in(table.sheet.name) or not (has_date or has_clocks or has_moments)
    if has_span and has("time", "setup") and are_families:
        return "changeovers"
    has_hours = has("hours") or (has("daily") and not has_place and not has_people)
    if not has_date and (has_hours or (has_span and (has_clocks or has("day")))):
        return IGNORE if "closed" in says else "crews" if has_people and not has_place else "calendars"
    if not (has_date or has_span or (has("from") and says & {"closed", "holidays"})):
        return None
    if not has_place and not has_people:
        is_closed = "holidays" in says or (has("calendar") and "open" not in says)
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
    has = table.claims_any
    if has(*WHERE):
        has_one_row_each = table.claimed[table.first] in WHERE and not has_repeats(table, table.first)
        is_list = has("speed", "count", "daily") or (has_one_row_each and has("time") and not has("step", "operation"))
        return list_of_places(table) if is_list else None
    if has("step", "operation", "time"):
        return None
    return "crews" if has("crews", "worker") else "tools" if has("tools") else None


def _of_jobs(table: Table) -> str:
    """The layout of a table that seems to be about jobs."""
    has, first, unknown = table.claims_any, table.first, unclaimed(table)
    corner, others = table.claimed[first], table.claimed[first + 1 :]
    figures = [at for at in unknown if holds_figures(table, at)]
    has_steps = has("job", "product") and has("step", "operation")
    has_own_times = any(share(table, at, OWN_TIME) for at in table.claiming("machines")[:1])
    if "route" in others or table.has_series:
        return "routes"
    if len(unknown) > 1 and all(re.search(A_JOB, table.words[at]) for at in unknown):
        return "times-by-machine"
    if has_steps and has(*PROGRESS) and not (has("time", "fixed_time") or has_own_times or len(figures) > 1):
        return "progress"
    if "time" in others or (has(*WHERE) and has("job", "product", "time")):
        return "operations"
    if (has_steps or corner == "job") and len(figures) > 1 and has_repeats(table, first):
        return "operations"
    are_numbered = figures == unknown and all(map(table.is_numbered, unknown))
    may_be_matrix = are_numbered or not SHEET_WORDS["floor"].begin_in(table.sheet.name)
    if has(*WHERE) and not (corner == "machines" and len(figures) > 1 and may_be_matrix):
        return list_of_places(table)
    lists_jobs = has(*JOB_FIELDS) or (
        has("job") and has("product", "status", "parent", "after", "needs", *JOB_PROGRESS)
    )
    if lists_jobs and len(figures) < 2:
        return "jobs"
    return _of_matrix(table, unknown, figures) or ("jobs" if lists_jobs and corner == "job" else IGNORE)


def _of_matrix(table: Table, unknown: list[int], figures: list[int]) -> str | None:
    """The layout of a table whose `unknown` columns may be machines or steps. Some of them hold `figures`."""
    if STEMS["no-matrix"].are_within(table.sheet.name):
        return None
    if figures and figures == unknown:
        if share(table, table.first, A_MACHINE) == 1:
            return "times-by-machine"
        hint = f"{table.title} {table.headers[table.first]}"
        is_of_routes = STEMS["machines"].are_within(hint) or STEMS["routes"].are_within(hint)
        return "sequence" if is_of_routes and not STEMS["times"].are_within(hint) else "times"
    if len(unknown) > 1 and all(map(table.is_numbered, unknown)):
        return "times" if figures else "sequence"
    is_by_job = len(figures) > 1 and table.claimed[table.first] in ("job", "product") and unknown[-1] in figures
    return "times" if is_by_job else None
