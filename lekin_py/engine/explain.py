"""Why a job ends when it does, in the shop's own names and units."""

from collections.abc import Sequence

from msgspec import Struct

from lekin_py.engine.construction.list_scheduling import completed_sequences
from lekin_py.engine.result import Result, schedule_in
from lekin_py.model.analysis.delays import critical_chain, time_shares
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule, shop_of
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import time_sequences


class Explanation(Struct, frozen=True, kw_only=True):
    """Why a job ends when it does, as `explain` gives it. Times are in the shop's unit.

    Attributes:
        completion: When the job ends.
        lateness: Its completion less its due date, so negative if it is early. None without a due date.
        shares: What the time from release to completion went into: the use, such as `waiting for tool`; the machine,
            workcenter, worker, tool or job that it is about, if any; and how long. They add up exactly.
        critical_chain: (job, operation) pairs, each of which holds up the next. It leads into the jobs that are needed.
    """

    completion: Number
    lateness: Number | None
    shares: Sequence[tuple[str, str, Number]]
    critical_chain: Sequence[tuple[str, str]]


@checked
def explain(shop: Shop, schedule: Schedule | Result, job: str) -> Explanation:
    """Tell why a job ends when it does under a schedule.

    Args:
        shop: The shop that the schedule is for, unless that is kept with a `shop` of its own.
        schedule: The schedule, or a `Result`.
        job: The id of the job.

    Returns:
        What the job's time went into, and the chain of operations that holds it up.

    Raises:
        InputError: There is no such job.
        ScheduleError: The schedule does not fit the shop.

    Example:
        >>> import lekin_py
        >>> from lekin_py import Job, Operation, Shop, Workcenter
        >>> jobs = [Job("Long", [Operation("Saw", 5)], due=9), Job("Short", [Operation("Saw", 2)], due=3)]
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], jobs)
        >>> why = lekin_py.explain(shop, lekin_py.evaluate(shop, ["Long", "Short"]), "Short")
        >>> why.lateness, why.critical_chain
        (4, (('Long', '1'), ('Short', '1')))
    """
    problem = Problem(shop_of(schedule_in(schedule), shop))
    if job not in problem.job_numbers:
        raise InputError(f"there is no job {job!r}{suggestion(job, problem.job_numbers)}")
    number, timetable = (
        problem.job_numbers[job],
        time_sequences(problem, completed_sequences(problem, schedule_in(schedule))),
    )
    end, due = timetable.completion[number], problem.due[number]
    return Explanation(
        completion=problem.units(end),
        lateness=None if due is None else problem.units(end - due),
        shares=tuple((use.value, name, problem.units(ticks)) for use, name, ticks in time_shares(timetable, number)),
        critical_chain=tuple(problem.operation_keys[operation] for operation in critical_chain(timetable, number)),
    )
