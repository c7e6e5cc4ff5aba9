"""The objective, restated for the graph."""

from typing import NamedTuple

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import Floats, Integers
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import SinkObjective
from lekin_py.engine.methods.shifting_bottleneck.tuning import MAKESPAN_BESIDE_SETUPS
from lekin_py.model.objectives import MAINTENANCE_DELAY, Measure, Objective
from lekin_py.model.problem import NONE, Problem


class Sinks(NamedTuple):
    """The nodes of the graph at which jobs end, and what it costs to reach them late."""

    goal: SinkObjective
    of_job: Integers
    """Each job's sink, or `NONE` for a job that the objective ignores."""
    lag: Floats
    """By job, the length of the arcs into its sink."""


def sinks_of(problem: Problem, objective: Objective) -> Sinks:
    """A sink for each job; or one for all, behind arcs of minus their due dates, where only the latest counts.

    Late jobs are pursued as tardiness, and the makespan breaks ties in setup time.
    """
    terms, maintenance = objective.terms(problem), MAINTENANCE_DELAY.terms(problem)
    of_job, lag = np.full(len(problem.jobs), NONE, np.int64), np.zeros(len(problem.jobs))
    measure = Measure.TARDINESS if objective.measure is Measure.LATE else objective.measure
    scale = problem.weight_scale * (problem.ticks_per_unit if objective.measure is Measure.LATE else 1)
    if measure is Measure.SETUP:
        of_job[:] = 0
        due, weight = [0], [MAKESPAN_BESIDE_SETUPS]
    elif terms and not (objective.summed or objective.weighted or measure is Measure.EARLINESS):
        jobs = [term.job for term in terms]
        of_job[jobs], lag[jobs] = 0, [-term.reference for term in terms]
        due, weight = [0], [1.0]
    else:
        of_job[[term.job for term in terms]] = np.arange(len(terms))
        due, weight = [term.reference for term in terms], [term.factor / scale for term in terms]
    counted = len(due)
    of_job[[term.job for term in maintenance]] = counted + np.arange(len(maintenance))
    due += [term.reference for term in maintenance]
    weight += [term.factor / problem.weight_scale for term in maintenance]
    if measure is Measure.SETUP and len(maintenance) == len(problem.jobs):
        weight[0] = 0
    # The reward for slack is divided by the weight, and would outweigh tardiness itself if that were far below 1.
    least = min((each for each in weight if each), default=1) if measure is Measure.TARDINESS else 1
    weights, setup_weight = np.array(weight, float) / min(least, 1), float(measure is Measure.SETUP)
    dues, unit = np.array(due, float), float(problem.ticks_per_unit)
    return Sinks(SinkObjective(int(measure), objective.summed, counted, dues, weights, setup_weight, unit), of_job, lag)


def earliness_holds(problem: Problem, objective: Objective) -> dict[int, int]:
    """For an earliness objective, holds on the last operations that let no job end before it is due."""
    if objective.measure is not Measure.EARLINESS:
        return {}
    holds = {}
    for term in objective.terms(problem):
        last = problem.sinks[term.job][-1]
        holds[last] = max(term.reference - problem.shortest_run[last] - problem.own_setup[last], 0)
    return holds
