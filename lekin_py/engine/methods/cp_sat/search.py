"""Building the model, and running the solver under the task's clock and stop signal."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from lekin_py.engine.methods.cp_sat import tuning
from lekin_py.engine.methods.cp_sat.calendars import add_calendars
from lekin_py.engine.methods.cp_sat.machines import add_machines
from lekin_py.engine.methods.cp_sat.objective import Costs
from lekin_py.engine.methods.cp_sat.resources import add_resources
from lekin_py.engine.methods.cp_sat.routes import add_routes
from lekin_py.engine.methods.cp_sat.solution import sequences_from
from lekin_py.engine.methods.cp_sat.variables import OutOfTime, Variables
from lekin_py.engine.run.settings import available_cores
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.timing.timetable import Timetable

_LARGEST_EXACT_COST = 2**52
"""CP-SAT reports costs as floats, which hold whole numbers exactly only up to about here."""
_TOO_LARGE = "cp-sat cannot hold this shop's numbers: its times are too large, or its weights have too many decimals"


def build_model(task: Task, hint: Timetable, out_of_time: Callable[[], bool]) -> Variables:
    """The whole model of a task. Raises `OutOfTime`, or `MethodError` if the shop's numbers are too large."""
    v = Variables(task, hint, out_of_time)
    problem = task.problem
    reach = max(*(latest for _, latest in v.windows), *(abs(due or 0) for due in problem.due), problem.ticks_per_unit)
    heaviest = sum(weight for weight, _ in task.goal.parts)
    if heaviest * reach * max(*problem.weight, problem.weight_scale) * len(problem.jobs) > _LARGEST_EXACT_COST:
        raise MethodError(_TOO_LARGE)
    add_machines(v)
    add_resources(v)
    add_routes(v, add_calendars(v))
    costs = Costs(v)
    v.model.minimize(costs.of(task.goal))
    for goal, most in task.limits:
        v.require(costs.of(goal) <= most)
    return v


def search(task: Task, hint: Timetable, interrupted: Callable[[], bool] = lambda: False) -> bool:
    """Offer what CP-SAT finds, and its bounds. False if the model was too large to try."""
    built_by = task.seconds + task.seconds_left * tuning.BUILDING_SHARE
    try:
        variables = build_model(task, hint, lambda: task.is_over() or task.seconds > built_by)
    except OutOfTime:
        return False
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(task.seconds_left, 0.001)
    solver.parameters.num_workers = _workers(task)
    solver.parameters.random_seed = task.seed
    solver.parameters.catch_sigint_signal = False
    solver.best_bound_callback = lambda bound: _raise_bound(task, bound)
    reporter = _Reporter(variables)

    pool = ThreadPoolExecutor(1, "cp-sat")
    running = pool.submit(solver.solve, variables.model, reporter)
    try:
        while not (running.done() or task.is_over() or interrupted() or reporter.failure):
            wait([running], tuning.POLL_SECONDS)
    finally:
        # The solver can be slow to notice; the answer does not wait for it.
        threading.Thread(target=_stop, args=(solver, running.done), name="cp-sat stop").start()
        wait([running], tuning.WIND_DOWN_SECONDS)
        pool.shutdown(wait=False)
    if reporter.failure:
        raise reporter.failure
    if running.done():
        status = running.result()
        if status == cp_model.MODEL_INVALID:
            raise MethodError(_TOO_LARGE)
        if status == cp_model.INFEASIBLE:
            raise MethodError("cp-sat found its own model contradictory; please report this shop")
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            _raise_bound(task, solver.best_objective_bound)
    return True


def _workers(task: Task) -> int:
    """How many workers CP-SAT gets: one for each thread, or more on a small shop if the task may use every core."""
    is_small = len(task.problem.operations) <= tuning.MOST_OPERATIONS_FOR_CROWDING
    crowded = is_small and 1 < task.threads >= available_cores()
    return max(task.threads, tuning.WORKERS_FOR_ALL_STRATEGIES) if crowded else task.threads


def _stop(solver: cp_model.CpSolver, done: Callable[[], bool]) -> None:
    """Tell the solver to stop, again and again: a request that comes before the search has begun is lost."""
    pause = threading.Event()
    while not done():
        solver.stop_search()
        pause.wait(tuning.POLL_SECONDS)


def _raise_bound(task: Task, bound: float) -> None:
    """Pass the solver's bound on as a whole number, allowing for the error of a float."""
    if math.isfinite(bound):
        task.raise_bound(math.ceil(bound - 1e-4 - abs(bound) * 1e-15))


class _Reporter(cp_model.CpSolverSolutionCallback):
    """Offers the task each better solution as the solver finds it."""

    def __init__(self, variables: Variables) -> None:
        super().__init__()
        self._variables = variables
        self.failure: Exception | None = None

    def on_solution_callback(self) -> None:
        task = self._variables.task
        try:
            if task.best_cost is None or self.objective_value < task.best_cost - 0.5:
                task.offer(sequences_from(self._variables, self.value))
        except Exception as error:  # it would abort the process from within the solver's thread
            self.failure = error
