"""Progress from the floor: putting reports into a shop, and the reports of a plan that has gone as it should."""

import warnings
from collections.abc import Callable, Mapping
from typing import NamedTuple

from lekin_py.model.errors import InputError, LekinWarning, listing
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.eligibility import run_ticks
from lekin_py.model.shop.parts import NOTHING, Job, Number, Report, has_begun
from lekin_py.model.shop.reports import Occupancy, ReportedMachines
from lekin_py.model.shop.revising import changed, named, rebuilt, with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import ratio
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.by_name import timetable_of
from lekin_py.model.timing.timetable import Timetable

Reports = Mapping[tuple[str, str], Report | None]
"""By the ids of a job and an operation. None takes a report back."""


class Planned(NamedTuple):
    """Where and when a plan has an operation, in numbers and ticks."""

    machine: int
    worker: int
    start: int
    end: int


def _python_warning(message: str) -> None:
    warnings.warn(message, LekinWarning, stacklevel=4)


@checked
def report_progress(shop: Shop, reports: Reports, now: Number | None = None) -> Shop:
    """Enter what the floor has reported. Work without a report counts as not begun, and starts at `now` or later.

    The time that a running operation has `left` counts from `now`, so report all running work when `now` moves.

    Args:
        shop: The shop, which is not changed.
        reports: A `Report` for each (job, operation) pair of ids. It replaces an earlier one; None takes that back.
        now: The moment of the reports. By default the shop's `now`.

    Returns:
        The shop with the reports and that `now`.

    Raises:
        InputError: A name is unknown, a report lies after `now` or contradicts itself, or more is running on a
            machine, a worker or a tool than it can hold.

    Example:
        >>> import lekin_py
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], [Job("Shaft", [Operation("Saw", 5)])])
        >>> late = lekin_py.report_progress(shop, {("Shaft", "1"): Report(start=2, left=4)}, now=6)
        >>> lekin_py.solve(late, "fcfs").values["makespan"]
        10
    """
    _check_names(shop, reports)
    return with_reports(shop, reports, shop.now if now is None else now)


@checked
def confirm_plan(
    shop: Shop,
    schedule: Schedule,
    until: Number,
    but: Reports = NOTHING,
    *,
    warn: Callable[[str], None] = _python_warning,
) -> Shop:
    """Report that all has gone as a schedule has it up to some moment, which becomes the shop's `now`.

    Work that the exceptions rule out, such as the step after one that is not finished, counts as not begun.

    Args:
        shop: The shop, which is not changed.
        schedule: The schedule that the floor has worked by, or a `Result`.
        until: The present moment.
        but: The exceptions, as a `Report` for each (job, operation) pair of ids, or None for work that has not
            started. A report of begun work that lacks its machine, its worker or its start gets the schedule's.
        warn: Called with a message if work is ruled out. The default gives a `LekinWarning`.

    Returns:
        The shop with a report on each operation that has begun.

    Raises:
        InputError: `until` is before the shop's `now`, a name is unknown, or an exception is refused.
        ScheduleError: The schedule does not fit the shop.

    Example:
        >>> import lekin_py
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], [Job(name, [Operation("Saw", 5)]) for name in "AB"])
        >>> later = lekin_py.confirm_plan(shop, lekin_py.solve(shop, "fcfs"), until=7)
        >>> [job.operations[0].progress for job in later.jobs]
        [Report(machine='Saw', start=0, end=5), Report(machine='Saw', start=5, left=3)]
    """
    if until < shop.now:
        raise InputError(f"progress is reported up to {moment_text(shop.now, shop.time)}, so now cannot be earlier")
    _check_names(shop, but)
    problem = Problem(changed(shop, time=rebuilt(shop, now=until).time))
    timetable, now = timetable_of(problem, schedule), problem.ticks(until)
    numbers, due = problem.operation_numbers, due_by(timetable, now)
    known = {
        numbers[key]: report and _completed(problem, numbers[key], report, planned_of(timetable, numbers[key]), now)
        for key, report in but.items()
    }
    rest = {o: as_planned(problem, o, planned, now) for o, planned in due.items() if o not in known}
    if ruled_out := doubts(problem, rest, known):
        names = listing(f"{problem.operation_label(o)} ({reason})" for o, reason in ruled_out.items())
        warn(f"this cannot have gone as planned, and is not confirmed: {names}")
    confirmed = {o: report for o, report in rest.items() if o not in ruled_out}
    return with_reports(shop, {problem.operation_keys[o]: each for o, each in (confirmed | known).items()}, until)


def _check_names(shop: Shop, reports: Reports) -> None:
    jobs = {job.id: job for job in shop.jobs}
    for job, operation in reports:
        named((jobs.get(job) or named(shop.jobs, job, "job")).operations, operation, f"operation of {job!r} named")


def _completed(problem: Problem, operation: int, report: Report, planned: Planned, now: int) -> Report:
    """A report of begun work, with what it leaves out taken from the plan."""
    if report.state == "open":
        return report
    usual = as_planned(problem, operation, planned, now)
    latest = problem.units(now) if report.end is None else report.end
    start = min(problem.units(planned.start), latest) if report.start is None else report.start
    return changed(report, machine=report.machine or usual.machine, worker=report.worker or usual.worker, start=start)


def with_reports(shop: Shop, reports: Reports, now: Number) -> Shop:
    """The shop at another now, with these reports in place of those that the operations have."""
    concerned = {job for job, _ in reports}

    def reported(job: Job) -> Job:
        return with_each_operation(
            job, lambda o: changed(o, progress=reports[key]) if (key := (job.id, str(o.id))) in reports else o
        )

    return rebuilt(shop, jobs=[reported(job) if job.id in concerned else job for job in shop.jobs], now=now)


def planned_of(timetable: Timetable, operation: int) -> Planned:
    t, o = timetable, operation
    return Planned(t.machine[o], t.worker[o], t.start[o], t.end[o])


def due_by(timetable: Timetable, now: int) -> dict[int, Planned]:
    """The operations that a plan has begun by `now`, except those that are reported as finished."""
    past = timetable.problem.past
    return {
        o: planned_of(timetable, o)
        for o, start in enumerate(timetable.start)
        if (bool(fact.left) if (fact := past.get(o)) and fact.is_reported else start < now)
    }


def machine_name(problem: Problem, operation: int, machine: int) -> str:
    """What a report on an operation calls a machine."""
    is_own = problem.workcenter_of_machine[machine] == problem.workcenter_of[operation]
    return problem.machines[machine].id if is_own else problem.machine_labels[machine]


def as_planned(problem: Problem, operation: int, planned: Planned, now: int) -> Report:
    """What the floor would report at `now` of an operation that has begun and gone as planned."""
    machine, worker, start, end = planned
    name, who = machine_name(problem, operation, machine), None if worker == NONE else problem.workers[worker]
    if end <= now:
        return Report(name, problem.units(start), problem.units(end), who)
    hours = problem.work_hours(operation, machine, worker).run
    left = max(hours.worked(end) - hours.worked(now), 1)
    return Report(name, problem.units(start), None, None if problem.has_setter[operation] else who, problem.units(left))


def reports_as_planned(timetable: Timetable, now: int) -> dict[tuple[str, str], Report]:
    """What the floor would report at `now` if all had gone as planned. Work that is reported finished is left out."""
    problem, due = timetable.problem, due_by(timetable, now)
    return {problem.operation_keys[o]: as_planned(problem, o, planned, now) for o, planned in due.items()}


def whole_run(problem: Problem, operation: int, machine: int, worker: int) -> int:
    """An operation's run for all its pieces, however much of it has been reported as done."""
    own, quantity = problem.operations[operation], problem.jobs[problem.job_of[operation]].quantity
    crew = "" if worker == NONE else problem.resources[worker].owner
    options = {**(own.machines or {}), **(own.crews or {})}
    times = (own.machines or {}).get(problem.machines[machine].id), (own.crews or {}).get(crew), own.time
    time = next((time for time in (*times, *options.values()) if time is not None), 0)
    speed = ratio(problem.machines[machine].speed)
    return run_ticks(quantity * problem.ticks_per_unit, ratio(time), speed) + problem.ticks(own.fixed_time)


def doubts(problem: Problem, expected: Mapping[int, Report], known: Mapping[int, Report | None]) -> dict[int, str]:
    """Why some of the `expected` reports cannot be true, given the `known` ones and the shop's other reports.

    Only states count: work is not in doubt because something before it has ended a little late.
    """
    floor, found = _Floor(problem, expected, known), dict[int, str]()
    for operation in filter(expected.__contains__, problem.route_order):
        report = expected[operation]
        if reason := floor.unready(operation, report) or floor.no_room(operation, report):
            found[operation] = reason
        floor.take(operation, problem.operations[operation].progress if reason else report, is_settled=bool(reason))
    return found


class _Floor:
    """The reports that are taken to be true so far, and what they leave possible."""

    def __init__(self, problem: Problem, expected: Mapping[int, Report], known: Mapping[int, Report | None]) -> None:
        shop, self._problem = problem.shop, problem
        self._finder = ReportedMachines(shop.workcenters)
        self._occupancy = Occupancy(shop.workcenters, shop.crews, shop.tools)
        self._reports: dict[int, Report | None] = {}
        self._settled: set[int] = set()
        """The operations that are known not to have gone as planned, or have been answered for."""
        self._running: dict[int, int] = {}
        """By machine that holds one operation at a time, the one that is running on it."""
        for o, own in enumerate(problem.operations):
            if o not in expected:
                self.take(o, known.get(o, own.progress), is_settled=o in known)

    def take(self, operation: int, report: Report | None, is_settled: bool) -> None:
        problem, self._reports[operation] = self._problem, report
        self._settled.update([operation] * is_settled)
        if report is not None and report.state == "running":
            own = changed(problem.operations[operation], progress=report)
            self._occupancy.take(problem.operation_label(operation), own)
            if problem.capacity[machine := self._finder.number_of(own)] == 1 and not problem.is_unlimited[machine]:
                self._running[machine] = operation

    def unready(self, operation: int, report: Report) -> str:
        """Which step before it rules a report out. Work that has been reported as begun waits for none."""
        problem, is_running = self._problem, report.state == "running"
        is_ahead = is_running and problem.sets_up_ahead[operation]
        for earlier in () if has_begun(problem.operations[operation]) else problem.route_before[operation]:
            before, label = self._reports[earlier], problem.operation_label(earlier)
            if (before is None or before.state == "open") and (earlier in self._settled or not is_ahead):
                return f"{label} has not {'started' if before is None else 'been finished'}"
            may_overlap = is_ahead or (is_running and problem.passes_lots(earlier, operation))
            if before is not None and before.state == "running" and not may_overlap:
                return f"{label} is still running"
        return ""

    def no_room(self, operation: int, report: Report) -> str:
        """Which running work rules a report out."""
        own = changed(self._problem.operations[operation], progress=report)
        if (other := self._running.get(self._finder.number_of(own))) is not None:
            since = (self._reports[other] or report).start
            if report.end is None or (since is not None and since <= (report.start or 0) < report.end):
                return f"{self._problem.operation_label(other)} is still on {report.machine}"
        return self._occupancy.clash(own)


def with_machines_named(shop: Shop) -> Shop:
    """The shop in which each report names its machine, so that it stays clear when a workcenter gets another."""
    first = {center.id: center.machines[0].id for center in shop.workcenters}
    reports = {
        (job.id, str(o.id)): changed(o.progress, machine=next(iter(o.machines or ()), first[o.workcenter]))
        for job in shop.jobs
        for o in job.operations
        if o.progress is not None and o.progress.machine is None and has_begun(o)
    }
    return with_reports(shop, reports, shop.now) if reports else shop
