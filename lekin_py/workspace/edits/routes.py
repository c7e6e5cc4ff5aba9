"""Adding, removing and linking the operations of a job."""

from collections.abc import Iterable, Mapping, Sequence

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
        implied = [] if job.any_order else names_of(result[-1:])
        result.append(changed(operation, after=None if before == implied else before))
    return changed(job, operations=result)


def _with_job(shop: Shop, job: Job) -> Shop:
    return rebuilt(shop, jobs=swapped(shop.jobs, job))


def add_operation(
    shop: Shop, job_name: str, behind: str | None = None, linked: bool = True, like: Operation | None = None
) -> tuple[Shop, str]:
    """The shop with a new step in a job, and the step's name. See `with_operation`."""
    job, name = with_operation(shop, named(shop.jobs, job_name, "job"), behind, linked, like)
    return _with_job(shop, job), name


def with_operation(
    shop: Shop, job: Job, behind: str | None = None, linked: bool = True, like: Operation | None = None
) -> tuple[Job, str]:
    """The job with a new step behind an operation or at the end, and its name. In any order, it gets no links."""
    links, operations = links_of(job), list(job.operations)
    previous = operations[-1] if behind is None else named(operations, behind, "operation")
    name = free_name(str(like.id) if like else str(len(operations) + 1), links)
    if like is None:
        centers = names_of(shop.workcenters)
        following = centers[(centers.index(previous.workcenter) + 1) % len(centers)]
        like = Operation(following, 1, family=previous.family)
    if not linked or job.any_order:
        links[name] = []
    elif behind is None:
        followed = {earlier for before in links.values() for earlier in before}
        links[name] = [last for last in links if last not in followed]
    else:
        links = {later: [name if e == behind else e for e in before] for later, before in links.items()}
        links[name] = [behind]
    operations.insert(operations.index(previous) + 1, changed(like, id=name, progress=None))
    return _linked(job, operations, links), name


def duplicate_operation(shop: Shop, job_name: str, name: str) -> tuple[Shop, str]:
    """A copy of a step behind it, and its name."""
    original = named(named(shop.jobs, job_name, "job").operations, name, "operation")
    return add_operation(shop, job_name, name, like=original)


def without_operations(job: Job, names: Sequence[str]) -> Job:
    """The job without some operations. What came after one now waits for the operations and jobs that it waited for."""
    links, operations = links_of(job), {str(operation.id): operation for operation in job.operations}
    for name in names:
        named(job.operations, name, "operation")
        bridge, needs = links.pop(name), operations.pop(name).needs
        for later, before in links.items():
            if name in before:
                links[later] = [e for earlier in before for e in (bridge if earlier == name else [earlier])]
                operations[later] = needing(operations[later], needs)
    if not links:
        raise InputError(f"{job.id!r} needs at least one operation; delete it whole instead")
    return _linked(job, list(operations.values()), links)


def needing(operation: Operation, jobs: Iterable[str]) -> Operation:
    """The operation, waiting for these jobs too."""
    return changed(operation, needs=list(dict.fromkeys([*operation.needs, *jobs])))


def needs_of(job: Job) -> list[str]:
    """The jobs that any of a job's operations need."""
    return list(dict.fromkeys(name for operation in job.operations for name in operation.needs))


def needs_by_operation(job: Job, wanted: Sequence[str]) -> dict[str, list[str]]:
    """What each operation needs if the job needs these jobs. Old links stay, and new ones go to where it begins."""
    new, links = [name for name in wanted if name not in needs_of(job)], links_of(job)
    kept = {str(o.id): [name for name in o.needs if name in wanted] for o in job.operations}
    return {name: needs if links[name] else needs + new for name, needs in kept.items()}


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


def drop_need(shop: Shop, job_name: str, needed: str, operation_name: str) -> Shop:
    """Let an operation no longer wait for another job."""
    job = named(shop.jobs, job_name, "job")
    operation = named(job.operations, operation_name, "operation")
    operation = changed(operation, needs=[name for name in operation.needs if name != needed])
    return _with_job(shop, changed(job, operations=swapped(job.operations, operation)))
