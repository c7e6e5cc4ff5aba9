"""The cost of a schedule as an expression of the model."""

from lekin_py.engine.methods.cp_sat.resequencing import resequenced
from lekin_py.engine.methods.cp_sat.variables import Expression, Variables, negated
from lekin_py.engine.run.goals import Changes, Criterion, Goal, IdleTime, time_worked
from lekin_py.model.objectives import Measure, Objective, Term, cost_scale


class Costs:
    """Turns goals into expressions. A criterion that several goals share is modelled once."""

    def __init__(self, variables: Variables) -> None:
        self._v = variables
        self._completions: dict[int, Expression] = {}
        self._criteria: dict[Criterion, Expression] = {}

    def of(self, goal: Goal) -> Expression:
        for _, criterion in goal.parts:
            if criterion not in self._criteria:
                self._criteria[criterion] = self._criterion(criterion)
        return sum(weight * self._criteria[criterion] for weight, criterion in goal.parts)

    def _criterion(self, criterion: Criterion) -> Expression:
        if isinstance(criterion, IdleTime):
            return self._v.problem.weight_scale * sum(map(self._idle, criterion.machines))
        return self._moved(criterion) if isinstance(criterion, Changes) else self._objective(criterion)

    def _idle(self, machine: int) -> Expression:
        """A machine's last end less its work."""
        v, hint = self._v, self._v.hint
        horizon = max((v.windows[operation][1] for operation in v.operations_on[machine]), default=0)
        busy = []
        for operation in v.in_time(v.operations_on[machine]):
            work, leads = v.of[operation].work, v.of[operation].leads_on[machine]
            if leads is True or isinstance(work, int):
                busy.append(work * leads)
                continue
            is_there = hint.machine[operation] == machine and v.hinted_leader(operation) == operation
            busy.append(v.integer(0, horizon, time_worked(hint, operation) * is_there))
            v.require(busy[-1] == work, leads)
            v.require(busy[-1] == 0, negated(leads))
        batches = hint.sequences.machines[machine]
        since = v.problem.idle_from(machine)
        last_end = v.integer(since, max(horizon, since), hint.end[batches[-1][0]] if batches else since)
        for operation in v.operations_on[machine]:
            v.require(last_end >= v.of[operation].end, v.of[operation].on[machine])
        idle = v.integer(0, horizon, IdleTime((machine,)).cost(hint) // v.problem.weight_scale)
        v.require(idle == last_end - since - sum(busy))
        return idle

    def _moved(self, changes: Changes) -> Expression:
        """The number of operations that leave their old machine or start."""
        v, moved = self._v, []
        hinted = set(changes.moved(v.hint))
        for operation in v.in_time(changes.places):
            place, own = changes.places[operation], v.of[operation]
            moved.append(v.boolean(operation in hinted))
            v.require(own.start == place.start, ~moved[-1])
            v.require(own.on.get(place.machine, False) == 1, ~moved[-1])
        return sum(moved)

    def _objective(self, objective: Objective) -> Expression:
        """The sum of the jobs' terms, or a variable for the largest of them."""
        v, problem = self._v, self._v.problem
        if objective.old_order:
            return cost_scale(problem) * resequenced(v, objective.old_order)
        settled = [cost for cost in [objective.settled_cost(problem)] if cost is not None]
        if objective.measure is Measure.SETUP:
            return problem.weight_scale * sum(own.setup for own in v.of) + sum(settled)
        terms = objective.terms(problem)
        parts = [term.factor * self._measure(objective.measure, term) for term in terms] + settled
        if objective.summed or not terms:
            return sum(parts)
        extremes = (t.factor * (edge - t.reference) for t in terms for edge in self._window(t.job))
        most = max(map(abs, [*extremes, *settled]))
        largest = v.integer(-most if objective.measure is Measure.LATENESS else 0, most, objective.cost(v.hint))
        v.model.add_max_equality(largest, parts)
        return largest

    def _window(self, job: int) -> tuple[int, int]:
        """The earliest and the latest completion of a job."""
        windows = [self._v.windows[operation] for operation in self._v.problem.operations_of[job]]
        least = self._v.problem.carryover.least_completion.get(job, 0)
        return max(least, *(earliest for earliest, _ in windows)), max(least, *(latest for _, latest in windows))

    def _completion(self, job: int) -> Expression:
        """When the last operation of a job ends."""
        v = self._v
        if job not in self._completions:
            ends = [v.of[o].end for o in v.problem.sinks[job]]
            if least := v.problem.carryover.least_completion.get(job):
                ends.append(least)
            self._completions[job] = (
                ends[0] if len(ends) == 1 else v.integer(*self._window(job), v.hint.completion[job])
            )
            if len(ends) > 1:
                v.model.add_max_equality(self._completions[job], ends)
        return self._completions[job]

    def _measure(self, measure: Measure, term: Term) -> Expression:
        """One job's tardiness, earliness or other measure, before its weight."""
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
