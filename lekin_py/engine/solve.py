"""Scheduling a shop, and timing a schedule that exists already, in the shop's own names and units."""

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.engine.construction.list_scheduling import completed_sequences
from lekin_py.engine.construction.typed_sequences import JobSequences, sequences_from_names
from lekin_py.engine.multi_objective.lexicographic import levels_of
from lekin_py.engine.plugins.adapting import Plugin, method_from
from lekin_py.engine.replanning.old_rows import locked_keys, newly_late, remembered_rows
from lekin_py.engine.replanning.starting_plan import starting_plan_at, with_locks_kept
from lekin_py.engine.result import Progress, Result, result_of, result_of_rows, schedule_in
from lekin_py.engine.run.registry import Method, method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, Settings, settings_of
from lekin_py.engine.run.task import StopSignal, Task
from lekin_py.engine.runner import Answer, progress_of, run_method, run_pareto_front
from lekin_py.model.errors import InputError, listing
from lekin_py.model.objectives import Objective, default_objective, objective_named
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.by_name import schedule_of
from lekin_py.model.timing.timetable import Timetable, time_sequences


@checked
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
    """Schedule a shop with one method, for one objective or for several in rank.

    Args:
        shop: What is to be scheduled.
        method: A name, such as `auto`, `cp-sat` or `edd`; `lekin-py methods` lists them. Or a function with one of the
            plug-in decorators, which then runs in this process.
        objective: What to minimize, such as `makespan`, or a list of such names, the most important first. By default
            `weighted-tardiness` where a job has a due date, else `makespan`.
        tolerance: How many percent an objective may end above its best, for the sake of the later ones. One number for
            all, or one for each.
        time_limit: The seconds that the run may take.
        threads: How many threads a search may use. By default one for each core.
        seed: The seed of the random numbers, a whole number.
        options: The method's own options, by name.
        start: A schedule to begin from. Every method keeps its locks, and `auto`, `local-search`, `cp-sat` and
            `genetic` are never worse than it.
        at: The time to replan at. Until then, all that the shop does not report has gone as `start` planned it, and the
            rest is planned anew. `start` may then be for the shop as it was.
        progress: A function that is given a `Progress` at each improvement, from any thread.
        stop: A `threading.Event`. Setting it ends the run early, with the best schedule so far.

    Returns:
        The best schedule found, with its times and figures.

    Raises:
        InputError: An argument is wrong, such as an unknown method, objective or option.
        ScheduleError: `start` does not fit the shop.
        MethodError: The method could not schedule this shop.

    Example:
        >>> import lekin_py
        >>> from lekin_py import Job, Operation, Shop, Workcenter
        >>> jobs = [Job("Long", [Operation("Saw", 5)], due=9), Job("Short", [Operation("Saw", 2)], due=3)]
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], jobs)
        >>> result = lekin_py.solve(shop, "edd", "total-tardiness")
        >>> result.value, [(row.job, row.start, row.end) for row in result.operations]
        (0, [('Short', 0, 2), ('Long', 2, 7)])
    """
    began = time.monotonic()
    chosen, objective = method_from(method), default_objective(shop).name if objective is None else objective
    levels = levels_of(objective.split(",") if isinstance(objective, str) else objective, tolerance)
    if at is not None and isinstance(start, Schedule):
        start = as_it_was(shop, start)
    task = _task(shop, levels[0].objective, settings_of(time_limit, threads, seed), start, at, progress, stop, began)
    answer = run_method(chosen, task, options, levels)
    late = {"newly_late": newly_late(answer.timetable, start.operations)} if isinstance(start, Result) else {}
    return _result(chosen, task, answer, late if at is not None else {})


@checked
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
    """Find schedules that trade one objective against another: points of their Pareto front.

    Args:
        shop: What is to be scheduled.
        first: The name of one objective.
        second: The name of the other.
        method: The name of the search method.
        time_limit: The seconds that all runs may take together.
        threads: How many threads a search may use. By default one for each core.
        seed: The seed of the random numbers, a whole number.
        start: A schedule to begin from, whose locks are kept.
        progress: A function that is given a `Progress` at each improvement, from any thread.
        stop: A `threading.Event`. Setting it ends the search early.

    Returns:
        Up to six schedules of which none is as good as another in both objectives, the best for `first` first. One is
        `optimal` if it is proven that no schedule at all is better in one objective and as good in the other.

    Raises:
        InputError: An argument is wrong, or `start` does not fit the shop.
        MethodError: The method could not schedule this shop.
    """
    began = time.monotonic()
    chosen, other = method_named(method), objective_named(second)
    task = _task(
        shop, objective_named(first), settings_of(time_limit, threads, seed), start, None, progress, stop, began
    )
    return [_result(chosen, task, answer, {}) for answer in run_pareto_front(chosen, task, {}, other)]


@checked
def evaluate(shop: Shop, schedule: Schedule | Result | JobSequences) -> Result:
    """Work out the times and figures of a schedule, without changing its sequences.

    Args:
        shop: The shop that the schedule is for.
        schedule: A `Schedule` or a `Result`; or a list of job ids, which is the sequence on every machine; or a dict
            with such a list for each machine. Tools and any-order jobs that it gives no sequence take their work as
            that comes.

    Returns:
        Each operation's times, and every objective's value.

    Raises:
        ScheduleError: The schedule does not fit the shop, or its sequences contradict each other.
        InputError: An argument is of the wrong kind.

    Example:
        >>> import lekin_py
        >>> from lekin_py import Job, Operation, Shop, Workcenter
        >>> jobs = [Job("Long", [Operation("Saw", 5)], due=9), Job("Short", [Operation("Saw", 2)], due=3)]
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], jobs)
        >>> lekin_py.evaluate(shop, ["Long", "Short"]).values["total-tardiness"]
        4
    """
    problem = Problem(shop)
    if isinstance(schedule, Iterable):
        sequences = sequences_from_names(problem, schedule)
        return result_of(timetable := time_sequences(problem, sequences), schedule_of(timetable))
    given = schedule_in(schedule)
    timetable = time_sequences(problem, completed_sequences(problem, given))
    if any(problem.tools):
        whole = schedule_of(timetable)
        given = replace(given, tools=whole.tools, jobs=whole.jobs)
    return result_of(timetable, given)


def as_it_was(shop: Shop, schedule: Schedule) -> Result:
    """A schedule as an old plan: with the times that it remembers, or else with those that it has in this shop."""
    rows = remembered_rows(shop, schedule)
    return evaluate(shop, schedule) if rows is None else result_of_rows(rows, schedule)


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
        first, changes = starting_plan_at(problem, start.operations, _now(problem, at), locked_keys(start.schedule))
    elif start is not None:
        first = with_locks_kept(time_sequences(problem, completed_sequences(problem, schedule_in(start))))
    report = None if progress is None else lambda task: progress(progress_of(task))
    task = Task(problem, objective, settings, first, stop, report, began, changes)
    if first is not None and start is not None:
        for note in _on_locks(first, schedule_in(start)):
            task.note(note)
    if (
        at is not None
        and isinstance(start, Result)
        and not any(row.job in problem.job_numbers for row in start.operations)
    ):
        task.note("The old plan has none of this shop's operations, so nothing counts as started. Is it the right one?")
    return task


def _on_locks(first: Timetable, given: Schedule) -> Iterator[str]:
    """Notes on the locks of a given schedule that the shop, as it is now, does not leave as they were."""
    problem, locked = first.problem, set(locked_keys(given))
    steps = (step for sequence in given.machines for step in sequence.steps if (step.job, step.operation) in locked)
    found = {problem.operation_numbers.get((step.job, step.operation), NONE): step for step in steps}
    ends = {o: step.end for o, step in found.items() if o != NONE and o not in problem.past}
    kept = first.sequences.locked
    for operations, text in (
        ([o for o in ends if o not in kept], "The time has passed for which {} was locked, so it is free again."),
        (
            [o for o, end in ends.items() if o in kept and end is not None and problem.units(first.end[o]) > end],
            "The locked {} keeps its start, but ends later in the shop as it is now.",
        ),
    ):
        if operations:
            yield text.format(listing(map(problem.operation_label, operations), 3))


def _now(problem: Problem, at: Number) -> int:
    if not 0 <= at < float("inf"):
        raise InputError(f"the time to replan at must be a number from 0 on, not {at!r}")
    if at < problem.shop.now:
        reported = moment_text(problem.shop.now, problem.shop.time)
        raise InputError(f"the time to replan at cannot be before the shop's now, {reported}")
    try:
        return problem.ticks(at)
    except InputError as error:
        raise InputError(f"the time to replan at: {error}") from None


def _result(method: Method, task: Task, answer: Answer, details: Mapping[str, object]) -> Result:
    notes, timetable = list(task.notes), answer.timetable
    assumed = timetable.problem.assumed
    if (task.locks or (assumed and assumed.facts)) and (answer.proven or answer.bound is not None):
        notes.append(f"The status and the bound hold for the schedules that keep the {'past' if assumed else 'locks'}.")
    schedule = replace(schedule_of(timetable), method=method.name)
    result = result_of(
        timetable, schedule, answer.objectives, answer.proven, answer.bound, notes, {**answer.details, **details}
    )
    seconds = round(task.seconds, 3)
    return replace(result, seconds=seconds, schedule=replace(schedule, seconds=seconds))
