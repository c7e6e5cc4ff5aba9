"""The past of a schedule: the work that has started by its `now`, and the shop as it looks from then on."""

from dataclasses import replace
from fractions import Fraction

from lekin_py.model.problem import NONE, Past, Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.locks import locks_of, with_route_before
from lekin_py.model.timing.rules import lot_time
from lekin_py.model.timing.timetable import Timetable, time_sequences


def started(timetable: Timetable) -> frozenset[int]:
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
    """What is locked and has not started."""
    return timetable.sequences.locked - started(timetable)


def with_past_of(present: Timetable, other: Timetable) -> Timetable:
    """The now and the past of `present`, followed by the rest in the order of `other`, whose locks stay if they can."""
    if present.sequences.now is None:
        return with_now(other, None)
    problem, past, own, theirs = present.problem, started(present), present.sequences, other.sequences
    machines = [
        [
            *filter(None, (tuple(o for o in batch if o in past) for batch in first)),
            *filter(None, (tuple(o for o in batch if o not in past) for batch in then)),
        ]
        for first, then in zip(own.machines, theirs.machines, strict=True)
    ]
    workers = [
        [*(o for o in first if o in past), *(o for o in then if o not in past)]
        for first, then in zip(own.workers, theirs.workers, strict=True)
    ]
    holds = {o: hold for o, hold in theirs.holds.items() if not theirs.has_started(o)}
    holds |= {operation: own.holds.get(operation, 0) for operation in past}
    joined = time_sequences(problem, Sequences(machines, workers, holds, past, own.now))
    kept, locks = set(past), locks_of(other)
    for o in problem.route_order:
        is_in_place = o in locks and not theirs.has_started(o) and joined.start[o] == locks[o].start
        if is_in_place and kept.issuperset(problem.predecessors[o]):
            kept.add(o)
    return joined.with_sequences(replace(joined.sequences, locked=frozenset(kept))).without_idle_holds()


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
    machine = t.machine[operation]
    if t.problem.lot_share[operation] is None or t.problem.capacity[machine] > 1:
        return None
    hours = t.problem.working_time[machine]
    run = hours.worked(t.end[operation]) - hours.worked(t.start[operation]) - t.setup[operation]
    return run if run > _run(t, operation) else None
