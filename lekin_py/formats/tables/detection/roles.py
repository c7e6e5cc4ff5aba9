"""The role of each column: chosen by the user, named by its header, or asked for."""

import re
from collections import Counter

from lekin_py.formats.tables.cells.statuses import STATUS_NAMED
from lekin_py.formats.tables.columns import JOB_FIELDS, MATRICES, OF_JOBS, PROGRESS, ROLES, ROLES_IN, TABLES
from lekin_py.formats.tables.detection.layouts import holds_figures, named_roles, numbered_roles
from lekin_py.formats.tables.headers import header_of, sounds_harmless, sounds_important, words_of
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts import changeover_matrix
from lekin_py.formats.tables.report import IGNORE, Column, column_letters
from lekin_py.formats.tables.sheets.sheet import Cell, cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import listing, suggestion

# Columns that tell people what a job is, and mean nothing to its schedule.
_DESCRIPTIVE = re.compile(
    r"((?P<customer>customer|client|cliente|kunde)|material|werkstoff|drawing|zeichnung)( (name|no|nr|number))?"
)
_NO_STAGE = re.compile(r"\b(total|sum|average|price|cost|customer|due|dead|prio|deliver|date|releas|weight|qty)")
_OF_WHOLE_JOBS = {"status": "job-status", "done": "job-done"}
# What a header means in a layout that has no use for its usual role.
_STANDS_FOR = {
    **{layout: {"product": "job"} for layout in ("operations", "sequence")},
    **{layout: {"product": "job", **_OF_WHOLE_JOBS} for layout in ("routes", "times")},
    "jobs": _OF_WHOLE_JOBS,
    "progress": {"machines": "actual-machine"},
    **{layout: {"quantity": "count"} for layout in ("machines", "workcenters")},
    "changeovers": {"setup": "time"},
    "tools": {"quantity": "count"},
}


def settle_columns(table: Table, qualifier: str, inquiry: Inquiry) -> bool:
    """Give each column of a table its role, and say whether the table has all that its layout needs."""
    allowed = ROLES_IN[table.layout]
    if not allowed:
        return True
    used = [at for at, header in enumerate(table.headers) if header or table.has_data(at)]
    keys = {at: f"column:{qualifier}{_label(table, at)}" for at in used}
    chosen = {at: role for at in used if (role := inquiry.chosen(keys[at]))}
    answers = {role: ROLES[role] for role in (IGNORE, *allowed)}
    for at, role in chosen.items():
        if role not in answers:
            inquiry.refuse(f"{keys[at]} cannot be {role!r} in this layout{suggestion(role, answers)}", table.sheet.name)
            chosen[at] = IGNORE
    of_routes = ("route", "machines", "time", "setup") if table.layout == "routes" else ()
    several = ("stage", IGNORE, "note", "job-note", *of_routes)
    proposed = _proposed(table, used)
    roles = _one_each(table, proposed, chosen, several)
    needed = [group.split("|") for group in TABLES[table.layout].needs.split()]
    is_incomplete = any(not set(group) & set(roles.values()) for group in needed)
    lacks_place = table.layout == "operations" and not {"workcenter", "machines", "stage"} & set(roles.values())
    passed_over = []
    is_idle = inquiry.open_scale is not None and table.layout not in (*OF_JOBS, "catalogue")  # the shop has its own
    for at in used if is_incomplete or not is_idle else ():
        if table.has_data(at) and (at not in roles or (at in chosen and at not in proposed)):
            is_needed = is_incomplete or (lacks_place and not sounds_harmless(table.headers[at]))
            if is_needed or _looks_important(table, at, at == used[0]):
                inquiry.ask(keys[at], _question(table, at), answers)
            elif at not in roles:
                passed_over.append(at)
    roles |= _descriptions(table, passed_over, roles, inquiry)
    left = (at for at in passed_over if at not in roles)
    if unused := [repr(table.headers[at]) if table.headers[at] else column_letters(at) for at in left]:
        inquiry.assume(f"{table.place()} has columns that were not used: {listing(unused, 12)}")
    table.columns = [Column(at, table.headers[at], keys[at], roles.get(at, IGNORE)) for at in used]
    for role in dict.fromkeys(chosen.values()):
        if role not in several and len(table.having(role)) > 1:
            inquiry.refuse(f"only one column can be the {ROLES[role].lower()}", table.sheet.name, table.header_row)
    for group in needed:
        if not table.having(*group) and not any(question.blocks for question in inquiry.questions.values()):
            cure = f"head it {group[0].capitalize()!r}, or choose column:HEADER={group[0]}"
            inquiry.refuse(f"no column holds the {ROLES[group[0]].lower()}; {cure}", table.sheet.name, table.header_row)
    return not is_incomplete


def _descriptions(table: Table, columns: list[int], roles: dict[int, str], inquiry: Inquiry) -> dict[int, str]:
    """The roles of those columns that describe the jobs: one gives the part, one the customer, and the rest notes."""
    job = next((at for at, role in roles.items() if role == "job"), None)
    if job is None or table.layout == "catalogue":
        return {}
    kept = [at for at in columns if _describes_jobs(table, at, job)]
    parts = [at for at in kept if header_of(table.headers[at]).role == "product"]
    customers = [at for at in kept if at not in parts and _names_customers(table.headers[at])]
    labels = {}
    if parts and "product" not in roles.values() and header_of(table.headers[job]).role != "product":
        labels[min(parts, key=lambda at: header_of(table.headers[at]).rank)] = "product"
    if customers and "customer" not in roles.values():
        labels[min(customers, key=lambda at: holds_figures(table, at))] = "customer"
    if notes := [at for at in kept if at not in labels]:
        inquiry.assume(f"Kept as the note on each job: {listing(repr(table.headers[at]) for at in notes)}")
    return labels | dict.fromkeys(notes, "job-note" if table.layout == "operations" else "note")


def _names_customers(header: str) -> bool:
    found = _DESCRIPTIVE.fullmatch(words_of(header))
    return bool(found and found["customer"])


def _describes_jobs(table: Table, column: int, job_column: int) -> bool:
    """Whether a column describes the jobs: it must say one thing of each, in the row with the job's name."""
    header = table.headers[column]
    if header_of(header).role != "product" and not _DESCRIPTIVE.fullmatch(words_of(header)):
        return False
    said: dict[Cell, Cell] = {}
    job = None
    for row in table.body.values():
        name, cell = (row[at] if at < len(row) else None for at in (job_column, column))
        job = job if name is None else name
        if cell is not None and cell != (said.get(job) if name is None else said.setdefault(job, cell)):
            return False
    return True


def _label(table: Table, column: int) -> str:
    header = table.headers[column]
    return header if header and table.headers.count(header) == 1 else f"{header}({column_letters(column)})"


def _question(table: Table, column: int) -> str:
    header, first = table.headers[column], cell_text(next(table.cells(column)))[:30]
    name = f"headed {header!r}" if header else "which has no header"
    return f"What does {table.place(column=column)} hold, {name}, with values like {first!r}?"


def _looks_important(table: Table, column: int, is_first: bool) -> bool:
    header = table.headers[column]
    if not header:
        return not is_first and holds_figures(table, column)
    if table.layout == "progress" and header_of(header).role not in (None, *PROGRESS):
        return False  # it repeats what the job or its route says
    if sounds_harmless(header) or header_of(header).role == "product" or words_of(header).endswith(" name"):
        return False
    return sounds_important(header) or holds_figures(table, column)


def _proposed(table: Table, used: list[int]) -> dict[int, str]:
    """The role that each column's header and cells suggest, by the column's index."""
    if table.layout == changeover_matrix.LAYOUT:
        return changeover_matrix.matrix_roles(table)
    named = (table.layout == "routes" and numbered_roles(table)) or named_roles(table)
    stands_for, allowed = _STANDS_FOR.get(table.layout, {}), ROLES_IN[table.layout]
    if table.layout == "changeovers" and "workcenter" not in named:
        stands_for = stands_for | {"machines": "workcenter"}
    roles = {at: stands_for.get(role, role) for at in used if (role := named[at])}
    roles = {at: role for at, role in roles.items() if role in allowed and not header_of(table.headers[at]).stray}
    if not used:
        return roles
    if "product" in named and not {"step", "operation"} & set(named):
        roles = {at: role for at, role in roles.items() if not _may_be_step_order(table, at)}
    label = "workcenter" if table.layout == "times-by-machine" else "job"
    if label in allowed and label not in roles.values():
        if product := [at for at, role in roles.items() if role == "product"]:
            roles[product[0]] = label
        elif used[0] not in roles and _holds_labels(table, used[0]):
            roles[used[0]] = label
    if table.layout == "operations" and (operation := [at for at, role in roles.items() if role == "operation"]):
        if holds_figures(table, operation[0]):
            roles[operation[0]] = "operation" if "step" in roles.values() else "step"
        elif not {"workcenter", "machines"} & set(roles.values()) and len(roles) == len(used):
            roles[operation[0]] = "workcenter"
    if table.layout == "operations" and "job-status" not in roles.values():
        roles |= dict.fromkeys(_status_of_jobs(table, roles), "job-status")
    taken = set(roles.values())
    is_by_machine = "job" in taken and taken & {"step", "operation"} and not taken & {"time", "workcenter", "machines"}
    if is_by_machine and table.layout == "operations":
        numbered = (at for at in used if at not in roles and re.search(r"\d", table.headers[at]))
        roles |= {at: "stage" for at in numbered if _is_stage(table, at)}
    if table.layout in MATRICES or (table.layout == "routes" and "time" not in taken):
        roles |= {at: "stage" for at in used if at not in roles and _is_stage(table, at)}
    return roles


def _status_of_jobs(table: Table, roles: dict[int, str]) -> list[int]:
    """The column headed Status that speaks of whole jobs, if there is one among the rows of operations.

    It says one thing of each job, and either stands beside another, or would have all of a job running at once.
    """
    columns, job = (
        [at for at, role in roles.items() if role == "status"],
        next((at for at in roles if roles[at] == "job"), None),
    )
    if job is None or not (plain := [at for at in columns if words_of(table.headers[at]) in ("status", "state")]):
        return []
    rows = [row for row in table.body.values() if len(row) > max(job, plain[0]) and row[job] and row[plain[0]]]
    pairs = Counter((row[job], words_of(cell_text(row[plain[0]]))) for row in rows)
    all_at_once = any(count > 1 and STATUS_NAMED.get(word) == "running" for (_, word), count in pairs.items())
    is_one_each = len(pairs) == len({name for name, _ in pairs})
    return plain[:1] if is_one_each and (len(columns) > 1 or all_at_once) else []


def _may_be_step_order(table: Table, column: int) -> bool:
    """Whether a column "Order" beside a part may hold the numbers of the steps, and not the customer's order."""
    is_order = table.layout == "operations" and words_of(table.headers[column]) == "order"
    return is_order and cell_text(next(table.cells(column), None)) in ("0", "1", "10")


def _holds_labels(table: Table, column: int) -> bool:
    words = words_of(table.headers[column])
    if table.layout not in MATRICES:
        return words in ("id", "name", "no", "nr", "number", "") and table.header_row is not None
    is_corner = table.header_row is not None and not re.search(r"\d", words) and len(table.headers) > column + 1
    is_named = words in ("", "id", "name", "no") or re.search(r"job|order|time|machine|part", words)
    return not holds_figures(table, column) or bool(is_corner and is_named)


def _is_stage(table: Table, column: int) -> bool:
    header = table.headers[column]
    if table.header_row is not None and (not header or header_of(header).role in JOB_FIELDS):
        return False
    if _NO_STAGE.search(words_of(header)):
        return False
    is_numbered = bool(re.search(r"\d", header)) or not header
    return holds_figures(table, column) or (table.layout != "routes" and is_numbered)


def _one_each(
    table: Table, proposed: dict[int, str], chosen: dict[int, str], several: tuple[str, ...]
) -> dict[int, str]:
    """The roles by column, where each role but those in `several` goes to the column with the best claim."""

    def rank(at: int) -> tuple[bool, bool, int]:
        header = header_of(table.headers[at])
        return header.role != proposed[at], not table.has_data(at), header.rank

    roles = dict(chosen)
    for at in sorted(proposed, key=rank):
        if at not in roles and (proposed[at] in several or proposed[at] not in roles.values()):
            roles[at] = proposed[at]
    return roles
