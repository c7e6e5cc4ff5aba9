"""Annealing on lines: as many coolings as the budget has room for, each from the best sequence so far."""

import math
import threading

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.encoding import LineEncoding
from lekin_py.engine.methods.local_search.lines.kernels.state import FLOW, HYBRID, ONE_STAGE, Line
from lekin_py.engine.methods.local_search.lines.walker import Solution, Walker
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.model.timing.timetable import Timetable


class LineSearch:
    """The search on a line, for a task that `suits_lines`. Each call of `work` goes on from the earlier ones."""

    def __init__(self, encoding: Encoding, first: Timetable) -> None:
        self.task, self.encoding = encoding.task, LineEncoding(encoding, first)
        self.is_exact = self.encoding.is_exact
        """Whether `best_cost` is the true cost of `best_order`."""
        self._rng = np.random.default_rng(self.task.seed)
        self._guard, self._building = threading.Lock(), threading.Lock()
        line, sequence = self.encoding.line, self.encoding.sequence_of(first)
        self._lines = _variants(line)
        self._bests = [
            Walker(each, np.r_[sequence[:1], sequence[:0:-1]] if self._is_mirrored(each) else sequence, self._rng).best
            for each in self._lines
        ]
        self._builder = self._new_builder(line) if line.kind == FLOW and len(line.delivery) else None
        self._started = 0
        self._temperature = (
            0.05 * max(line.option["run"].mean(), 1) * max(line.term["slope"].mean(), line.setup_price, 1)
        )
        self._hottest = max(line.option["run"].mean() + line.changeovers.mean(), 1) * max(
            float(line.term["slope"].sum()) + line.setup_price, 1
        )
        if not line.is_convex:
            self._temperature /= max(line.option["run"].mean(), 1)

    @property
    def best_cost(self) -> float:
        return self._best().cost

    def best_order(self) -> tuple[Array, Array]:
        """All operations in an order that keeps every route and machine's sequence, and by operation its machine."""
        best = self._best()
        walk = Walker(best.line, best.sequence, np.random.default_rng(0)).walk
        return walk.order[::-1].copy() if self._is_mirrored(best.line) else walk.order, self.encoding.real_machine[
            walk.machine
        ]

    def work(self, budget: Budget) -> None:
        """Search until the budget is spent or the task's bound is met. Several threads may call it at once."""
        with self._guard:
            rng = self._rng.spawn(1)[0]
        with self._building:
            self._build(budget)
        while not self._is_over(budget):
            self._run(budget, rng)

    def _best(self) -> Solution:
        return min(self._bests, key=lambda solution: solution.cost)

    def _is_mirrored(self, line: Line) -> bool:
        return line.step is not self.encoding.line.step

    def _is_over(self, budget: Budget) -> bool:
        bound = self.task.bound
        return budget.is_spent() or (self.is_exact and bound is not None and self.best_cost <= bound)

    def _offer(self, variant: int, solution: Solution) -> None:
        with self._guard:
            if solution.cost <= self._bests[variant].cost:
                self._bests[variant] = solution

    def _new_builder(self, line: Line) -> Walker:
        step = line.step
        work = (step["own_setup"] + line.option["run"][step["options"]]) * (step["operation"] >= 0)
        work = work * np.isfinite(line.link["from_machine"][:-1])
        builder = Walker(
            line, np.r_[len(step), np.argsort(-work.sum(axis=1), kind="stable")].astype(np.uint32), self._rng
        )
        builder.walk.cursor["placed"] = 1
        return builder

    def _build(self, budget: Budget) -> None:
        while (builder := self._builder) and not self._is_over(budget):
            left = len(builder.walk.sequence) - int(builder.walk.cursor[0].placed)
            budget.done += builder.advance(0.0, left)
            self._offer(0, builder.best)
            self._builder = builder if left else None

    def _run(self, budget: Budget, rng: np.random.Generator) -> None:
        with self._guard:
            self._started += 1
            variant = min(range(len(self._bests)), key=lambda v: self._bests[v].cost)
            began, until = budget.progress, 1.0
            if len(self._bests) > 1 and began < tuning.TRIAL_SHARE:
                variant, until = self._started % len(self._bests), began + tuning.TRIAL_SHARE / len(self._bests)
        _, line, sequence = self._bests[variant]
        walker, jobs = Walker(line, sequence, rng), len(line.step)
        hot, cold = tuning.FLUX[line.kind]
        temperature, done, progress = self._temperature, 0, 0.0
        length = tuning.RUN[line.kind] * jobs**2
        while progress < 1 and not self._is_over(budget):
            most = min(length, budget.steps * (until - began) or math.inf) / tuning.STEPS_OF_COOLING
            moves = walker.advance(temperature, int(most) + 1)
            budget.done += moves
            done += moves
            self._offer(variant, walker.best)
            progress = max(done / length, (budget.progress - began) / (until - began))
            wanted, flux = moves * hot * (cold / hot) ** progress, walker.walk.cursor[0].uphill / temperature
            temperature *= math.exp(tuning.GAIN * (wanted - flux) / (wanted + flux + 2))
            temperature = min(max(temperature, 0.01), self._hottest)
            if progress < 0.2:
                self._temperature = temperature


def _variants(line: Line) -> list[Line]:
    """The ways to read a sequence."""
    if line.kind == ONE_STAGE:
        return [line._replace(thrift=tuning.THRIFT * float(line.term["slope"][:, ~line.summed].max(axis=0).sum()))]
    lines, step = [line], line.step
    if (
        line.kind == HYBRID
        and len(line.delivery)
        and not (
            line.has_changeovers
            or line.available.any()
            or line.delivery.any()
            or step["arrival"].any()
            or step["is_ahead"].any()
            or (step["operation"] < 0).any()
        )
    ):
        mirrored = step[:, ::-1].copy()
        mirrored["wait"] = np.roll(mirrored["wait"], 1, axis=1)
        lines.append(line._replace(step=mirrored))
    return lines
