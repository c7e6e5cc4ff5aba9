"""One thread's annealing: its schedule, its temperature, and what it has learnt about the moves."""

import math
import threading

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array, Table
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels import loop
from lekin_py.engine.methods.local_search.annealing.kernels.moves import useful_moves
from lekin_py.engine.methods.local_search.annealing.kernels.state import MoveKind, Scope, new_state
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.methods.search_support.population import Elite
from lekin_py.engine.run.goals import goal_of
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.sequences import Sequences


class Incumbent:
    """The best schedule of all threads."""

    def __init__(self, choices: Array) -> None:
        self.cost, self.choices = math.inf, choices
        self._guard = threading.Lock()

    def enter(self, cost: float, choices: Array) -> None:
        with self._guard:
            if cost < self.cost:
                self.choices, self.cost = choices.copy(), cost


def sequences_of(encoding: Encoding, scope: Scope, choices: Array) -> Sequences:
    """A whole schedule's sequences, with the holds that an earliness objective needs."""
    if not encoding.task.earliness:
        return encoding.sequences_of(choices)
    loop.load(scope.shop, state := new_state(scope, np.random.default_rng(0)), choices)
    return encoding.sequences_of(choices, state.time["start"])


def temperature_at(hot: float, progress: float) -> float:
    """Geometric cooling, and a quench at the end."""
    return hot * math.pow(tuning.COOLING, progress) * min((1 - progress) / tuning.QUENCH, 1)


class Walker:
    """One thread's walk through the schedules. It calls the kernel in slices, and looks at the budget between them."""

    def __init__(
        self,
        task: Task,
        scope: Scope,
        incumbent: Incumbent,
        budget: Budget,
        rng: np.random.Generator,
        teacher: "Walker | None" = None,
    ) -> None:
        """It begins with what the `teacher` has learnt about the moves."""
        self._incumbent, self._budget, self._task = incumbent, budget, task
        self._shop, self.state = scope.shop, new_state(scope, rng)
        self.statistics = self.state.statistics[0]
        self._is_whole = scope.operations == len(task.problem.operations)
        self._useful: Array
        self._kinds: Table[MoveKind]
        if teacher:
            self._useful, self._kinds = teacher._useful, teacher._kinds
        else:
            has_choices = len(self._shop.mode) > len(task.problem.operations) or bool(task.problem.workers)
            self._useful = useful_moves(self._shop, self.state, has_choices)
            self._kinds = MoveKind.zeros(len(self._useful))
            self._kinds["share"] = self._useful / self._useful.sum()
        self._best: Array = np.empty(0)
        self._work = self._moves = 0
        self._slices: int = teacher._slices if teacher else 0
        self._born = budget.progress
        self.calm_price = 0.0
        """The energy of a resequenced operation. It fades in the quench, so that a run ends on the cost alone."""
        self._is_calm, self._slices_astray = len(self.state.old_run) > 0, 0
        if self._is_calm:
            self.statistics.strictness = tuning.CALM_STRICTNESS

    @property
    def _target(self) -> float:
        return self._budget.target if self._is_whole else -math.inf

    def may_go_on(self) -> bool:
        return not self._budget.is_spent() and self._incumbent.cost > self._target

    def expected_moves(self) -> float:
        """How many moves the budget will allow, over all threads."""
        budget = self._budget
        return budget.steps or self._task.threads * self._moves / max(budget.progress - self._born, 1e-9)

    def start_from(self, choices: Array) -> None:
        loop.load(self._shop, self.state, choices)
        self._best = choices.copy()
        self.statistics.best_cost, self.statistics.best_energy = (
            self.statistics.cost,
            self.statistics.energy,
        )

    def _run_slice(self, temperature: float, work: float) -> None:
        state, kinds = self.state, self._kinds
        self.statistics.calm_price = min(self.calm_price, temperature * tuning.CALM_PRICE / tuning.COOLING)
        made = loop.anneal(self._shop, state, kinds, self._best, int(work), float(temperature), self._target)
        self._budget.done += max(made, 1)
        self._moves, self._work, self._slices = self._moves + made, self._work + int(work), self._slices + 1
        self._incumbent.enter(float(self.statistics.best_cost), self._best)
        if len(self._shop.limit):
            self._steer_to_the_limits()
        if self._slices % tuning.SLICES_BETWEEN_UPDATES == 0 and (merit := kinds["gain"] / (kinds["work"] + 1)).any():
            share = merit / merit.sum() + tuning.LEAST_SHARE * self._useful
            kinds["share"] = share / share.sum()
            kinds["gain"] *= tuning.MEMORY
            kinds["work"] *= tuning.MEMORY

    def _steer_to_the_limits(self) -> None:
        statistics, (least, most) = self.statistics, tuning.STRICTNESS_RANGE
        is_astray = statistics.cost == math.inf
        strictness = statistics.strictness * (tuning.STRICTER if is_astray else tuning.LAXER)
        statistics.strictness = np.clip(strictness, least, tuning.MOST_CALM_STRICTNESS if self._is_calm else most)
        self._slices_astray = self._slices_astray + 1 if is_astray else 0
        if self._is_calm and self._slices_astray > tuning.SLICES_BEYOND_A_LIMIT:
            self._slices_astray = 0
            self.start_from(self._incumbent.choices)

    def measure_temperature(self) -> float:
        """The first temperature: the mean of the smallest quarter of the rises that a short descent turns down."""
        work = min(tuning.LONGEST_SLICE, tuning.MEASURING_WORK * self.statistics.count)
        self._run_slice(0, work)
        self._born, self._moves, self._work, self.statistics.uphill = self._budget.progress, 0, 0, 0
        self.statistics.extra_tolerance = math.inf
        for slices in range(tuning.MOST_MEASURING_SLICES):
            if not self.may_go_on() or (slices >= 2 and self.statistics.uphill >= tuning.RISES_TO_MEASURE):
                break
            self._run_slice(0, work)
        self.statistics.extra_tolerance = 0
        rises = np.sort(self.state.rises[: self.statistics.uphill])
        measured = float(rises[: len(rises) // 4 + 1].mean() if len(rises) else self._shop.weight_scale)
        objective, factors = self._task.objective, self._shop.term["factor"][: self._shop.goal["terms_end"][-1]]
        if (
            self._task.goal == goal_of(objective)
            and objective.summed
            and objective.measure <= Measure.TARDINESS
            and len(factors)
        ):
            # Here a move typically costs a weight times a run time, which is a steadier guide than any sample.
            return min(
                tuning.HEAT_OF_A_SUM * float(self._shop.typical_delay * factors.mean()),
                tuning.MOST_HEAT_OF_A_SUM * measured,
            )
        return measured

    def cool_with_budget(self, hot: float, until: float) -> None:
        """Go from hot to cold over the whole budget, pausing when a share of it is spent."""
        while self.may_go_on() and (progress := self._budget.progress) < until:
            self._run_slice(temperature_at(hot, progress), tuning.LONGEST_SLICE)

    def cool_for(self, hot: float, length: float) -> None:
        """Go from hot to cold in so many moves."""
        first = self._moves
        while self.may_go_on() and (progress := (self._moves - first) / length) < 1:
            work_of_a_move = self._work / self._moves if self._moves else tuning.WORK_OF_A_MOVE
            work = min(tuning.LONGEST_SLICE, length * work_of_a_move / tuning.STEPS_OF_COOLING + 1)
            self._run_slice(temperature_at(hot, progress), work)

    def stay_at(self, temperature: float, length: float) -> Array:
        """Make about so many moves at one temperature, and give the choices that they end with."""
        while self.may_go_on() and self._moves < length:
            work_of_a_move = self._work / self._moves if self._moves else tuning.WORK_OF_A_MOVE
            self._run_slice(temperature, min(tuning.LONGEST_SLICE, (length - self._moves) * work_of_a_move + 1))
        choices = self._best.copy()
        choices["operation"][: self.statistics.count] = self.state.order
        for field in ("mode", "worker", "follows"):
            choices[field] = self.state.node[field][choices["operation"]]
        return choices

    def elite(self) -> Elite[Array]:
        """The best schedule since `start_from`, in the form that breeding needs."""
        loop.load(self._shop, self.state, self._best)
        count = self.statistics.count
        order = self._best["operation"][:count]
        moment, machine, rank = np.empty(count), self.state.node["machine"][:count].copy(), np.empty(count, np.int64)
        moment[order] = self.state.time["start"][order] + np.arange(count) / count
        by_machine = order[np.argsort(machine[order], kind="stable")]
        rank[by_machine] = np.arange(count) - np.searchsorted(machine[by_machine], machine[by_machine])
        return Elite(self._best, float(self.statistics.energy), moment, machine, rank)
