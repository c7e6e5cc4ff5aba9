"""Adding, changing and deleting jobs, and changing their operations."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from lekin_py.engine.replanning.renumbering import Renames
from lekin_py.model.shop.parts import Job, Operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import decimals_needed, exact
from lekin_py.workspace.edits.basics import Changes, Edit, Key, changed, free_name, named, names_of, new_names, rebuilt
from lekin_py.workspace.edits.machines import add_workcenter
from lekin_py.workspace.edits.routes import without_operations


def add_job(shop: Shop) -> tuple[Shop, str]:
    """A new job and its name. Where all jobs take the same route, it takes that route too."""
    if not shop.workcenters:
        shop, _ = add_workcenter(shop)
    route = [Operation(shop.workcenters[0].id, 1)]
    if len(shop.jobs) > 1 and len({tuple(o.workcenter for o in job.operations) for job in shop.jobs}) == 1:
        route = [Operation(o.workcenter, 1, o.id, after=o.after) for o in shop.jobs[-1].operations]
    shop, (name,) = add_jobs(shop, [Job(f"Job {len(shop.jobs) + 1}", route)])
    return shop, name


def add_jobs(shop: Shop, jobs: Sequence[Job]) -> tuple[Shop, list[str]]:
    """The shop with more jobs, and their names. Those whose names are taken get others."""
    taken, added = set(names_of(shop.jobs)), []
    for job in jobs:
        added.append(changed(job, id=free_name(job.id, taken)))
        taken.add(added[-1].id)
    return rebuilt(shop, jobs=[*shop.jobs, *added]), names_of(added)


def duplicate_jobs(shop: Shop, names: Sequence[str]) -> tuple[Shop, list[str]]:
    return add_jobs(shop, [named(shop.jobs, name, "job") for name in names])


def delete_from_jobs(shop: Shop, keys: Sequence[Key]) -> Shop:
    """The shop without these jobs and single operations."""
    whole = {job for job, operation in keys if operation is None}
    steps: dict[str, list[str]] = {}
    for job, operation in keys:
        if operation is not None:
            steps.setdefault(job, []).append(operation)
    kept = (job for job in shop.jobs if job.id not in whole)
    return rebuilt(shop, jobs=[without_operations(job, steps[job.id]) if job.id in steps else job for job in kept])


def change_jobs(shop: Shop, changes: Changes) -> Edit:
    """Set fields of jobs and operations. Routes follow renamed operations."""
    job_names, operation_names = new_names(changes)
    touched = {job for job, _ in changes}
    for name in touched.difference(names_of(shop.jobs)):
        named(shop.jobs, name, "job")
    jobs, decimals = list(shop.jobs), 0
    for position, job in enumerate(jobs):
        if job.id not in touched:
            continue
        typed = [changes.get((job.id, operation.id), {}) for operation in job.operations]
        operations = [_changed_operation(o, fields) for o, fields in zip(job.operations, typed, strict=True)]
        operations = [
            changed(o, after=[operation_names.get((job.id, name), name) for name in o.after]) if o.after else o
            for o in operations
        ]
        jobs[position] = new = changed(job, operations=operations, **changes.get((job.id, None), {}))
        decimals = max([decimals, *(places for fields in typed for places in _decimals_of_runs(fields, new))])
    return Edit(rebuilt(shop, decimals, jobs=jobs), Renames(jobs=job_names, operations=operation_names))


def _changed_operation(operation: Operation, fields: Mapping[str, Any]) -> Operation:
    if fields.get("workcenter", operation.workcenter) != operation.workcenter and operation.machines:
        # Eligible machines belong to the old workcenter. If only they had times, the shortest stays.
        own = [time for time in operation.machines.values() if time is not None]
        time = min(own, default=None) if operation.time is None else operation.time
        operation = changed(operation, machines=None, time=time)
    return changed(operation, **fields)


def _decimals_of_runs(fields: Mapping[str, Any], job: Job) -> Iterator[int]:
    """The decimals that typed times need to run unrounded: whoever types 2.5 does not mean 3."""
    for time in (fields.get("time"), *(fields.get("machines") or {}).values(), *(fields.get("crews") or {}).values()):
        if time is not None:
            yield decimals_needed(exact(time) * job.quantity) or 0
