"""Changing the changeover times of workcenters and single machines, and the families that they go between."""

from collections.abc import Callable, Collection, Mapping

from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Job, Number, Operation, Part, Workcenter, changeovers_of
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import changed, each_route, named, rebuilt, refuse_if_used, swapped

Changeovers = Mapping[str, Mapping[str, Number]]


def families_at(shop: Shop, center: Workcenter) -> list[str]:
    """The families that a workcenter's operations, machines and changeovers name, those of the catalogue included."""
    routes: list[Job | Part] = [*shop.jobs, *shop.parts]
    families = {o.family for route in routes for o in route.operations if o.workcenter == center.id}
    families.update(machine.family for machine in center.machines if machine.family is not None)
    for table in (center.setups, *(machine.setups for machine in center.machines if machine.setups)):
        families.update(table, *table.values())
    return sorted(families)


def changeovers_at(center: Workcenter, machine: str | None) -> Changeovers:
    """The changeovers that hold on a machine, or without one the workcenter's."""
    return center.setups if machine is None else changeovers_of(center, named(center.machines, machine, "machine"))


def set_changeovers(
    shop: Shop, workcenter: str, times: Mapping[tuple[str, str], Number], machine: str | None = None
) -> Shop:
    """Set changeover times, which are given by (from family, to family).

    With a machine they become its own, which begin as a copy of the workcenter's.
    """
    center = named(shop.workcenters, workcenter, "workcenter")
    table = {before: dict(row) for before, row in changeovers_at(center, machine).items()}
    for (before, after), time in times.items():
        table.setdefault(before, {})[after] = time
        if not time:
            del table[before][after]
    return _with_changeovers(shop, center, machine, {before: row for before, row in table.items() if row})


def drop_own_changeovers(shop: Shop, workcenter: str, machine: str) -> Shop:
    """Let a machine go by its workcenter's changeovers again."""
    return _with_changeovers(shop, named(shop.workcenters, workcenter, "workcenter"), machine, None)


def _with_changeovers(shop: Shop, center: Workcenter, machine: str | None, table: Changeovers | None) -> Shop:
    if machine is None:
        center = changed(center, setups=table)
    else:
        own = changed(named(center.machines, machine, "machine"), setups=table)
        center = changed(center, machines=swapped(center.machines, own))
    return rebuilt(shop, workcenters=swapped(shop.workcenters, center))


def rename_families(shop: Shop, names: Mapping[str, str]) -> Shop:
    """Give families new names throughout the shop. Two families of one workcenter cannot get the same name."""
    for center in shop.workcenters:
        families = [names.get(family, family) for family in families_at(shop, center)]
        if twice := next((name for name in names.values() if families.count(name) > 1), None):
            raise InputError(f"workcenter {center.id!r} has a family {twice!r} already")

    def follow(operation: Operation) -> Operation:
        return changed(operation, family=names[operation.family]) if operation.family in names else operation

    centers = [_with_families(center, lambda family: names.get(family, family)) for center in shop.workcenters]
    return rebuilt(shop, workcenters=centers, **each_route(shop, follow))


def delete_families(shop: Shop, workcenter: str, names: Collection[str]) -> Shop:
    """Take families out of a workcenter's changeovers and machines. No operation there may have one of them."""

    def has_one(operation: Operation) -> bool:
        return operation.workcenter == workcenter and operation.family in names

    what = f"family {' or '.join(map(repr, names))}"
    refuse_if_used(shop, what, has_one, "give those operations another family first")
    center = named(shop.workcenters, workcenter, "workcenter")
    center = _with_families(center, lambda family: None if family in names else family)
    return rebuilt(shop, workcenters=swapped(shop.workcenters, center))


def _with_families(center: Workcenter, new_name: Callable[[str], str | None]) -> Workcenter:
    """The workcenter and its machines with each family's new name. One whose new name is None is left out."""

    def follow(table: Changeovers) -> Changeovers:
        return {
            source: {target: time for after, time in row.items() if (target := new_name(after)) is not None}
            for before, row in table.items()
            if (source := new_name(before)) is not None
        }

    machines = [
        changed(m, family=m.family and new_name(m.family), setups=m.setups and follow(m.setups))
        for m in center.machines
    ]
    return changed(center, setups=follow(center.setups), machines=machines)
