"""Schedules side by side: their figures, the best among them, and what each job gains or loses."""

import weakref
from collections.abc import Sequence
from dataclasses import dataclass, field

from lekin_py.model.objectives import OBJECTIVES, Measure, Objective, value_of_cost
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Number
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

    problem: "weakref.ref[Problem]" = field(compare=False)
    completion: Sequence[int]
    total_setup: int
    _values: dict[str, Number] = field(default_factory=dict, compare=False)

    def value(self, objective: Objective) -> Number:
        if objective.name not in self._values:
            problem = self.problem()
            assert problem is not None
            cost = objective.cost_of(problem, self.completion, self.total_setup)
            self._values[objective.name] = value_of_cost(problem, cost)
        return self._values[objective.name]


_outcomes: dict[int, Outcome] = {}
"""By the identity of the sequences, for as long as they exist."""


def outcome_of_timetable(timetable: Timetable) -> Outcome:
    """A timetable's outcome, which is remembered for as long as its sequences exist."""
    key = id(timetable.sequences)
    if key not in _outcomes:
        weakref.finalize(timetable.sequences, _outcomes.pop, key)
    elif _outcomes[key].problem() is timetable.problem:
        return _outcomes[key]
    outcome = _outcomes[key] = Outcome(weakref.ref(timetable.problem), timetable.completion, timetable.total_setup)
    return outcome


def outcome_of(workspace: Workspace, plan: Plan) -> Outcome:
    """A plan's outcome. The plan is timed only if that is not known yet."""
    known = _outcomes.get(id(plan.sequences))
    if known is not None and known.problem() is workspace.problem:
        return known
    return outcome_of_timetable(workspace.timetable_of(plan))


def key_objectives(problem: Problem, first: Objective) -> list[Objective]:
    """`first`, and then the usual figures that can tell this shop's schedules apart."""
    dated = any(due is not None for due in problem.due)
    has_setups = any(problem.changeovers) or any(problem.own_setup)
    others = (OBJECTIVES[name] for name in _KEY_FIGURES if name != first.name)
    return [
        first,
        *(o for o in others if (dated or not o.needs_due_dates) and (has_setups or o.measure is not Measure.SETUP)),
    ]


def non_dominated(points: Sequence[Sequence[Number]]) -> list[int]:
    """The places of the points that no other beats in one figure without losing in another, by their first figure."""

    def beats(one: Sequence[Number], other: Sequence[Number]) -> bool:
        return one != other and all(mine <= theirs for mine, theirs in zip(one, other, strict=True))

    front = (place for place, point in enumerate(points) if not any(beats(other, point) for other in points))
    return sorted(front, key=lambda place: tuple(points[place]))


@dataclass(frozen=True)
class JobChange:
    """When a job was done `before`, when it is done `now`, and when it is due, in ticks."""

    job: int
    before: int
    now: int
    due: int | None

    @property
    def delay(self) -> int:
        return self.now - self.before

    @property
    def became_late(self) -> bool:
        return self.due is not None and self.before <= self.due < self.now

    @property
    def became_on_time(self) -> bool:
        return self.due is not None and self.now <= self.due < self.before


def job_changes(problem: Problem, before: Outcome, now: Outcome) -> list[JobChange]:
    """The jobs that end at another time: first those that cross their due date, and the greatest delay first."""
    ends = enumerate(zip(before.completion, now.completion, problem.due, strict=True))
    changes = (JobChange(job, old, new, due) for job, (old, new, due) in ends if old != new)
    return sorted(changes, key=lambda change: (not change.became_late, not change.became_on_time, -change.delay))
