"""The span of time in which each operation must lie, in some schedule that is optimal."""

from lekin_py.engine.run.goals import Limit
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure, Objective
from lekin_py.model.problem import NONE, Problem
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
    earliest = [0] * len(problem.operations)
    for operation in problem.route_order:
        whole = problem.lot_share[operation] is None
        earliest[operation] = max(
            problem.earliest[operation],
            min(problem.available[machine] for machine in problem.eligible[operation]),
            *(earliest[before] + problem.shortest_run[before] * whole for before in problem.predecessors[operation]),
        )
    windows = [
        (earliest[o], deadline[job] - (problem.work_after[o] if problem.lot_share[o] is None else 0))
        for o, job in enumerate(problem.job_of)
    ]
    for operation, lock in task.locks.items():
        windows[operation] = lock.start, min(lock.end, windows[operation][1])
    return windows


def _sets_deadlines(objective: Objective) -> bool:
    """Whether a limit on this objective gives each job a latest end.

    The maintenance delay does not: a lateness below 0 beside it may leave it more than the whole cost.
    """
    return objective.measure <= Measure.TARDINESS and not objective.of_maintenance


def _horizon(task: Task) -> int:
    """A time by which every schedule without needless holds has ended: all the work, one by one, at its slowest."""
    problem = task.problem
    dates = [*problem.earliest, *problem.available, *(lock.end for lock in task.locks.values())]
    if task.changes:
        dates += [place.start for place in task.changes.places.values()]
    if task.earliness:
        dates += [due for due in problem.due if due is not None]
    longest_changeover = [max(problem.changeovers[machines[0]].values(), default=0) for machines in problem.machines_in]
    horizon = max(dates) + sum(
        _slowest(problem, operation, longest_changeover[center])
        for operation, center in enumerate(problem.workcenter_of)
    )
    # A stop delays the work it meets by its own length and by up to a period at each of its ends.
    stops = sorted((*stop, hours.period) for hours in set(problem.working_time) for stop in hours.stops)
    for start, end, period in stops:
        if start < horizon:
            horizon += end - start + 2 * period
    return horizon


def _slowest(problem: Problem, operation: int, changeover: int) -> int:
    """The most clock time that an operation can take, on any machine and with any crew."""
    setup = changeover + problem.own_setup[operation]
    return max(
        problem.working_time[machine].longest_duration(setup + problem.run_time(operation, machine, crew))
        + (problem.working_time[machine].period if problem.capacity[machine] > 1 else 0)
        for machine in problem.eligible[operation]
        for crew in problem.crews[operation] or (NONE,)
    )
