"""Lower bounds from the jobs alone, and from each pool of machines, workers or tools alone."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple

from lekin_py.engine.run.task import Task
from lekin_py.model.objectives import MAINTENANCE_DELAY, Measure, Term, cost_scale
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime
from lekin_py.model.timing.rules import lot_time

_MOST_SUBSETS = 200
"""How many sets of a workcenter's machines, or of crews, get a bound of their own. The smallest are taken."""


class _Demand(NamedTuple):
    """What an operation asks of a pool: so much work from `head` on, and at least `rest` before the operation ends."""

    operation: int
    head: int
    work: int
    rest: int = 0


class _Pool(NamedTuple):
    """Demands of which at most `size` are served at once."""

    demands: Sequence[_Demand]
    size: int
    hours: WorkingTime = ALWAYS_OPEN


class _Relaxed:
    """Each operation's least work and the earliest start of that. A setup that can be done ahead is left out."""

    def __init__(self, task: Task) -> None:
        problem = self.problem = task.problem
        setups = [0 if ahead else setup for setup, ahead in zip(problem.own_setup, problem.sets_up_ahead, strict=True)]
        self.work = [setup + run for setup, run in zip(setups, problem.shortest_run, strict=True)]
        count, job_of = len(self.work), problem.job_of
        self.head, self._end, first_lot = [0] * count, [0] * count, [0] * count
        self.start = [0] * count
        """Its earliest start, with any setup ahead."""
        restricted = any(problem.available) or any(hours is not ALWAYS_OPEN for hours in problem.working_time)
        completion = cache(self._completion)
        for operation in problem.route_order:
            start = task.locks[operation].start if operation in task.locks else problem.earliest[operation]
            head = max(start + problem.own_setup[operation] - setups[operation], problem.own_release[operation])
            arrival = problem.carryover.last_lot.get(operation, 0)
            for earlier in problem.predecessors[operation]:
                wait = problem.wait[earlier]
                given = first_lot if problem.passes_lots(earlier, operation) else self._end
                head, arrival = max(head, given[earlier] + wait), max(arrival, self._end[earlier] + wait)
                if (needed := job_of[earlier]) != job_of[operation]:
                    head = max(head, completion(needed) + min(problem.wait[sink] for sink in problem.sinks[needed]))
            work = lead = self.work[operation]
            if (share := problem.lot_share[operation]) is not None:
                lead = setups[operation] + lot_time(problem.shortest_run[operation], share)
            ends = head + lead, head + work
            if restricted:
                machines = problem.eligible[operation]
                starts = {(problem.working_time[m], max(head, problem.available[m])) for m in machines}
                head, start = min(t for _, t in starts), max(start, min(problem.available[m] for m in machines))
                ends = min(h.finish(t, lead) for h, t in starts), min(h.finish(t, work) for h, t in starts)
            self.head[operation], first_lot[operation], self._end[operation] = head, ends[0], max(ends[1], arrival)
            self.start[operation] = start if problem.sets_up_ahead[operation] else head
        self.completion = list(map(completion, range(len(problem.jobs))))

    def _completion(self, job: int) -> int:
        """A job's earliest end. The operations of one that goes in any order come one after another."""
        operations, end = self.problem.operations_of[job], 0
        for operation in sorted(operations, key=self.head.__getitem__) if self.problem.jobs[job].any_order else ():
            end = max(end, self.head[operation]) + self.work[operation]
        return max(end, *self._end[operations.start : operations.stop])

    def due_dates(self, terms: dict[int, Term], across_jobs: bool) -> dict[int, int]:
        """By operation, its last end that lets its job end by its term's reference, and perhaps all that need it."""
        problem = self.problem
        due = {o: term.reference for job, term in terms.items() for o in problem.operations_of[job]}
        for later in filter(due.__contains__, reversed(problem.route_order)):
            for earlier in problem.predecessors[later]:
                if across_jobs or problem.job_of[earlier] == problem.job_of[later]:
                    lag = problem.wait[earlier] + (0 if problem.passes_lots(earlier, later) else self.work[later])
                    due[earlier] = min(due.get(earlier, due[later]), due[later] - lag)
        return due

    def demands(self, operations: Sequence[int]) -> Iterator[list[_Demand]]:
        """What these operations ask of a pool, from start to end; and if any is set up ahead, also without that."""
        setup, run = self.problem.own_setup, self.problem.shortest_run
        yield [_Demand(o, self.start[o], setup[o] + run[o]) for o in operations]
        if any(self.problem.sets_up_ahead[o] for o in operations):
            yield [_Demand(o, self.head[o], self.work[o]) for o in operations]


def raise_simple_bound(task: Task) -> None:
    """Give the task the best of these bounds on its objective, plus the least delay of maintenance."""
    problem, objective = task.problem, task.objective
    relaxed = _Relaxed(task)
    completion = list(relaxed.completion)
    for job, least in problem.carryover.least_completion.items():
        completion[job] = max(completion[job], least)
    maintenance = MAINTENANCE_DELAY.cost_of(problem, completion)
    unshared = (o for o, machines in enumerate(problem.eligible) if all(problem.capacity[m] == 1 for m in machines))
    least_setup = sum(problem.own_setup[o] for o in unshared) if objective.measure is Measure.SETUP else 0
    known = [None] * len(completion) if objective.measure is Measure.EARLINESS else completion
    bound = objective.cost_of(problem, known, least_setup)
    if objective.old_order:
        bound = objective.old_order.unavoidable(problem) * cost_scale(problem)
    terms = {term.job: term for term in objective.terms(problem)}
    due = relaxed.due_dates(terms, across_jobs=not objective.summed)
    are_linked = any(operation.needs for operation in problem.operations)
    for pool in _pools(problem, relaxed) if objective.measure <= Measure.TARDINESS else ():
        if task.is_over():
            break
        pool = pool._replace(demands=[demand for demand in pool.demands if demand.operation in due])
        if pool.demands and objective.summed:
            settled = objective.settled_cost(problem) or 0
            bound = max(bound, settled + _sum_bound(relaxed, pool, due, terms, objective.measure))
        elif pool.demands:
            late = _least_lateness(pool, due)
            jobs = terms if are_linked else {problem.job_of[demand.operation] for demand in pool.demands}
            bound = max(bound, late * (min if late > 0 else max)(terms[job].factor for job in jobs))
    task.raise_bound(bound + maintenance)


def _pools(problem: Problem, relaxed: _Relaxed) -> Iterator[_Pool]:
    """Each tool, and each set of machines or crews that some operation is confined to, with all that is confined to it.

    A job that goes in any order is left to `_Relaxed`.
    """
    by_machines: dict[int, dict[tuple[int, ...], list[int]]] = {}
    by_crews: dict[tuple[int, ...], list[int]] = {}
    by_tool: dict[range, list[int]] = {}
    for operation, (center, machines) in enumerate(zip(problem.workcenter_of, problem.eligible, strict=True)):
        if not problem.is_unlimited[machines[0]]:
            by_machines.setdefault(center, {}).setdefault(machines, []).append(operation)
        if problem.crews[operation]:
            by_crews.setdefault(problem.crews[operation], []).append(operation)
        for tool in (pool for pool in problem.tools[operation] if problem.resources[pool.start].kind == "tool"):
            by_tool.setdefault(tool, []).append(operation)
    for groups in by_machines.values():
        for pooled, operations in _confined(groups):
            size, hours = sum(problem.capacity[m] for m in pooled), _shared(problem.working_time[m] for m in pooled)
            for demands in relaxed.demands(operations):
                yield _Pool(
                    [_of_a_machine(problem, d) for d in demands] if size > len(pooled) else demands, size, hours
                )
    for crews, operations in _confined(by_crews):
        workers = [worker for crew in crews for worker in problem.workers_in[crew]]
        for demands in relaxed.demands(operations):
            hours = _shared(problem.worker_time[worker] for worker in workers)
            yield _Pool([_of_a_worker(problem, demand) for demand in demands], len(workers), hours)
    for tool, operations in by_tool.items():
        yield from (_Pool(demands, len(tool)) for demands in relaxed.demands(operations))


def _shared(all_hours: Iterable[WorkingTime]) -> WorkingTime:
    """The hours of a pool, if all in it have the same."""
    return kinds.pop() if len(kinds := set(all_hours)) == 1 else ALWAYS_OPEN


def _of_a_machine(problem: Problem, demand: _Demand) -> _Demand:
    """Work that is sure to go into a batch takes as many of its places as its size."""
    in_batch = all(problem.capacity[machine] > 1 for machine in problem.eligible[demand.operation])
    return demand._replace(work=demand.work * problem.size[demand.operation]) if in_batch else demand


def _of_a_worker(problem: Problem, demand: _Demand) -> _Demand:
    """A setter is not needed for the run."""
    if not problem.has_setter[demand.operation]:
        return demand
    run = problem.shortest_run[demand.operation]
    return demand._replace(work=demand.work - run, rest=run)


def _confined(groups: dict[tuple[int, ...], list[int]]) -> Iterator[tuple[frozenset[int], list[int]]]:
    """For the smallest of the groups' sets of resources, and for their union, the operations that can use no others."""
    sets = {frozenset(resources): operations for resources, operations in groups.items()}
    for resources in {frozenset().union(*sets), *sorted(sets, key=len)[:_MOST_SUBSETS]} if sets else ():
        yield resources, [operation for own, operations in sets.items() if own <= resources for operation in operations]


def _least_lateness(pool: _Pool, due_dates: dict[int, int]) -> int:
    """A bound on the maximum lateness: Jackson's preemptive schedule, on one machine as fast as the whole pool."""
    hours, plain = pool.hours, pool.hours is ALWAYS_OPEN
    coming = sorted(
        (
            ((head if plain else hours.worked(head)) * pool.size, due_dates[o] - rest, work)
            for o, head, work, rest in pool.demands
        ),
        reverse=True,
    )
    waiting: list[tuple[int, int]] = []
    now, lateness = 0, []
    while coming or waiting:
        now = now if waiting else max(now, coming[-1][0])
        while coming and coming[-1][0] <= now:
            heappush(waiting, coming.pop()[1:])
        due, left = heappop(waiting)
        if coming and now + left > coming[-1][0]:
            heappush(waiting, (due, now + left - coming[-1][0]))
            now = coming[-1][0]
        else:
            now += left
            end = -(-now // pool.size)
            lateness.append((end if plain or not end else hours.instant(end)) - due)
    return max(lateness)


def _sum_bound(
    relaxed: _Relaxed, pool: _Pool, due_dates: dict[int, int], terms: dict[int, Term], measure: Measure
) -> int:
    """A bound on a summed objective, from one pool.

    Its jobs go in Smith's order, or shortest first against the sorted due dates. The other jobs count on their own.
    """
    work: dict[int, int] = {}
    due: dict[int, int] = {}
    for demand in pool.demands:
        job, own_due = relaxed.problem.job_of[demand.operation], due_dates[demand.operation] - demand.rest
        work[job], due[job] = work.get(job, 0) + demand.work, max(due.get(job, own_due), own_due)
    start = min(demand.head for demand in pool.demands) * pool.size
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
