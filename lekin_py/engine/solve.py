"""Scheduling a shop, and timing a schedule that exists already, in the shop's own names and units."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.engine.construction.list_scheduling import completed_sequences
from lekin_py.engine.construction.typed_sequences import JobSequences, sequences_from_names
from lekin_py.engine.multi_objective.lexicographic import levels_of
from lekin_py.engine.plugins.adapting import Plugin, method_from
from lekin_py.engine.replanning.old_rows import newly_late
from lekin_py.engine.replanning.outset import GivenPlans, Outset, as_it_was, outset_of
from lekin_py.engine.replanning.starting_plan import changes_from
from lekin_py.engine.result import Progress, Result, result_of, schedule_in
from lekin_py.engine.run.interrupts import is_interrupt_free, stop_on_interrupt
from lekin_py.engine.run.registry import Method, method_named
from lekin_py.engine.run.settings import DEFAULT_METHOD, DEFAULT_TIME_LIMIT, Settings, settings_of
from lekin_py.engine.run.task import AnyOf, StopSignal, Task
from lekin_py.engine.runner import Answer, new_task, progress_of, run_method, run_pareto_front
from lekin_py.model.objectives import RESEQUENCED, Objective, default_objective, objective_named
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule, shop_of
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.by_name import schedule_of, timetable_of
from lekin_py.model.timing.timetable import time_sequences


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
    published: Schedule | Result | None = None,
    freeze: Number | None = None,
) -> Result:
    """Schedule a shop with one method, for one objective or for several in rank.

    Args:
        shop: What is to be scheduled.
        method: A name, such as `auto`, `cp-sat` or `edd`; `lekin-py methods` lists them. Or a function with one of the
            plug-in decorators, which then runs in this process.
        objective: What to minimize, such as `makespan`, or a list of such names, the most important first. By default
            `weighted-tardiness` where a job has a due date, else `makespan`. With an old plan, `start` or `published`,
            there is also `resequenced`: the operations that have left their machine or their order. A blend such as
            `total-tardiness + 0.5*total-setup` can stand for any name.
        tolerance: How many percent an objective may end above its best, for the sake of the later ones. One number for
            all, or one for each.
        time_limit: The seconds that the run may take. With `math.inf` it goes on until it has a proof, or until `stop`
            or Ctrl-C ends it with the best schedule so far.
        threads: How many threads a search may use. By default one for each core.
        seed: The seed of the random numbers, a whole number.
        options: The method's own options, by name.
        start: A schedule to begin from. Every method keeps its locks, and `auto`, `local-search`, `cp-sat` and
            `genetic` are never worse than it.
        at: The time to replan at. Until then, all that the shop does not report has gone as `start` planned it, and the
            rest is planned anew. `start` may then be for the shop as it was.
        progress: A function that is given a `Progress` at each improvement, from any thread.
        stop: A `threading.Event`. Setting it ends the run early, with the best schedule so far.
        published: The plan that the floor was given, if that is not `start`. It is then the old plan that
            `resequenced`, `moved` and `freeze` go by, while the locks and the now line are those of `start`. It may be
            for the shop as it was.
        freeze: A length of time. The open operations that the old plan starts within it, from now on, keep their
            machine and their order, and come first there. A note names those that had to be set free.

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
    settings, given = (
        settings_of(time_limit, threads, seed, may_be_endless=True),
        GivenPlans(start, at, published, freeze),
    )
    with _stop_signal(stop, time_limit) as signal:
        task, outset = _task(shop, [level.objective for level in levels], settings, given, progress, signal, began)
        return _result(chosen, task, run_method(chosen, task, options, levels), outset)


@contextmanager
def _stop_signal(stop: StopSignal | None, time_limit: float) -> Iterator[StopSignal | None]:
    """The caller's signal. In a run without a time limit, Ctrl-C counts as that too."""
    if math.isfinite(time_limit) or not is_interrupt_free():
        yield stop
    else:
        with stop_on_interrupt() as interrupted:
            yield interrupted if stop is None else AnyOf((stop, interrupted))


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
    published: Schedule | Result | None = None,
    freeze: Number | None = None,
    at: Number | None = None,
) -> list[Result]:
    """Find schedules that trade one objective against another: points of their Pareto front.

    Args:
        shop: What is to be scheduled.
        first: The name of one objective, or a blend.
        second: The name of the other.
        method: The name of the search method.
        time_limit: The seconds that all runs may take together.
        threads: How many threads a search may use. By default one for each core.
        seed: The seed of the random numbers, a whole number.
        start: A schedule to begin from, whose locks are kept.
        progress: A function that is given a `Progress` at each improvement, from any thread.
        stop: A `threading.Event`. Setting it ends the search early.
        published: The old plan, if that is not `start`, as for `solve`.
        freeze: For how long from now the old plan's work keeps its machine and its order, as for `solve`.
        at: The time to replan at, as for `solve`.

    Returns:
        Up to six schedules of which none is as good as another in both objectives, the best for `first` first. One is
        `optimal` if it is proven that no schedule at all is better in one objective and as good in the other.

    Raises:
        InputError: An argument is wrong, or `start` does not fit the shop.
        MethodError: The method could not schedule this shop.
    """
    began = time.monotonic()
    chosen, objectives = method_named(method), [objective_named(first), objective_named(second)]
    settings, given = settings_of(time_limit, threads, seed), GivenPlans(start, at, published, freeze)
    task, outset = _task(shop, objectives, settings, given, progress, stop, began)
    return [_result(chosen, task, answer, outset) for answer in run_pareto_front(chosen, task, {}, objectives[1])]


@checked
def evaluate(shop: Shop, schedule: Schedule | Result | JobSequences) -> Result:
    """Work out the times and figures of a schedule, without changing its sequences.

    Args:
        shop: The shop that the schedule is for, unless that is kept with a `shop` of its own.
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
    if isinstance(schedule, Iterable):
        sequences = sequences_from_names(problem := Problem(shop), schedule)
        return result_of(timetable := time_sequences(problem, sequences), schedule_of(timetable))
    given = schedule_in(schedule)
    problem = Problem(shop_of(given, shop))
    timetable = time_sequences(problem, completed_sequences(problem, given))
    if any(problem.tools):
        whole = schedule_of(timetable)
        given = replace(given, tools=whole.tools, jobs=whole.jobs)
    return result_of(timetable, given)


def with_resequenced(shop: Shop, result: Result, old: Schedule) -> Result:
    """A result with the number of operations that it has resequenced against a plan which its run knew nothing of."""
    timetable = timetable_of(Problem(shop), result.schedule)
    order = changes_from(timetable.problem, as_it_was(shop, old).operations).order
    return replace(result, details=frozendict({**result.details, RESEQUENCED.name: len(order.resequenced(timetable))}))


def _task(
    shop: Shop,
    objectives: Sequence[Objective],
    settings: Settings,
    given: GivenPlans,
    progress: Callable[[Progress], None] | None,
    stop: StopSignal | None,
    began: float,
) -> tuple[Task, Outset]:
    problem = Problem(shop)
    outset = outset_of(problem, given, is_calm=RESEQUENCED in objectives)
    report = None if progress is None else lambda task: progress(progress_of(task))
    task = new_task(problem, objectives[0], settings, outset.start, stop, report, began, outset.changes, outset.freeze)
    for note in outset.notes:
        task.note(note)
    return task, outset


def _result(method: Method, task: Task, answer: Answer, outset: Outset) -> Result:
    notes, timetable = list(task.notes), answer.timetable
    assumed = timetable.problem.assumed
    kept = ["the past" if assumed else "the locks"] * bool(task.locks or (assumed and assumed.facts))
    kept += ["the frozen work"] * bool(task.remainder.frozen)
    if kept and (answer.proven or answer.bound is not None):
        notes.append(f"The status and the bound hold for the schedules that keep {' and '.join(kept)}.")
    details = {} if outset.rows is None else {"newly_late": newly_late(timetable, outset.rows)}
    schedule = replace(schedule_of(timetable), method=method.name)
    result = result_of(
        timetable, schedule, answer.objectives, answer.proven, answer.bound, notes, {**answer.details, **details}
    )
    seconds = round(task.seconds, 3)
    return replace(result, seconds=seconds, schedule=replace(schedule, seconds=seconds))
