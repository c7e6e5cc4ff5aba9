"""A single machine, for tardiness or with changeovers."""

from itertools import permutations

from lekin_py.engine.bottleneck.solvers.improvement import improve
from lekin_py.engine.bottleneck.solvers.quick_rules import quick_plan, with_current
from lekin_py.engine.bottleneck.subproblem import Step, Subproblem, plan_of, steps_of

_MOST_TO_ENUMERATE = 5


class TerWithCpi:
    def solve(self, subproblem: Subproblem) -> list[Step]:
        plans = [improve(subproblem, plan) for plan in with_current(subproblem, quick_plan(subproblem))]
        if subproblem.size <= _MOST_TO_ENUMERATE:
            plans += [plan_of([Step(0, (o,)) for o in order]) for order in permutations(range(subproblem.size))]
        return steps_of(min(plans, key=subproblem.cost_of_plan))
