"""Simulated annealing on several threads: one long cooling each, or many short ones that breed."""

import math
import threading

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.shop_tables import encoding_of
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.state import whole_scope
from lekin_py.engine.methods.local_search.annealing.walker import Incumbent, Walker, sequences_of
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.methods.search_support.population import Blend, Elite, Population, RouteSorter, Variety
from lekin_py.engine.run.task import Task
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable


class Annealer:
    """The annealing search. With little time each thread cools one schedule; with more, many short runs breed."""

    is_exact = True

    def __init__(self, task: Task, first: Timetable, polishes: bool = False) -> None:
        """If it only `polishes` a good schedule, it stays cool and does not breed."""
        self._polishes = polishes
        self.task, self.encoding = task, encoding_of(task, first)
        self._rng = np.random.default_rng(task.seed)
        self._guard = threading.Lock()
        self._scope = whole_scope(self.encoding)
        self._first = self.encoding.choices_of(first)
        self._incumbent = Incumbent(self._first)
        self._population: Population[Array] = Population(task.problem.job_of, Variety())
        self._sorted = RouteSorter(task.problem)
        self._started = 0
        self._has_modes = len(self.encoding.shop.mode) > self.encoding.count

    @property
    def best_cost(self) -> float:
        return self._incumbent.cost

    def best_sequences(self) -> Sequences:
        return sequences_of(self.encoding, self._scope, self._incumbent.choices)

    def work(self, budget: Budget) -> None:
        with self._guard:
            rng = self._rng.spawn(1)[0]
        walker = Walker(self.task, self._scope, self._incumbent, budget, rng)
        walker.start_from(self._first)
        hot, moves_each = walker.measure_temperature(), walker.expected_moves() / self.encoding.count
        is_priced = self.task.calm_start is not None and not self.task.objective.old_order
        walker.calm_price = is_priced * tuning.CALM_PRICE * hot
        if not (self.task.limits or self._polishes) and moves_each >= (
            tuning.MOVES_TO_BREED_MODES if self._has_modes else tuning.MOVES_TO_BREED
        ):
            self._breed(walker, budget, rng, hot, moves_each)
            return
        heat = min(moves_each / tuning.MOVES_FOR_FULL_HEAT, 1) ** 0.5
        heat = min(heat, tuning.POLISHING_HEAT) if self._polishes else heat
        walker.calm_price *= heat
        hot *= heat * (tuning.CALM_HEAT if is_priced and not self.task.limits else 1)
        for until in tuning.REGROUPINGS:
            walker.cool_with_budget(hot, until)
            if walker.statistics.best_cost > self.best_cost:
                walker.start_from(self._incumbent.choices)

    def _breed(self, walker: Walker, budget: Budget, rng: np.random.Generator, hot: float, moves_each: float) -> None:
        runs = min(
            moves_each / tuning.SHORTEST_RUN,
            (tuning.RUNS_WITH_MODES if self._has_modes else tuning.RUNS) * moves_each**tuning.GROWTH_OF_RUNS,
        )
        size = int(np.clip(tuning.ELITES_PER_ROOT_OF_RUNS * math.sqrt(runs), tuning.FEWEST_ELITES, tuning.MOST_ELITES))
        length = moves_each / runs * self.encoding.count
        first = walker.elite()
        while walker.may_go_on():
            with self._guard:
                self._started += 1
                is_founder = self._started <= size or len(self._population.elites) < 2
                start = (
                    self._founder(first, rng)
                    if is_founder
                    else self._crossed(self._population.blend(rng, tuning.MUTATION_CHANCE))
                )
            walker.start_from(start)
            heat = (
                hot
                * (1 if is_founder else tuning.CHILD_HEAT)
                * 2 ** rng.uniform(-tuning.HEAT_SPREAD, tuning.HEAT_SPREAD)
            )
            walker.cool_for(heat, length)
            found = walker.elite()
            with self._guard:
                self._population.admit(found, size, budget.progress, is_founder)

    def _founder(self, first: Elite[Array], rng: np.random.Generator) -> Array:
        return self._arranged(_by_operation(first), self._population.scattered(first, rng))

    def _crossed(self, blend: Blend[Array]) -> Array:
        one, other = _by_operation(blend.one), _by_operation(blend.other)
        child: Array = np.where(blend.like_one[self.encoding.shop.owner[one["operation"]]], one, other)
        child["follows"] = one["follows"] | other["follows"]
        return self._arranged(child, blend.moment)

    def _arranged(self, choices: Array, moment: Array) -> Array:
        """Choices by operation, put into the order of the moments. The claims stay at the end."""
        return choices[np.concatenate([self._sorted(moment), np.arange(len(moment), len(choices))])]


def _by_operation(elite: Elite[Array]) -> Array:
    return elite.schedule[np.argsort(elite.schedule["operation"])]
