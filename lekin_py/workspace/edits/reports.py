"""Keeping the reports from the floor true while the machines and crews that they name are edited."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from lekin_py.engine.replanning.renumbering import Renames
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import Crew, Job, Operation, Workcenter, has_begun, machine_labels, worker_ids
from lekin_py.model.shop.reports import ReportedMachines
from lekin_py.model.shop.revising import changed, with_each_operation
from lekin_py.model.shop.shop import Shop


def with_facts_kept(
    old: Shop, jobs: Sequence[Job], workcenters: Sequence[Workcenter], crews: Sequence[Crew], renames: Renames
) -> Sequence[Job]:
    """The jobs of an edited shop, whose reports still mean the machines and workers that they meant in the old one.

    A name can change its meaning without being renamed, as when a second machine or workcenter comes. A machine or a
    worker that is gone is an `InputError`.
    """
    begun = {renames.operation((job.id, str(o.id))): o for job in old.jobs for o in job.operations if has_begun(o)}
    if not begun:
        return jobs
    before, after = ReportedMachines(old.workcenters), ReportedMachines(workcenters)
    old_keys, labels = _machine_keys(old.workcenters), machine_labels(workcenters)
    numbers = {key: number for number, key in enumerate(_machine_keys(workcenters))}
    workers = {name for crew in crews for name in worker_ids(crew)}
    lost: dict[str, list[str]] = defaultdict(list)

    def follow(job: Job, operation: Operation) -> Operation:
        was, report = begun.get((job.id, str(operation.id))), operation.progress
        if was is None or report is None or report != was.progress:
            return operation
        center, machine = key = renames.machine(old_keys[before.number_of(was)])
        crew, dot, number = (report.worker or "").rpartition(".")
        worker = report.worker and renames.crews.get(crew, crew) + dot + number
        if key not in numbers or (worker and worker not in workers):
            lost[f"worker {worker!r}" if key in numbers else f"machine {machine!r}"].append(f"{job.id}/{operation.id}")
            return operation
        with suppress(InputError, KeyError):
            if after.number_of(operation) == numbers[key] and worker == report.worker:
                return operation
        name = machine if center == operation.workcenter else labels[numbers[key]]
        return changed(operation, progress=changed(report, machine=name, worker=worker))

    followed = [with_each_operation(job, partial(follow, job)) for job in jobs]
    for what, names in lost.items():
        cure = "clear those jobs out when they are finished, or correct the reports in the Progress window"
        raise InputError(f"{what} is named in the progress of {listing(names, 3)}; {cure}")
    return followed


def _machine_keys(workcenters: Sequence[Workcenter]) -> list[tuple[str, str]]:
    return [(center.id, machine.id) for center in workcenters for machine in center.machines]


def without_progress(job: Job) -> Job:
    """A job of which nothing has been done, as a copy is."""
    return with_each_operation(
        job, lambda operation: changed(operation, progress=None) if operation.progress else operation
    )


def lost_reports(before: Shop, after: Shop) -> list[str]:
    """A sentence on the reports that have gone with deleted jobs and operations, if any have."""
    kept = {(job.id, o.id) for job in after.jobs for o in job.operations}
    gone = [
        f"{job.id}/{o.id}" for job in before.jobs for o in job.operations if o.progress and (job.id, o.id) not in kept
    ]
    return [f"The reported progress of {listing(gone, 3)} went too. Undo brings it back."] if gone else []
