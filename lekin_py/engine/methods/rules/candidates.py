"""What a rule sees of the operations that wait at a machine. Times are in ticks.

Compiled, it sees the same as a `Candidate` of `kernels/queues.py`.
"""

import math
import random
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from lekin_py.engine.methods.rules.tuning import REMAINING_SHARE
from lekin_py.model.graphs import reachable
from lekin_py.model.problem import Problem

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def where(condition: Any, then: Any, otherwise: Any) -> Floats:
    """`np.where`, for index functions: compiled, it takes single numbers."""
    chosen: Floats = np.where(condition, then, otherwise)
    return chosen


class Facts:
    """Figures about a whole shop that rules draw on, each worked out when it is first asked for."""

    def __init__(self, problem: Problem, seed: int) -> None:
        self.problem, self._seed = problem, seed
        self.waiting_at = [0] * len(problem.machines_in)
        """By workcenter, how many operations wait there now. The dispatcher keeps it up to date."""
        self.work_after = list(problem.work_after)
        """As in `Problem`; but in a job that may go in any order, all else that is not scheduled yet."""

    def set_work_left(self, operations: Sequence[int]) -> None:
        """Note that these operations are what is left of a job that may go in any order."""
        runs = self.problem.shortest_run
        total = sum(runs[operation] for operation in operations)
        for operation in operations:
            self.work_after[operation] = max(total - runs[operation], self.problem.work_after[operation])
            self.columns[operation, 2] = self.work_after[operation]
            self.successor_count[operation] = len(operations) - 1

    @cached_property
    def due(self) -> list[float]:
        """By job. One without a due date of its own is due when the jobs that need it must have it."""
        problem, job_of = self.problem, self.problem.job_of
        dates = [math.inf if due is None else due for due in problem.due]
        for later in reversed([o for o in problem.route_order if problem.operations[o].needs]):
            needed_by = dates[job_of[later]] - problem.work_after[later] - problem.shortest_run[later]
            for earlier in problem.predecessors[later]:
                if (job := job_of[earlier]) != job_of[later] and problem.due[job] is None:
                    dates[job] = min(dates[job], needed_by - problem.wait[earlier])
        return dates

    @cached_property
    def weight(self) -> list[float]:
        return [job.weight for job in self.problem.jobs]

    @cached_property
    def lottery(self) -> list[float]:
        """A random number for each operation."""
        draw = random.Random(self._seed).random
        return [draw() for _ in self.problem.operations]

    @cached_property
    def successor_count(self) -> list[int]:
        """For each operation, how many come after it in its job, directly or not; in any order, all that are left."""
        job_of, counts = self.problem.job_of, [0] * len(self.problem.operations)
        successors = [
            [o for o in later if job_of[o] == job] for later, job in zip(self.problem.successors, job_of, strict=True)
        ]
        for operation in reversed(self.problem.route_order):
            if len(following := successors[operation]) == 1:
                counts[operation] = counts[following[0]] + 1
            elif following:
                counts[operation] = len(reachable(following, successors.__getitem__))
        return counts

    @cached_property
    def columns(self) -> Floats:
        """For each operation: due date, weight, work after it, and the next workcenter (-1 if there is none)."""
        problem, jobs = self.problem, np.array(self.problem.job_of)
        following = [problem.workcenter_of[later[0]] if later else -1 for later in problem.successors]
        return np.array([np.array(self.due)[jobs], np.array(self.weight)[jobs], self.work_after, following], float).T

    @cached_property
    def means(self) -> list[tuple[float, float]]:
        """For each workcenter: its mean run time, and its mean changeover over all ordered pairs of its operations."""
        problem = self.problem
        families: list[Counter[int]] = [Counter() for _ in problem.machines_in]
        work = [0] * len(families)
        for center, family, run in zip(problem.workcenter_of, problem.family, problem.shortest_run, strict=True):
            families[center][family] += 1
            work[center] += run
        means = []
        for machines, counts, total in zip(problem.machines_in, families, work, strict=True):
            size = counts.total() or 1
            tables = Counter(problem.changeovers[machine] for machine in machines).items()
            changeovers = sum(n * time * counts[a] * counts[b] for table, n in tables for (a, b), time in table.items())
            means.append((total / size, changeovers / (size**2 * len(machines))))
        return means


class Candidate:
    """One waiting operation, at a machine that is free from `now`."""

    __slots__ = ("facts", "job", "now", "operation", "ready", "run", "setup")

    def __init__(self, facts: Facts, operation: int, ready: int, now: int, run: int, setup: int) -> None:
        self.facts, self.operation, self.job = facts, operation, facts.problem.job_of[operation]
        self.ready, self.now, self.run, self.setup = ready, now, run, setup

    @property
    def due(self) -> float:
        return self.facts.due[self.job]

    @property
    def weight(self) -> float:
        return self.facts.weight[self.job]

    @property
    def work_after(self) -> int:
        return self.facts.work_after[self.operation]

    @property
    def release(self) -> int:
        return self.facts.problem.release[self.job]

    @property
    def successors(self) -> int:
        return self.facts.successor_count[self.operation]

    @property
    def machines(self) -> int:
        return len(self.facts.problem.eligible[self.operation])

    @property
    def lottery(self) -> float:
        return self.facts.lottery[self.operation]

    @property
    def remaining(self) -> int:
        return self.run + self.work_after

    @property
    def time_to_finish(self) -> float:
        """About how long its job still needs: the wait until it is ready, its setup, and the remaining work."""
        return max(self.ready - self.now, 0) + self.setup + REMAINING_SHARE * self.remaining


class Candidates:
    """A whole queue at once, as arrays, for the rules whose ranking changes as time passes."""

    def __init__(self, facts: Facts, workcenter: int, now: int, columns: Floats, setup: Floats) -> None:
        self.facts, self.now, self.setup = facts, now, setup
        self.mean_run, self.mean_changeover = facts.means[workcenter]
        self.due: Floats = columns[0]
        self.weight: Floats = columns[1]
        self.work_after: Floats = columns[2]
        self.next_workcenter: Floats = columns[3]
        self.ready: Floats = columns[4]
        self.run: Floats = columns[5]

    @property
    def next_queue(self) -> Floats:
        """How many operations wait at the workcenter that follows."""
        queues, following = self.facts.waiting_at, self.next_workcenter.astype(np.int64)
        if len(following) < len(queues):
            return np.array([queues[center] if center >= 0 else 0 for center in following.tolist()], float)
        return np.array([*queues, 0], float)[following]

    @property
    def remaining(self) -> Floats:
        return self.run + self.work_after

    @property
    def time_to_finish(self) -> Floats:
        return np.maximum(self.ready - self.now, 0) + self.setup + REMAINING_SHARE * self.remaining
