"""A single machine, for tardiness or with changeovers."""

from itertools import permutations

from lekin_py.engine.methods.shifting_bottleneck.solvers.improvement import improve
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import quick_order, with_current
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, linear_order_of, steps_of
from lekin_py.engine.methods.shifting_bottleneck.tuning import MOST_TO_ENUMERATE


class TerWithCpi:
    """A solver that improves the rule TER's sequence by CPI, and tries all sequences of a few operations."""

    def solve(self, subproblem: Subproblem) -> list[MachineBatch]:
        orders = [improve(subproblem, order) for order in with_current(subproblem, quick_order(subproblem))]
        if subproblem.size <= MOST_TO_ENUMERATE:
            sequences = permutations(range(subproblem.size))
            orders += [linear_order_of([MachineBatch(0, (o,)) for o in each]) for each in sequences]
        return steps_of(min(orders, key=subproblem.cost_of_order))
