"""Adding, changing and deleting workcenters and machines."""

from collections.abc import Sequence

from lekin_py.engine.replanning.renumbering import Renames
from lekin_py.model.errors import InputError
from lekin_py.model.maintenance import at_speed
from lekin_py.model.shop.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import (
    Changes,
    Edit,
    Key,
    changed,
    each_route,
    free_name,
    named,
    names_of,
    new_names,
    rebuilt,
    refuse_if_used,
    swapped,
)


def add_workcenter(shop: Shop) -> tuple[Shop, str]:
    """The shop with a new workcenter of one machine, and its name."""
    name = free_name(f"Workcenter {len(shop.workcenters) + 1}", names_of(shop.workcenters))
    return rebuilt(shop, workcenters=[*shop.workcenters, Workcenter(name, [Machine(name)])]), name


def duplicate_workcenter(shop: Shop, original: str) -> tuple[Shop, str]:
    name = free_name(original, names_of(shop.workcenters))
    copy = changed(named(shop.workcenters, original, "workcenter"), id=name)
    return rebuilt(shop, workcenters=[*shop.workcenters, copy]), name


def add_machine(shop: Shop, workcenter: str, like: str | None = None) -> tuple[Shop, str]:
    """Add a copy of a machine, or else a plain one that works the hours of its neighbour. Gives its name too."""
    center = named(shop.workcenters, workcenter, "workcenter")
    last = center.machines[-1]
    model = Machine(last.id, calendar=last.calendar) if like is None else named(center.machines, like, "machine")
    name = free_name(model.id, names_of(center.machines))
    center = changed(center, machines=[*center.machines, changed(model, id=name)])
    return rebuilt(shop, workcenters=swapped(shop.workcenters, center)), name


def change_machines(shop: Shop, changes: Changes) -> Edit:
    """Set fields of workcenters and machines. Operations follow those that are renamed."""
    center_names, machine_names = new_names(changes)
    for (name, _), fields in changes.items():
        named(shop.workcenters, name, "workcenter")
        if fields.get("unlimited"):
            _refuse_maintenance_at(shop, name)
    centers = []
    for center in shop.workcenters:
        if center.id in center_names and names_of(center.machines) == [center.id]:
            machine_names.setdefault((center.id, center.id), center_names[center.id])
        machines = [
            changed(m, **{"id": machine_names.get((center.id, m.id), m.id), **changes.get((center.id, m.id), {})})
            for m in center.machines
        ]
        centers.append(changed(center, machines=machines, **changes.get((center.id, None), {})))

    def follow(operation: Operation) -> Operation:
        center, eligible = operation.workcenter, operation.machines
        if eligible:
            eligible = {machine_names.get((center, name), name): time for name, time in eligible.items()}
        return changed(operation, workcenter=center_names.get(center, center), machines=eligible)

    shop = _keeping_maintenance_lengths(shop, changes)
    routes = each_route(shop, follow) if center_names or machine_names else {}
    renames = Renames(workcenters=center_names, machines=machine_names)
    return Edit(rebuilt(shop, renames=renames, workcenters=centers, **routes), renames)


def _refuse_maintenance_at(shop: Shop, workcenter: str) -> None:
    for job in shop.jobs:
        if job.maintenance and any(operation.workcenter == workcenter for operation in job.operations):
            raise InputError(f"an unlimited workcenter does not stop for maintenance; delete {job.id!r} first")


def _keeping_maintenance_lengths(shop: Shop, changes: Changes) -> Shop:
    """The shop with maintenance times that last as long at the machines' new speeds."""

    def follow(job: Job, operation: Operation) -> Operation:
        if not job.maintenance or len(operation.machines or ()) != 1:
            return operation
        name = next(iter(operation.machines or ()))
        if (speed := changes.get((operation.workcenter, name), {}).get("speed", 0)) <= 0:
            return operation
        machines = named(shop.workcenters, operation.workcenter, "workcenter").machines
        return at_speed(operation, named(machines, name, "machine").speed, speed)

    if not any(job.maintenance for job in shop.jobs):
        return shop
    return changed(shop, jobs=[changed(job, operations=[follow(job, o) for o in job.operations]) for job in shop.jobs])


def delete_from_workcenters(shop: Shop, keys: Sequence[Key]) -> Shop:
    """The shop without these workcenters and single machines, which no operation may depend on."""
    for center, machine in keys:
        if machine is None:
            shop = _delete_workcenter(shop, center)
        elif (center, None) not in keys:
            shop = _delete_machine(shop, center, machine)
    return shop


def _delete_workcenter(shop: Shop, name: str) -> Shop:
    cure = "move or delete those operations first"
    refuse_if_used(shop, f"workcenter {name!r}", lambda operation: operation.workcenter == name, cure)
    return rebuilt(shop, workcenters=[center for center in shop.workcenters if center.id != name])


def _delete_machine(shop: Shop, workcenter: str, name: str) -> Shop:
    center = named(shop.workcenters, workcenter, "workcenter")
    if len(center.machines) == 1:
        raise InputError(f"{name!r} is the only machine of {workcenter!r}; delete the workcenter instead")

    def has_no_other(operation: Operation) -> bool:
        return operation.workcenter == workcenter and list(operation.machines or ()) == [name]

    def forget(operation: Operation) -> Operation:
        if operation.workcenter != workcenter or not operation.machines:
            return operation
        return changed(operation, machines={m: time for m, time in operation.machines.items() if m != name})

    refuse_if_used(shop, f"machine {name!r}", has_no_other, "allow those operations another machine first")
    center = changed(center, machines=[machine for machine in center.machines if machine.id != name])
    return rebuilt(shop, workcenters=swapped(shop.workcenters, center), **each_route(shop, forget))
