"""Which of the model's features a shop uses, and where first."""

from collections.abc import Iterable, Iterator
from enum import Enum
from itertools import pairwise

from lekin_py.model.problem import Problem


class Feature(Enum):
    ASSEMBLY = "assembly or splitting"
    RECIRCULATION = "recirculation"
    PARALLEL_MACHINES = "parallel machines"
    SPEEDS = "machine speeds"
    ELIGIBILITY = "eligible machines or machine-specific times"
    CHANGEOVERS = "changeovers"
    OWN_SETUPS = "an operation's own setup"
    BATCHES = "batch machines"
    CALENDARS = "calendars"
    DOWN_TIME = "down time"
    AVAILABILITY = "machines that come free later"
    CREWS = "crews"
    TRANSFER_LOTS = "transfer lots"
    RELEASES = "release dates"
    DUE_DATES = "due dates"
    WEIGHTS = "weights"
    MAINTENANCE = "maintenance jobs"


def features_of(problem: Problem) -> dict[Feature, str]:
    """Each feature in use, with the first place that uses it."""
    found = {feature: next(iter(places), None) for feature, places in _places(problem)}
    return {feature: place for feature, place in found.items() if place is not None}


def routes_in_order(problem: Problem) -> list[list[int]]:
    """Each job's operations, each after its predecessors."""
    routes: list[list[int]] = [[] for _ in problem.jobs]
    for operation in problem.route_order:
        routes[problem.job_of[operation]].append(operation)
    return routes


def _places(problem: Problem) -> Iterator[tuple[Feature, Iterable[str]]]:
    p = problem
    routes = [(f"job {job.id!r}", route) for job, route in zip(p.jobs, routes_in_order(p), strict=True)]
    yield (
        Feature.ASSEMBLY,
        (job for job, route in routes if any(a not in p.predecessors[b] for a, b in pairwise(route))),
    )
    yield Feature.RECIRCULATION, (job for job, route in routes if len({p.workcenter_of[o] for o in route}) < len(route))

    centers = [
        (f"workcenter {c.id!r}", machines) for c, machines in zip(p.shop.workcenters, p.machines_in, strict=True)
    ]
    yield Feature.PARALLEL_MACHINES, (center for center, machines in centers if len(machines) > 1)
    yield Feature.CHANGEOVERS, (center for center, machines in centers if p.changeovers[machines[0]])

    machines = [(f"machine {label!r}", machine) for label, machine in zip(p.machine_labels, p.machines, strict=True)]
    yield Feature.SPEEDS, (place for place, machine in machines if machine.speed != 1)
    yield Feature.BATCHES, (place for place, machine in machines if machine.capacity > 1)
    yield Feature.CALENDARS, (place for place, machine in machines if machine.calendar is not None)
    yield Feature.DOWN_TIME, (place for place, machine in machines if machine.down)
    yield Feature.AVAILABILITY, (place for place, machine in machines if machine.available)

    def operations(used: Iterable[object]) -> Iterator[str]:
        return (f"operation {p.operation_label(number)!r}" for number, flag in enumerate(used) if flag)

    yield Feature.OWN_SETUPS, operations(p.own_setup)
    yield Feature.CREWS, operations(p.crews)
    yield Feature.ELIGIBILITY, operations(_is_restricted(p, number) for number in range(len(p.operations)))

    def jobs(used: Iterable[object]) -> Iterator[str]:
        return (f"job {job.id!r}" for job, flag in zip(p.jobs, used, strict=True) if flag)

    yield Feature.TRANSFER_LOTS, jobs(p.lot_share[route[0]] for route in p.operations_of)
    yield Feature.RELEASES, jobs(p.release)
    yield Feature.DUE_DATES, jobs(due is not None for due in p.due)
    yield Feature.WEIGHTS, jobs(job.weight != 1 for job in p.jobs)
    yield Feature.MAINTENANCE, jobs(job.maintenance for job in p.jobs)


def _is_restricted(problem: Problem, number: int) -> bool:
    operation = problem.operations[number]
    if operation.machines is None:
        return False
    times = {operation.time if time is None else time for time in operation.machines.values()}
    return len(times) > 1 or len(operation.machines) < len(problem.machines_in[problem.workcenter_of[number]])


def flow_route(problem: Problem) -> list[int] | None:
    """The workcenters that every job visits once each and in this order, or None if the shop is no flow shop."""
    routes = routes_in_order(problem)
    visits = {tuple(problem.workcenter_of[operation] for operation in route) for route in routes}
    if len(visits) != 1 or any(a not in problem.predecessors[b] for route in routes for a, b in pairwise(route)):
        return None
    (centers,) = visits
    return list(centers) if len(set(centers)) == len(centers) else None
