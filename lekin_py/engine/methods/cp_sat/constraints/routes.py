"""Routes: an operation follows its predecessors, whole or lot by lot, once their waits are over."""

from fractions import Fraction
from typing import NamedTuple

from lekin_py.engine.methods.cp_sat.constraints.calendars import Shift, end_instant, start_instant
from lekin_py.engine.methods.cp_sat.variables import Expression, Truth, Variables, negated
from lekin_py.model.timing.rules import lot_time


def add_routes(v: Variables, shifts: list[list[Shift]]) -> None:
    """Make each operation wait for its predecessors, or for their transfer lots."""
    problem = v.problem
    lots: dict[int, Expression] = {}
    first_lots: dict[int, Expression] = {}
    for operation in v.in_time(problem.route_order):
        own, share = v.of[operation], problem.lot_share[operation]
        if share is not None:
            lots[operation] = _lot_time(v, operation, share)
            first_lots[operation] = _first_lot(v, operation, lots[operation], shifts[operation])
        if problem.sets_up_ahead[operation]:
            _add_setup_ahead(v, operation, shifts[operation])
        if arrival := problem.carryover.last_lot.get(operation):
            _add_last_lot(
                v, operation, _Arrival(arrival, (arrival, arrival), arrival), lots[operation], shifts[operation]
            )
        for earlier in problem.predecessors[operation]:
            v.rank_before(earlier, operation)
            if problem.passes_lots(earlier, operation):
                v.require(own.intake >= first_lots[earlier] + problem.wait[earlier])
                _add_last_lot(v, operation, _arrival_from(v, earlier), lots[operation], shifts[operation])
            else:
                v.require(own.intake >= v.of[earlier].end + problem.wait[earlier])


def _add_setup_ahead(v: Variables, operation: int, shifts: list[Shift]) -> None:
    """Let an operation's work arrive by the time that its run begins; by its start, if it has no run."""
    own = v.of[operation]
    has_run = v.is_positive(own.run, v.problem.shortest_run[operation], v.hinted_run(operation))
    v.require(own.intake <= own.start, negated(has_run))
    v.require(own.intake + own.run <= own.end)
    v.require(own.intake <= own.start + own.batch_setup, *(negated(shift.applies) for shift in shifts))
    for shift in shifts:
        time, worked = start_instant(v, shift.hours, v.windows[operation], v.hinted_intake(operation))
        v.require(time >= own.intake, shift.applies)
        v.require(worked <= shift.worked_at_run, shift.applies)


def _on_batch_machines(v: Variables, operation: int) -> list[Truth]:
    return [there for machine, there in v.of[operation].on.items() if v.problem.capacity[machine] > 1]


def _lot_time(v: Variables, operation: int, share: Fraction) -> Expression:
    """The run time of one transfer lot of an operation."""
    run = v.of[operation].run
    if isinstance(run, int):
        return lot_time(run, share)
    earliest, latest = v.windows[operation]
    time = v.time(0, latest - earliest, lot_time(v.hinted_run(operation), share))
    v.require(time * share.denominator >= run * share.numerator)
    return time


def _first_lot(v: Variables, operation: int, lot: Expression, shifts: list[Shift]) -> Expression:
    """An instant by which the operation's first transfer lot is done."""
    own, hinted = v.of[operation], v.hint.timeline.first_lot[operation]
    done = v.time(*v.windows[operation], hinted)
    v.require(done >= own.start + own.setup + lot)
    for there in _on_batch_machines(v, operation):
        v.require(done >= own.end, there)
    for shift in shifts:
        time, worked = end_instant(v, shift.hours, v.windows[operation], hinted)
        v.require(done >= time, shift.applies)
        v.require(worked >= shift.worked_at_run + lot, shift.applies)
    return done


class _Arrival(NamedTuple):
    """When a last transfer lot arrives, the span in which that must lie, and its value in the hint."""

    time: Expression
    window: tuple[int, int]
    hinted: int


def _arrival_from(v: Variables, earlier: int) -> _Arrival:
    wait, (earliest, latest) = v.problem.wait[earlier], v.windows[earlier]
    return _Arrival(v.of[earlier].end + wait, (earliest + wait, latest + wait), v.hint.end[earlier] + wait)


def _add_last_lot(v: Variables, operation: int, last: _Arrival, lot: Expression, shifts: list[Shift]) -> None:
    """Let an operation end only after it has run a last transfer lot."""
    own, arrival = v.of[operation], last.time
    v.require(own.end >= arrival + lot)
    for there in _on_batch_machines(v, operation):
        v.require(own.intake >= arrival, there)
    for shift in shifts:
        time, worked = start_instant(v, shift.hours, last.window, last.hinted)
        v.require(time >= arrival, shift.applies)
        v.require(shift.worked_at_end >= worked + lot, shift.applies)
