"""The past of a schedule: the work that has started by its `now`, and the shop as it looks from then on."""

from dataclasses import replace
from fractions import Fraction

from lekin_py.model.problem import NONE, Past, Problem
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.rules import lot_time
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

    What has not started is released at now. Started work that waits for its lots becomes a longer operation that
    waits for nothing, with the same start, first lot and end.
    """
    real, past = timetable.problem, started(timetable)
    stretched = {
        o: (run, Fraction(max(lot_time(_run(timetable, o), real.lot_share[o] or Fraction(1)), 1), run))
        for o in past
        if (run := _stretched_run(timetable, o)) is not None
    }
    return Problem(real.shop, Past(timetable.sequences.now or 0, past, stretched))


def _run(timetable: Timetable, operation: int) -> int:
    problem, worker = timetable.problem, timetable.worker[operation]
    crew = NONE if worker == NONE else problem.crew_of_worker[worker]
    return problem.run_time(operation, timetable.machine[operation], crew)


def _stretched_run(t: Timetable, operation: int) -> int | None:
    """An operation's run with its waits for lots, or None if it does not wait."""
    machine = t.machine[operation]
    if t.problem.lot_share[operation] is None or t.problem.capacity[machine] > 1:
        return None
    hours = t.problem.working_time[machine]
    run = hours.worked(t.end[operation]) - hours.worked(t.start[operation]) - t.setup[operation]
    return run if run > _run(t, operation) else None
