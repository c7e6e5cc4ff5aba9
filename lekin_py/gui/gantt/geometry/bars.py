"""A timetable as rows and bars, in arrays. Times are in the shop's unit."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence
from enum import Enum
from functools import cached_property, lru_cache
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from lekin_py.gui.common.theme import job_color
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.gantt.geometry.short_names import ShortNames
from lekin_py.model.analysis.delays import down_spans
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.working_time import ALWAYS_OPEN
from lekin_py.model.timing.past import planners_locks
from lekin_py.model.timing.timetable import Timetable

Operations = NDArray[np.int64]
"""The numbers of some operations."""
ROW_MARGIN = 0.12
_MAINTENANCE_COLOR = "#c9ced6"


class Rows(Enum):
    """What the rows of the chart stand for."""

    MACHINES = "Machines"
    JOBS = "Jobs"
    WORKERS = "Workers"


class Looks:
    """What the chart needs of a shop, whatever its schedule."""

    def __init__(self, problem: Problem) -> None:
        self.job = np.array(problem.job_of, np.int64)
        self.job_names = [one_line(job.id) for job in problem.jobs]
        colors = [
            _MAINTENANCE_COLOR if job.maintenance and not job.color else job_color(number, job.color)
            for number, job in enumerate(problem.jobs)
        ]
        self.colors = list(dict.fromkeys(colors))
        numbers = {color: number for number, color in enumerate(self.colors)}
        self.color = np.array([numbers[color] for color in colors], np.int64)[self.job]
        self.due = np.array([np.inf if job.due is None else job.due for job in problem.jobs], float)
        self.release = np.array([job.release for job in problem.jobs], float)
        self.is_maintenance = np.array([job.maintenance for job in problem.jobs], bool)[self.job]
        self.has_lots = any(share is not None for share in problem.lot_share)
        self.has_successor = np.array(list(map(bool, problem.successors)), bool)
        self.machine_names = list(map(one_line, problem.machine_labels))
        unit = problem.ticks_per_unit
        self._down = [
            [(start / unit, end / unit) for start, end in down_spans(problem, machine)]
            for machine in range(len(problem.machines))
        ]

    @cached_property
    def short_job_names(self) -> ShortNames:
        return ShortNames(self.job_names)

    @cached_property
    def short_machine_names(self) -> ShortNames:
        return ShortNames(self.machine_names)

    def down_between(self, machine: int, first: float, last: float) -> list[tuple[float, float]]:
        """The down times of a machine that reach into a span."""
        spans = self._down[machine]
        return spans[bisect_right(spans, first, key=itemgetter(1)) : bisect_left(spans, last, key=itemgetter(0))]


@lru_cache(maxsize=2)
def looks_of(problem: Problem) -> Looks:
    return Looks(problem)


class Bars:
    """A schedule as the chart needs it: the rows' names, and the times and the row of each operation's bar.

    Arrays by operation. A bar lies in `row` from `top` to `bottom`, as shares of the row's height.
    """

    def __init__(
        self,
        problem: Problem,
        timetable: Timetable | None,
        rows: Rows = Rows.MACHINES,
        bottlenecks: Collection[str] = (),
    ) -> None:
        """Lay a timetable out in rows. `bottlenecks` are the ids of the workcenters whose rows are marked."""
        self.problem, self.timetable, self.rows, self.looks = problem, timetable, rows, looks_of(problem)
        self.has_closed_time = any(hours is not ALWAYS_OPEN for hours in problem.working_time)
        self.labels, self.groups = self._row_labels()
        self.bottlenecks = tuple(bottlenecks)
        keys = enumerate(problem.machine_numbers if rows is Rows.MACHINES else ())
        self.bottleneck_rows = {row for row, (center, _) in keys if center in bottlenecks}
        now = timetable.sequences.now if timetable else None
        self.now: float | None = None if now is None else now / problem.ticks_per_unit
        count = len(problem.operations) if timetable else 0
        self.start, self.run_start, self.end, self.top = np.zeros((4, count))
        self.bottom = np.ones(count)
        self.row: NDArray[np.int64] = np.zeros(count, np.int64)
        self.ends_late = np.zeros(count, bool)
        """It is the last operation of a late job."""
        self.first_lot, self.passes_lots = self.end, np.zeros(count, bool)
        """When the first transfer lot leaves, and whether that is before the end."""
        if timetable and count:
            self._fill(timetable)
        first, last = (float(self.start.min()), float(self.end.max())) if count else (0, self._likely_end())
        if self.now is not None and self.now <= 2 * last:
            first, last = min(first, self.now), max(last, self.now)
        first = first if first > last / 4 else 0
        length = max(last - first, 4 / problem.ticks_per_unit)
        self.whole_span = first - 0.01 * length, first + 1.02 * length

    def _likely_end(self) -> float:
        """What an empty chart spans."""
        problem = self.problem
        ends = [sum(problem.shortest_run) / max(len(problem.machines), 1), *(due or 0 for due in problem.due)]
        return max(*ends, 10 * problem.ticks_per_unit) / problem.ticks_per_unit

    def _row_labels(self) -> tuple[Sequence[str], Sequence[int]]:
        problem = self.problem
        if self.rows is Rows.JOBS:
            return self.looks.job_names, list(range(len(problem.jobs)))
        if self.rows is Rows.WORKERS:
            return list(map(one_line, problem.workers)), problem.crew_of_worker
        return self.looks.machine_names, problem.workcenter_of_machine

    def _fill(self, timetable: Timetable) -> None:
        problem = self.problem
        start, end = np.array(timetable.start, float), np.array(timetable.end, float)
        run_start = start + timetable.setup
        if self.has_closed_time:
            for o in np.flatnonzero(run_start > start).tolist():
                run_start[o] = problem.working_time[timetable.machine[o]].finish(timetable.start[o], timetable.setup[o])
        self.start, self.run_start, self.end = (times / problem.ticks_per_unit for times in (start, run_start, end))
        self.first_lot = self.end
        if self.looks.has_lots:
            self.first_lot = np.array(timetable.timeline.first_lot, float) / problem.ticks_per_unit
            self.passes_lots = (self.first_lot < self.end) & self.looks.has_successor
        job = self.looks.job
        self.ends_late = (end == np.array(timetable.completion)[job]) & (self.end > self.looks.due[job])
        if self.rows is Rows.JOBS:
            self.row = job
            self._stack_routes(timetable)
        elif self.rows is Rows.WORKERS:
            self.row = np.array(timetable.worker, np.int64)
        else:
            self.row = np.array(timetable.machine, np.int64)
            self._stack_batches(timetable)

    def _stack_batches(self, timetable: Timetable) -> None:
        for capacity, batches in zip(self.problem.capacity, timetable.sequences.machines, strict=True):
            for batch in batches if capacity > 1 else ():
                for lane, operation in enumerate(batch):
                    self.top[operation], self.bottom[operation] = lane / len(batch), (lane + 1) / len(batch)

    def _stack_routes(self, timetable: Timetable) -> None:
        """Put the operations of one job that overlap into lanes."""
        job = self.looks.job
        overlapping = np.unique(job[1:][(self.start[1:] < self.end[:-1]) & (job[1:] == job[:-1])])
        for route in (self.problem.operations_of[number] for number in overlapping.tolist()):
            lane_ends: list[int] = []
            for operation in sorted(route, key=timetable.start.__getitem__):
                lane = next((n for n, end in enumerate(lane_ends) if end <= timetable.start[operation]), len(lane_ends))
                lane_ends[lane : lane + 1] = [timetable.end[operation]]
                self.top[operation] = lane
            lanes = slice(route.start, route.stop)
            self.top[lanes] /= len(lane_ends)
            self.bottom[lanes] = self.top[lanes] + 1 / len(lane_ends)

    @cached_property
    def row_growth(self) -> float:
        """How many times taller than usual a row may be, so that the overlapping bars of a job can be read."""
        lanes = 1 / float((self.bottom - self.top).min(initial=1)) if self.rows is Rows.JOBS else 1
        return min(max(lanes / 2, 1), 2.5)

    @cached_property
    def locked(self) -> NDArray[np.int64]:
        """The operations that the planner has locked. The past is told by its shade instead."""
        return np.fromiter(planners_locks(self.timetable) if self.timetable else (), np.int64)

    @cached_property
    def held(self) -> NDArray[np.int64]:
        sequences = self.timetable.sequences if self.timetable else None
        return np.fromiter(sequences.holds.keys() - sequences.locked if sequences else (), np.int64)

    @property
    def short_names(self) -> ShortNames:
        """The shorter forms of the names that `text` gives."""
        return self.looks.short_machine_names if self.rows is Rows.JOBS else self.looks.short_job_names

    def color(self, operation: int) -> str:
        return self.looks.colors[int(self.looks.color[operation])]

    def text(self, operation: int) -> str:
        if self.rows is Rows.JOBS and self.timetable:
            return self.looks.machine_names[self.timetable.machine[operation]]
        return self.looks.job_names[self.problem.job_of[operation]]

    def neighbour(self, operation: int, across: int, down: int) -> int:
        """The bar that an arrow key leads to from `operation`. From NONE it leads to the earliest."""
        if operation == NONE or self.row[operation] < 0:
            return int(np.where(self.row >= 0, self.start, np.inf).argmin())
        if across:
            in_row = np.flatnonzero(self.row == self.row[operation])
            order = in_row[np.lexsort((self.top[in_row], self.end[in_row], self.start[in_row]))].tolist()
            return int(order[min(max(order.index(operation) + across, 0), len(order) - 1)])
        rows_away = (self.row - self.row[operation]) * down
        others = np.flatnonzero((rows_away > 0) & (self.row >= 0))
        nearest_first = np.lexsort((np.abs(self.start[others] - self.start[operation]), rows_away[others]))
        return int(others[nearest_first[0]]) if len(others) else operation

    def at(self, time: float, position: float, tolerance: float) -> int:
        """The operation at a time and a position in rows, or the nearest within `tolerance` in time, or NONE."""
        row, share = divmod(position, 1)
        share = min(max((share - ROW_MARGIN) / (1 - 2 * ROW_MARGIN), 0), 0.999)
        near = np.flatnonzero((self.row == row) & (self.top <= share) & (share < self.bottom))
        if row < 0 or not len(near):
            return NONE
        start, end = self.start[near], self.end[near]
        # A bar too thin to point at wins over the wide one that it touches.
        distance = np.maximum(start - time, time - end).clip(0) - tolerance * (end - start < tolerance) * 0.9
        return int(near[distance.argmin()]) if distance.min() <= tolerance else NONE


def moved_between(one: Bars, other: Bars) -> Operations:
    """The operations whose bars differ in time or row between two schedules of one shop."""
    if len(one.start) != len(other.start):
        return np.zeros(0, np.int64)
    return np.flatnonzero((one.start != other.start) | (one.end != other.end) | (one.row != other.row))
