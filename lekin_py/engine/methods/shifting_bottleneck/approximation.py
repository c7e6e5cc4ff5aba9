"""The shop as the graph sees it, with calendars, waits, transfer lots and locks as plain durations and dates."""

from collections.abc import Callable, Mapping, Sequence
from itertools import chain, pairwise

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, Floats, Integers
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Network
from lekin_py.engine.methods.shifting_bottleneck.sinks import Sinks, earliness_holds, sinks_of
from lekin_py.engine.methods.shifting_bottleneck.subproblem import Machines
from lekin_py.engine.methods.shifting_bottleneck.tuning import MOST_STRETCH
from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.locks import Lock
from lekin_py.model.timing.timetable import Timetable


class Approximation:
    """The shop in the simple terms of the graph. The arrays are by operation, or else by machine.

    The calendars are averaged up to the end of the `first` schedule, and a job that may go in any order keeps the
    order that it has there. Workers and tools are left out.
    """

    def __init__(self, task: Task, first: Timetable) -> None:
        self.problem = problem = task.problem
        self.locks, horizon = task.locks, max(first.end)
        self.successors = _with_job_orders(problem, first.sequences)
        self.sinks: Sinks = sinks_of(problem, task.objective)
        self.holds = {o: hold for o, hold in earliness_holds(problem, task.objective).items() if o not in task.locks}
        self.job_of = np.array(problem.job_of, np.int64)
        self.center_of = np.array(problem.workcenter_of, np.int64)
        self.own_setup = np.array(problem.own_setup, float)
        self.size = np.array(problem.size, np.int64)
        self.is_unlimited = np.array([problem.is_unlimited[machines[0]] for machines in problem.machines_in])
        """By workcenter."""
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
            if self.problem.is_unlimited[lock.machine]:
                continue
            if lock.start <= self.available[lock.machine] + mean_run[self.center_of[operation]]:
                self.available[lock.machine], self.first_family[lock.machine] = lock.end, self.family[operation]

    def network(self) -> Network:
        """The graph with no workcenter sequenced."""
        problem, count = self.problem, len(self.job_of)
        arcs = np.array(list(map(len, self.successors)), np.int64)
        earlier, later = np.repeat(np.arange(count), arcs), np.fromiter(chain(*self.successors), np.int64)
        stretch = self._least_stretch[self.center_of]
        run = np.rint(self.shortest_run * stretch)
        duration = run + np.rint(self.own_setup * stretch)
        lead = (duration - run) * np.array(problem.sets_up_ahead) * (run > 0)
        release = np.maximum(np.array(problem.earliest, float), np.array(problem.own_release, float) - lead)
        opens = np.array([problem.available[machines[0]] for machines in problem.machines_in]) * self.is_unlimited
        release = np.maximum(release, opens[self.center_of])
        release[list(self.holds)] = np.maximum(release[list(self.holds)], np.array(list(self.holds.values()), float))
        for operation, lock in self.locks.items():
            release[operation], duration[operation] = lock.start, lock.end - lock.start
        batching = np.array([any(problem.capacity[m] > 1 for m in machines) for machines in problem.machines_in])
        shares = np.array([float(share or 1) for share in problem.lot_share])
        overlap = np.floor(np.minimum(run, duration) * (1 - shares)) * ~batching[self.center_of]
        in_lots = np.minimum(overlap[earlier], overlap[later]) * (self.job_of[earlier] == self.job_of[later])
        routed = [o in route for route, each in zip(problem.successors, self.successors, strict=True) for o in each]
        lag = (np.array(problem.wait, float)[earlier] - in_lots - lead[later]) * np.array(routed, bool)
        sink, last = np.full(count, NONE, np.int64), list(chain(*problem.sinks))
        sink[last] = self.sinks.of_job[self.job_of[last]]
        return Network(
            first_arc=np.concatenate([[0], np.cumsum(arcs)]),
            successor=later,
            lag=np.maximum(lag, -duration[earlier]),  # so that the heads are in topological order
            sink=sink,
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
        tables = list(dict.fromkeys(problem.changeovers[machine] for machine in numbers))
        load = int(self.size[operations].sum())
        return Machines(
            available=self.available[numbers],
            capacity=np.array([min(problem.capacity[machine], load) for machine in numbers], np.int64),
            first_family=np.where(first_family == NONE, NONE, np.searchsorted(families, first_family)),
            run=np.rint(run * self.stretch[numbers]),
            own_setup=np.rint(self.own_setup[operations] * self._least_stretch[center]),
            family=np.searchsorted(families, self.family[operations]).astype(np.int64),
            changeover=np.rint(_stacked(tables, families.tolist()) * self._least_stretch[center]),
            first_row=np.array([tables.index(problem.changeovers[m]) * len(families) for m in numbers], np.int64),
            size=self.size[operations],
        )


def _stacked(tables: Sequence[Mapping[tuple[int, int], int]], families: list[int]) -> Floats:
    """The changeover times between these families as matrices, one below the other. Empty if they are all 0."""
    rows = {family: row for row, family in enumerate(families)} if any(tables) else {}
    stack = np.zeros((len(tables), len(rows), len(rows)))
    for matrix, times in zip(stack, tables, strict=True):
        for (before, after), time in times.items():
            if before in rows and after in rows:
                matrix[rows[before], rows[after]] = time
    return np.vstack(list(stack)) if stack.any() else np.zeros((0, 0))


def _with_job_orders(problem: Problem, sequences: Sequences) -> list[tuple[int, ...]]:
    """Each operation's successors, and in a job that may go in any order also the next one in these sequences."""
    successors = list(problem.successors)
    for resource, sequence in zip(problem.resources, sequences.resources, strict=False):
        for earlier, later in pairwise(sequence if resource.kind == "job" else ()):
            if later not in successors[earlier]:
                successors[earlier] += (later,)
    return successors
