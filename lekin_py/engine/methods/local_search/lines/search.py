"""Annealing on lines: one long run if time is short, and otherwise many, which found elites and then reheat them."""

import math
import threading

import numpy as np

from lekin_py.engine.construction.list_scheduling import sequences_in_order
from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.cooling import Thermostat
from lekin_py.engine.methods.local_search.lines.encoding import LineEncoding, mirror_of
from lekin_py.engine.methods.local_search.lines.kernels.state import FLOW, Line
from lekin_py.engine.methods.local_search.lines.walker import Solution, Walker
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable


class LineSearch:
    """The search on a line, for a task that `suits_lines`. Each call of `work` goes on from the earlier ones."""

    def __init__(self, encoding: Encoding, first: Timetable) -> None:
        self.task, self.encoding = encoding.task, LineEncoding(encoding, first)
        self.is_exact = self.encoding.is_exact
        """Whether `best_cost` is the true cost of `best_order`."""
        self._line = line = self.encoding.line
        self._mirror, self._thermostat = mirror_of(line), Thermostat(line)
        self._rng = np.random.default_rng(self.task.seed)
        self._guard, self._building = threading.Lock(), threading.Lock()
        self._best = Walker(line, self.encoding.sequence_of(first), self._rng).best
        self._elites: list[Solution] = []
        self._builder = self._new_builder() if line.kind == FLOW and len(line.delivery) else None

    @property
    def best_cost(self) -> float:
        return self._best.cost

    def best_order(self) -> tuple[Array, Array]:
        """All operations in an order that keeps every route and machine's sequence, and by operation its machine."""
        sequence = self._best.sequence
        walk = Walker(self._line, sequence, np.random.default_rng(0)).walk
        return self.encoding.order_of(sequence), self.encoding.real_machine[walk.machine]

    def best_sequences(self) -> Sequences:
        order, machines = self.best_order()
        return sequences_in_order(
            self.task.problem, self.task.start, order.tolist(), dict(enumerate(machines.tolist()))
        )

    def work(self, budget: Budget) -> None:
        """Search until the budget is spent or the task's bound is met. Several threads may call it at once."""
        with self._guard:
            rng = self._rng.spawn(1)[0]
        with self._building:
            self._build(budget)
        level = 0.0
        while not self._is_over(budget):
            start = self._best
            if level > 0:
                # As time runs out, fewer and fewer of the elites get a turn.
                elites = self._elites
                start = elites[int(len(elites) * max(1 - budget.progress, 0) ** tuning.NARROWING * rng.random())]
            self._admit(self._run(start, budget, rng, level), start if level > 0 else None)
            level = rng.random() * (tuning.MELTING if budget.progress < tuning.FOUNDING_SHARE else tuning.REHEATING)

    def _is_over(self, budget: Budget) -> bool:
        bound = self.task.bound
        return budget.is_spent() or (self.is_exact and bound is not None and self.best_cost <= bound)

    def _count(self, budget: Budget, moves: int, found: Solution) -> None:
        with self._guard:
            budget.done += moves
            self._best = found if found.cost < self._best.cost else self._best

    def _admit(self, found: Solution, parent: Solution | None) -> None:
        """Make a run's result an elite: a new one, or in place of its parent unless that is better."""
        with self._guard:
            if parent is None or found.cost <= parent.cost:
                others = (each for each in self._elites if each is not parent)
                self._elites = sorted([found, *others], key=lambda each: each.cost)[: tuning.MOST_ELITES]

    def _new_builder(self) -> Walker:
        """A walker that has yet to insert all jobs, the longest first."""
        line = self._line
        lengths = np.maximum(line.link["from_machine"][:-1], 0).sum(axis=1)
        builder = Walker(line, np.r_[len(lengths), np.argsort(-lengths, kind="stable")].astype(np.uint32), self._rng)
        builder.walk.cursor["placed"] = 1
        return builder

    def _build(self, budget: Budget) -> None:
        """Go on with the construction of a flow shop's first sequence, which may take several budgets."""
        while (builder := self._builder) and not self._is_over(budget):
            left = len(builder.walk.sequence) - int(builder.walk.cursor[0].placed)
            moves, found = builder.advance(1, 0.0, left, None)
            self._count(budget, moves, found)
            self._builder = builder if moves < left else None

    def _run(self, start: Solution, budget: Budget, rng: np.random.Generator, level: float) -> Solution:
        """Anneal from a level of cooling on. Where the shop has a mirror, only founders begin at the first stage."""
        if self._mirror is None:
            return self._cool(start, budget, rng, level, 1, None)
        if level <= 0:
            start = self._cool(start, budget, rng, level, tuning.FIRST_STAGE_SHARE, None)
        return self._cool(start, budget, rng, max(level, 0), 1, self._mirror)

    def _cool(
        self, start: Solution, budget: Budget, rng: np.random.Generator, level: float, share: float, mirror: Line | None
    ) -> Solution:
        """Anneal for a run's moves, or at most this share of what is left of the budget.

        Returns the best of the second half, when the start has been left behind. The first slice is cold, and tells
        how many moves there will be.
        """
        walker, kind, jobs = Walker(self._line, start.sequence, rng), self._line.kind, len(self._line.step)
        length = (tuning.BOTH_WAYS_RUN if mirror else tuning.RUN[kind]) * jobs**2 * (1 - level)
        enough = (tuning.BOTH_WAYS_FULL_HEAT if mirror else tuning.FULL_HEAT[kind]) * jobs
        began, done, progress, now, best = budget.progress, 0, 0.0, 1.0, None
        share *= max(1 - began, 1e-9)
        most = int(min(length, budget.steps * share or math.inf) / tuning.STEPS_OF_COOLING) + 1
        while progress < 1 and not self._is_over(budget):
            temperature = self._thermostat.temperature(now, mirror is not None)
            moves, found = walker.advance(now, temperature, most, mirror)
            self._count(budget, moves, found)
            if mirror is None and now >= 0:
                self._thermostat.learn(now, moves, walker.walk.cursor[0].uphill / temperature)
            done += moves
            progress = max(done / length, (budget.progress - began) / share)
            now = 1 - min(1 - level, math.sqrt(done / progress / enough)) * (1 - progress)
            best = found if progress > 0.5 and (best is None or found.cost <= best.cost) else best
        return best or walker.best
