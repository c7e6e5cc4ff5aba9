"""The *grain*: the largest number of ticks that all of a task's times are multiples of. The model counts in grains.

Work that starts as early as it can starts on a grain, so nothing is lost. Work that waits on purpose need not.
"""

from collections.abc import Callable, Iterator
from math import gcd

from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE
from lekin_py.model.shop.working_time import NEVER, WorkingTime
from lekin_py.model.timing.rules import lot_time
from lekin_py.model.timing.timetable import Timetable


def grain_of(task: Task, hint: Timetable, keep_time: Callable[[], None]) -> int:
    if task.earliness:
        return 1
    grain = 0
    for time in _times(task, hint, keep_time):
        if (grain := gcd(grain, time)) == 1:
            break
    return grain or 1


def _times(task: Task, hint: Timetable, keep_time: Callable[[], None]) -> Iterator[int]:
    """Every instant and every length of time that the model can hold."""
    problem, carryover = task.problem, task.problem.carryover
    yield from (*hint.start, *problem.own_setup, *problem.wait, *problem.earliest, *problem.own_release, problem.now)
    yield from (*problem.available, *problem.resource_available, *problem.release, *filter(None, problem.due))
    yield from (*carryover.last_lot.values(), *carryover.least_completion.values())
    yield from (time for lock in task.locks.values() for time in (lock.start, lock.end))
    yield from (place.start for place in (task.changes.places.values() if task.changes else ()))
    yield from (
        time for table in {id(table): table for table in problem.changeovers}.values() for time in table.values()
    )
    yield from (time for hours in {*problem.working_time, *problem.worker_time} for time in _edges(hours))
    for operation, share in enumerate(problem.lot_share):
        keep_time()
        for machine in problem.eligible[operation]:
            for crew in problem.crews[operation] or (NONE,):
                run = problem.run_time(operation, machine, crew)
                yield from (run,) if share is None else (run, lot_time(run, share))


def _edges(hours: WorkingTime) -> Iterator[int]:
    """The instants at which some hours open or close, and their period if they do so again and again."""
    if 0 < hours.work_per_period < hours.period:
        yield from (hours.period, *(edge for shift in hours.shifts for edge in shift))
    yield from (edge for span in (*hours.stops, *hours.overtime) for edge in span if edge < NEVER)
