"""Blended objectives: several, each with a weight, minimised as one sum."""

from lekin_py.engine.construction.right_shift import offer_less_early
from lekin_py.engine.methods.first_solution import start_for_stages
from lekin_py.engine.multi_objective.stages import Optimizer
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Blend, Measure
from lekin_py.model.shop.ticks import plain
from lekin_py.model.timing.timetable import Timetable

_SECONDS_PER_OPERATION_TO_HOLD = 4e-5


def minimise_blend(task: Task, search: Optimizer, blend: Blend) -> None:
    """Run a search on a task whose goal is this blend. Where earliness counts, early jobs wait if that is free."""
    if all(objective.measure is not Measure.LATENESS for _, objective in blend.parts):
        task.raise_bound(blend.cost_of(task.problem, [None] * len(task.problem.jobs)))
    if not task.earliness:
        search(task)
        return
    # A search holds jobs back no further than the schedule that it begins from.
    if first := start_for_stages(task, task.objective):
        task.offer(first.sequences)
    task.offer_start()
    offer_less_early(task)
    with task.saving(min(_SECONDS_PER_OPERATION_TO_HOLD * len(task.problem.operations), task.time_limit / 10)):
        search(task)
    offer_less_early(task)


def blend_details(blend: Blend, timetable: Timetable) -> dict[str, object]:
    """A blend's value in a schedule, and what each of its terms adds to that."""
    terms = [
        {"objective": objective.name, "weight": plain(weight), "value": objective.value(timetable)}
        for weight, objective in blend.parts
    ]
    return {"value": blend.value(timetable), "terms": terms}
