"""What one worker more or fewer in each crew would do to an objective."""

from msgspec import Struct

from lekin_py.engine.construction.list_scheduling import completed_sequences
from lekin_py.engine.replanning.starting_plan import with_locks_kept
from lekin_py.engine.result import Result
from lekin_py.engine.run.registry import method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, settings_of
from lekin_py.engine.run.task import StopSignal, Task
from lekin_py.engine.runner import run_method
from lekin_py.engine.staffing.study import Study, Variant
from lekin_py.model.analysis.utilization import CrewLoad
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import default_objective, objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.by_name import schedule_of
from lekin_py.model.timing.timetable import time_sequences


class StaffingCase(Struct, frozen=True):
    """The best schedule found for one size of a crew.

    Attributes:
        value: The objective, plus any maintenance delay. None if there is no schedule.
        proven: No schedule for that size is better.
        reason: Why there is no schedule, if there is none.
        shop: The shop with the crew at that size.
        schedule: The schedule, for that shop.
    """

    value: Number | None = None
    proven: bool = False
    reason: str = ""
    shop: Shop | None = None
    schedule: Schedule | None = None

    def __repr__(self) -> str:
        return f"<{self.reason}>" if self.value is None else f"<{self.value}{', proven' * self.proven}>"


class Staffing(Struct, frozen=True):
    """What one worker more or fewer in one crew would do, as `staffing` gives it.

    Attributes:
        crew: The id of the crew.
        size: The number of workers that it has now.
        utilisation: How busy they are under the schedule of `as_is`, from 0 to 1.
        objective: The name of the objective that the cases are judged by.
        as_is: The case with the crew as it is.
        one_fewer: The case with one worker fewer.
        one_more: The case with one worker more.
    """

    crew: str
    size: int
    utilisation: float
    objective: str
    as_is: StaffingCase
    one_fewer: StaffingCase
    one_more: StaffingCase


@checked
def staffing(
    shop: Shop,
    *,
    method: str = DEFAULT_METHOD,
    objective: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    start: Schedule | Result | None = None,
    stop: StopSignal | None = None,
) -> list[Staffing]:
    """Find out, for each crew, what one worker fewer and one more would do to an objective.

    Args:
        shop: A shop with crews.
        method: The name of the method that schedules each case.
        objective: The name of the objective. The default is that of `solve`.
        time_limit: The seconds that all runs may take together.
        threads: How many threads a search may use. By default one for each core.
        seed: The seed of the random numbers, a whole number.
        start: A schedule that all runs begin from. They keep its locks and its past.
        stop: A `threading.Event`. Setting it ends the study early.

    Returns:
        A `Staffing` for each crew, in the shop's sequence.

    Raises:
        InputError: An argument is wrong, or `start` does not fit the shop.
        MethodError: The method could not schedule the shop as it is.
    """
    problem, chosen = Problem(shop), method_named(method)
    goal = default_objective(shop) if objective is None else objective_named(objective)
    schedule = start.schedule if isinstance(start, Result) else start
    first = (
        None if schedule is None else with_locks_kept(time_sequences(problem, completed_sequences(problem, schedule)))
    )
    study = Study(problem, goal, settings_of(time_limit, threads, seed), first)
    while run := study.next_run():
        task = Task(run.problem, goal, run.settings, run.start, stop)
        try:
            study.take(run, run_method(chosen, task, {}), task.seconds)
        except MethodError as error:
            if run.variant is study.base:
                raise
            study.fail(run, str(error))
        if stop is not None and stop.is_set():
            study.stop()
    return _records(study)


def _records(study: Study) -> list[Staffing]:
    def case(variant: Variant) -> StaffingCase:
        if (best := variant.best) is None:
            return StaffingCase(reason=variant.reason)
        schedule = schedule_of(best)
        return StaffingCase(study.value(variant), study.is_proven(variant), "", best.problem.shop, schedule)

    assert study.base.best is not None
    load, as_is, records = CrewLoad(study.base.best), case(study.base), []
    for crew, workers in zip(study.problem.shop.crews, study.problem.workers_in, strict=True):
        fewer, more = (case(study.variants[crew.id, change]) for change in (-1, 1))
        records.append(
            Staffing(crew.id, crew.size, load.utilisation(workers), study.objective.name, as_is, fewer, more)
        )
    return records
