"""The layouts that list each operation with its machines: `.jsp`, `.fjs` and `.fajsp`."""

from collections.abc import Callable, Iterable, Sequence

from lekin_py.formats.benchmark.numbers import Cursor, LineError, Row
from lekin_py.model.errors import InputError
from lekin_py.model.graphs import components
from lekin_py.model.shop.limits import MOST_DECIMALS, MOST_MACHINES, MOST_OPERATIONS, check_limit
from lekin_py.model.shop.parts import Job, Machine, Number, Operation, TimeScale, Workcenter
from lekin_py.model.shop.shop import PLAIN_NUMBERS, Shop
from lekin_py.model.shop.ticks import decimals_needed, exact

Options = dict[int, Number]
"""An operation's time on each machine that can run it."""
Route = Sequence[tuple[int, Number]]
"""The machine and the time of each operation of a job."""


def scale_for(times: Iterable[Number]) -> TimeScale:
    """Plain numbers, with the decimals that these times need."""
    fractions = {time for time in times if isinstance(time, float)}
    places = max((decimals_needed(exact(time)) or MOST_DECIMALS for time in fractions), default=0)
    return TimeScale(decimals=places) if places else PLAIN_NUMBERS


def _parse_jsp(rows: list[Row], name: str) -> Shop:
    header = Cursor(rows[:1])
    job_count, machine_count = header.whole("the job count", 1), header.whole("the machine count", 1, MOST_MACHINES)
    header.expect_end("the counts of jobs and machines")
    check_limit(sum(len(row.numbers) - row.numbers.count(-1) for row in rows[1:]) // 2, MOST_OPERATIONS, "operations")
    routes = []
    for row in _job_rows(rows, job_count, machine_count):
        numbers = row.numbers[:-2] if row.numbers[-2:] == [-1, -1] else row.numbers
        cursor, route = Cursor([Row(row.line, numbers)]), []
        while cursor:
            route.append((cursor.whole("a machine", 0, machine_count), cursor.time("the last machine's time")))
        routes.append(route)
    return job_shop(routes, machine_count, name)


def job_shop(routes: Sequence[Route], machine_count: int, name: str, any_order: bool = False) -> Shop:
    """A shop of single machines, which count from 0 unless a route has the number `machine_count`."""
    used = {machine for route in routes for machine, _ in route}
    names = _machine_names(int(machine_count in used), used, machine_count)
    centers = [Workcenter(machine, [Machine(machine)]) for machine in names.values()]
    jobs = [
        Job(f"J{j}", [Operation(names[m], time) for m, time in route], any_order=any_order)
        for j, route in enumerate(routes, 1)
    ]
    return Shop(centers, jobs, name, scale_for(time for route in routes for _, time in route))


def _job_rows(rows: list[Row], job_count: int, machine_count: int) -> list[Row]:
    """A row for each job, joining lines where an editor has wrapped them and the ends of the jobs are certain."""
    if len(rows) - 1 == job_count:
        return rows[1:]
    marked = rows[-1].numbers[-2:] == [-1, -1]
    jobs: list[Row] = []
    complete = True
    for row in rows[1:]:
        jobs += [Row(row.line, [])] if complete else []
        jobs[-1].numbers.extend(row.numbers)
        numbers = jobs[-1].numbers
        visits = set(numbers[::2]) if (len(numbers) + 1) // 2 == machine_count else set()
        complete = row.numbers[-1] == -1 if marked else len(visits) == machine_count
    if len(jobs) != job_count or not complete:
        raise LineError(rows[0].line, f"it announces {job_count} jobs, a line each, but {len(rows) - 1} lines follow")
    return jobs


def _machine_names(first: int, used: set[int], count: int) -> dict[int, str]:
    if 0 in used and count in used:
        raise InputError(f"it announces {count} machines, but uses both number 0 and number {count}")
    return {number + first: f"M{number + 1}" for number in range(count)}


def _take_options(cursor: Cursor, highest_machine: int) -> Options:
    options: Options = {}
    for _ in range(cursor.whole("an operation's count of machines", 1)):
        machine = cursor.whole("a machine", 0, highest_machine)
        if machine in options:
            raise LineError(cursor.line, f"an operation lists machine {machine} twice")
        options[machine] = cursor.time("a time")
    return options


def _parse_fjs(rows: list[Row], name: str) -> Shop:
    header = Cursor(rows[:1])
    job_count, machine_count = header.whole("the job count", 1), header.whole("the machine count", 1, MOST_MACHINES)
    if header:
        header.time("the average")
    header.expect_end("the counts of jobs and machines and the average")
    line_each = len(rows) - 1 == job_count
    routes: list[list[Options]] = []
    total = 0
    check_limit(int(sum(row.numbers[0] for row in rows[1:])) if line_each else 0, MOST_OPERATIONS, "operations")
    for cursor in [Cursor([row]) for row in rows[1:]] if line_each else [Cursor(rows[1:])]:
        for _ in range(1 if line_each else job_count):
            count = cursor.whole(f"the count of operations of job {len(routes) + 1}", 1)
            check_limit(total := total + count, MOST_OPERATIONS, "operations")
            routes.append([_take_options(cursor, machine_count) for _ in range(count)])
        cursor.expect_end(f"the last operation of job {len(routes)}")
    operations = [options for route in routes for options in route]
    used = {machine for options in operations for machine in options}
    centers, operation = _flexible(operations, _machine_names(int(0 not in used), used, machine_count))
    jobs = [Job(f"J{j}", [operation(options, None, None) for options in route]) for j, route in enumerate(routes, 1)]
    return Shop(centers, jobs, name, scale_for(time for options in operations for time in options.values()))


def _parse_fajsp(rows: list[Row], name: str) -> Shop:
    header = Cursor(rows[:1])
    count, arc_count = header.whole("the operation count", 1, MOST_OPERATIONS), header.whole("the arc count")
    machine_count = header.whole("the machine count", 1, MOST_MACHINES)
    header.expect_end("the counts of operations, arcs and machines")
    arcs: list[tuple[int, int]] = []
    for row in rows[1 : 1 + arc_count]:
        if len(row.numbers) not in (2, 3):
            raise LineError(row.line, f"arc {len(arcs) + 1} of {arc_count} should be two operations and perhaps a job")
        cursor = Cursor([row])
        arcs.append((cursor.whole("an operation", 0, count - 1), cursor.whole("an operation", 0, count - 1)))
    if len(rows) <= 1 + arc_count:
        raise LineError(rows[-1].line, "the file ends before the first operation")
    cursor = Cursor(rows[1 + arc_count :])
    operations = [_take_options(cursor, machine_count - 1) for _ in range(count)]
    cursor.expect_end(f"operation {count}, the last")
    after: list[list[str]] = [[] for _ in operations]
    for earlier, later in arcs:
        after[later].append(str(earlier + 1))
    centers, operation = _flexible(operations, _machine_names(0, set(), machine_count))
    jobs = [
        Job(f"J{j}", [operation(operations[number], str(number + 1), after[number]) for number in group])
        for j, group in enumerate(components(range(count), arcs), 1)
    ]
    return Shop(centers, jobs, name, scale_for(time for options in operations for time in options.values()))


def _flexible(
    operations: Sequence[Options], names: dict[int, str]
) -> tuple[list[Workcenter], Callable[[Options, str | None, list[str] | None], Operation]]:
    """Workcenters of the machines that share operations, and a maker of operations for them."""
    groups = components(names, ((next(iter(options)), other) for options in operations for other in options))
    centers = [Workcenter(f"W{n}", [Machine(names[m]) for m in group]) for n, group in enumerate(groups, 1)]
    center_of = {machine: center.id for center, group in zip(centers, groups, strict=True) for machine in group}

    def operation(options: Options, name: str | None, after: list[str] | None) -> Operation:
        times = {names[machine]: time for machine, time in options.items()}
        return Operation(center_of[next(iter(options))], id=name, after=after, machines=times)

    return centers, operation


def likeliest_layout(rows: list[Row]) -> str | None:
    """The extension of the layout that rows which fit none were meant to have, if they look like any."""
    header, body = rows[0].numbers, rows[1:100]
    if not body or len(header) not in (2, 3):
        return None
    if len(header) == 2:  # the lines of a job shop hold pairs, of which the first is a machine
        as_jsp = sum(len(row.numbers) % 2 == 0 and max(row.numbers[::2]) <= header[1] for row in body)
        return ".fjs" if sum(_is_flexible_job(row.numbers) for row in body) > as_jsp else ".jsp"
    return ".fajsp" if len(body[0].numbers) in (2, 3) else ".fjs"


def _is_flexible_job(numbers: list[Number]) -> bool:
    """Whether the counts in a row add up to its length, as on a job's line in a `.fjs` file."""
    at, left = 1, numbers[0]
    while left > 0 and at < len(numbers) and numbers[at] >= 1:
        at, left = at + 1 + 2 * int(numbers[at]), left - 1
    return left == 0 and at == len(numbers)


PARSERS = {".jsp": _parse_jsp, ".fjs": _parse_fjs, ".fajsp": _parse_fajsp}
