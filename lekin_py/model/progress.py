"""Progress from the floor: putting reports into a shop, and the reports of a plan that has gone as it should."""

from collections.abc import Mapping

from lekin_py.model.problem import NONE
from lekin_py.model.shop.parts import Job, Number, Report, has_begun
from lekin_py.model.shop.revising import changed, rebuilt, with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.now_line import work_left
from lekin_py.model.timing.timetable import Timetable

Reports = Mapping[tuple[str, str], Report | None]
"""By the ids of a job and an operation. None takes a report back."""


def with_reports(shop: Shop, reports: Reports, now: Number) -> Shop:
    """The shop at another now, with these reports in place of those that the operations have."""
    concerned = {job for job, _ in reports}

    def reported(job: Job) -> Job:
        return with_each_operation(
            job, lambda o: changed(o, progress=reports[key]) if (key := (job.id, str(o.id))) in reports else o
        )

    return rebuilt(shop, jobs=[reported(job) if job.id in concerned else job for job in shop.jobs], now=now)


def reports_as_planned(timetable: Timetable, now: int) -> dict[tuple[str, str], Report]:
    """What the floor would report at `now` if all had gone as planned. Work that is reported finished is left out."""
    t, problem, reports = timetable, timetable.problem, {}
    for o, key in enumerate(problem.operation_keys):
        fact = problem.past.get(o)
        if (t.start[o] >= now and fact is None) or (fact is not None and fact.is_reported and not fact.left):
            continue
        machine = t.machine[o]
        is_own = problem.workcenter_of_machine[machine] == problem.workcenter_of[o]
        name = problem.machines[machine].id if is_own else problem.machine_labels[machine]
        worker = None if t.worker[o] == NONE else problem.workers[t.worker[o]]
        if t.end[o] <= now:
            reports[key] = Report(name, problem.units(t.start[o]), problem.units(t.end[o]), worker)
        else:
            worker = worker if t.timeline.worker_end[o] > now else None
            reports[key] = Report(name, problem.units(t.start[o]), None, worker, problem.units(work_left(t, o, now)))
    return reports


def with_machines_named(shop: Shop) -> Shop:
    """The shop in which each report names its machine, so that it stays clear when a workcenter gets another."""
    first = {center.id: center.machines[0].id for center in shop.workcenters}
    reports = {
        (job.id, str(o.id)): changed(o.progress, machine=next(iter(o.machines or ()), first[o.workcenter]))
        for job in shop.jobs
        for o in job.operations
        if o.progress is not None and o.progress.machine is None and has_begun(o)
    }
    return with_reports(shop, reports, shop.now) if reports else shop
