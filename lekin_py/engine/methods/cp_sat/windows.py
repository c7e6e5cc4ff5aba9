"""The span of time in which each operation must lie, in some schedule that is optimal."""

from collections.abc import Iterable

from lekin_py.engine.run.goals import Limit
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure, Objective
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.timing.timetable import Timetable


def time_windows(task: Task, hint: Timetable) -> list[tuple[int, int]]:
    """Each operation's earliest start and latest end, leaving in the hint and all that is better."""
    problem = task.problem
    horizon = max(_horizon(task), *hint.end)
    deadline = [horizon] * len(problem.jobs)
    for goal, most in (Limit(task.goal, task.goal.cost(hint)), *task.limits):
        for weight, objective in goal.objectives():
            for term in objective.terms(problem) if _sets_deadlines(objective) else ():
                if term.factor:
                    deadline[term.job] = min(deadline[term.job], term.reference + most // (weight * term.factor))
    windows = list(zip(_earliest_starts(problem), _latest_ends(problem, deadline), strict=True))
    for operation, lock in task.locks.items():
        windows[operation] = lock.start, min(lock.end, windows[operation][1])
    return windows


def longest_changeover(problem: Problem, machines: Iterable[int]) -> int:
    tables = {id(table): table for table in map(problem.changeovers.__getitem__, machines)}
    return max(max(table.values(), default=0) for table in tables.values())


def _least_lag(problem: Problem, earlier: int, later: int, running: int) -> int:
    """The wait between two operations; and unless lots let them overlap, the run of the one that is `running`."""
    return problem.wait[earlier] + (0 if problem.passes_lots(earlier, later) else problem.shortest_run[running])


def _earliest_starts(problem: Problem) -> list[int]:
    starts, runs = [0] * len(problem.operations), [0] * len(problem.operations)
    for o in problem.route_order:
        free = max(problem.earliest[o], min(problem.available[machine] for machine in problem.eligible[o]))
        arrivals = (runs[earlier] + _least_lag(problem, earlier, o, earlier) for earlier in problem.predecessors[o])
        runs[o] = max(free, problem.own_release[o], *arrivals)
        starts[o] = free if problem.sets_up_ahead[o] else runs[o]
    return starts


def _latest_ends(problem: Problem, deadline: list[int]) -> list[int]:
    """For each operation, its latest end that lets its own job, and all that need that, keep their deadlines."""
    ends = [deadline[job] for job in problem.job_of]
    for later in reversed(problem.route_order):
        for earlier in problem.predecessors[later]:
            ends[earlier] = min(ends[earlier], ends[later] - _least_lag(problem, earlier, later, later))
    return ends


def _sets_deadlines(objective: Objective) -> bool:
    """Whether a limit on this objective gives each job a latest end.

    The maintenance delay does not: a lateness below 0 beside it may leave it more than the whole cost.
    """
    return objective.measure <= Measure.TARDINESS and not objective.of_maintenance


def _horizon(task: Task) -> int:
    """A time by which every schedule without needless holds has ended: all the work, one by one, at its slowest."""
    problem = task.problem
    dates = [*problem.earliest, *problem.own_release, *problem.available, *(lock.end for lock in task.locks.values())]
    if task.changes:
        dates += [place.start for place in task.changes.places.values()]
    if task.earliness:
        dates += [due for due in problem.due if due is not None]
    changeovers = [longest_changeover(problem, machines) for machines in problem.machines_in]
    all_hours, total, longest = set(problem.working_time), sum(problem.wait), 0
    for operation, center in enumerate(problem.workcenter_of):
        setup, slowest = changeovers[center] + problem.own_setup[operation], 0
        for machine in problem.eligible[operation]:
            for worker in [team.start for team in problem.teams_for(operation, machine)] or (NONE,):
                hours, run = (
                    problem.work_hours(operation, machine, worker),
                    problem.run_time_with(operation, machine, worker),
                )
                may_wait = problem.capacity[machine] > 1 or problem.is_unbroken[operation]
                slowest = max(slowest, _slowest(hours, setup, run) + hours.setup.period * may_wait)
                longest = max(longest, setup, run)
                all_hours.add(hours.setup)
                if operation in problem.may_strand:  # what the shifts cannot hold is done when the overtime is over
                    dates += [end for each in hours for _, end in each.overtime[-1:]]
        total += slowest
    horizon = max(dates) + total
    # A stop delays the work it meets by its own length and by up to a period at each of its ends.
    unused = 2 * longest * any(problem.is_unbroken)  # too short a stretch before the stop
    for start, end, period in sorted((*stop, hours.period) for hours in all_hours for stop in hours.stops):
        if start < horizon:
            horizon += end - start + 2 * period + unused
    return horizon


def _slowest(hours: WorkHours, setup: int, run: int) -> int:
    """The most clock time that a setup and a run can take in the shifts of these hours."""
    if hours.setup == hours.run:
        return hours.run.longest_duration(setup + run)
    return hours.setup.longest_duration(max(setup, 1)) + hours.run.longest_duration(run)
