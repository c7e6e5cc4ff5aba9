"""Elite schedules to breed from. They are kept apart at first, and less so as time runs out."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import numpy as np
import os

from lekin_py.engine.local_search.kernels.tabu_state import Array

def P(name, default):
    return float(os.environ.get(name, default))

T = TypeVar("T")
_DISTANCE_OF_ANOTHER_MACHINE = 4


@dataclass(frozen=True, eq=False)
class Elite(Generic[T]):
    """A schedule, with arrays by operation."""

    schedule: T
    cost: float
    moment: Array
    """A time that rises along every route and every machine. Any average of two such keeps what both agree on."""
    machine: Array
    rank: Array
    """The place on the machine."""

    def distance(self, other: "Elite[T]") -> float:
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


class Population(Generic[T]):
    """Not thread-safe: the caller holds a lock."""

    def __init__(self, job_of: list[int]) -> None:
        self._job_of = np.array(job_of)
        self.elites: list[Elite[T]] = []
        self._spread = 0.0

    def by_job(self, rng: np.random.Generator) -> Array:
        """For each operation, its job's random number between -1 and 1."""
        return rng.uniform(-1, 1, self._job_of[-1] + 1)[self._job_of]

    def blend(self, rng: np.random.Generator) -> Blend[T]:
        one, other = (self.elites[index] for index in rng.choice(len(self.elites), 2, replace=False))
        share = rng.uniform(0.35, 0.65) + P("JN", 0.2) * self.by_job(rng)
        return Blend(one, other, share * one.moment + (1 - share) * other.moment, rng.random(len(share)) < share)

    def admit(self, new: Elite[T], size: int, progress: float, is_founder: bool) -> None:
        distances = [new.distance(elite) for elite in self.elites]
        if is_founder and distances:
            self._spread = float(np.mean(distances))
        least = max(P("D0", 0.3) * self._spread * (1 - progress / P("DE", 0.9)), 1)
        close = [elite for elite, distance in zip(self.elites, distances, strict=True) if distance < least]
        if all(new.cost <= elite.cost for elite in close):
            others = [elite for elite in self.elites if elite not in close]
            self.elites = sorted([new, *others], key=lambda elite: elite.cost)[:size]
