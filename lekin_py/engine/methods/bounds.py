"""Lower bounds from the jobs alone, and from each pool of machines, workers or tools alone."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, cached_property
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


class _Demands(NamedTuple):
    """By operation, what it asks of a pool: so much `work` from `head` on, and at least `rest` before it ends."""

    head: Sequence[int]
    work: Sequence[int]
    rest: Sequence[int]


class _Pool(NamedTuple):
    """Operations of which at most `size` are served at once."""

    operations: Sequence[int]
    demands: _Demands
    size: int
    hours: WorkingTime = ALWAYS_OPEN


class _Relaxed:
    """Each operation's least work and the earliest start of that. A setup that can be done ahead is left out."""

    def __init__(self, task: Task) -> None:
        problem = self.problem = task.problem
        setups = [0 if ahead else setup for setup, ahead in zip(problem.own_setup, problem.sets_up_ahead, strict=True)]
        self.work = [setup + run for setup, run in zip(setups, problem.shortest_run, strict=True)]
        count, job_of, wait, share = len(self.work), problem.job_of, problem.wait, problem.lot_share
        self.head, self._end, first_lot = [0] * count, [0] * count, [0] * count
        self.start = [0] * count
        """Its earliest start, with any setup ahead."""
        completion, openings = cache(self._completion), cache(self._openings)
        locks, last_lot = task.locks, dict(problem.carryover.last_lot)
        for operation in problem.route_order:
            head = start = locks[operation].start if operation in locks else problem.earliest[operation]
            if is_ahead := problem.sets_up_ahead[operation]:
                head += problem.own_setup[operation]
            if problem.own_release[operation] > head:
                head = problem.own_release[operation]
            arrival = last_lot.get(operation, 0)
            for earlier in problem.predecessors[operation]:
                first = last = self._end[earlier] + wait[earlier]
                if (needed := job_of[earlier]) != job_of[operation]:
                    first = max(first, completion(needed) + min(wait[sink] for sink in problem.sinks[needed]))
                elif first_lot[earlier] < self._end[earlier] and problem.passes_lots(earlier, operation):
                    first = first_lot[earlier] + wait[earlier]
                head, arrival = first if first > head else head, last if last > arrival else arrival
            machines = openings(problem.eligible[operation])
            end = first_lot[operation] = _soonest_end(machines, head, self.work[operation])
            if (lot := share[operation]) is not None:
                lead = setups[operation] + lot_time(problem.shortest_run[operation], lot)
                first_lot[operation] = _soonest_end(machines, head, lead)
            if (available := machines[0][1]) > start:
                head, start = max(head, available), available
            self.head[operation], self._end[operation] = head, end if end > arrival else arrival
            self.start[operation] = start if is_ahead else head
        self.completion = list(map(completion, range(len(problem.jobs))))

    def _openings(self, machines: tuple[int, ...]) -> list[tuple[WorkingTime, int]]:
        """The different hours of these machines, each with when the first such machine is available; that first."""
        problem, first = self.problem, dict[WorkingTime, int]()
        for machine in sorted(machines, key=problem.available.__getitem__):
            first.setdefault(problem.working_time[machine], problem.available[machine])
        return list(first.items())

    def _completion(self, job: int) -> int:
        """A job's earliest end. The operations of one that goes in any order come one after another."""
        operations, end = self.problem.operations_of[job], 0
        for operation in sorted(operations, key=self.head.__getitem__) if self.problem.jobs[job].any_order else ():
            end = max(end, self.head[operation]) + self.work[operation]
        return max(end, *self._end[operations.start : operations.stop])

    def due_dates(self, terms: dict[int, Term], across_jobs: bool) -> dict[int, int]:
        """By operation, its last end that lets its job end by its term's reference, and perhaps all that need it."""
        problem, job_of = self.problem, self.problem.job_of
        due = {o: term.reference for job, term in terms.items() for o in problem.operations_of[job]}
        for later in filter(due.__contains__, reversed(problem.route_order)):
            for earlier in problem.predecessors[later]:
                if across_jobs or job_of[earlier] == job_of[later]:
                    last = due[later] - problem.wait[earlier]
                    last -= 0 if problem.passes_lots(earlier, later) else self.work[later]
                    if last <= due.get(earlier, last):
                        due[earlier] = last
        return due

    @cached_property
    def demands(self) -> list[_Demands]:
        """What operations ask of a pool, from start to end; and if any is set up ahead, also without that."""
        problem, no_rest = self.problem, [0] * len(self.work)
        whole = [setup + run for setup, run in zip(problem.own_setup, problem.shortest_run, strict=True)]
        without_setups_ahead = [_Demands(self.head, self.work, no_rest)] if any(problem.sets_up_ahead) else []
        return [_Demands(self.start, whole, no_rest), *without_setups_ahead]


def _soonest_end(openings: Iterable[tuple[WorkingTime, int]], head: int, work: int) -> int:
    """When work from `head` on is done at the soonest, on machines with these hours and first instants."""
    soonest = -1
    for hours, available in openings:
        start = head if head > available else available
        end = start + work if hours is ALWAYS_OPEN else hours.finish(start, work)
        if soonest < 0 or end < soonest:
            soonest = end
        if end == start + work:  # it has not paused, and the other machines come free no sooner
            break
    return soonest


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
    if objective.measure <= Measure.TARDINESS and not task.is_over():
        bound = max([bound, *_pool_bounds(task, relaxed)])
    task.raise_bound(bound + maintenance)


def _pool_bounds(task: Task, relaxed: _Relaxed) -> Iterator[int]:
    """A bound on the task's objective from each pool, until the task is over."""
    problem, objective = task.problem, task.objective
    terms = {term.job: term for term in objective.terms(problem)}
    due = relaxed.due_dates(terms, across_jobs=not objective.summed)
    are_linked = any(operation.needs for operation in problem.operations)
    alone = {job: term.factor * (relaxed.completion[job] - term.reference) for job, term in terms.items()}
    if objective.measure is Measure.TARDINESS:
        alone = {job: max(cost, 0) for job, cost in alone.items()}
    all_alone = (objective.settled_cost(problem) or 0) + sum(alone.values())
    for pool in _pools(problem, relaxed, sorted(due)):
        if task.is_over():
            break
        jobs = set(map(problem.job_of.__getitem__, pool.operations))
        if objective.summed:
            others = all_alone - sum(map(alone.__getitem__, jobs))
            yield others + _sum_bound(problem, pool, due, terms, objective.measure)
        else:
            late = _least_lateness(pool, due)
            yield late * (min if late > 0 else max)(terms[job].factor for job in (terms if are_linked else jobs))


def _pools(problem: Problem, relaxed: _Relaxed, counted: Sequence[int]) -> Iterator[_Pool]:
    """Each tool, and each set of machines or crews that some operation is confined to, with all that is confined to it.

    Only the `counted` operations are put in. A job that goes in any order is left to `_Relaxed`.
    """
    by_machines: dict[tuple[int, ...], list[int]] = {machines: [] for machines in dict.fromkeys(problem.eligible)}
    by_crews: dict[tuple[int, ...], list[int]] = {crews: [] for crews in dict.fromkeys(problem.crews) if crews}
    by_tool: dict[range, list[int]] = defaultdict(list)
    for operation in counted:
        by_machines[problem.eligible[operation]].append(operation)
        if problem.crews[operation]:
            by_crews[problem.crews[operation]].append(operation)
        for tool in problem.tools[operation]:
            by_tool[tool].append(operation)
    by_center: dict[int, dict[tuple[int, ...], list[int]]] = defaultdict(dict)
    for machines, operations in by_machines.items():
        if not problem.is_unlimited[machines[0]]:
            by_center[problem.workcenter_of_machine[machines[0]]][machines] = operations

    def differing(all_demands: list[_Demands], operations: list[int]) -> list[_Demands]:
        """The demands without setups ahead tell nothing new of operations that have none."""
        return all_demands if any(map(problem.sets_up_ahead.__getitem__, operations)) else all_demands[:1]

    of_machines = [_of_machines(problem, demands) for demands in relaxed.demands]
    for pooled, operations in (pool for groups in by_center.values() for pool in _confined(groups)):
        size, hours = sum(problem.capacity[m] for m in pooled), _shared(problem.working_time[m] for m in pooled)
        yield from (_Pool(operations, demands, size, hours) for demands in differing(of_machines, operations))
    of_workers = [_of_workers(problem, demands) for demands in relaxed.demands]
    for crews, operations in _confined(by_crews):
        workers = [worker for crew in crews for worker in problem.workers_in[crew]]
        hours = _shared(problem.worker_time[worker] for worker in workers)
        yield from (_Pool(operations, demands, len(workers), hours) for demands in differing(of_workers, operations))
    for tool, operations in by_tool.items():
        if problem.resources[tool.start].kind == "tool":
            yield from (_Pool(operations, demands, len(tool)) for demands in differing(relaxed.demands, operations))


def _shared(all_hours: Iterable[WorkingTime]) -> WorkingTime:
    """The hours of a pool, if all in it have the same."""
    return kinds.pop() if len(kinds := set(all_hours)) == 1 else ALWAYS_OPEN


def _of_machines(problem: Problem, demands: _Demands) -> _Demands:
    """Work that is sure to go into a batch takes as many of its places as its size."""
    work = list(demands.work)
    for operation, size in enumerate(problem.size):
        if size > 1 and all(problem.capacity[machine] > 1 for machine in problem.eligible[operation]):
            work[operation] *= size
    return demands._replace(work=work)


def _of_workers(problem: Problem, demands: _Demands) -> _Demands:
    """A setter is not needed for the run."""
    if not any(problem.has_setter):
        return demands
    rest = [run if has_setter else 0 for run, has_setter in zip(problem.shortest_run, problem.has_setter, strict=True)]
    return demands._replace(work=[work - run for work, run in zip(demands.work, rest, strict=True)], rest=rest)


def _confined(groups: dict[tuple[int, ...], list[int]]) -> Iterator[tuple[frozenset[int], list[int]]]:
    """For the smallest of the groups' sets of resources, and for their union, any operations that can use no others."""
    sets = {frozenset(resources): operations for resources, operations in groups.items()}
    for resources in {frozenset().union(*sets), *sorted(sets, key=len)[:_MOST_SUBSETS]}:
        if operations := [operation for own in filter(resources.issuperset, sets) for operation in sets[own]]:
            yield resources, operations


def _least_lateness(pool: _Pool, due_dates: dict[int, int]) -> int:
    """A bound on the maximum lateness: Jackson's preemptive schedule, on one machine as fast as the whole pool."""
    hours, plain, (head, work, rest) = pool.hours, pool.hours is ALWAYS_OPEN, pool.demands
    coming = [
        ((head[o] if plain else hours.worked(head[o])) * pool.size, due_dates[o] - rest[o], work[o])
        for o in pool.operations
    ]
    coming.sort(reverse=True)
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
    problem: Problem, pool: _Pool, due_dates: dict[int, int], terms: dict[int, Term], measure: Measure
) -> int:
    """A bound on what the jobs of one pool add to a summed objective.

    They go in Smith's order, or shortest first against the sorted due dates.
    """
    work: dict[int, int] = {}
    due: dict[int, int] = {}
    (heads, works, rests), size = pool.demands, pool.size
    for operation in pool.operations:
        job, own_due = problem.job_of[operation], due_dates[operation] - rests[operation]
        if job in work:
            work[job], due[job] = work[job] + works[operation], max(due[job], own_due)
        else:
            work[job], due[job] = works[operation], own_due
    start, factor = min(map(heads.__getitem__, pool.operations)) * size, {job: terms[job].factor for job in work}
    scale = max(factor.values()) ** 2  # so that whole numbers tell any two ratios of work to factor apart
    jobs = sorted(filter(factor.__getitem__, work), key=lambda job: work[job] * scale // factor[job])
    ends = accumulate(map(work.__getitem__, jobs))
    total = sum(factor[job] * (start + end - due[job] * size) for job, end in zip(jobs, ends, strict=True))
    if measure is Measure.TARDINESS:
        pairs = zip(accumulate(sorted(work.values())), sorted(due.values()), strict=True)
        tardiness = sum(late for end, date in pairs if (late := start + end - date * size) > 0)
        total = max(total, min(factor.values()) * tardiness)
    return -(-total // size)
