"""Adding, changing and deleting jobs, and changing their operations."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lekin_py.engine.replanning.renumbering import Renames
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Job, Operation
from lekin_py.model.shop.revising import AnyRoute, with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import decimals_needed, exact
from lekin_py.workspace.edits.basics import Changes, Edit, Key, changed, free_name, named, names_of, new_names, rebuilt
from lekin_py.workspace.edits.machines import add_workcenter
from lekin_py.workspace.edits.reports import lost_reports, without_progress
from lekin_py.workspace.edits.routes import needs_of, without_operations


def add_job(shop: Shop) -> tuple[Shop, str]:
    """A new job and its name. Where all jobs take the same route, it takes that route too."""
    if not shop.workcenters:
        shop, _ = add_workcenter(shop)
    route = [Operation(shop.workcenters[0].id, 1)]
    if len(shop.jobs) > 1 and len({tuple(o.workcenter for o in job.operations) for job in shop.jobs}) == 1:
        route = [Operation(o.workcenter, 1, o.id, after=o.after) for o in shop.jobs[-1].operations]
    is_open_shop = len(shop.jobs) > 1 and all(job.any_order for job in shop.jobs)
    shop, (name,) = add_jobs(shop, [Job(f"Job {len(shop.jobs) + 1}", route, any_order=is_open_shop)])
    return shop, name


def add_jobs(shop: Shop, jobs: Sequence[Job]) -> tuple[Shop, list[str]]:
    """The shop with more jobs, and their names.

    Those whose names are taken get others. Where one of them needs another, it needs the new one. They are new
    work, so they come without progress.
    """
    taken, added = set(names_of(shop.jobs)), []
    for job in jobs:
        added.append(changed(without_progress(job), id=free_name(job.id, taken)))
        taken.add(added[-1].id)
    names = dict(zip(names_of(jobs), names_of(added), strict=True))
    return rebuilt(shop, jobs=[*shop.jobs, *_following(added, names)]), names_of(added)


def _following(routes: Iterable[AnyRoute], names: Mapping[str, str | None]) -> list[AnyRoute]:
    """The jobs or parts, needing jobs by their new names. A job whose new name is None is no longer needed."""

    def follow(operation: Operation) -> Operation:
        if not operation.needs:
            return operation
        return changed(operation, needs=[new for name in operation.needs if (new := names.get(name, name))])

    return [with_each_operation(route, follow) for route in routes] if names else list(routes)


def duplicate_jobs(shop: Shop, names: Sequence[str]) -> tuple[Shop, list[str]]:
    return add_jobs(shop, [named(shop.jobs, name, "job") for name in names])


def delete_from_jobs(shop: Shop, keys: Sequence[Key]) -> Shop:
    """The shop without these jobs and single operations. `lost_links` tells which links have gone with them."""
    whole = dict.fromkeys(job for job, operation in keys if operation is None)
    steps = operations_by_owner(keys)
    kept = (job for job in shop.jobs if job.id not in whole)
    jobs = [without_operations(job, steps[job.id]) if job.id in steps else job for job in kept]
    return rebuilt(shop, jobs=_following(jobs, whole), parts=_following(shop.parts, whole))


def operations_by_owner(keys: Sequence[Key]) -> dict[str, list[str]]:
    """The operations among the keys, by their job or part."""
    steps: dict[str, list[str]] = {}
    for owner, operation in keys:
        if operation is not None:
            steps.setdefault(owner, []).append(operation)
    return steps


def lost_links(before: Shop, after: Shop) -> list[str]:
    """What else has gone in a deletion: reports, and for each job that is left, its need of another."""
    old = {job.id: job for job in before.jobs}
    return lost_reports(before, after) + [
        f"{job.id!r} no longer waits for {listing(map(repr, lost))}."
        for job in after.jobs
        if job is not old[job.id] and (lost := [name for name in needs_of(old[job.id]) if name not in needs_of(job)])
    ]


def change_jobs(shop: Shop, changes: Changes) -> Edit:
    """Set fields of jobs and operations. Links follow renamed jobs and operations."""
    job_names, operation_names = new_names(changes)
    touched = {job for job, _ in changes}
    for name in touched.difference(names_of(shop.jobs)):
        named(shop.jobs, name, "job")
    jobs, decimals = list(shop.jobs), 0
    for position, job in enumerate(jobs):
        if job.id in touched:
            jobs[position] = new = changed_route(job, changes)
            typed = (changes.get((job.id, operation.id), {}) for operation in job.operations)
            decimals = max(decimals, *(decimals_typed(fields, new.quantity) for fields in typed))
    renames, parts = Renames(jobs=job_names, operations=operation_names), _following(shop.parts, job_names)
    return Edit(rebuilt(shop, decimals, renames, jobs=_following(jobs, job_names), parts=parts), renames)


def changed_route(route: AnyRoute, changes: Changes) -> AnyRoute:
    """A job or a part with its share of the changes. Its links follow renamed operations."""
    operations = [_changed_operation(o, changes.get((route.id, o.id), {})) for o in route.operations]
    names = dict(zip(names_of(route.operations), names_of(operations), strict=True))
    operations = [changed(o, after=[names.get(name, name) for name in o.after]) if o.after else o for o in operations]
    return changed(route, operations=operations, **changes.get((route.id, None), {}))


def _changed_operation(operation: Operation, fields: Mapping[str, Any]) -> Operation:
    if fields.get("workcenter", operation.workcenter) != operation.workcenter and operation.machines:
        # Eligible machines belong to the old workcenter. If only they had times, the shortest stays.
        own = [time for time in operation.machines.values() if time is not None]
        time = min(own, default=None) if operation.time is None else operation.time
        operation = changed(operation, machines=None, time=time)
    return changed(operation, **fields)


def decimals_typed(fields: Mapping[str, Any], quantity: int) -> int:
    """The decimals that an operation's typed times need to run unrounded: whoever types 2.5 does not mean 3."""
    times = (fields.get("time"), *(fields.get("machines") or {}).values(), *(fields.get("crews") or {}).values())
    return max((decimals_needed(exact(time) * quantity) or 0 for time in times if time is not None), default=0)
