"""What a worker more or fewer, or a machine or a shift more, would do to an objective."""

from msgspec import Struct
from msgspec.structs import replace

from lekin_py.engine.construction.list_scheduling import completed_sequences
from lekin_py.engine.replanning.starting_plan import with_locks_kept
from lekin_py.engine.result import Result
from lekin_py.engine.run.registry import method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, Settings, settings_of
from lekin_py.engine.run.task import StopSignal, Task
from lekin_py.engine.runner import run_method
from lekin_py.engine.staffing.study import USUAL_BUSIEST, Study, Variant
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
    """The best schedule found for one case of a what-if, such as one size of a crew.

    Attributes:
        value: The objective, plus any maintenance delay. None if there is no schedule.
        proven: No schedule for that case is better.
        reason: Why there is no schedule, if there is none.
        shop: The shop as it is in that case.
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


class Addition(Struct, frozen=True):
    """What one more machine, shift or worker would gain, as `what_would_help` gives it.

    Attributes:
        title: What is added, as in `One more shift at Laser`.
        kind: `machine`, `shift` or `worker`.
        name: The id of the workcenter or the crew.
        utilisation: How busy that is under the schedule of `as_is`, from 0 to 1.
        objective: The name of the objective that the cases are judged by.
        as_is: The case without the addition.
        one_more: The case with it. Each case's schedule is named and kept with its shop, ready for a log book.
        gain: How much less the objective is with it. None if there is no schedule.
        noise: The gain up to which search alone may be the cause. It is 0 if `as_is` is proven optimal.
        clear: The gain is above the noise, and has outlasted a check.
    """

    title: str
    kind: str
    name: str
    utilisation: float
    objective: str
    as_is: StaffingCase
    one_more: StaffingCase
    gain: Number | None
    noise: Number
    clear: bool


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
    return crews_of(run_study(shop, method, objective, settings_of(time_limit, threads, seed), start, stop))


@checked
def what_would_help(
    shop: Shop,
    *,
    busiest: int = USUAL_BUSIEST,
    method: str = DEFAULT_METHOD,
    objective: str | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    start: Schedule | Result | None = None,
    stop: StopSignal | None = None,
) -> list[Addition]:
    """Try one more machine and one more shift at the busiest workcenters, and one more worker in each crew.

    Args:
        shop: Any shop. A shift is tried only where there are weekly hours that can be longer.
        busiest: How many workcenters to try.
        method: The name of the method that schedules each case.
        objective: The name of the objective. The default is that of `solve`.
        time_limit: The seconds that all runs may take together.
        threads: How many threads a search may use. By default one for each core.
        seed: The seed of the random numbers, a whole number.
        start: A schedule that all runs begin from. They keep its locks and its past.
        stop: A `threading.Event`. Setting it ends the study early.

    Returns:
        An `Addition` for each, the one that helps most first.

    Raises:
        InputError: An argument is wrong, or `start` does not fit the shop.
        MethodError: The method could not schedule the shop as it is.

    Example:
        >>> from lekin_py import Job, Operation, Shop, Workcenter, what_would_help
        >>> jobs = [Job(name, [Operation("Saw", 4), Operation("Pack", 1)]) for name in "AB"]
        >>> shop = Shop([Workcenter("Saw", ["Saw"]), Workcenter("Pack", ["Pack"])], jobs)
        >>> [(each.title, each.gain) for each in what_would_help(shop, method="spt")]
        [('One more machine at Saw', 3), ('One more machine at Pack', 0)]
    """
    settings = settings_of(time_limit, threads, seed)
    return additions_of(run_study(shop, method, objective, settings, start, stop, busiest, tries_fewer=False))


def run_study(
    shop: Shop,
    method: str,
    objective: str | None,
    settings: Settings,
    start: Schedule | Result | None,
    stop: StopSignal | None,
    busiest: int | None = None,
    tries_fewer: bool = True,
) -> Study:
    """Carry out all runs of a study in this process."""
    problem, chosen = Problem(shop), method_named(method)
    goal = default_objective(shop) if objective is None else objective_named(objective)
    schedule = start.schedule if isinstance(start, Result) else start
    first = (
        None if schedule is None else with_locks_kept(time_sequences(problem, completed_sequences(problem, schedule)))
    )
    study = Study(problem, goal, settings, first, busiest, tries_fewer)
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
    return study


def _case(study: Study, variant: Variant, is_scenario: bool = False) -> StaffingCase:
    if (best := variant.best) is None:
        return StaffingCase(reason=variant.reason)
    schedule = schedule_of(best)
    if is_scenario:
        schedule = replace(schedule, name=variant.scenario_name, shop=best.problem.shop)
    return StaffingCase(study.value(variant), study.is_proven(variant), "", best.problem.shop, schedule)


def crews_of(study: Study) -> list[Staffing]:
    """What a study has found for each crew."""
    assert study.base.best is not None
    load, as_is, records = CrewLoad(study.base.best), _case(study, study.base), []
    for crew, workers in zip(study.problem.shop.crews, study.problem.workers_in, strict=True):
        fewer, more = (_case(study, study.in_crew(crew.id, change)) for change in (-1, 1))
        records.append(
            Staffing(crew.id, crew.size, load.utilisation(workers), study.objective.name, as_is, fewer, more)
        )
    return records


def additions_of(study: Study) -> list[Addition]:
    """A study's ranking."""
    as_is, busy = _case(study, study.base, True), study.utilisations()
    return [
        Addition(
            each.heading,
            each.kind,
            each.name,
            busy[each],
            study.objective.name,
            as_is,
            _case(study, each, True),
            study.gain(each),
            study.noise_value,
            study.is_clear(each),
        )
        for each in study.ranking()
    ]
