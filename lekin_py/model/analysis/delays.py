"""Why a job ends when it does: its critical chain, and what its time in the shop went into."""

from collections import Counter
from collections.abc import Iterator
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.hours import ShopHours
from lekin_py.model.shop.working_time import ALWAYS_OPEN, Span, WorkingTime, both_open, merged
from lekin_py.model.timing.rules import lot_time
from lekin_py.model.timing.timetable import Cause, Obstacle, Timetable


class Use(Enum):
    """What a part of a job's time in the shop goes into. The value is what the user reads."""

    RUNNING = "running"
    SETUP = "setup"
    AWAY = "away at"
    MOVING = "moving or cooling"
    MATERIAL = "waiting for material"
    NEEDED_JOB = "waiting for job"
    MACHINE = "waiting for machine"
    WORKER = "waiting for worker"
    SETTER = "waiting for setter"
    TOOL = "waiting for tool"
    JOB = "waiting for another of its operations"
    BATCH = "waiting for the rest of its batch"
    HOLD = "held back"
    NOW = "not started by now"
    PAST = "waiting before it started"
    LOTS = "waiting for transfer lots"
    STRETCH = "waiting for an unbroken stretch"
    CLOSED = "closed time"
    DOWN = "down time"
    OFF_SHIFT = "outside the hours of"
    ABSENCE = "absence of"


class Share(NamedTuple):
    """How much of a job's time goes into one use."""

    use: Use
    resource: str
    """The machine, workcenter, worker, tool or job that the use is about, if any."""
    ticks: int


class _Stage(NamedTuple):
    """Something that an operation goes through, and until when."""

    until: int
    use: Use
    resource: str = ""
    machine: int = NONE
    worker: int = NONE
    """While this machine or this worker is off, the time goes into that instead."""


@lru_cache(maxsize=2)  # the chart and the panel beside it ask for the same one
def critical_chain(timetable: Timetable, job: int) -> list[int]:
    """The operations, of any job, each of which holds up the next, up to the one that completes this job."""
    chain, operation = [], _last_of_job(timetable, job)
    while operation != NONE:
        chain.append(operation)
        operation = _held_up_by(timetable, operation)
    return chain[::-1]


def _last_of_job(timetable: Timetable, job: int) -> int:
    return max(reversed(timetable.problem.operations_of[job]), key=timetable.end.__getitem__)


def _held_up_by(t: Timetable, operation: int) -> int:
    """The operation that decides when this one runs; NONE if that is a date, such as a release, a hold or now.

    Work that has begun waits for nothing.
    """
    if operation in t.problem.past:
        return NONE
    problem, timeline, machine, worker = t.problem, t.timeline, t.machine[operation], t.worker[operation]
    hours, arrival = (
        problem.work_hours(operation, machine, worker).setup,
        timeline.arrival(operation, machine),
    )
    is_ahead = problem.sets_up_ahead[operation] and problem.run_time_with(operation, machine, worker)
    ahead = t.setup[operation] if is_ahead else 0

    def needs_work_at(obstacle: Obstacle) -> int:
        return obstacle.until if obstacle.cause is Cause.BATCH else hours.finish(obstacle.until, ahead)

    if operation in t.problem.past:
        return NONE
    obstacle = max(t.obstacles(operation), key=needs_work_at)
    ready = max(arrival, needs_work_at(obstacle))
    if timeline.last_arrival[operation] > arrival and (
        hours.worked(_start_for_lots(t, operation)) + ahead > hours.worked(ready)
    ):
        return timeline.supplier[operation]
    if ready > arrival:
        mate_waits_for_material = obstacle.cause is Cause.BATCH and _delivery(t, obstacle.operation) < ready
        return NONE if mate_waits_for_material else obstacle.operation
    if (needed := _last_needed(t, operation)) != NONE and _delivery(t, needed) == arrival:
        return needed
    waits_for_date = timeline.last_arrival[operation] != arrival == max(problem.own_release[operation], problem.now)
    return NONE if waits_for_date else timeline.supplier[operation]


def _delivery(t: Timetable, operation: int) -> int:
    """When all of an operation's work has reached what follows it; 0 for NONE."""
    return 0 if operation == NONE else t.end[operation] + t.problem.wait[operation]


def _last_needed(t: Timetable, operation: int) -> int:
    """The predecessor in another job whose work arrives last, or NONE."""
    job_of = t.problem.job_of
    needed = (o for o in t.problem.predecessors[operation] if job_of[o] != job_of[operation])
    return max(needed, key=lambda o: _delivery(t, o), default=NONE)


def _last_in_job(t: Timetable, operation: int) -> int:
    """The predecessor in its own job whose work arrives last, or NONE."""
    job_of, candidates = t.problem.job_of, (t.timeline.supplier[operation], *t.problem.predecessors[operation])
    own = (o for o in candidates if o != NONE and job_of[o] == job_of[operation])
    return max(own, key=lambda o: _delivery(t, o), default=NONE)


def _start_for_lots(t: Timetable, operation: int) -> int:
    """Until when transfer lots may have put off a start. The rest of the way to it is the wait for a stretch."""
    problem, machine, worker, start = t.problem, t.machine[operation], t.worker[operation], t.start[operation]
    if not any(problem.is_unbroken[member] for member in t.links.batch[operation]):
        return start
    last, share = t.timeline.last_arrival[operation], problem.lot_share[operation]
    if share is None or last <= t.timeline.arrival(operation, machine):
        return 0
    hours, run = problem.work_hours(operation, machine, worker), problem.run_time_with(operation, machine, worker)
    return min(start, hours.first_start(0, t.setup[operation], run, 0, hours.run.finish(last, lot_time(run, share))))


def time_shares(timetable: Timetable, job: int) -> list[Share]:
    """The time from release to completion along the job's slowest branch, largest share first. They add up exactly.

    Up to now, all of the job's work counts, in the sequence in which it began.
    """
    problem = timetable.problem
    branch, operation = dict[int, None](), _last_of_job(timetable, job)
    while operation != NONE:
        branch[operation] = None
        operation = _last_in_job(timetable, operation)
    route = list(reversed(branch))
    if problem.jobs[job].any_order:
        route = list(timetable.on_resources[problem.tools[route[0]][-1].start])
    stages = list(_past_stages(timetable, job))
    for operation in route:
        stages += () if operation in problem.past else _waits(timetable, operation)
        stages += _work(timetable, operation, operation in branch)
    totals: Counter[tuple[Use, str]] = Counter()
    reached = problem.release[job]
    for stage in stages:
        if stage.until > reached:
            for use, resource, ticks in _split(problem, stage, reached):
                totals[use, resource] += ticks
            reached = stage.until
    return [Share(*key, ticks) for key, ticks in totals.most_common() if ticks]


def _past_stages(t: Timetable, job: int) -> Iterator[_Stage]:
    """What a job's begun work has gone through by now. Why it did not start sooner is seldom known."""
    problem, route = t.problem, t.problem.operations_of[job]
    for operation in sorted(filter(problem.past.__contains__, route), key=t.start.__getitem__):
        start = t.start[operation]
        before = (o for o in problem.route_before[operation] if o in route and o in problem.past and t.end[o] <= start)
        yield _Stage(min(max((_delivery(t, o) for o in before), default=0), start), Use.MOVING)
        yield _Stage(min(problem.own_release[operation], start), Use.MATERIAL)
        yield _Stage(start, Use.PAST, "", t.machine[operation])
        yield from (stage._replace(until=min(stage.until, problem.now)) for stage in _work(t, operation, True))


def _waits(t: Timetable, operation: int) -> Iterator[_Stage]:
    """What an operation waits for. Where two waits overlap, the time goes to the one that is given first."""
    problem, machine, worker = t.problem, t.machine[operation], t.worker[operation]
    yield _Stage(min(_delivery(t, _last_in_job(t, operation)), t.timeline.arrival(operation, machine)), Use.MOVING)
    yield _Stage(problem.own_release[operation], Use.MATERIAL)
    if (needed := _last_needed(t, operation)) != NONE:
        yield _Stage(_delivery(t, needed), Use.NEEDED_JOB, problem.jobs[problem.job_of[needed]].id)
    for until, cause, _, resource in t.obstacles(operation):
        use, name = Use[cause.name], ""
        if cause is Cause.MACHINE:
            name = problem.machine_labels[machine]
        elif cause is Cause.WORKER:
            use, name = Use.SETTER if problem.has_setter[operation] else use, problem.workers[worker]
        elif cause is Cause.TOOL:
            name = problem.resources[resource].owner
        yield _Stage(until, use, name, machine)
    yield _Stage(_start_for_lots(t, operation), Use.LOTS, "", machine, worker)
    yield _Stage(t.start[operation], Use.STRETCH, "", machine, worker)


def _work(t: Timetable, operation: int, is_on_branch: bool) -> Iterator[_Stage]:
    """An operation's setup and run. Off the branch, they are what the branch of a job in any order waits for."""
    problem, machine, worker = t.problem, t.machine[operation], t.worker[operation]
    setup, run, name = Use.SETUP, Use.RUNNING, ""
    if problem.is_unlimited[machine]:
        setup, run, name = Use.AWAY, Use.AWAY, problem.shop.workcenters[problem.workcenter_of_machine[machine]].id
    elif not is_on_branch:
        setup = run = Use.JOB
    hours = problem.work_hours(operation, machine, worker)
    if operation in problem.past and hours.run.worked(t.end[operation]) == hours.run.worked(t.start[operation]):
        yield _Stage(t.end[operation], run, name)  # it was evidently done in closed time
        return
    yield _Stage(hours.setup.finish(t.start[operation], t.setup[operation]), setup, name, machine, worker)
    yield _Stage(t.end[operation], run, name, machine, NONE if problem.has_setter[operation] else worker)


def _split(problem: Problem, stage: _Stage, since: int) -> Iterator[Share]:
    """A stage's time, apart from that in which its machine or worker is off. A night is closed even in a breakdown."""
    narrowing: list[tuple[Use, str, WorkingTime]] = []
    if (machine := stage.machine) != NONE:
        own = problem.working_time[machine]
        narrowing += [(Use.CLOSED, "", _usual_hours(problem).of(problem.machines[machine].calendar))]
        narrowing += [(Use.DOWN, problem.machine_labels[machine], own)]
        if (worker := stage.worker) != NONE and problem.worker_time[worker] is not ALWAYS_OPEN:
            shifts = _usual_hours(problem).of(problem.shop.crews[problem.crew_of_worker[worker]].calendar)
            narrowing += [(Use.OFF_SHIFT, problem.workers[worker], both_open(own, shifts))]
            narrowing += [(Use.ABSENCE, problem.workers[worker], both_open(own, problem.worker_time[worker]))]
    left = [stage.until - since, *(hours.worked(stage.until) - hours.worked(since) for *_, hours in narrowing)]
    yield Share(stage.use, stage.resource, left[-1])
    for step, (use, name, _) in reversed(list(enumerate(narrowing))):
        yield Share(use, name, left[step] - left[step + 1])


@lru_cache(maxsize=1)
def _usual_hours(problem: Problem) -> ShopHours:
    """The calendars alone, without down times and absences."""
    return ShopHours(problem.shop.time, problem.shop.calendars, (), ())


def down_spans(problem: Problem, machine: int) -> list[Span]:
    """A machine's down times in ticks, in order and with overlaps merged."""
    return merged((problem.ticks(start), problem.ticks(end)) for start, end in problem.machines[machine].down)


def down_times_on_chain(timetable: Timetable, job: int) -> list[tuple[int, Span]]:
    """The machines and down times that take working hours from a job's critical chain, in its order."""
    problem, chain = timetable.problem, critical_chain(timetable, job)
    found: dict[tuple[int, Span], None] = {}
    known: dict[int, list[Span]] = {}
    for earlier, operation in zip((NONE, *chain), chain, strict=False):
        machine, end = timetable.machine[operation], timetable.end[operation]
        if machine not in known:
            known[machine] = down_spans(problem, machine)
        hours = _usual_hours(problem).of(problem.machines[machine].calendar)
        ready = problem.own_release[operation] if earlier == NONE else timetable.end[earlier]
        ready += problem.wait[earlier] if earlier in problem.predecessors[operation] else 0
        since = min(ready, timetable.start[operation])
        for down, up in known[machine]:
            if down < end and since < up and hours.worked(min(up, end)) > hours.worked(max(down, since)):
                found[machine, (down, up)] = None
    return list(found)
