"""Planning maintenance that may move: a job of one operation, confined to its machine."""

import math
from collections.abc import Mapping
from fractions import Fraction
from statistics import median_high

from msgspec.structs import replace

from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.shop.conversion import checked
from lekin_py.model.shop.parts import Job, Machine, Number, Operation, Part, Workcenter
from lekin_py.model.shop.revising import numbered_name, swapped
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import MOST_DECIMALS, MOST_TICKS, Exact, decimals_needed, exact, plain
from lekin_py.model.text.formatting import duration_text, moment_text

FAMILY = "maintenance"
_MARGIN = 10


class MaintenanceError(InputError):
    """A fault in the argument of `plan_maintenance` that `field` names."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def firmness_weights(shop: Shop) -> dict[str, Number]:
    """The weight of a firm, a normal and a loose maintenance job in this shop.

    Objectives without weights count each job as 1, so firm and loose reckon with that too.
    """
    weights = [exact(job.weight) for job in shop.jobs if job.weight and not job.maintenance] or [1]
    return {
        "firm": min(_MARGIN * math.ceil(max(sum(weights), len(weights))), MOST_TICKS),
        "normal": plain(median_high(weights)),
        "loose": plain(Fraction(min(*weights, 1)) / _MARGIN),
    }


@checked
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
    """Add maintenance that may move within a window, as a job that only its machine can do.

    Args:
        shop: The shop, which is not changed.
        machine: The id of the machine.
        length: How much of the machine's open time it takes.
        earliest: The time before which it does not start. Nor does it start before the shop's `now`.
        done_by: The time by which it should be done.
        firmness: How much its delay counts against that of the orders: `firm`, `normal` or `loose`.
        workcenter: The machine's workcenter. It is needed only where several have a machine of that name.
        name: The id of the new job. By default it is named after the machine.

    Returns:
        The shop with one more job, its last.

    Raises:
        InputError: The machine is unknown or unlimited, the name is taken, or the window is too short.

    Example:
        >>> import lekin_py
        >>> shop = lekin_py.Shop([lekin_py.Workcenter("Saw", ["Saw"])], [])
        >>> lekin_py.plan_maintenance(shop, "Saw", length=2, earliest=8, done_by=16).jobs[-1].id
        'Maintenance Saw'
    """
    center, serviced = _machine_named(shop, machine, workcenter)
    if center.unlimited:
        cure = "enter it as the machine's down time"
        raise MaintenanceError("machine", f"{center.id!r} is unlimited, so other work would go on beside it; {cure}")
    weights, names = firmness_weights(shop), {job.id for job in shop.jobs}
    if firmness not in weights:
        raise MaintenanceError("firmness", f"there is no firmness {firmness!r}{suggestion(firmness, weights)}")
    if name in names:
        raise MaintenanceError("name", f"there is a job named {name!r} already")
    decimals = max(
        shop.time.decimals,
        _decimals(shop, "length", "the length", length),
        _decimals(shop, "earliest", "the earliest start", earliest),
        _decimals(shop, "done_by", "the end of the window", done_by),
    )
    if not length:
        raise MaintenanceError("length", "the length must be above 0")
    family, time = _own_family(shop, center, serviced), _at_most(exact(length) * exact(serviced.speed))
    operation = Operation(center.id, time, family=family, machines={machine: None})
    name = name or numbered_name(f"Maintenance {machine}", names)
    if done_by <= shop.now:
        raise MaintenanceError("done_by", f"the window must end after now, {moment_text(shop.now, shop.time)}")
    job = Job(name, [operation], earliest, done_by, weights[firmness], maintenance=True)
    if serviced.setups is not None:
        serviced = replace(serviced, setups=_setups_with(serviced.setups, family))
    extended = replace(center, setups=_setups_with(center.setups, family), machines=swapped(center.machines, serviced))
    centers = swapped(shop.workcenters, extended)
    alone = replace(shop, time=replace(shop.time, decimals=decimals), workcenters=centers, jobs=[job])
    _check_window(Problem(alone))
    return replace(alone, jobs=[*shop.jobs, job])


def at_speed(operation: Operation, old: Number, new: Number) -> Operation:
    """The operation with the time that lasts as long at the new speed as its own did at the old one."""
    if operation.time is None:
        return operation
    return replace(operation, time=_at_most(Fraction(exact(operation.time)) * exact(new) / exact(old)))


def _at_most(wanted: Exact) -> Number:
    """The nearest number that is not above the wanted one, since runs are rounded up to a tick."""
    time = plain(wanted)
    return math.nextafter(time, 0) if exact(time) > wanted else time


def _machine_named(shop: Shop, name: str, workcenter: str | None) -> tuple[Workcenter, Machine]:
    centers = [center for center in shop.workcenters if workcenter in (None, center.id)]
    if workcenter is not None and not centers:
        known = (center.id for center in shop.workcenters)
        raise InputError(f"there is no workcenter {workcenter!r}{suggestion(workcenter, known)}")
    found = [(center, machine) for center in centers for machine in center.machines if machine.id == name]
    if not found:
        known = (machine.id for center in centers for machine in center.machines)
        raise InputError(f"there is no machine {name!r}{suggestion(name, known)}")
    if len(found) > 1:
        owners = listing(center.id for center, _ in found)
        raise InputError(f"there is a machine {name!r} in each of {owners}; name its workcenter")
    return found[0]


def _decimals(shop: Shop, field: str, what: str, time: Number) -> int:
    if not 0 <= time < math.inf:
        raise MaintenanceError(field, f"{what} must be a time from 0 on, not {time!r}")
    if (decimals := decimals_needed(exact(time))) is None:
        raise MaintenanceError(field, f"{what} has more than {MOST_DECIMALS} decimals")
    if time * 10 ** max(decimals, shop.time.decimals) > MOST_TICKS:
        raise MaintenanceError(field, f"{what} is too large")
    return decimals


def _own_family(shop: Shop, center: Workcenter, machine: Machine) -> str:
    """A family for the maintenance that no ordinary job at the workcenter has.

    A batch holds one family, so on a batch machine not even other maintenance may share it.
    """
    rivals: list[Job | Part] = [*shop.parts, *(job for job in shop.jobs if machine.capacity > 1 or not job.maintenance)]
    return numbered_name(FAMILY, {o.family for each in rivals for o in each.operations if o.workcenter == center.id})


def _setups_with(setups: Mapping[str, Mapping[str, Number]], family: str) -> Mapping[str, Mapping[str, Number]]:
    """The changeovers, with the longest ones as those that follow maintenance.

    A machine forgets its family in any operation. Were the next changeover free, methods would hide one here.
    """
    longest: dict[str, Number] = {}
    for row in setups.values():
        for after, time in row.items():
            if after != family and time > longest.get(after, 0):
                longest[after] = time
    return {**setups, family: longest} if longest and family not in setups else setups


def _check_window(alone: Problem) -> None:
    (machine,), due, scale = alone.eligible[0], alone.due[0] or 0, alone.shop.time
    if due <= alone.release[0]:
        raise MaintenanceError("done_by", "the window must end after its earliest start")
    hours, opens = alone.working_time[machine], max(alone.release[0], alone.available[machine], alone.now)
    room, length = hours.worked(max(due, opens)) - hours.worked(opens), alone.run_time(0, machine)
    if room < length:
        has, needs = (duration_text(alone.units(ticks), scale) for ticks in (room, length))
        raise MaintenanceError("done_by", f"the window holds {has} of the machine's open time, but {needs} are needed")
