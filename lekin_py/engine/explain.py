"""Why a job ends when it does, in the shop's own names and units."""

from collections.abc import Sequence

from msgspec import Struct

from lekin_py.engine.result import Result, schedule_in
from lekin_py.engine.solve import check_shop
from lekin_py.model.analysis.delays import critical_chain, time_shares
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import sequences_of
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import time_sequences


class Explanation(Struct, frozen=True, kw_only=True):
    completion: Number
    lateness: Number | None
    shares: Sequence[tuple[str, str, Number]]
    """What the time from release to completion went into: the use, the machine or worker waited for, and how long."""
    critical_chain: Sequence[tuple[str, str]]
    """(job, operation) pairs, each of which holds up the next."""


def explain(shop: Shop, schedule: Schedule | Result, job: str) -> Explanation:
    """Why a job ends when it does under a schedule."""
    check_shop(shop)
    problem = Problem(shop)
    if job not in problem.job_numbers:
        raise InputError(f"there is no job {job!r}{suggestion(job, problem.job_numbers)}")
    number, timetable = problem.job_numbers[job], time_sequences(problem, sequences_of(problem, schedule_in(schedule)))
    end, due = timetable.completion[number], problem.due[number]
    return Explanation(
        completion=problem.units(end),
        lateness=None if due is None else problem.units(end - due),
        shares=tuple((use.value, name, problem.units(ticks)) for use, name, ticks in time_shares(timetable, number)),
        critical_chain=tuple(problem.operation_keys[operation] for operation in critical_chain(timetable, number)),
    )
