"""The cost of a schedule as an expression of the model."""

from lekin_py.engine.cp_sat.variables import Expression, Variables
from lekin_py.model.objectives import Measure, Objective, Term


class Costs:
    def __init__(self, variables: Variables) -> None:
        self._v = variables
        self._completions: dict[int, Expression] = {}

    def of(self, objective: Objective) -> Expression:
        v, problem = self._v, self._v.problem
        if objective.measure is Measure.SETUP:
            return problem.weight_scale * sum(own.setup for own in v.of)
        terms = objective.terms(problem)
        parts = [term.factor * self._measure(objective.measure, term) for term in terms]
        if objective.summed or not terms:
            return sum(parts)
        most = max(t.factor * max(abs(edge - t.reference) for edge in self._window(t.job)) for t in terms)
        largest = v.integer(-most if objective.measure is Measure.LATENESS else 0, most, objective.cost(v.hint))
        v.model.add_max_equality(largest, parts)
        return largest

    def _window(self, job: int) -> tuple[int, int]:
        windows = [self._v.windows[operation] for operation in self._v.problem.operations_of[job]]
        return max(earliest for earliest, _ in windows), max(latest for _, latest in windows)

    def _completion(self, job: int) -> Expression:
        v = self._v
        if job not in self._completions:
            ends = [v.of[o].end for o in v.problem.operations_of[job] if not v.problem.successors[o]]
            self._completions[job] = (
                ends[0] if len(ends) == 1 else v.integer(*self._window(job), v.hint.completion[job])
            )
            if len(ends) > 1:
                v.model.add_max_equality(self._completions[job], ends)
        return self._completions[job]

    def _measure(self, measure: Measure, term: Term) -> Expression:
        v = self._v
        v.keep_time()
        gap, hinted = self._completion(term.job) - term.reference, v.hint.completion[term.job] - term.reference
        least, most = (edge - term.reference for edge in self._window(term.job))
        if measure is Measure.LATE:
            late = v.boolean(hinted > 0)
            v.require(gap <= 0, ~late)
            v.require(gap > 0, late)
            return late
        if measure is Measure.EARLINESS:
            gap, hinted, most = -gap, -hinted, -least
        elif measure is not Measure.TARDINESS:
            return gap
        excess = v.integer(0, max(most, 0), hinted)
        v.model.add_max_equality(excess, [gap, 0])
        return excess
