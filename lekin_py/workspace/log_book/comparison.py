"""Schedules side by side: their figures, the best among them, and what each job gains or loses."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from fractions import Fraction
from typing import NamedTuple
from weakref import WeakKeyDictionary

from lekin_py.model.objectives import OBJECTIVES, Blend, Measure, Objective
from lekin_py.model.problem import Problem
from lekin_py.model.scenarios.changes import figures_caveat
from lekin_py.model.shop.parts import Number, TimeScale
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import SECONDS_IN, date_of, exact, plain
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.state import Plan
from lekin_py.workspace.workspace import Workspace

_KEY_FIGURES = (
    *("makespan", "late-jobs", "total-setup", "weighted-completion", "max-tardiness"),
    *("weighted-tardiness", "total-tardiness", "total-completion"),
)


@dataclass(frozen=True)
class Outcome:
    """All that the objectives look at in a schedule. Each value is worked out once."""

    problem: Problem = field(compare=False)
    completion: Sequence[int]
    total_setup: int
    _values: dict[str, Number] = field(default_factory=dict, compare=False)

    def value(self, objective: Objective) -> Number:
        if objective.name not in self._values:
            cost = objective.cost_of(self.problem, self.completion, self.total_setup)
            self._values[objective.name] = objective.value_of(self.problem, cost)
        return self._values[objective.name]


_outcomes: WeakKeyDictionary[Timetable, Outcome] = WeakKeyDictionary()


def outcome_of_timetable(timetable: Timetable) -> Outcome:
    """A timetable's outcome, which is remembered for as long as that exists."""
    if timetable not in _outcomes:
        _outcomes[timetable] = Outcome(timetable.problem, timetable.completion, timetable.total_setup)
    return _outcomes[timetable]


def outcome_of(workspace: Workspace, plan: Plan) -> Outcome:
    """A plan's outcome, in the shop that it is kept with if it has one."""
    return outcome_of_timetable(workspace.timetable_of(plan))


def caveats_of(present: Shop, outcomes: Sequence[Outcome]) -> list[str]:
    """For each outcome, why its figures do not compare with the present shop's, unless all compare as they are."""
    shops = [outcome.problem.shop for outcome in outcomes]
    if not any(figures_caveat(shops[0], shop) for shop in shops):
        return [""] * len(shops)
    return [figures_caveat(present, shop) for shop in shops]


def best_of(values: Sequence[Number], caveats: Sequence[str]) -> list[bool]:
    """Which values are the best of those that can be compared. None is, if these are all equal."""
    rivals = [value for value, caveat in zip(values, caveats, strict=True) if not caveat]
    return [not caveat and value == min(rivals) < max(rivals) for value, caveat in zip(values, caveats, strict=True)]


def key_objectives(problem: Problem, first: Objective) -> list[Objective]:
    """`first` and any terms of it, and then the usual figures that can tell this shop's schedules apart."""
    dated = any(due is not None for due in problem.due)
    has_setups = any(problem.changeovers) or any(problem.own_setup)
    leading = [first, *(part for _, part in (first.parts if isinstance(first, Blend) else ()))]
    others = (OBJECTIVES[name] for name in _KEY_FIGURES if OBJECTIVES[name] not in leading)
    return [
        *leading,
        *(o for o in others if (dated or not o.needs_due_dates) and (has_setups or o.measure is not Measure.SETUP)),
    ]


def non_dominated(points: Sequence[Sequence[Number]]) -> list[int]:
    """The places of the points that no other beats in one figure without losing in another, by their first figure."""

    def beats(one: Sequence[Number], other: Sequence[Number]) -> bool:
        return one != other and all(mine <= theirs for mine, theirs in zip(one, other, strict=True))

    front = (place for place, point in enumerate(points) if not any(beats(other, point) for other in points))
    return sorted(front, key=lambda place: tuple(points[place]))


class Finish(NamedTuple):
    """When a job is done in one schedule, and when it is due there, in the shop's unit."""

    end: Number
    due: Number | None

    @property
    def is_late(self) -> bool:
        return self.due is not None and self.end > self.due


@dataclass(frozen=True)
class JobChange:
    """How a job ends `before` and `now`. One of the two is None if that schedule's shop lacks the job."""

    job: str
    before: Finish | None
    now: Finish | None

    @property
    def delay(self) -> Number:
        return plain(exact(self.now.end) - exact(self.before.end)) if self.before and self.now else 0

    @property
    def became_late(self) -> bool:
        return bool(self.before and self.now and self.now.is_late and not self.before.is_late)

    @property
    def became_on_time(self) -> bool:
        return bool(self.before and self.now and self.before.is_late and not self.now.is_late)


def job_changes(before: Outcome, now: Outcome) -> list[JobChange]:
    """The jobs that fare differently, matched by name.

    First come those that cross their due date, then those that only one side has, and the greatest delay first.
    """
    scale = now.problem.shop.time
    old, new = _finishes(before, scale), _finishes(now, scale)
    changes = (JobChange(job, old.get(job), new.get(job)) for job in new | old)
    differing = (c for c in changes if c.delay or c.became_late or c.became_on_time or not (c.before and c.now))
    return sorted(differing, key=lambda c: (not c.became_late, not c.became_on_time, bool(c.delay), -c.delay))


def _finishes(outcome: Outcome, scale: TimeScale) -> dict[str, Finish]:
    """By job, on a given time scale. Dates stay the same dates; without them the numbers stay."""
    problem, own = outcome.problem, outcome.problem.shop.time
    zero, other_zero, stretch, shift = date_of(0, own), date_of(0, scale), Fraction(1), Fraction(0)
    if zero and other_zero and own.unit and scale.unit:
        stretch = Fraction(SECONDS_IN[own.unit], SECONDS_IN[scale.unit])
        shift = Fraction((zero - other_zero) // timedelta(seconds=1), SECONDS_IN[scale.unit])

    def moment(time: Number) -> Number:
        return time if stretch == 1 and not shift else plain(exact(time) * stretch + shift)

    return {
        job.id: Finish(moment(problem.units(end)), None if job.due is None else moment(job.due))
        for job, end in zip(problem.jobs, outcome.completion, strict=True)
    }
