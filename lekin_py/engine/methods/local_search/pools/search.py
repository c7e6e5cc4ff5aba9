"""The search on a list of operations: its tables, and one cooling on each thread."""

import math
import threading

import numpy as np

from lekin_py.engine.construction.list_scheduling import sequences_in_order
from lekin_py.engine.core.kernels.arrays import Array, Table
from lekin_py.engine.core.kernels.rng import new_rng
from lekin_py.engine.core.shop_tables import encoding_of
from lekin_py.engine.methods.local_search.pools import tuning
from lekin_py.engine.methods.local_search.pools.kernels.annealing import anneal
from lekin_py.engine.methods.local_search.pools.kernels.state import Listing, Mark, Need, Step, Walk
from lekin_py.engine.methods.search_support.budget import Budget
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable


def suits_pools(task: Task) -> bool:
    """Whether the shop is not too large, and has resources or equal machines."""
    problem = task.problem
    return (
        len(problem.operations) <= tuning.MOST_OPERATIONS
        and bool(any(problem.crews) or any(problem.tools) or _centers_of_equals(problem))
        and max(problem.capacity) == 1
        and not task.objectives_of(Measure.SETUP)
    )


def _centers_of_equals(problem: Problem) -> set[int]:
    """The workcenters with several machines, of which any does any operation in the same time."""
    places = zip(problem.workcenter_of, problem.eligible, problem.same_run_everywhere, strict=True)
    unequal = {
        center for center, able, is_same in places if not is_same or len(able) < len(problem.machines_in[center])
    }
    return {center for center in set(problem.workcenter_of) - unequal if len(problem.machines_in[center]) > 1}


class PoolSearch:
    """Anneals a list. Where machines or crews differ, an operation stays with those that it has in `first`.

    It knows routes, waits, releases, crews, setters and tools. It ignores all else, so its cost is a relaxation's.
    """

    is_exact = False

    def __init__(self, task: Task, first: Timetable) -> None:
        self._task, self._shop, problem = task, encoding_of(task, first).shop, task.problem
        self._rng, self._guard = np.random.default_rng(task.seed), threading.Lock()
        pooled = _centers_of_equals(problem)
        self._machines = {o: m for o, m in enumerate(first.machine) if problem.workcenter_of[o] not in pooled}
        self._outset = np.array([*problem.available, *problem.resource_available], np.int64)
        self._step, self._need = self._tables(first)
        for units, end in set(zip(self._need["units"].tolist(), self._need["units_end"].tolist(), strict=True)):
            self._outset[units:end].sort()
        order = [operation for leader in first.by_start for operation in first.links.batch[leader]]
        self._best: tuple[float, float, Array] = math.inf, math.inf, np.array(order, np.int64)
        self._abreast = float(self._step["length"].sum() / max(max(first.end) - min(first.start), 1)) + 1
        """About how many operations run at once."""

    def _tables(self, first: Timetable) -> tuple[Table[Step], Table[Need]]:
        problem, own = self._task.problem, self._shop.operation[: len(first.machine)]
        step, needs, resources = Step.zeros(len(own)), list[tuple[int, int, int]](), len(problem.machines)
        step["before"], step["before_end"] = own["before"], own["after"]
        step["after"], step["after_end"] = own["after"], own["arcs_end"]
        step["release"] = np.maximum(own["release"], own["arrival"])
        for operation, (machine, worker) in enumerate(zip(first.machine, first.worker, strict=True)):
            setup = problem.own_setup[operation]
            length, row = setup + problem.run_time_with(operation, machine, worker), step[operation]
            row.length, row.needs = length, len(needs)
            if not problem.is_unlimited[machine]:
                machines = (machine,) if operation in self._machines else problem.eligible[operation]
                needs.append((machines[0], machines[-1] + 1, length))
            if worker != NONE:
                crew, held = problem.workers_in[problem.crew_of_worker[worker]], problem.has_setter[operation]
                needs.append((resources + crew.start, resources + crew.stop, setup if held else length))
            needs += [(resources + pool.start, resources + pool.stop, length) for pool in problem.tools[operation]]
            row.needs_end = len(needs)
        return step, Need.table(needs)

    @property
    def best_cost(self) -> float:
        return self._best[0]

    def best_sequences(self) -> Sequences:
        return sequences_in_order(self._task.problem, self._task.start, self._best[2].tolist(), self._machines)

    def _new_listing(self, rng: np.random.Generator) -> Listing:
        count, units, walk = len(self._step), len(self._outset), Walk.zeros(1)
        walk["pull"] = tuning.PULL_OF_THE_MEAN * self._tick_cost() / units
        walk["grace"] = tuning.GRACE * self._step["length"].mean() * units
        walk["turns"], walk["best_cost"], walk["best_energy"] = self._can_be_mirrored(), math.inf, math.inf
        walk["least_stride"], walk["most_stride"] = (
            s * self._abreast for s in (tuning.LEAST_STRIDE, tuning.MOST_STRIDE)
        )
        order, position, end, new_order, new_end, is_moved, best_order = np.zeros((7, count), np.int64)
        return Listing(
            walk=walk,
            step=self._step.copy(),
            need=self._need,
            outset=self._outset,
            order=order,
            position=position,
            end=end,
            mark=Mark.zeros(count + 1),
            free=self._outset.copy(),
            new_order=new_order,
            new_end=new_end,
            new_mark=Mark.zeros(count + 1),
            new_free=self._outset.copy(),
            is_moved=is_moved,
            best_order=best_order,
            rng=new_rng(rng),
        )

    def _tick_cost(self) -> float:
        """About what it costs to delay a job by a tick."""
        factors = self._shop.term["factor"]
        cost = float(factors.mean()) if factors.any() else 1
        return cost / self._shop.typical_delay if self._task.objective.measure is Measure.LATE else cost

    def _can_be_mirrored(self) -> bool:
        """Whether a schedule is as good when it is run backwards."""
        task, problem = self._task, self._task.problem
        return (
            task.objective.name == "makespan"
            and task.is_plain
            and len(self._shop.term) == len(task.objective.terms(problem)) == len(problem.jobs)
            and not (self._outset.any() or self._step["release"].any() or any(problem.wait) or any(problem.has_setter))
            and task.objective.settled_cost(problem) is None
        )

    def work(self, budget: Budget) -> None:
        with self._guard:
            listing = self._new_listing(self._rng.spawn(1)[0])
        walk, hot = listing.walk[0], tuning.HEAT * self._tick_cost() * float(self._step["length"].mean())
        for until in tuning.REGROUPINGS:
            if walk.best_cost > self.best_cost or walk.best_cost == math.inf:
                listing.order[:], listing.step[:] = self._best[2], self._step
                walk.is_mirrored, walk.energy = False, math.inf
            while not budget.is_spent() and (progress := budget.progress) < until and self.best_cost > budget.target:
                budget.done += anneal(self._shop, listing, tuning.SLICE, hot * tuning.COOLING**progress, budget.target)
                with self._guard:
                    if (walk.best_cost, walk.best_energy) < self._best[:2]:
                        self._best = float(walk.best_cost), float(walk.best_energy), listing.best_order.copy()
