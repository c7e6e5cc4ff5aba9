"""The span of time in which each operation must lie, in some schedule that is optimal."""

from lekin_py.engine.run.goals import Limit
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure, Objective
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import Timetable


def time_windows(task: Task, hint: Timetable, horizon: int) -> list[tuple[int, int]]:
    """Each operation's earliest start and latest end, leaving in the hint and all that is better."""
    problem = task.problem
    horizon = max(horizon, *hint.end)
    deadline = [horizon] * len(problem.jobs)
    for goal, most in (Limit(task.goal, task.goal.cost(hint)), *task.limits):
        floors = [(weight, objective, weight * _floor(problem, objective)) for weight, objective in goal.objectives()]
        for weight, objective, own_floor in floors:
            spare = most - sum(floor for *_, floor in floors) + own_floor * (not objective.summed)
            for term in objective.terms(problem) if objective.measure <= Measure.TARDINESS else ():
                if term.factor:
                    deadline[term.job] = min(deadline[term.job], term.reference + spare // (weight * term.factor))
    windows = list(zip(_earliest_starts(problem), _latest_ends(problem, deadline), strict=True))
    for operation, lock in task.locks.items():
        windows[operation] = lock.start, min(lock.end, windows[operation][1])
    return windows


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


def _floor(problem: Problem, objective: Objective) -> int:
    """0, or as far below it as an objective can go. That leaves the rest of a goal more than its whole cost."""
    if objective.measure is Measure.LATENESS:
        return min(objective.cost_of(problem, problem.release), 0)
    return min(objective.settled_cost(problem) or 0, 0)
