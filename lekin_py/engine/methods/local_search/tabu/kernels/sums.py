"""Tabu search for a sum over jobs: an operation on a critical path passes some of its neighbours on its machine.

Each operation has a tail for every job, in `Lanes`. A move is priced from the paths through the operations that it
shifts, and from the paths that avoid the moved one. The latter all cross the *frontier*: the operations that come later
in the topological order, and wait for one that comes sooner.
"""

import numpy as np

from lekin_py.engine.core.kernels.lanes import (
    Lanes,
    at_least,
    is_above,
    plus,
    reader,
    times,
    total,
    write,
)
from lekin_py.engine.core.kernels.rng import uniform
from lekin_py.engine.methods.local_search.tabu import tuning
from lekin_py.engine.methods.local_search.tabu.kernels.graph import job_head, relink, update_ends
from lekin_py.engine.methods.local_search.tabu.kernels.moves import are_linked, choose, consider, keep
from lekin_py.engine.methods.local_search.tabu.kernels.state import LANES, NO_PATH, DisjunctiveGraph, JobTails, Memory
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel, wide

read = reader(LANES)


@entry
def search_sum(
    graph_arrays: DisjunctiveGraph, memory_arrays: Memory, tail_arrays: JobTails, iterations: int, target: float
) -> int:
    """Do as `moves.search` does. The graph has been loaded, and its tails are worked out here."""
    graph, memory, tails = by_reference(graph_arrays), by_reference(memory_arrays), by_reference(tail_arrays)
    walk, last, in_vain = memory.walk[0], len(graph.order) - 1, 0
    for done in range(iterations + 1):
        _update_tails(graph, tails, last)
        walk.cost = _cost(graph, tails)
        if walk.cost < walk.best:
            keep(graph, memory)
        if walk.best <= target or done == iterations:
            return done
        walk.score, walk.refused = np.inf, 0
        _scan(graph, memory, tails)
        if choose(graph, memory):
            first, last = relink(graph, walk.operation, walk.machine, walk.length, walk.slot)
            update_ends(graph, first)
            in_vain = 0
        elif (in_vain := in_vain + 1) == tuning.SAMPLES_WITHOUT_A_MOVE:
            return done
    return iterations


@inlined
def _update_tails(graph: DisjunctiveGraph, tails: JobTails, last: int) -> None:
    rows, height = tails.tail, tails.height
    for top in range(0, len(rows), height):
        for operation in graph.order[last::-1]:
            node, in_job = graph.node[operation], top + tails.in_job[operation]
            if tails.in_job[operation] > 2 * len(graph.order):
                route, own = graph.route[operation], top + len(graph.order) + 1 + operation
                longest = at_least(read(rows, own), read(rows, top + node.job_after))
                for arc in range(route.arcs_after, route.arcs_end):
                    longest = at_least(longest, read(rows, top + graph.arcs[arc]))
                write(rows, in_job, longest)
            write(
                rows,
                top + operation,
                plus(at_least(read(rows, in_job), read(rows, top + node.machine_after)), node.length),
            )


@inlined
def _cost(graph: DisjunctiveGraph, tails: JobTails) -> float:
    """The cost of the schedule. On the way, each term's `completion` is noted."""
    cost = 0.0
    for lane, term in enumerate(tails.term):
        end = 0
        for sink in tails.sinks[term.sinks : term.sinks_end]:
            end = max(end, graph.end[sink])
        tails.completion[lane] = end
        cost += term.factor * (
            max(end // tails.stretch if tails.stretch > 1 else end, term.free_until) - term.reference
        )
    return cost


@inlined
def _rise(tails: JobTails, group: int, completion: Lanes) -> float:
    """What other completion times add to the cost of one group of terms."""
    free_until = read(tails.free_until, group)
    change = plus(at_least(completion, free_until), times(at_least(read(tails.completion, group), free_until), -1))
    return total(times(change, read(tails.factor, group)))


@inlined
def _survey(graph: DisjunctiveGraph, memory: Memory, tails: JobTails) -> int:
    """Fill in the `surroundings`, and list a sample of the operations in blocks as `candidates`. Gives their number."""
    nodes, end, none, count = graph.node, graph.end, len(graph.order), 0
    for operation in range(none):
        node, own = nodes[operation], tails.surroundings[operation]
        own.head, own.successors_end = max(end[node.job_before], node.earliest), end[node.job_after]
        own.successors_end += (node.job_after == none) << 60
        if node.branches:
            own.head, route = job_head(graph, operation), graph.route[operation]
            for arc in range(route.arcs_after, route.arcs_end):
                own.successors_end = min(own.successors_end, end[graph.arcs[arc]])
        waits = (node.machine_before != none) & (end[node.machine_before] == end[operation] - node.length)
        is_waited_for = end[node.machine_after] - nodes[node.machine_after].length == end[operation]
        tails.candidates[count] = operation
        count += (waits | is_waited_for) & (uniform(memory.rng) < tuning.SAMPLE)
    return count


@inlined
def _scan(graph: DisjunctiveGraph, memory: Memory, tails: JobTails) -> None:
    """Consider the moves of each candidate that delays a job which costs."""
    walk, groups = memory.walk[0], len(tails.factor) // LANES
    for operation in tails.candidates[: _survey(graph, memory, tails)]:
        node, moved = graph.node[operation], wide(operation)
        start = graph.end[operation] - node.length
        at_stake = 0.0
        for group in range(groups):
            completion = read(tails.completion, group)
            through = plus(read(tails.tail, group * tails.height + moved), start)
            is_critical = is_above(plus(through, 0.5), at_least(completion, plus(read(tails.free_until, group), 1)))
            write(tails.avoiding, group, plus(completion, times(is_critical, NO_PATH)))
            at_stake += total(is_critical)
        if not at_stake:
            continue
        ahead, behind = _room(graph, tails, moved, -1), _room(graph, tails, moved, 1)
        ahead = ahead if ahead > 1 else 0  # the swap is its neighbour's move
        # At first it is assumed that no other path is nearly as long, which can only flatter a move.
        if walk.cost + _price(graph, tails, moved, ahead, behind) >= walk.score:
            continue
        _find_avoiding(graph, tails, graph.position[moved])
        _price(graph, tails, moved, ahead, behind)
        for places in range(-ahead, behind + 1):
            if places > 0 or places < -1:
                estimate = walk.cost + tails.rise[tuning.MOST_PASSED + places]
                consider(graph, memory, moved, wide(node.machine), node.length, graph.slot[moved] + places, estimate)


@inlined
def _room(graph: DisjunctiveGraph, tails: JobTails, operation: int, step: int) -> int:
    """How many neighbours an operation can pass in one direction, within its block and without making a cycle."""
    slot, nodes, end = graph.slot[operation], graph.node, graph.end
    for passed in range(tuning.MOST_PASSED):
        near, far = wide(graph.sequence[slot + step * passed]), wide(graph.sequence[slot + step * (passed + 1)])
        first, second = (near, far) if step > 0 else (far, near)
        if far == len(graph.order) or end[first] != end[second] - nodes[second].length:
            return passed
        earlier, later = (operation, far) if step > 0 else (far, operation)
        if tails.surroundings[later].head >= tails.surroundings[earlier].successors_end or are_linked(
            graph, earlier, later
        ):
            return passed
    return tuning.MOST_PASSED


@inlined
def _price(graph: DisjunctiveGraph, tails: JobTails, operation: int, ahead: int, behind: int) -> float:
    """Fill in the `rise` of each move of an operation, and give the least."""
    rows, rise, sequence, nodes, slot = tails.tail, tails.rise, graph.sequence, graph.node, graph.slot[operation]
    own, head, least = nodes[operation], tails.surroundings[operation].head, np.inf
    available = graph.machine[own.machine].available
    for group in range(len(tails.factor) // LANES):
        top = group * tails.height
        in_job, free = read(rows, top + tails.in_job[operation]), max(graph.end[own.machine_before], available)
        through = read(tails.avoiding, group)
        for places in range(1, behind + 1):
            passed = wide(sequence[slot + places])
            free = max(free, tails.surroundings[passed].head) + nodes[passed].length
            through = at_least(through, plus(read(rows, top + tails.in_job[passed]), free))
            after = plus(at_least(in_job, read(rows, top + sequence[slot + places + 1])), max(free, head) + own.length)
            place = tuning.MOST_PASSED + places
            rise[place] = _rise(tails, group, at_least(through, after)) + (rise[place] if top else 0)
        through, rest = read(tails.avoiding, group), read(rows, top + own.machine_after)
        for places in range(1, ahead + 1):
            # `rest` is the tail of the first that it passes, once it is out of their way.
            passed = wide(sequence[slot - places])
            rest = plus(at_least(rest, read(rows, top + tails.in_job[passed])), nodes[passed].length)
            through = at_least(through, plus(rest, tails.surroundings[passed].head))
            end = max(graph.end[sequence[slot - places - 1]], available, head) + own.length
            place = tuning.MOST_PASSED - places
            rise[place] = _rise(tails, group, at_least(through, plus(at_least(in_job, rest), end))) + (
                rise[place] if top else 0
            )
    for places in range(-ahead, behind + 1):
        least = min(least, rise[tuning.MOST_PASSED + places] if places > 0 or places < -1 else np.inf)
    return least


@kernel
def _find_avoiding(graph: DisjunctiveGraph, tails: JobTails, position: int) -> None:
    """Raise `avoiding` to the longest paths that do not pass the operation at a position."""
    nodes, end, size = graph.node, graph.end, 0
    for operation in graph.order[position + 1 :]:
        node = nodes[operation]
        on_machine = end[node.machine_before] * (graph.position[node.machine_before] < position)
        in_job = end[node.job_before] * (graph.position[node.job_before] < position)
        ready = max(on_machine, in_job, node.earliest)
        if node.branches:
            for before in graph.arcs[graph.route[operation].arcs_before : graph.route[operation].arcs_after]:
                ready = max(ready, end[before] * (graph.position[before] < position))
        tails.frontier[size], tails.ready[size] = operation, ready
        size += (ready > 0) | (node.job_before == len(graph.order))
    for top in range(0, len(tails.tail), tails.height):
        longest = read(tails.avoiding, top // tails.height)
        for place in range(size):
            longest = at_least(longest, plus(read(tails.tail, top + tails.frontier[place]), tails.ready[place]))
        write(tails.avoiding, top // tails.height, longest)
