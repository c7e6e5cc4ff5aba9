"""A single machine, for tardiness or with changeovers."""

from itertools import permutations

from lekin_py.engine.methods.shifting_bottleneck.solvers.improvement import improve
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import quick_order, with_current
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, linear_order_of, steps_of

_MOST_TO_ENUMERATE = 5


class TerWithCpi:
    def solve(self, subproblem: Subproblem) -> list[MachineBatch]:
        linear_orders = [
            improve(subproblem, linear_order) for linear_order in with_current(subproblem, quick_order(subproblem))
        ]
        if subproblem.size <= _MOST_TO_ENUMERATE:
            linear_orders += [
                linear_order_of([MachineBatch(0, (o,)) for o in order])
                for order in permutations(range(subproblem.size))
            ]
        return steps_of(min(linear_orders, key=subproblem.cost_of_order))
