"""The OR-Library's single machine files, such as `wt40.txt`: for each shop n times, n weights and n due dates.

Nothing in such a file says what n is, or where a shop ends.
"""

import re
from itertools import accumulate

from lekin_py.formats.benchmark.numbers import Cursor, Row
from lekin_py.formats.benchmark.routes import scale_for
from lekin_py.model.shop.limits import MOST_OPERATIONS, check_limit
from lekin_py.model.shop.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.shop.shop import Shop

_HEAVIEST = 10
_FEWEST_IN_A_ROW = 4  # a shorter first row is the header of another layout


def job_count_in_name(stem: str) -> int | None:
    """The n of a name such as wt40."""
    found = re.match(r"wt[-_ ]?([1-9]\d{0,6})", stem, re.IGNORECASE)
    return int(found[1]) if found else None


def job_count_in_numbers(rows: list[Row]) -> int | None:
    """The only n for which every list begins a line, no time is 0, and all weights are from 1 to 10, as published."""
    numbers = [number for row in rows for number in row.numbers]
    ends = set(accumulate(len(row.numbers) for row in rows))

    def fits(n: int) -> bool:
        return len(numbers) % (3 * n) == 0 and all(
            {at + n, at + 2 * n, at + 3 * n} <= ends
            and min(numbers[at : at + 2 * n]) >= 1
            and max(numbers[at + n : at + 2 * n]) <= _HEAVIEST
            for at in range(0, len(numbers), 3 * n)
        )

    counts = list(filter(fits, ends)) if len(rows[0].numbers) >= _FEWEST_IN_A_ROW else []
    return counts[0] if len(counts) == 1 else None


def split(rows: list[Row], job_count: int) -> list[list[Row]]:
    """The rows of each shop; none unless the numbers make whole shops, each of which begins a line."""
    size, shops, count = 3 * job_count, list[list[Row]](), 0
    for row in rows:
        shops += [] if count else [[]]
        shops[-1].append(row)
        count += len(row.numbers)
        count = 0 if count == size else count
    return [] if count else shops


def parse(rows: list[Row], name: str) -> Shop:
    """The shop in the rows that `split` gives for it."""
    cursor, count = Cursor(rows), sum(len(row.numbers) for row in rows) // 3
    check_limit(count, MOST_OPERATIONS, "operations")
    times, weights, dues = ([cursor.time(what) for _ in range(count)] for what in ("a time", "a weight", "a due date"))
    jobs = [Job(f"J{j + 1}", [Operation("M1", times[j])], due=dues[j], weight=weights[j]) for j in range(count)]
    return Shop([Workcenter("M1", [Machine("M1")])], jobs, name, scale_for([*times, *dues]))
