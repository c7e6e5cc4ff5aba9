"""How the solver is set up for a task: its workers, their strategies, and the parts of it that must stay off."""

from ortools.sat.python import cp_model

from lekin_py.engine.methods.cp_sat import tuning
from lekin_py.engine.run.settings import available_cores
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure, Objective


def solver_for(task: Task, largest_number: int) -> cp_model.CpSolver:
    """A solver for a task's model, whose times and costs go up to `largest_number`."""
    solver = cp_model.CpSolver()
    parameters = solver.parameters
    parameters.max_time_in_seconds = max(task.seconds_left, 0.001)
    parameters.random_seed = task.seed
    parameters.catch_sigint_signal = False
    # This step of presolve adds a constraint's factors up in 32 bits, and beyond that cuts off solutions.
    # See github.com/google/or-tools/issues/5293.
    parameters.presolve_inclusion_work_limit = 0
    if largest_number > tuning.LARGEST_PRESOLVED:
        # Further workers presolve parts of the model for themselves, and some crash on one that is not presolved.
        parameters.cp_model_presolve, parameters.num_workers = False, 1
    elif task.threads < tuning.WORKERS_FOR_ALL_STRATEGIES and _is_sequencing_for_tardiness(task):
        parameters.linearization_level = 0
        parameters.num_workers = _workers(task, tuning.WORKERS_WITHOUT_RELAXATION)
        if parameters.num_workers > 1:  # the workers beyond these search neighbourhoods of the best schedule
            parameters.subsolvers.extend(["no_lp", "core"])
            parameters.num_full_subsolvers = min(parameters.num_workers - 1, 2)
            parameters.use_feasibility_jump = parameters.use_feasibility_pump = parameters.use_rins_lns = False
    else:
        parameters.num_workers = _workers(task, tuning.WORKERS_FOR_ALL_STRATEGIES)
    return solver


def _workers(task: Task, wanted: int) -> int:
    """One for each thread, or as many as are `wanted` on a small shop if the task may use every core."""
    is_small = len(task.problem.operations) <= tuning.MOST_OPERATIONS_FOR_CROWDING
    return max(task.threads, wanted) if is_small and 1 < task.threads >= available_cores() else task.threads


def _is_sequencing_for_tardiness(task: Task) -> bool:
    """Whether only the order of work is open, and a sum of tardiness counts.

    The linear relaxation then lets all operations run at once, so it bounds nothing and only takes time.
    """
    problem = task.problem
    return (
        all(
            isinstance(part, Objective) and part.summed and part.measure is Measure.TARDINESS
            for _, part in task.goal.parts
        )
        and all(len(machines) == 1 and problem.capacity[machines[0]] == 1 for machines in problem.eligible)
        and not any(problem.changeovers)
    )
