"""One whole run: a method on a task, for one objective, ranked ones or a Pareto front, and what came of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from lekin_py.engine.methods.auto import auto, load_for_stages
from lekin_py.engine.methods.first_solution import start_for_stages
from lekin_py.engine.multi_objective.lexicographic import Level, minimise_in_turn
from lekin_py.engine.multi_objective.pareto import ParetoFront
from lekin_py.engine.multi_objective.stages import Optimizer
from lekin_py.engine.replanning.fewest_changes import minimise_changes, seconds_for_fewest_changes
from lekin_py.engine.result import Progress
from lekin_py.engine.run.options import parse_options
from lekin_py.engine.run.registry import Group, Method, all_methods
from lekin_py.engine.run.task import Conclusion, Task
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.objectives import MAINTENANCE_DELAY, Objective, value_of_cost
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.parts import Number
from lekin_py.model.timing.timetable import Timetable


@dataclass(frozen=True)
class Answer:
    """What a run has found, still by number. `solve` turns it into a `Result`."""

    timetable: Timetable
    objectives: tuple[str, ...] = ()
    proven: bool = False
    bound: Number | None = None
    """A lower bound on the value of the first objective."""
    details: Mapping[str, Any] = field(default_factory=dict)


def run_method(method: Method, task: Task, options: Mapping[str, object], levels: Sequence[Level] = ()) -> Answer:
    """Run a method on a task, and close the task. Raises `MethodError` if it finds no schedule.

    Several `levels` are ranked objectives, of which the first is the task's own. When replanning, the last part of the
    time goes to moving fewer operations.
    """
    search = _search_of(method, task, options, "ranked objectives" if len(levels) > 1 else "")
    seconds = seconds_for_fewest_changes(task) if task.changes and method.group is Group.SEARCH else 0
    try:
        with task.saving(seconds):
            if len(levels) > 1:
                minimise_in_turn(task, search, levels, start_for_stages(task, task.objective))
            else:
                search(task)
        if task.changes:
            minimise_changes(task, task.changes, seconds)
    finally:
        task.close()
    if task.best is None:
        cause = f": {task.last_failure}" if task.last_failure else ""
        raise MethodError(f"{method.name} {'cannot keep the locks' if task.locks else 'found no schedule'}{cause}")
    conclusion = task.conclusion or Conclusion((task.objective,), (task.goal,), task.proven, task.bound)
    whole = task.remainder.whole_of(task.best)
    details = task.details | ({"moved": task.changes.cost(task.best)} if task.changes else {})
    # With maintenance jobs the bound is on a sum, and says nothing of the objective alone.
    has_bound = conclusion.bound is not None and not MAINTENANCE_DELAY.terms(whole.problem)
    bound = value_of_cost(task.problem, conclusion.bound or 0) if has_bound else None
    return Answer(whole, tuple(o.name for o in conclusion.objectives), conclusion.proven, bound, details)


def run_pareto_front(method: Method, task: Task, options: Mapping[str, object], other: Objective) -> list[Answer]:
    """Find trade-offs between the task's objective and another, with the best for the task's objective first.

    An answer is proven if no schedule is better in one objective and as good in the other.
    """
    if other is task.objective:
        raise InputError(f"a trade-off needs two different objectives, not {other.name} twice")
    search = _search_of(method, task, options, "trade-offs")
    pareto_front = ParetoFront(task, search, other, start_for_stages(task, task.objective))
    try:
        points = pareto_front.explore()
    finally:
        task.close()
    names = task.objective.name, other.name
    proven, whole_of = pareto_front.proven, task.remainder.whole_of
    return [Answer(whole_of(point.timetable), names, (point.first, point.second) in proven) for point in points]


def _search_of(method: Method, task: Task, options: Mapping[str, object], several: str) -> Optimizer:
    """The method as a function of a task alone. `several` names what it must be able to do beyond one objective."""
    if several and not method.takes_limits:
        able = " or ".join(each.name for each in all_methods() if each.takes_limits)
        raise InputError(f"{several} need the method {able}, not {method.name}")
    if several and method.function is auto:
        load_for_stages(task)
    return partial(_search, partial(method.function, **parse_options(method.name, method.options, options)))


def _search(search: Optimizer, task: Task) -> None:
    """Run the search, unless no operation is left to plan: then the empty schedule is optimal."""
    if task.problem.operations:
        search(task)
    else:
        task.offer(Sequences([[] for _ in task.problem.machines], [[] for _ in task.problem.resources]))
        task.raise_bound(task.best_cost or 0)


def progress_of(task: Task) -> Progress:
    """The state of a running task, in the shop's own units."""
    value, bound = (
        None if cost is None else value_of_cost(task.problem, cost) for cost in (task.best_cost, task.bound)
    )
    return Progress(task.seconds, value, bound, (*task.notes, *filter(None, [task.stage])))
