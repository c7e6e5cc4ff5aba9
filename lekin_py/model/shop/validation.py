"""The checks behind every `Shop`. Each fault names its job, operation or machine, and the cause."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NoReturn

from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.graphs import find_cycle, topological_order
from lekin_py.model.shop.eligibility import Eligibility
from lekin_py.model.shop.hours import ShopHours
from lekin_py.model.shop.limits import (
    LEAST_WEIGHT,
    LONGEST_NAME,
    MOST_DECIMALS,
    MOST_PIECES,
    MOST_TICKS,
    MOST_WORKERS,
    MOST_WORKERS_IN_A_CREW,
    check_limit,
)
from lekin_py.model.shop.parts import (
    WEEKDAYS,
    Calendar,
    Crew,
    Job,
    Machine,
    Number,
    Operation,
    Part,
    TimeScale,
    Tool,
    Workcenter,
    changeovers_of,
    has_begun,
    operation_ids,
    predecessor_positions,
    worker_ids,
)
from lekin_py.model.shop.reports import ReportedMachines, check_report, check_running
from lekin_py.model.shop.size import check_counts, check_horizon
from lekin_py.model.shop.ticks import has_dates, parse_date, to_ticks
from lekin_py.model.shop.working_time import holidays, overtime_of, weekly_shifts


def check_shop(
    scale: TimeScale,
    calendars: Sequence[Calendar],
    crews: Sequence[Crew],
    workcenters: Sequence[Workcenter],
    jobs: Sequence[Job],
    tools: Sequence[Tool],
    parts: Sequence[Part],
    now: Number,
) -> None:
    """Raise an `InputError` at the first value that is out of range, or name that does not exist."""
    with _at("time"):
        _check_scale(scale)
    _check_time("now", now, scale)
    _check_ids("calendar", calendars)
    _check_ids("crew", crews)
    _check_ids("workcenter", workcenters)
    _check_ids("job", jobs)
    _check_ids("tool", tools)
    _check_ids("part", parts)
    check_counts(calendars, crews, workcenters, [*jobs, *parts])
    ever_open = {}
    for calendar in calendars:
        with _at(f"calendar {calendar.id!r}"):
            ever_open[calendar.id] = _check_calendar(calendar, scale)
    for crew in crews:
        with _at(f"crew {crew.id!r}"):
            _check_crew(crew, scale, ever_open)
    for tool in tools:
        with _at(f"tool {tool.id!r}"):
            _check_count("count", tool.count, MOST_WORKERS_IN_A_CREW)
    check_limit(sum(tool.count for tool in tools), MOST_WORKERS, "single tools")
    check_limit(sum(crew.size for crew in crews), MOST_WORKERS, "workers")
    for workcenter in workcenters:
        with _at(f"workcenter {workcenter.id!r}"):
            _check_workcenter(workcenter, scale, ever_open)
    routes = _RouteChecks(scale, crews, workcenters, tools)
    for part in parts:
        with _at(f"part {part.id!r}"):
            _check_job(order := Job(part.id, part.operations), scale)
            routes.check(order)
            if any(operation.progress for operation in part.operations):
                raise InputError("it has progress, which only a job can have")
    for job in jobs:
        with _at(f"job {job.id!r}"):
            _check_job(job, scale)
            routes.check(job)
    _check_needs(jobs)
    _check_progress(jobs, now, scale, workcenters, crews, tools)
    check_horizon(scale, calendars, crews, workcenters, jobs)
    _check_options_serve(jobs, Eligibility(scale, crews, workcenters, ShopHours(scale, calendars, crews, workcenters)))


class _PlacedError(InputError):
    """A fault whose message already begins with a place."""


def _raise_at(place: str, error: InputError) -> NoReturn:
    raise _PlacedError(f"{place}{', ' if isinstance(error, _PlacedError) else ': '}{error}") from None


@contextmanager
def _at(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        _raise_at(place, error)


def _check_ids(
    kind: str, parts: Sequence[Calendar | Crew | Workcenter | Machine | Job | Operation | Tool | Part]
) -> None:
    seen = set()
    for position, part in enumerate(parts, 1):
        if not part.id or part.id.isspace():
            raise InputError(f"{kind} number {position} needs a name (its id is {part.id!r})")
        if len(part.id) > LONGEST_NAME:
            raise InputError(f"the name of {kind} {part.id[:30]!r}… has more than {LONGEST_NAME:,} characters")
        if part.id in seen:
            raise InputError(f"there is more than one {kind} named {part.id!r}")
        seen.add(part.id)


def _check_known(kind: str, name: str, known: Collection[str]) -> None:
    if name not in known:
        raise InputError(f"there is no {kind} {name!r}{suggestion(name, known)}")


def _check_number(field: str, value: Number, signed: bool = False) -> None:
    if type(value) is float and not math.isfinite(value):
        raise InputError(f"{field} must be a number, not {value!r}")
    if value < 0 and not signed:
        raise InputError(f"{field} cannot be negative, but is {value}")
    if abs(value) > MOST_TICKS:
        raise InputError(f"{field} is too large; numbers go up to {MOST_TICKS:,}")


def _check_time(field: str, value: Number, scale: TimeScale, signed: bool = False) -> None:
    _check_number(field, value, signed)
    try:
        to_ticks(value, scale)
    except InputError as error:
        raise InputError(f"{field} {error}") from None


def _check_count(field: str, value: int, most: int = MOST_TICKS) -> None:
    if value < 1:
        raise InputError(f"{field} must be a whole number from 1, not {value!r}")
    if value > most:
        raise InputError(f"{field} is too large; it goes up to {most:,}")


def check_color(color: str | None) -> None:
    if color is not None and not re.fullmatch(r"#[0-9a-fA-F]{6}", str(color)):
        raise InputError(f"color must look like #3366aa, not {color!r}")


def _check_scale(scale: TimeScale) -> None:
    if not 0 <= scale.decimals <= MOST_DECIMALS:
        raise InputError(f"decimals must be 0 to {MOST_DECIMALS}, not {scale.decimals!r}")
    if scale.origin is not None:
        parse_date(scale.origin)


def _check_calendar(calendar: Calendar, scale: TimeScale) -> bool:
    """Check a calendar, and tell whether it is ever open."""
    if not has_dates(scale):
        raise InputError("a calendar needs the shop's time unit and origin")
    for day in calendar.week:
        _check_known("weekday", day, WEEKDAYS)
    dated = (
        ("closed", calendar.closed, holidays(calendar, scale)),
        ("open", calendar.open, overtime_of(calendar, scale)),
    )
    for kind, periods, spans in dated:
        for written, (start, end) in zip(periods, spans, strict=True):
            if end <= start:
                raise InputError(f"the {kind} period from {written[0]} to {written[1]} must end after it starts")
    return bool(weekly_shifts(calendar, scale)[1] or calendar.open)


def _check_calendar_of(owner: Machine | Crew, ever_open: Mapping[str, bool]) -> None:
    if owner.calendar is not None:
        _check_known("calendar", owner.calendar, ever_open)
        if not ever_open[owner.calendar]:
            raise InputError(f"its calendar {owner.calendar!r} is never open")


def _check_spans(kind: str, spans: Sequence[tuple[Number, Number]], scale: TimeScale) -> None:
    for start, end in spans:
        _check_time(kind, start, scale, signed=True)
        _check_time(kind, end, scale, signed=True)
        if end < start:
            raise InputError(f"the {kind} from {start} to {end} ends before it starts")


def _check_crew(crew: Crew, scale: TimeScale, ever_open: Mapping[str, bool]) -> None:
    _check_count("size", crew.size, MOST_WORKERS_IN_A_CREW)
    _check_calendar_of(crew, ever_open)
    workers = dict.fromkeys(worker_ids(crew) if crew.away else ())
    for worker, absences in crew.away.items():
        _check_known("worker", worker, workers)
        with _at(f"worker {worker!r}"):
            _check_spans("absence", absences, scale)


def _check_changeovers(changeovers: Mapping[str, Mapping[str, Number]], scale: TimeScale) -> None:
    for before, row in changeovers.items():
        for after, time in row.items():
            _check_time(f"the changeover from {before!r} to {after!r}:", time, scale)


def _check_workcenter(workcenter: Workcenter, scale: TimeScale, ever_open: Mapping[str, bool]) -> None:
    if not workcenter.machines:
        raise InputError("it has no machines")
    _check_ids("machine", workcenter.machines)
    check_color(workcenter.color)
    _check_changeovers(workcenter.setups, scale)
    _check_time("wait", workcenter.wait, scale)
    for machine in workcenter.machines:
        with _at(f"machine {machine.id!r}"):
            _check_machine(machine, scale, ever_open)
    if workcenter.unlimited:
        first, *others = workcenter.machines
        has_changeovers = any(any(row.values()) for row in changeovers_of(workcenter, first).values())
        for has, what in (
            (others, "several machines"),
            (has_changeovers, "changeovers"),
            (first.capacity > 1, "a capacity"),
        ):
            if has:
                raise InputError(f"it is unlimited, so it cannot have {what}")


def _check_machine(machine: Machine, scale: TimeScale, ever_open: Mapping[str, bool]) -> None:
    _check_number("speed", machine.speed)
    if machine.speed == 0:
        raise InputError("speed must be above 0")
    _check_time("available", machine.available, scale)
    _check_count("capacity", machine.capacity)
    _check_calendar_of(machine, ever_open)
    _check_spans("down time", machine.down, scale)
    _check_changeovers(machine.setups or {}, scale)


def _check_job(job: Job, scale: TimeScale) -> None:
    if not job.operations:
        raise InputError("it has no operations")
    _check_ids("operation", job.operations)
    _check_time("release", job.release, scale)
    if job.due is not None:
        _check_time("due", job.due, scale, signed=True)
    elif job.maintenance:
        raise InputError("a maintenance job needs a due date")
    _check_number("weight", job.weight)
    if 0 < job.weight < LEAST_WEIGHT:
        raise InputError(f"weight is too small; it must be 0 or at least {LEAST_WEIGHT:.9f}")
    _check_count("quantity", job.quantity, MOST_PIECES)
    if job.transfer_lot is not None:
        _check_count("transfer_lot", job.transfer_lot)
        if job.any_order and job.transfer_lot < job.quantity:
            raise InputError("its operations may go in any order, so it cannot move in transfer lots")
    check_color(job.color)


class _RouteChecks:
    """Checks each job's operations against the shop's machines, crews and tools."""

    def __init__(
        self, scale: TimeScale, crews: Sequence[Crew], workcenters: Sequence[Workcenter], tools: Sequence[Tool]
    ) -> None:
        self.scale = scale
        self.tools = {tool.id: tool for tool in tools}
        self.crews = {crew.id: crew for crew in crews}
        self.machines = {center.id: {machine.id: machine for machine in center.machines} for center in workcenters}
        self.batch_machines = {c.id: {m.id: m for m in c.machines if m.capacity > 1} for c in workcenters}
        self.most_work = {
            center.id: MOST_TICKS / 10**scale.decimals * min(machine.speed for machine in center.machines)
            for center in workcenters
        }

    def check(self, job: Job) -> None:
        has_links = any(operation.after for operation in job.operations)
        names = set(operation_ids(job)) if has_links else set()
        for operation in job.operations:
            try:  # not `_at`: this loop runs for each of several hundred thousand operations
                self._check_operation(operation, job.quantity)
                for name in operation.after or ():
                    if name not in names:
                        raise InputError(f"it comes after {name!r}, which is not in the job{suggestion(name, names)}")
            except InputError as error:
                _raise_at(f"operation {operation.id!r}", error)
        if has_links and (circle := _circle(predecessor_positions(job), operation_ids(job))):
            raise InputError(f"its operations wait for each other in a circle: {circle}")

    def _check_operation(self, operation: Operation, quantity: int) -> None:
        if operation.workcenter not in self.machines:  # asked here first, to save a call for each operation
            _check_known("workcenter", operation.workcenter, self.machines)
        if operation.setup != 0:
            _check_time("setup", operation.setup, self.scale)
        if operation.fixed_time or operation.wait or operation.release or operation.size != 1 or operation.tools:
            self._check_extras(operation)
        times = [operation.time]
        if operation.machines is not None or operation.crews:
            times = self._check_options(operation)
        for time in times:
            if time is None:
                if operation.fixed_time:
                    continue
                raise InputError("it has no time")
            if not 0 <= time <= MOST_TICKS:
                _check_number("time", time)
            if time * quantity > self.most_work[operation.workcenter]:
                raise InputError(f"its run time is too large; times go up to {MOST_TICKS:,} ticks")

    def _check_extras(self, operation: Operation) -> None:
        """Check the fields that few operations have."""
        for field in ("fixed_time", "wait", "release"):
            _check_time(field, getattr(operation, field) or 0, self.scale)
        _check_count("size", operation.size)
        for name in operation.tools:
            _check_known("tool", name, self.tools)
        if len(set(operation.tools)) < len(operation.tools):
            raise InputError("it lists a tool twice, and can hold only one of each")
        if operation.tools and (oven := self._batch_machine(operation)):
            raise InputError(f"it needs a tool but can go to the batch machine {oven!r}; batches hold no tools")

    def _batch_machine(self, operation: Operation) -> str | None:
        """The first batch machine that the operation can go to, if any."""
        batch_machines = self.batch_machines[operation.workcenter]
        return next((name for name in operation.machines or batch_machines if name in batch_machines), None)

    def _check_options(self, operation: Operation) -> list[Number | None]:
        """Check eligible machines and crews, and return every per-piece time that the operation may take."""
        machines, crews = operation.machines, operation.crews or {}
        if machines is not None and not machines:
            raise InputError("its list of eligible machines is empty")
        for name in machines or ():
            _check_known(
                f"machine in workcenter {operation.workcenter!r} named", name, self.machines[operation.workcenter]
            )
        for name in crews:
            _check_known("crew", name, self.crews)
        if crews and (oven := self._batch_machine(operation)):
            raise InputError(f"it needs a crew but can go to the batch machine {oven!r}; batches take no workers")
        timed = [times for times in (machines or {}, crews) if any(time is not None for time in times.values())]
        if len(timed) > 1:
            raise InputError("it has its own times under both machines and crews; keep one of them")
        own: list[Number | None] = list(timed[0].values()) if timed else [None]
        if operation.time is None:
            return own
        return [operation.time, *(time for time in own if time is not None)]


def _circle(predecessors: Sequence[Sequence[int]], names: Sequence[str]) -> str:
    """The names along a cycle in a graph, or nothing if it has none."""
    stuck = set(range(len(predecessors))) - set(topological_order(predecessors))
    cycle = find_cycle(stuck, predecessors.__getitem__) if stuck else []
    return " → ".join(repr(names[node]) for node in cycle + cycle[:1])


def _check_needs(jobs: Sequence[Job]) -> None:
    numbers, needed = {job.id: number for number, job in enumerate(jobs)}, [list[int]() for _ in jobs]
    for job, operation in ((each, o) for each in jobs for o in each.operations if o.needs):
        with _at(f"job {job.id!r}"), _at(f"operation {operation.id!r}"):
            for name in operation.needs:
                if name not in numbers:
                    raise InputError(f"it needs the job {name!r}, which is not in the shop{suggestion(name, numbers)}")
                needed[numbers[job.id]].append(numbers[name])
    if any(needed) and (circle := _circle(needed, list(numbers))):
        raise InputError(f"jobs need each other in a circle: {circle}")


def _check_progress(
    jobs: Sequence[Job],
    now: Number,
    scale: TimeScale,
    workcenters: Sequence[Workcenter],
    crews: Sequence[Crew],
    tools: Sequence[Tool],
) -> None:
    if not (reported := [(job, o, o.progress) for job in jobs for o in job.operations if o.progress is not None]):
        return
    finder, workers = ReportedMachines(workcenters), [name for crew in crews for name in worker_ids(crew)]
    for job, operation, report in reported:
        try:
            for field in ("start", "end", "left"):
                _check_time(f"its progress: {field}", getattr(report, field) or 0, scale, signed=field != "left")
            check_report(report, now, scale, workers)
            if has_begun(operation):
                finder.number_of(operation)
        except InputError as error:
            raise InputError(f"job {job.id!r}, operation {operation.id!r}: {error}") from None
    check_running(jobs, workcenters, crews, tools)


def _check_options_serve(jobs: Sequence[Job], eligibility: Eligibility) -> None:
    for job, operation in ((each, o) for each in jobs for o in each.operations if eligibility.is_doubtful(o)):
        faults = []
        for _, _, fault in eligibility.options(job, operation):
            if not fault:
                break
            faults.append(fault)
        else:
            with _at(f"job {job.id!r}"), _at(f"operation {operation.id!r}"):
                raise InputError(f"it can run nowhere: {', or '.join(dict.fromkeys(faults))}")
