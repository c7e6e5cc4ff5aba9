"""Taillard's layouts: the counts of jobs and machines with seeds and bounds, and then one matrix or two.

A flow shop has the times, with a row for each machine. A job shop and an open shop have the times and then the
machines, with a row for each job.
"""

import re
from collections.abc import Sequence

from lekin_py.formats.benchmark.numbers import Cursor, Line, LineError, Row, rows_of
from lekin_py.formats.benchmark.routes import job_shop
from lekin_py.formats.disk.contents import Warn
from lekin_py.model.shop.limits import MOST_MACHINES, MOST_OPERATIONS, check_limit
from lekin_py.model.shop.shop import Shop

TITLE = re.compile(r"(nb|number) of jobs\W+(nb|number) of machines\W+(time|initial) seed.*", re.IGNORECASE)
"""The line with which each shop begins."""
_TIMES = re.compile(r"(processing )?times\s*:?", re.IGNORECASE)
_MACHINES = re.compile(r"machines\s*:?", re.IGNORECASE)


def has_headings(lines: Sequence[Line]) -> bool:
    """Whether a line of counts is followed by Taillard's heading for the times."""
    return len(lines) > 1 and bool(_TIMES.fullmatch(lines[1].text))


def parse_with_headings(lines: Sequence[Line], name: str, is_job_shop: bool, warn: Warn) -> Shop:
    """The shop in lines that `has_headings` accepts. Unless `is_job_shop`, the headings may make it an open shop."""
    counts, heading, *body = lines
    sizes = " ".join(counts.text.split()[:2])  # the seeds and bounds are of no use, and sometimes missing or "NaN"
    (header,) = rows_of([Line(counts.number, sizes)])
    split = next((at for at, line in enumerate(body) if _MACHINES.fullmatch(line.text)), None)
    if split is None and len(counts.text.split()) == 6:  # it has a seed for the machines, which flow shops lack
        raise LineError(heading.number, "the times are not followed by the heading Machines and the routes")
    if split is None:
        return _flow_shop(header, rows_of(body), name)
    # Only the words tell his open shops from his job shops, which have "Times" and "Machines".
    is_open = heading.text.lower().startswith("processing") and not is_job_shop
    if is_open:
        warn(
            f"it was read as an open shop, since Taillard's have the headings {heading.text!r} and "
            f"{body[split].text!r}; for a job shop, give the file the extension .jsp"
        )
    return _job_shop(header, rows_of(body[:split]), rows_of(body[split + 1 :]), name, is_open)


def parse_without_headings(rows: list[Row], name: str, is_job_shop: bool, warn: Warn) -> Shop | None:
    """The shop in a copy that has only the numbers, or None unless they have just the shape of one."""
    header, *body = rows
    if len(header.numbers) not in (2, 5, 6):
        return None
    (jobs, machines), widths = header.numbers[:2], {len(row.numbers) for row in body}
    if len(body) == 2 * jobs and widths == {machines}:
        times, routes = body[: len(body) // 2], body[len(body) // 2 :]
        if all(len(set(row.numbers)) == machines >= max(row.numbers) for row in routes):
            return _job_shop(header, times, routes, name, any_order=False)
    if len(body) == machines and widths == {jobs} and not is_job_shop:
        warn("it has no headings, and was read as a flow shop with a row of times for each machine")
        return _flow_shop(header, body, name)
    return None


def _counts(header: Row) -> tuple[int, int]:
    cursor = Cursor([header])
    jobs, machines = cursor.whole("the job count", 1), cursor.whole("the machine count", 1, MOST_MACHINES)
    check_limit(jobs * machines, MOST_OPERATIONS, "operations")
    return jobs, machines


def _matrix(header: Row, rows: list[Row], width: int, what: str) -> Cursor:
    """The numbers of a matrix, once their count is right. Its rows may be wrapped."""
    (jobs, machines), found = _counts(header), sum(len(row.numbers) for row in rows)
    if found != jobs * machines:
        odd = [row for row in rows if len(row.numbers) != width]
        cause = f"{jobs} jobs on {machines} machines need {jobs * machines} {what}, but there are {found}"
        raise LineError(odd[0].line if len(odd) == 1 else header.line, cause)
    return Cursor(rows)


def _flow_shop(header: Row, rows: list[Row], name: str) -> Shop:
    jobs, machines = _counts(header)
    cursor = _matrix(header, rows, jobs, "times")
    if jobs != machines and all(len(row.numbers) == machines for row in rows):  # a copy with a row for each job
        times = [[cursor.time("a time") for _ in range(machines)] for _ in range(jobs)]
    else:
        by_machine = [[cursor.time("a time") for _ in range(jobs)] for _ in range(machines)]
        times = [list(column) for column in zip(*by_machine, strict=True)]
    return job_shop([list(enumerate(row)) for row in times], machines, name)


def _job_shop(header: Row, time_rows: list[Row], machine_rows: list[Row], name: str, any_order: bool) -> Shop:
    jobs, count = _counts(header)
    times, machines = _matrix(header, time_rows, count, "times"), _matrix(header, machine_rows, count, "machines")
    routes = [
        [(machines.whole("a machine", 0, count), times.time("a time")) for _ in range(count)] for _ in range(jobs)
    ]
    return job_shop(routes, count, name, any_order)
