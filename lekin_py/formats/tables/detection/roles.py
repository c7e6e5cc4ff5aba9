"""The role of each column: chosen by the user, or claimed by the column and taken by the table's layout."""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from lekin_py.formats.tables.columns import (
    COLUMNS,
    IGNORE,
    JOB_FIELDS,
    LENGTHS,
    MATRICES,
    ROLES,
    ROLES_IN,
    TABLES,
    WITH_WORK,
)
from lekin_py.formats.tables.detection.contents import has_repeats, holds_figures, is_one_kind, share
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts import changeover_matrix
from lekin_py.formats.tables.layouts.matrices import stem
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import Measure, header_of, measures_told
from lekin_py.formats.tables.vocabulary.words import STATUS_NAMED, WORDS, words_of
from lekin_py.model.errors import suggestion

Roles = dict[int, str]
"""The roles of a table's columns, by index."""
_PLACES = {"workcenter", "machines"}


def settle_roles(table: Table, tables: Sequence[Table], inquiry: Inquiry) -> Roles:
    """Give a table its `columns`, and return the roles that they would have without the user's choices."""
    used = [at for at, header in enumerate(table.headers) if header or table.has_data(at)]
    keys = table.keys
    chosen = {at: role for at in used if (role := inquiry.chosen(keys[at]))}
    allowed = (IGNORE, *ROLES_IN[table.layout])
    for at, role in chosen.items():
        if role not in allowed:
            inquiry.refuse(f"{keys[at]} cannot be {role!r} in this layout{suggestion(role, allowed)}", table.sheet.name)
            chosen[at] = IGNORE
    proposed = _proposed(table, used) if used else {}
    work = () if table.layout in WITH_WORK else (other for other in tables if other.layout in WITH_WORK)
    known_names = {
        name.casefold()
        for t in work
        for at, role in enumerate(t.claimed)
        if role in (*_PLACES, "job", "product")
        for name in t.texts(at)
    }
    roles = _one_each(table, proposed, chosen, known_names)
    roles |= _descriptions(table, [at for at in used if at not in roles], roles)
    measures = {at: _measure(table, at, role, inquiry) for at, role in roles.items()}
    for time in _having(roles, "time")[:1]:  # the own times of machines and crews count as the usual one does
        measures |= {
            at: measures[at].over(measures[time]) for at, role in roles.items() if COLUMNS[role].kind == "list"
        }
    table.columns = [
        Column(at, table.headers[at], keys[at], roles.get(at, IGNORE), measures.get(at, Measure())) for at in used
    ]
    for role in dict.fromkeys(chosen.values()):
        if not _may_repeat(table, role) and len(table.having(role)) > 1:
            inquiry.refuse(f"only one column can be the {ROLES[role].lower()}", table.sheet.name, table.header_row)
    return _one_each(table, proposed, {}, known_names) if chosen else roles


def _measure(table: Table, column: int, role: str, inquiry: Inquiry) -> Measure:
    """What a column's header says of its figures, and else the title of the table, its corner or a closing remark."""
    own, is_matrix = table.claims[column].measure, table.layout in (*MATRICES, changeover_matrix.LAYOUT)
    told = measures_told(f"{table.sheet.name}; {table.caption}; {table.remarks}") if not inquiry.is_own_workbook else {}
    is_run = role in ("time", "route", "stage", "machines") and not table.layout.startswith("changeover")
    general = told.get(None, Measure()) if is_run or COLUMNS[role].kind in LENGTHS[:2] or role == "stage" else Measure()
    said = (
        told.get("time" if is_run else role, told.get("setup") if table.layout.startswith("change") else None)
        or general
    )
    if role == "stage":
        corner = table.claims[changeover_matrix.label_column(table) if is_matrix and not is_run else table.first]
        said = corner.measure.over(said)
    if inquiry.chosen("unit") and not is_matrix and not said.is_rate:
        said = said._replace(unit=None)
    return own.over(said if is_run else Measure(None if said.is_rate else said.unit))


def _may_repeat(table: Table, role: str) -> bool:
    of_routes = (
        ("route", "machines", "time", "setup")
        if table.layout == "routes"
        else ("setup", "machines") * (table.layout == "times")
    )
    return role in ("stage", "unit", "hours", "break", "alternatives", IGNORE, "note", "job-note", *of_routes)


def _one_each(table: Table, proposed: Roles, chosen: Roles, known_names: Collection[str]) -> Roles:
    """The roles, where each that only one column can have goes to that with the best claim.

    Of several that name machines, jobs or parts, that is one with some of the `known_names` that the operations use.
    """

    def rank(at: int) -> tuple[bool, bool, bool, int]:
        is_foreign = proposed[at] in (*_PLACES, "job", "product") and not any(
            text.casefold() in known_names for text in table.texts(at)
        )
        return table.claimed[at] != proposed[at], not table.has_data(at), is_foreign, table.claims[at].rank

    roles = dict(chosen)
    for at in sorted(proposed, key=rank):
        if at not in roles and (_may_repeat(table, proposed[at]) or proposed[at] not in roles.values()):
            roles[at] = proposed[at]
    return roles


def _proposed(table: Table, used: list[int]) -> Roles:
    """The role that each column would have in the table's layout, if no other had a better claim."""
    if table.layout == changeover_matrix.LAYOUT:
        return changeover_matrix.matrix_roles(table)
    named, allowed, instead = table.claimed, (IGNORE, *ROLES_IN[table.layout]), TABLES[table.layout].instead
    if table.layout == "times":  # Machine in its corner is a label
        allowed = tuple(role for role in allowed if role != "machines")
    if "machines" not in named and "alternatives" in named:
        instead = {**instead, "alternatives": "machines"}
    roles = {at: instead.get(role, role) for at in used if (role := named[at])}
    roles = {at: role for at, role in roles.items() if role in allowed}
    if "product" in named and not {"step", "operation"} & set(named):
        roles = {at: role for at, role in roles.items() if not _may_be_step_order(table, at)}
    label = "workcenter" if table.layout == "times-by-machine" else "job"
    if label in allowed and label not in roles.values():
        if product := _having(roles, "product"):
            roles[product[0]] = label
        elif used[0] not in roles and _holds_labels(table, used[0]):
            roles[used[0]] = label
    if table.system:
        return roles | {at: "product" for at in used if named[at] == "product"}
    if table.layout == "operations":
        _fit_to_operation_rows(table, used, roles)
    if table.layout == "times":  # a column of setups goes with that of a machine
        free = [at for at in used if roles.get(at, "setup") == "setup"]
        setups = [at for at in free if re.search(r"\bset ?up", words_of(table.headers[at]))]
        stems = {stem(table.headers[at]) for at in free if at not in setups} - {""}
        roles = {at: role for at, role in roles.items() if role != "setup"}
        roles |= {at: "setup" for at in setups if stem(table.headers[at]) in stems}
    if table.layout in MATRICES or (table.layout == "routes" and "time" not in roles.values()):
        roles |= {at: "stage" for at in used if at not in roles and _is_stage(table, at)}
    return roles


def _having(roles: Roles, role: str) -> list[int]:
    return [at for at in roles if roles[at] == role]


def _fit_to_operation_rows(table: Table, used: list[int], roles: Roles) -> None:
    """Change the roles that the cells of a table of operations contradict."""
    jobs = sorted(
        (at for at in _having(roles, "job") if table.claimed[at] == "job"), key=lambda at: table.claims[at].rank
    )
    has_two = len(jobs) > 1 and not _having(roles, "operation") and not table.settles(*jobs[:2])
    if has_two and not share(table, jobs[0], r"\d") and share(table, jobs[1], r"\d") == 1:
        roles[jobs[0]] = "operation"  # some systems call an operation a work order
    for at in _having(roles, "operation")[:1]:
        if holds_figures(table, at):
            roles[at] = "operation" if _having(roles, "step") else "step"
        elif not _PLACES & set(roles.values()) and len(roles) == len(used):
            roles[at] = "workcenter"
    for at in _having(roles, "count") + _having(roles, "speed"):  # in the row of an operation they may mean much else
        if "machine" not in words_of(table.headers[at]):
            del roles[at]
    if not _having(roles, "job-status"):
        roles |= dict.fromkeys(_status_of_jobs(table, roles), "job-status")
    taken = set(roles.values())
    free = [at for at in used if at not in roles]
    has_steps = taken & {"step", "operation"}
    if "job" in taken and not taken & {"time", *_PLACES} and (has_steps or is_one_kind(table, free)):
        numbered = (at for at in free if re.search(r"\d", table.headers[at]) or not has_steps)
        roles |= {at: "stage" for at in numbered if _is_stage(table, at)}


def _status_of_jobs(table: Table, roles: Roles) -> list[int]:
    """The column headed Status that speaks of whole jobs, if there is one among the rows of operations.

    It says one thing of each job, and either stands beside another, would have all of a job running at once, or is
    filled only beside a name that is written once.
    """
    columns, job = _having(roles, "status"), next(iter(_having(roles, "job")), None)
    if job is None or not (plain := [at for at in columns if words_of(table.headers[at]) in ("status", "state")]):
        return []
    rows = [row for row in table.body.values() if len(row) > max(job, plain[0]) and row[job] and row[plain[0]]]
    pairs = Counter((row[job], words_of(cell_text(row[plain[0]]))) for row in rows)
    all_at_once = any(count > 1 and STATUS_NAMED.get(word) == "running" for (_, word), count in pairs.items())
    is_once = len(rows) == len([*table.cells(job)]) == len([*table.cells(plain[0])]) < len(table.body)
    return plain[:1] if table.settles(job, plain[0]) and (len(columns) > 1 or all_at_once or is_once) else []


def _may_be_step_order(table: Table, column: int) -> bool:
    """Whether a column "Order" beside a part may hold the numbers of the steps, and not the customer's order."""
    is_order = table.layout == "operations" and words_of(table.headers[column]) == "order"
    return is_order and cell_text(next(table.cells(column), None)) in ("0", "1", "10")


def _holds_labels(table: Table, column: int) -> bool:
    words = words_of(table.headers[column])
    if table.layout == "routes" and not has_repeats(table, column) and not holds_figures(table, column):
        return True
    if table.layout not in MATRICES:
        return words in ("id", "name", "no", "nr", "number", "") and table.header_row is not None
    is_corner = table.header_row is not None and not re.search(r"\d", words) and len(table.headers) > column + 1
    is_named = words in ("", "id", "name", "no") or re.search(r"job|order|time|machine|part", words)
    return not holds_figures(table, column) or bool(is_corner and is_named)


def _is_stage(table: Table, column: int) -> bool:
    header = table.headers[column]
    if (table.header_row is not None and (not header or table.claimed[column] in JOB_FIELDS)) or WORDS["sums"].begin_in(
        header
    ):
        return False
    is_numbered = bool(re.search(r"\d", header)) or not header
    return holds_figures(table, column) or (table.layout != "routes" and is_numbered)


def _descriptions(table: Table, free: list[int], roles: Roles) -> Roles:
    """The roles of the free columns that describe the jobs: one gives the part, one the customer, the rest notes."""
    job = next(iter(_having(roles, "job")), None)
    if job is None or "note" not in ROLES_IN[table.layout] or table.layout == "catalogue":
        return {}

    def named(kind: str) -> list[int]:
        pattern = rf"({'|'.join(WORDS[kind])})( (name|no|nr|number))?"
        return [at for at in free if re.fullmatch(pattern, words_of(table.headers[at]))]

    parts, customers, others = (
        [at for at in columns if table.has_data(at) and _describes_jobs(table, at, job)]
        for columns in (
            [at for at in free if table.claimed[at] == "product"],
            named("customers"),
            named("descriptions") + [at for at in free if table.claimed[at] == "job" and table.layout == "jobs"],
        )
    )
    found = dict.fromkeys(sorted(parts + customers + others), "job-note" if table.layout == "operations" else "note")
    if parts and "product" not in roles.values() and header_of(table.headers[job]).role != "product":
        found[min(parts, key=lambda at: table.claims[at].rank)] = "product"
    if customers and "customer" not in roles.values():
        found[min(customers, key=lambda at: holds_figures(table, at))] = "customer"
    return found


def _describes_jobs(table: Table, column: int, job_column: int) -> bool:
    """Whether a column says one thing of each job, in the row with the job's name."""
    said: dict[Cell, Cell] = {}
    job = None
    for row in table.body.values():
        name, cell = (row[at] if at < len(row) else None for at in (job_column, column))
        job = job if name is None else name
        if cell is not None and cell != (said.get(job) if name is None else said.setdefault(job, cell)):
            return False
    return True
