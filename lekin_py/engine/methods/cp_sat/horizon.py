"""A time by which every schedule without needless holds has ended: all the work, one by one, at its slowest."""

from collections.abc import Callable, Iterable

from lekin_py.engine.run.task import Task
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.shop.working_time import ALWAYS_OPEN, NEVER


def horizon_of(task: Task, keep_time: Callable[[], None]) -> int:
    problem = task.problem
    dates = [*problem.earliest, *problem.own_release, *problem.available, *(lock.end for lock in task.locks.values())]
    carryover = problem.carryover
    dates += [*problem.resource_available, *carryover.last_lot.values(), *carryover.least_completion.values()]
    if task.changes:
        dates += [place.start for place in task.changes.places.values()]
    if task.earliness:
        dates += [due for due in problem.due if due is not None]
    changeovers = [longest_changeover(problem, machines) for machines in problem.machines_in]
    setups = [changeovers[center] + own for center, own in zip(problem.workcenter_of, problem.own_setup, strict=True)]
    if problem.may_strand or any(hours != ALWAYS_OPEN for hours in problem.worker_time):
        return _step_by_step(problem, max(dates), setups, keep_time)
    return _summed(problem, max(dates), setups)


def longest_changeover(problem: Problem, machines: Iterable[int]) -> int:
    tables = {id(table): table for table in map(problem.changeovers.__getitem__, machines)}
    return max(max(table.values(), default=0) for table in tables.values())


def _summed(problem: Problem, time: int, setups: list[int]) -> int:
    """Where work only pauses for its machine's shifts, each operation has a longest duration, and those add up."""
    time += sum(problem.wait) + sum(_slowest(problem, operation, setup) for operation, setup in enumerate(setups))
    # A stop delays the work it meets by its own length and by up to a period at each of its ends.
    stops = sorted((*stop, hours.period) for hours in set(problem.working_time) for stop in hours.stops)
    for start, end, period in stops:
        if start < time:
            time += end - start + 2 * period
    return time


def _slowest(problem: Problem, operation: int, setup: int) -> int:
    """The most clock time that an operation can take, on any machine and with any crew."""
    return max(
        problem.working_time[machine].longest_duration(setup + problem.run_time(operation, machine, crew))
        + (problem.working_time[machine].period if problem.capacity[machine] > 1 else 0)
        for machine in problem.eligible[operation]
        for crew in problem.crews[operation] or (NONE,)
    )


def _step_by_step(problem: Problem, time: int, setups: list[int], keep_time: Callable[[], None]) -> int:
    """Otherwise go through the calendar, with as many steps as operations, each by the work that would end last."""
    # By hours and by whether it may not pause, the longest setup, run and wait of any work.
    kinds: dict[tuple[WorkHours, bool], tuple[int, ...]] = {}
    unbroken = [machines for machines, is_so in zip(problem.eligible, problem.is_unbroken, strict=True) if is_so]
    unbroken_ovens = {machine for machines in unbroken for machine in machines if problem.capacity[machine] > 1}
    for operation, setup in enumerate(setups):
        keep_time()
        for machine in problem.eligible[operation]:
            for worker in [team.start for team in problem.teams_for(operation, machine)] or (NONE,):
                hours = problem.work_hours(operation, machine, worker)
                times = setup, problem.run_time_with(operation, machine, worker), problem.wait[operation]
                for is_unbroken in (False, True) if machine in unbroken_ovens else (problem.is_unbroken[operation],):
                    kinds[hours, is_unbroken] = tuple(map(max, kinds.get((hours, is_unbroken), times), times))
    for _ in setups:
        keep_time()
        time = max(_done_by(*kind, time, setup, run) + wait for kind, (setup, run, wait) in kinds.items())
    return time


def _done_by(hours: WorkHours, is_unbroken: bool, time: int, setup: int, run: int) -> int:
    """The latest end of work up to this length that is free to start by `time`, and finds open time at all."""
    start = hours.first_start(time, setup, run)
    if (end := hours.end(hours.first_unbroken(start, setup, run) if is_unbroken else start, setup, run)) < NEVER:
        return end
    settled = max([time, *(end for each in hours for _, end in (*each.stops, *each.overtime) if end < NEVER)])
    if hours.setup.shifts:  # shorter work may still fit into one
        return settled + hours.setup.period + setup + run
    return hours.run.finish(settled, run) if hours.run.shifts else settled
