"""Building the model, and running the solver under the task's clock and stop signal."""

import math
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import NamedTuple

from ortools.sat.python import cp_model

from lekin_py.engine.methods.cp_sat import tuning
from lekin_py.engine.methods.cp_sat.constraints.calendars import add_calendars
from lekin_py.engine.methods.cp_sat.constraints.machines import add_machines
from lekin_py.engine.methods.cp_sat.constraints.resources import add_resources
from lekin_py.engine.methods.cp_sat.constraints.routes import add_routes
from lekin_py.engine.methods.cp_sat.objective import Cost, Costs
from lekin_py.engine.methods.cp_sat.parameters import solver_for
from lekin_py.engine.methods.cp_sat.solution import sequences_from
from lekin_py.engine.methods.cp_sat.variables import OutOfTime, TooLarge, Variables
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.timing.timetable import Timetable

_TOO_LARGE = "cp-sat cannot hold this shop's numbers: its times are too large"
_UNRELIABLE = "This shop's times are so large and so fine that CP-SAT's proofs cannot be trusted, so none is claimed."
_ROUNDED = "The weights have too many digits for CP-SAT, so it has rounded them, and its bound allows for that."


class Model(NamedTuple):
    """The whole model of a task, and the `cost` that it minimizes."""

    variables: Variables
    cost: Cost
    horizon: int
    """In grains."""
    largest_cost: int
    """The `size` of the cost or of a limit, whichever is the largest."""

    @property
    def is_reliable(self) -> bool:
        """Whether its numbers are small enough for the solver's bounds and proofs to be believed."""
        return self.horizon <= tuning.LARGEST_RELIABLE_TIME and self.largest_cost <= tuning.LARGEST_RELIABLE_COST


def build_model(task: Task, hint: Timetable, out_of_time: Callable[[], bool]) -> Model:
    """Raises `OutOfTime` or `TooLarge`."""
    v = Variables(task, hint, out_of_time)
    add_machines(v)
    add_resources(v)
    add_routes(v, add_calendars(v))
    costs = Costs(v)
    cost = costs.of(task.goal)
    v.model.minimize(cost.value)
    sizes = [cost.size]
    for goal, most in task.limits:
        limited = costs.of(goal)
        v.require(limited.value <= min(limited.scale.most_value(most), limited.size))
        sizes.append(limited.size)
    return Model(v, cost, max(latest for _, latest in v.windows) // v.grain, max(sizes))


def search(
    task: Task, hint: Timetable, interrupted: Callable[[], bool] = lambda: False, explains: bool = False
) -> bool:
    """Offer what CP-SAT finds, and its bounds. False if the model was too large to try.

    If it `explains`, a note says where the shop's numbers have cost the proof.
    Raises `MethodError` if the solver cannot hold the shop's numbers.
    """
    built_by = task.seconds + min(task.seconds_left * tuning.BUILDING_SHARE, tuning.MOST_BUILDING_SECONDS)
    try:
        model = build_model(task, hint, lambda: task.is_over() or task.seconds > built_by)
    except OutOfTime:
        return False
    except TooLarge:
        raise MethodError(_TOO_LARGE) from None
    solver, reporter = solver_for(task, max(model.horizon, model.largest_cost)), _Reporter(model)
    solver.best_bound_callback = lambda bound: _raise_bound(model, bound)

    pool = ThreadPoolExecutor(1, "cp-sat")
    running = pool.submit(solver.solve, model.variables.model, reporter)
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
        if status == cp_model.INFEASIBLE and model.is_reliable:
            raise MethodError("cp-sat found its own model contradictory; please report this shop")
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            _raise_bound(model, solver.best_objective_bound)
    if explains and not task.proven and (model.cost.scale.error or not model.is_reliable):
        task.note(_ROUNDED if model.is_reliable else _UNRELIABLE)
    return True


def _stop(solver: cp_model.CpSolver, done: Callable[[], bool]) -> None:
    """Tell the solver to stop, again and again: a request that comes before the search has begun is lost."""
    pause = threading.Event()
    while not done():
        solver.stop_search()
        pause.wait(tuning.POLL_SECONDS)


def _raise_bound(model: Model, bound: float) -> None:
    """Pass the solver's bound on as a cost, allowing for the error of a float."""
    if model.is_reliable and math.isfinite(bound):
        model.variables.task.raise_bound(model.cost.scale.least_cost(math.ceil(bound - 0.01)))


class _Reporter(cp_model.CpSolverSolutionCallback):
    """Offers the task each solution that may be better, as the solver finds it."""

    def __init__(self, model: Model) -> None:
        super().__init__()
        self._variables, self._cost = model.variables, model.cost
        self.failure: Exception | None = None

    def on_solution_callback(self) -> None:
        task = self._variables.task
        try:
            if task.best_cost is None or self._cost.scale.least_cost(self.value(self._cost.value)) < task.best_cost:
                task.offer(sequences_from(self._variables, self.value))
        except Exception as error:  # it would abort the process from within the solver's thread
            self.failure = error
