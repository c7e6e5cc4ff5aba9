"""Why a job ends when it does: its critical chain, and what its time in the shop went into."""

from collections import Counter
from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.working_time import Span, WorkingTime, holidays, merged
from lekin_py.model.timing.timetable import Cause, Timetable


class Use(Enum):
    """What a part of a job's time in the shop goes into. The value is what the user reads."""

    RUNNING = "running"
    SETUP = "setup"
    MACHINE = "waiting for machine"
    WORKER = "waiting for worker"
    TOOL = "waiting for tool"
    JOB = "waiting for another of its operations"
    BATCH = "waiting for the rest of its batch"
    HOLD = "held back"
    NOW = "not started by now"
    PAST = "waiting before it started"
    LOTS = "waiting for transfer lots"
    CLOSED = "closed time"
    DOWN = "down time"


class Share(NamedTuple):
    """How much of a job's time goes into one use."""

    use: Use
    resource: str
    """The machine or worker that was waited for or was down, if that is the use."""
    ticks: int


def _last_of_job(timetable: Timetable, job: int) -> int:
    return max(reversed(timetable.problem.operations_of[job]), key=timetable.end.__getitem__)


@lru_cache(maxsize=2)  # the chart and the panel beside it ask for the same one
def critical_chain(timetable: Timetable, job: int) -> list[int]:
    """The operations, of any job, each of which holds up the next, up to the one that completes this job."""
    chain, operation = [], _last_of_job(timetable, job)
    while operation != NONE:
        chain.append(operation)
        ready = timetable.timeline.arrival(operation, timetable.machine[operation])
        until, _, blocker, _ = max(timetable.obstacles(operation), key=lambda obstacle: obstacle.until)
        hours = timetable.problem.working_time[timetable.machine[operation]]
        waits_for_lots = hours.worked(timetable.start[operation]) > hours.worked(max(until, ready))
        operation = blocker if until > ready and not waits_for_lots else timetable.timeline.supplier[operation]
    return chain[::-1]


def time_shares(timetable: Timetable, job: int) -> list[Share]:
    """The time from release to completion along the job's slowest branch, largest share first. They add up exactly."""
    route, operation = [], _last_of_job(timetable, job)
    while operation != NONE:
        route.append(operation)
        operation = timetable.timeline.supplier[operation]
    totals: Counter[tuple[Use, str]] = Counter()
    now = timetable.problem.release[job]
    for operation in reversed(route):
        problem, machine = timetable.problem, timetable.machine[operation]
        hours, usual_hours = problem.working_time[machine], _usual_hours(problem, machine)
        for until, use, resource in _stages(timetable, operation):
            if until > now:
                worked = hours.worked(until) - hours.worked(now)
                totals[use, resource] += worked
                usual = usual_hours.worked(until) - usual_hours.worked(now)
                totals[Use.DOWN, problem.machine_labels[machine]] += usual - worked
                totals[Use.CLOSED, ""] += until - now - usual
                now = until
    return [Share(*key, ticks) for key, ticks in totals.most_common() if ticks]


def down_spans(problem: Problem, machine: int) -> list[Span]:
    """A machine's down times in ticks, in order and with overlaps merged."""
    return merged((problem.ticks(start), problem.ticks(end)) for start, end in problem.machines[machine].down)


def down_times_on_chain(timetable: Timetable, job: int) -> list[tuple[int, Span]]:
    """The machines and down times that take working hours from a job's critical chain, in its order."""
    problem, chain = timetable.problem, critical_chain(timetable, job)
    found: dict[tuple[int, Span], None] = {}
    known: dict[int, tuple[WorkingTime, list[Span]]] = {}
    ready = problem.release[problem.job_of[chain[0]]]
    for operation in chain:
        machine, end = timetable.machine[operation], timetable.end[operation]
        if machine not in known:
            known[machine] = _usual_hours(problem, machine), down_spans(problem, machine)
        (hours, spans), since = known[machine], min(ready, timetable.start[operation])
        for down, up in spans:
            if down < end and since < up and hours.worked(min(up, end)) > hours.worked(max(down, since)):
                found[machine, (down, up)] = None
        ready = end
    return list(found)


def _usual_hours(problem: Problem, machine: int) -> WorkingTime:
    """A machine's hours if it were never down: a night is closed time, also during a breakdown."""
    own, hours, shop = problem.machines[machine], problem.working_time[machine], problem.shop
    if not own.down:
        return hours
    closed = (span for each in shop.calendars if each.id == own.calendar for span in holidays(each, shop.time))
    return WorkingTime(hours.period, hours.shifts, closed)


def _stages(timetable: Timetable, operation: int) -> Iterator[tuple[int, Use, str]]:
    """What an operation goes through, in order: until when, for what use, and on which machine or worker it waits."""
    problem, machine, worker = timetable.problem, timetable.machine[operation], timetable.worker[operation]
    names = {
        Use.MACHINE: problem.machine_labels[machine],
        Use.WORKER: "" if worker == NONE else problem.workers[worker],
    }
    for until, cause, *_ in timetable.obstacles(operation):
        use = Use.PAST if cause is Cause.HOLD and timetable.sequences.has_started(operation) else Use[cause.name]
        yield until, use, names.get(use, "")
    start = timetable.start[operation]
    yield start, Use.LOTS, ""
    yield problem.working_time[machine].finish(start, timetable.setup[operation]), Use.SETUP, ""
    yield timetable.end[operation], Use.RUNNING, ""
