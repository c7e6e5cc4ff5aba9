"""A job of the shop, brought up to date by the table's job of the same name."""

from collections.abc import Collection, Mapping
from fractions import Fraction

from msgspec.structs import replace

from lekin_py.formats.tables.columns import JOB_COLUMNS, OPERATION_COLUMNS, fields_among
from lekin_py.model.shop.parts import Job, Number, Operation, operation_ids
from lekin_py.workspace.edits.basics import AnyValue, changed, free_name
from lekin_py.workspace.updating.times import scaled, times_of, work_of

# Every table settles these fields of an operation, whether it has a column for them or not.
_ALWAYS_GIVEN = ("workcenter", "time", "after", "machines")


def _updated(old: AnyValue, new: AnyValue, given: Collection[str]) -> AnyValue:
    """`old`, with those fields from `new` that the table gives."""
    return changed(old, **{field: getattr(new, field) for field in old.__struct_fields__ if field in given})


def merged_job(old: Job, new: Job, roles: Collection[str], started: Collection[str]) -> Job:
    """The old job with what the table says. `roles` are its columns', and `started` names old operations."""
    job = _updated(old, new, fields_among(roles, JOB_COLUMNS) - {"note"})
    before = {operation.id: operation for operation in old.operations}
    listed = list(new.operations) if "step" in roles or "operation" in roles else _named_as_before(old, new)
    # What has started lasts as long as it did, whatever the quantity is now.
    past = {name: scaled(o, Fraction(old.quantity, job.quantity)) for name, o in before.items() if name in started}
    if "fixed_time" not in roles:
        for at, operation in enumerate(listed):
            if (same := before.get(operation.id)) and not times_of(same):
                before[same.id], listed[at] = _without_doubling(same, operation, job.quantity)
    present = {operation.id for operation in listed}
    operations = [
        *(operation for name, operation in past.items() if name not in present),
        *(past.get(o.id) or _merged(before.get(o.id), o, roles, present | past.keys()) for o in listed),
    ]
    if all(operation.after is None for operation in operations):
        operations = [*past.values(), *(operation for operation in operations if operation.id not in past)]
    release = old.release if past else job.release
    return replace(job, operations=operations, release=release, note=old.note if new.note in old.note else new.note)


def _without_doubling(old: Operation, new: Operation, quantity: int) -> tuple[Operation, Operation]:
    """An operation that has only a fixed time, and the table's, whose time stands for that and must not add to it."""
    if (
        new.time is not None
        and times_of(new) == [new.time]
        and work_of(new.time, quantity) in (0, work_of(old.fixed_time))
    ):
        return old, replace(new, time=None)
    return replace(old, fixed_time=0), new


def _named_as_before(old: Job, new: Job) -> list[Operation]:
    """The new job's unnamed operations, each with the name of the old one at its workcenter."""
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
    """The old operation with what the table says. `names` are those of the job's remaining operations."""
    if old is None:
        return new
    merged = _updated(old, new, {*fields_among(roles, OPERATION_COLUMNS), *_ALWAYS_GIVEN})
    if new.note:
        merged = replace(merged, note=new.note)
    if "after" not in roles and old.after is not None:
        remaining = [name for name in old.after if name in names]
        merged = replace(merged, after=remaining if remaining or not old.after else None)
    has_same_time = old.time == new.time and not any((new.machines or {}).values())

    def kept(options: Mapping[str, Number | None] | None) -> Mapping[str, Number | None] | None:
        """The old machines or crews, without times of their own if those would overrule a new time."""
        return options if options is None or has_same_time else dict.fromkeys(options)

    if "crews" not in roles:
        merged = replace(merged, crews=kept(old.crews))
    is_same_choice = new.machines is None or new.machines.keys() == (old.machines or {}).keys()
    if old.workcenter == new.workcenter and is_same_choice and not any((new.machines or {}).values()):
        merged = replace(merged, machines=kept(old.machines))
    return merged
