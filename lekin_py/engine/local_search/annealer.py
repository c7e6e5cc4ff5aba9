"""Simulated annealing that finds its own temperature and its own mix of moves."""

import math
import os
import threading

import numpy as np

from lekin_py.engine.local_search.budget import Budget
from lekin_py.engine.local_search.kernels import annealing, moves
from lekin_py.engine.local_search.kernels.plan_state import MOVE
from lekin_py.engine.local_search.kernels.tabu_state import Array
from lekin_py.engine.local_search.plant import Encoding
from lekin_py.engine.local_search.population import Blend, Elite, Population, P
from lekin_py.engine.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.orders import Orders
from lekin_py.model.timing import Timetable

_LONGEST_SLICE = 600_000
"""Work for a few milliseconds."""
_LEAST_SHARE = 0.02
_RISES_TO_MEASURE, _MOST_MEASURING_SLICES = 300, 20
_COOLING = 0.12
_STEPS_OF_COOLING = 12
_REGROUPINGS = (0.55, 0.7, 0.85, 1)
"""At these shares of the budget, threads that lag take over the best schedule."""
# In moves for each operation of the shop.
_MOVES_FOR_FULL_HEAT, _MOVES_TO_BREED, _SHORTEST_RUN = 1000, 20_000, 100


class Annealer:
    """Where time is short for the size of the shop, each thread cools one schedule. Otherwise many short runs breed."""

    def __init__(self, task: Task, first: Timetable) -> None:
        self.task, self.encoding = task, Encoding(task, first)
        self._rng = np.random.default_rng(task.seed)
        self._guard = threading.Lock()
        self._reader = self.encoding.new_plan(self._rng)
        self.best_cost = math.inf
        self._first = self._best = self.encoding.choices_of(first)
        self._population: Population[Array] = Population(task.problem.job_of)
        self._started = 0

    def best_orders(self) -> Orders:
        best = self._best
        if self.task.objective.measure is not Measure.EARLINESS:
            return self.encoding.orders_of(best)
        annealing.load(self.encoding.plant, self._reader, best)
        return self.encoding.orders_of(best, self._reader.time["start"])

    def _publish(self, cost: float, choices: Array) -> None:
        with self._guard:
            if cost < self.best_cost:
                self._best, self.best_cost = choices.copy(), cost

    def work(self, budget: Budget) -> None:
        with self._guard:
            rng = self._rng.spawn(1)[0]
        walker = _Walker(self, budget, rng)
        walker.start_from(self._first)
        hot, moves_each = walker.measure_temperature(), walker.expected_moves() / self.encoding.count
        if moves_each >= P("ENOUGH", _MOVES_TO_BREED):
            self._breed(walker, budget, rng, hot, moves_each)
            return
        # With few moves for each operation there is no time to undo much heat.
        hot *= min(moves_each / _MOVES_FOR_FULL_HEAT, 1) ** 0.5
        for until in _REGROUPINGS:
            walker.cool_with_budget(hot, hot * _COOLING, until)
            if walker.tally["best_cost"] > self.best_cost:
                walker.start_from(self._best)

    def _breed(self, walker: "_Walker", budget: Budget, rng: np.random.Generator, hot: float, moves_each: float) -> None:
        runs = min(moves_each / _SHORTEST_RUN, P("RUNS", 12) * moves_each**0.2)
        size, length = int(min(max(0.8 * math.sqrt(runs), 3), 30)), moves_each / runs * self.encoding.count
        while walker.may_go_on():
            with self._guard:
                self._started += 1
                is_founder = self._started <= size or len(self._population.elites) < 2
                start = self._first if is_founder else _crossed(self._population.blend(rng))
            walker.start_from(start)
            heat = hot * (1 if is_founder else P("H0", 0.6)) * 2 ** rng.uniform(-1, 1)
            walker.cool_for(heat, min(heat, hot) * _COOLING, length)
            found = walker.elite()
            with self._guard:
                self._population.admit(found, size, budget.progress, is_founder)


def _crossed(blend: Blend[Array]) -> Array:
    one, other = (elite.schedule[np.argsort(elite.schedule["operation"])] for elite in (blend.one, blend.other))
    child = np.where(blend.like_one, one, other)
    child["follows"] = one["follows"] | other["follows"]
    return child[np.argsort(blend.moment, kind="stable")]


class _Walker:
    """One thread's schedule, and what it has learnt about the moves."""

    def __init__(self, annealer: Annealer, budget: Budget, rng: np.random.Generator) -> None:
        self._annealer, self._budget, self._task = annealer, budget, annealer.task
        self._plant, self.plan = annealer.encoding.plant, annealer.encoding.new_plan(rng)
        self.tally = self.plan.tally[0]
        self._useful = self._useful_kinds()
        self._kinds = np.zeros(moves.KINDS, MOVE)
        self._kinds["share"] = self._useful / self._useful.sum()
        self._best = np.empty(0)
        self._work = self._moves = self._slices = 0
        self._born = budget.progress

    def _useful_kinds(self) -> Array:
        plant, useful = self._plant, np.ones(moves.KINDS, bool)
        useful[[moves.TO_FAMILY, moves.GROUP]] = plant.machine["columns"].any() or (plant.machine["capacity"] > 1).any()
        useful[moves.REASSIGN] = len(plant.mode) > self.tally["count"] or bool(self._task.problem.workers)
        useful[[moves.PULL, moves.PUSH, moves.PULL_AND_PUSH]] = len(plant.arcs) > 0
        for k in os.environ.get("OFF", ""): useful[int(k)] = False
        return useful

    @property
    def _target(self) -> float:
        return -math.inf if self._task.bound is None else float(self._task.bound)

    def may_go_on(self) -> bool:
        return not self._budget.is_spent() and self._annealer.best_cost > self._target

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
        self._annealer._publish(float(self.tally["best_cost"]), self._best)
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
        if P("OLD", 0): return 2.5*self.tally["typical_delay"]/3*self._plant.term["factor"].mean()
        return P("HOT", 1.3) * float(rises[: len(rises) // 4 + 1].mean() if len(rises) else self.tally["weight_scale"])

    def cool_with_budget(self, hot: float, cold: float, until: float) -> None:
        """From hot to cold over the whole budget, pausing when a share of it is spent."""
        while self.may_go_on() and (progress := self._budget.progress) < until:
            self._run_slice(hot * (cold / hot) ** progress if hot else 0, _LONGEST_SLICE)

    def cool_for(self, hot: float, cold: float, length: float) -> None:
        """From hot to cold in so many moves."""
        first = self._moves
        while self.may_go_on() and (progress := (self._moves - first) / length) < 1:
            work = min(_LONGEST_SLICE, length * self._work / max(self._moves, 1) / _STEPS_OF_COOLING + 1)
            self._run_slice(hot * (cold / hot) ** progress, work)

    def elite(self) -> Elite[Array]:
        annealing.load(self._plant, self.plan, self._best)
        count, order = self.tally["count"], self._best["operation"]
        moment, machine, rank = np.empty(count), self.plan.node["machine"][:count].copy(), np.empty(count, np.int64)
        moment[order] = self.plan.time["start"][order] + np.arange(count) / count
        by_machine = order[np.argsort(machine[order], kind="stable")]
        rank[by_machine] = np.arange(count) - np.searchsorted(machine[by_machine], machine[by_machine])
        return Elite(self._best, float(self.tally["energy"]), moment, machine, rank)
