"""Bars that overlap in one row: the lanes that part them, and rows that grow to hold many lanes."""

from collections.abc import Iterable, Mapping, Sequence
from heapq import heappop, heappush
from typing import TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Coordinate = TypeVar("Coordinate", float, NDArray[np.float64])


def lanes_of(operations: Iterable[int], start: Sequence[float], end: Sequence[float]) -> dict[int, int]:
    """By operation, its lane from 0: the first that is free at its start. So there are as few as can be."""
    lanes, free, taken = {}, list[int](), list[tuple[float, int]]()
    for operation in sorted(operations, key=start.__getitem__):
        while taken and taken[0][0] <= start[operation]:
            heappush(free, heappop(taken)[1])
        lanes[operation] = heappop(free) if free else len(taken)
        heappush(taken, (end[operation], lanes[operation]))
    return lanes


class RowHeights:
    """Turns a position in rows into its *depth* beneath the top of the chart, and back. A plain row is 1 deep."""

    def __init__(self, count: int, tall: Mapping[int, float]) -> None:
        """There are `count` rows. `tall` has the heights of those that are higher than 1."""
        rows, extras, extra = list[int](), list[float](), 0.0
        for row, height in sorted(tall.items()):
            rows += row, row + 1
            extras += extra, (extra := extra + height - 1)
        self._rows, self._extras = np.array(rows, float), np.array(extras)
        self.are_equal = not tall
        self.total = max(count, 1) + extra

    def depth(self, row: Coordinate) -> Coordinate:
        return row if self.are_equal else cast(Coordinate, row + np.interp(row, self._rows, self._extras))

    def row(self, depth: float) -> float:
        return depth if self.are_equal else depth - float(np.interp(depth, self._rows + self._extras, self._extras))
