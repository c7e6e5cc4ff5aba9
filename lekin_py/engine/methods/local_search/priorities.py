"""A search over which job goes before which: it tunes a rule to the shop, and then the priorities of single jobs.

The rule is `atcs` made fit for real shops. Slack counts in working time, from a start that is planned backwards along
the route; remaining work counts more on busy workcenters; and a machine may wait a little for urgent work, but never
for an operation that could not start. The compiled dispatcher turns each setting into a schedule.
"""

import math
import threading
from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.modes import has_all_modes
from lekin_py.engine.methods.rules.compiled import CompiledDispatcher
from lekin_py.engine.methods.rules.kernels import dispatching
from lekin_py.engine.methods.rules.kernels.state import PRIORITIES, Board
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.sequences import Sequences


class Knobs(NamedTuple):
    """The rule's settings, with the values that the search begins at. Times are in mean runs of the workcenter."""

    look_ahead: float = 3
    """So much slack makes an operation e times less urgent."""
    setups: float = 6
    waiting: float = 6
    """What a changeover, and a wait for coming work, add to the index."""
    patience: float = 0.3
    """How long a workcenter may wait for coming work."""
    thrift: float = 0.35
    """What a machine's time counts in choosing one, beside the end."""
    stretch: float = 1.05
    queueing: float = 0.7
    overlap: float = 0.15
    """Planning backwards allows so many times an operation's work, so much waiting, and this power of a lot's share."""
    own_work: float = 0.5
    work_left: float = 0.6
    whole_job: float = 0.1
    weight: float = 1.1
    """The powers with which these enter the price of doing an operation first."""
    load: float = 2
    """The power of a workcenter's load with which work on it counts."""


_FOR_SLACK_ALONE = Knobs(own_work=0.03, work_left=0.01, whole_job=0.01, weight=0.05)
"""The start for an objective that is a maximum."""
_KNOB_CHANCE, _KNOB_STEP = 0.25, 0.5
"""That a knob is turned in one step, and about by how much, as a logarithm."""
_STEPS_ON_KNOBS, _LEAST_ON_KNOBS = 40, 0.15
"""About so many steps are on the knobs alone. Later that share of them still is."""
_JOBS_IN_A_STEP, _JOB_STEP = 0.01, 1.0
"""The share of the jobs whose priority changes in one step, and about by how much, in units of the index."""
_FEWEST_STEPS, _GAIN_TO_GO_ON = 16, 0.02
"""It goes on for as long as the last three quarters of its steps have taken this share off the cost."""
_MOVES_FOR_AN_OPERATION = 0.3
"""Dispatching an operation takes as long as so many moves of the other searches."""


class _Setting(NamedTuple):
    energy: tuple[float, float]
    """The cost of its schedule, and the trend of that."""
    knobs: Array
    by_job: Array
    """What is added to each job's index."""


def suits_priorities(task: Task) -> bool:
    """Whether there are jobs to choose from, and the compiled dispatcher can take the shop."""
    return len(task.problem.jobs) > 1 and has_all_modes(task.problem)


class PrioritySearch:
    """Changes the best setting at random, and keeps what is no worse, for as long as that pays."""

    is_exact = False
    """The dispatcher does not tell whether it has broken a lock."""

    def __init__(self, task: Task) -> None:
        self._task, self._dispatcher = task, task.once(CompiledDispatcher)
        problem, blank, objective = task.problem, self._dispatcher.blank, task.objective
        self._rng, self._guard, self._steps = np.random.default_rng(task.seed), threading.Lock(), 0
        self._job, self._center = np.array(problem.job_of), np.array(problem.workcenter_of)
        self._backwards = np.array(problem.route_order[::-1])
        self._work = np.add(problem.shortest_run, problem.own_setup) + 1.0
        self._lot = np.array(
            [
                float(share or 1) if later else 1
                for share, later in zip(problem.lot_share, problem.successors, strict=True)
            ]
        )
        count = len(problem.machines_in)
        work = np.bincount(self._center, self._work, count)
        self._mean_run = np.maximum(work / np.maximum(np.bincount(self._center, minlength=count), 1), 1)
        open_shares = [hours.work_per_period / hours.period or 1 for hours in problem.working_time]
        capacity = np.multiply(problem.capacity, open_shares) * np.where(problem.is_unlimited, len(self._job), 1)
        load = work / np.bincount(problem.workcenter_of_machine, capacity)
        self._load = load / load.max()
        self._center_of_station = np.take(problem.workcenter_of_machine, blank.members[blank.station["machines"]])
        self._machines = np.bincount(problem.workcenter_of_machine)
        self._first_of_job = np.searchsorted(self._job, self._job)
        self._log_weight = np.log(np.maximum(blank.work["weight"], 1e-9)) * objective.weighted
        far = max(problem.earliest) + 2 * load.max() + np.bincount(self._job, self._work).max() / min(open_shares)
        due = np.minimum(blank.work["due"], 4 * far) if objective.needs_due_dates else np.zeros(len(self._job))
        is_sum = objective.summed or objective.measure is Measure.EARLINESS
        self._due = (due if is_sum else due + far).astype(np.int64)
        knobs = np.array(Knobs() if is_sum else _FOR_SLACK_ALONE)
        self._best = _Setting((math.inf, 0), knobs, np.zeros(len(problem.jobs)))
        self._placed, self._costs = blank.placed, list[float]()

    @property
    def best_cost(self) -> float:
        return self._best.energy[0]

    def best_sequences(self) -> Sequences:
        return self._dispatcher.sequences_of(self._placed)

    def work(self, budget: Budget) -> None:
        with self._guard:
            rng = self._rng.spawn(1)[0]
        board = self._dispatcher.new_board()
        while not budget.is_spent() and self.best_cost > budget.target and self._pays():
            knobs, by_job = self._changed(self._best, rng)
            self._set_up(board, Knobs(*knobs), by_job)
            budget.done += math.ceil(_MOVES_FOR_AN_OPERATION * len(self._job))
            if self._dispatcher.run(board, self._task.is_over):
                energy = dispatching.price(self._dispatcher.encoding.shop, board)
                with self._guard:
                    if energy <= self._best.energy:
                        self._placed, self._best = board.placed.copy(), _Setting(energy, knobs, by_job)

    def _pays(self) -> bool:
        costs = self._costs
        costs.append(self.best_cost)
        earlier = costs[len(costs) // 4]
        return len(costs) < _FEWEST_STEPS or earlier - costs[-1] > _GAIN_TO_GO_ON * abs(costs[-1])

    def _changed(self, setting: _Setting, rng: np.random.Generator) -> tuple[Array, Array]:
        """The knobs and the jobs' priorities for the next step. The first changes nothing."""
        _, knobs, by_job = setting
        self._steps += 1
        if self._steps == 1:
            return knobs, by_job
        if rng.random() < max(_STEPS_ON_KNOBS / self._steps, _LEAST_ON_KNOBS):
            is_turned = rng.random(len(knobs)) < _KNOB_CHANCE
            return knobs * np.exp(is_turned * rng.normal(0, _KNOB_STEP, len(knobs))), by_job
        jobs, by_job = rng.integers(len(by_job), size=1 + rng.poisson(_JOBS_IN_A_STEP * len(by_job))), by_job.copy()
        by_job[jobs] += rng.normal(0, _JOB_STEP, len(jobs))
        return knobs, by_job

    def _set_up(self, board: Board, knobs: Knobs, by_job: Array) -> None:
        """Make a board blank, and give it the rule with this setting."""
        self._dispatcher.clear(board)
        board.ranking[0] = PRIORITIES, 0, 0, False, True, knobs.thrift
        station, centers, job, work = board.station, self._center_of_station, self._job, self._work
        mean_run = self._mean_run[centers]
        station["per_slack"], station["per_setup"] = 1 / (knobs.look_ahead * mean_run), knobs.setups / mean_run
        station["per_wait"] = knobs.waiting / mean_run
        station["patience"] = knobs.patience * mean_run / self._machines[centers]
        priced = work * (self._load**knobs.load / self._mean_run + 1e-9)[self._center]
        whole = np.bincount(job, priced)[job]
        before = priced.cumsum() - priced
        left = whole - before + before[self._first_of_job]
        board.work["bias"] = (
            knobs.own_work * np.log(work)
            + knobs.work_left * np.log(np.maximum(left, priced))
            + knobs.whole_job * np.log(whole)
            - knobs.weight * self._log_weight
            + by_job[job]
        )
        board.work["is_uncertain"] = 1
        lead = knobs.stretch * work * self._lot**knobs.overlap + knobs.queueing * self._mean_run[self._center]
        shop = self._dispatcher.encoding.shop
        dispatching.plan_backwards(shop, board, self._backwards, self._due, lead.astype(np.int64))
