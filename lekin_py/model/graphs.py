"""Plain graph algorithms on numbered nodes."""

from collections.abc import Callable, Iterable, Sequence


def topological_order(predecessors: Sequence[Sequence[int]]) -> list[int]:
    """The nodes, each after its predecessors. Nodes on or behind a cycle are left out."""
    missing = [len(before) for before in predecessors]
    successors: list[list[int]] = [[] for _ in predecessors]
    for node, before in enumerate(predecessors):
        for earlier in before:
            successors[earlier].append(node)
    order = [node for node, count in enumerate(missing) if not count]
    for node in order:
        for later in successors[node]:
            missing[later] -= 1
            if not missing[later]:
                order.append(later)
    return order


def find_cycle(stuck: set[int], predecessors: Callable[[int], Iterable[int]]) -> list[int]:
    """A short cycle among the nodes that could not be ordered, each node before the next."""
    node, seen = min(stuck), set()
    while node not in seen:
        seen.add(node)
        node = next(earlier for earlier in predecessors(node) if earlier in stuck)
    leads_to: dict[int, int] = {}
    frontier = [node]
    for current in frontier:
        for earlier in predecessors(current):
            if earlier in stuck and earlier not in leads_to:
                leads_to[earlier] = current
                frontier.append(earlier)
        if node in leads_to:
            break
    cycle = [node]
    while leads_to[cycle[-1]] != node:
        cycle.append(leads_to[cycle[-1]])
    return cycle


def components(nodes: Iterable[int], edges: Iterable[tuple[int, int]]) -> list[list[int]]:
    """The connected sets of nodes, in the order of `nodes`."""
    parent = {node: node for node in nodes}

    def root(node: int) -> int:
        while parent[node] != node:
            parent[node] = parent[parent[node]]
            node = parent[node]
        return node

    for one, other in edges:
        parent[root(other)] = root(one)
    groups: dict[int, list[int]] = {}
    for node in parent:
        groups.setdefault(root(node), []).append(node)
    return list(groups.values())
