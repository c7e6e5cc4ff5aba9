"""What one worker more or fewer in each crew would do to an objective."""

from msgspec import Struct

from lekin_py.engine.result import Result
from lekin_py.engine.run.registry import method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, settings_of
from lekin_py.engine.run.task import StopSignal, Task
from lekin_py.engine.runner import run_method
from lekin_py.engine.solve import check_shop
from lekin_py.engine.staffing.study import Study, Variant
from lekin_py.model.analysis.utilization import CrewLoad
from lekin_py.model.errors import MethodError
from lekin_py.model.objectives import default_objective, objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import schedule_of, sequences_of
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import time_sequences


class StaffingCase(Struct, frozen=True):
    """The best schedule found for one size of a crew. Where there is none, `reason` says why."""

    value: Number | None = None
    """The objective, plus any maintenance delay."""
    proven: bool = False
    reason: str = ""
    shop: Shop | None = None
    schedule: Schedule | None = None

    def __repr__(self) -> str:
        return f"<{self.reason}>" if self.value is None else f"<{self.value}{', proven' * self.proven}>"


class Staffing(Struct, frozen=True):
    """One crew's what-if. `utilisation` is from 0 to 1, under the schedule of `as_is`."""

    crew: str
    size: int
    utilisation: float
    objective: str
    as_is: StaffingCase
    one_fewer: StaffingCase
    one_more: StaffingCase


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
    """For each crew, its utilisation and the objective with one worker fewer and one more.

    All runs share `time_limit`. They begin from `start`, and keep its locks and its past.
    """
    check_shop(shop)
    problem, chosen = Problem(shop), method_named(method)
    goal = default_objective(shop) if objective is None else objective_named(objective)
    schedule = start.schedule if isinstance(start, Result) else start
    first = None if schedule is None else time_sequences(problem, sequences_of(problem, schedule))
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
        schedule = schedule_of(best.problem, best.sequences)
        return StaffingCase(study.value(variant), study.is_proven(variant), "", best.problem.shop, schedule)

    assert study.base.best is not None
    load, as_is, records = CrewLoad(study.base.best), case(study.base), []
    for crew, workers in zip(study.problem.shop.crews, study.problem.workers_in, strict=True):
        fewer, more = (case(study.variants[crew.id, change]) for change in (-1, 1))
        records.append(
            Staffing(crew.id, crew.size, load.utilisation(workers), study.objective.name, as_is, fewer, more)
        )
    return records
