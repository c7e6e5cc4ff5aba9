"""A record of a plan, such as the published one, as a timetable that the chart can draw."""

from collections import defaultdict
from collections.abc import Iterable

from lekin_py.engine.replanning.old_rows import remembered_rows
from lekin_py.engine.result import TimedOperation
from lekin_py.model.facts import Assumed, Fact
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import Sequences
from lekin_py.model.shop.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.shop.revising import changed, names_of
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable, time_sequences


class Record:
    """A schedule at the times that it remembers, in a `timetable` with the hours of a shop."""

    def __init__(self, shop: Shop, schedule: Schedule) -> None:
        self.shop, self.schedule = shop, schedule
        self.timetable = timetable_of_rows(shop, remembered_rows(shop, schedule) or ())


def timetable_of_rows(shop: Shop, rows: Iterable[TimedOperation]) -> Timetable:
    """A timetable with exactly the machines and times of the rows, whatever has become of the shop since.

    Its own shop has the hours and dates of `shop`, and just the operations of the rows. Each is a fact, so no rule
    moves it.
    """
    by_job: dict[str, list[TimedOperation]] = defaultdict(list)
    for row in sorted(rows, key=lambda row: (row.start, row.end)):
        by_job[row.job].append(row)
    known = {job.id: job for job in shop.jobs}
    names = [*(name for name in known if name in by_job), *(name for name in by_job if name not in known)]
    jobs = [_job(known.get(name) or Job(name, ()), by_job[name]) for name in names]
    listed = [row for name in names for row in by_job[name]]
    problem = Problem(changed(shop, workcenters=_workcenters(shop, listed), jobs=jobs, parts=(), now=0))
    workers = {name: number for number, name in enumerate(problem.workers)}
    tools = {each.label: number for number, each in enumerate(problem.resources) if each.kind == "tool"}
    facts = {
        operation: Fact(
            problem.machine_numbers[row.workcenter, row.machine],
            workers.get(row.worker or "", NONE),
            round(row.start * problem.ticks_per_unit),
            round(row.end * problem.ticks_per_unit),
            batch=(operation,),
            tools=tuple(tools[name] for name in row.tools if name in tools),
        )
        for operation, row in enumerate(listed)
    }
    assumed = Assumed(max((fact.end for fact in facts.values()), default=0), facts)
    nothing_open = Sequences([[] for _ in problem.machines], [[] for _ in problem.resources], assumed=assumed)
    return time_sequences(problem, nothing_open)


def _job(job: Job, rows: Iterable[TimedOperation]) -> Job:
    route = [Operation(row.workcenter, 0, row.operation) for row in rows]
    return changed(job, operations=route, transfer_lot=None, any_order=False)


def _workcenters(shop: Shop, rows: Iterable[TimedOperation]) -> list[Workcenter]:
    """The shop's workcenters, with the machines of the rows that it no longer has."""
    centers = {center.id: center for center in shop.workcenters}
    for name, machine in dict.fromkeys((row.workcenter, row.machine) for row in rows):
        center = centers.get(name) or Workcenter(name, ())
        if machine not in names_of(center.machines):
            centers[name] = changed(center, machines=[*center.machines, Machine(machine)], unlimited=False)
    return list(centers.values())
