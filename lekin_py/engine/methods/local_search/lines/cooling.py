"""The temperatures of a run, which are learnt from the shop. A *level* of cooling goes from 0, hot, to 1, cold."""

import math

import numpy as np

from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import FLOW, ONE_STAGE, Line


def between(ends: tuple[float, float], level: float) -> float:
    """What a figure is at a level, if it goes from one end to the other by equal factors."""
    return float(ends[0] * (ends[1] / ends[0]) ** level)


class Thermostat:
    """Holds the temperatures at which runs begin and end, for all threads.

    It steers them so that the *flux* is as wanted: the sum of the rises in energy that are accepted, in temperatures
    for each move. Unlike the share of accepted moves, that ignores moves which change little or nothing.
    """

    def __init__(self, line: Line) -> None:
        self._run = run = max(line.option["run"].mean(), 1)
        tick = max(np.minimum(line.term["slope"], line.term["cap"] / run).mean(), line.setup_price, 1 / run)
        self._ends = tuning.FIRST_TEMPERATURES[0] * run * tick, tuning.FIRST_TEMPERATURES[1] * run * tick
        # Where the flux cannot be had, more heat or less changes nothing beyond these.
        self._coldest, self._hottest = 1e-4 * tick, (run + line.changeovers.mean()) * tick * len(line.step)
        if line.kind == ONE_STAGE:
            self._flux = tuning.CHANGEOVER_FLUX if line.has_changeovers else tuning.ONE_STAGE_FLUX
        elif line.kind == FLOW:
            self._flux = tuning.PATHS_FLUX if len(line.delivery) else tuning.PACKS_FLUX
        else:
            self._flux = tuning.HYBRID_FLUX

    def temperature(self, level: float, goes_both_ways: bool) -> float:
        """Going both ways, the energy is a time, so there is nothing to learn."""
        return self._run * between(tuning.BOTH_WAYS_HEAT, level) if goes_both_ways else between(self._ends, level)

    def learn(self, level: float, moves: int, flux: float) -> None:
        """Correct the temperatures by the flux that so many moves have had in all. A few moves say little."""
        wanted, (hot, cold) = moves * between(self._flux, level), self._ends
        factor = math.exp(tuning.LEARNING_RATE * (wanted - flux) / (wanted + flux + 2))
        cold = min(max(cold * factor ** (1 + level), self._coldest), self._hottest)
        self._ends = min(max(hot * factor ** (2 - level), cold), self._hottest), cold
