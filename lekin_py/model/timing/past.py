"""The past of a schedule: the work that has started by its `now`, and the shop as it looks from then on."""

from dataclasses import replace
from fractions import Fraction

from lekin_py.model.problem import Past, Problem
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences


def started(timetable: Timetable) -> frozenset[int]:
    """The operations that have started by the timetable's now."""
    sequences = timetable.sequences
    return frozenset(filter(sequences.has_started, sequences.locked))


def with_now(timetable: Timetable, now: int | None) -> Timetable:
    """The same schedule at another moment: all that starts before it is locked, and what no longer does is free.

    Nothing moves, except that work which was waiting for its lots starts later once it is free.
    """
    t, sequences = timetable, timetable.sequences
    past = {o for o, start in enumerate(t.start) if now is not None and start < now}
    locked = with_route_before(t.problem, past | (sequences.locked - started(t)))
    kept = locked | started(t) | {o for o, start in enumerate(t.start) if start == sequences.now}
    waited = {o for o, start in enumerate(t.start) if sequences.now and (now or 0) < sequences.now <= start}
    holds = {**sequences.holds, **{operation: t.start[operation] for operation in kept | waited}}
    return time_sequences(t.problem, replace(sequences, holds=holds, locked=locked, now=now)).without_idle_holds()


def planners_locks(timetable: Timetable) -> frozenset[int]:
    """The operations that are locked and have not started."""
    return timetable.sequences.locked - started(timetable)


def seen_from_now(timetable: Timetable) -> Problem:
    """The problem for methods, which know locks but no now.

    What has not started is released at now. Started work that waits on its machine for its lots or its job becomes
    a longer operation that waits for nothing, with the same start, first lot and end.
    """
    real, past = timetable.problem, started(timetable)
    stretched = {o: stretch for o in past if (stretch := _stretched(timetable, o))}
    return Problem(real.shop, Past(timetable.sequences.now or 0, past, stretched))


def _stretched(t: Timetable, operation: int) -> tuple[int, Fraction] | None:
    """An operation's run with its waits, and the share of that until its first lot; None if it does not wait."""
    problem, machine, worker = t.problem, t.machine[operation], t.worker[operation]
    if problem.lot_share[operation] is None and not problem.sets_up_ahead[operation]:
        return None
    hours = problem.work_hours(operation, machine, worker)
    before = hours.run.worked(hours.setup.finish(t.start[operation], t.setup[operation]))
    run, lot = (hours.run.worked(time[operation]) - before for time in (t.end, t.timeline.first_lot))
    planned = max(problem.run_time_with(member, machine, worker) for member in t.links.batch[operation])
    return (run, Fraction(max(lot, 1), run)) if run > planned else None
