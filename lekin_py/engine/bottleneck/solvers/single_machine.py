"""A single machine, for tardiness or with changeovers."""

from lekin_py.engine.bottleneck.solvers.improvement import improve
from lekin_py.engine.bottleneck.solvers.quick_rules import quick_plan, with_current
from lekin_py.engine.bottleneck.subproblem import Step, Subproblem, steps_of


class TerWithCpi:
    def solve(self, subproblem: Subproblem) -> list[Step]:
        plans = [improve(subproblem, plan) for plan in with_current(subproblem, quick_plan(subproblem))]
        return steps_of(min(plans, key=subproblem.cost_of_plan))
