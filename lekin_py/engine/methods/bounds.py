"""Lower bounds from the jobs alone, and from each pool of machines or workers alone."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import MAINTENANCE_DELAY, Measure, Term
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime
from lekin_py.model.timing.rules import lot_time

_MOST_SUBSETS = 200
"""How many sets of a workcenter's machines, or of crews, get a bound of their own. The smallest are taken."""


class _Pool(NamedTuple):
    """Operations of which at most `size` can run at once."""

    operations: Sequence[int]
    size: int
    hours: WorkingTime = ALWAYS_OPEN


class _Relaxed:
    """Each operation's least work, earliest start, and least time from its end to its job's end."""

    def __init__(self, task: Task) -> None:
        problem = task.problem
        self.work = [setup + run for setup, run in zip(problem.own_setup, problem.shortest_run, strict=True)]
        count = len(self.work)
        self.head, self.tail, end, first_lot = [0] * count, [0] * count, [0] * count, [0] * count
        restricted = any(problem.available) or any(hours is not ALWAYS_OPEN for hours in problem.working_time)
        for operation in problem.route_order:
            head, arrival = problem.earliest[operation], 0
            for earlier in problem.predecessors[operation]:
                head, arrival = max(head, first_lot[earlier]), max(arrival, end[earlier])
            if operation in task.locks:
                head = task.locks[operation].start
            work = lead = self.work[operation]
            if (share := problem.lot_share[operation]) is not None:
                lead = problem.own_setup[operation] + lot_time(problem.shortest_run[operation], share)
            ends = head + lead, head + work
            if restricted:
                machines = problem.eligible[operation]
                starts = {(problem.working_time[m], max(head, problem.available[m])) for m in machines}
                head = min(start for _, start in starts)
                ends = min(h.finish(t, lead) for h, t in starts), min(h.finish(t, work) for h, t in starts)
            self.head[operation], first_lot[operation], end[operation] = head, ends[0], max(ends[1], arrival)
        for operation in reversed(problem.route_order):
            for earlier in problem.predecessors[operation] if problem.lot_share[operation] is None else ():
                self.tail[earlier] = max(self.tail[earlier], self.tail[operation] + self.work[operation])
        self.completion = [max(end[route.start : route.stop]) for route in problem.operations_of]


def raise_simple_bound(task: Task) -> None:
    """Give the task the best of these bounds on its objective, plus the least delay of maintenance."""
    problem, objective = task.problem, task.objective
    relaxed = _Relaxed(task)
    maintenance = MAINTENANCE_DELAY.cost_of(problem, relaxed.completion)
    unshared = (o for o, machines in enumerate(problem.eligible) if all(problem.capacity[m] == 1 for m in machines))
    least_setup = sum(problem.own_setup[o] for o in unshared) if objective.measure is Measure.SETUP else 0
    bound = 0 if objective.measure is Measure.EARLINESS else objective.cost_of(problem, relaxed.completion, least_setup)
    terms = {term.job: term for term in objective.terms(problem)}
    for pool in _pools(problem) if objective.measure <= Measure.TARDINESS else ():
        if task.is_over():
            break
        pool = pool._replace(operations=[o for o in pool.operations if problem.job_of[o] in terms])
        if pool.operations and objective.summed:
            bound = max(bound, _sum_bound(problem, relaxed, pool, terms, objective.measure))
        elif pool.operations:
            late = _least_lateness(problem, relaxed, pool, terms)
            factors = [terms[problem.job_of[operation]].factor for operation in pool.operations]
            bound = max(bound, late * (min(factors) if late > 0 else max(factors)))
    task.raise_bound(bound + maintenance)


def _pools(problem: Problem) -> Iterator[_Pool]:
    """For each set of machines or crews that some operation is confined to, all operations confined to it."""
    by_machines: dict[int, dict[tuple[int, ...], list[int]]] = {}
    by_crews: dict[tuple[int, ...], list[int]] = {}
    for operation, (center, machines) in enumerate(zip(problem.workcenter_of, problem.eligible, strict=True)):
        by_machines.setdefault(center, {}).setdefault(machines, []).append(operation)
        if problem.crews[operation]:
            by_crews.setdefault(problem.crews[operation], []).append(operation)
    for groups in by_machines.values():
        for pooled, operations in _confined(groups):
            hours = {problem.working_time[machine] for machine in pooled}
            size = sum(problem.capacity[machine] for machine in pooled)
            yield _Pool(operations, size, hours.pop() if len(hours) == 1 else ALWAYS_OPEN)
    for crews, operations in _confined(by_crews):
        yield _Pool(operations, sum(len(problem.workers_in[crew]) for crew in crews))


def _confined(groups: dict[tuple[int, ...], list[int]]) -> Iterator[tuple[frozenset[int], list[int]]]:
    """For the smallest of the groups' sets of resources, and for their union, the operations that can use no others."""
    sets = {frozenset(resources): operations for resources, operations in groups.items()}
    for resources in {frozenset().union(*sets), *sorted(sets, key=len)[:_MOST_SUBSETS]} if sets else ():
        yield resources, [operation for own, operations in sets.items() if own <= resources for operation in operations]


def _least_lateness(problem: Problem, relaxed: _Relaxed, pool: _Pool, terms: dict[int, Term]) -> int:
    """A bound on the maximum lateness: Jackson's preemptive schedule, on one machine as fast as the whole pool."""
    hours, plain = pool.hours, pool.hours is ALWAYS_OPEN
    heads = {o: (relaxed.head[o] if plain else hours.worked(relaxed.head[o])) * pool.size for o in pool.operations}
    coming = sorted(pool.operations, key=heads.__getitem__, reverse=True)
    waiting: list[tuple[int, int]] = []
    now, lateness = 0, []
    while coming or waiting:
        now = now if waiting else max(now, heads[coming[-1]])
        while coming and heads[coming[-1]] <= now:
            operation = coming.pop()
            due = terms[problem.job_of[operation]].reference - relaxed.tail[operation]
            heappush(waiting, (due, relaxed.work[operation]))
        due, left = heappop(waiting)
        if coming and now + left > heads[coming[-1]]:
            heappush(waiting, (due, now + left - heads[coming[-1]]))
            now = heads[coming[-1]]
        else:
            now += left
            end = -(-now // pool.size)
            lateness.append((end if plain or not end else hours.instant(end)) - due)
    return max(lateness)


def _sum_bound(problem: Problem, relaxed: _Relaxed, pool: _Pool, terms: dict[int, Term], measure: Measure) -> int:
    """A bound on a summed objective, from one pool.

    Its jobs go in Smith's order, or shortest first against the sorted due dates. The other jobs count on their own.
    """
    work: dict[int, int] = {}
    due: dict[int, int] = {}
    for operation in pool.operations:
        job = problem.job_of[operation]
        work[job] = work.get(job, 0) + relaxed.work[operation]
        own_due = terms[job].reference - relaxed.tail[operation]
        due[job] = max(due.get(job, own_due), own_due)
    start = min(relaxed.head[operation] for operation in pool.operations) * pool.size
    jobs = sorted((job for job in work if terms[job].factor), key=lambda job: Fraction(work[job], terms[job].factor))
    ends = accumulate(work[job] for job in jobs)
    total = sum(terms[job].factor * (start + end - due[job] * pool.size) for job, end in zip(jobs, ends, strict=True))
    floor = None
    if measure is Measure.TARDINESS:
        pairs = zip(accumulate(sorted(work.values())), sorted(due.values()), strict=True)
        lightest = min(terms[job].factor for job in work)
        total, floor = max(total, lightest * sum(max(start + end - date * pool.size, 0) for end, date in pairs)), 0
    others = (t.factor * (relaxed.completion[job] - t.reference) for job, t in terms.items() if job not in work)
    return -(-total // pool.size) + sum(cost if floor is None else max(cost, floor) for cost in others)
