"""One thread's annealing: its sequence, and the energy that guides it."""

import math
from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.cooling import between
from lekin_py.engine.methods.local_search.lines.kernels.entries import anneal
from lekin_py.engine.methods.local_search.lines.kernels.state import FLOW, LANES, ONE_STAGE, Cursor, Line, Slot, Walk


class Solution(NamedTuple):
    """A sequence and its cost."""

    cost: float
    sequence: Array


class Walker:
    """Anneals a sequence, one slice of work at a time."""

    def __init__(self, line: Line, sequence: Array, rng: np.random.Generator) -> None:
        self.line, self.walk = line, _new_walk(line, sequence, rng)
        self.best = Solution(anneal(line, line, self.walk, False, 0.0, 0)[1], sequence)
        """The best that it has met."""
        self._costs, self._gain = self.walk.costs.copy(), 0 * self.walk.costs
        self._slopes = np.maximum(line.term["slope"].max(axis=0), 1)
        self._maxima = np.flatnonzero(~line.summed).tolist()

    def advance(self, level: float, temperature: float, moves: int, mirror: Line | None) -> tuple[int, Solution]:
        """Try up to so many moves, both ways if there is a `mirror`. Returns how many, and the best among them.

        A maximum is flat for most moves. So its energy is the sum of all jobs' excess over a little less than the best.
        """
        line, walk = self.line, self.walk
        if line.kind == ONE_STAGE:
            line = line._replace(thrift=line.thrift * between(tuning.THRIFT, max(level, 0)))
        for criterion in self._maxima:
            margin = max(self._slopes[criterion], tuning.MARGIN[line.kind] * temperature, 2 * self._gain[criterion])
            term, target = line.term[:, criterion], self._costs[criterion] - margin
            slack = np.maximum(target - term["base"], 0) / np.maximum(term["slope"], 1)
            walk.guide["knee"][:, criterion] = term["knee"] + np.minimum(slack, 1e30)
        moves, cost = anneal(line, mirror or line, walk, mirror is not None, temperature, moves)
        found, self._gain = Solution(cost, walk.best.copy()), self._gain / 2
        if cost < self.best.cost:
            self.best, self._gain, self._costs = found, self._costs - walk.costs, walk.costs.copy()
        return moves, found


def _guide(line: Line) -> Array:
    """The terms of the energy. A late job also gets a ramp, so that one which is only just late counts for less."""
    counted = line.term[:, np.isfinite(line.term["cap"]).any(axis=0)]
    ramp = counted.copy()
    ramp["cap"] = ramp["slope"] * tuning.RAMP_HEIGHT
    ramp["slope"] = ramp["cap"] / (tuning.RAMP_LENGTH * max(line.option["run"].mean(), 1))
    return np.ascontiguousarray(np.concatenate([line.term, ramp], axis=1))


def _new_walk(line: Line, sequence: Array, rng: np.random.Generator) -> Walk:
    (jobs, stages), size, machines = line.step.shape, len(sequence), len(line.machine)
    slot, heads = Slot.zeros(size * (line.kind == ONE_STAGE)), np.zeros(((size + 2) * (line.kind == FLOW), stages + 1))
    if line.kind == ONE_STAGE:
        slot["column"][:-1] = np.r_[line.step["column"][:, 0], line.first_column]
        slot["machine"][jobs:-1], slot["end"][jobs:-1] = np.arange(machines), line.available
    tails = heads.copy()
    if line.kind == FLOW:
        heads[0, :-1] = line.link["from_zero"][-1]
    return Walk(
        cursor=Cursor.table([(math.inf, 0, 0, size, 0, size)]),
        rng=new_rng(rng),
        sequence=sequence.copy(),
        best=sequence.copy(),
        saved=sequence.copy(),
        spare=sequence.copy(),
        guide=_guide(line),
        ends=np.zeros((stages + 1, jobs), np.int64),
        by_end=np.zeros((stages, jobs + 1), np.int32),
        times=np.zeros(jobs, np.int64),
        free=np.zeros(machines, np.int64),
        column=np.zeros(machines, np.int64),
        running=np.zeros(machines, np.int64),
        machine=np.zeros(line.step["operation"].max() + 1, np.int64),
        costs=np.zeros(len(line.summed)),
        slot=slot,
        columns=np.zeros(len(slot), np.int64),
        heads=heads,
        tails=tails,
        packs=np.zeros((stages + 1, LANES), np.float32),
        energies=np.zeros(len(heads) + LANES),
    )
