"""From a list of operations to a schedule, with every choice that the list leaves open made greedily."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush
from itertools import pairwise

from lekin_py.engine.construction.builder import Builder
from lekin_py.model.errors import ScheduleError, listing
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.by_name import sequences_of
from lekin_py.model.timing.cycles import describe_cycle
from lekin_py.model.timing.links import Links
from lekin_py.model.timing.locks import locks_of
from lekin_py.model.timing.rules import Slot
from lekin_py.model.timing.timetable import Timetable


def place_in_order(
    builder: Builder, order: Sequence[int], machines: Mapping[int, int], fills_batches: bool, is_partial: bool = False
) -> None:
    """List scheduling: append the operations in this order, each to its one of `machines` or else where it ends first.

    One that is listed before a predecessor waits for it. With `fills_batches`, operations that are ready join the batch
    of an earlier one. Raises `ScheduleError` if one is listed twice or left out; if the list `is_partial`, it needs
    only the predecessors in their own jobs of those that it has.
    """
    problem, locked, job_of = builder.problem, builder.locked, builder.problem.job_of
    rank = {operation: place for place, operation in enumerate(order)}
    if len(rank) < len(order):
        twice = next(operation for place, operation in enumerate(order) if rank[operation] != place)
        raise ScheduleError(f"the order has {problem.operation_label(twice)} twice")
    arcs = [(o, later) for later in (order if is_partial else ()) for o in problem.predecessors[later] if o not in rank]
    needed = sorted({o for o, later in arcs if job_of[o] == job_of[later]} if is_partial else problem.route_order)
    if absent := [o for o in needed if o not in rank and o not in locked and o not in problem.past]:
        raise ScheduleError(f"the order leaves out {listing(map(problem.operation_label, absent))}")

    def may_go_early(operation: int, machine: int) -> bool:
        """Whether it can join a batch on this machine, without changing the order of a job that may go in any."""
        job, placed = job_of[operation], builder.timeline.machine
        rivals = problem.operations_of[job] if problem.jobs[job].any_order else ()
        return machine in ([machines[operation]] if operation in machines else problem.eligible[operation]) and not any(
            placed[o] == NONE and rank.get(o, len(rank)) < rank[operation] for o in rivals
        )

    walk = TopologicalWalk(problem.successors, done={*locked, *problem.past, *(o for o, _ in arcs)})
    ready = [rank[operation] for operation in walk.sources if operation in rank]
    heapify(ready)
    while ready:
        operation = order[heappop(ready)]
        eligible = [machines[operation]] if operation in machines else problem.eligible[operation]
        slot, worker, machine = builder.first_to_end((operation,), eligible)
        batch: tuple[int, ...] = (operation,)
        if fills_batches and problem.capacity[machine] > 1:
            mates = (order[place] for place in sorted(ready) if may_go_early(order[place], machine))
            batch = builder.filled(operation, machine, mates, slot[0])
            ready = sorted(place for place in ready if order[place] not in batch)
            slot, worker = builder.best_slot(batch, machine)
        is_placed = builder.append(batch, machine, worker, slot)
        for member in batch:
            for waiting in walk.freed_by(member) if is_placed else [member]:
                if waiting in rank:
                    heappush(ready, rank[waiting])


def sequences_in_order(
    problem: Problem, start: Timetable | None, order: Sequence[int], machines: Mapping[int, int]
) -> Sequences:
    """What `place_in_order` makes of a list, with full batches and around the locks of `start`."""
    builder = Builder(problem, start, locks_of(start) if start else ())
    place_in_order(builder, order, machines, fills_batches=True)
    return builder.sequences()


def merged_sequences(problem: Problem, queues: Sequence[Sequence[int]]) -> list[int]:
    """Merge the machines' sequences into one list that keeps each of them and each route, or raise `ScheduleError`."""
    listed = {operation for queue in queues for operation in queue}
    later = list(problem.successors)
    for earlier, following in (pair for queue in queues for pair in pairwise(queue)):
        if not problem.is_unlimited[problem.eligible[earlier][0]]:
            later[earlier] += (following,)
    order = list(TopologicalWalk(later, done=set(range(len(later))) - listed).in_order())
    if stuck := listed.difference(order):
        label, heads = problem.operation_label, (next((o for o in queue if o in stuck), None) for queue in queues)
        waits = (
            f"{label(o)} waits for {label(e)}"
            for o in heads
            if o is not None
            for e in problem.predecessors[o]
            if e in stuck
        )
        raise ScheduleError(f"the machines' orders contradict the routes, so no machine can go on: {listing(waits, 4)}")
    return order


def completed_sequences(problem: Problem, schedule: Schedule) -> Sequences:
    """A schedule's sequences. A tool or an any-order job that it does not list takes its work as that comes."""
    given = sequences_of(problem, schedule)
    problem = problem.assuming(given.assumed)
    pools = {pool for o, pools in enumerate(problem.tools) for pool in pools if o not in problem.past}
    unlisted = {resource for pool in pools if not any(given.resources[pool.start : pool.stop]) for resource in pool}
    if not unlisted:
        return given
    links, builder = Links(problem, given, unlisted), Builder(problem)

    def slot_of(leader: int) -> Slot:
        batch = links.batch[leader]
        hold = max(given.holds.get(operation, 0) for operation in batch)
        return builder.best_slot(batch, links.machine[leader], hold, links.worker[leader])[0]

    walk, left = links.walk(), {batch[0] for batch in links.batch}.difference(problem.past)
    heapify(ready := [(0, leader) for leader in walk.sources])
    while ready:
        start, leader = heappop(ready)
        if start < (slot := slot_of(leader))[0]:
            heappush(ready, (slot[0], leader))
            continue
        builder.append(links.batch[leader], links.machine[leader], links.worker[leader], slot)
        left.remove(leader)
        for later in walk.freed_by(leader):
            heappush(ready, (0, later))
    if left:
        raise ScheduleError(describe_cycle(links, left))
    built = builder.sequences().resources
    return replace(given, resources=[built[r] if r in unlisted else own for r, own in enumerate(given.resources)])
