"""A population for each thread: its founders, its restarts, and the best individual of all."""

import threading

import numpy as np

from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.methods.genetic import tuning
from lekin_py.engine.methods.genetic.genome import Genome, Individual
from lekin_py.engine.methods.genetic.kernels.evolution import balance, evolve
from lekin_py.engine.methods.genetic.kernels.state import Board, Hint, Island, Statistics
from lekin_py.engine.methods.genetic.tuning import Breeding
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.methods.search_support.population import RouteSorter
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable


class Islands:
    """The genetic search. Each thread evolves an island, and founds it anew when it has stalled."""

    is_exact = True

    def __init__(self, task: Task, first: Timetable, breeding: Breeding) -> None:
        self.task, self.genome = task, Genome(task, first)
        self._breeding = self._fitted(breeding)
        self._incumbent = self.genome.founder
        self._rng = np.random.default_rng(task.seed)
        self._sorted = RouteSorter(task.problem)
        self._guard = threading.Lock()

    def _fitted(self, wanted: Breeding) -> Breeding:
        genes = max(len(self.genome.founder.order), 1)
        size = max(
            wanted.population or min(tuning.POPULATION_TIMES_SQUARED_SIZE // genes**2, tuning.LARGEST_POPULATION),
            tuning.SMALLEST_POPULATION,
        )
        most = max(
            tuning.MOST_GENES // (len(self.genome.founder.choice) * self.task.threads), tuning.SMALLEST_POPULATION
        )
        if max(wanted.population, wanted.inner_population) > most:
            self.task.note(f"To save memory on a shop of this size, no population has more than {most} individuals.")
        return wanted._replace(population=min(size, most), inner_population=min(wanted.inner_population, most))

    @property
    def best_cost(self) -> float:
        return self._incumbent.cost

    def best_sequences(self) -> Sequences:
        return self.genome.sequences_of(self._incumbent)

    def work(self, budget: Budget) -> None:
        """Evolve until the budget is spent. Its steps are generations."""
        with self._guard:
            rng = self._rng.spawn(1)[0]
        board, island = self.genome.new_board(), self._new_island(rng)
        while len(island.child_order) and self._may_go_on(budget):
            self._found(board, island, rng, budget)
            self._evolve_until_stalled(board, island, budget)
            if self._incumbent.cost < island.statistics[0].best_cost:
                self._put(island, int(island.energy.argmax()), self._incumbent)
                self._evolve_until_stalled(board, island, budget)

    def _may_go_on(self, budget: Budget) -> bool:
        return not budget.is_spent() and (self.task.bound is None or self._incumbent.cost > self.task.bound)

    def _new_island(self, rng: np.random.Generator) -> Island:
        founder, size, inner = self.genome.founder, self._breeding.population, self._breeding.inner_population
        return Island(
            breeding=self._breeding,
            statistics=Statistics.zeros(1),
            order=np.zeros((size, len(founder.order)), np.int32),
            choice=np.zeros((size, len(founder.choice)), np.int32),
            hint=np.zeros((size, tuning.HINTS), Hint.dtype),
            energy=np.zeros(size),
            child_order=founder.order.copy(),
            inner_choice=np.zeros((inner + 1, len(founder.choice)), np.int32),
            inner_hint=np.zeros((inner, tuning.HINTS), Hint.dtype),
            inner_energy=np.zeros(inner),
            best_order=founder.order.copy(),
            best_choice=founder.choice.copy(),
            flexible=self.genome.flexible,
            marked=np.zeros(len(founder.choice), np.bool_),
            rng=new_rng(rng),
        )

    @staticmethod
    def _put(island: Island, place: int, individual: Individual) -> None:
        island.order[place], island.choice[place], island.energy[place] = individual.order, individual.choice, np.inf

    def _found(self, board: Board, island: Island, rng: np.random.Generator, budget: Budget) -> None:
        """Fill the island with the first schedule, its jobs shifted in time. Half of them get balanced machines."""
        genome, founder, size = self.genome, self.genome.founder, len(island.energy)
        starts, jobs = genome.first_starts, genome.shop.operation["job"][: len(genome.first_starts)]
        island.statistics[0].best_cost = np.inf
        for place in range(size):
            if not self._may_go_on(budget):
                return
            shifts = rng.random(len(genome.problem.jobs)) * (np.ptp(starts) + 1) * place / tuning.LARGEST_POPULATION
            order = self._sorted(starts + shifts[jobs])
            self._put(island, place, founder._replace(order=order[np.isin(order, founder.order)]))
            if place % 2:
                balance(genome.shop, board, rng.permutation(founder.order), island.choice[place])

    def _evolve_until_stalled(self, board: Board, island: Island, budget: Budget) -> None:
        statistics, steps = island.statistics[0], max(tuning.OPERATIONS_PER_CALL // len(island.marked), 1)
        statistics.generation, gained_at, lowest = 0, 0, np.inf
        while statistics.generation - gained_at < max(tuning.PATIENCE, gained_at) and self._may_go_on(budget):
            before = int(statistics.generation)
            evolve(self.genome.shop, board, island, steps)
            with self._guard:
                budget.done += int(statistics.generation) - before
                if statistics.best_cost < self._incumbent.cost:
                    self._incumbent = Individual(
                        statistics.best_cost, island.best_order.copy(), island.best_choice.copy()
                    )
            if statistics.generation > before and (energy := island.energy.min()) < lowest:
                gained_at, lowest = int(statistics.generation), energy
