"""Simulated annealing, for any workcenter and any objective."""

from dataclasses import dataclass

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.annealing import DRAWS_PER_STEP, anneal
from lekin_py.engine.methods.shifting_bottleneck.kernels.dispatching import DUE_DATE
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import by_rule, quick_order, with_current
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, steps_of

_STAGES = 10
_LAST_TEMPERATURE = 0.02
"""As a share of the first, which is about what it costs to delay one job by half an operation."""


@dataclass(frozen=True)
class Annealing:
    steps_per_operation: int = 200

    def solve(self, subproblem: Subproblem) -> list[MachineBatch]:
        tables, goal = subproblem.tables, subproblem.goal
        starts = [*with_current(subproblem, quick_order(subproblem)), by_rule(subproblem, DUE_DATE)]
        best = min(starts, key=subproblem.cost_of_order)
        linear_order = best.copy()
        weight = max(goal.weight.sum() / max(len(goal.weight), 1), goal.setup_weight)
        time = tables.changeover.mean() if goal.setup_weight and tables.changeover.size else tables.shortest.mean()
        steps, per_call = self.steps_per_operation * subproblem.size // _STAGES, subproblem.rounds_per_call()
        for temperature in weight * time / 2 * np.geomspace(1, _LAST_TEMPERATURE, _STAGES):
            for done in range(0, steps, per_call):
                if subproblem.is_over():
                    return steps_of(best)
                draws = subproblem.random.random((min(per_call, steps - done), DRAWS_PER_STEP))
                anneal(tables, subproblem.scratch, linear_order, best, temperature, draws)
        return steps_of(best)
