"""A job of the shop, brought up to date by the table's job of the same name."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from msgspec.structs import replace

from lekin_py.model.shop.parts import Job, Number, Operation, operation_ids
from lekin_py.workspace.edits.basics import free_name
from lekin_py.workspace.updating.times import scaled

_JOB_FIELDS = ("release", "due", "weight", "quantity", "transfer_lot", "maintenance", "color")


def merged_job(old: Job, new: Job, roles: Collection[str], started: Collection[str]) -> Job:
    """`roles` are those of the table's columns, and `started` names operations of the old job."""
    job = replace(new, id=old.id, **{field: getattr(old, field) for field in _JOB_FIELDS if field not in roles})
    before = {operation.id: operation for operation in old.operations}
    listed = list(new.operations) if "step" in roles or "operation" in roles else _named_as_before(old, new)
    # What has started lasts as long as it did, whatever the quantity is now.
    past = {name: scaled(o, Fraction(old.quantity, job.quantity)) for name, o in before.items() if name in started}
    present = {operation.id for operation in listed}
    operations = [
        *(operation for name, operation in past.items() if name not in present),
        *(past.get(o.id) or _merged(before.get(o.id), o, roles, present | past.keys()) for o in listed),
    ]
    if all(operation.after is None for operation in operations):
        operations = [*past.values(), *(operation for operation in operations if operation.id not in past)]
    release = old.release if past else job.release
    return replace(job, operations=operations, release=release, note=old.note if new.note in old.note else new.note)


def _named_as_before(old: Job, new: Job) -> list[Operation]:
    """Positions shift when a step is left out, so operations without names are known by their workcenters."""
    waiting, taken, names = list(old.operations), set(operation_ids(old)), {}
    for name, operation in zip(operation_ids(new), new.operations, strict=True):
        if same := next((each for each in waiting if each.workcenter == operation.workcenter), None):
            waiting.remove(same)
        names[name] = str(same.id) if same else free_name(name, taken)
        taken.add(names[name])
    return [
        replace(o, id=names[str(o.id)], after=o.after and [names[name] for name in o.after]) for o in new.operations
    ]


def _merged(old: Operation | None, new: Operation, roles: Collection[str], names: Collection[str | None]) -> Operation:
    if old is None:
        return new
    merged = replace(new, **{field: getattr(old, field) for field in ("setup", "family", "note") if field not in roles})
    if new.note:
        merged = replace(merged, note=new.note)
    if "after" not in roles and old.after is not None:
        remaining = [name for name in old.after if name in names]
        merged = replace(merged, after=remaining if remaining or not old.after else None)
    has_same_time = old.time == new.time and not any((new.machines or {}).values())

    def kept(options: Mapping[str, Number | None] | None) -> Mapping[str, Number | None] | None:
        """Their own times would overrule a new one."""
        return options if options is None or has_same_time else dict.fromkeys(options)

    if "crews" not in roles:
        merged = replace(merged, crews=kept(old.crews))
    is_same_choice = new.machines is None or new.machines.keys() == (old.machines or {}).keys()
    if old.workcenter == new.workcenter and is_same_choice and not any((new.machines or {}).values()):
        merged = replace(merged, machines=kept(old.machines))
    return merged
