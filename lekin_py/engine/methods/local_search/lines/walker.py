"""One thread's annealing: its sequence, the energy that guides it, and its temperature."""

import math
from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.entries import anneal
from lekin_py.engine.methods.local_search.lines.kernels.packs import LANES
from lekin_py.engine.methods.local_search.lines.kernels.state import FLOW, Cursor, Line, Slot, Walk


class Solution(NamedTuple):
    """A sequence for a line, and its cost."""

    cost: float
    line: Line
    sequence: Array


class Walker:
    """Anneals a sequence, one slice of work at a time, and keeps the `best` that it has met."""

    def __init__(self, line: Line, sequence: Array, rng: np.random.Generator) -> None:
        self.line, self.walk = line, _new_walk(line, sequence, rng)
        self.best = Solution(anneal(line, self.walk, 0.0, 0)[1], line, sequence)
        self._costs, self._gain = self.walk.costs.copy(), 0 * self.walk.costs
        self._slopes = np.maximum(line.term["slope"].max(axis=0), 1)
        self._maxima = np.flatnonzero(~line.summed).tolist()

    def advance(self, temperature: float, moves: int) -> int:
        """Try up to so many moves, and return how many."""
        line, walk = self.line, self.walk
        for criterion in self._maxima:
            margin = max(self._slopes[criterion], tuning.MARGIN[line.kind] * temperature, 2 * self._gain[criterion])
            term, target = line.term[:, criterion], self._costs[criterion] - margin
            slack = np.maximum(target - term["base"], 0) / np.maximum(term["slope"], 1)
            walk.guide["knee"][:, criterion] = term["knee"] + np.minimum(slack, 1e30)
        moves, cost = anneal(line, walk, temperature, moves)
        self._gain /= 2
        if cost < self.best.cost:
            self.best = Solution(cost, line, walk.best.copy())
            self._gain, self._costs = self._costs - walk.costs, walk.costs.copy()
        return moves


def _guide(line: Line) -> Array:
    """The terms of the energy. A late job also gets a ramp, so that one which is only just late counts for less."""
    counted = line.term[:, np.isfinite(line.term["cap"]).any(axis=0)]
    ramp = counted.copy()
    ramp["cap"] = ramp["slope"] * 0.5
    ramp["slope"] = ramp["cap"] / (3 * max(line.option["run"].mean(), 1))
    return np.ascontiguousarray(np.concatenate([line.term, ramp], axis=1))


def _new_walk(line: Line, sequence: Array, rng: np.random.Generator) -> Walk:
    (jobs, stages), size, machines = line.step.shape, len(sequence), len(line.machine)
    operations, rows = int(line.step["operation"].max()) + 1, (size + 2) * (line.kind == FLOW)
    heads = np.zeros((rows, stages + 1))
    return Walk(
        Cursor.table([(math.inf, 0, 0, size, 0, size)]),
        new_rng(rng),
        *(sequence.copy(), sequence.copy(), _guide(line)),
        *(sequence.copy(), np.zeros(size, np.int64)),
        *(np.zeros(machines, np.int64), np.zeros(machines, np.int64), np.zeros(jobs, np.int64)),
        *(np.zeros(operations, np.int64), np.zeros(operations, np.int64), np.zeros(len(line.summed))),
        Slot.zeros(size),
        np.zeros(size, np.int64),
        *(heads, heads.copy(), np.zeros((stages + 1, LANES), np.float32), np.zeros(size + LANES)),
    )
