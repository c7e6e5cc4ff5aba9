"""Where the role that a column claims does not fit its header or its cells. Each misfit is a line of `_MISFITS`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from lekin_py.formats.tables.columns import OF_JOBS, PLACES
from lekin_py.formats.tables.detection.contents import holds_dates, holds_figures, holds_flags, share
from lekin_py.formats.tables.table import Table
from lekin_py.formats.tables.vocabulary.headers import measure_of, remarks_in
from lekin_py.formats.tables.vocabulary.words import SHEET_WORDS, WORDS
from lekin_py.model.text.parsing import number_readings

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
    role, stray = trial.roles[at], trial.table.claims[at].stray
    if stray and role != "stage":
        return f"{stray!r} is not understood, and would count for nothing."
    return next((text for roles, is_off, text in _MISFITS if role in roles.split() and is_off(trial, at)), None)


def _is_named_as_no_machine(trial: Trial, at: int) -> bool:
    header = trial.table.headers[at]
    words = [word for word in measure_of(header)[1] if word not in WORDS["fillers"]]
    is_other = words and all(word in (*WORDS["no-machines"], *WORDS["labels"]) for word in words)
    is_named = is_other or WORDS["sizes"].occur_in(header) or WORDS["setups"].occur_in(header)
    return trial.table.layout in OF_JOBS and bool(is_named)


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


def _may_be_a_length_of_time(trial: Trial, at: int) -> bool:
    table = trial.table
    begins_at_0 = "0" in table.texts(at) and not table.claims[at].measure.unit
    return not ("from" in table.words[at] or holds_dates(table, at) or begins_at_0)


def _counts_people(trial: Trial, at: int) -> bool:
    return trial.table.layout in ("machines", "workcenters") and WORDS["workers"].occur_in(trial.table.headers[at])


def _may_be_counts(trial: Trial, at: int) -> bool:
    """Whether small numbers stand under Tools or Crew, or under Machines beside a workcenter."""
    is_plural = trial.table.words[at] == "machines" and "workcenter" in trial.column_of
    may_count = is_plural if trial.roles[at] == "machines" else trial.table.layout in OF_JOBS
    return may_count and share(trial.table, at, r"^\d\d?$") == 1


def _says_yes_or_no(trial: Trial, at: int) -> bool:
    return holds_flags(trial.table, at)


def _differs_within_a_job(trial: Trial, at: int) -> bool:
    return trial.table.layout == "operations" and not trial.table.settles(trial.column_of.get("job", at), at)


def _stands_among_sizes(trial: Trial, at: int) -> bool:
    table = trial.table
    sizes = (other for other, header in enumerate(table.headers) if WORDS["sizes"].occur_in(header))
    return "weight" in table.words[at] and any(holds_figures(table, other) for other in sizes)


def _may_be_metres(trial: Trial, at: int) -> bool:
    return share(trial.table, at, "^[dms]$") == 1 and "time" not in trial.table.words[at]


def _lacks_quantities(trial: Trial, at: int) -> bool:
    measure = trial.table.claims[at].measure
    counts_pieces = trial.roles[at] != "time" or measure.is_rate or (measure.pieces or 0) > 1
    return counts_pieces and not trial.has_quantities


def _is_beside_times_per_piece(trial: Trial, at: int) -> bool:
    return any(trial.table.claims[other].measure.pieces for other, role in trial.roles.items() if role == "time")


def _sounds_closed(trial: Trial, at: int) -> bool:
    return SHEET_WORDS["closed"].begin_in(trial.table.headers[at])


def _lacks_hours(trial: Trial, at: int) -> bool:
    return trial.column_of.keys().isdisjoint(("from", "hours", "daily", "calendar"))


_MISFITS: tuple[tuple[str, Callable[[Trial, int], bool], str], ...] = (
    ("stage", _is_named_as_no_machine, "It may not be a machine."),
    ("stage", _is_unlike_the_other_times, "It may not be a machine."),
    ("available", _may_be_a_length_of_time, "It may say for how long a machine is available, and not from when."),
    ("count", _counts_people, "It may not count machines."),
    ("machines tools crews setup-crew", _may_be_counts, "These may be counts, and no names."),
    ("tools crews setup-crew needs parent calendar", _says_yes_or_no, "These are no names."),
    ("quantity", _differs_within_a_job, "It differs within one job."),
    ("weight", _stands_among_sizes, "It may say how heavy the work is, and not how urgent."),
    ("unit", _may_be_metres, "These may be no units of time."),
    ("load", _is_beside_times_per_piece, "The times are for each piece, and not for a load."),
    ("weekly break break-from break-to", _lacks_hours, "No column has the working hours."),
    ("hours", _sounds_closed, "It may say when no work is done."),
    ("time base load done job-done", _lacks_quantities, "It counts in pieces, but no column has the quantities."),
)
"""For some roles: what shows that a column may not have them, and the sentence that says so."""
