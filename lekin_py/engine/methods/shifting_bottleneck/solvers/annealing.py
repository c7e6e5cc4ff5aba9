"""Simulated annealing, for any workcenter and any objective."""

from dataclasses import dataclass

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.annealing import DRAWS_PER_STEP, anneal
from lekin_py.engine.methods.shifting_bottleneck.kernels.dispatching import DUE_DATE
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import by_rule, quick_order, with_current
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, steps_of
from lekin_py.engine.methods.shifting_bottleneck.tuning import LAST_TEMPERATURE, STEPS_PER_OPERATION, TEMPERATURES


@dataclass(frozen=True)
class Annealing:
    """A solver that anneals the best of the quick rules' linear orders and the current one."""

    steps_per_operation: int = STEPS_PER_OPERATION

    def solve(self, subproblem: Subproblem) -> list[MachineBatch]:
        tables, goal = subproblem.tables, subproblem.goal
        starts = [*with_current(subproblem, quick_order(subproblem)), by_rule(subproblem, DUE_DATE)]
        best = min(starts, key=subproblem.cost_of_order)
        order = best.copy()
        weight = max(goal.weight.sum() / max(len(goal.weight), 1), goal.setup_weight)
        time = tables.changeover.mean() if goal.setup_weight and tables.changeover.size else tables.shortest.mean()
        steps, per_call = self.steps_per_operation * subproblem.size // TEMPERATURES, subproblem.rounds_per_call()
        for temperature in weight * time / 2 * np.geomspace(1, LAST_TEMPERATURE, TEMPERATURES):
            for done in range(0, steps, per_call):
                if subproblem.is_over():
                    return steps_of(best)
                draws = subproblem.rng.random((min(per_call, steps - done), DRAWS_PER_STEP))
                anneal(tables, subproblem.scratch, order, best, temperature, draws)
        return steps_of(best)
