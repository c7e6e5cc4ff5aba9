"""What the cells of a column look like, whatever its header says."""

import re
from collections.abc import Sequence
from datetime import time, timedelta
from itertools import islice

from lekin_py.formats.tables.cells.values import is_figure
from lekin_py.formats.tables.cells.weeks import SPAN
from lekin_py.formats.tables.table import Table, means_nothing
from lekin_py.formats.tables.vocabulary.headers import measure_of
from lekin_py.formats.tables.vocabulary.words import STATUS_NAMED, WORDS, words_of

ARROWS, TIMED_STEPS, STEPS = "→|>", r"[)\]]\W*\w+.*[(\[]", r"\w\s*[-,;]\s*\w"
OWN_TIME = r"[(\[:=] ?\d"
A_JOB, A_MACHINE = rf"^{WORDS['a-job'].pattern} ?\w?\d+$", rf"^{WORDS['a-machine'].pattern} ?\d+\b"


def share(table: Table, column: int, pattern: str) -> float:
    """The share of a column's first cells in which a pattern is found."""
    texts, search = table.texts(column), re.compile(pattern, re.IGNORECASE).search
    return sum(bool(search(text[:200])) for text in texts) / max(len(texts), 1)


def holds_figures(table: Table, column: int) -> bool:
    """Whether at least half of the first filled cells of a column are numbers, durations or dates."""
    cells = [cell for cell in islice(table.cells(column), 200) if not means_nothing(cell)]
    return bool(cells) and 2 * sum(map(is_figure, cells)) >= len(cells)


def holds_dates(table: Table, column: int) -> bool:
    return share(table, column, r"\d[-/. ]\w+[-/., ]+\d|^20\d{6}$") > 0.5


def holds_clocks(table: Table, column: int) -> bool:
    """Whether a column holds times of day, without their dates."""
    is_clock = isinstance(next(table.cells(column), None), time | timedelta)
    return is_clock or share(table, column, r"^\d\d?([:h]\d\d(:\d\d)?( ?[ap]m)?| ?[ap]m)$") > 0.5


def holds_hours(table: Table, column: int) -> bool:
    """Whether a column holds working hours, such as 06:00-14:00."""
    return share(table, column, rf"(^|[a-z]\.?:? ){SPAN}($|[,; ])") > 0.5 and not holds_dates(table, column)


def holds_flags(table: Table, column: int) -> bool:
    """Whether a column says just yes or no, in words."""
    words = set(map(words_of, table.texts(column)))
    return bool(words - {"0", "1"}) and words <= {*WORDS["yes"], *WORDS["no"]}


def holds_measures(table: Table, column: int) -> bool:
    """Whether a column holds units of time, such as "min" or "pcs/h", or says what its row's time is for."""
    measures = [measure_of(text) for text in set(table.texts(column)) if not is_figure(text)]
    known = [m for m, rest in measures if not rest and (m.unit or m.pieces is not None)]
    return 2 * len(known) > len(set(table.texts(column))) and any(m.unit or m.pieces != 1 for m in known)


def statuses_in(table: Table, column: int) -> set[str]:
    """The statuses that a column's cells name."""
    return {STATUS_NAMED[words] for words in map(words_of, set(table.texts(column, None))) if words in STATUS_NAMED}


def has_repeats(table: Table, column: int) -> bool:
    """Whether some rows carry on from another: by the same name, or by none."""
    return len(set(table.cells(column))) < len(table.body)


def is_one_kind(table: Table, columns: Sequence[int]) -> bool:
    """Whether columns of figures are headed like machines of one kind, such as Lathe 1 and Lathe 2."""
    words = [measure_of(table.headers[at])[1] for at in columns if holds_figures(table, at)]
    kinds = {re.sub(r" ?\d+$| \w$", "", " ".join(each)) for each in words}
    return len(words) > 1 and len(kinds) == 1 and len(kind := kinds.pop()) > 2 and not WORDS["stages"].occur_in(kind)


def holds_any_figures(table: Table, column: int) -> bool:
    """Whether a column holds figures of any kind, also dates in words and working hours."""
    return holds_figures(table, column) or holds_dates(table, column) or holds_hours(table, column)
