"""Starting operations later, where that costs nothing: to end jobs less early, or to put them back where they were."""

import math
from collections.abc import Mapping
from dataclasses import replace

from lekin_py.engine.run.goals import Changes, IdleTime, Limit
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.problem import NONE
from lekin_py.model.timing.timetable import Timetable


def offer_less_early(task: Task) -> None:
    """If the goal counts earliness, hold each early job's last operation as near to its due date as is free."""
    if (best := task.best) is None or not any(o.measure is Measure.EARLINESS for _, o in task.goal.objectives()):
        return
    problem = best.problem
    dates = [end if due is None else max(end, due) for end, due in zip(best.completion, problem.due, strict=True)]
    latest = _latest_starts(task, best, dates, {})
    lasts = (max(route, key=best.end.__getitem__) for route in problem.operations_of)
    holds = {last: latest[last] for last in lasts if latest[last] > best.start[last]}
    task.offer(replace(best.sequences, holds={**best.sequences.holds, **holds}))


def offer_put_back(task: Task, changes: Changes) -> None:
    """Hold operations that have come forward on their old machine at their old start."""
    if (best := task.best) is None:
        return
    targets = {o: place.start for o, place in changes.places.items() if place.machine == best.machine[o]}
    latest = _latest_starts(task, best, [2 * max([*best.end, *targets.values()])] * len(best.completion), targets)
    holds = {operation: start for operation, start in targets.items() if latest[operation] == start}
    task.offer(replace(best.sequences, holds={**best.sequences.holds, **holds}))


def _latest_starts(task: Task, t: Timetable, dates: list[int], targets: Mapping[int, int]) -> list[int]:
    """From right to left, how late each operation may start; or its target, where that is in reach."""
    problem, links = t.problem, t.links
    limits = (Limit(task.goal, task.goal.cost(t)), *task.limits)
    deadlines = [int(min(pair)) for pair in zip(dates, _free_until(t, limits), strict=True)]
    watched = (
        m for limit in limits for _, part in limit.goal.parts if isinstance(part, IdleTime) for m in part.machines
    )
    staying = {*task.locks, *(t.sequences.machines[m][-1][0] for m in watched if t.sequences.machines[m])}
    latest = list(t.start)
    for leader in reversed(t.leaders):
        batch, start, end = links.batch[leader], t.start[leader], t.end[leader]
        followers = [
            links.machine_after[leader],
            *(later for operation in batch for later in links.held_after[operation]),
        ]
        followers += [later for operation in batch for later in problem.successors[operation]]
        # A successor that takes transfer lots overlaps, and the overlap must stay.
        ends = [latest[later] + max(end - t.start[later], 0) for later in followers if later != NONE]
        last_end = min([*ends, *(deadlines[problem.job_of[operation]] for operation in batch)])
        if staying.isdisjoint(batch) and last_end > end:
            hours = problem.working_time[t.machine[leader]]
            work = hours.worked(end) - hours.worked(start)
            start = hours.instant(hours.worked(last_end) - work + 1) - 1 if work else last_end
        reachable = (targets[o] for o in batch if o in targets and t.start[leader] <= targets[o] <= start)
        start = next(reachable, start)
        for operation in batch:
            latest[operation] = start
    return latest


def _free_until(timetable: Timetable, limits: tuple[Limit, ...]) -> list[float]:
    """For each job, the latest completion that keeps every limit whatever the others do within theirs."""
    until = [math.inf] * len(timetable.completion)
    for goal, most in limits:
        spare = most - goal.cost(timetable)
        for weight, objective in goal.objectives():
            if objective.measure is Measure.EARLINESS:
                continue
            cost = objective.cost(timetable)
            for term in objective.terms(timetable.problem):
                if objective.summed:
                    free = max(timetable.completion[term.job], term.reference if objective.needs_due_dates else 0)
                else:
                    free = term.reference + (cost + spare // weight) // max(term.factor, 1)
                until[term.job] = min(until[term.job], free) if term.factor else until[term.job]
            spare = 0
    return until
