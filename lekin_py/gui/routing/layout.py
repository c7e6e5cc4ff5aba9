"""Where the operations of a job go: in rows from the top, each below all that it waits for."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from lekin_py.model.graphs import topological_order

Spot = tuple[float, int]
"""Across, in widths of an operation from the middle; and the row."""
_LANE = 0.25


class Layout(NamedTuple):
    """The spot of each operation, and the way of each link."""

    spots: list[Spot]
    ways: dict[tuple[int, int], list[Spot]]
    """For each link, where it passes through the rows between its ends."""


def lay_out(predecessors: Sequence[Sequence[int]], lowered: Sequence[int] = ()) -> Layout:
    """Place the nodes of a graph. Those that are `lowered` go beside the rest, just above their first successor."""
    count = len(predecessors)
    row = [0] * count
    for node in topological_order(predecessors):
        row[node] = max((row[earlier] + 1 for earlier in predecessors[node]), default=0)
    for node in lowered:
        row[node] = min(row[later] for later, before in enumerate(predecessors) if node in before) - 1
    # A link that spans rows gets a lane in each, so that it passes no operation.
    above: list[list[int]] = [[] for _ in row]
    lanes = {}
    for later, before in enumerate(predecessors):
        for earlier in before:
            between = range(row[earlier] + 1, row[later])
            lanes[earlier, later] = way = range(len(row), len(row) + len(between))
            row += between
            above += [[] for _ in between]
            for upper, lower in pairwise([earlier, *way, later]):
                above[lower].append(upper)
    rows: list[list[int]] = [[] for _ in range(max(row) + 1)]
    for node, number in enumerate(row):
        rows[number].append(node)
    across = [0.0] * len(row)
    for whole_row in rows:
        nodes = [node for node in whole_row if node not in lowered] or whole_row
        uppers = {node: [upper for upper in above[node] if upper not in lowered] or above[node] for node in nodes}
        wish = {node: fmean(across[upper] for upper in uppers[node]) if uppers[node] else 0 for node in nodes}
        edge = -float("inf")
        for node in sorted(nodes, key=wish.__getitem__):
            half = (1 if node < count else _LANE) / 2
            across[node] = max(wish[node], edge + half)
            edge = across[node] + half
        drift = fmean(across[node] - wish[node] for node in nodes)
        for node in nodes:
            across[node] -= drift
        for turn, node in enumerate([node for node in whole_row if node not in nodes]):
            taken = [across[other] for other in nodes]
            across[node] = min(taken) - 1 if turn % 2 else max(taken) + 1
            nodes.append(node)
    spots = list(zip(across, row, strict=True))
    return Layout(spots[:count], {link: [spots[lane] for lane in way] for link, way in lanes.items()})
