"""Running a method on a shop, and timing a schedule that exists already."""

import math
import os
import time
from collections.abc import Callable, Mapping

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.engine.options import parse_options
from lekin_py.engine.registry import Method, method_named
from lekin_py.engine.result import Progress, Result, result_of
from lekin_py.engine.task import Settings, StopSignal, Task
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.objectives import MAINTENANCE_DELAY, default_objective, objective_named, value_of_cost
from lekin_py.model.orders import Orders, orders_of, schedule_of
from lekin_py.model.parts import Number
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop import Shop
from lekin_py.model.timing import Timetable, time_orders

DEFAULT_METHOD = "auto"
DEFAULT_TIME_LIMIT = 10
MOST_THREADS = 256


def solve(
    shop: Shop,
    method: str = DEFAULT_METHOD,
    objective: str | None = None,
    *,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    options: Mapping[str, object] = frozendict(),
    start: Schedule | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: StopSignal | None = None,
) -> Result:
    """Schedule a shop.

    The objective defaults to `weighted-tardiness` where a job has a due date, else `makespan`; `threads` to all cores.
    Optimizers begin from `start` and are never worse than it, and every method keeps its locks.
    `progress` is called at each improvement, from any thread. Setting the event `stop` ends the run early.
    """
    began = time.monotonic()
    _check_shop(shop)
    chosen = method_named(method)
    goal = default_objective(shop) if objective is None else objective_named(objective)
    settings = settings_of(time_limit, threads, seed)
    problem = Problem(shop)
    first = None if start is None else time_orders(problem, orders_of(problem, start))
    report = None if progress is None else lambda task: progress(progress_of(task))
    task = Task(problem, goal, settings, first, stop, report, began)
    best = run_method(chosen, task, options)
    if task.locks and task.bound is not None:
        task.note("The status and the bound hold for the schedules that keep the locks.")
    schedule = schedule_of(problem, best.orders)
    result = result_of(best, schedule, [goal.name], task.proven, objective_bound(task), task.notes, task.details)
    seconds = round(task.seconds, 3)
    return replace(
        result, method=chosen.name, seconds=seconds, schedule=replace(schedule, method=chosen.name, seconds=seconds)
    )


def evaluate(shop: Shop, schedule: Schedule) -> Result:
    """Time a schedule and give its figures. One that does not fit the shop is a `ScheduleError`."""
    _check_shop(shop)
    problem = Problem(shop)
    return result_of(time_orders(problem, orders_of(problem, schedule)), schedule)


def _check_shop(shop: object) -> None:
    if not isinstance(shop, Shop):
        raise InputError(f"a Shop is needed, not a {type(shop).__name__}; lekin_py.read(path) gives one")


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def settings_of(time_limit: float, threads: int | None, seed: int) -> Settings:
    if not 0 < time_limit < math.inf:
        raise InputError(f"the time limit must be a number of seconds above 0, not {time_limit}")
    if threads is not None and not 1 <= threads <= MOST_THREADS:
        raise InputError(f"the number of threads must be from 1 to {MOST_THREADS}, not {threads}")
    return Settings(time_limit, threads or available_cores(), seed % 2**31)


def run_method(method: Method, task: Task, options: Mapping[str, object]) -> Timetable:
    arguments = parse_options(method.name, method.options, options)
    try:
        if task.problem.operations:
            method.function(task, **arguments)
        else:
            task.offer(Orders([[] for _ in task.problem.machines], [[] for _ in task.problem.workers]))
            task.raise_bound(0)
    finally:
        task.close()
    if task.best is None:
        raise MethodError(f"{method.name} {'cannot keep the locks' if task.locks else 'found no schedule'}")
    return task.best


def progress_of(task: Task) -> Progress:
    value, bound = (
        None if cost is None else value_of_cost(task.problem, cost) for cost in (task.best_cost, task.bound)
    )
    return Progress(task.seconds, value, bound, tuple(task.notes))


def objective_bound(task: Task) -> Number | None:
    """The bound on the objective alone. With maintenance jobs the task's bound is on a sum, and says nothing of it."""
    if task.bound is None or MAINTENANCE_DELAY.terms(task.problem):
        return None
    return value_of_cost(task.problem, task.bound)
