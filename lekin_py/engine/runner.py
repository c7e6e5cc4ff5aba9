"""One whole run: a method on a task, for one objective, ranked ones or a Pareto front, and what came of it."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from lekin_py.engine.methods.auto import auto, load_for_stages
from lekin_py.engine.methods.first_solution import start_for_stages
from lekin_py.engine.multi_objective.blends import blend_details, minimise_blend
from lekin_py.engine.multi_objective.lexicographic import Level, minimise_in_turn
from lekin_py.engine.multi_objective.pareto import ParetoFront
from lekin_py.engine.multi_objective.stages import Optimizer
from lekin_py.engine.replanning import freezing
from lekin_py.engine.replanning.fewest_changes import minimise_changes, seconds_for_fewest_changes, with_frozen_put_back
from lekin_py.engine.result import Progress
from lekin_py.engine.run.goals import Changes, goal_of
from lekin_py.engine.run.options import parse_options
from lekin_py.engine.run.registry import Group, Method, all_methods
from lekin_py.engine.run.settings import Settings
from lekin_py.engine.run.task import Conclusion, StopSignal, Task
from lekin_py.model.errors import InputError, MethodError
from lekin_py.model.objectives import MAINTENANCE_DELAY, RESEQUENCED, Blend, Measure, Objective
from lekin_py.model.problem import Problem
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


def new_task(
    problem: Problem,
    objective: Objective,
    settings: Settings,
    start: Timetable | None = None,
    stop: StopSignal | None = None,
    on_change: Callable[[Task], None] | None = None,
    began: float | None = None,
    changes: Changes | None = None,
    freeze: int | None = None,
) -> Task:
    """A `Task` of these arguments, in which what the old plan starts within `freeze` ticks from now is frozen."""
    if freeze is None:
        return Task(problem, objective, settings, start, stop, on_change, began, changes)
    if start is None:
        raise InputError("freezing keeps the beginning of an old plan, and there is none")
    began, changes = time.monotonic() if began is None else began, changes or Changes.against(start)
    start, frozen, notes = freezing.freeze(start, changes, freeze)
    task = Task(problem, objective, settings, start, stop, on_change, began, changes, frozen)
    task.notes += notes
    return task


def run_method(method: Method, task: Task, options: Mapping[str, object], levels: Sequence[Level] = ()) -> Answer:
    """Run a method on a task, and close the task. Raises `MethodError` if it finds no schedule.

    Several `levels` are ranked objectives, of which the first is the task's own. When replanning, the last part of the
    time goes to moving fewer operations.
    """
    levels = [replace(level, objective=level.objective.against(task.old_order)) for level in levels]
    search = _search_of(method, task, options, "ranked objectives" if len(levels) > 1 else "")
    _prepare_for(task, method, [task.asked, *(level.objective for level in levels)])
    if not method.takes_blends:
        task.goal = goal_of(task.objective)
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
    conclusion = task.conclusion or _conclusion_of(method, task)
    whole = with_frozen_put_back(task, task.remainder.whole_of(task.best))
    is_exact = _is_exact(task, conclusion.objectives)
    # With maintenance jobs the bound is on a sum, and says nothing of the objective alone.
    has_bound = is_exact and conclusion.bound is not None and not MAINTENANCE_DELAY.terms(whole.problem)
    bound = conclusion.objectives[0].value_of(task.problem, conclusion.bound or 0) if has_bound else None
    names = tuple(objective.name for objective in conclusion.objectives)
    details = task.details | _details_of(task, whole, conclusion.objectives)
    return Answer(whole, names, is_exact and conclusion.proven, bound, details)


def _conclusion_of(method: Method, task: Task) -> Conclusion:
    """How a run for one objective has ended. What is known of a blend's main term says nothing of the blend."""
    if task.goal == goal_of(task.asked):
        return Conclusion((task.asked,), (task.goal,), task.proven, task.bound)
    if method.searches:
        able = ", ".join(each.name for each in all_methods() if each.takes_blends)
        task.note(
            f"{method.name} cannot minimize a blend, so it was given the first term, {task.objective.name}. "
            f"These methods can: {able}."
        )
    return Conclusion((task.asked,), (task.goal,), False, None)


def run_pareto_front(method: Method, task: Task, options: Mapping[str, object], other: Objective) -> list[Answer]:
    """Find trade-offs between the task's objective and another, with the best for the task's objective first.

    An answer is proven if no schedule is better in one objective and as good in the other.
    """
    if other.name == task.asked.name:
        raise InputError(f"a trade-off needs two different objectives, not {other.name} twice")
    search = _search_of(method, task, options, "trade-offs")
    other = other.against(task.old_order)
    _prepare_for(task, method, [task.asked, other])
    pareto_front = ParetoFront(task, search, other, start_for_stages(task, task.objective))
    try:
        points = pareto_front.explore()
    finally:
        task.close()
    names = task.asked.name, other.name
    proven = pareto_front.proven if _is_exact(task, [task.asked, other]) else set()
    found = ((task.remainder.whole_of(point.timetable), point[:2] in proven) for point in points)
    return [Answer(whole, names, proof, None, _details_of(task, whole, [task.asked, other])) for whole, proof in found]


def _prepare_for(task: Task, method: Method, objectives: Sequence[Objective]) -> None:
    """If resequenced operations count, see that the method can do that, and give it the old order to begin from."""
    if not any(objective.old_order for objective in objectives):
        return
    if method.searches and not method.counts_resequenced:
        able = ", ".join(each.name for each in all_methods() if each.counts_resequenced)
        raise InputError(f"{method.name} cannot minimize {RESEQUENCED.name}; these methods can: {able}")
    if task.start and task.old_plan:
        task.calm_start = freezing.in_old_order(task.start, task.old_plan.renumbered(task.remainder.numbers))


def _is_exact(task: Task, objectives: Sequence[Objective]) -> bool:
    """Whether the search had all the choices that the freeze leaves, so that its proof and its bound hold.

    Frozen work is timed beforehand. That also settles its workers, tools and batches, and that it does not wait.
    """
    whole, frozen = task.remainder.whole, task.remainder.frozen
    parts = (part for objective in objectives for _, part in goal_of(objective).objectives())
    if frozen and any(part.measure is Measure.EARLINESS for part in parts):
        return False
    on_batch_machine = task.old_plan and any(whole.capacity[task.old_plan.places[o].machine] > 1 for o in frozen)
    return not (on_batch_machine or any(whole.crews[o] or whole.tools[o] for o in frozen))


def _details_of(task: Task, whole: Timetable, objectives: Sequence[Objective]) -> dict[str, Any]:
    """The figures of a schedule that are not among the usual objectives."""
    blends = {each.name: blend_details(each, whole) for each in objectives if isinstance(each, Blend)}
    return {**({"blends": blends} if blends else {}), **_against_old_plan(task, whole)}


def _against_old_plan(task: Task, whole: Timetable) -> dict[str, int]:
    """How many operations a schedule has resequenced, and when replanning how many it has moved."""
    if (old := task.old_plan) is None:
        return {}
    return {RESEQUENCED.name: len(old.order.resequenced(whole))} | ({"moved": old.cost(whole)} if task.changes else {})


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
    if not task.problem.operations:
        task.offer(Sequences([[] for _ in task.problem.machines], [[] for _ in task.problem.resources]))
        task.raise_bound(task.best_cost or 0)
    elif isinstance(task.asked, Blend) and task.goal == goal_of(task.asked):
        minimise_blend(task, search, task.asked, partial(start_for_stages, task, task.objective))
    else:
        search(task)


def progress_of(task: Task) -> Progress:
    """The state of a running task, in the shop's own units."""
    costs, goal = (task.best_cost, task.bound), goal_of(task.asked)
    if task.goal != goal:  # the method minimises a blend's main term
        costs = None if task.best is None else goal.cost(task.best), None
    value, bound = (None if cost is None else task.asked.value_of(task.problem, cost) for cost in costs)
    return Progress(task.seconds, value, bound, (*task.notes, *filter(None, [task.stage])))
