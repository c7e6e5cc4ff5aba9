"""Plain graph algorithms on numbered nodes."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from typing import Any


class TopologicalWalk:
    """Goes through a graph so that each node comes after its predecessors. Nodes on or behind a cycle never come.

    `in_order` does the whole walk. A caller that chooses for itself begins with `sources`, and reports each node
    that it has dealt with to `freed_by`. The `done` nodes are left out, and nothing waits for them.
    """

    def __init__(self, successors: Sequence[Sequence[int]], done: Collection[int] = ()) -> None:
        self._successors = successors
        self._missing = missing = [0] * len(successors)
        for later_nodes in (each for node, each in enumerate(successors) if node not in done) if done else successors:
            for later in later_nodes:
                missing[later] += 1
        for node in done:
            missing[node] = -1
        self.sources = [node for node, count in enumerate(missing) if not count]

    def freed_by(self, node: int) -> list[int]:
        """Mark a node as done, and give the nodes that waited for nothing else."""
        missing, freed = self._missing, []
        for later in self._successors[node]:
            missing[later] -= 1
            if not missing[later]:
                freed.append(later)
        return freed

    def in_order(self, key: Callable[[int], Any] | None = None) -> Iterator[int]:
        """The nodes as they come free; with a `key`, always the free one for which it is lowest.

        A node's key is worked out when the node comes free, after the caller has dealt with its predecessors.
        """
        if key is None:
            missing, successors = self._missing, self._successors
            for node in (queue := list(self.sources)):
                yield node
                for later in successors[node]:  # as `freed_by` does, whose calls would take as long as all the rest
                    missing[later] -= 1
                    if not missing[later]:
                        queue.append(later)
            return
        heapify(heap := [(key(node), node) for node in self.sources])
        while heap:
            yield (node := heappop(heap)[1])
            for later in self.freed_by(node):
                heappush(heap, (key(later), later))


def reversed_arcs(neighbours: Sequence[Sequence[int]]) -> tuple[tuple[int, ...], ...]:
    """Each node's successors from each node's predecessors, or the other way round."""
    opposite: list[list[int]] = [[] for _ in neighbours]
    for node, others in enumerate(neighbours):
        for other in others:
            opposite[other].append(node)
    return tuple(map(tuple, opposite))


def topological_order(predecessors: Sequence[Sequence[int]]) -> list[int]:
    """The nodes, each after its predecessors. Nodes on or behind a cycle are left out."""
    return list(TopologicalWalk(reversed_arcs(predecessors)).in_order())


def reachable(nodes: Iterable[int], neighbours: Callable[[int], Iterable[int]]) -> set[int]:
    """The nodes, their neighbours, the neighbours of those, and so on."""
    pending = list(found := set(nodes))
    while pending:
        pending += (new := set(neighbours(pending.pop())) - found)
        found |= new
    return found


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
