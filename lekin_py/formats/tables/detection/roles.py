"""The role of each column: chosen by the user, or claimed by the column and taken by the table's layout."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from lekin_py.formats.tables.columns import (
    COLUMNS,
    IGNORE,
    JOB_FIELDS,
    LENGTHS,
    MATRICES,
    PLACES,
    ROLES,
    ROLES_IN,
    TABLES,
    WITH_WORK,
)
from lekin_py.formats.tables.detection.contents import has_repeats, holds_figures, is_one_kind, share
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.changeover_matrix import label_column, matrix_roles
from lekin_py.formats.tables.layouts.matrices import stem
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell, cell_text
from lekin_py.formats.tables.table import Table, cell_at, of_layout
from lekin_py.formats.tables.vocabulary.headers import Measure, header_of, measures_told
from lekin_py.formats.tables.vocabulary.words import STATUS_NAMED, STEMS, WORDS, words_of
from lekin_py.model.errors import suggestion

Roles = dict[int, str]
"""The roles of a table's columns, by index."""
_NAMES = (*PLACES, "job", "product")
_REPEATABLE = ("stage", "unit", "hours", "break", "alternatives", IGNORE, "note", "job-note")
_REPEATABLE_IN = {"routes": ("route", "machines", "time", "setup"), "times": ("setup", "machines")}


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
    work = [] if table.layout in WITH_WORK else of_layout(tables, *WITH_WORK)
    known_names = {name.casefold() for other in work for at in other.claiming(*_NAMES) for name in other.texts(at)}
    roles = _one_each(table, proposed, chosen, known_names)
    roles |= _descriptions(table, [at for at in used if at not in roles], roles)
    measures = {at: _measure(table, at, role, inquiry) for at, role in roles.items()}
    for time in _having(roles, "time")[:1]:  # the own times of machines and crews count as the usual one does
        lists = (at for at, role in roles.items() if COLUMNS[role].kind == "list")
        measures |= {at: measures[at].over(measures[time]) for at in lists}
    table.columns = [
        Column(at, table.headers[at], keys[at], roles.get(at, IGNORE), measures.get(at, Measure())) for at in used
    ]
    for role in dict.fromkeys(chosen.values()):
        if not _may_repeat(table, role) and len(table.having(role)) > 1:
            inquiry.refuse(f"only one column can be the {ROLES[role].lower()}", table.sheet.name, table.header_row)
    return _one_each(table, proposed, {}, known_names) if chosen else roles


def _measure(table: Table, column: int, role: str, inquiry: Inquiry) -> Measure:
    """What a column's header says of its figures, and else the title of the table, its corner or a closing remark."""
    told = {} if inquiry.is_own_workbook else measures_told(f"{table.sheet.name}; {table.caption}; {table.remarks}")
    is_changeover = table.layout in ("changeovers", "changeover-matrix")
    is_run = role in ("time", "route", "stage", "machines") and not is_changeover
    topics: list[str | None] = ["time" if is_run else role, *(["setup"] if is_changeover else [])]
    if is_run or COLUMNS[role].kind in LENGTHS or role == "stage":
        topics.append(None)
    said = next((told[topic] for topic in topics if topic in told), Measure())
    if role == "stage":
        said = table.claims[label_column(table) if is_changeover else table.first].measure.over(said)
    if inquiry.chosen("unit") and table.layout not in (*MATRICES, "changeover-matrix") and not said.is_rate:
        said = said._replace(unit=None)
    return table.claims[column].measure.over(said if is_run else Measure(None if said.is_rate else said.unit))


def _may_repeat(table: Table, role: str) -> bool:
    return role in _REPEATABLE or role in _REPEATABLE_IN.get(table.layout, ())


def _one_each(table: Table, proposed: Roles, chosen: Roles, known_names: set[str]) -> Roles:
    """The roles, where each that only one column can have goes to that with the best claim.

    Of several that name machines, jobs or parts, that is one with some of the `known_names` that the operations use.
    """

    def rank(at: int) -> tuple[bool, bool, bool, int]:
        is_foreign = proposed[at] in _NAMES and known_names.isdisjoint(map(str.casefold, table.texts(at)))
        return table.claimed[at] != proposed[at], not table.has_data(at), is_foreign, table.claims[at].rank

    roles = dict(chosen)
    for at in sorted(proposed, key=rank):
        if at not in roles and (_may_repeat(table, proposed[at]) or proposed[at] not in roles.values()):
            roles[at] = proposed[at]
    return roles


def _proposed(table: Table, used: list[int]) -> Roles:
    """The role that each column would have in the table's layout, if no other had a better claim."""
    if table.layout == "changeover-matrix":
        return matrix_roles(table)
    allowed, instead = {IGNORE, *ROLES_IN[table.layout]}, dict(TABLES[table.layout].instead)
    if table.layout == "times":  # Machine in its corner is a label
        allowed.remove("machines")
    if not table.claims_any("machines"):
        instead["alternatives"] = "machines"
    claimed = {at: instead.get(role, role) for at in used if (role := table.claimed[at])}
    roles = {at: role for at, role in claimed.items() if role in allowed and not _may_be_step_order(table, at)}
    label = "workcenter" if table.layout == "times-by-machine" else "job"
    if label in allowed and label not in roles.values():
        if product := _having(roles, "product"):
            roles[product[0]] = label
        elif used[0] not in roles and _holds_labels(table, used[0]):
            roles[used[0]] = label
    if table.system:
        return roles | dict.fromkeys(table.claiming("product"), "product")
    if table.layout == "operations":
        _fit_to_operation_rows(table, used, roles)
    if table.layout == "times":
        _pair_setups(table, used, roles)
    if table.layout in MATRICES or (table.layout == "routes" and "time" not in roles.values()):
        roles |= {at: "stage" for at in used if at not in roles and _is_stage(table, at)}
    return roles


def _having(roles: Roles, role: str) -> list[int]:
    return [at for at in roles if roles[at] == role]


def _pair_setups(table: Table, used: list[int], roles: Roles) -> None:
    """In a matrix, a column holds setups only if it goes with that of a machine, as "Saw setup" does with "Saw"."""
    for at in _having(roles, "setup"):
        del roles[at]
    free = [at for at in used if at not in roles]
    if setups := [at for at in free if re.search(r"\bset ?up", table.words[at])]:
        machines = {stem(table.headers[at]) for at in free if at not in setups} - {""}
        roles |= {at: "setup" for at in setups if stem(table.headers[at]) in machines}


def _fit_to_operation_rows(table: Table, used: list[int], roles: Roles) -> None:
    """Change the roles that the cells of a table of operations contradict."""
    jobs = sorted(set(_having(roles, "job")) & set(table.claiming("job")), key=lambda at: (table.claims[at].rank, at))
    has_two = len(jobs) > 1 and not _having(roles, "operation") and not table.settles(*jobs[:2])
    if has_two and not share(table, jobs[0], r"\d") and share(table, jobs[1], r"\d") == 1:
        roles[jobs[0]] = "operation"  # some systems call an operation a work order
    for at in _having(roles, "operation")[:1]:
        if holds_figures(table, at):
            roles[at] = "operation" if _having(roles, "step") else "step"
        elif set(PLACES).isdisjoint(roles.values()) and len(roles) == len(used):
            roles[at] = "workcenter"
    for at in _having(roles, "count") + _having(roles, "speed"):  # in the row of an operation they may mean much else
        if not STEMS["machines"].are_within(table.headers[at]):
            del roles[at]
    if not _having(roles, "job-status"):
        roles |= dict.fromkeys(_status_of_jobs(table, roles), "job-status")
    taken = set(roles.values())
    free = [at for at in used if at not in roles]
    has_steps = taken & {"step", "operation"}
    if "job" in taken and not taken & {"time", *PLACES} and (has_steps or is_one_kind(table, free)):
        numbered = (at for at in free if table.is_numbered(at) or not has_steps)
        roles |= {at: "stage" for at in numbered if _is_stage(table, at)}


def _status_of_jobs(table: Table, roles: Roles) -> list[int]:
    """The column headed Status that speaks of whole jobs, if there is one among the rows of operations.

    It says one thing of each job, and either stands beside another, would have all of a job running at once, or is
    filled only beside a name that is written once.
    """
    columns, job = _having(roles, "status"), next(iter(_having(roles, "job")), None)
    if job is None or not (plain := [at for at in columns if table.words[at] in WORDS["statuses"]]):
        return []
    rows = [row for row in table.body.values() if cell_at(row, job) and cell_at(row, plain[0])]
    pairs = Counter((row[job], words_of(cell_text(row[plain[0]]))) for row in rows)
    all_at_once = any(count > 1 and STATUS_NAMED.get(word) == "running" for (_, word), count in pairs.items())
    is_once = len(rows) == len([*table.cells(job)]) == len([*table.cells(plain[0])]) < len(table.body)
    return plain[:1] if table.settles(job, plain[0]) and (len(columns) > 1 or all_at_once or is_once) else []


def _may_be_step_order(table: Table, column: int) -> bool:
    """Whether a column "Order" beside a part may hold the numbers of the steps, and not the customer's order."""
    if table.layout != "operations" or table.words[column] != "order" or table.claims_any("step", "operation"):
        return False
    return table.claims_any("product") and cell_text(next(table.cells(column), None)) in ("0", "1", "10")


def _holds_labels(table: Table, column: int) -> bool:
    """Whether a first column that claims no role names the rows."""
    words, is_text, has_header = table.words[column], not holds_figures(table, column), table.header_row is not None
    if table.layout in MATRICES:
        is_corner = has_header and not table.is_numbered(column) and len(table.headers) > column + 1
        return is_text or (is_corner and (words in ("", *WORDS["corners"]) or STEMS["corners"].are_within(words)))
    if table.layout == "routes" and is_text and not has_repeats(table, column):
        return True
    return has_header and words in ("", *WORDS["names"])


def _is_stage(table: Table, column: int) -> bool:
    """Whether a column without another role belongs to a matrix."""
    if table.header_row is None:
        return table.layout != "routes" or holds_figures(table, column)
    header = table.headers[column]
    if not header or table.claimed[column] in JOB_FIELDS or WORDS["sums"].begin_in(header):
        return False
    return (table.layout != "routes" and table.is_numbered(column)) or holds_figures(table, column)


def _descriptions(table: Table, free: list[int], roles: Roles) -> Roles:
    """The roles of the free columns that describe the jobs: one gives the part, one the customer, the rest notes."""
    job = next(iter(_having(roles, "job")), None)
    if job is None or "note" not in ROLES_IN[table.layout] or table.layout == "catalogue":
        return {}

    def is_named(at: int, kind: str) -> bool:
        return bool(re.fullmatch(rf"{WORDS[kind].pattern}( name| {WORDS['numbers'].pattern})?", table.words[at]))

    def describing(columns: Iterable[int]) -> list[int]:
        return [at for at in columns if at in free and table.has_data(at) and _describes_jobs(table, at, job)]

    parts, customers = describing(table.claiming("product")), describing(at for at in free if is_named(at, "customers"))
    others = describing(at for at in free if is_named(at, "descriptions"))
    others += describing(table.claiming("job")) if table.layout == "jobs" else []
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
        name, cell = cell_at(row, job_column), cell_at(row, column)
        job = job if name is None else name
        if cell is not None and cell != (said.get(job) if name is None else said.setdefault(job, cell)):
            return False
    return True
