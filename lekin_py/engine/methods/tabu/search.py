"""Tabu search from the midpoints between elite schedules, which are kept apart less and less as time runs out."""

import math
import threading

import numpy as np

from lekin_py.engine.methods.search.budget import Budget
from lekin_py.engine.methods.search.population import Elite, Population
from lekin_py.engine.methods.tabu.encoding import GraphEncoding, Solution
from lekin_py.engine.methods.tabu.kernels import graph as tabu_graph
from lekin_py.engine.methods.tabu.kernels import moves as tabu_search
from lekin_py.engine.methods.tabu.kernels.state import Array, DisjunctiveGraph, Memory
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable

_OPERATIONS_PER_SLICE = 2_000_000
# Iterations for which an arc stays reversed, or an operation away from its old machine: the least, and a random extra.
_TENURE, _FLEXIBLE_TENURE, _STAY = (4, 6), (10, 10), (10, 15)
_LOAD_WEIGHT = 0.5
"""What a longer run on another machine costs, beside the path through it."""
_GENERATIONS, _LEAST_PATIENCE = 40, 5


class TabuSearch:
    def __init__(self, task: Task, first: Timetable) -> None:
        self.task, self.shop = task, GraphEncoding(task, first)
        self._rng = np.random.default_rng(task.seed)
        self._guard = threading.Lock()
        order, machines = self.shop.arrays_of(first)
        graph = self.shop.new_graph()
        self._best = Solution(tabu_graph.load(graph, order, machines), order, machines)
        self._first = self._elite(graph, self._best)
        self._population: Population[Solution] = Population(task.problem.job_of)
        self._started = 0
        self._slice = max(_OPERATIONS_PER_SLICE // (self.shop.count + 500), 4)

    @property
    def best_cost(self) -> float:
        return self.shop.cost_of(self._best.makespan)

    def best_sequences(self) -> Sequences:
        return self.shop.sequences_of(self._best)

    def work(self, budget: Budget) -> None:
        with self._guard:
            rng = self._rng.spawn(1)[0]
        graph, memory = self.shop.new_graph(), self.shop.new_memory(rng)
        walk = memory.walk[0]
        walk["tenure"], walk["tenure_spread"] = _FLEXIBLE_TENURE if self.shop.is_flexible else _TENURE
        walk["stay"], walk["stay_spread"] = _STAY
        walk["load_weight"] = _LOAD_WEIGHT
        while not budget.is_spent() and self._best.makespan > self._target():
            with self._guard:
                self._started += 1
                is_founder = self._started <= self._size(budget) or len(self._population.elites) < 2
                order, machines = self._founder(rng) if is_founder else self._child(rng)
            found = self._elite(graph, self._improve(graph, memory, order, machines, budget))
            with self._guard:
                self._population.admit(found, self._size(budget), budget.progress, is_founder)

    def _target(self) -> int:
        return -1 if self.task.bound is None else self.shop.makespan_at(self.task.bound)

    def _size(self, budget: Budget) -> int:
        """The more iterations there are for each operation, the more elites."""
        if not budget.done:
            return 2
        return int(min(max(0.13 * math.sqrt(budget.expected_steps() / self.shop.count), 2), 30))

    def _patience(self, budget: Budget) -> float:
        """The iterations without a better schedule after which a walk ends."""
        return max(budget.expected_steps() / self._size(budget) / _GENERATIONS, _LEAST_PATIENCE * self.shop.count)

    def _founder(self, rng: np.random.Generator) -> tuple[Array, Array]:
        first = self._first
        return _sorted_by(self._population.scattered(first, rng) if self._started > 1 else first.moment), first.machine

    def _child(self, rng: np.random.Generator) -> tuple[Array, Array]:
        blend = self._population.blend(rng)
        return _sorted_by(blend.moment), np.where(blend.like_one, blend.one.machine, blend.other.machine)

    def _improve(
        self, graph: DisjunctiveGraph, memory: Memory, order: Array, machines: Array, budget: Budget
    ) -> Solution:
        walk = memory.walk[0]
        walk["makespan"], walk["best"] = tabu_graph.load(graph, order, machines), 2**62
        walk["iteration"] += 1000
        idle, best = 0, None
        while best is None or (idle < self._patience(budget) and not budget.is_spent()):
            steps = int(min(self._slice, self._patience(budget) / 3 + 1))
            done = tabu_search.search(graph, memory, steps, self._target())
            budget.done += max(done, 1)
            idle += done
            if best is None or walk["best"] < best.makespan:
                idle, best = 0, Solution(int(walk["best"]), memory.best_order.copy(), memory.best_machine.copy())
                with self._guard:
                    self._best = best if best.makespan < self._best.makespan else self._best
            if done < steps:
                break
        return best

    def _elite(self, graph: DisjunctiveGraph, solution: Solution) -> Elite[Solution]:
        tabu_graph.load(graph, solution.order, solution.machines)
        middle = (graph.end[:-1] + solution.makespan - graph.tail[:-1]) / 2
        return Elite(
            solution,
            solution.makespan,
            middle,
            solution.machines,
            graph.slot[:-1] - graph.machine["first"][solution.machines],
        )


def _sorted_by(keys: Array) -> Array:
    return np.argsort(keys, kind="stable").astype(np.uint32)
