"""From a list of operations to a schedule, with every choice that the list leaves open made greedily."""

from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush
from itertools import pairwise

from lekin_py.engine.construction.builder import Builder
from lekin_py.model.errors import ScheduleError, listing
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import Problem


def place_in_order(
    builder: Builder, order: Sequence[int], machines: Mapping[int, int], fills_batches: bool, is_partial: bool = False
) -> None:
    """List scheduling: append the operations in this order, each to its one of `machines` or else where it ends first.

    One that is listed before a predecessor waits for it. With `fills_batches`, operations that are ready join the batch
    of an earlier one. Raises `ScheduleError` if one is listed twice or left out; if the list `is_partial`, it needs
    only the predecessors of those that it has.
    """
    problem, locked = builder.problem, builder.locked
    rank = {operation: place for place, operation in enumerate(order)}
    if len(rank) < len(order):
        twice = next(operation for place, operation in enumerate(order) if rank[operation] != place)
        raise ScheduleError(f"the order has {problem.operation_label(twice)} twice")
    needed = sorted({o for later in order for o in problem.predecessors[later]} if is_partial else problem.route_order)
    if absent := [o for o in needed if o not in rank and o not in locked]:
        raise ScheduleError(f"the order leaves out {listing(map(problem.operation_label, absent))}")
    walk = TopologicalWalk(problem.successors, done=locked)
    ready = [rank[operation] for operation in walk.sources if operation in rank]
    heapify(ready)
    while ready:
        operation = order[heappop(ready)]
        eligible = [machines[operation]] if operation in machines else problem.eligible[operation]
        slot, worker, machine = builder.first_to_end((operation,), eligible)
        batch: tuple[int, ...] = (operation,)
        if fills_batches and problem.capacity[machine] > 1:
            others = map(order.__getitem__, sorted(ready))
            mates = (o for o in others if machine in ([machines[o]] if o in machines else problem.eligible[o]))
            batch = builder.filled(operation, machine, mates, slot[0])
            ready = sorted(place for place in ready if order[place] not in batch)
            slot, worker = builder.best_slot(batch, machine)
        is_placed = builder.append(batch, machine, worker, slot)
        for member in batch:
            for waiting in walk.freed_by(member) if is_placed else [member]:
                if waiting in rank:
                    heappush(ready, rank[waiting])


def merged_sequences(problem: Problem, queues: Sequence[Sequence[int]]) -> list[int]:
    """Merge the machines' sequences into one list that keeps each of them and each route, or raise `ScheduleError`."""
    listed = {operation for queue in queues for operation in queue}
    later = list(problem.successors)
    for earlier, following in (pair for queue in queues for pair in pairwise(queue)):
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
