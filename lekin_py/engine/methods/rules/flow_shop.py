"""Constructions for flow shops: one order of the jobs, kept at every workcenter."""

from collections.abc import Sequence

import numpy as np

from lekin_py.engine.construction.around_locks import offer_built
from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.methods.rules.candidates import Integers
from lekin_py.engine.run.registry import Group, method
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.problem import Problem


@method("johnson", Group.FLOW_SHOP)
def johnson(task: Task) -> None:
    """Johnson's rule, which gives the least makespan in a plain flow shop of two machines."""
    times = _times(task.problem, "johnson")
    if len(times) != 2:
        raise MethodError(f"johnson takes flow shops of two workcenters, and this one has {len(times)}; try neh")
    first, second = times.tolist()
    _offer_job_order(
        task, sorted(range(len(first)), key=lambda j: (0, first[j]) if first[j] <= second[j] else (1, -second[j]))
    )


@method("neh", Group.FLOW_SHOP)
def nawaz_enscore_ham(task: Task) -> None:
    """Nawaz, Enscore and Ham: the jobs, longest first, each go where they add least to the makespan."""
    times = _times(task.problem, "neh")
    order: list[int] = []
    for job in np.argsort(-times.sum(axis=0), kind="stable").tolist():
        if task.is_over():
            task.note("The run ended before all jobs were inserted; the shortest ones go last.")
            order.append(job)
        else:
            order.insert(_best_place(times[:, order], times[:, job]), job)
    _offer_job_order(task, order)


def _times(problem: Problem, name: str) -> Integers:
    """Setup plus run, by stage and job. Raises `MethodError` for the method `name` unless this is a flow shop."""
    if problem.flow_route is None:
        raise MethodError(f"{name} takes flow shops only, where all jobs pass the same workcenters once, in one order")
    work = np.array(problem.shortest_run) + np.array(problem.own_setup)
    return np.array(work[np.array(problem.routes).T], np.int64)


def _ends(times: Integers) -> Integers:
    """When each stage is done with the first 0, 1, 2, … jobs."""
    ends = np.zeros((len(times), times.shape[1] + 1), np.int64)
    for stage, row in enumerate(times):
        total = row.cumsum()
        ends[stage, 1:] = total + (np.maximum.accumulate(ends[stage - 1, 1:] - total + row) if stage else 0)
    return ends


def _best_place(placed: Integers, new: Integers) -> int:
    """The place among the jobs `placed` at which a new one gives the least makespan.

    All places are priced at once from the heads and tails of the jobs placed (Taillard's acceleration).
    """
    heads, tails = _ends(placed), _ends(placed[::-1, ::-1])[::-1, ::-1]
    end = makespan = np.zeros(heads.shape[1], np.int64)
    for stage, time in enumerate(new):
        end = np.maximum(end, heads[stage]) + time
        makespan = np.maximum(makespan, end + tails[stage])
    return int(makespan.argmin())


def _offer_job_order(task: Task, jobs: Sequence[int]) -> None:
    """Offer the schedule that takes the jobs in this order, each operation on the machine where it ends first."""
    routes, eligible = task.problem.routes, task.problem.eligible

    def build(builder: Builder) -> bool:
        for operation in (o for job in jobs for o in routes[job] if o not in builder.locked):
            appended = False
            while not appended:
                slot, worker, machine = builder.first_to_end((operation,), eligible[operation])
                appended = builder.append((operation,), machine, worker, slot)
        return True

    offer_built(task, build)
