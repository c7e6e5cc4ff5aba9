"""Starting operations later, where that costs nothing: to end jobs less early, or to put them back where they were."""

import math
from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import replace

from lekin_py.engine.run.goals import Changes, IdleTime, Limit
from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import Measure
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.shop.parts import NOTHING
from lekin_py.model.shop.working_time import NEVER, WorkingTime
from lekin_py.model.timing.locks import with_all_before
from lekin_py.model.timing.rules import lot_time
from lekin_py.model.timing.timetable import Timetable, time_sequences


def offer_less_early(task: Task) -> None:
    """If the goal counts earliness, hold each early job's last operation as near to its due date as is free."""
    if (best := task.best) is None or not any(o.measure is Measure.EARLINESS for _, o in task.goal.objectives()):
        return
    problem = best.problem
    dates = [end if due is None else max(end, due) for end, due in zip(best.completion, problem.due, strict=True)]
    latest = latest_starts(best, dates, {}, _limits_of(task, best), task.locks)
    lasts = (max(route, key=best.end.__getitem__) for route in problem.operations_of)
    holds = {last: latest[last] for last in lasts if latest[last] > best.start[last]}
    task.offer(replace(best.sequences, holds={**best.sequences.holds, **holds}))


def offer_put_back(task: Task, changes: Changes) -> None:
    """Hold operations that have come forward on their old machine at their old start."""
    if (best := task.best) is not None:
        task.offer(put_back(best, changes, _limits_of(task, best), task.locks))


def put_back(t: Timetable, changes: Changes, limits: Sequence[Limit], staying: Collection[int]) -> Sequences:
    """The sequences with those holds, as far as the limits allow and nothing that is `staying` has to move."""
    targets = {o: place.start for o, place in changes.places.items() if place.machine == t.machine[o]}
    latest = latest_starts(t, [2 * max([*t.end, *targets.values()])] * len(t.completion), targets, limits, staying)
    holds = {operation: start for operation, start in targets.items() if latest[operation] == start}
    return replace(t.sequences, holds={**t.sequences.holds, **holds})


def _limits_of(task: Task, timetable: Timetable) -> list[Limit]:
    return [Limit(task.goal, task.goal.cost(timetable)), *task.limits]


def without_harmful_holds(timetable: Timetable) -> Sequences:
    """The sequences, less those of the program's holds that make a job late or later, as they can after an edit."""
    problem, sequences = timetable.problem, timetable.sequences
    soonest = time_sequences(problem, sequences.without_program_holds()).completion
    ends = zip(problem.operations_of, problem.due, soonest, timetable.completion, strict=True)
    harmed = [o for route, due, least, end in ends if due is not None and end > max(due, least) for o in route]
    return sequences.without_program_holds(with_all_before(timetable, harmed)) if harmed else sequences


def latest_starts(
    t: Timetable, dates: list[int], targets: Mapping[int, int], limits: Sequence[Limit], locked: Collection[int]
) -> list[int]:
    """How late each operation may start at no cost to the task, with each job done by its date."""
    deadlines = [int(min(pair)) for pair in zip(dates, _free_until(t, limits), strict=True)]
    watched = (
        m for limit in limits for _, part in limit.goal.parts if isinstance(part, IdleTime) for m in part.machines
    )
    staying = {*locked, *(t.sequences.machines[m][-1][0] for m in watched if t.sequences.machines[m])}
    return starts_by_deadlines(t, deadlines, staying, targets)


def starts_by_deadlines(
    t: Timetable, deadlines: Sequence[int], staying: Set[int], targets: Mapping[int, int] = NOTHING
) -> list[int]:
    """From right to left, how late each operation may start; or its target, where that is in reach.

    All sequences are kept, each job ends by its deadline, and the `staying` operations keep their starts.
    """
    problem, links = t.problem, t.links
    latest = list(t.start)
    # By operation, when its work has to be there for that start: enough to begin with, and its last transfer lot.
    first_due, last_due = list(t.start), list(t.start)
    for leader in reversed(t.leaders):
        batch, machine, worker = links.batch[leader], t.machine[leader], t.worker[leader]
        hours, setup = problem.work_hours(leader, machine, worker), t.setup[leader]
        runs = [problem.run_time_with(operation, machine, worker) for operation in batch]
        share, run = problem.lot_share[leader] if problem.capacity[machine] == 1 else None, max(runs)
        lot = run if share is None else lot_time(run, share)
        ends, setup_ends = [deadlines[problem.job_of[operation]] for operation in batch], [NEVER]
        if links.machine_after[leader] != NONE:
            ends.append(latest[links.machine_after[leader]])
        for operation in batch:
            for resource, later in zip(links.held[operation], links.held_after[operation], strict=True):
                if later != NONE:
                    (setup_ends if resource == worker and problem.has_setter[operation] else ends).append(latest[later])
            for later in problem.successors[operation]:
                wait, in_lots = problem.wait[operation], share is not None and problem.passes_lots(operation, later)
                ends.append((last_due if in_lots else first_due)[later] - wait)
                if in_lots:
                    setup_ends.append(_last_start(hours.run, first_due[later] - wait, lot))
        start = t.start[leader]
        if staying.isdisjoint(batch):
            is_unbroken = any(problem.is_unbroken[operation] for operation in batch)
            start = _last_slot(hours, setup, run, min(setup_ends), min(ends), start, is_unbroken)
        reachable = (targets[o] for o in batch if o in targets and t.start[leader] <= targets[o] <= start)
        start = next(reachable, start)
        setup_end, end = hours.setup.finish(start, setup), hours.end(start, setup, run)
        for operation, own_run in zip(batch, runs, strict=True):
            is_ahead = own_run and problem.sets_up_ahead[operation]
            latest[operation], first_due[operation] = start, hours.run.next_open(setup_end) if is_ahead else start
            last_due[operation] = first_due[operation] if share is None else _last_start(hours.run, end, lot)
    return latest


def _last_start(hours: WorkingTime, end: int, work: int) -> int:
    """The last instant from which `work` is done by `end`; -1 if there is none."""
    if not work:
        return end
    return hours.instant(before + 1) - 1 if (before := hours.worked(max(end, 0)) - work) >= 0 else -1


def _last_slot(hours: WorkHours, setup: int, run: int, setup_end: int, end: int, least: int, is_unbroken: bool) -> int:
    """The last start from `least` on with which the setup is done by `setup_end`, and the run by `end`."""
    while True:
        setup_end = min(setup_end, _last_start(hours.run, end, run))
        if setup or not run:
            start = _last_start(hours.setup, setup_end, setup)
        else:
            start = _last_start(hours.setup, setup_end + 1, 1)
        if start <= least or not is_unbroken or hours.end(start, setup, run) == start + setup + run:
            return max(start, least)
        if (pause := hours.setup.next_close(start, start + setup)) < start + setup:
            setup_end = pause
        else:
            end = hours.run.next_close(start)


def _free_until(timetable: Timetable, limits: Sequence[Limit]) -> list[float]:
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
