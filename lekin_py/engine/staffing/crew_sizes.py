"""A shop with another size of one crew, and carrying a schedule over to it."""

from functools import partial

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.engine.replanning.old_plan import OldPlan, old_plan_of
from lekin_py.engine.replanning.refit import refit_around_locks
from lekin_py.engine.replanning.renumbering import Renumbering
from lekin_py.model.errors import InputError
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.parts import Crew, Job, Operation, Part, has_begun, worker_ids
from lekin_py.model.shop.revising import with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.locks import locks_of, with_locks
from lekin_py.model.timing.timetable import Timetable


def with_crew_size(shop: Shop, name: str, size: int) -> Shop:
    """The shop with another size of one crew. A crew of 0 leaves, and others must be able to do its work."""

    def without_crew(owner: Job | Part, operation: Operation) -> Operation:
        if name not in (crews := operation.crews or {}):
            return operation
        if len(crews) == 1 and not has_begun(operation):
            raise InputError(f"nobody else can run {owner.id}/{operation.id}")
        return replace(operation, crews=frozendict({crew: time for crew, time in crews.items() if crew != name}))

    def without_leavers(job: Job, operation: Operation) -> Operation:
        if (report := operation.progress) is None or report.worker not in leaving:
            return operation
        if report.state == "running":
            raise InputError(f"{report.worker} would leave, but has started {job.id}/{operation.id}")
        return replace(operation, progress=replace(report, worker=None))

    leaving = {worker for crew in shop.crews if crew.id == name for worker in worker_ids(crew)[size:]}
    jobs, parts = [with_each_operation(job, partial(without_leavers, job)) for job in shop.jobs], shop.parts
    if not size:
        jobs = [replace(job, operations=tuple(without_crew(job, o) for o in job.operations)) for job in jobs]
        parts = [replace(part, operations=[without_crew(part, o) for o in part.operations]) for part in parts]
    crews = [_resized(crew, size) if crew.id == name else crew for crew in shop.crews if size or crew.id != name]
    return replace(shop, crews=crews, jobs=jobs, parts=parts)


def _resized(crew: Crew, size: int) -> Crew:
    """The last workers leave, and their absences with them."""
    staying = set(worker_ids(crew)[:size])
    return replace(crew, size=size, away={worker: spans for worker, spans in crew.away.items() if worker in staying})


def carried_over(source: Timetable, target: Problem) -> Timetable:
    """The schedule for other crew sizes, with its locks and its now; an `InputError` says why there is none.

    Its times stay if all its workers do. Otherwise those who remain take over, and work may start later.
    """
    old = old_plan_of(source, Renumbering(source.problem, target))
    locks = locks_of(source)
    for operation, fact in source.problem.past.items():
        if fact.worker != NONE and fact.end > source.problem.now and old.problem.past[operation].worker == NONE:
            label = source.problem.operation_label(operation)
            raise InputError(f"{source.problem.workers[fact.worker]} would leave, but has started {label}")
    orphans = {o for o in old.places if o not in old.problem.past and not old.can_stay(o)}
    if (stuck := min(orphans & locks.keys(), default=NONE)) != NONE:
        worker = source.problem.workers[source.worker[stuck]]
        raise InputError(f"{worker} would leave, but is locked to {source.problem.operation_label(stuck)}")
    # All the work of a crew that has shrunk is dealt out anew, so that it stays in time where that is possible.
    crew_of = [NONE if worker == NONE else source.problem.crew_of_worker[worker] for worker in source.worker]
    shrunk = {crew_of[operation] for operation in orphans}
    places = {
        o: p._replace(worker=NONE) if crew_of[o] in shrunk and o not in locks else p for o, p in old.places.items()
    }
    held = with_locks(source.sequences, locks)
    timetable, broken = refit_around_locks(OldPlan(old.problem, places, held.holds, held.locked, old.own_holds))
    if broken:
        raise InputError("no schedule was found that keeps the locks")
    return timetable
