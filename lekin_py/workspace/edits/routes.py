"""Adding, removing and linking the operations of a job."""

from collections.abc import Mapping, Sequence

from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Job, Operation, operation_ids, predecessor_positions
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import changed, free_name, named, names_of, rebuilt, swapped


def links_of(job: Job) -> dict[str, list[str]]:
    """For each operation, those that come directly before it."""
    names = operation_ids(job)
    return {name: [names[p] for p in before] for name, before in zip(names, predecessor_positions(job), strict=True)}


def _linked(job: Job, operations: Sequence[Operation], links: Mapping[str, Sequence[str]]) -> Job:
    """The job with these operations and links. `after` is written only where the list's order does not say it."""
    result: list[Operation] = []
    for operation in operations:
        before = list(dict.fromkeys(links[str(operation.id)]))
        result.append(changed(operation, after=None if before == names_of(result[-1:]) else before))
    return changed(job, operations=result)


def _with_job(shop: Shop, job: Job) -> Shop:
    return rebuilt(shop, jobs=swapped(shop.jobs, job))


def add_operation(
    shop: Shop, job_name: str, behind: str | None = None, linked: bool = True, like: Operation | None = None
) -> tuple[Shop, str]:
    """A new step behind an operation or at the end of the route, and its name."""
    job = named(shop.jobs, job_name, "job")
    links, operations = links_of(job), list(job.operations)
    previous = operations[-1] if behind is None else named(operations, behind, "operation")
    name = free_name(str(like.id) if like else str(len(operations) + 1), links)
    if like is None:
        centers = names_of(shop.workcenters)
        following = centers[(centers.index(previous.workcenter) + 1) % len(centers)]
        like = Operation(following, 1, family=previous.family)
    if not linked:
        links[name] = []
    elif behind is None:
        followed = {earlier for before in links.values() for earlier in before}
        links[name] = [last for last in links if last not in followed]
    else:
        links = {later: [name if e == behind else e for e in before] for later, before in links.items()}
        links[name] = [behind]
    operations.insert(operations.index(previous) + 1, changed(like, id=name))
    return _with_job(shop, _linked(job, operations, links)), name


def duplicate_operation(shop: Shop, job_name: str, name: str) -> tuple[Shop, str]:
    """A copy of a step behind it, and its name."""
    original = named(named(shop.jobs, job_name, "job").operations, name, "operation")
    return add_operation(shop, job_name, name, like=original)


def without_operations(job: Job, names: Sequence[str]) -> Job:
    """The job without some operations. What came after one now comes after what came before it."""
    links = links_of(job)
    for name in names:
        named(job.operations, name, "operation")
        bridge = links.pop(name)
        links = {
            later: [e for earlier in before for e in (bridge if earlier == name else [earlier])]
            for later, before in links.items()
        }
    if not links:
        raise InputError(f"job {job.id!r} needs at least one operation; delete the job instead")
    return _linked(job, [operation for operation in job.operations if operation.id in links], links)


def link(shop: Shop, job_name: str, earlier: str, later: str) -> Shop:
    """Let one operation of a job wait for another."""
    job = named(shop.jobs, job_name, "job")
    links = links_of(job)
    links[later].append(earlier)
    return _with_job(shop, _linked(job, job.operations, links))


def unlink(shop: Shop, job_name: str, earlier: str, later: str) -> Shop:
    """Let one operation of a job no longer wait for another."""
    job = named(shop.jobs, job_name, "job")
    links = links_of(job)
    links[later] = [name for name in links[later] if name != earlier]
    return _with_job(shop, _linked(job, job.operations, links))
