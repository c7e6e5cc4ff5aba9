"""A shop as a PyJobShop model, for all shops and objectives that it can state exactly.

It has no batches, and no worker who leaves after the setup. Its changeovers need nothing but the machine, may be done
before the work arrives, and run on through breaks. Its lags between operations are fixed, and count clock time.
"""

import time
from itertools import permutations

from ortools.sat.python import cp_model
from pyjobshop import MAX_VALUE, Model
from pyjobshop.solvers.ortools import CPModel

import lekin_py
from lekin_py.model.objectives import OBJECTIVES, Measure, value_of_cost
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN
from lekin_py.model.timing.rules import lot_time

WEIGHT_NAMES = {
    "makespan": "weight_makespan",
    "max-tardiness": "weight_max_tardiness",
    "total-earliness": "weight_total_earliness",
    **dict.fromkeys(["late-jobs", "weighted-late-jobs"], "weight_tardy_jobs"),
    **dict.fromkeys(["total-tardiness", "weighted-tardiness"], "weight_total_tardiness"),
    **dict.fromkeys(["total-completion", "weighted-completion", "weighted-flow"], "weight_total_flow_time"),
}
MOST_CHANGEOVER_CELLS = 2 * 10**8
"""It keeps the changeovers in a full table of resources × operations × operations."""


def obstacle(shop, objective):
    """What PyJobShop cannot state of this shop and objective, or nothing."""
    problem = Problem(shop)
    operations = range(len(problem.operations))
    closes = has_breaks(problem)
    set_apart = [o for o in operations if has_setup_apart(problem, o)]
    lots = [o for a, b in arcs(problem) if problem.passes_lots(a, b) for o in (a, b)]

    def holds_more(o):
        return problem.crews[o] or problem.tools[o]

    def waits_for_work(o):
        is_ahead = problem.sets_up_ahead[o] and problem.shortest_run[o]
        return not is_ahead and (problem.predecessors[o] or problem.own_release[o])

    obstacles = {
        "the objective": objective not in WEIGHT_NAMES,
        "maintenance or progress": problem.has_now or any(job.maintenance for job in shop.jobs),
        "batches": any(capacity > 1 for capacity in problem.capacity),
        "setters": any(problem.has_setter),
        "changeovers that wait for work, a worker, a tool or a shift": any(
            closes or holds_more(o) or waits_for_work(o) for o in set_apart
        ),
        "setups ahead on an unlimited workcenter": any(problem.is_unlimited[problem.eligible[o][0]] for o in set_apart),
        "transfer lots whose times vary": any(
            closes or has_setup_apart(problem, o) or not problem.same_run_everywhere[o] for o in lots
        ),
        "work of no length that needs more than a machine": any(
            not problem.shortest_run[o] and (closes or holds_more(o) or set_apart) for o in operations
        ),
        "so many changeovers": set_apart and len(problem.machines) * len(operations) ** 2 > MOST_CHANGEOVER_CELLS,
    }
    return next((name for name, is_there in obstacles.items() if is_there), "")


def has_breaks(problem):
    return any(hours != ALWAYS_OPEN for hours in (*problem.working_time, *problem.worker_time))


def arcs(problem):
    return ((earlier, later) for later, before in enumerate(problem.predecessors) for earlier in before)


def has_setup_apart(problem, operation):
    """Whether its setup is PyJobShop's time between two tasks. Otherwise it is part of the task."""
    machines = problem.machines_in[problem.workcenter_of[operation]]
    has_own_setups_ahead = problem.sets_up_ahead[operation] and any(problem.own_setup)
    return has_own_setups_ahead or any(problem.changeovers[machine] for machine in machines)


def model_of(problem, objective):
    """The model, whose objective is our cost."""
    model = Model()
    horizon = MAX_VALUE
    if has_breaks(problem):  # each must be listed, so the plan may take twice as long as a rule's, after any due date
        by_rule = problem.ticks(lekin_py.solve(problem.shop, "fcfs").values["makespan"])
        horizon = 2 * by_rule + max(filter(None, problem.due), default=0)
    tasks = add_tasks(model, problem, objective, horizon)
    machines = add_modes(model, problem, tasks, horizon)
    add_changeovers(model, problem, tasks, machines)
    for earlier, later in arcs(problem):
        wait = problem.wait[earlier]
        if problem.passes_lots(earlier, later):
            first, last = (lot_time(problem.shortest_run[o], problem.lot_share[o]) for o in (earlier, later))
            model.add_start_before_start(tasks[earlier], tasks[later], problem.own_setup[earlier] + first + wait)
            model.add_end_before_end(tasks[earlier], tasks[later], wait + last)
        else:
            model.add_end_before_start(tasks[earlier], tasks[later], wait)
    factor = 1 if objective.weighted else problem.weight_scale
    unit = problem.ticks_per_unit if objective.measure is Measure.LATE else 1
    model.set_objective(**{WEIGHT_NAMES[objective.name]: factor * unit})
    return model


def add_tasks(model, problem, objective, horizon):
    jobs, closes = [], has_breaks(problem)
    for weight, release, due in zip(problem.weight, problem.release, problem.due, strict=True):
        counts = due is not None or not objective.needs_due_dates
        weight = counts * (weight if objective.weighted else 1)
        jobs.append(model.add_job(weight, release * (objective.measure is Measure.FLOW), due_date=due or 0))
    return [
        model.add_task(jobs[job], earliest_start=release, latest_end=horizon, allow_breaks=closes and not is_unbroken)
        for job, release, is_unbroken in zip(problem.job_of, problem.own_release, problem.is_unbroken, strict=True)
    ]


def add_modes(model, problem, tasks, horizon):
    """Add the resources, and a mode for each machine and team that can do a task. Returns the machines."""

    def breaks(hours, available=0):
        spans = [(max(start, available), end) for start, end in hours.closed_spans(0, horizon) if end > available]
        return [(0, available)] * (available > 0) + [(start, min(end, horizon + 1)) for start, end in spans]

    machines, set_apart = (
        [],
        {m for o, able in enumerate(problem.eligible) if has_setup_apart(problem, o) for m in able},
    )
    for number, hours in enumerate(problem.working_time):
        closed = breaks(hours, 0 if number in set_apart else problem.available[number])
        machines.append(
            model.add_renewable(len(tasks), closed) if problem.is_unlimited[number] else model.add_machine(closed)
        )
    pools = {pool: model.add_renewable(len(pool)) for pool in {pool for held in problem.tools for pool in held}}
    for team in (team for teams in problem.teams_in for team in teams):
        pools[team] = model.add_renewable(len(team), breaks(problem.worker_time[team.start]))
    for operation, task in enumerate(tasks):
        setup = 0 if has_setup_apart(problem, operation) else problem.own_setup[operation]
        for machine in problem.eligible[operation]:
            for team in problem.teams_for(operation, machine) if problem.crews[operation] else [None]:
                held = [pools[pool] for pool in (*problem.tools[operation], *filter(None, [team]))]
                run = problem.run_time_with(operation, machine, team.start if team else NONE)
                model.add_mode(task, [machines[machine], *held], setup + run, [0] + [1] * len(held))
    return machines


def add_changeovers(model, problem, tasks, machines):
    """A machine's first changeover follows a task of no length at time 0, and includes any wait for the machine."""
    set_apart = [o for o in range(len(tasks)) if has_setup_apart(problem, o)]
    for number, (machine, table) in enumerate(zip(machines, problem.changeovers, strict=True)):
        operations = [o for o in set_apart if number in problem.eligible[o]]
        for earlier, later in permutations(operations, 2):
            if setup := table.get((problem.family[earlier], problem.family[later]), 0) + problem.own_setup[later]:
                model.add_setup_time(machine, tasks[earlier], tasks[later], setup)
        firsts = {
            o: table.get((problem.first_family[number], problem.family[o]), 0) + problem.own_setup[o]
            for o in operations
        }
        if firsts and (problem.available[number] or any(firsts.values())):
            model.add_mode(outset := model.add_task(latest_start=0), machine, 0)
            for operation, setup in firsts.items():
                model.add_setup_time(machine, outset, tasks[operation], problem.available[number] + setup)


def run(shop, objective, seconds, workers, seed=0):
    """Pairs of seconds and objective value, one for each improvement. Building the model counts as time."""
    began, problem, history = time.perf_counter(), Problem(shop), []

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            history.append((time.perf_counter() - began, value_of_cost(problem, round(self.objective_value))))

    built, solver = CPModel(model_of(problem, OBJECTIVES[objective]).data()).model, cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(seconds - (time.perf_counter() - began), 0.01)
    solver.parameters.num_workers, solver.parameters.random_seed = workers, seed
    solver.solve(built, Recorder())
    return history
