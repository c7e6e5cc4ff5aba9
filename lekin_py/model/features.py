"""The features that a shop can use beyond a plain job shop.

A fast path or a file format lists the features that it supports. So a new feature, once it has its line in `_USES`,
takes the general path by itself, and is named when a file cannot hold it.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from enum import Enum
from itertools import compress, pairwise
from typing import Any

from lekin_py.model.graphs import topological_order
from lekin_py.model.shop.parts import (
    Calendar,
    Crew,
    Job,
    Machine,
    Operation,
    Part,
    Workcenter,
    machine_labels,
    predecessor_positions,
)
from lekin_py.model.shop.shop import Shop


class Feature(Enum):
    """Something that only some shops have. The value is what messages call it."""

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
    WAITS = "waits after operations"
    UNLIMITED = "unlimited workcenters"
    FIXED_TIMES = "fixed times"
    OWN_RELEASES = "an operation's own release"
    NEEDS = "jobs that need other jobs"
    TOOLS = "tools"
    WORKER_HOURS = "workers' own hours"
    SETTERS = "workers for the setup only"
    SETUPS_AHEAD = "setups ahead"
    UNBROKEN = "unbroken work"
    OVERTIME = "overtime"
    OWN_CHANGEOVERS = "a machine's own changeovers"
    SIZES = "sizes in a batch"
    ANY_ORDER = "operations in any order"
    PART_NAMES = "the parts that jobs make"
    CUSTOMERS = "customers"
    CATALOGUE = "the catalogue of parts"
    PROGRESS = "progress from the floor"
    NOW = "a present moment other than 0"


def _branches(job: Job) -> bool:
    if job.any_order or all(operation.after is None for operation in job.operations):
        return job.any_order and any(operation.after for operation in job.operations)
    before = predecessor_positions(job)
    return any(earlier not in before[later] for earlier, later in pairwise(topological_order(before)))


def _is_restricted(operation: Operation, center: Workcenter) -> bool:
    if operation.machines is None:
        return False
    times = {operation.time if time is None else time for time in operation.machines.values()}
    return len(times) > 1 or len(operation.machines) < len(center.machines)


_USES: dict[Feature, tuple[type, Callable[..., object]]] = {
    Feature.ASSEMBLY: (Job, _branches),
    Feature.RECIRCULATION: (Job, lambda job: len({o.workcenter for o in job.operations}) < len(job.operations)),
    Feature.PARALLEL_MACHINES: (Workcenter, lambda center: len(center.machines) > 1),
    Feature.CHANGEOVERS: (Workcenter, lambda center: any(any(row.values()) for row in center.setups.values())),
    Feature.SPEEDS: (Machine, lambda machine: machine.speed != 1),
    Feature.BATCHES: (Machine, lambda machine: machine.capacity > 1),
    Feature.CALENDARS: (Machine, lambda machine: machine.calendar is not None),
    Feature.DOWN_TIME: (Machine, lambda machine: machine.down),
    Feature.AVAILABILITY: (Machine, lambda machine: machine.available),
    Feature.OWN_SETUPS: (Operation, lambda operation, _: operation.setup),
    Feature.CREWS: (Operation, lambda operation, _: operation.crews),
    Feature.ELIGIBILITY: (Operation, _is_restricted),
    Feature.TRANSFER_LOTS: (Job, lambda job: (job.transfer_lot or job.quantity) < job.quantity),
    Feature.RELEASES: (Job, lambda job: job.release),
    Feature.DUE_DATES: (Job, lambda job: job.due is not None),
    Feature.WEIGHTS: (Job, lambda job: job.weight != 1),
    Feature.MAINTENANCE: (Job, lambda job: job.maintenance),
    Feature.WAITS: (Operation, lambda operation, center: center.wait if operation.wait is None else operation.wait),
    Feature.UNLIMITED: (Workcenter, lambda center: center.unlimited),
    Feature.FIXED_TIMES: (Operation, lambda operation, _: operation.fixed_time),
    Feature.OWN_RELEASES: (Operation, lambda operation, _: operation.release),
    Feature.NEEDS: (Operation, lambda operation, _: operation.needs),
    Feature.TOOLS: (Operation, lambda operation, _: operation.tools),
    Feature.WORKER_HOURS: (Crew, lambda crew: crew.calendar is not None or any(crew.away.values())),
    Feature.SETTERS: (Operation, lambda operation, _: operation.crews and operation.attended == "setup"),
    Feature.SETUPS_AHEAD: (Workcenter, lambda center: center.setup_ahead),
    Feature.UNBROKEN: (Operation, lambda operation, _: operation.unbroken),
    Feature.OVERTIME: (Calendar, lambda calendar: calendar.open),
    Feature.OWN_CHANGEOVERS: (Machine, lambda machine: machine.setups is not None),
    Feature.SIZES: (Operation, lambda operation, _: operation.size != 1),
    Feature.ANY_ORDER: (Job, lambda job: job.any_order),
    Feature.PART_NAMES: (Job, lambda job: job.part),
    Feature.CUSTOMERS: (Job, lambda job: job.customer),
    Feature.CATALOGUE: (Part, lambda _: True),
    Feature.PROGRESS: (Operation, lambda operation, _: operation.progress),
    Feature.NOW: (Shop, lambda shop: shop.now),
}
"""For each feature, the kind of part that can use it and a test of whether one does. An operation's test also gets
its workcenter."""

LABELS = (Feature.PART_NAMES, Feature.CUSTOMERS, Feature.CATALOGUE)
"""The features that bear on no schedule, so that a file can do without them."""

PLAIN_FEATURES = frozenset(
    {Feature.ASSEMBLY, Feature.RECIRCULATION, Feature.PARALLEL_MACHINES, Feature.SPEEDS, Feature.ELIGIBILITY}
    | {Feature.OWN_SETUPS, Feature.AVAILABILITY, Feature.RELEASES, Feature.DUE_DATES, Feature.WEIGHTS}
    | {Feature.MAINTENANCE, Feature.FIXED_TIMES, Feature.OWN_RELEASES, Feature.NEEDS, Feature.SIZES}
    | {Feature.PROGRESS, Feature.NOW, *LABELS}
)
"""With only these, an operation has a known length on each machine, and starts as soon as the machine is free and
its predecessors have ended. That is what the fast paths support."""


def features_of(shop: Shop) -> dict[Feature, str]:
    """Each feature in use, with the first place that uses it."""
    found = {feature: next(_places(shop, *_USES[feature]), None) for feature in _USES}
    return {feature: place for feature, place in found.items() if place is not None}


def _places(shop: Shop, kind: type, uses: Callable[..., object]) -> Iterator[str]:
    centers = {center.id: center for center in shop.workcenters}
    if kind is Shop:
        return iter(["the shop"] if uses(shop) else [])
    if kind is Machine:
        machines = (machine for center in shop.workcenters for machine in center.machines)
        labels = zip(machine_labels(shop.workcenters), machines, strict=True)
        return (f"machine {label!r}" for label, machine in labels if uses(machine))
    if kind is Operation:
        found = (f"{job.id}/{o.id}" for job in shop.jobs for o in job.operations if uses(o, centers[o.workcenter]))
        return (f"operation {label!r}" for label in found)
    lists: Any = {
        Job: shop.jobs,
        Workcenter: shop.workcenters,
        Crew: shop.crews,
        Calendar: shop.calendars,
        Part: shop.parts,
    }
    return (f"{kind.__name__.lower()} {part.id!r}" for part in lists[kind] if uses(part))


def operations_within(shop: Shop, supported: Collection[Feature]) -> tuple[bool, ...]:
    """For each operation, whether only supported features are used by it and by all that it may draw on.

    That is its job, its crews, its workcenter with all its machines, and their calendars.
    """
    tests: dict[type, list[Callable[..., object]]] = defaultdict(list)
    for kind, uses in (_USES[feature] for feature in Feature if feature not in supported):
        tests[kind].append(uses)

    def is_within(part: Job | Workcenter | Machine | Crew | Calendar) -> bool:
        has_plain_hours = not isinstance(part, (Machine, Crew)) or part.calendar not in special_calendars
        return has_plain_hours and not any(uses(part) for uses in tests[type(part)])

    special_calendars = {calendar.id for calendar in shop.calendars if not is_within(calendar)}
    special_crews = {crew.id for crew in shop.crews if not is_within(crew)}
    centers = {c.id: c for c in shop.workcenters if is_within(c) and all(map(is_within, c.machines))}
    within = [
        is_job_within and o.workcenter in centers and (not o.crews or special_crews.isdisjoint(o.crews))
        for job, is_job_within in zip(shop.jobs, map(is_within, shop.jobs), strict=True)
        for o in job.operations
    ]
    numbers = list(compress(range(len(within)), within))
    operations = list(compress([operation for job in shop.jobs for operation in job.operations], within))
    places = [centers[operation.workcenter] for operation in operations]
    for uses in tests[Operation]:
        for number in compress(numbers, map(uses, operations, places)):
            within[number] = False
    return tuple(within)
