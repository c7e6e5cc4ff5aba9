"""Longest paths in the shop's graph."""

from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import NO_PATH, Floats, Integers
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Network
from lekin_py.engine.runtime.compiling.kernel import entry, inlined


@inlined
def _arrive(network: Network, missing: Integers, node: int, time: float, listed: int) -> int:
    """Follow an arc into a node, and list the node if no other arc is `missing`. Returns how many are listed."""
    network.head[node] = max(network.head[node], time)
    missing[node] -= 1
    if missing[node]:
        return listed
    network.by_rank[listed] = node
    return listed + 1


@entry
def find_heads(network: Network, missing: Integers, completion: Floats) -> int:
    """Fill in `head`, `by_rank` and when each sink is reached. The number of nodes, or -1 if there is a cycle."""
    count, leader = len(network.head), network.leader
    for operation in range(count):
        missing[operation], network.head[operation] = 0, 0.0
    for sink in range(len(completion)):
        completion[sink] = NO_PATH
    for operation in range(count):
        network.head[leader[operation]] = max(network.head[leader[operation]], network.release[operation])
        if network.next_on_machine[operation] >= 0:
            missing[network.next_on_machine[operation]] += 1
        for arc in range(network.first_arc[operation], network.first_arc[operation + 1]):
            missing[leader[network.successor[arc]]] += 1
    nodes = listed = done = 0
    for operation in range(count):
        nodes += leader[operation] == operation
        if leader[operation] == operation and not missing[operation]:
            network.by_rank[listed] = operation
            listed += 1
    while done < listed:
        node = operation = network.by_rank[done]
        done += 1
        end = network.head[node] + network.duration[node]
        if network.next_on_machine[node] >= 0:
            listed = _arrive(network, missing, network.next_on_machine[node], end, listed)
        while operation >= 0:
            network.head[operation] = network.head[node]
            for arc in range(network.first_arc[operation], network.first_arc[operation + 1]):
                listed = _arrive(network, missing, leader[network.successor[arc]], end + network.lag[arc], listed)
            sink = network.sink[operation]
            if sink >= 0:
                completion[sink] = max(completion[sink], end + network.sink_lag[operation])
            operation = network.next_mate[operation]
    return nodes if listed == nodes else -1


@entry
def find_latest_starts(network: Network, nodes: int, due: Floats, latest: Floats) -> None:
    """For each node, the latest start at which it makes no sink later than `due`."""
    for rank in range(nodes - 1, -1, -1):
        node = operation = network.by_rank[rank]
        end = -NO_PATH if network.next_on_machine[node] < 0 else latest[network.next_on_machine[node]]
        while operation >= 0:
            for arc in range(network.first_arc[operation], network.first_arc[operation + 1]):
                end = min(end, latest[network.leader[network.successor[arc]]] - network.lag[arc])
            if network.sink[operation] >= 0:
                end = min(end, due[network.sink[operation]] - network.sink_lag[operation])
            operation = network.next_mate[operation]
        latest[node] = end - network.duration[node]


@inlined
def _relax(distance: Floats, reached: Integers, node: int, later: int, lag: float) -> None:
    """Lengthen the paths to `later` wherever the arc from `node` gives a longer one."""
    here, there = distance[node], distance[later]
    if reached[later]:
        for lane in range(len(here)):
            through, known = here[lane] + lag, there[lane]
            there[lane] = through if through > known else known
    else:
        reached[later] = 1
        for lane in range(len(here)):
            there[lane] = here[lane] + lag


@entry
def find_reach(
    network: Network, nodes: int, number: Integers, first: int, distance: Floats, reached: Integers, reach: Floats
) -> None:
    """Fill in rows of `reach` from `first` on, one for each column of `distance`, in one sweep over the graph.

    `number` gives the operations of an open workcenter their rows, and is -1 for all others. Once the sweep has left a
    node, its row of `distance` holds the longest paths from the ends of those operations to its own end.
    """
    count = len(reach)
    lanes = min(distance.shape[1], count - first)
    for operation in range(len(reached)):
        reached[operation] = 0
    for rank in range(nodes):
        node = operation = network.by_rank[rank]
        is_source = first <= number[node] < first + lanes
        if not reached[node] and not is_source:
            continue
        for lane in range(lanes):
            to_start = distance[node, lane] if reached[node] else NO_PATH
            if number[node] >= 0:
                reach[first + lane, number[node]] = to_start
            distance[node, lane] = 0.0 if number[node] == first + lane else to_start + network.duration[node]
        if network.next_on_machine[node] >= 0:
            _relax(distance, reached, node, network.next_on_machine[node], 0.0)
        while operation >= 0:
            for arc in range(network.first_arc[operation], network.first_arc[operation + 1]):
                _relax(distance, reached, node, network.leader[network.successor[arc]], network.lag[arc])
            if network.sink[operation] >= 0:
                column = count + network.sink[operation]
                for lane in range(lanes):
                    tail = distance[node, lane] + network.sink_lag[operation]
                    reach[first + lane, column] = max(reach[first + lane, column], tail)
            operation = network.next_mate[operation]
