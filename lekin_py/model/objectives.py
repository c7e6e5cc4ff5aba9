"""The objectives, declared as data so that every method reads the same definitions.

A *cost* is an objective's value as a whole number: the value times `cost_scale`, and for a `Blend` also times its
`scale`.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from fractions import Fraction
from functools import cached_property
from itertools import compress, count, repeat
from math import lcm
from operator import mul
from typing import Any

from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import plain
from lekin_py.model.text.weighted_sums import is_sum, read_sum, weight_text
from lekin_py.model.timing.old_order import OldOrder
from lekin_py.model.timing.timetable import Timetable


class Measure(IntEnum):
    """What an objective looks at: in each job, or from `SETUP` on in the machines' sequences."""

    COMPLETION = 0
    FLOW = 1
    LATENESS = 2
    TARDINESS = 3
    EARLINESS = 4
    LATE = 5
    SETUP = 6
    RESEQUENCED = 7


@dataclass(frozen=True)
class Term:
    """One job's part in an objective: `factor` times the measure of its completion against `reference`."""

    job: int
    factor: int
    reference: int


@dataclass(frozen=True)
class Objective:
    """Something to minimise: a `measure` of each job, perhaps weighted, as a sum or a maximum over the jobs."""

    name: str
    title: str
    measure: Measure
    summed: bool
    """Whether the jobs' terms are added up; otherwise the largest counts."""
    weighted: bool = False
    of_maintenance: bool = False
    """Whether it counts only the maintenance jobs; otherwise it counts only the others."""
    old_order: OldOrder | None = None
    """What resequenced operations are counted against."""

    def against(self, old_order: OldOrder | None) -> "Objective":
        """The objective with the old plan that it needs, if it needs one. Raises `InputError` if that is missing."""
        if self.measure is not Measure.RESEQUENCED or self.old_order:
            return self
        if old_order is None:
            raise InputError(f"the objective {self.name} counts changes to an old plan, and there is none")
        return replace(self, old_order=old_order)

    @property
    def main(self) -> "Objective":
        """What stands for it where a blend cannot: itself, or a blend's first term."""
        return self

    @property
    def scale(self) -> int:
        """What the weights of a blend are multiplied by, to make them whole numbers. Otherwise 1."""
        return 1

    @property
    def heading(self) -> str:
        """Its title where there is little room."""
        return self.title

    @property
    def needs_due_dates(self) -> bool:
        return Measure.LATENESS <= self.measure <= Measure.LATE

    def terms(self, problem: Problem) -> list[Term]:
        """A term for each job that counts. Where due dates matter, a job without one does not."""
        counts = self._counts(problem)
        return list(map(Term, *(compress(each, counts) for each in (count(), *self._factors_and_references(problem)))))

    def _counts(self, problem: Problem) -> Sequence[bool]:
        """By job, whether it has a term."""
        if self.measure >= Measure.SETUP:
            return ()
        wanted, is_undated = self.of_maintenance, not self.needs_due_dates
        jobs = zip(problem.is_maintenance, problem.due, strict=True)
        return [is_maintenance == wanted and (is_undated or due is not None) for is_maintenance, due in jobs]

    def _factors_and_references(self, problem: Problem) -> tuple[Iterable[int], Iterable[Any]]:
        """Both by job. The reference of a job that has no term may be None."""
        factors: Iterable[int] = problem.weight if self.weighted else repeat(problem.weight_scale)
        if self.measure is Measure.LATE:
            factors = map(mul, factors, repeat(problem.ticks_per_unit))
        if self.needs_due_dates:
            return factors, problem.due
        return factors, problem.release if self.measure is Measure.FLOW else repeat(0)

    def cost_of(self, problem: Problem, completion: Sequence[int | None], total_setup: int = 0) -> int:
        """The cost of these completion times, which are by job. Jobs without one are left out."""
        settled = self.settled_cost(problem)
        if self.measure is Measure.SETUP:
            return total_setup * problem.weight_scale + (settled or 0)
        jobs = compress(zip(completion, *self._factors_and_references(problem), strict=False), self._counts(problem))
        gaps = ((factor, end - reference) for end, factor, reference in jobs if end is not None)
        match self.measure:
            case Measure.TARDINESS:
                costs = [factor * gap for factor, gap in gaps if gap > 0]
            case Measure.EARLINESS:
                costs = [factor * -gap for factor, gap in gaps if gap < 0]
            case Measure.LATE:
                costs = [factor for factor, gap in gaps if gap > 0]
            case _:
                costs = [factor * gap for factor, gap in gaps]
        costs += [] if settled is None else [settled]
        return sum(costs) if self.summed else max(costs, default=0)

    def settled_cost(self, problem: Problem) -> int | None:
        """The cost of the work that has been left out of a remainder, if any of it counts. It is one more term."""
        return problem.carryover.costs.get(self.name)

    def cost(self, timetable: Timetable) -> int:
        if old_order := self.against(None).old_order:
            return len(old_order.resequenced(timetable)) * cost_scale(timetable.problem)
        return self.cost_of(timetable.problem, timetable.completion, timetable.total_setup)

    def value(self, timetable: Timetable) -> Number:
        return self.value_of(timetable.problem, self.cost(timetable))

    def value_of(self, problem: Problem, cost: int) -> Number:
        """One of its costs in the shop's own units."""
        return plain(Fraction(cost, cost_scale(problem) * self.scale))


@dataclass(frozen=True)
class Blend(Objective):
    """A sum of objectives, each with a weight. Make one with `blend_of`.

    It prices a schedule like any objective, but has no terms of its own: a method is given its parts, as a `Goal`.
    """

    parts: tuple[tuple[Fraction, Objective], ...] = ()

    @property
    def main(self) -> Objective:
        return self.parts[0][1]

    @property
    def scale(self) -> int:
        return lcm(*(weight.denominator for weight, _ in self.parts))

    @property
    def heading(self) -> str:
        return "Blend"

    @cached_property
    def whole_parts(self) -> tuple[tuple[int, Objective], ...]:
        """The parts, with their weights times the `scale`."""
        return tuple((int(weight * self.scale), objective) for weight, objective in self.parts)

    def terms(self, problem: Problem) -> list[Term]:
        raise TypeError("a blend has no terms of its own")

    def cost_of(self, problem: Problem, completion: Sequence[int | None], total_setup: int = 0) -> int:
        return sum(weight * part.cost_of(problem, completion, total_setup) for weight, part in self.whole_parts)


OBJECTIVES = {
    objective.name: objective
    for objective in (
        Objective("makespan", "Makespan", Measure.COMPLETION, summed=False),
        Objective("max-lateness", "Maximum lateness", Measure.LATENESS, summed=False),
        Objective("max-weighted-lateness", "Maximum weighted lateness", Measure.LATENESS, summed=False, weighted=True),
        Objective("max-tardiness", "Maximum tardiness", Measure.TARDINESS, summed=False),
        Objective("max-earliness", "Maximum earliness", Measure.EARLINESS, summed=False),
        Objective("late-jobs", "Late jobs", Measure.LATE, summed=True),
        Objective("weighted-late-jobs", "Weighted late jobs", Measure.LATE, summed=True, weighted=True),
        Objective("total-completion", "Total completion", Measure.COMPLETION, summed=True),
        Objective("weighted-completion", "Weighted completion", Measure.COMPLETION, summed=True, weighted=True),
        Objective("weighted-flow", "Weighted flow time", Measure.FLOW, summed=True, weighted=True),
        Objective("total-tardiness", "Total tardiness", Measure.TARDINESS, summed=True),
        Objective("weighted-tardiness", "Weighted tardiness", Measure.TARDINESS, summed=True, weighted=True),
        Objective("total-earliness", "Total earliness", Measure.EARLINESS, summed=True),
        Objective("total-setup", "Total setup", Measure.SETUP, summed=True),
    )
}
MAINTENANCE_DELAY = Objective(
    "maintenance_delay", "Maintenance delay", Measure.TARDINESS, summed=True, weighted=True, of_maintenance=True
)
RESEQUENCED = Objective("resequenced", "Resequenced operations", Measure.RESEQUENCED, summed=True)
"""It has a value only `against` an old plan, and so is not among the `OBJECTIVES`."""


def objective_named(name: str) -> Objective:
    """Look an objective up, or read a blend such as `total-tardiness + 0.5*total-setup`. Raises `InputError`."""
    if is_sum(name):
        return blend_of([(weight, objective_named(part)) for weight, part in read_sum(name)])
    known = {**OBJECTIVES, RESEQUENCED.name: RESEQUENCED}
    if name.strip().lower() not in known:
        raise InputError(f"there is no objective {name!r}{suggestion(name, known)}")
    return known[name.strip().lower()]


def blend_of(weighted: Sequence[tuple[Fraction, Objective]]) -> Objective:
    """The sum of these objectives, less those of weight 0. One alone of weight 1 is itself. Raises `InputError`."""
    objectives = [objective for _, objective in weighted]
    if twice := next((objective for objective in objectives if objectives.count(objective) > 1), None):
        raise InputError(f"the objective {twice.name} is in the blend twice")
    if RESEQUENCED in objectives:
        raise InputError(f"{RESEQUENCED.name} cannot be blended; rank it after the blend, with a tolerance")
    if not (parts := tuple(part for part in weighted if part[0])):
        raise InputError("a blend needs a weight above 0")
    if len(parts) == 1 and parts[0][0] == 1:
        return parts[0][1]
    name = "+".join(f"{weight_text(weight)}*" * (weight != 1) + each.name for weight, each in parts)
    title = " + ".join(f"{weight_text(weight)} × " * (weight != 1) + each.title for weight, each in parts)
    return Blend(name, title.capitalize(), parts[0][1].measure, summed=True, weighted=True, parts=parts)


def default_objective(shop: Shop) -> Objective:
    """Weighted tardiness if any job but maintenance has a due date, and otherwise the makespan."""
    dated = any(job.due is not None and not job.maintenance for job in shop.jobs)
    return OBJECTIVES["weighted-tardiness" if dated else "makespan"]


def cost_scale(problem: Problem) -> int:
    return problem.ticks_per_unit * problem.weight_scale


def value_of_cost(problem: Problem, cost: int) -> Number:
    """A cost in the shop's own units."""
    return plain(Fraction(cost, cost_scale(problem)))


def total_cost(objective: Objective, timetable: Timetable) -> int:
    """What a method minimises: the objective, plus the delay of maintenance jobs."""
    return objective.cost(timetable) + objective.scale * MAINTENANCE_DELAY.cost(timetable)


def all_values(timetable: Timetable) -> dict[str, Number]:
    return {name: objective.value(timetable) for name, objective in OBJECTIVES.items()}
