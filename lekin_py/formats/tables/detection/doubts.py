"""Accounting for every column: each has a role that fits its header and its cells, is harmless, or is asked about."""

import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from lekin_py.formats.tables.columns import IGNORE, OF_JOBS, PROGRESS, ROLES, ROLES_IN, TABLES
from lekin_py.formats.tables.detection import contents
from lekin_py.formats.tables.detection.contents import holds_figures, share
from lekin_py.formats.tables.detection.roles import Roles
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.report import Column, column_letters
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import measure_of, sounds_harmless, sounds_important
from lekin_py.formats.tables.vocabulary.words import WORDS, words_of
from lekin_py.model.errors import listing
from lekin_py.model.text.parsing import number_readings

_OUT_OF_SCALE = 50
"""A column of a matrix whose figures are this many times those of all others may hold no times."""
_USUAL = ("job", "workcenter", "machines", "time", "setup", "quantity", "due", "release", "weight", "status")
"""The roles that are offered first."""
_NAMES = ("job", "product", "workcenter", "machines", "step", "operation", "tools", "worker", "calendar")


def account_for_columns(table: Table, unaided: Roles, tables: Sequence[Table], inquiry: Inquiry) -> bool:
    """Ask about each column that is in doubt, tell of those left out, and say whether the table can be read.

    A question stays listed once it is answered: it is that which the `unaided` roles would raise.
    """
    roles = {column.index: column.role for column in table.columns if column.role != IGNORE}
    needs = [group.split("|") for group in TABLES[table.layout].needs.split()]
    is_idle = inquiry.open_scale is not None and table.layout not in (*OF_JOBS, "catalogue")  # the shop has its own
    has_quantities = inquiry.open_scale is not None or any(each.having("quantity", "own-quantity") for each in tables)
    now, before = (_Doubts(table, each, needs, has_quantities, inquiry) for each in (roles, unaided))
    usual = [role for role in _USUAL if role in ROLES_IN[table.layout]]
    unused, notes = [], []
    for place, column in enumerate(table.columns):
        if not table.has_data(column.index) or (is_idle and not now.is_incomplete):
            continue
        is_chosen = inquiry.chosen(column.key) is not None
        if (doubt := (before if is_chosen else now).about(column.index)) is not None:
            likely = filter(
                ROLES_IN[table.layout].__contains__, [unaided.get(column.index), table.claimed[column.index]]
            )
            answers = {str(role): ROLES[str(role)] for role in (IGNORE, *likely, *usual, *ROLES_IN[table.layout])}
            inquiry.ask(column.key, f"{_question(table, column)} {doubt}".strip(), answers)
            table.columns[place] = column if is_chosen else replace(column, role=IGNORE)
        elif column.role == IGNORE and not is_chosen:
            unused.append(repr(column.header) if column.header else column_letters(column.index))
        elif (
            column.role.endswith("note") and table.claimed[column.index] not in ("note", "part-note") and not is_chosen
        ):
            notes.append(repr(column.header))
    if notes:
        inquiry.assume(f"Kept as the note on each job: {listing(notes)}")
    if unused:
        inquiry.assume(f"{table.place()} has columns that were not used: {listing(unused, 12)}")
    lacking = [group[0] for group in needs if not table.having(*group)]
    for role in lacking if not inquiry.is_waiting else ():
        cure = f"head it {role.capitalize()!r}, or choose column:HEADER={role}"
        inquiry.refuse(f"no column holds the {ROLES[role].lower()}; {cure}", table.sheet.name, table.header_row)
    return not lacking and not any(column.role == IGNORE and column.index in roles for column in table.columns)


def _question(table: Table, column: Column) -> str:
    first = next(iter(table.texts(column.index)), "")[:30]
    name = f"headed {column.header!r}" if column.header else "which has no header"
    return f"What does {table.place(column=column.index)} hold, {name}, with values like {first!r}?"


class _Doubts:
    """The doubts about the columns of a table, if they have these roles. Each is a sentence, which may be empty."""

    def __init__(
        self, table: Table, roles: Roles, needs: list[list[str]], has_quantities: bool, inquiry: Inquiry
    ) -> None:
        self.table, self.roles, self._has_quantities, self._is_own = (
            table,
            roles,
            has_quantities,
            inquiry.is_own_workbook,
        )
        self.column_of = {role: at for at, role in reversed(roles.items())}
        self._lacking = [group for group in needs if self.column_of.keys().isdisjoint(group)]
        self.is_incomplete = bool(self._lacking)
        self._undecided = [c.index for c in table.columns if not inquiry.chosen(c.key) and table.has_data(c.index)]
        self._place = next(
            (self.column_of[r] for r in ("workcenter", "machines", "stage") if r in self.column_of), None
        )
        self._sizes = {at: _typical(table, at) for at, role in roles.items() if role == "stage" and len(roles) < 100}

    def about(self, at: int) -> str | None:
        if self.table.claimed[at] == IGNORE:
            return None
        if at in self.roles:
            return None if self._is_own else self._misfit(at, self.roles[at])
        return self._rivalry(at) or ("" if self._may_be_needed(at) or self._may_matter(at) else None)

    def _may_be_needed(self, at: int) -> bool:
        """Whether a column may be one that the table lacks. For the jobs' names, they are tried from the left."""
        if self._lacking != [["job"]]:
            return self.is_incomplete
        return at <= next((each for each in self._undecided if each not in self.roles), at)

    def _misfit(self, at: int, role: str) -> str | None:
        """Why a column may not be what its header claims."""
        table, header, claim = self.table, self.table.headers[at], self.table.claims[at]
        if role == "stage":
            return "It may not be a machine." if table.layout in OF_JOBS and self._is_no_machine(at) else None
        if claim.stray:
            return f"{claim.stray!r} is not understood, and would count for nothing."
        if role == "available" and "from" not in words_of(header) and not contents.holds_dates(table, at):
            is_moment = "0" in table.texts(at) and not claim.measure.unit
            return None if is_moment else "It may say for how long a machine is available, and not from when."
        if role == "count" and table.layout in ("machines", "workcenters") and WORDS["workers"].occur_in(header):
            return "It may not count machines."
        if (
            role == "machines"
            and "workcenter" in self.column_of
            and words_of(header) == "machines"
            and share(table, at, r"^\d\d?$") == 1
        ):
            return "These may be counts, and no names."
        if role == "quantity" and table.layout == "operations" and not table.settles(self.column_of.get("job", at), at):
            return "It differs within one job."
        if role == "weight" and "weight" in words_of(header) and self._has_sizes():
            return "It may say how heavy the work is, and not how urgent."
        if role in ("tools", "crews", "setup-crew", "needs", "parent", "calendar") and contents.holds_flags(table, at):
            return "These are no names."
        if role in ("tools", "crews", "setup-crew") and table.layout in OF_JOBS and share(table, at, r"^\d\d?$") == 1:
            return "These may be counts, and no names."
        if role == "unit" and share(table, at, "^[dms]$") == 1 and "time" not in words_of(header):
            return "These may be no units of time."
        is_in_pieces = role in ("done", "job-done", "base") or (
            role == "time" and (claim.measure.is_rate or (claim.measure.pieces or 0) > 1)
        )
        return (
            "It counts in pieces, but no column has the quantities."
            if is_in_pieces and not self._has_quantities
            else None
        )

    def _has_sizes(self) -> bool:
        headers = enumerate(self.table.headers)
        return any(WORDS["sizes"].occur_in(header) and holds_figures(self.table, at) for at, header in headers)

    def _is_no_machine(self, at: int) -> bool:
        header = self.table.headers[at]
        words = [word for word in measure_of(header)[1] if word not in WORDS["fillers"]]
        if self.table.layout == "times-by-machine" or not header:
            return WORDS["sizes"].occur_in(header) or " ".join(words) in WORDS["no-machines"]
        if any(self.table.claims[other].measure.unit for other in self._sizes) and not _is_time(self.table, at):
            return True
        others = [size for other, size in self._sizes.items() if other != at and size]
        is_huge = len(others) > 1 and self._sizes[at] > _OUT_OF_SCALE * median(others) and not re.search(r"\d", header)
        is_other = bool(words) and all(word in (*WORDS["no-machines"], *WORDS["labels"]) for word in words)
        return (
            is_other
            or WORDS["sizes"].occur_in(header)
            or WORDS["setups"].occur_in(header)
            or contents.holds_dates(self.table, at)
            or (is_huge and not self.table.claims[at].measure.unit)
        )

    def _rivalry(self, at: int) -> str | None:
        """Why a column without a role may be the one that tells the jobs apart."""
        table, job, claimed = self.table, self.column_of.get("job"), self.table.claimed[at]
        is_line = "line" in words_of(table.headers[at]).split()
        if job is None or table.layout not in ("operations", "jobs") or not (claimed in ("job", "product") or is_line):
            return None
        line = self.column_of.get("job-line")
        if not table.settles(job, at) and (line is None or not (is_line or claimed == "product")):
            is_row_number = is_line and table.layout == "operations" and len(table.pairs(job, at)) == len(table.body)
            return (
                None
                if is_row_number
                else f"It differs within one {table.headers[job]!r}, so each may be a job of its own."
            )
        is_route = self._place is not None and len(table.pairs(at, self._place)) == len(table.body)
        if claimed == "job" and is_route and contents.has_repeats(table, at) and not contents.has_repeats(table, job):
            return f"It may name the jobs, since each {table.headers[job]!r} has only one row."
        return None

    def _may_matter(self, at: int) -> bool:
        """Whether a column without a role may bear on the schedule."""
        table, header, claimed = self.table, self.table.headers[at], self.table.claimed[at]
        words = words_of(header)
        if table.layout == "operations" and self._place is None and (words == "line" or not sounds_harmless(header)):
            return True
        if not header:
            return at != table.first and holds_figures(table, at)
        if table.layout == "progress" and claimed not in (None, "date", "from", "to", *PROGRESS):
            return False  # it repeats what the job or its route says
        is_rival = claimed in _NAMES and claimed in self.column_of and not WORDS["lists"].occur_in(header)
        if is_rival and claimed and table.settles(self.column_of[claimed], at):
            return False  # it is another name for the same thing, or for its group
        if at == table.first and table.layout not in OF_JOBS and words not in WORDS["labels"] and claimed != "note":
            return words == "line" or not sounds_harmless(header)  # it may say whom the row is about
        is_sum = (
            "total" in words and claimed in (None, "time") and not self.column_of.keys().isdisjoint(("time", "stage"))
        )
        if is_sum or sounds_harmless(header) or claimed == "product" or words.endswith((" name", " description")):
            return False
        if sounds_important(header) or holds_figures(table, at) or contents.holds_dates(table, at):
            return True
        if any(
            self._names_others(at, other) for other in (self.column_of.get("job"), self._place) if other is not None
        ):
            return True
        if table.layout == "times" and share(table, at, rf"^{re.escape(header[:50])}\W?\w\b") > 0.5:
            return True  # as Oven 1 under Oven
        is_status = bool(contents.statuses_in(table, at) - {"open"}) and table.layout in OF_JOBS
        return is_status or contents.holds_hours(table, at) or (claimed is not None and contents.holds_flags(table, at))

    def _names_others(self, at: int, other: int) -> bool:
        """Whether a column holds names from another, of other rows: it may link jobs, or offer further machines."""
        items = {item.strip() for text in self.table.texts(at) for item in re.split("[,;]", text)}
        if not items or not items <= set(map(cell_text, set(self.table.cells(other)))):
            return False
        return any(first != second for first, second in self.table.pairs(other, at))


def _is_time(table: Table, column: int) -> bool:
    """Whether a column says that it holds times, with nothing else in the brackets of its header."""
    measure, remarks = (
        table.claims[column].measure,
        " ".join(re.findall(r"[(\[](.*?)[)\]]", table.headers[column][:200])),
    )
    is_plain = not set(measure_of(remarks)[1]).difference(WORDS["fillers"])
    return bool(measure.unit or measure.clock or share(table, column, "[a-z:]")) and is_plain


def _typical(table: Table, column: int) -> float:
    numbers = [float(min(found.values())) for text in table.texts(column, 20) if (found := number_readings(text))]
    return median(list(filter(None, numbers)) or [0])
