"""Constructions for flow shops: one order of the jobs, kept at every workcenter."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.construction.list_scheduling import place_in_order
from lekin_py.engine.construction.stranded_work import offer_or_repair
from lekin_py.engine.methods.rules.candidates import Integers
from lekin_py.engine.methods.rules.tuning import REPAIRS_OF_A_LONE_RULE
from lekin_py.engine.run.registry import Group, method
from lekin_py.engine.run.task import Task
from lekin_py.model.errors import MethodError
from lekin_py.model.problem import Problem


@method("johnson", Group.FLOW_SHOP)
def johnson(task: Task) -> None:
    """Johnson's rule, which gives the least makespan in a plain flow shop of two machines."""
    times, lags = _times(task.problem, "johnson")
    if len(times) != 2:
        raise MethodError(f"johnson takes flow shops of two workcenters, and this one has {len(times)}; try neh")
    first, second = (times + lags[0]).tolist()
    _offer_job_order(
        task, sorted(range(len(first)), key=lambda j: (0, first[j]) if first[j] <= second[j] else (1, -second[j]))
    )


@method("neh", Group.FLOW_SHOP)
def nawaz_enscore_ham(task: Task) -> None:
    """Nawaz, Enscore and Ham: the jobs, longest first, each go where they add least to the makespan."""
    times, lags = _times(task.problem, "neh")
    order: list[int] = []
    for job in np.argsort(-times.sum(axis=0), kind="stable").tolist():
        if task.is_over():
            task.note("The run ended before all jobs were inserted; the shortest ones go last.")
            order.append(job)
        else:
            order.insert(_best_place(times, lags, order, job), job)
    _offer_job_order(task, order)


def _times(problem: Problem, name: str) -> tuple[Integers, Integers]:
    """By stage and job: the time on the machine, and the lag between it and the next stage.

    Work at an unlimited workcenter counts as a lag. Raises `MethodError` for the method `name` unless this is a flow
    shop.
    """
    if problem.flow_route is None:
        raise MethodError(
            f"{name} takes flow shops only, where all jobs pass the same workcenters once, in one order; "
            + _why_no_flow_shop(problem)
        )
    stages = np.array(problem.routes).T
    work = np.array(problem.shortest_run, np.int64)[stages] + np.array(problem.own_setup, np.int64)[stages]
    away = work * np.array([[problem.is_unlimited[problem.machines_in[center][0]]] for center in problem.flow_route])
    return work - away, (np.array(problem.wait, np.int64)[stages] + away)[:-1]


def _why_no_flow_shop(problem: Problem) -> str:
    """The first job that does not fit, as the rest of a sentence."""
    visits = [[problem.workcenter_of[operation] for operation in route] for route in problem.routes]
    for job, route, centers in zip(problem.jobs, problem.routes, visits, strict=True):
        if any(earlier not in problem.predecessors[later] for earlier, later in pairwise(route)):
            return f"job {job.id!r} {'may go in any order' if job.any_order else 'has a route that branches'}"
        if len(set(centers)) < len(centers):
            return f"job {job.id!r} comes to a workcenter twice"
    other = next(job for job, centers in zip(problem.jobs, visits, strict=True) if centers != visits[0])
    return f"jobs {problem.jobs[0].id!r} and {other.id!r} have different routes"


def _ends(times: Integers, lags: Integers) -> Integers:
    """When each stage is done with the first 0, 1, 2, … jobs."""
    ends = np.zeros((len(times), times.shape[1] + 1), np.int64)
    for stage, row in enumerate(times):
        total = row.cumsum()
        idle = np.maximum.accumulate(ends[stage - 1, 1:] + lags[stage - 1] - total + row) if stage else 0
        ends[stage, 1:] = total + idle
    return ends


def _best_place(times: Integers, lags: Integers, order: list[int], job: int) -> int:
    """The place in an order of jobs at which one more gives the least makespan.

    All places are priced at once from the heads and tails of the jobs placed (Taillard's acceleration).
    """
    placed, between = times[:, order], lags[:, order]
    heads, tails = _ends(placed, between), _ends(placed[::-1, ::-1], between[::-1, ::-1])[::-1, ::-1]
    end = makespan = np.zeros(heads.shape[1], np.int64)
    for stage, (time, lag) in enumerate(zip(times[:, job], (0, *lags[:, job]), strict=True)):
        end = np.maximum(end + lag, heads[stage]) + time
        makespan = np.maximum(makespan, end + tails[stage])
    return int(makespan.argmin())


def _offer_job_order(task: Task, jobs: Sequence[int]) -> None:
    """Offer the schedule that takes the jobs in this order, each operation on the machine where it ends first."""
    order = [operation for job in jobs for operation in task.problem.routes[job]]

    def build(builder: Builder) -> bool:
        place_in_order(builder, order, {}, fills_batches=False)
        return True

    offer_or_repair(task, build, REPAIRS_OF_A_LONE_RULE)
