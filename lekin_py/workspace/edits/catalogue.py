"""Adding, changing and deleting the parts of the catalogue. Their routes are edited as those of jobs are."""

from collections.abc import Sequence

from lekin_py.model.shop.parts import Job, Operation, Part
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import (
    Changes,
    Key,
    changed,
    free_name,
    named,
    names_of,
    new_names,
    rebuilt,
    swapped,
)
from lekin_py.workspace.edits.jobs import changed_route, decimals_typed, operations_by_owner
from lekin_py.workspace.edits.machines import add_workcenter
from lekin_py.workspace.edits.routes import with_operation, without_operations


def as_job(part: Part) -> Job:
    """A job of one piece with the part's name and route."""
    return Job(part.id, part.operations)


def add_part(shop: Shop, like: str | None = None) -> tuple[Shop, str]:
    """The shop with a copy of a part or a new part of one operation, and its name."""
    if not shop.workcenters:
        shop, _ = add_workcenter(shop)
    plain = Part(f"Part {len(shop.parts) + 1}", [Operation(shop.workcenters[0].id, 1)])
    model = plain if like is None else named(shop.parts, like, "part")
    name = free_name(model.id, names_of(shop.parts))
    return rebuilt(shop, parts=[*shop.parts, changed(model, id=name)]), name


def add_operation(shop: Shop, part_name: str, behind: str | None = None, is_copy: bool = False) -> tuple[Shop, str]:
    """The shop with a new step in a part's route, perhaps a copy of the one before it, and the step's name."""
    part = named(shop.parts, part_name, "part")
    like = named(part.operations, behind, "operation") if is_copy else None
    job, name = with_operation(shop, as_job(part), behind, like=like)
    return rebuilt(shop, parts=swapped(shop.parts, changed(part, operations=job.operations))), name


def change_parts(shop: Shop, changes: Changes) -> Shop:
    """Set fields of parts and their operations. Jobs keep their routes, but follow a part's new name."""
    names, _ = new_names(changes)
    touched = {part for part, _ in changes}
    parts = [changed_route(part, changes) if part.id in touched else part for part in shop.parts]
    jobs = [changed(job, part=names[job.part]) if job.part in names else job for job in shop.jobs]
    decimals = max((decimals_typed(fields, 1) for fields in changes.values()), default=0)
    return rebuilt(shop, decimals, parts=parts, jobs=jobs)


def delete_from_parts(shop: Shop, keys: Sequence[Key]) -> Shop:
    """The shop without these parts and single operations. The jobs that were made from them stay as they are."""
    whole, steps = {part for part, operation in keys if operation is None}, operations_by_owner(keys)

    def shortened(part: Part) -> Part:
        return changed(part, operations=without_operations(as_job(part), steps[part.id]).operations)

    return rebuilt(shop, parts=[shortened(p) if p.id in steps else p for p in shop.parts if p.id not in whole])
