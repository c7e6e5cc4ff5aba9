"""From a list of operations to a schedule, with every choice that the list leaves open made greedily."""

from collections.abc import Mapping, Sequence
from heapq import heapify, heappop, heappush

from lekin_py.engine.builder import Builder
from lekin_py.model.errors import ScheduleError, listing
from lekin_py.model.problem import Problem


def place_in_order(
    builder: Builder, order: Sequence[int], machines: Mapping[int, int], fills_batches: bool, is_partial: bool = False
) -> None:
    """An operation that is listed before a predecessor waits for it. One without a machine goes where it ends first."""
    problem, fixed = builder.problem, builder.fixed
    rank = {operation: place for place, operation in enumerate(order)}
    if len(rank) < len(order):
        twice = next(operation for place, operation in enumerate(order) if rank[operation] != place)
        raise ScheduleError(f"the order has {problem.operation_label(twice)} twice")
    needed = (
        sorted({o for later in order for o in problem.predecessors[later]})
        if is_partial
        else range(len(problem.operations))
    )
    if absent := [o for o in needed if o not in rank and o not in fixed]:
        raise ScheduleError(f"the order leaves out {listing(map(problem.operation_label, absent))}")
    missing = [sum(o not in fixed for o in before) if fixed else len(before) for before in problem.predecessors]
    ready = [rank[o] for o, count in enumerate(missing) if not count and o in rank and o not in fixed]
    heapify(ready)
    while ready:
        operation = order[heappop(ready)]
        eligible = [machines[operation]] if operation in machines else problem.eligible[operation]
        slot, worker, machine = min(
            ((*builder.best_slot((operation,), m), m) for m in eligible), key=lambda choice: choice[0][2]
        )
        batch: tuple[int, ...] = (operation,)
        if fills_batches and problem.capacity[machine] > 1:
            mates = (
                other
                for other in map(order.__getitem__, sorted(ready))
                if problem.family[other] == problem.family[operation]
                and machine in ([machines[other]] if other in machines else problem.eligible[other])
                and builder.best_slot((other,), machine)[0][0] <= slot[0]
            )
            batch += tuple(mate for _, mate in zip(range(problem.capacity[machine] - 1), mates, strict=False))
            ready = sorted(place for place in ready if order[place] not in batch)
            slot, worker = builder.best_slot(batch, machine)
        is_placed = builder.append(batch, machine, worker, slot)
        for member in batch:
            if not is_placed:
                heappush(ready, rank[member])
            for later in problem.successors[member] if is_placed else ():
                missing[later] -= 1
                if not missing[later] and later in rank:
                    heappush(ready, rank[later])


def merged_orders(problem: Problem, queues: Sequence[Sequence[int]]) -> list[int]:
    """One list that keeps the order of each machine and each route."""
    listed = {operation for queue in queues for operation in queue}
    order: list[int] = []
    done: set[int] = set()
    pending = [list(reversed(queue)) for queue in queues if queue]
    while pending:
        count = len(order)
        for queue in pending:
            while queue and all(o in done or o not in listed for o in problem.predecessors[queue[-1]]):
                done.add(queue[-1])
                order.append(queue.pop())
        pending = [queue for queue in pending if queue]
        if len(order) == count:
            label = problem.operation_label
            stuck = ((q[-1], next(o for o in problem.predecessors[q[-1]] if o in listed - done)) for q in pending)
            waits = listing((f"{label(next_one)} waits for {label(earlier)}" for next_one, earlier in stuck), 4)
            raise ScheduleError(f"the machines' orders contradict the routes, so no machine can go on: {waits}")
    return order
