"""The shop as the graph sees it, with calendars, transfer lots and locks reduced to plain durations and dates."""

from collections.abc import Callable, Mapping
from itertools import chain

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, Floats, Integers
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Network
from lekin_py.engine.methods.shifting_bottleneck.sinks import Sinks, earliness_holds, sinks_of
from lekin_py.engine.methods.shifting_bottleneck.subproblem import Machines
from lekin_py.engine.methods.shifting_bottleneck.tuning import MOST_STRETCH
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.timing.locks import Lock


class Approximation:
    """The shop in the simple terms of the graph. The arrays are by operation, or else by machine.

    `horizon` is about when the work will be done; the calendars are averaged up to there.
    """

    def __init__(self, task: Task, horizon: int) -> None:
        self.problem = problem = task.problem
        self.locks = task.locks
        self.sinks: Sinks = sinks_of(problem, task.objective)
        self.holds = {o: hold for o, hold in earliness_holds(problem, task.objective).items() if o not in task.locks}
        self.job_of = np.array(problem.job_of, np.int64)
        self.center_of = np.array(problem.workcenter_of, np.int64)
        self.own_setup = np.array(problem.own_setup, float)
        self.family = np.array(problem.family, np.int64)
        self.shortest_run = np.array(problem.shortest_run, float)
        open_time = np.array([hours.worked(horizon) for hours in problem.working_time], float)
        self.stretch = np.clip(horizon / np.maximum(open_time, 1), 1, MOST_STRETCH)
        """By machine, the clock time that a tick of work takes on average."""
        self._least_stretch = np.array([self.stretch[list(machines)].min() for machines in problem.machines_in])
        self.available = np.array(problem.available, float)
        self.first_family = np.array(problem.first_family, np.int64)
        self._pass_locked_work(task.locks)

    def _pass_locked_work(self, locks: Mapping[int, Lock]) -> None:
        """Make each machine available only after the locked work that leaves no gap for an average operation."""
        centers = len(self.problem.machines_in)
        counts = np.maximum(np.bincount(self.center_of, minlength=centers), 1)
        mean_run = np.bincount(self.center_of, self.shortest_run, centers) / counts
        for operation, lock in sorted(locks.items(), key=lambda item: item[1][2:]):
            if lock.start <= self.available[lock.machine] + mean_run[self.center_of[operation]]:
                self.available[lock.machine], self.first_family[lock.machine] = lock.end, self.family[operation]

    def network(self) -> Network:
        """The graph with no workcenter sequenced."""
        problem, count = self.problem, len(self.job_of)
        arcs = np.array(list(map(len, problem.successors)), np.int64)
        earlier, later = np.repeat(np.arange(count), arcs), np.fromiter(chain(*problem.successors), np.int64)
        stretch = self._least_stretch[self.center_of]
        run = np.rint(self.shortest_run * stretch)
        duration = run + np.rint(self.own_setup * stretch)
        release = np.array(problem.earliest, float)
        release[list(self.holds)] = np.maximum(release[list(self.holds)], np.array(list(self.holds.values()), float))
        for operation, lock in self.locks.items():
            release[operation], duration[operation] = lock.start, lock.end - lock.start
        batching = np.array([any(problem.capacity[m] > 1 for m in machines) for machines in problem.machines_in])
        shares = np.array([float(problem.lot_share[operations[0]] or 1) for operations in problem.operations_of])
        overlap = np.floor(np.minimum(run, duration) * (1 - shares[self.job_of])) * ~batching[self.center_of]
        return Network(
            first_arc=np.concatenate([[0], np.cumsum(arcs)]),
            successor=later,
            lag=-np.minimum(overlap[earlier], overlap[later]),
            sink=np.where(arcs == 0, self.sinks.of_job[self.job_of], NONE),
            sink_lag=self.sinks.lag[self.job_of],
            release=release,
            duration=duration,
            leader=np.arange(count, dtype=np.int64),
            next_mate=np.full(count, NONE, np.int64),
            next_on_machine=np.full(count, NONE, np.int64),
            head=np.zeros(count),
            by_rank=np.zeros(count, np.int64),
        )

    def machines(self, center: int, operations: Integers, look_at_clock: Callable[[], None]) -> Machines:
        """The tables of one workcenter's machines for these operations, numbered from 0 as in a subproblem."""
        problem, numbers = self.problem, list(self.problem.machines_in[center])
        run = np.repeat(self.shortest_run[operations, None], len(numbers), axis=1)
        for row, operation in enumerate(operations.tolist()):
            eligible = problem.eligible[operation]
            if len(eligible) < len(numbers) or not problem.same_run_everywhere[operation]:
                look_at_clock()
                run[row] = IMPOSSIBLE
                run[row, [m - numbers[0] for m in eligible]] = [problem.run_time(operation, m) for m in eligible]
        families = np.unique(np.concatenate([self.family[operations], self.first_family[numbers]]))
        families = families[families != NONE]
        first_family = self.first_family[numbers]
        return Machines(
            available=self.available[numbers],
            capacity=np.array([min(problem.capacity[machine], len(operations)) for machine in numbers], np.int64),
            first_family=np.where(first_family == NONE, NONE, np.searchsorted(families, first_family)),
            run=np.rint(run * self.stretch[numbers]),
            own_setup=np.rint(self.own_setup[operations] * self._least_stretch[center]),
            family=np.searchsorted(families, self.family[operations]).astype(np.int64),
            changeover=self._changeovers(center, families.tolist()),
        )

    def _changeovers(self, center: int, families: list[int]) -> Floats:
        """The changeover times between these families as a matrix, which is empty if they are all 0."""
        times = self.problem.changeovers[self.problem.machines_in[center][0]]
        rows = {family: row for row, family in enumerate(families)} if times else {}
        table = np.zeros((len(rows), len(rows)))
        for (before, after), time in times.items():
            if before in rows and after in rows:
                table[rows[before], rows[after]] = time
        return np.rint(table * self._least_stretch[center]) if table.any() else np.zeros((0, 0))
