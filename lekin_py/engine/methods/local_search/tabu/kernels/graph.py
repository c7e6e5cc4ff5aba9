"""Keeping the tabu search's graph and its longest paths up to date."""

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.methods.local_search.tabu.kernels.state import DisjunctiveGraph
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel


@inlined
def job_head(graph: DisjunctiveGraph, operation: int) -> int:
    """When the operation could start as far as its job goes."""
    route = graph.route[operation]
    head = max(graph.end[graph.node[operation].job_before], route.release)
    for arc in range(route.arcs_before, route.arcs_after):
        head = max(head, graph.end[graph.arcs[arc]])
    return head


@inlined
def job_tail(graph: DisjunctiveGraph, operation: int) -> int:
    """The longest path after the operation that begins in its job."""
    node, route = graph.node[operation], graph.route[operation]
    tail = max(graph.tail[node.job_after], node.delivery)
    for arc in range(route.arcs_after, route.arcs_end):
        tail = max(tail, graph.tail[graph.arcs[arc]])
    return tail


@kernel
def update_ends(graph: DisjunctiveGraph, first: int) -> None:
    """From position `first` on; the others cannot have changed."""
    nodes, end = graph.node, graph.end
    for operation in graph.order[first:]:
        node = nodes[operation]
        start = max(end[node.machine_before], max(end[node.job_before], node.earliest))
        if node.branches:
            start = max(start, job_head(graph, operation))
        end[operation] = start + node.length


@kernel
def update_paths(graph: DisjunctiveGraph, first: int, last: int) -> int:
    """Ends from position `first` on, and tails up to position `last`. Gives the makespan."""
    nodes, end, tail = graph.node, graph.end, graph.tail
    update_ends(graph, first)
    for operation in graph.order[last::-1]:
        node = nodes[operation]
        rest = max(tail[node.machine_after], max(tail[node.job_after], node.delivery))
        if node.branches:
            rest = max(rest, job_tail(graph, operation))
        tail[operation] = rest + node.length
    makespan = 0
    for sink in graph.sinks:
        makespan = max(makespan, end[sink] + nodes[sink].delivery)
    return makespan


@inlined
def _link(graph: DisjunctiveGraph, slot: int) -> None:
    """Join the neighbours on either side of the gap before `slot`."""
    earlier, later = graph.sequence[slot - 1], graph.sequence[slot]
    graph.node[earlier].machine_after, graph.node[later].machine_before = later, earlier


@inlined
def _assign(graph: DisjunctiveGraph, operation: int, machine: int, length: int) -> None:
    node = graph.node[operation]
    node.machine, node.length = machine, length
    node.earliest = max(graph.route[operation].release, graph.machine[machine].available)


@entry
def load(graph_arrays: DisjunctiveGraph, order: Array, machines: Array) -> int:
    """Set up the schedule in which the machines follow `order`, which keeps to the routes. Gives the makespan."""
    graph, none = by_reference(graph_arrays), len(order)
    for machine in graph.machine:
        machine.end = machine.first
    for position, operation in enumerate(order):
        graph.order[position], graph.position[operation] = operation, position
        for mode in graph.mode[graph.route[operation].modes : graph.route[operation].modes_end]:
            if mode.machine == machines[operation]:
                _assign(graph, operation, mode.machine, mode.length)
        machine = graph.machine[machines[operation]]
        graph.sequence[machine.end], graph.slot[operation] = operation, machine.end
        _link(graph, machine.end)
        machine.end += 1
    for machine in graph.machine:
        graph.sequence[machine.end] = none
        _link(graph, machine.end)
    return update_paths(graph, 0, none - 1)


@kernel
def relink(graph: DisjunctiveGraph, operation: int, machine: int, length: int, slot: int) -> tuple[int, int]:
    """Put the operation at `slot`, counted once it has left its old place. The move makes no cycle.

    Gives the first position whose end may change, and the last whose tail may.
    """
    sequence, position, node, none = graph.sequence, graph.position, graph.node[operation], len(graph.order)
    old_before, old_after, old_slot = node.machine_before, node.machine_after, graph.slot[operation]
    source, target = graph.machine[node.machine], graph.machine[machine]
    same = machine == node.machine
    for place in range(old_slot, slot if same else source.end):
        sequence[place] = sequence[place + 1]
        graph.slot[sequence[place]] = place
    if not same:
        source.end -= 1
        target.end += 1
    for place in range(old_slot if same else target.end, slot, -1):
        sequence[place] = sequence[place - 1]
        graph.slot[sequence[place]] = place
    sequence[slot], graph.slot[operation] = operation, slot
    graph.node[old_before].machine_after, graph.node[old_after].machine_before = old_after, old_before
    _link(graph, slot)
    _link(graph, slot + 1)
    _assign(graph, operation, machine, length)

    before, after = node.machine_before, node.machine_after
    if before != none and position[before] > position[operation]:
        _restore_order(graph, position[operation], position[before])
    elif after != none and position[after] < position[operation]:
        _restore_order(graph, position[after], position[operation])
    first = min(position[operation], position[old_after] if old_after != none else none)
    return first, max(position[operation], position[old_before])


@inlined
def _restore_order(graph: DisjunctiveGraph, first: int, last: int) -> None:
    """The operation at `first` now waits for that at `last`: move it behind, with all that follows from it."""
    order, position, held = graph.order, graph.position, len(graph.order)
    graph.scratch[0], position[order[first]] = order[first], held
    count, write = 1, first
    for operation in order[first + 1 : last + 1]:
        node = graph.node[operation]
        latest = max(position[node.machine_before], position[node.job_before])
        if node.branches:
            for arc in range(graph.route[operation].arcs_before, graph.route[operation].arcs_after):
                latest = max(latest, position[graph.arcs[arc]])
        waits = latest == held
        graph.scratch[count] = order[write] = operation
        position[operation] = held if waits else write
        count += waits
        write += not waits
    for operation in graph.scratch[:count]:
        order[write], position[operation] = operation, write
        write += 1
