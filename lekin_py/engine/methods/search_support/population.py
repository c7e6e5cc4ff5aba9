"""Elite schedules to breed from. They are kept apart at first, and less so as time runs out."""

from dataclasses import dataclass
from itertools import chain
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import Problem

T = TypeVar("T")
_DISTANCE_OF_ANOTHER_MACHINE = 4
"""An operation on another machine is as far away as one that has moved so many places."""
_PARENT_SHARE = 0.35, 0.65
"""How much of a blend comes from its first parent."""
_KEPT_APART, _KEPT_APART_UNTIL = 0.3, 0.9
"""Elites keep this share of the founders' distance at first, and none once this share of the budget is spent."""


class Variety(NamedTuple):
    """How much new schedules differ from old ones."""

    sway: float = 0.2
    """How far a job's share from the first parent may differ from the blend's. From 1 on, most jobs have one parent."""
    founder_shift: float = 0.3
    mutant_shift: float = 0.4
    """How far a job may be shifted, as a share of the schedule's length."""


@dataclass(frozen=True, eq=False)
class Elite(Generic[T]):
    """A schedule, with arrays by operation."""

    schedule: T
    cost: float
    moment: Array
    """A time that rises along every machine and, setups ahead aside, every route.
    Any average of two such keeps what both agree on."""
    machine: Array
    rank: Array
    """The place on the machine."""

    def distance(self, other: "Elite[T]") -> float:
        """How far all operations together are from their places in the other."""
        same = self.machine == other.machine
        return float(np.abs(self.rank - other.rank)[same].sum() + _DISTANCE_OF_ANOTHER_MACHINE * (~same).sum())


@dataclass(frozen=True)
class Blend(Generic[T]):
    """A schedule about halfway between two."""

    one: Elite[T]
    other: Elite[T]
    moment: Array
    like_one: Array
    """For each operation, whether it takes its machine from `one`."""


class RouteSorter:
    """Sorts operations by moments that need not respect the routes, as after shifting a job that another needs."""

    def __init__(self, problem: Problem) -> None:
        self._successors = problem.successors
        self._earlier = np.repeat(np.arange(len(problem.successors)), list(map(len, problem.successors)))
        self._later = np.fromiter(chain(*problem.successors), np.int64)

    def __call__(self, moment: Array) -> Array:
        """All operations by their moments, except that each comes after its predecessors."""
        if (moment[self._earlier] < moment[self._later]).all():
            return np.argsort(moment, kind="stable")
        return np.fromiter(TopologicalWalk(self._successors).in_order(moment.tolist().__getitem__), np.int64)


class Population(Generic[T]):
    """The elites, cheapest first. It is not thread-safe: the caller holds a lock."""

    def __init__(self, job_of: tuple[int, ...], variety: Variety) -> None:
        self._job_of, self._variety = np.array(job_of), variety
        self.elites: list[Elite[T]] = []
        self._spread = 0.0

    def _by_job(self, rng: np.random.Generator) -> Array:
        """For each operation, its job's random number between -1 and 1."""
        return rng.uniform(-1, 1, self._job_of[-1] + 1)[self._job_of]

    def scattered(self, elite: Elite[T], rng: np.random.Generator) -> Array:
        """Its moments, with each job shifted as a whole."""
        return elite.moment + self._by_job(rng) * elite.moment.max() * self._variety.founder_shift

    def blend(self, rng: np.random.Generator, mutation: float = 0) -> Blend[T]:
        """Blend two random elites. With the chance `mutation`, one job is shifted as a whole."""
        one, other = (self.elites[index] for index in rng.choice(len(self.elites), 2, replace=False))
        share = np.clip(rng.uniform(*_PARENT_SHARE) + self._variety.sway * self._by_job(rng), 0, 1)
        moment = share * one.moment + (1 - share) * other.moment
        if rng.random() < mutation:
            is_shifted = self._job_of == rng.choice(self._job_of)
            moment[is_shifted] += rng.uniform(-1, 1) * moment.max() * self._variety.mutant_shift
        return Blend(one, other, moment, rng.random(len(share)) < share)

    def admit(self, new: Elite[T], size: int, progress: float, is_founder: bool) -> None:
        """Let a schedule in, in place of those that are close to it, unless one of them is better."""
        distances = [new.distance(elite) for elite in self.elites]
        if is_founder and distances:
            self._spread = float(np.mean(distances))
        least = max(_KEPT_APART * self._spread * (1 - progress / _KEPT_APART_UNTIL), 1)
        close = [elite for elite, distance in zip(self.elites, distances, strict=True) if distance < least]
        if all(new.cost <= elite.cost for elite in close):
            others = [elite for elite in self.elites if elite not in close]
            self.elites = sorted([new, *others], key=lambda elite: elite.cost)[:size]
