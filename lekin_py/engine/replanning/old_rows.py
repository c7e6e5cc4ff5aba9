"""An old plan by name: the rows of a result, or the times that a saved schedule remembers."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from itertools import chain, pairwise

from lekin_py.engine.replanning.old_plan import OldPlace, still_allowed
from lekin_py.engine.replanning.renumbering import Key
from lekin_py.engine.result import TimedOperation
from lekin_py.model.errors import InputError
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule, Step
from lekin_py.model.shop.parts import Number, tool_label
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable


def rows_of(shop: Shop, schedule: Schedule, times: Mapping[Key, tuple[Number, Number]]) -> list[TimedOperation]:
    """Rows for those steps of a schedule that have a start and an end in `times`."""
    workers = {key: sequence.worker for sequence in schedule.workers for key in sequence.operations}
    tools, known = defaultdict[Key, tuple[str, ...]](tuple), {tool.id: tool for tool in shop.tools}
    for held in (each for each in schedule.tools if each.tool in known):
        for key in held.operations:
            tools[key] += (tool_label(known[held.tool], held.number),)
    return [
        TimedOperation(*key, m.workcenter, m.machine, workers.get(key), span[0], step.setup, span[1], tools[key])
        for m in schedule.machines
        for step in m.steps
        if (span := times.get(key := (step.job, step.operation)))
    ]


def remembered_rows(shop: Shop, schedule: Schedule) -> list[TimedOperation] | None:
    """The steps of a schedule that remember their times. None if none does, or if it was rearranged since."""
    unlimited = {center.id for center in shop.workcenters if center.unlimited}
    times: dict[Key, tuple[Number, Number]] = {}
    for sequence in schedule.machines:
        timed = [step for step in sequence.steps if step.start is not None and step.end is not None]
        is_in_order = sequence.workcenter in unlimited or all(map(_follows, timed, timed[1:]))
        if not is_in_order or any((step.hold or 0) > (step.start or 0) for step in timed):
            return None
        times |= {(step.job, step.operation): (step.start or 0, step.end or 0) for step in timed}
    return rows_of(shop, schedule, times) or None


def _follows(earlier: Step, later: Step) -> bool:
    return later.start == earlier.start if later.batched else (later.start or 0) >= (earlier.start or 0)


def locked_keys(schedule: Schedule) -> list[Key]:
    """The operations that the planner has locked. Those that have merely started are known by their times."""
    steps = (step for sequence in schedule.machines for step in sequence.steps if step.locked)
    return [(step.job, step.operation) for step in steps if (step.hold or 0) >= (schedule.now or 0)]


def newly_late(timetable: Timetable, rows: Iterable[TimedOperation]) -> list[str]:
    """The jobs that the old plan had on time, and that are late now."""
    problem, old_ends = timetable.problem, dict[str, Number]()
    for row in rows:
        old_ends[row.job] = max(old_ends.get(row.job, 0), row.end)
    return [
        job.id
        for job, end in zip(problem.jobs, timetable.completion, strict=True)
        if job.due is not None
        and not job.maintenance
        and old_ends.get(job.id, math.inf) <= job.due < problem.units(end)
    ]


def by_operation(problem: Problem, rows: Iterable[TimedOperation]) -> dict[int, TimedOperation]:
    """The rows by their operations' numbers. Those of operations that have gone are passed over."""
    listed: dict[int, TimedOperation] = {}
    for row in rows:
        if (operation := problem.operation_numbers.get((row.job, row.operation))) is not None:
            if operation in listed:
                raise InputError(f"the old plan lists {problem.operation_label(operation)} twice")
            listed[operation] = row
    return listed


def places_of(problem: Problem, rows: dict[int, TimedOperation]) -> dict[int, OldPlace]:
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
    turns = {operation: rank.get(leader.get(operation, operation), len(rank)) for operation in places}
    return sorted(places, key=turns.__getitem__)
