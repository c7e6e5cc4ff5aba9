"""One whole run: a method on a task, for one objective, ranked ones or a front, and what came of it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from lekin_py.engine.auto import auto, load_for_stages
from lekin_py.engine.front import Front
from lekin_py.engine.options import parse_options
from lekin_py.engine.ranking import Level, minimise_in_turn
from lekin_py.engine.registry import Group, Method, all_methods
from lekin_py.engine.result import Progress
from lekin_py.engine.settling import seconds_to_settle, settle
from lekin_py.engine.stages import Search
from lekin_py.engine.task import Conclusion, Task
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.objectives import MAINTENANCE_DELAY, Objective, value_of_cost
from lekin_py.model.orders import Orders
from lekin_py.model.parts import Number
from lekin_py.model.timing import Timetable


@dataclass(frozen=True)
class Answer:
    timetable: Timetable
    objectives: tuple[str, ...] = ()
    proven: bool = False
    bound: Number | None = None
    """On the first objective."""
    details: Mapping[str, Any] = field(default_factory=dict)


def run_method(method: Method, task: Task, options: Mapping[str, object], levels: Sequence[Level] = ()) -> Answer:
    """With several `levels`, the first is the task's objective."""
    search = _search_of(method, task, options, "ranked objectives" if len(levels) > 1 else "")
    seconds = seconds_to_settle(task) if task.moves and method.group is Group.SEARCH else 0
    try:
        with task.saving(seconds):
            if len(levels) > 1:
                minimise_in_turn(task, search, levels)
            else:
                search(task)
        if task.moves:
            settle(task, task.moves, seconds)
    finally:
        task.close()
    if task.best is None:
        raise MethodError(f"{method.name} {'cannot keep the locks' if task.locks else 'found no schedule'}")
    conclusion = task.conclusion or Conclusion((task.objective,), (task.goal,), task.proven, task.bound)
    details = task.details | ({"moved": task.moves.cost(task.best)} if task.moves else {})
    # With maintenance jobs the bound is on a sum, and says nothing of the objective alone.
    has_bound = conclusion.bound is not None and not MAINTENANCE_DELAY.terms(task.problem)
    bound = value_of_cost(task.problem, conclusion.bound or 0) if has_bound else None
    return Answer(task.best, tuple(o.name for o in conclusion.objectives), conclusion.proven, bound, details)


def run_front(method: Method, task: Task, options: Mapping[str, object], other: Objective) -> list[Answer]:
    """The best for the task's objective comes first. One is proven if nothing is better in one and as good in both."""
    if other is task.objective:
        raise InputError(f"a trade-off needs two different objectives, not {other.name} twice")
    front = Front(task, _search_of(method, task, options, "trade-offs"), other)
    try:
        points = front.explore()
    finally:
        task.close()
    names = task.objective.name, other.name
    return [Answer(point.timetable, names, (point.first, point.second) in front.proven) for point in points]


def _search_of(method: Method, task: Task, options: Mapping[str, object], several: str) -> Search:
    """`several` names what the method must be able to do beyond one objective."""
    if several and not method.takes_limits:
        able = " or ".join(each.name for each in all_methods() if each.takes_limits)
        raise InputError(f"{several} need the method {able}, not {method.name}")
    if several and method.function is auto:
        load_for_stages(task)
    return partial(_search, partial(method.function, **parse_options(method.name, method.options, options)))


def _search(search: Search, task: Task) -> None:
    if task.problem.operations:
        search(task)
    else:
        task.offer(Orders([[] for _ in task.problem.machines], [[] for _ in task.problem.workers]))
        task.raise_bound(0)


def progress_of(task: Task) -> Progress:
    value, bound = (
        None if cost is None else value_of_cost(task.problem, cost) for cost in (task.best_cost, task.bound)
    )
    return Progress(task.seconds, value, bound, (*task.notes, *filter(None, [task.stage])))
