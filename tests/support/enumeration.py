"""Every possible schedule of a tiny shop, holds aside."""

from itertools import permutations, product

from lekin_py import ScheduleError
from lekin_py.model.objectives import OBJECTIVES, Measure
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import time_sequences

REGULAR_OBJECTIVES = [name for name, objective in OBJECTIVES.items() if objective.measure is not Measure.EARLINESS]


def all_timetables(problem, amend=lambda sequences: sequences):
    staff = [[worker for crew in crews for worker in problem.workers_in[crew]] or [None] for crews in problem.crews]
    for machines, workers in product(product(*problem.eligible), product(*staff)):
        on_machines = [list(_batchings(problem, m, _given(machines, m))) for m in range(len(problem.machines))]
        for_workers = [list(permutations(_given(workers, worker))) for worker in range(len(problem.workers))]
        for batches, duties in product(product(*on_machines), product(*for_workers)):
            try:
                yield time_sequences(problem, amend(Sequences(batches, duties)))
            except ScheduleError:
                continue


def _given(assignment, resource):
    return [operation for operation, chosen in enumerate(assignment) if chosen == resource]


def _batchings(problem, machine, operations):
    for order in permutations(operations):
        yield from _cuts(problem, problem.capacity[machine], order)


def _cuts(problem, capacity, order):
    if not order:
        yield []
    for size in range(1, min(capacity, len(order)) + 1):
        batch = order[:size]
        if list(batch) == sorted(batch) and len({problem.family[operation] for operation in batch}) == 1:
            yield from ([batch, *rest] for rest in _cuts(problem, capacity, order[size:]))
