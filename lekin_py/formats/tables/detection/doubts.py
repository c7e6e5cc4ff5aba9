"""Accounting for every column: each has a role that fits, is known to be harmless, or is asked about."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lekin_py.formats.tables.columns import IGNORE, OF_JOBS, PLACES, PROGRESS, ROLES, ROLES_IN, TABLES
from lekin_py.formats.tables.detection.contents import (
    has_repeats,
    holds_any_figures,
    holds_figures,
    holds_flags,
    share,
    statuses_in,
)
from lekin_py.formats.tables.detection.misfits import Trial, misfit
from lekin_py.formats.tables.detection.roles import Roles
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.report import Column, column_letters
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import sounds_harmless, sounds_important
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, WORDS
from lekin_py.model.errors import listing

_USUAL = ("job", *PLACES, "time", "setup", "quantity", "due", "release", "weight", "status")
"""The roles that are offered first."""
_NAMES = ("job", "product", *PLACES, "step", "operation", "tools", "worker", "calendar")


def account_for_columns(table: Table, unaided: Roles, tables: Sequence[Table], inquiry: Inquiry) -> bool:
    """Ask about each column that is in doubt, tell of those left out, and say whether the table can be read.

    A question stays listed once it is answered: it is that which the `unaided` roles would raise.
    """
    has_quantities = inquiry.is_update or any(each.having("quantity", "own-quantity") for each in tables)
    roles = {column.index: column.role for column in table.columns if column.role != IGNORE}
    now, before = Trial(table, roles, has_quantities), Trial(table, unaided, has_quantities)
    if inquiry.is_update and table.layout not in (*OF_JOBS, "catalogue") and not _lacking(now):
        return True  # the shop has its own machines and hours
    in_doubt = set()
    for column in (column for column in table.columns if table.has_data(column.index)):
        is_chosen = inquiry.chosen(column.key) is not None
        if (doubt := _doubt(before if is_chosen else now, column.index, inquiry)) is not None:
            _ask(table, column, doubt, unaided.get(column.index), inquiry)
            if not is_chosen:
                in_doubt.add(column.index)
    _tell(table, [c for c in table.columns if c.index not in in_doubt and not inquiry.chosen(c.key)], inquiry)
    table.columns = [replace(column, role=IGNORE) if column.index in in_doubt else column for column in table.columns]
    for role in _lacking(now) if not inquiry.is_waiting else ():
        cure = f"head it {role.capitalize()!r}, or choose column:HEADER={role}"
        inquiry.refuse(f"no column holds the {ROLES[role].lower()}; {cure}", table.sheet.name, table.header_row)
    return not _lacking(now) and in_doubt.isdisjoint(roles)


def _lacking(trial: Trial) -> list[str]:
    """The roles that the layout needs, and no column has."""
    groups = (group.split("|") for group in TABLES[trial.table.layout].needs.split())
    return [group[0] for group in groups if trial.column_of.keys().isdisjoint(group)]


def _ask(table: Table, column: Column, doubt: str, likely: str | None, inquiry: Inquiry) -> None:
    allowed = ROLES_IN[table.layout]
    offered = [role for role in (likely, table.claimed[column.index], *_USUAL, *allowed) if role and role in allowed]
    name = f"headed {column.header!r}" if column.header else "which has no header"
    first = next(iter(table.texts(column.index)), "")[:30]
    text = f"What does {table.place(column=column.index)} hold, {name}, with values like {first!r}? {doubt}"
    inquiry.ask(column.key, text.strip(), {role: ROLES[role] for role in (IGNORE, *offered)})


def _tell(table: Table, columns: Sequence[Column], inquiry: Inquiry) -> None:
    """Tell which of these columns were kept as notes without being headed so, and which were left out."""
    names = {c: repr(c.header) if c.header else column_letters(c.index) for c in columns if table.has_data(c.index)}
    notes = [names[c] for c in names if c.role.endswith("note") and table.claimed[c.index] not in ("note", "part-note")]
    if notes:
        inquiry.assume(f"Kept as the note on each job: {listing(notes)}")
    if unused := [name for column, name in names.items() if column.role == IGNORE]:
        inquiry.assume(f"{table.place()} has columns that were not used: {listing(unused, 12)}")


def _doubt(trial: Trial, at: int, inquiry: Inquiry) -> str | None:
    """Why a column is to be asked about, in a sentence that may be empty; None if it is accounted for."""
    if trial.table.claimed[at] == IGNORE:
        return None
    if at in trial.roles:
        return None if inquiry.is_own_workbook else misfit(trial, at)
    if rivalry := _rivalry(trial, at):
        return rivalry
    may_matter = _may_be_needed(trial, at, inquiry) or (not _is_harmless(trial, at) and _may_matter(trial, at))
    return "" if may_matter else None


def _rivalry(trial: Trial, at: int) -> str | None:
    """Why a column without a role may be the one that tells the jobs apart."""
    table, job, claimed, place = trial.table, trial.column_of.get("job"), trial.table.claimed[at], trial.place
    is_line = "line" in table.words[at].split()
    if job is None or table.layout not in ("operations", "jobs") or not (claimed in ("job", "product") or is_line):
        return None
    if not table.settles(job, at):
        is_row_number = is_line and table.layout == "operations" and len(table.pairs(job, at)) == len(table.body)
        if is_row_number or ("job-line" in trial.column_of and claimed != "job"):
            return None
        return f"It differs within one {table.headers[job]!r}, so each may be a job of its own."
    is_route = place is not None and len(table.pairs(at, place)) == len(table.body)
    if claimed == "job" and is_route and has_repeats(table, at) and not has_repeats(table, job):
        return f"It may name the jobs, since each {table.headers[job]!r} has only one row."
    return None


def _may_be_needed(trial: Trial, at: int, inquiry: Inquiry) -> bool:
    """Whether a column may be one that the table lacks. For the jobs' names, they are tried from the left."""
    table, lacking = trial.table, _lacking(trial)
    if lacking == ["job"]:
        free = (c.index for c in table.columns if c.index not in trial.roles and not inquiry.chosen(c.key))
        if at <= next(filter(table.has_data, free), at):
            return True
    lacks_place = table.layout == "operations" and trial.place is None
    is_line = table.words[at] == "line"
    return lacking not in ([], ["job"]) or (lacks_place and (is_line or not sounds_harmless(table.headers[at])))


def _is_harmless(trial: Trial, at: int) -> bool:
    """Whether a column without a role is known to mean nothing to a schedule, or to repeat what others say."""
    table, header, claimed, words = trial.table, trial.table.headers[at], trial.table.claimed[at], trial.table.words[at]
    if table.layout == "progress" and claimed not in (None, "date", "from", "to", *PROGRESS):
        return True  # the job or its route says it too
    is_second_name = claimed in _NAMES and claimed in trial.column_of and not WORDS["lists"].occur_in(header)
    if is_second_name and table.settles(trial.column_of[str(claimed)], at):
        return True  # it names the same thing, or its group
    is_sum = "total" in words and claimed in (None, "time") and not {"time", "stage"}.isdisjoint(trial.column_of)
    is_place = words == "line" and table.layout not in OF_JOBS
    is_label = claimed == "product" or (" " in words and words.rpartition(" ")[2] in WORDS["explanations"])
    return is_sum or is_label or (sounds_harmless(header) and not is_place)


def _may_matter(trial: Trial, at: int) -> bool:
    """Whether the header or the cells of a column without a role suggest that it bears on the schedule."""
    table, header = trial.table, trial.table.headers[at]
    if not header:
        return at != table.first and holds_figures(table, at)
    if sounds_important(header) or holds_any_figures(table, at):
        return True
    if table.layout not in OF_JOBS:  # it may say whom a row is about, or that its period is of the other kind
        other = {"opening": "closed", "calendars": "closed", "downtime": "open", "absences": "open"}.get(table.layout)
        return at == table.first or bool(other and any(map(SHEET_WORDS[other].begin_in, table.texts(at))))
    if statuses_in(table, at) - {"open"} or (table.claimed[at] and holds_flags(table, at)):
        return True
    if table.layout == "times" and share(table, at, rf"^{re.escape(header[:50])}\W?\w\b") > 0.5:
        return True  # as Oven 1 under Oven
    return any(_names_others(table, at, each) for each in (trial.column_of.get("job"), trial.place) if each is not None)


def _names_others(table: Table, at: int, other: int) -> bool:
    """Whether a column holds names from another, of other rows: it may link jobs, or offer further machines."""
    items = {item.strip() for text in table.texts(at) for item in re.split("[,;]", text)}
    if not items or not items <= set(map(cell_text, set(table.cells(other)))):
        return False
    return any(first != second for first, second in table.pairs(other, at))
