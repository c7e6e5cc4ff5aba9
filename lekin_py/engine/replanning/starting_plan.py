"""The schedule that a replanning starts from, or the reason why the past or a lock cannot stay."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import chain, pairwise
from typing import NamedTuple

from lekin_py.engine.replanning.old_plan import OldPlace, OldPlan, still_allowed
from lekin_py.engine.replanning.refit import refit_around_locks
from lekin_py.engine.replanning.renumbering import Key
from lekin_py.engine.result import TimedOperation
from lekin_py.engine.run.goals import Changes, Placement
from lekin_py.model.errors import InputError, MethodError, listing
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable


class StartingPlan(NamedTuple):
    """The old plan in the changed shop, and the measure of how far another schedule is from the old plan."""

    start: Timetable
    """The old sequences wherever the locks allow them, nothing sooner than it was, and new work last."""
    changes: Changes


def starting_plan(
    problem: Problem, rows: Iterable[TimedOperation], now: int, locked: Collection[Key] = ()
) -> StartingPlan:
    """Fit the rows of an old result to the shop as it is at `now`. Rows of operations that have gone are passed over.

    A past that the shop contradicts is an `InputError`, as is work for which no open time is found. A lock that
    it cannot keep is a `MethodError`.
    """
    listed = _by_operation(problem, rows)
    places = _places(problem, listed)
    chosen = {problem.operation_numbers.get(key) for key in locked}
    locks = frozenset(o for o, place in places.items() if place.start < now or o in chosen)
    old = OldPlan(problem, places, {o: place.start for o, place in places.items()}, locks, now)
    if (lost := min((o for o in locks if not old.can_stay(o)), default=NONE)) != NONE:
        raise _lost_place(old, lost, listed[lost])
    try:
        start, broken = refit_around_locks(old)
    except NoOpenTimeError:  # then work must move up, and new work cannot go last
        start, broken = refit_around_locks(replace(old, holds={o: places[o].start for o in locks}), inserts=True)
    if broken and broken[0] in old.started:
        raise InputError(_contradiction(start, broken[0], places[broken[0]].start, now))
    if broken:
        names = listing(map(problem.operation_label, broken), 3)
        raise MethodError(f"the shop as it is now cannot keep the lock of {names}")
    return StartingPlan(start.without_idle_holds(), Changes({o: Placement(*places[o][:3]) for o in listed}))


def _by_operation(problem: Problem, rows: Iterable[TimedOperation]) -> dict[int, TimedOperation]:
    listed: dict[int, TimedOperation] = {}
    for row in rows:
        if (operation := problem.operation_numbers.get((row.job, row.operation))) is not None:
            if operation in listed:
                raise InputError(f"the old plan lists {problem.operation_label(operation)} twice")
            listed[operation] = row
    return listed


def _places(problem: Problem, rows: dict[int, TimedOperation]) -> dict[int, OldPlace]:
    """The rows in numbers. Those with the same machine, worker and times count as a batch."""
    workers = {name: number for number, name in enumerate(problem.workers)}
    batches: dict[tuple[int, int, int, int], list[int]] = defaultdict(list)
    for o, row in rows.items():
        machine = problem.machine_numbers.get((problem.operations[o].workcenter, row.machine), NONE)
        try:
            times = problem.ticks(row.start), problem.ticks(row.end)
        except InputError as error:
            raise InputError(f"the old plan's time of {problem.operation_label(o)}: {error}") from None
        batches[*still_allowed(problem, o, machine, workers.get(row.worker or "", NONE)), *times].append(o)
    found = {o: (slot, batch) for slot, batch in zip(batches, map(tuple, batches.values()), strict=True) for o in batch}
    in_turn = sorted(rows, key=lambda o: (rows[o].start, _lasts(problem, o, rows[o]), rows[o].end))
    tools = {each.label: number for number, each in enumerate(problem.resources) if each.kind == "tool"}
    held = {o: tuple(tools[name] for name in row.tools if name in tools) for o, row in rows.items()}
    places = {o: OldPlace(*found[o][0], turn, found[o][1], held[o]) for turn, o in enumerate(in_turn)}
    if any(problem.sets_up_ahead):
        return {o: places[o]._replace(turn=turn) for turn, o in enumerate(_behind_all_awaited(problem, places))}
    return places


def _lasts(problem: Problem, operation: int, row: TimedOperation) -> bool:
    """Whether it keeps its worker for any time. If not, it goes before others that start at the same instant."""
    return row.setup > 0 if problem.has_setter[operation] else row.end > row.start


def _behind_all_awaited(problem: Problem, places: dict[int, OldPlace]) -> list[int]:
    """The operations in turn, but each batch behind its predecessors and those before it on its machine and resources.

    A setup ahead starts before its predecessor. What follows it anywhere must not overtake it for that.
    """
    leader = {o: p.batch[0] for o, p in places.items() if p.machine != NONE and problem.capacity[p.machine] > 1}
    arcs = [(earlier, later) for earlier, successors in enumerate(problem.successors) for later in successors]
    sequences: dict[tuple[str, int], list[int]] = defaultdict(list)
    for operation, place in places.items():
        if place.machine != NONE and not problem.is_unlimited[place.machine]:
            sequences["machine", place.machine].append(operation)
        singles = (pool.start for pool in problem.tools[operation] if len(pool) == 1)
        for resource in {place.worker, *place.resources, *singles} - {NONE}:
            sequences["resource", resource].append(operation)
    following: list[list[int]] = [[] for _ in problem.operations]
    for earlier, later in chain(arcs, *map(pairwise, sequences.values())):
        if leader.get(earlier, earlier) != leader.get(later, later):
            following[leader.get(earlier, earlier)].append(leader.get(later, later))
    walk = TopologicalWalk(following).in_order(lambda o: places[o].turn if o in places else -1)
    rank = {operation: place for place, operation in enumerate(walk)}
    return sorted(places, key=lambda o: rank.get(leader.get(o, o), len(rank)))


def _lost_place(old: OldPlan, operation: int, row: TimedOperation) -> Exception:
    """The error for started or locked work whose machine or worker can no longer run it."""
    error, state = (InputError, "has started") if operation in old.started else (MethodError, "is locked")
    what = f"{old.problem.operation_label(operation)} {state}"
    if old.places[operation].machine == NONE:
        return error(f"{what} on {row.machine}, which cannot run it in the shop as it is now")
    return error(f"{what} with {row.worker or 'no worker'}, which the shop as it is now does not allow")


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
