"""What a plug-in method sees: the operations, the clock, and ways to time, score and offer a sequence."""

import math
import random
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from lekin_py.engine.construction.around_locks import offer_built
from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.construction.list_scheduling import completed_sequences, merged_sequences, place_in_order
from lekin_py.engine.result import Result, result_of
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import ScheduleError, suggestion
from lekin_py.model.objectives import MAINTENANCE_DELAY, value_of_cost
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.parts import Job, Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.by_name import schedule_of
from lekin_py.model.timing.timetable import Timetable


class Work:
    """One operation of the shop, as a plug-in sees it. Unlike an `Operation` it knows its job, and equals no other.

    Attributes:
        job: The `Job` that it belongs to.
        operation: The `Operation` itself.
    """

    def __init__(self, search: "Search", problem: Problem, number: int) -> None:
        self._search, self._problem, self._number = search, problem, number
        self.job = problem.jobs[problem.job_of[number]]
        self.operation = problem.operations[number]

    @cached_property
    def times(self) -> Mapping[str, Number]:
        """The run time on each machine that can do it, by the machine's id."""
        problem, number = self._problem, self._number
        return {problem.machines[m].id: problem.units(problem.run_time(number, m)) for m in problem.eligible[number]}

    @cached_property
    def predecessors(self) -> tuple["Work", ...]:
        """The operations that come directly before it in its job, and the last ones of the jobs that it needs."""
        return tuple(self._search.operations[earlier] for earlier in self._problem.predecessors[self._number])

    @property
    def work_after(self) -> Number:
        """The longest chain of shortest run times and waits from its end to its job's end."""
        return self._problem.units(self._problem.work_after[self._number])

    @property
    def wait(self) -> Number:
        """The time from its end until its work reaches what follows: its own `wait`, or else its workcenter's."""
        return self._problem.units(self._problem.wait[self._number])

    def __repr__(self) -> str:
        return self._problem.operation_label(self._number)


WorkSequence = Iterable[Work | Job | tuple[Work, str]] | Mapping[str, Iterable[Work]] | Schedule


class Search:
    """One run of a plug-in method: what it is to schedule, and ways to try and offer sequences.

    A *sequence* is a list of `operations`, in which a `Job` stands for all of its own and a pair (operation, machine
    id) chooses a machine; or a dict from machine ids to their operations; or a `Schedule`.

    Attributes:
        shop: The shop. Work that has begun is left out, and shows in releases and in when the machines are available.
        objective: The name of the objective to minimize.
        operations: A `Work` for each operation, job by job.
        start: The window's current schedule, or the one that `solve` was given. None if there is none.
        random: A `random.Random` with the run's seed.
        threads: How many threads the method may use.
    """

    def __init__(self, task: Task) -> None:
        self._task, self._problem = task, task.problem
        self.shop: Shop = task.problem.shop
        self.objective: str = task.objective.name
        self.operations = tuple(Work(self, self._problem, number) for number in range(len(task.problem.operations)))
        self.start: Schedule | None = schedule_of(task.start) if task.start else None
        self.random = random.Random(task.seed)
        self.threads: int = task.threads

    @property
    def seconds_left(self) -> float:
        """The seconds until the time limit, and 0 after it."""
        return max(self._task.seconds_left, 0)

    def is_over(self) -> bool:
        """Tell whether the method should end.

        Returns:
            True once the time is up, or the user has pressed Stop.
        """
        return self._task.is_over()

    def score(self, order: WorkSequence, *, partial: bool = False) -> float:
        """Work out how good a sequence is, without keeping it.

        Args:
            order: A sequence, in one of the forms that `Search` describes.
            partial: A list or dict may leave operations out, and is scored as if the shop did not have them.

        Returns:
            The objective, with any maintenance delay; infinite if the sequence breaks a lock, or leaves work
            without open time.

        Raises:
            ScheduleError: The sequence does not fit the shop.
        """
        task, problem = self._task, self._task.problem
        if isinstance(order, Schedule) or (task.locks and not partial):
            return self._score_of(self._timed(order, task.try_out))
        self._build(order, partial)(builder := Builder(task.problem, task.start, task.locks))
        end, machine = builder.timeline.end, builder.timeline.machine
        if any(end[operation] > NEVER for operation in problem.may_strand):
            return math.inf
        completion = [
            max((end[o] for o in route if machine[o] != NONE), default=None) for route in problem.operations_of
        ]
        for job, least in problem.carryover.least_completion.items():
            completion[job] = max(completion[job] or 0, least)
        costs = (each.cost_of(problem, completion, builder.total_setup) for each in (task.objective, MAINTENANCE_DELAY))
        return value_of_cost(problem, sum(costs))

    def evaluate(self, order: WorkSequence) -> Result:
        """Time a sequence in full, without keeping it.

        Args:
            order: A sequence, in one of the forms that `Search` describes.

        Returns:
            Every operation's machine and times, and every objective's value.

        Raises:
            ScheduleError: The sequence does not fit the shop, breaks a lock, or leaves work without open time.
        """
        self._task.last_failure = ""
        if (timetable := self._timed(order, self._task.try_out)) is None:
            raise ScheduleError(self._task.last_failure or "the order breaks a lock")
        return result_of(timetable, schedule_of(timetable), [self.objective])

    def offer(self, order: WorkSequence) -> float:
        """Keep a sequence as the result if it is the best so far. The window shows it at once.

        Args:
            order: A sequence, in one of the forms that `Search` describes.

        Returns:
            Its score.

        Raises:
            ScheduleError: The sequence does not fit the shop.
        """
        return self._score_of(self._timed(order, self._task.offer))

    def _score_of(self, timetable: Timetable | None) -> float:
        return math.inf if timetable is None else value_of_cost(self._problem, self._task.goal.cost(timetable))

    def _timed(self, order: WorkSequence, time: Callable[..., Timetable | None]) -> Timetable | None:
        if isinstance(order, Schedule):
            return time(completed_sequences(self._problem, order))
        return offer_built(self._task, self._build(order), time)

    def _build(self, order: WorkSequence, partial: bool = False) -> Callable[[Builder], bool]:
        machines: dict[int, int] = {}
        if isinstance(order, Mapping):
            queues: dict[int, list[int]] = {}
            for machine, operations in order.items():
                for number in self._numbers(((work, machine) for work in _listed(operations)), machines):
                    queues.setdefault(machines[number], []).append(number)
            numbers = merged_sequences(self._problem, list(queues.values()))
        else:
            numbers = self._numbers(_listed(order), machines)

        def build(builder: Builder) -> bool:
            place_in_order(builder, numbers, machines, not isinstance(order, Mapping), partial)
            return True

        return build

    def _numbers(self, entries: Iterable[Any], machines: dict[int, int]) -> list[int]:
        problem, numbers = self._problem, list[int]()
        for entry in entries:
            work, machine = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, None)
            if isinstance(entry, Job) and entry.id in problem.job_numbers:
                numbers += problem.operations_of[problem.job_numbers[entry.id]]
            elif isinstance(work, Work):
                numbers.append(work._number)
                if machine is not None:
                    if machine not in work.times:
                        raise ScheduleError(f"{work} cannot run on {machine!r}{suggestion(machine, work.times)}")
                    machines[work._number] = problem.machine_numbers[work.operation.workcenter, machine]
            else:
                raise ScheduleError(
                    f"an order lists members of search.operations or search.shop.jobs, not {work!r:.60}"
                )
        return numbers


def _listed(order: object) -> Iterable[Any]:
    if isinstance(order, str) or not isinstance(order, Iterable):
        raise ScheduleError(f"an order is a list, a dict of lists or a Schedule, not {order!r:.60}")
    return order
