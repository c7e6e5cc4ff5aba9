"""A shop as a PyJobShop model: routes as graphs, eligible machines, releases, and makespan or weighted tardiness."""

import time

from ortools.sat.python import cp_model
from pyjobshop import Model
from pyjobshop.solvers.ortools import CPModel

from lekin_py.model.features import Feature, features_of
from lekin_py.model.objectives import value_of_cost
from lekin_py.model.problem import Problem

# Its setups may run before the job arrives and it has no batches, pauses or lots, so other shops would not compare.
COMPARABLE = {
    Feature.ASSEMBLY,
    Feature.RECIRCULATION,
    Feature.PARALLEL_MACHINES,
    Feature.SPEEDS,
    Feature.ELIGIBILITY,
    Feature.OWN_SETUPS,
    Feature.RELEASES,
    Feature.DUE_DATES,
    Feature.WEIGHTS,
}


def takes(shop):
    return features_of(shop).keys() <= COMPARABLE


def run(shop, objective, seconds, workers):
    """Pairs of seconds and objective value, one for each improvement. Building the model counts as time."""
    began, problem, model = time.perf_counter(), Problem(shop), Model()
    machines = [model.add_machine() for _ in problem.machines]
    jobs = [
        model.add_job(weight, release, due_date=due)
        for weight, release, due in zip(problem.weight, problem.release, problem.due, strict=True)
    ]
    tasks = [model.add_task(jobs[job]) for job in problem.job_of]
    for number, task in enumerate(tasks):
        for machine in problem.eligible[number]:
            model.add_mode(task, machines[machine], problem.own_setup[number] + problem.run_time(number, machine))
        for earlier in problem.predecessors[number]:
            model.add_end_before_start(tasks[earlier], task)
    weights = {
        "makespan": {"weight_makespan": problem.weight_scale},
        "weighted-tardiness": {"weight_total_tardiness": 1},
    }
    model.set_objective(**weights[objective])
    history = []

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            history.append((time.perf_counter() - began, value_of_cost(problem, round(self.objective_value))))

    built, solver = CPModel(model.data()).model, cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(seconds - (time.perf_counter() - began), 0.01)
    solver.parameters.num_workers = workers
    solver.solve(built, Recorder())
    return history
