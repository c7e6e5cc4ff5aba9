"""Where a run sets out from: what its caller says of earlier plans, as a start and an old plan in numbers."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from lekin_py.engine.construction.list_scheduling import completed_sequences
from lekin_py.engine.replanning.old_rows import locked_keys, remembered_rows
from lekin_py.engine.replanning.starting_plan import changes_from, starting_plan_at, with_locks_kept
from lekin_py.engine.result import Result, TimedOperation, result_of, result_of_rows, schedule_in
from lekin_py.engine.run.goals import Changes
from lekin_py.model.errors import InputError, ScheduleError, listing
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule, shop_of
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import exact
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.timetable import Timetable, time_sequences


class GivenPlans(NamedTuple):
    """The arguments of `solve` that have these names."""

    start: Schedule | Result | None
    at: Number | None
    published: Schedule | Result | None
    freeze: Number | None


class Outset(NamedTuple):
    """What a run begins with. Only a replanning has `changes` and `rows`, which are both the old plan."""

    start: Timetable | None = None
    changes: Changes | None = None
    rows: Sequence[TimedOperation] | None = None
    freeze: int | None = None
    """In ticks."""
    notes: Sequence[str] = ()


def outset_of(problem: Problem, given: GivenPlans, is_calm: bool) -> Outset:
    """Fit the given plans to the shop. A run `is_calm` if it counts resequenced operations.

    Raises `InputError` if they or the times are wrong, and `MethodError` if a lock cannot be kept.
    """
    shop, freeze = problem.shop, None if given.freeze is None else _length(problem, given.freeze)
    published = None if given.published is None else as_it_was(shop, given.published)
    start = given.start or (published and result_of_rows(published.operations, Schedule(())))
    if start is None:
        if given.at is not None:
            raise InputError("replanning at a time needs the plan to start from")
        return Outset(freeze=freeze)
    schedule = schedule_in(start)
    is_replanning = is_calm or problem.has_now or any(each is not None for each in (freeze, published, given.at))
    first = None
    if given.at is None and (schedule.machines or not is_replanning):
        try:
            first = with_locks_kept(time_sequences(problem, completed_sequences(problem, schedule)))
        except ScheduleError:
            if not is_replanning:
                raise
        if first and not is_replanning and not first.problem.has_now:
            return Outset(first, notes=list(_on_locks(first, schedule)))
    rows, changes = as_it_was(shop, start).operations, None
    if first is None:
        at = given.at if given.at is not None or (schedule.now or 0) < shop.now else schedule.now
        first, changes = starting_plan_at(
            problem, rows, None if at is None else _now(problem, at), locked_keys(schedule)
        )
        first = _with_own_holds(first, schedule)
    if published or changes is None:
        rows = published.operations if published else rows
        changes = changes_from(first.problem, rows)
    notes = list(_on_locks(first, schedule))
    if (rows or given.at is not None) and not any(row.job in problem.job_numbers for row in rows):
        effect = "is kept" if given.at is None else "counts as started"
        notes.append(f"The old plan has none of this shop's operations, so nothing {effect}. Is it the right one?")
    return Outset(first, changes, rows, freeze, notes)


def as_it_was(shop: Shop, plan: Schedule | Result) -> Result:
    """A schedule as an old plan: with the times that it remembers, or else with those that it has in this shop."""
    if isinstance(plan, Result):
        return plan
    if (rows := remembered_rows(shop, plan)) is not None or not any(each.steps for each in plan.machines):
        return result_of_rows(rows or (), plan)
    problem = Problem(shop_of(plan, shop))
    return result_of(time_sequences(problem, completed_sequences(problem, plan)), plan)


def _with_own_holds(first: Timetable, given: Schedule) -> Timetable:
    """The timetable, in which the holds that the planner had set in a given schedule are still the planner's."""
    problem, sequences = first.problem, first.sequences
    steps = (step for sequence in given.machines for step in sequence.steps if not step.held_by_program)
    own = {(step.job, step.operation): step.hold for step in steps}
    marked = (
        o for o in sequences.held_by_program if own.get(problem.operation_keys[o]) != problem.units(sequences.holds[o])
    )
    return first.with_sequences(replace(sequences, held_by_program=frozenset(marked)))


def _length(problem: Problem, freeze: Number) -> int:
    if not 0 <= freeze < math.inf:
        raise InputError(f"the length of the freeze must be a number from 0 on, not {freeze!r}")
    return math.ceil(exact(freeze) * problem.ticks_per_unit)


def _on_locks(first: Timetable, given: Schedule) -> Iterator[str]:
    """Notes on the locks of a given schedule that the shop, as it is now, does not leave as they were."""
    problem, locked = first.problem, set(locked_keys(given))
    steps = (step for sequence in given.machines for step in sequence.steps if (step.job, step.operation) in locked)
    found = {problem.operation_numbers.get((step.job, step.operation), NONE): step for step in steps}
    ends = {o: step.end for o, step in found.items() if o != NONE and o not in problem.past}
    kept = first.sequences.locked
    for operations, text in (
        ([o for o in ends if o not in kept], "The time has passed for which {} was locked, so it is free again."),
        (
            [o for o, end in ends.items() if o in kept and end is not None and problem.units(first.end[o]) > end],
            "The locked {} keeps its start, but ends later in the shop as it is now.",
        ),
    ):
        if operations:
            yield text.format(listing(map(problem.operation_label, operations), 3))


def _now(problem: Problem, at: Number) -> int:
    if not 0 <= at < float("inf"):
        raise InputError(f"the time to replan at must be a number from 0 on, not {at!r}")
    if at < problem.shop.now:
        reported = moment_text(problem.shop.now, problem.shop.time)
        raise InputError(f"the time to replan at cannot be before the shop's now, {reported}")
    try:
        return problem.ticks(at)
    except InputError as error:
        raise InputError(f"the time to replan at: {error}") from None
