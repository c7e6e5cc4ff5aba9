"""A population for each thread: its founders, its restarts, and the best individual of all."""

import threading

import numpy as np

from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.methods.genetic.breeding import Breeding
from lekin_py.engine.methods.genetic.genome import Genome, Individual
from lekin_py.engine.methods.genetic.kernels.evolution import balance, evolve
from lekin_py.engine.methods.genetic.kernels.state import BREEDING, HINT, HINTS, STATISTICS, Board, Island
from lekin_py.engine.methods.search.budget import Budget
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable

_OPERATIONS_PER_CALL = 100_000
_MOST_GENES = 20_000_000
"""In the populations of one level, over all threads."""
_SMALLEST, _LARGEST = 2, 100
_POPULATION_TIMES_SQUARED_SIZE = 4_000_000
_PATIENCE = 300
"""An island has stalled after so many generations without a gain, or as many as its last gain took, if that is more."""


class Islands:
    def __init__(self, task: Task, first: Timetable, breeding: Breeding) -> None:
        self.task, self.genome = task, Genome(task, first)
        self._breeding = self._fitted(breeding)
        self._record = self.genome.founder
        self._rng = np.random.default_rng(task.seed)
        self._guard = threading.Lock()

    def _fitted(self, wanted: Breeding) -> Breeding:
        genes = max(len(self.genome.founder.order), 1)
        size = max(wanted.population or min(_POPULATION_TIMES_SQUARED_SIZE // genes**2, _LARGEST), _SMALLEST)
        most = max(_MOST_GENES // (len(self.genome.founder.choice) * self.task.threads), _SMALLEST)
        if max(wanted.population, wanted.inner_population) > most:
            self.task.note(f"To save memory on a shop of this size, no population has more than {most} individuals.")
        return wanted._replace(population=min(size, most), inner_population=min(wanted.inner_population, most))

    @property
    def best_cost(self) -> float:
        return self._record.cost

    def best_sequences(self) -> Sequences:
        return self.genome.sequences_of(self._record)

    def work(self, budget: Budget) -> None:
        """The budget's steps are generations."""
        with self._guard:
            rng = self._rng.spawn(1)[0]
        board, island = self.genome.new_board(), self._new_island(rng)
        while len(island.child_order) and self._may_go_on(budget):
            self._found(board, island, rng, budget)
            self._evolve_until_stalled(board, island, budget)
            if self._record.cost < island.statistics[0]["best_cost"]:
                self._settle(island, int(island.energy.argmax()), self._record)
                self._evolve_until_stalled(board, island, budget)

    def _may_go_on(self, budget: Budget) -> bool:
        return not budget.is_spent() and (self.task.bound is None or self._record.cost > self.task.bound)

    def _new_island(self, rng: np.random.Generator) -> Island:
        founder, size, inner = self.genome.founder, self._breeding.population, self._breeding.inner_population
        return Island(
            breeding=np.array([tuple(getattr(self._breeding, name) for name in BREEDING.names or ())], BREEDING),
            statistics=np.zeros(1, STATISTICS),
            order=np.zeros((size, len(founder.order)), np.int32),
            choice=np.zeros((size, len(founder.choice)), np.int32),
            hint=np.zeros((size, HINTS), HINT),
            energy=np.zeros(size),
            child_order=founder.order.copy(),
            inner_choice=np.zeros((inner + 1, len(founder.choice)), np.int32),
            inner_hint=np.zeros((inner, HINTS), HINT),
            inner_energy=np.zeros(inner),
            best_order=founder.order.copy(),
            best_choice=founder.choice.copy(),
            flexible=self.genome.flexible,
            marked=np.zeros(len(founder.choice), np.bool_),
            rng=new_rng(rng),
        )

    @staticmethod
    def _settle(island: Island, place: int, individual: Individual) -> None:
        island.order[place], island.choice[place], island.energy[place] = individual.order, individual.choice, np.inf

    def _found(self, board: Board, island: Island, rng: np.random.Generator, budget: Budget) -> None:
        """The first schedule, and others with its jobs shifted in time, half of them with their machines balanced."""
        genome, founder, size = self.genome, self.genome.founder, len(island.energy)
        starts, jobs = genome.first_starts[founder.order], genome.shop.operation["job"][founder.order]
        island.statistics[0]["best_cost"] = np.inf
        for place in range(size):
            if not self._may_go_on(budget):
                return
            shifts = rng.random(len(genome.problem.jobs)) * (np.ptp(starts) + 1) * place / _LARGEST
            self._settle(
                island, place, founder._replace(order=founder.order[np.argsort(starts + shifts[jobs], kind="stable")])
            )
            if place % 2:
                balance(genome.shop, board, rng.permutation(founder.order), island.choice[place])

    def _evolve_until_stalled(self, board: Board, island: Island, budget: Budget) -> None:
        statistics, steps = island.statistics[0], max(_OPERATIONS_PER_CALL // len(island.marked), 1)
        statistics["generation"], gained_at, lowest = 0, 0, np.inf
        while statistics["generation"] - gained_at < max(_PATIENCE, gained_at) and self._may_go_on(budget):
            before = int(statistics["generation"])
            evolve(self.genome.shop, board, island, steps)
            with self._guard:
                budget.done += int(statistics["generation"]) - before
                if statistics["best_cost"] < self._record.cost:
                    self._record = Individual(
                        statistics["best_cost"], island.best_order.copy(), island.best_choice.copy()
                    )
            if statistics["generation"] > before and (energy := island.energy.min()) < lowest:
                gained_at, lowest = int(statistics["generation"]), energy
