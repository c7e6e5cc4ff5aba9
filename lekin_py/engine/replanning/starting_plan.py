"""The schedule that a replanning starts from, or the reason why the past or a lock cannot stay."""

import math
from collections.abc import Collection, Iterable, Set
from dataclasses import replace
from typing import NamedTuple

from msgspec import structs

from lekin_py.engine.replanning.old_plan import OldPlace, OldPlan, old_plan_of, with_current_locks
from lekin_py.engine.replanning.old_rows import by_operation, places_of
from lekin_py.engine.replanning.refit import refit, refit_around_locks
from lekin_py.engine.replanning.renumbering import Key
from lekin_py.engine.result import TimedOperation
from lekin_py.engine.run.goals import Changes, Placement
from lekin_py.model.errors import InputError, MethodError, ScheduleError, listing
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import exact
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.now_line import advanced, assumed_by, is_tenable
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable, time_sequences


class StartingPlan(NamedTuple):
    """The old plan in the changed shop, and the measure of how far another schedule is from the old plan."""

    start: Timetable
    """The old sequences wherever the locks allow them, nothing sooner than it was, and new work last."""
    changes: Changes


def starting_plan(old: OldPlan) -> StartingPlan:
    """Fit an old plan to its changed shop. A lock that cannot be kept is a `MethodError`."""
    start = _held_in_place(old, frozenset())
    return StartingPlan(start.without_idle_holds(), _changes(old, start.problem))


def starting_plan_at(
    problem: Problem, rows: Iterable[TimedOperation], now: int | None, locked: Collection[Key] = ()
) -> StartingPlan:
    """Fit the rows of an old result to the shop, and take them to have gone as planned until `now`, if that is given.

    What the rows have begun keeps its start, and takes as long as the shop now says. A past that the shop contradicts
    is an `InputError`, as is work for which no open time is found. A lock that cannot be kept is a `MethodError`.
    """
    listed = by_operation(problem, rows)
    places = places_of(problem, listed)
    starts = {o: place.start for o, place in places.items() if o not in problem.past}
    chosen = {o for key in locked if (o := problem.operation_numbers.get(key)) is not None and o in starts}
    old = with_current_locks(problem, places, starts, chosen)
    if now is None or not is_tenable(problem, now, starts.values()):
        # The shop's reports are later than the old plan, which therefore first gives way to them.
        start = _held_in_place(old, frozenset())
    else:
        begun = frozenset(operation for operation, time in starts.items() if time < now)
        if (lost := min((o for o in begun if not old.can_stay(o)), default=NONE)) != NONE:
            raise InputError(_lost_place(old, lost, listed[lost]))
        start = _held_in_place(replace(old, locked=old.locked | begun), begun, now)
    start = start if now is None else advanced(start, now)
    return StartingPlan(start.without_idle_holds(), _changes(old, start.problem))


def changes_from(problem: Problem, rows: Iterable[TimedOperation]) -> Changes:
    """The measure of how far a schedule is from the rows of an old result, whose times may be finer than ticks."""

    def on_tick(time: Number) -> Number:
        return time if isinstance(time, int) else problem.units(math.floor(exact(time) * problem.ticks_per_unit))

    listed = by_operation(problem, rows)
    for operation, row in listed.items():
        if (times := (on_tick(row.start), on_tick(row.end))) != (row.start, row.end):
            listed[operation] = structs.replace(row, start=times[0], end=times[1])
    return _changes(OldPlan(problem, places_of(problem, listed)), problem)


def _changes(old: OldPlan, problem: Problem) -> Changes:
    def turn(place: OldPlace) -> int:
        is_batch = place.machine != NONE and problem.capacity[place.machine] > 1
        return old.places[place.batch[0]].turn if is_batch else place.turn

    return Changes({o: Placement(*place[:3], turn(place)) for o, place in old.places.items() if o not in problem.past})


def _held_in_place(old: OldPlan, begun: Set[int], now: int = 0) -> Timetable:
    """The old plan refitted, with nothing sooner than it was, and nothing before `now` but what has `begun`."""
    problem = old.problem
    waiting = {o: now for o in range(len(problem.operations)) if o not in problem.past} if now else {}
    starts = {o: place.start for o, place in old.places.items() if o not in problem.past}
    try:
        start, broken = refit_around_locks(replace(old, holds=waiting | starts), begun=begun)
    except NoOpenTimeError:  # then work must move up, and new work cannot go last
        start, broken = refit_around_locks(
            replace(old, holds=waiting | {o: starts[o] for o in old.locked}), True, begun
        )
    if contradicted := [operation for operation in broken if operation in begun]:
        raise InputError(_contradiction(start, contradicted[0], old.places[contradicted[0]].start, now))
    if lost := [operation for operation in sorted(old.locked) if not old.can_stay(operation)] or broken:
        raise _lost_locks(problem, lost)
    return start


def with_now(timetable: Timetable, now: int | None) -> Timetable:
    """The same schedule with its now line at another moment, or without one. Nothing moves.

    The line cannot go back beyond the shop's latest report: that is a `ScheduleError`.
    """
    reported = timetable.problem.assuming(None)
    if now is not None and now >= timetable.problem.now:
        return advanced(timetable, now).without_idle_holds()
    if now is not None and now < reported.now:
        moment = moment_text(reported.shop.now, reported.shop.time)
        raise ScheduleError(f"progress is reported up to {moment}, so now cannot be earlier")
    problem = reported if now is None else reported.assuming(assumed_by(timetable, now))
    old = old_plan_of(timetable, problem=problem)
    starts = {o: place.start for o, place in old.places.items() if o not in problem.past}
    return time_sequences(problem, refit(replace(old, holds=starts))).without_idle_holds()


def with_locks_kept(timetable: Timetable) -> Timetable:
    """The schedule, or if the shop has changed so that it delays locked work, one in which that goes first.

    Raises `MethodError` if that does not help.
    """
    sequences = timetable.sequences
    if all(timetable.start[o] <= sequences.holds.get(o, NEVER) for o in sequences.locked):
        return timetable
    old = old_plan_of(timetable)
    locks = {o: old.places[o]._replace(start=old.holds[o], end=NEVER) for o in old.locked if o in old.holds}
    kept, broken = refit_around_locks(replace(old, places={**old.places, **locks}, locked=frozenset(locks)))
    if broken:
        raise _lost_locks(old.problem, broken)
    return kept.with_sequences(replace(kept.sequences, locked=old.locked))


def _lost_locks(problem: Problem, operations: Iterable[int]) -> MethodError:
    names = listing(map(problem.operation_label, operations), 3)
    return MethodError(f"the shop as it is now cannot keep the lock of {names}")


def _lost_place(old: OldPlan, operation: int, row: TimedOperation) -> str:
    """What is wrong with started work whose machine or worker can no longer run it."""
    what = f"{old.problem.operation_label(operation)} has started"
    if old.places[operation].machine == NONE:
        return f"{what} on {row.machine}, which cannot run it in the shop as it is now"
    return f"{what} with {row.worker or 'no worker'}, which the shop as it is now does not allow"


def _contradiction(timetable: Timetable, operation: int, began: int, now: int) -> str:
    """Why an operation cannot have started when it `began`."""
    problem, label = timetable.problem, timetable.problem.operation_label
    running = [o for until, _, o, _ in timetable.obstacles(operation) if o != NONE and until > began]
    if not problem.sets_up_ahead[operation] and (
        waited := [
            o for o in problem.predecessors[operation] if timetable.timeline.first_lot[o] + problem.wait[o] > began
        ]
    ):
        cause = f"{label(waited[0])} comes before it and is not done by then"
    elif running:
        cause = f"{label(running[0])} is still running then"
    elif began < problem.earliest[operation]:
        cause = f"{'its job' if began < problem.release[problem.job_of[operation]] else 'it'} is not released by then"
    else:
        machine, worker = timetable.machine[operation], timetable.worker[operation]
        is_open = worker != NONE and problem.working_time[machine].next_open(began) == began
        cause = f"{problem.workers[worker] if is_open else problem.machine_labels[machine]} is not working then"
    when, moment = (moment_text(problem.units(time), problem.shop.time) for time in (began, now))
    return f"{label(operation)} started at {when}, before {moment}, but in the shop as it is now {cause}"
