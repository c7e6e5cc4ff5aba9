"""Tabu search from the midpoints between elite schedules, which are kept apart less and less as time runs out."""

import math
import threading
from collections.abc import Callable
from functools import partial

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.methods.local_search.tabu import tuning
from lekin_py.engine.methods.local_search.tabu.encoding import GraphEncoding, Solution, has_exact_graph
from lekin_py.engine.methods.local_search.tabu.kernels.graph import load
from lekin_py.engine.methods.local_search.tabu.kernels.moves import search
from lekin_py.engine.methods.local_search.tabu.kernels.state import DisjunctiveGraph, Memory
from lekin_py.engine.methods.local_search.tabu.kernels.sums import search_sum
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.methods.search_support.population import Elite, Population, RouteSorter
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable


class TabuSearch:
    """The tabu search. Each thread walks from one start after another, and keeps the best of each walk."""

    def __init__(self, task: Task, first: Timetable, polishes: bool = False) -> None:
        """If it only `polishes` a good schedule, all founders begin there."""
        self._polishes = polishes
        self.task, self.encoding = task, GraphEncoding(task, first)
        self.is_exact = has_exact_graph(task)
        self._rng = np.random.default_rng(task.seed)
        self._guard = threading.Lock()
        order, machines = self.encoding.arrays_of(first)
        graph = self.encoding.new_graph()
        longest_path = load(graph, order, machines)
        self._best = Solution(math.inf if self.encoding.is_sum else longest_path, order, machines)
        self._first = self._elite(graph, self._best)
        self._sorted = RouteSorter(task.problem)
        self._started = 0
        self._manner = (
            tuning.SUM
            if self.encoding.is_sum
            else tuning.FLEXIBLE
            if self.encoding.is_flexible
            else tuning.LONGEST_PATH
        )
        self._population: Population[Solution] = Population(task.problem.job_of, self._manner.variety)
        self._slice = max(tuning.WORK_PER_SLICE // (self.encoding.count + tuning.WORK_OF_AN_ITERATION), 4)

    @property
    def best_cost(self) -> float:
        return self.encoding.cost_of(self._best.cost)

    def best_sequences(self) -> Sequences:
        best, graph = self._best, self.encoding.new_graph()
        if not self.is_exact:  # by start, so that workers and tools take their work as it comes
            load(graph, best.order, best.machines)
            best = best._replace(
                order=best.order[np.argsort((graph.end - graph.node["length"])[best.order], kind="stable")]
            )
        return self.encoding.sequences_of(best)

    def work(self, budget: Budget) -> None:
        with self._guard:
            rng = self._rng.spawn(1)[0]
        graph, memory = self.encoding.new_graph(), self.encoding.new_memory(rng)
        walk = memory.walk[0]
        walk.tenure, walk.tenure_spread = self._manner.tenure, self._manner.tenure_spread
        walk.noise, advance = 1, partial(search, graph, memory)
        if self.encoding.is_sum:
            tails = self.encoding.new_tails()
            walk.noise = tuning.NOISE * tails.term["factor"].mean() * graph.mode["length"].mean() / tails.stretch
            advance = partial(search_sum, graph, memory, tails)
        while not budget.is_spent() and self._best.cost > self._target():
            with self._guard:
                self._started += 1
                is_founder = self._started <= self._size(budget) or len(self._population.elites) < 2
                order, machines = self._founder(rng) if is_founder else self._child(rng)
            found = self._elite(graph, self._improve(advance, graph, memory, order, machines, budget))
            with self._guard:
                self._population.admit(found, self._size(budget), budget.progress, is_founder)

    def _target(self) -> float:
        return -math.inf if self.task.bound is None else float(self.encoding.own_cost_at(self.task.bound))

    def _size(self, budget: Budget) -> int:
        """The size of the population. The more iterations there are for each operation, the larger."""
        if not budget.done:
            return tuning.FEWEST_ELITES
        size = self._manner.elites * math.sqrt(budget.expected_steps() / self.encoding.count)
        return int(np.clip(size, tuning.FEWEST_ELITES, self._manner.most_elites))

    def _patience(self, budget: Budget) -> float:
        """The iterations without a better schedule after which a walk ends."""
        return max(
            budget.expected_steps() / self._size(budget) / self._manner.generations,
            self._manner.patience * self.encoding.count,
        )

    def _founder(self, rng: np.random.Generator) -> tuple[Array, Array]:
        first = self._first
        moment = first.moment if self._started == 1 or self._polishes else self._population.scattered(first, rng)
        return self._sorted_by(moment), first.machine

    def _child(self, rng: np.random.Generator) -> tuple[Array, Array]:
        blend = self._population.blend(rng, self._manner.mutation)
        return self._sorted_by(blend.moment), np.where(blend.like_one, blend.one.machine, blend.other.machine)

    def _improve(
        self,
        advance: Callable[[int, float], int],
        graph: DisjunctiveGraph,
        memory: Memory,
        order: Array,
        machines: Array,
        budget: Budget,
    ) -> Solution:
        walk = memory.walk[0]
        walk.cost, walk.best = load(graph, order, machines), math.inf
        walk.iteration += tuning.FORGETTING
        idle, best = 0, None
        while best is None or (idle < self._patience(budget) and not budget.is_spent()):
            steps = int(min(self._slice, self._patience(budget) / 3 + 1))
            done = advance(steps, self._target())
            budget.done += max(done, 1)
            idle += done
            if best is None or walk.best < best.cost:
                idle, best = 0, Solution(float(walk.best), memory.best_order.copy(), memory.best_machine.copy())
                with self._guard:
                    self._best = best if best.cost < self._best.cost else self._best
            if done < steps:
                break
        return best

    def _elite(self, graph: DisjunctiveGraph, solution: Solution) -> Elite[Solution]:
        longest_path = load(graph, solution.order, solution.machines)
        middle = (graph.end[:-1] + longest_path - graph.tail[:-1]) / 2
        if self.encoding.is_sum:
            middle = graph.end[:-1] - graph.node["length"][:-1] / 2
        return Elite(
            solution,
            solution.cost,
            middle,
            solution.machines,
            graph.slot[:-1] - graph.machine["first"][solution.machines],
        )

    def _sorted_by(self, moment: Array) -> Array:
        return self._sorted(moment).astype(np.uint32)
