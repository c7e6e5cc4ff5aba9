"""Tabu search on one critical path: moves to and from the ends of its blocks (N7), and to other machines.

Every move is priced in constant time, as the longest path through the operations that it shifts.
"""

import numpy as np

from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.methods.local_search.tabu import tuning
from lekin_py.engine.methods.local_search.tabu.kernels.graph import job_head, job_tail, relink, update_paths
from lekin_py.engine.methods.local_search.tabu.kernels.state import DisjunctiveGraph, Memory
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel, wide

_NEVER = -(2**60)


@entry
def search(graph_arrays: DisjunctiveGraph, memory_arrays: Memory, iterations: int, target: float) -> int:
    """Walk on, keeping the best in `memory`. Gives the iterations made: fewer at `target` or with no move left."""
    graph, memory = by_reference(graph_arrays), by_reference(memory_arrays)
    walk = memory.walk[0]
    for done in range(iterations):
        if walk.cost < walk.best:
            keep(graph, memory)
        if walk.best <= target:
            return done
        walk.score, walk.refused = np.inf, 0
        _scan_critical_path(graph, memory)
        if not choose(graph, memory):
            return done
        first, last = relink(graph, walk.operation, walk.machine, walk.length, walk.slot)
        walk.cost = update_paths(graph, first, last)
    if walk.cost < walk.best:
        keep(graph, memory)
    return iterations


@inlined
def keep(graph: DisjunctiveGraph, memory: Memory) -> None:
    """Note the schedule as the walk's best."""
    memory.walk[0].best = memory.walk[0].cost
    for index in range(len(graph.order)):
        memory.best_order[index], memory.best_machine[index] = graph.order[index], graph.node[index].machine


@inlined
def choose(graph: DisjunctiveGraph, memory: Memory) -> bool:
    """Settle on the best move that has been considered, and make undoing it tabu. False if there was none."""
    walk = memory.walk[0]
    if walk.score == np.inf:
        if not walk.refused:
            return False
        walk.operation, walk.machine = walk.spare_operation, walk.spare_machine
        walk.length, walk.slot = walk.spare_length, walk.spare_slot
    _forbid_return(graph, memory)
    walk.iteration += 1
    return True


@inlined
def _key(earlier: int, later: int) -> int:
    return (wide(earlier) * 1237 + wide(later)) & (tuning.TABU_ENTRIES - 1)


@inlined
def _forbid_return(graph: DisjunctiveGraph, memory: Memory) -> None:
    walk = memory.walk[0]
    operation, slot, machine = walk.operation, graph.slot[walk.operation], graph.node[walk.operation].machine
    if walk.machine != machine:
        until = walk.iteration + tuning.STAY[0] + below(memory.rng, tuning.STAY[1])
        memory.tabu[_key(operation, len(graph.order) + machine)] = until
        return
    until = walk.iteration + walk.tenure + below(memory.rng, walk.tenure_spread)
    for passed in graph.sequence[slot + 1 : walk.slot + 1]:
        memory.tabu[_key(operation, passed)] = until
    for passed in graph.sequence[walk.slot : slot]:
        memory.tabu[_key(passed, operation)] = until


@inlined
def consider(
    graph: DisjunctiveGraph, memory: Memory, operation: int, machine: int, length: int, slot: int, estimate: float
) -> None:
    """Make a move the chosen one if it is the best so far and not tabu."""
    walk, node = memory.walk[0], graph.node[operation]
    score = estimate + tuning.LOAD_WEIGHT * (length - node.length)
    if score >= walk.score:
        return
    tabu = False
    if machine != node.machine:
        tabu = memory.tabu[_key(operation, len(graph.order) + machine)] > walk.iteration
    elif estimate >= walk.best:
        own = graph.slot[operation]
        for place in range(min(own, slot), max(own, slot)):
            key = _key(graph.sequence[place + 1], operation) if own < slot else _key(operation, graph.sequence[place])
            if memory.tabu[key] > walk.iteration:
                tabu = True
                break
    if tabu:
        walk.refused += 1
        if walk.score == np.inf and not below(memory.rng, walk.refused):
            walk.spare_operation, walk.spare_machine, walk.spare_length, walk.spare_slot = (
                operation,
                machine,
                length,
                slot,
            )
    elif (score := score + walk.noise * uniform(memory.rng)) < walk.score:
        walk.score, walk.operation, walk.machine, walk.length, walk.slot = score, operation, machine, length, slot


@kernel
def _scan_critical_path(graph: DisjunctiveGraph, memory: Memory) -> None:
    """Go back along a random critical path, block by block."""
    nodes, end, none = graph.node, graph.end, len(graph.order)
    operation, ties = none, 0
    for sink in graph.sinks:
        if end[sink] + nodes[sink].delivery == memory.walk[0].cost:
            ties += 1
            if ties == 1 or not below(memory.rng, ties):
                operation = sink
    last, count = graph.slot[operation], 0
    while operation != none:
        node, route = nodes[operation], graph.route[operation]
        if route.modes_end - route.modes > 1:
            graph.scratch[count] = operation
            count += 1
        start, earlier = end[operation] - node.length, wide(node.job_before)
        for arc in range(route.arcs_before, route.arcs_after):
            if end[graph.arcs[arc]] == start and (end[earlier] != start or coin(memory.rng)):
                earlier = graph.arcs[arc]
        by_job = earlier != none and end[earlier] == start
        by_machine = node.machine_before != none and end[node.machine_before] == start
        if by_machine and (not by_job or coin(memory.rng)):
            operation = node.machine_before
            continue
        if graph.slot[operation] < last:
            _scan_block(graph, memory, graph.slot[operation], last)
        operation = earlier if by_job else none
        last = graph.slot[operation]
    if count:
        _scan_other_machines(graph, memory, count)


@inlined
def _scan_block(graph: DisjunctiveGraph, memory: Memory, first: int, last: int) -> None:
    """An operation passes a stretch of the block that begins or ends at one of the block's ends.

    A stretch is summed up by its `length`, and by its longest paths from a job to its end (`entering`), from its
    start to a job (`leaving`), and from job to job (`through`). Changing the front is useless where the block starts
    as soon as the machine can, and changing the back where nothing follows.
    """
    sequence, nodes = graph.sequence, graph.node
    machine = nodes[sequence[first]].machine
    front_matters = graph.end[sequence[first]] - nodes[sequence[first]].length > graph.machine[machine].available
    back_matters = graph.tail[sequence[last]] > nodes[sequence[last]].length
    for variant in range(4):
        # 0: the first goes inside; 1: one goes to the front; 2: the last goes inside; 3: one goes to the back
        at_front, inward = variant < 2, variant % 2 == 0
        if not (front_matters if at_front else back_matters):
            continue
        length, entering, leaving, through = 0, _NEVER, _NEVER, _NEVER
        for size in range(1, last - first + 1):
            added = sequence[first + size - (not inward)] if at_front else sequence[last - size + (not inward)]
            head, tail, own = job_head(graph, added), job_tail(graph, added), nodes[added].length
            if at_front:
                entering = max(entering, head) + own
                leaving, through = max(leaving, length + own + tail), max(through, entering + tail)
            else:
                leaving = max(leaving, tail) + own
                entering, through = max(entering, head + own + length), max(through, head + leaving)
            length += own
            if size == 1 and not inward:
                continue
            low, high = (first, first + size) if at_front else (last - size, last)
            free = max(graph.end[sequence[low - 1]], graph.machine[machine].available)
            rest = graph.tail[sequence[high + 1]]
            forward = at_front == inward
            moved = sequence[low if forward else high]
            head, tail, own = job_head(graph, moved), job_tail(graph, moved), nodes[moved].length
            if forward:
                possible = size == 1 or graph.tail[sequence[high]] >= tail
                estimate = max(free + leaving, max(free + length, entering, head) + own + max(tail, rest))
            else:
                possible = size == 1 or graph.end[sequence[low]] >= head
                estimate = max(entering + rest, max(free, head) + own + max(tail, leaving, length + rest))
            if possible and not are_linked(graph, sequence[low], sequence[high]):
                consider(graph, memory, moved, machine, own, high if forward else low, max(estimate, through))


@inlined
def are_linked(graph: DisjunctiveGraph, earlier: int, later: int) -> bool:
    """Whether one operation comes directly after another in their route."""
    linked = graph.node[later].job_before == earlier
    for arc in range(graph.route[later].arcs_before, graph.route[later].arcs_after):
        linked |= graph.arcs[arc] == earlier
    return linked


@inlined
def _scan_other_machines(graph: DisjunctiveGraph, memory: Memory, count: int) -> None:
    """The best place on each other machine for the operations in `scratch`.

    It lies between the last operation that ends by the job's head and the first whose tail is within the job's.
    As all lengths are above 0, no place there makes a cycle.
    """
    sequence, end, tails, walk = graph.sequence, graph.end, graph.tail, memory.walk[0]
    for operation in graph.scratch[:count]:
        node, route = graph.node[operation], graph.route[operation]
        job_ready, tail = job_head(graph, operation), job_tail(graph, operation)
        for mode in graph.mode[route.modes : route.modes_end]:
            least = job_ready + mode.length + tail + tuning.LOAD_WEIGHT * (mode.length - node.length)
            if mode.machine == node.machine or least >= walk.score:
                continue
            machine = graph.machine[mode.machine]
            slot, size = machine.first, machine.end - machine.first
            while size > 0:
                half = size >> 1
                ahead = end[sequence[slot + half]] <= job_ready
                slot, size = (slot + half + 1, size - half - 1) if ahead else (slot, half)
            head = max(job_ready, machine.available)
            best_slot, best = slot, head + max(tail, tails[sequence[slot]])
            while tails[sequence[slot]] > tail:
                slot += 1
                around = max(head, end[sequence[slot - 1]]) + max(tail, tails[sequence[slot]])
                if around < best:
                    best_slot, best = slot, around
            consider(graph, memory, operation, mode.machine, mode.length, best_slot, best + mode.length)
