"""Closed time: each instant that matters is paired with the working time that has passed by then."""

from dataclasses import dataclass

from lekin_py.engine.methods.cp_sat.variables import Expression, Truth, Variables, negated
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime


@dataclass(frozen=True)
class Shift:
    """An operation's start and end in the working time of machines with the same hours, if `applies`."""

    hours: WorkingTime
    applies: Truth
    worked_at_start: Expression
    worked_at_end: Expression


def add_calendars(v: Variables) -> list[list[Shift]]:
    """Keep all work within its machine's hours. Returns each operation's shifts."""
    return [_add_hours(v, operation) for operation in v.in_time(range(len(v.of)))]


def _add_hours(v: Variables, operation: int) -> list[Shift]:
    """Tie an operation's start, end and work together, once for each kind of hours among its machines."""
    own, hint, working_time = v.of[operation], v.hint, v.problem.working_time
    all_hours = list(dict.fromkeys(working_time[machine] for machine in own.on))
    if all_hours == [ALWAYS_OPEN]:
        return []
    hinted_busy = hint.end[operation] > hint.start[operation]
    busy: Truth = True
    if own.may_be_instant:
        busy = v.boolean(hinted_busy)
        v.require(own.work >= 1, busy)
        v.require(own.length == 0, negated(busy))
    shifts = []
    for hours in all_hours:
        applies = busy
        if len(all_hours) > 1:
            applies = v.boolean(hinted_busy and working_time[hint.machine[operation]] is hours)
            v.require(applies == sum(there for m, there in own.on.items() if working_time[m] is hours), busy)
            v.require(applies == 0, negated(busy))
        if hours is ALWAYS_OPEN:
            v.require(own.length == own.work, applies)
            continue
        start, worked_at_start = start_instant(v, hours, v.windows[operation], hint.start[operation])
        end, worked_at_end = end_instant(v, hours, v.windows[operation], hint.end[operation])
        v.require(own.start == start, applies)
        v.require(own.end == end, applies)
        v.require(worked_at_end == worked_at_start + own.work, applies)
        shifts.append(Shift(hours, applies, worked_at_start, worked_at_end))
    return shifts


def start_instant(
    v: Variables, hours: WorkingTime, window: tuple[int, int], hinted: int
) -> tuple[Expression, Expression]:
    """An instant at which work can begin, in the window or at the next opening, and the working time before it."""
    earliest, latest = hours.next_open(window[0]), hours.next_open(window[1])
    hinted = hours.next_open(min(max(hinted, earliest), latest))
    time = v.integer(earliest, latest, hinted)
    worked = v.integer(hours.worked(earliest), hours.worked(latest), hours.worked(hinted))
    closed = v.integer(earliest - hours.worked(earliest), latest - hours.worked(latest), hinted - hours.worked(hinted))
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
    """An instant at which work can end, which is one tick after one at which it can begin."""
    time, worked = start_instant(v, hours, window, hinted - 1)
    return time + 1, worked + 1
