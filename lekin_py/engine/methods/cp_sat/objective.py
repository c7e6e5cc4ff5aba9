"""The cost of a schedule as an expression of the model."""

from typing import NamedTuple

from lekin_py.engine.methods.cp_sat.cost_scale import CostScale, cost_scale_for
from lekin_py.engine.methods.cp_sat.horizon import longest_changeover
from lekin_py.engine.methods.cp_sat.resequencing import resequenced
from lekin_py.engine.methods.cp_sat.variables import Expression, TooLarge, Variables, negated
from lekin_py.engine.run.goals import Changes, Criterion, Goal, IdleTime, time_worked
from lekin_py.model.objectives import Measure, Objective, Term, cost_scale

_LARGEST_INTEGER = 2**61
"""The solver's integers have 64 bits, of which it keeps some to spare."""


class Cost(NamedTuple):
    """A goal in the model: its `value`, which is never further from 0 than `size`, and what that stands for."""

    value: Expression
    size: int
    scale: CostScale


class _Amount(NamedTuple):
    """A time in grains or a count, of which each costs `factor`. It is never further from 0 than `most`."""

    factor: int
    value: Expression
    most: int
    hinted: int = 0
    """Needed only where the largest amount counts."""


class Costs:
    """Turns goals into expressions. A criterion that several goals share is modelled once."""

    def __init__(self, variables: Variables) -> None:
        self._v = variables
        self._completions: dict[int, Expression] = {}
        self._criteria: dict[Criterion, list[_Amount]] = {}

    def of(self, goal: Goal) -> Cost:
        """Raises `TooLarge` if the solver cannot hold the cost."""
        summed: list[_Amount] = []
        maxima: list[list[_Amount]] = []
        constant = 0
        for weight, criterion in goal.parts:
            if criterion not in self._criteria:
                self._criteria[criterion] = self._criterion(criterion)
            amounts = [amount._replace(factor=weight * amount.factor) for amount in self._criteria[criterion]]
            settled = criterion.settled_cost(self._v.problem) if isinstance(criterion, Objective) else None
            if isinstance(criterion, Objective) and not criterion.summed and amounts:
                maxima.append(amounts if settled is None else [*amounts, self._settled(weight * settled)])
            else:
                summed += amounts
                constant += weight * (settled or 0)
        spans = [(amount.factor, amount.most) for amounts in (summed, *maxima) for amount in amounts]
        scale = cost_scale_for(spans, constant)
        if (size := scale.size(spans)) > _LARGEST_INTEGER:
            raise TooLarge
        value = sum(scale.factor(amount.factor) * amount.value for amount in summed)
        return Cost(value + sum(self._largest(amounts, scale) for amounts in maxima), size, scale)

    @staticmethod
    def _settled(cost: int) -> _Amount:
        sign = -1 if cost < 0 else 1
        return _Amount(abs(cost), sign, 1, sign)

    def _largest(self, amounts: list[_Amount], scale: CostScale) -> Expression:
        amounts = [amount._replace(factor=scale.factor(amount.factor)) for amount in amounts]
        most = max(amount.factor * amount.most for amount in amounts)
        largest = self._v.integer(-most, most, max(amount.factor * amount.hinted for amount in amounts))
        self._v.model.add_max_equality(largest, [amount.factor * amount.value for amount in amounts])
        return largest

    def _time(self, factor: int, time: Expression, most: int, hinted: int = 0) -> _Amount:
        """An amount of time, given in ticks, of which each costs `factor`."""
        grain = self._v.grain
        return _Amount(factor * grain, self._v.in_grains(time), most // grain, hinted // grain)

    def _criterion(self, criterion: Criterion) -> list[_Amount]:
        v, problem = self._v, self._v.problem
        if isinstance(criterion, IdleTime):
            return [self._idle(machine) for machine in criterion.machines]
        if isinstance(criterion, Changes):
            return [_Amount(1, self._moved(criterion), len(criterion.places))]
        if old := criterion.old_order:
            most = len(old.machine) + sum(map(len, old.frozen.values()))
            return [_Amount(cost_scale(problem), resequenced(v, old), most)]
        if criterion.measure is Measure.SETUP:
            longest = max(problem.own_setup) + longest_changeover(problem, range(len(problem.machines)))
            return [self._time(problem.weight_scale, sum(own.setup for own in v.of), longest * len(v.of))]
        return [self._measure(criterion.measure, term) for term in criterion.terms(problem)]

    def _idle(self, machine: int) -> _Amount:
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
            busy.append(v.time(0, horizon, time_worked(hint, operation) * is_there))
            v.require(busy[-1] == work, leads)
            v.require(busy[-1] == 0, negated(leads))
        batches = hint.sequences.machines[machine]
        since = v.problem.idle_from(machine)
        last_end = v.time(since, max(horizon, since), hint.end[batches[-1][0]] if batches else since)
        for operation in v.operations_on[machine]:
            v.require(last_end >= v.of[operation].end, v.of[operation].on[machine])
        idle = v.time(0, horizon, IdleTime((machine,)).cost(hint) // v.problem.weight_scale)
        v.require(idle == last_end - since - sum(busy))
        return self._time(v.problem.weight_scale, idle, horizon)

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
            self._completions[job] = ends[0] if len(ends) == 1 else v.time(*self._window(job), v.hint.completion[job])
            if len(ends) > 1:
                v.model.add_max_equality(self._completions[job], ends)
        return self._completions[job]

    def _measure(self, measure: Measure, term: Term) -> _Amount:
        """One job's tardiness, earliness or other measure."""
        v = self._v
        v.keep_time()
        gap, hinted = self._completion(term.job) - term.reference, v.hint.completion[term.job] - term.reference
        least, most = (edge - term.reference for edge in self._window(term.job))
        if measure is Measure.LATE:
            late = v.boolean(hinted > 0)
            v.require(gap <= 0, ~late)
            v.require(gap > 0, late)
            return _Amount(term.factor, late, 1)
        if measure is Measure.EARLINESS:
            gap, hinted, most = -gap, -hinted, -least
        elif measure is not Measure.TARDINESS:
            return self._time(term.factor, gap, max(most, -least), hinted)
        excess = v.time(0, max(most, 0), hinted)
        v.model.add_max_equality(excess, [gap, 0])
        return self._time(term.factor, excess, max(most, 0), max(hinted, 0))
