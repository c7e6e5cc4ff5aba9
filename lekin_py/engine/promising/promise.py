"""When a new order can be delivered, in the shop's own names and units."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from lekin_py.engine.construction.list_scheduling import completed_sequences
from lekin_py.engine.promising.quote import Quote
from lekin_py.engine.replanning.outset import GivenPlans, outset_of
from lekin_py.engine.replanning.starting_plan import with_locks_kept
from lekin_py.engine.result import Result, TimedOperation, schedule_in, timed_operations
from lekin_py.engine.solve import solve
from lekin_py.model.errors import InputError
from lekin_py.model.orders import order_like, order_of_part
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Document, Schedule
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.revising import changed, named, names_of, numbered_name
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.by_name import schedule_of
from lekin_py.model.timing.timetable import Timetable, time_sequences

NEW_ORDER = "New order"
RULE_WITHOUT_A_SCHEDULE = "edd"
FITTED_IN = Schedule((), method="fitted in")


class Delay(Struct, frozen=True):
    """What one job pays if a new order goes first. Times are in the shop's unit.

    Attributes:
        job: The id of the job.
        due: Its due date, if it has one.
        before: When it is done without the new order.
        after: When it is done with it.
        tardiness: How long after its due date that is; 0 if it has none.
    """

    job: str
    due: Number | None
    before: Number
    after: Number
    tardiness: Number


class Promise:
    """A date by which a new order can be done, with the schedule that keeps it. `promise` makes it.

    Attributes:
        job: The id of the new order.
        now: The time from which it may start, in the shop's unit.
        date: When it is done, in the shop's unit.
        moved: How many operations of other jobs start at another time.
        delays: A `Delay` for each job that becomes late, or that is late or has no due date and ends later. The most
            delayed come first. Only the promise in `first` has any.
    """

    def __init__(self, quote: Quote, goes_first: bool = False) -> None:
        self._quote = quote
        self._timetable = new = (quote.first if goes_first else None) or quote.harmless
        old, problem, units = quote.plan, new.problem, new.problem.units

        def delay(job: int) -> Delay:
            due, end = problem.due[job], new.completion[job]
            late = 0 if due is None else units(end - due)
            return Delay(problem.jobs[job].id, problem.jobs[job].due, units(old.completion[job]), units(end), late)

        self.job, self.now, self.date = problem.jobs[-1].id, units(problem.now), units(new.completion[-1])
        self.moved = sum(before != after for before, after in zip(old.start, new.start, strict=False))
        self.delays: Sequence[Delay] = tuple(map(delay, quote.paying(new)))

    @cached_property
    def first(self) -> "Promise | None":
        """The promise if the order goes ahead of all work that is not locked, or None if that is no sooner.

        It is worked out when it is first asked for.
        """
        is_sooner = self._timetable is self._quote.harmless and self._quote.first is not None
        return Promise(self._quote, goes_first=True) if is_sooner else None

    @property
    def operations(self) -> Sequence[TimedOperation]:
        """Where and when the new order's operations run, by their starts."""
        rows = (row for row in timed_operations(self._timetable) if row.job == self.job)
        return sorted(rows, key=lambda row: (row.start, row.end))

    def book(self, due: Number | None = None) -> Document:
        """Enter the order.

        Args:
            due: Its due date. By default the promised `date`.

        Returns:
            The shop with the order as its last job, and the schedule that was promised.
        """
        timetable = booked(self, due)
        return Document(timetable.problem.shop, replace(schedule_of(timetable), method=FITTED_IN.method))

    def __repr__(self) -> str:
        return f"<Promise of {self.job} by {self.date}>"


def booked(given: Promise, due: Number | None = None, **fields: Any) -> Timetable:
    """A promise's schedule in the shop in which its order has a due date, and other `fields` that change no time."""
    problem = given._timetable.problem
    job = changed(problem.jobs[-1], due=given.date if due is None else due, **fields)
    return time_sequences(Problem(changed(problem.shop, jobs=[*problem.jobs[:-1], job])), given._timetable.sequences)


@checked
def promise(
    shop: Shop,
    schedule: Schedule | Result | None = None,
    *,
    part: str = "",
    like: str = "",
    quantity: int,
    name: str = "",
    customer: str = "",
    at: Number | None = None,
) -> Promise:
    """Find the earliest date for a new order that makes no other order late, or later if it is late.

    All other work keeps its machines, workers, tools and sequences. It may slide up to its due date; a job without one
    does not end later. Locks and all that has begun stay as they are.

    Args:
        shop: The shop, which is not changed.
        schedule: The plan that the order has to fit into. Without one, the shop is first scheduled by the rule `edd`.
        part: What is ordered: a `Part` of the catalogue, or else the `part` that some job names.
        like: In place of a part, the id of a job to copy. Its progress, releases and needed jobs are not copied.
        quantity: The number of pieces.
        name: The id of the new order. By default it is named after its part.
        customer: Whom it is for.
        at: The present, until which all that the shop does not report has gone as planned. By default the now of the
            schedule or of the shop.

    Returns:
        The date, and in `first` how much sooner the order could be done and who would pay. Either can be booked.

    Raises:
        InputError: The part or the job is unknown, the name is taken, a number is out of range, or there is no open
            time for the order.
        ScheduleError: The schedule does not fit the shop.
        MethodError: The shop cannot keep the schedule's locks.

    Example:
        >>> import lekin_py
        >>> from lekin_py import Job, Operation, Shop, Workcenter
        >>> jobs = [Job("Axle", [Operation("Saw", 5)], due=6), Job("Gear", [Operation("Saw", 2)], due=20)]
        >>> shop = Shop([Workcenter("Saw", ["Saw"])], jobs)
        >>> answer = lekin_py.promise(shop, lekin_py.solve(shop, "edd"), like="Gear", quantity=2)
        >>> answer.date, answer.first.date, answer.first.delays
        (9, 4, (Delay(job='Axle', due=6, before=5, after=9, tardiness=3),))
        >>> answer.book().shop.jobs[-1].due
        9
    """
    if bool(part) == bool(like):
        raise InputError("a promise is for a part, or for an order like some job; name one of the two")
    if name in (taken := set(names_of(shop.jobs))):
        raise InputError(f"there is a job named {name!r} already")
    job = order_of_part(shop, part, "", quantity) if part else order_like(named(shop.jobs, like, "job"), "", quantity)
    if schedule is None:
        schedule = solve(shop, RULE_WITHOUT_A_SCHEDULE) if shop.jobs else Schedule(())
    plan = _plan_at(Problem(shop), schedule, at)
    name, release = name or numbered_name(job.part or NEW_ORDER, taken), plan.problem.units(plan.problem.now)
    job = changed(job, id=name, release=release, customer=customer)
    return Promise(Quote(plan, changed(shop, jobs=[*shop.jobs, job])))


def _plan_at(problem: Problem, schedule: Schedule | Result, at: Number | None) -> Timetable:
    """The schedule with its times, and with its now line at `at` if that is given."""
    if at is not None and (plan := outset_of(problem, GivenPlans(schedule, at, None, 0), is_calm=False).start):
        return plan
    return with_locks_kept(time_sequences(problem, completed_sequences(problem, schedule_in(schedule))))
