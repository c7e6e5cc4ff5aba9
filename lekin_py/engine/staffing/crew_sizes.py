"""A shop with another size of one crew, and carrying a schedule over to it."""

from collections.abc import Iterable, Sequence

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.model.errors import InputError
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.shop.parts import Job, Operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.locks import broken_locks, locks_of, with_locks
from lekin_py.model.timing.timetable import Timetable, time_sequences


def with_crew_size(shop: Shop, name: str, size: int) -> Shop:
    """A crew of 0 leaves the shop, which other crews must then be able to run."""

    def without_crew(job: Job, operation: Operation) -> Operation:
        if name not in (crews := operation.crews or {}):
            return operation
        if len(crews) == 1:
            raise InputError(f"nobody else can run {job.id}/{operation.id}")
        return replace(operation, crews=frozendict({crew: time for crew, time in crews.items() if crew != name}))

    jobs = shop.jobs
    if not size:
        jobs = [replace(job, operations=tuple(without_crew(job, o) for o in job.operations)) for job in jobs]
    crews = [replace(crew, size=size) if crew.id == name else crew for crew in shop.crews if size or crew.id != name]
    return replace(shop, crews=tuple(crews), jobs=tuple(jobs))


def carried_over(source: Timetable, target: Problem) -> Timetable:
    """The schedule for other crew sizes, with its locks and its now; an `InputError` says why there is none.

    Its times stay if all its workers do. Otherwise those who remain take over, and work may start later.
    """
    numbers = {name: number for number, name in enumerate(target.workers)}
    kept = [NONE if worker == NONE else numbers.get(source.problem.workers[worker], NONE) for worker in source.worker]
    orphans = {o for o, worker in enumerate(source.worker) if worker != NONE and kept[o] == NONE}
    locks = {o: lock._replace(worker=kept[o]) for o, lock in locks_of(source).items()}
    if (stuck := min(orphans & locks.keys(), default=NONE)) != NONE:
        tie = "has started" if source.sequences.has_started(stuck) else "is locked to"
        worker = source.problem.workers[source.worker[stuck]]
        raise InputError(f"{worker} would leave, but {tie} {source.problem.operation_label(stuck)}")
    in_turn = [source.links.batch[leader] for leader in sorted(source.leaders, key=source.start.__getitem__)]
    workers = _reassigned(source, target, in_turn, kept, set(locks)) if orphans else kept
    locked_first = [
        part
        for is_locked in (True, False)
        for batch in in_turn
        if (part := tuple(o for o in batch if (o in locks) == is_locked))
    ]
    for batches in (in_turn, locked_first):
        timetable = time_sequences(target, with_locks(_sequences(source, target, batches, workers), locks))
        if not broken_locks(timetable, locks):
            return timetable
    raise InputError("no schedule was found that keeps the locks")


def _reassigned(
    source: Timetable, target: Problem, in_turn: Sequence[Batch], kept: Sequence[int], locked: set[int]
) -> list[int]:
    """The work of a crew that has shrunk goes to whoever is free first, so it stays in time where that is possible."""
    workers, free = list(kept), [0] * len(target.workers)
    crew_numbers = {crew.id: number for number, crew in enumerate(target.shop.crews)}
    for operation, *_ in in_turn:
        if source.worker[operation] == NONE:
            continue
        crew = source.problem.shop.crews[source.problem.crew_of_worker[source.worker[operation]]]
        if operation not in locked and crew not in target.shop.crews:
            crews = [crew_numbers[crew.id]] if crew.id in crew_numbers else target.crews[operation]
            workers[operation] = min((w for each in crews for w in target.workers_in[each]), key=free.__getitem__)
        start = max(free[workers[operation]], source.start[operation])
        free[workers[operation]] = start + source.end[operation] - source.start[operation]
    return workers


def _sequences(source: Timetable, target: Problem, batches: Iterable[Batch], workers: Sequence[int]) -> Sequences:
    machines: list[list[Batch]] = [[] for _ in target.machines]
    duties: list[list[int]] = [[] for _ in target.workers]
    for batch in batches:
        machines[source.machine[batch[0]]].append(batch)
        if workers[batch[0]] != NONE:
            duties[workers[batch[0]]].append(batch[0])
    return Sequences(machines, duties, source.sequences.holds, now=source.sequences.now)
