"""Planning maintenance that may move: a job of one operation, confined to its machine."""

import math
from collections.abc import Mapping
from fractions import Fraction
from statistics import median_high

from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.parts import Job, Machine, Number, Operation, Workcenter
from lekin_py.model.problem import Problem
from lekin_py.model.shop import Shop
from lekin_py.model.ticks import MOST_DECIMALS, MOST_TICKS, Exact, decimals_needed, exact, plain
from lekin_py.model.wording import duration_text
from lekin_py.workspace.edits.basics import changed, free_name, named, names_of, rebuilt, swapped

FAMILY = "maintenance"
_MARGIN = 10


class MaintenanceError(InputError):
    """A fault in the argument of `plan_maintenance` that `field` names."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def firmness_weights(shop: Shop) -> dict[str, Number]:
    """Objectives without weights count each job as 1, so firm and loose reckon with that too."""
    weights = [exact(job.weight) for job in shop.jobs if job.weight and not job.maintenance] or [1]
    return {
        "firm": min(_MARGIN * math.ceil(max(sum(weights), len(weights))), MOST_TICKS),
        "normal": plain(median_high(weights)),
        "loose": plain(Fraction(min(*weights, 1)) / _MARGIN),
    }


def plan_maintenance(
    shop: Shop,
    machine: str,
    length: Number,
    earliest: Number,
    done_by: Number,
    firmness: str = "firm",
    *,
    workcenter: str | None = None,
    name: str = "",
) -> Shop:
    """The shop with one more job, its last: `length` of the machine's open time between `earliest` and `done_by`.

    `firmness` is `firm`, `normal` or `loose`. `workcenter` is needed only where several have a machine of that name.
    """
    center, weights = _workcenter_of(shop, machine, workcenter), firmness_weights(shop)
    serviced = named(center.machines, machine, "machine")
    if firmness not in weights:
        raise MaintenanceError("firmness", f"there is no firmness {firmness!r}{suggestion(firmness, weights)}")
    if name in names_of(shop.jobs):
        raise MaintenanceError("name", f"there is a job named {name!r} already")
    decimals = max(
        _decimals(shop, "length", "the length", length),
        _decimals(shop, "earliest", "the earliest start", earliest),
        _decimals(shop, "done_by", "the end of the window", done_by),
    )
    if not length:
        raise MaintenanceError("length", "the length must be above 0")
    family, time = _own_family(shop, center, serviced), _at_most(exact(length) * exact(serviced.speed))
    operation = Operation(center.id, time, family=family, machines={machine: None})
    name = name or free_name(f"Maintenance {machine}", names_of(shop.jobs))
    job = Job(name, [operation], earliest, done_by, weights[firmness], maintenance=True)
    centers = swapped(shop.workcenters, changed(center, setups=_setups_with(center, family)))
    shop = rebuilt(shop, decimals, workcenters=centers, jobs=[*shop.jobs, job])
    _check_window(Problem(changed(shop, jobs=[job])))
    return shop


def at_speed(operation: Operation, old: Number, new: Number) -> Operation:
    """The operation with the time that lasts as long at the new speed as its own did at the old one."""
    if operation.time is None:
        return operation
    return changed(operation, time=_at_most(Fraction(exact(operation.time)) * exact(new) / exact(old)))


def _at_most(wanted: Exact) -> Number:
    """Runs are rounded up to a tick, so a time must not be a hair too long."""
    time = plain(wanted)
    return math.nextafter(time, 0) if exact(time) > wanted else time


def _workcenter_of(shop: Shop, machine: str, workcenter: str | None) -> Workcenter:
    if workcenter is not None:
        return named(shop.workcenters, workcenter, "workcenter")
    named([each for center in shop.workcenters for each in center.machines], machine, "machine")
    owners = [center for center in shop.workcenters if machine in names_of(center.machines)]
    if len(owners) > 1:
        raise InputError(f"there is a machine {machine!r} in each of {listing(names_of(owners))}; name its workcenter")
    return owners[0]


def _decimals(shop: Shop, field: str, what: str, time: Number) -> int:
    if isinstance(time, bool) or not isinstance(time, int | float) or not 0 <= time < math.inf:
        raise MaintenanceError(field, f"{what} must be a time from 0 on, not {time!r}")
    if (decimals := decimals_needed(exact(time))) is None:
        raise MaintenanceError(field, f"{what} has more than {MOST_DECIMALS} decimals")
    if time * 10 ** max(decimals, shop.time.decimals) > MOST_TICKS:
        raise MaintenanceError(field, f"{what} is too large")
    return decimals


def _own_family(shop: Shop, center: Workcenter, machine: Machine) -> str:
    """A batch holds one family, so on a batch machine not even other maintenance may share it."""
    rivals = (job for job in shop.jobs if machine.capacity > 1 or not job.maintenance)
    return free_name(FAMILY, {o.family for job in rivals for o in job.operations if o.workcenter == center.id})


def _setups_with(center: Workcenter, family: str) -> Mapping[str, Mapping[str, Number]]:
    """A machine forgets its family in any operation. Were the next changeover free, methods would hide one here."""
    longest: dict[str, Number] = {}
    for row in center.setups.values():
        for after, time in row.items():
            if after != family and time > longest.get(after, 0):
                longest[after] = time
    return {**center.setups, family: longest} if longest and family not in center.setups else center.setups


def _check_window(alone: Problem) -> None:
    (machine,), due, scale = alone.eligible[0], alone.due[0] or 0, alone.shop.time
    if due <= alone.release[0]:
        raise MaintenanceError("done_by", "the window must end after its earliest start")
    hours, opens = alone.working_time[machine], max(alone.release[0], alone.available[machine])
    room, length = hours.worked(max(due, opens)) - hours.worked(opens), alone.run_time(0, machine)
    if room < length:
        has, needs = (duration_text(alone.units(ticks), scale) for ticks in (room, length))
        raise MaintenanceError("done_by", f"the window holds {has} of the machine's open time, but {needs} are needed")
