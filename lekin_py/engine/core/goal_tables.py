"""A task's goal and limits as the core's tables."""

import math

from lekin_py.engine.core.kernels.tables import IDLE, Criterion, LimitRow, TermRow
from lekin_py.engine.run.goals import Goal, IdleTime, Limit
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure, Objective, cost_scale
from lekin_py.model.timing.timetable import Timetable

_Row = tuple[int, bool, int, int, float]
_RUNS_IN_A_TYPICAL_DELAY = 3


class GoalTables:
    """Holds the `tables` goal, term, limit and limit_criterion. A job's further sinks are appended to `arcs`."""

    def __init__(self, task: Task, arcs: list[int]) -> None:
        self._problem, self._arcs = task.problem, arcs
        mean_run = sum(task.problem.shortest_run) / len(task.problem.operations)
        self.typical_delay = float(_RUNS_IN_A_TYPICAL_DELAY * max(mean_run, 1))
        self._terms: list[tuple[int, int, int, int, float, int]] = []
        goals, limit_goals, limits = self._rows(task.goal), list[_Row](), []
        for goal, most in task.limits:
            first = len(limit_goals)
            limit_goals += self._rows(goal)
            limits.append(
                (first, len(limit_goals), most, self._steepness(goals) / self._steepness(limit_goals[first:]))
            )
        self.tables = (
            Criterion.table(goals),
            TermRow.table(self._terms),
            LimitRow.table(limits),
            Criterion.table(limit_goals),
        )

    def _rows(self, goal: Goal) -> list[_Row]:
        problem, rows = self._problem, list[_Row]()
        for weight, criterion in goal.parts:
            first = len(self._terms)
            if isinstance(criterion, IdleTime):
                count, factor = len(problem.operations), weight * problem.weight_scale
                self._terms += [(count + m, 0, 0, 0, factor, problem.idle_from(m)) for m in criterion.machines]
                rows.append((IDLE, True, first, len(self._terms), 0))
                continue
            assert isinstance(criterion, Objective), "only CP-SAT counts moved operations"
            if criterion.old_order:  # its one term is the cost of an operation
                self._terms.append((0, 0, 0, 0, weight * cost_scale(problem), 0))
            for term in criterion.terms(problem):
                sink, *others = problem.sinks[term.job]
                arcs = len(self._arcs), len(self._arcs) + len(others)
                least = problem.carryover.least_completion.get(term.job, 0)
                self._terms.append((sink, *arcs, term.reference, weight * term.factor, least))
                self._arcs += others
            if (settled := criterion.settled_cost(problem)) is not None:
                cost = float(weight * settled)
            else:
                cost = 0 if criterion.summed or first == len(self._terms) else -math.inf
            rows.append((criterion.measure, criterion.summed, first, len(self._terms), cost))
        return rows

    def _steepness(self, rows: list[_Row]) -> float:
        """Roughly, by how much a goal rises when the work is delayed by a tick."""
        steepness = 0.0
        for measure, summed, first, end, _ in rows:
            factors = [term[4] for term in self._terms[first:end]] or [
                self._problem.weight_scale * (measure == Measure.SETUP)
            ]
            rise = sum(factors) / len(factors) ** 0.5 if summed else max(factors)
            steepness += rise / self.typical_delay if measure in (Measure.LATE, Measure.RESEQUENCED) else rise
        return steepness or 1


def least_ends(task: Task, first: Timetable) -> dict[int, int]:
    """Where earliness counts, one last operation of each job is made to wait, so that it ends no sooner than this.

    For earliness alone that is the due date. Among other goals it is as late as keeps the earliness of `first`.
    """
    problem, ends = task.problem, dict[int, int]()
    for goal, most in (Limit(task.goal, task.goal.cost(first)), *task.limits):
        for weight, objective in goal.objectives():
            if objective.measure is not Measure.EARLINESS:
                continue
            largest = objective.cost(first) + (most - goal.cost(first)) // weight
            for term in objective.terms(problem):
                allowed = (
                    max(term.reference - first.completion[term.job], 0) if objective.summed else largest // term.factor
                )
                if free := [sink for sink in problem.sinks[term.job] if sink not in task.locks]:
                    last = free[0] if task.is_plain else max(free, key=first.end.__getitem__)
                    ends[last] = max(ends.get(last, 0), term.reference - (0 if task.is_plain else allowed))
    return ends
