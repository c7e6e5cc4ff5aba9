"""Where the role that a column claims does not fit its header or its cells."""

from dataclasses import dataclass
from functools import cached_property
from statistics import median

from lekin_py.formats.tables.columns import OF_JOBS, PLACES
from lekin_py.formats.tables.detection.contents import holds_dates, holds_figures, holds_flags, share
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import measure_of, remarks_in
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, WORDS
from lekin_py.model.text.parsing import number_readings

_SMALL_NUMBER, _NO_QUANTITIES = r"^\d\d?$", "It counts in pieces, but no column has the quantities."
_OUT_OF_SCALE = 50
"""A column of a matrix whose figures are this many times those of the others may hold no times."""


@dataclass
class Trial:
    """A table with the `roles` that its columns might have, by index. It `has_quantities` if any sheet has."""

    table: Table
    roles: dict[int, str]
    has_quantities: bool

    @cached_property
    def column_of(self) -> dict[str, int]:
        """The first column of each role."""
        return {role: at for at, role in reversed(self.roles.items())}

    @property
    def place(self) -> int | None:
        """The column that says where the work is done."""
        return next((self.column_of[role] for role in (*PLACES, "stage") if role in self.column_of), None)

    @cached_property
    def typical_times(self) -> dict[int, float]:
        """The usual figure in each column of a matrix, unless it has very many."""
        stages = [at for at, role in self.roles.items() if role == "stage" and len(self.roles) < 100]
        numbers = {at: [min(n.values()) for n in map(number_readings, self.table.texts(at, 20)) if n] for at in stages}
        return {at: median([float(number) for number in own if number] or [0]) for at, own in numbers.items()}


def misfit(trial: Trial, at: int) -> str | None:
    """A sentence on why a column may not be what it claims, or None if it fits."""
    table, role, has = trial.table, trial.roles[at], trial.column_of.keys()
    header, words, claim = table.headers[at], table.words[at], table.claims[at]
    match role:
        case "stage":
            is_off = _is_named_as_no_machine(table, at) or _is_unlike_the_other_times(trial, at)
            return "It may not be a machine." if is_off else None
        case _ if claim.stray:
            return f"{claim.stray!r} is not understood, and would count for nothing."
        case "available" if not ("from" in words or holds_dates(table, at) or _begins_at_0(table, at)):
            return "It may say for how long a machine is available, and not from when."
        case "count" if table.layout in ("machines", "workcenters") and WORDS["workers"].occur_in(header):
            return "It may not count machines."
        case "machines" if words == "machines" and "workcenter" in has and share(table, at, _SMALL_NUMBER) == 1:
            return "These may be counts, and no names."
        case "tools" | "crews" | "setup-crew" if table.layout in OF_JOBS and share(table, at, _SMALL_NUMBER) == 1:
            return "These may be counts, and no names."
        case "tools" | "crews" | "setup-crew" | "needs" | "parent" | "calendar" if holds_flags(table, at):
            return "These are no names."
        case "quantity" if table.layout == "operations" and not table.settles(trial.column_of.get("job", at), at):
            return "It differs within one job."
        case "weight" if "weight" in words and _has_sizes(table):
            return "It may say how heavy the work is, and not how urgent."
        case "unit" if "time" not in words and share(table, at, "^[dms]$") == 1:
            return "These may be no units of time."
        case "weekly" | "break" | "break-from" | "break-to" if has.isdisjoint(("from", "hours", "daily", "calendar")):
            return "No column has the working hours."
        case "hours" if SHEET_WORDS["closed"].begin_in(header):
            return "It may say when no work is done."
        case "load" if "time" in has and table.claims[trial.column_of["time"]].measure.pieces:
            return "The times are for each piece, and not for a load."
        case "time" if not trial.has_quantities and (claim.measure.is_rate or (claim.measure.pieces or 0) > 1):
            return _NO_QUANTITIES
        case "base" | "load" | "done" | "job-done" if not trial.has_quantities:
            return _NO_QUANTITIES
    return None


def _begins_at_0(table: Table, at: int) -> bool:
    return "0" in table.texts(at) and not table.claims[at].measure.unit


def _has_sizes(table: Table) -> bool:
    return any(WORDS["sizes"].occur_in(header) and holds_figures(table, at) for at, header in enumerate(table.headers))


def _is_named_as_no_machine(table: Table, at: int) -> bool:
    header = table.headers[at]
    words = [word for word in measure_of(header)[1] if word not in WORDS["fillers"]]
    is_other = words and all(word in (*WORDS["no-machines"], *WORDS["labels"]) for word in words)
    is_named = is_other or WORDS["sizes"].occur_in(header) or WORDS["setups"].occur_in(header)
    return table.layout in OF_JOBS and bool(is_named)


def _is_unlike_the_other_times(trial: Trial, at: int) -> bool:
    """Whether a column of a matrix lacks the unit that others have, or has dates, or far greater figures."""
    table, header, measure = trial.table, trial.table.headers[at], trial.table.claims[at].measure
    if table.layout not in ("times", "routes", "operations") or at not in trial.typical_times or not header:
        return False
    if any(table.claims[other].measure.unit for other in trial.typical_times):
        is_time = measure.unit or measure.clock or share(table, at, "[a-z:]")
        return not is_time or bool(set(measure_of(remarks_in(header))[1]).difference(WORDS["fillers"]))
    others = [time for other, time in trial.typical_times.items() if other != at and time]
    is_huge = len(others) > 1 and trial.typical_times[at] > _OUT_OF_SCALE * median(others)
    return holds_dates(table, at) or (is_huge and not table.is_numbered(at))
