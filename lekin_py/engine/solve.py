"""Scheduling a shop, and timing a schedule that exists already, in the shop's own names and units."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.engine.construction.typed_sequences import JobSequences, sequences_from_names
from lekin_py.engine.multi_objective.lexicographic import levels_of
from lekin_py.engine.plugins.adapting import Plugin, method_from
from lekin_py.engine.replanning.old_plan import locked_keys, newly_late
from lekin_py.engine.replanning.starting_plan import starting_plan
from lekin_py.engine.result import Progress, Result, result_of, schedule_in
from lekin_py.engine.run.registry import Method, method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, Settings, settings_of
from lekin_py.engine.run.task import StopSignal, Task
from lekin_py.engine.runner import Answer, progress_of, run_method, run_pareto_front
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import Objective, default_objective, objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import schedule_of, sequences_of
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import time_sequences


def solve(
    shop: Shop,
    method: str | Plugin = DEFAULT_METHOD,
    objective: str | Sequence[str] | None = None,
    *,
    tolerance: Number | Sequence[Number] = 0,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    options: Mapping[str, object] = frozendict(),
    start: Schedule | Result | None = None,
    at: Number | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: StopSignal | None = None,
) -> Result:
    """Schedule a shop.

    `method` is a name, or a function with one of the plug-in decorators, which then runs in this process.
    The objective defaults to `weighted-tardiness` where a job has a due date, else `makespan`; `threads` to all cores.
    Several objectives are ranked, and each may end `tolerance` percent above its best for the sake of the later ones.
    `auto`, `local-search`, `cp-sat` and `genetic` are never worse than `start`, and every method keeps its locks.
    With `at`, what `start` has begun before that time stays, and the rest is planned anew from then on; a `Result`
    may then be one for the shop as it was.
    `progress` is called at each improvement, from any thread. Setting the event `stop` ends the run early.
    """
    began = time.monotonic()
    check_shop(shop)
    chosen, objective = method_from(method), default_objective(shop).name if objective is None else objective
    levels = levels_of(objective.split(",") if isinstance(objective, str) else objective, tolerance)
    if at is not None and isinstance(start, Schedule):
        start = evaluate(shop, start)
    task = _task(shop, levels[0].objective, settings_of(time_limit, threads, seed), start, at, progress, stop, began)
    answer = run_method(chosen, task, options, levels)
    late = {"newly_late": newly_late(answer.timetable, start.operations)} if isinstance(start, Result) else {}
    return _result(chosen, task, answer, late if at is not None else {})


def trade_offs(
    shop: Shop,
    first: str,
    second: str,
    *,
    method: str = DEFAULT_METHOD,
    time_limit: float = DEFAULT_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    start: Schedule | Result | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: StopSignal | None = None,
) -> list[Result]:
    """Up to six schedules of which none is as good as another in both objectives, the best for `first` first.

    One is `optimal` if it is proven that no schedule at all is better in one objective and as good in the other.
    """
    began = time.monotonic()
    check_shop(shop)
    chosen, other = method_named(method), objective_named(second)
    task = _task(
        shop, objective_named(first), settings_of(time_limit, threads, seed), start, None, progress, stop, began
    )
    return [_result(chosen, task, answer, {}) for answer in run_pareto_front(chosen, task, {}, other)]


def evaluate(shop: Shop, schedule: Schedule | Result | JobSequences) -> Result:
    """Time a schedule and give its figures. One that does not fit the shop is a `ScheduleError`.

    It may also be a list of job ids, or a dict with such a list for each machine.
    """
    check_shop(shop)
    problem = Problem(shop)
    if isinstance(schedule, Iterable):
        sequences = sequences_from_names(problem, schedule)
        return result_of(time_sequences(problem, sequences), schedule_of(problem, sequences))
    return result_of(time_sequences(problem, sequences_of(problem, schedule_in(schedule))), schedule_in(schedule))


def check_shop(shop: object) -> None:
    if not isinstance(shop, Shop):
        raise InputError(f"a Shop is needed, not a {type(shop).__name__}; lekin_py.read(path) gives one")


def _task(
    shop: Shop,
    objective: Objective,
    settings: Settings,
    start: Schedule | Result | None,
    at: Number | None,
    progress: Callable[[Progress], None] | None,
    stop: StopSignal | None,
    began: float,
) -> Task:
    problem, first, changes = Problem(shop), None, None
    if at is not None:
        if not isinstance(start, Result):
            raise InputError("replanning at a time needs the plan to start from")
        first, changes = starting_plan(problem, start.operations, _now(problem, at), locked_keys(start.schedule))
    elif start is not None:
        first = time_sequences(problem, sequences_of(problem, schedule_in(start)))
    report = None if progress is None else lambda task: progress(progress_of(task))
    task = Task(problem, objective, settings, first, stop, report, began, changes)
    if changes is not None and not changes.places:
        task.note("The old plan has none of this shop's operations, so nothing counts as started. Is it the right one?")
    return task


def _now(problem: Problem, at: Number) -> int:
    if not isinstance(at, int | float) or not 0 <= at < float("inf"):
        raise InputError(f"the time to replan at must be a number from 0 on, not {at!r}")
    try:
        return problem.ticks(at)
    except InputError as error:
        raise InputError(f"the time to replan at: {error}") from None


def _result(method: Method, task: Task, answer: Answer, details: Mapping[str, object]) -> Result:
    notes, timetable = list(task.notes), answer.timetable
    if task.locks and (answer.proven or answer.bound is not None):
        notes.append(
            f"The status and the bound hold for the schedules that keep the {'past' if task.now else 'locks'}."
        )
    schedule = replace(schedule_of(timetable.problem, timetable.sequences), method=method.name)
    result = result_of(
        timetable, schedule, answer.objectives, answer.proven, answer.bound, notes, {**answer.details, **details}
    )
    seconds = round(task.seconds, 3)
    return replace(result, seconds=seconds, schedule=replace(schedule, seconds=seconds))
