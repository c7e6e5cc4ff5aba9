"""One thread's annealing: its schedule, its temperature, and what it has learnt about the moves."""

import math
import threading

import numpy as np

from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.annealing.kernels import loop as annealing
from lekin_py.engine.methods.annealing.kernels import moves
from lekin_py.engine.methods.annealing.kernels.state import MOVE
from lekin_py.engine.methods.search.budget import Budget
from lekin_py.engine.methods.search.population import Elite
from lekin_py.engine.methods.tabu.kernels.state import Array
from lekin_py.engine.run.goals import goal_of
from lekin_py.model.objectives import Measure

_LONGEST_SLICE = 600_000
"""Work for a few milliseconds."""
_LEAST_SHARE = 0.02
_RISES_TO_MEASURE, _MOST_MEASURING_SLICES = 300, 20
_COOLING, _QUENCH = 0.12, 0.12
_STEPS_OF_COOLING = 12
_STRICTER, _LAXER, _STRICTNESS = 1.1, 0.91, (0.02, 1000)
"""The price of breaking a limit settles where the walk keeps the limits half of the time."""


class Record:
    """The best schedule of all threads."""

    def __init__(self, choices: Array) -> None:
        self.cost, self.choices = math.inf, choices
        self._guard = threading.Lock()

    def enter(self, cost: float, choices: Array) -> None:
        with self._guard:
            if cost < self.cost:
                self.choices, self.cost = choices.copy(), cost


def _temperature(hot: float, progress: float) -> float:
    """Geometric cooling, and a quench at the end."""
    return hot * math.pow(_COOLING, progress) * min((1 - progress) / _QUENCH, 1)


class Walker:
    def __init__(self, encoding: Encoding, record: Record, budget: Budget, rng: np.random.Generator) -> None:
        self._record, self._budget, self._task = record, budget, encoding.task
        self._shop, self.state = encoding.shop, encoding.new_state(rng)
        self.statistics = self.state.statistics[0]
        self._useful = self._useful_kinds()
        self._kinds = np.zeros(moves.KINDS, MOVE)
        self._kinds["share"] = self._useful / self._useful.sum()
        self._best: Array = np.empty(0)
        self._work = self._moves = self._slices = 0
        self._born = budget.progress

    def _useful_kinds(self) -> Array:
        shop, useful = self._shop, np.ones(moves.KINDS, bool)
        useful[[moves.TO_FAMILY, moves.GROUP]] = shop.machine["columns"].any() or (shop.machine["capacity"] > 1).any()
        useful[moves.REASSIGN] = len(shop.mode) > self.statistics["count"] or bool(self._task.problem.workers)
        useful[[moves.PULL, moves.PUSH, moves.PULL_AND_PUSH]] = len(shop.arcs) > 0
        return useful

    @property
    def _target(self) -> float:
        return -math.inf if self._task.bound is None else float(self._task.bound)

    def may_go_on(self) -> bool:
        return not self._budget.is_spent() and self._record.cost > self._target

    def expected_moves(self) -> float:
        """Over all threads."""
        budget = self._budget
        return budget.steps or self._task.threads * self._moves / max(budget.progress - self._born, 1e-9)

    def start_from(self, choices: Array) -> None:
        annealing.load(self._shop, self.state, choices)
        self._best = choices.copy()
        self.statistics["best_cost"], self.statistics["best_energy"] = (
            self.statistics["cost"],
            self.statistics["energy"],
        )

    def _run_slice(self, temperature: float, work: float) -> None:
        state, kinds = self.state, self._kinds
        made = annealing.anneal(self._shop, state, kinds, self._best, int(work), float(temperature), self._target)
        self._budget.done += max(made, 1)
        self._moves, self._work, self._slices = self._moves + made, self._work + int(work), self._slices + 1
        self._record.enter(float(self.statistics["best_cost"]), self._best)
        if len(self._shop.limit):
            change = _STRICTER if self.statistics["cost"] == math.inf else _LAXER
            self.statistics["strictness"] = np.clip(self.statistics["strictness"] * change, *_STRICTNESS)
        if self._slices % 8 == 0 and (merit := kinds["gain"] / (kinds["work"] + 1)).any():
            share = merit / merit.sum() + _LEAST_SHARE * self._useful
            kinds["share"] = share / share.sum()
            kinds["gain"] *= 0.9
            kinds["work"] *= 0.9

    def measure_temperature(self) -> float:
        """The mean of the smallest quarter of the rises in energy that a short descent turns down."""
        work = min(_LONGEST_SLICE, 3000 * self.statistics["count"])
        self._run_slice(0, work)
        self._born, self._moves, self._work, self.statistics["uphill"] = self._budget.progress, 0, 0, 0
        self.statistics["foresight"] = math.inf
        for slices in range(_MOST_MEASURING_SLICES):
            if not self.may_go_on() or (slices >= 2 and self.statistics["uphill"] >= _RISES_TO_MEASURE):
                break
            self._run_slice(0, work)
        self.statistics["foresight"] = 0
        rises = np.sort(self.state.rises[: self.statistics["uphill"]])
        measured = float(rises[: len(rises) // 4 + 1].mean() if len(rises) else self.statistics["weight_scale"])
        objective, factors = self._task.objective, self._shop.term["factor"][: self._shop.goal["terms_end"][-1]]
        if (
            self._task.goal == goal_of(objective)
            and objective.summed
            and objective.measure <= Measure.TARDINESS
            and len(factors)
        ):
            # Here a move typically costs a weight times a run time, which is a steadier guide than any sample.
            return min(0.8 * float(self.statistics["typical_delay"] * factors.mean()), 4 * measured)
        return measured

    def cool_with_budget(self, hot: float, until: float) -> None:
        """From hot to cold over the whole budget, pausing when a share of it is spent."""
        while self.may_go_on() and (progress := self._budget.progress) < until:
            self._run_slice(_temperature(hot, progress), _LONGEST_SLICE)

    def cool_for(self, hot: float, length: float) -> None:
        """From hot to cold in so many moves."""
        first = self._moves
        while self.may_go_on() and (progress := (self._moves - first) / length) < 1:
            work = min(_LONGEST_SLICE, length * self._work / max(self._moves, 1) / _STEPS_OF_COOLING + 1)
            self._run_slice(_temperature(hot, progress), work)

    def elite(self) -> Elite[Array]:
        annealing.load(self._shop, self.state, self._best)
        count, order = self.statistics["count"], self._best["operation"]
        moment, machine, rank = np.empty(count), self.state.node["machine"][:count].copy(), np.empty(count, np.int64)
        moment[order] = self.state.time["start"][order] + np.arange(count) / count
        by_machine = order[np.argsort(machine[order], kind="stable")]
        rank[by_machine] = np.arange(count) - np.searchsorted(machine[by_machine], machine[by_machine])
        return Elite(self._best, float(self.statistics["energy"]), moment, machine, rank)
