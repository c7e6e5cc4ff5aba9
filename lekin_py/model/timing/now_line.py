"""A schedule's now line: up to there, all that is not reported is taken to have gone as planned."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from lekin_py.model.facts import Assumed, Fact
from lekin_py.model.problem import Problem
from lekin_py.model.timing.locks import with_route_before
from lekin_py.model.timing.timetable import Timetable, time_sequences


def assumed_by(timetable: Timetable, now: int) -> Assumed:
    """What a schedule has started before a moment, as facts. The shop's reports are not among them."""
    t, assumed = timetable, timetable.problem.assumed
    in_turn = chain(assumed.facts if assumed else (), *map(t.links.batch.__getitem__, t.by_start))
    return Assumed(
        now, {operation: _as_planned(t, operation, now) for operation in in_turn if t.start[operation] < now}
    )


def _as_planned(t: Timetable, o: int, now: int) -> Fact:
    tools = tuple(resource for resource in t.links.held[o] if resource != t.worker[o])
    batch, left = t.links.batch[o], work_left(t, o, now)
    return Fact(t.machine[o], t.worker[o], t.start[o], t.end[o], batch, t.setup[o], left, now, tools)


def work_left(timetable: Timetable, operation: int, time: int) -> int:
    """The working time that an operation which has started still takes at some time, the rest of its setup included."""
    t, o = timetable, operation
    if t.end[o] <= time:
        return 0
    hours = t.problem.work_hours(o, t.machine[o], t.worker[o])
    setup_end = min(max(hours.setup.finish(max(t.start[o], 0), t.setup[o]), time), t.end[o])
    setup = hours.setup.worked(setup_end) - hours.setup.worked(time)
    return max(setup + hours.run.worked(t.end[o]) - hours.run.worked(setup_end), 1)


def advanced(timetable: Timetable, now: int) -> Timetable:
    """The same schedule at a moment that is no earlier than its own now. Nothing moves.

    Where a setup has begun ahead of work that has not, that work is locked, as it must come in time.
    """
    problem, assumed = timetable.problem, assumed_by(timetable, now)
    sequences = timetable.sequences.without(assumed.facts)
    running_ahead = (o for o, fact in assumed.facts.items() if fact.left and problem.sets_up_ahead[o])
    awaited = with_route_before(problem, running_ahead).difference(assumed.facts)
    holds = {**sequences.holds, **{operation: timetable.start[operation] for operation in awaited}}
    return time_sequences(problem, replace(sequences, holds=holds, locked=sequences.locked | awaited, assumed=assumed))


def is_tenable(problem: Problem, now: int, starts: Iterable[int]) -> bool:
    """Whether work can be assumed to have started at these times, by `now`. The shop's latest report overrules that."""
    return min(starts, default=now) >= problem.ticks(problem.shop.now) <= now
