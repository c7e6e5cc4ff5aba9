"""Which solver a subproblem gets."""

from collections.abc import Sequence
from dataclasses import dataclass

from lekin_py.engine.methods.shifting_bottleneck.solvers.annealing import Annealing
from lekin_py.engine.methods.shifting_bottleneck.solvers.batch_machines import BatchCutting
from lekin_py.engine.methods.shifting_bottleneck.solvers.carlier import Carlier
from lekin_py.engine.methods.shifting_bottleneck.solvers.parallel_machines import BeamSearch
from lekin_py.engine.methods.shifting_bottleneck.solvers.single_machine import TerWithCpi
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, SubproblemSolver
from lekin_py.model.objectives import Measure, Objective


@dataclass(frozen=True)
class ByKindOfWorkcenter:
    """A solver that passes each subproblem on to the one that is made for its machines."""

    beam_width: int

    def solve(self, subproblem: Subproblem) -> Sequence[MachineBatch]:
        machines, goal = subproblem.machines, subproblem.goal
        if machines.capacity.max() > 1:
            return BatchCutting().solve(subproblem)
        if len(machines.capacity) > 1:
            return BeamSearch(self.beam_width).solve(subproblem)
        if not goal.summed and len(goal.due) == 1 and not machines.changeover.size:
            return Carlier().solve(subproblem)
        return TerWithCpi().solve(subproblem)


def solver_for(objective: Objective, beam_width: int) -> SubproblemSolver:
    """The built-in solver for an objective."""
    latest_job = not objective.summed and not objective.weighted and objective.measure is not Measure.EARLINESS
    if latest_job or objective.measure in (Measure.TARDINESS, Measure.LATE):
        return ByKindOfWorkcenter(beam_width)
    return Annealing()
