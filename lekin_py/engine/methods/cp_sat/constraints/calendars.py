"""Closed time: each instant that matters is paired with the working time that has passed by then."""

from dataclasses import dataclass

from lekin_py.engine.methods.cp_sat.variables import Expression, Truth, Variables, negated
from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.shop.working_time import ALWAYS_OPEN, NEVER, WorkingTime


@dataclass(frozen=True)
class Shift:
    """The hours in which an operation runs, if `applies`, and their working time as the run begins and ends."""

    hours: WorkingTime
    applies: Truth
    worked_at_run: Expression
    worked_at_end: Expression


def add_calendars(v: Variables) -> list[list[Shift]]:
    """Keep all work within the hours of its machine and its worker. Returns each operation's shifts."""
    return [_add_hours(v, operation) for operation in v.in_time(range(len(v.of)))]


def _add_hours(v: Variables, operation: int) -> list[Shift]:
    """Tie an operation's start, end and work together, once for each kind of hours that it can have."""
    own, hint = v.of[operation], v.hint
    all_hours = list(dict.fromkeys(own.hours.values()))
    if all(hours.setup == ALWAYS_OPEN for hours in all_hours):
        return []
    hinted_busy = hint.end[operation] > hint.start[operation]
    busy: Truth = True
    if own.may_be_instant:
        busy = v.boolean(hinted_busy)
        v.require(own.work >= 1, busy)
        v.require(own.length == 0, negated(busy))
    has_setter = v.problem.has_setter[operation]
    has_setup = has_setter and v.is_positive(own.setup, v.problem.own_setup[operation], hint.setup[operation])
    shifts = []
    for hours in all_hours:
        applies = busy if len(all_hours) == 1 else _applies(v, operation, hours, busy, hinted_busy)
        if hours.setup == ALWAYS_OPEN:
            v.require(own.length == own.work, applies)
            if has_setter:
                v.require(own.attended == own.setup, applies)
            continue
        start, worked_at_start = start_instant(v, hours.setup, v.windows[operation], hint.start[operation])
        end, worked_at_end = end_instant(v, hours.run, v.windows[operation], hint.end[operation])
        v.require(own.start == start, applies)
        v.require(own.end == end, applies)
        worked_at_run = worked_at_start + own.batch_setup
        if has_setter:
            v.require(_worked_at_setup_end(v, operation, hours.setup, has_setup, applies) == worked_at_run, applies)
        if hours.setup == hours.run:
            v.require(worked_at_end == worked_at_start + own.work, applies)
        else:
            worked_at_run = _worked_at_setup_end(v, operation, hours.run, has_setup, applies)
            v.require(worked_at_end == worked_at_run + own.run, applies)
        shifts.append(Shift(hours.run, applies, worked_at_run, worked_at_end))
    return shifts


def _applies(v: Variables, operation: int, hours: WorkHours, busy: Truth, hinted_busy: bool) -> Truth:
    """Whether an operation takes any time, and has a machine and a team with these hours."""
    own = v.of[operation]
    applies = v.boolean(hinted_busy and own.hours[v.hint.machine[operation], v.hinted_team(operation)] == hours)
    machines = {machine for (machine, _), each in own.hours.items() if each == hours}
    if all(each == hours for (machine, _), each in own.hours.items() if machine in machines):
        v.require(applies == sum(there for machine, there in own.on.items() if machine in machines), busy)
    else:
        for machine, there in own.on.items():
            teams = (staffed for team, staffed in own.staffed_by.items() if own.hours.get((machine, team)) == hours)
            v.require(applies == sum(teams), busy, there)
    v.require(applies == 0, negated(busy))
    return applies


def _worked_at_setup_end(
    v: Variables, operation: int, hours: WorkingTime, has_setup: Truth, applies: Truth
) -> Expression:
    """The working time by which a setter is free: after the setup's last grain, or without a setup at the start."""
    hinted = v.hint.timeline.worker_end[operation] - v.grain * (v.hint.setup[operation] > 0)
    time, worked = start_instant(v, hours, v.windows[operation], hinted)
    v.require(v.of[operation].worker_end == time + v.grain * has_setup, applies)
    return worked + v.grain * has_setup


def start_instant(
    v: Variables, hours: WorkingTime, window: tuple[int, int], hinted: int
) -> tuple[Expression, Expression]:
    """An instant at which work can begin, in the window or at the next opening, and the working time before it.

    Hours that never open again are taken to open just after the window, where no work can lie.
    """

    def opening(time: int) -> int:
        return opens if (opens := hours.next_open(time)) < NEVER else window[1] + v.grain

    earliest, latest = map(opening, window)
    hinted = opening(min(max(hinted, earliest), latest))
    time = v.time(earliest, latest, hinted)
    worked = v.time(hours.worked(earliest), hours.worked(latest), hours.worked(hinted))
    closed = v.time(earliest - hours.worked(earliest), latest - hours.worked(latest), hinted - hours.worked(hinted))
    v.require(time == worked + closed)
    for closes, opens in hours.closed_spans(earliest, latest):
        v.keep_time()
        behind, before = v.boolean(hinted >= opens), hours.worked(closes)
        v.require(time >= opens, behind)
        v.require(worked >= before, behind)
        v.require(closed >= opens - before, behind)
        v.require(time < closes, ~behind)
        v.require(worked < before, ~behind)
        v.require(closed <= closes - before, ~behind)
    return time, worked


def end_instant(
    v: Variables, hours: WorkingTime, window: tuple[int, int], hinted: int
) -> tuple[Expression, Expression]:
    """An instant at which work can end, which is one grain after one at which it can begin."""
    time, worked = start_instant(v, hours, window, hinted - v.grain)
    return time + v.grain, worked + v.grain
