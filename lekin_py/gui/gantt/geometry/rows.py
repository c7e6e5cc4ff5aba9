"""What the rows of the chart stand for: their names, their owners and their hours."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from enum import Enum
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from lekin_py.gui.common.widgets import one_line
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime, merged


class Rows(Enum):
    """What the rows of the chart stand for."""

    MACHINES = "Machines"
    JOBS = "Jobs"
    WORKERS = "Workers"
    TOOLS = "Tools"


class Row(NamedTuple):
    """One row of the chart."""

    label: str
    group: int
    """Rows of one workcenter, crew or tool share a stripe."""
    owner: int
    """The number of the machine or resource whose sequence it shows. A job with a fixed route has none."""
    hours: WorkingTime = ALWAYS_OPEN
    available: int = 0
    outages: tuple[tuple[float, float], ...] = ()
    """A machine's down times or a worker's absences: in the shop's unit, in order and without overlaps."""

    def outages_between(self, first: float, last: float) -> Sequence[tuple[float, float]]:
        """The outages that reach into a span."""
        spans = self.outages
        return spans[bisect_right(spans, first, key=itemgetter(1)) : bisect_left(spans, last, key=itemgetter(0))]


@lru_cache(maxsize=4)
def rows_of(problem: Problem, rows: Rows) -> list[Row]:
    """The rows of one kind, from the top."""

    def outages(spans: Sequence[tuple[Number, Number]]) -> tuple[tuple[float, float], ...]:
        ticks = merged((problem.ticks(start), problem.ticks(end)) for start, end in spans)
        return tuple((start / problem.ticks_per_unit, end / problem.ticks_per_unit) for start, end in ticks)

    if rows is Rows.MACHINES:
        return [
            Row(
                one_line(label),
                center,
                m,
                problem.working_time[m],
                problem.ticks(problem.machines[m].available),
                outages(problem.machines[m].down),
            )
            for m, (label, center) in enumerate(zip(problem.machine_labels, problem.workcenter_of_machine, strict=True))
        ]
    if rows is Rows.WORKERS:
        crews = problem.shop.crews
        return [
            Row(one_line(name), crew, w, problem.worker_time[w], outages=outages(crews[crew].away.get(name, ())))
            for w, (name, crew) in enumerate(zip(problem.workers, problem.crew_of_worker, strict=True))
        ]
    if rows is Rows.TOOLS:
        groups = {tool.id: number for number, tool in enumerate(problem.shop.tools)}
        return [Row(one_line(r.label), groups[r.owner], n) for n, r in enumerate(problem.resources) if r.kind == "tool"]
    owners = {resource.owner: number for number, resource in enumerate(problem.resources) if resource.kind == "job"}
    return [Row(one_line(job.id), number, owners.get(job.id, NONE)) for number, job in enumerate(problem.jobs)]
