"""One thread's annealing: its schedule, its temperature, and what it has learnt about the moves."""

import math
import threading

import numpy as np

from lekin_py.engine.goals import goal_of
from lekin_py.engine.local_search.budget import Budget
from lekin_py.engine.local_search.kernels import annealing, moves
from lekin_py.engine.local_search.kernels.plan_state import MOVE
from lekin_py.engine.local_search.kernels.tabu_state import Array
from lekin_py.engine.local_search.plant import Encoding
from lekin_py.engine.local_search.population import Elite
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
        self._plant, self.plan = encoding.plant, encoding.new_plan(rng)
        self.tally = self.plan.tally[0]
        self._useful = self._useful_kinds()
        self._kinds = np.zeros(moves.KINDS, MOVE)
        self._kinds["share"] = self._useful / self._useful.sum()
        self._best: Array = np.empty(0)
        self._work = self._moves = self._slices = 0
        self._born = budget.progress

    def _useful_kinds(self) -> Array:
        plant, useful = self._plant, np.ones(moves.KINDS, bool)
        useful[[moves.TO_FAMILY, moves.GROUP]] = plant.machine["columns"].any() or (plant.machine["capacity"] > 1).any()
        useful[moves.REASSIGN] = len(plant.mode) > self.tally["count"] or bool(self._task.problem.workers)
        useful[[moves.PULL, moves.PUSH, moves.PULL_AND_PUSH]] = len(plant.arcs) > 0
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
        annealing.load(self._plant, self.plan, choices)
        self._best = choices.copy()
        self.tally["best_cost"], self.tally["best_energy"] = self.tally["cost"], self.tally["energy"]

    def _run_slice(self, temperature: float, work: float) -> None:
        plan, kinds = self.plan, self._kinds
        made = annealing.anneal(self._plant, plan, kinds, self._best, int(work), float(temperature), self._target)
        self._budget.done += max(made, 1)
        self._moves, self._work, self._slices = self._moves + made, self._work + int(work), self._slices + 1
        self._record.enter(float(self.tally["best_cost"]), self._best)
        if len(self._plant.limit):
            change = _STRICTER if self.tally["cost"] == math.inf else _LAXER
            self.tally["strictness"] = np.clip(self.tally["strictness"] * change, *_STRICTNESS)
        if self._slices % 8 == 0 and (merit := kinds["gain"] / (kinds["work"] + 1)).any():
            share = merit / merit.sum() + _LEAST_SHARE * self._useful
            kinds["share"] = share / share.sum()
            kinds["gain"] *= 0.9
            kinds["work"] *= 0.9

    def measure_temperature(self) -> float:
        """The mean of the smallest quarter of the rises in energy that a short descent turns down."""
        work = min(_LONGEST_SLICE, 3000 * self.tally["count"])
        self._run_slice(0, work)
        self._born, self._moves, self._work, self.tally["uphill"] = self._budget.progress, 0, 0, 0
        self.tally["foresight"] = math.inf
        for slices in range(_MOST_MEASURING_SLICES):
            if not self.may_go_on() or (slices >= 2 and self.tally["uphill"] >= _RISES_TO_MEASURE):
                break
            self._run_slice(0, work)
        self.tally["foresight"] = 0
        rises = np.sort(self.plan.rises[: self.tally["uphill"]])
        measured = float(rises[: len(rises) // 4 + 1].mean() if len(rises) else self.tally["weight_scale"])
        objective, factors = self._task.objective, self._plant.term["factor"][: self._plant.goal["terms_end"][-1]]
        if (
            self._task.goal == goal_of(objective)
            and objective.summed
            and objective.measure <= Measure.TARDINESS
            and len(factors)
        ):
            # Here a move typically costs a weight times a run time, which is a steadier guide than any sample.
            return min(0.8 * float(self.tally["typical_delay"] * factors.mean()), 4 * measured)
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
        annealing.load(self._plant, self.plan, self._best)
        count, order = self.tally["count"], self._best["operation"]
        moment, machine, rank = np.empty(count), self.plan.node["machine"][:count].copy(), np.empty(count, np.int64)
        moment[order] = self.plan.time["start"][order] + np.arange(count) / count
        by_machine = order[np.argsort(machine[order], kind="stable")]
        rank[by_machine] = np.arange(count) - np.searchsorted(machine[by_machine], machine[by_machine])
        return Elite(self._best, float(self.tally["energy"]), moment, machine, rank)
