"""A timetable as rows and bars, in arrays. Times are in the shop's unit."""

from collections.abc import Collection, Iterable
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from lekin_py.gui.gantt.geometry.lanes import RowHeights, lanes_of
from lekin_py.gui.gantt.geometry.looks import looks_of
from lekin_py.gui.gantt.geometry.rows import Rows, rows_of
from lekin_py.gui.gantt.geometry.short_names import ShortNames
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.hours import WorkHours
from lekin_py.model.shop.working_time import ALWAYS_OPEN
from lekin_py.model.timing.timetable import Timetable

Numbers = NDArray[np.int64]
"""The numbers of some bars or operations."""
ROW_MARGIN = 0.12
_LANE_HEIGHT = 0.8
"""Of an unlimited machine, in plain rows. It holds a name even where rows are at their lowest."""


class Bars:
    """A schedule as the chart needs it: the rows' names, and the times and the row of each operation's bar.

    Arrays by bar. A bar has the number of its `operation`, except that one which holds several tools has further bars
    at the end. A bar lies in `row` from `top` to `bottom`, as shares of the row's height; in row NONE it is not drawn.
    """

    def __init__(
        self,
        problem: Problem,
        timetable: Timetable | None,
        rows: Rows = Rows.MACHINES,
        bottlenecks: Collection[str] = (),
        beneath: Problem | None = None,
        is_record: bool = False,
    ) -> None:
        """Lay a timetable out in rows. `bottlenecks` are the ids of the workcenters whose rows are marked.

        Bars that are drawn `beneath` those of another shop take its colours. A *record* tells what was once planned:
        it has that shop's now line, and none of its work counts as begun.
        """
        self.problem, self.timetable, self.rows = problem, timetable, rows
        self.beneath, self.is_record, self.looks = beneath, is_record, looks_of(problem, beneath)
        self.row_list = rows_of(problem, rows)
        self.labels = [row.label for row in self.row_list]
        self.has_closed_time = self.looks.has_workers_hours or any(h is not ALWAYS_OPEN for h in problem.working_time)
        self.has_own_pauses = self.looks.has_workers_hours or (rows is Rows.TOOLS and self.has_closed_time)
        """Bars show the pauses that the hours of their row do not explain."""
        self.bottlenecks = tuple(bottlenecks)
        keys = enumerate(problem.machine_numbers if rows is Rows.MACHINES else ())
        self.bottleneck_rows = {row for row, (center, _) in keys if center in bottlenecks}
        present = beneath if beneath and is_record else timetable.problem if timetable else problem
        self.now: float | None = present.now / present.ticks_per_unit if present.has_now else None
        count = len(problem.operations) if timetable else 0
        self.operation: Numbers = np.arange(count, dtype=np.int64)
        self.start, self.run_start, self.end, self.top = np.zeros((4, count))
        self._tall_rows: dict[int, float] = {}
        self.bottom = np.ones(count)
        self.row: NDArray[np.int64] = np.zeros(count, np.int64)
        self.ends_late = np.zeros(count, bool)
        """It is the last operation of a late job."""
        self.first_lot, self.passes_lots = self.end, np.zeros(count, bool)
        """When the first transfer lot leaves, and whether that is before the end."""
        self.has_begun, self.is_finished, self.is_reported = np.zeros((3, count), bool)
        """By operation. Begun work that is not reported is assumed to have gone as planned."""
        self.has_begun_work = bool(timetable and timetable.problem.past and not is_record)
        if timetable and count:
            self._fill(timetable)
        first, last = (float(self.start.min()), float(self.end.max())) if count else (0, self._likely_end())
        if timetable and count:
            self._lay_out(timetable)
        self.heights = RowHeights(len(self.labels), self._tall_rows)
        if self.now is not None and (self.now <= 2 * last or self.has_begun_work):
            first, last = min(first, self.now), max(last, self.now)
        first = first if first > last / 4 else min(first, 0)
        length = max(last - first, 4 / problem.ticks_per_unit)
        self.whole_span = first - 0.01 * length, first + 1.02 * length

    def _likely_end(self) -> float:
        """What an empty chart spans."""
        problem = self.problem
        ends = [sum(problem.shortest_run) / max(len(problem.machines), 1), *(due or 0 for due in problem.due)]
        return max(*ends, 10 * problem.ticks_per_unit) / problem.ticks_per_unit

    def _fill(self, timetable: Timetable) -> None:
        """Give each operation its times."""
        problem = self.problem
        start, end = np.array(timetable.start, float), np.array(timetable.end, float)
        run_start = start + timetable.setup
        if self.has_closed_time:
            for o in np.flatnonzero(run_start > start).tolist():
                run_start[o] = self.hours(o).setup.finish(timetable.start[o], timetable.setup[o])
        self.start, self.run_start, self.end = (times / problem.ticks_per_unit for times in (start, run_start, end))
        self.first_lot = self.end
        if self.has_begun_work:
            past = timetable.problem.past
            self.has_begun[list(past)] = True
            self.is_finished = self.has_begun & (end <= timetable.problem.now)
            self.is_reported[[operation for operation, fact in past.items() if fact.is_reported]] = True
        if self.looks.has_lots:
            self.first_lot = np.array(timetable.timeline.first_lot, float) / problem.ticks_per_unit
            self.passes_lots = (self.first_lot < self.end) & self.looks.has_successor & ~self.is_reported
        job = self.looks.job
        self.ends_late = (end == np.array(timetable.completion)[job]) & (self.end > self.looks.due[job])

    def _lay_out(self, timetable: Timetable) -> None:
        """Give each bar its row and its lane."""
        if self.rows is Rows.JOBS:
            self.row = self.looks.job
            self._stack_routes()
        elif self.rows is Rows.WORKERS:
            self.row = np.array(timetable.worker, np.int64)
            if self.looks.has_setters:
                stays = self.attended_until == self.end
                self.ends_late, self.passes_lots = self.ends_late & stays, self.passes_lots & stays
                self.end = self.attended_until
            self._stack_facts(timetable.problem.past)
        elif self.rows is Rows.TOOLS:
            self._lay_out_tools(timetable)
        else:
            self.row = np.array(timetable.machine, np.int64)
            self._stack_batches(timetable)
            self._stack_unlimited(timetable)
            self._stack_facts(
                o for o, fact in timetable.problem.past.items() if not self.problem.is_unlimited[fact.machine]
            )

    def _lay_out_tools(self, timetable: Timetable) -> None:
        """Give an operation a bar in the row of each tool that it holds."""
        rows, further = [NONE] * len(self.start), []
        for number, row in enumerate(self.row_list):
            for operation in timetable.on_resources[row.owner]:
                if rows[operation] == NONE:
                    rows[operation] = number
                else:
                    further.append((operation, number))
        further.sort()  # so that a bar has the same number in every schedule
        self.row = np.array(rows + [row for _, row in further], np.int64)
        self.operation = np.append(self.operation, np.array([operation for operation, _ in further], np.int64))
        for name in ("start", "run_start", "end", "top", "bottom", "ends_late", "first_lot", "passes_lots"):
            setattr(self, name, getattr(self, name)[self.operation])

    def _stack_batches(self, timetable: Timetable) -> None:
        for capacity, batches in zip(self.problem.capacity, timetable.on_machines, strict=True):
            for batch in batches if capacity > 1 else ():
                for lane, operation in enumerate(batch):
                    self.top[operation], self.bottom[operation] = lane / len(batch), (lane + 1) / len(batch)

    def _stack_routes(self) -> None:
        """Put the operations of one job that overlap into lanes."""
        job = self.looks.job
        overlapping = np.unique(job[1:][(self.start[1:] < self.end[:-1]) & (job[1:] == job[:-1])])
        for number in overlapping.tolist():
            self._stack(self.problem.operations_of[number])

    def _stack_unlimited(self, timetable: Timetable) -> None:
        """Put the work of each unlimited machine into lanes, and let its row grow with their number."""
        for machine, batches in enumerate(timetable.on_machines):
            if self.problem.is_unlimited[machine] and batches:
                count = self._stack(sorted(batch[0] for batch in batches))
                if count > 1:
                    self._tall_rows[machine] = count * _LANE_HEIGHT + 2 * ROW_MARGIN

    def _stack_facts(self, operations: Iterable[int]) -> None:
        """Put begun work into lanes where it overlaps, as reports may. The rest of its row keeps the full height."""
        if not (operations := list(operations)):
            return
        (start, end), row = self._times, self.row.tolist()
        groups: list[list[int]] = []
        reached = NONE, 0.0
        for o in sorted(
            (o for o in operations if row[o] != NONE and start[o] < end[o]), key=lambda o: (row[o], start[o])
        ):
            if (row[o], start[o]) >= reached:
                groups.append([])
            groups[-1].append(o)
            reached = max(reached, (row[o], end[o]))
        for group in (group for group in groups if len(group) > 1):
            self._stack(group)

    @cached_property
    def _times(self) -> tuple[list[float], list[float]]:
        return self.start.tolist(), self.end.tolist()

    def _stack(self, operations: Iterable[int]) -> int:
        """Share a row among operations so that none hides another, and give the number of lanes."""
        lanes = lanes_of(operations, *self._times)
        count = max(lanes.values()) + 1
        for operation, lane in lanes.items():
            self.top[operation], self.bottom[operation] = lane / count, (lane + 1) / count
        return count

    @cached_property
    def attended_until(self) -> NDArray[np.float64]:
        """By operation, when its worker leaves. One without a worker is attended for no time.

        Nor is one whose setter is reported, as a report does not say how long the setup took.
        """
        assert self.timetable is not None
        t = self.timetable
        is_brief = (np.array(t.worker) == NONE) | (self.is_reported & np.array(self.problem.has_setter, bool))
        return np.where(is_brief, t.start, t.timeline.worker_end) / self.problem.ticks_per_unit

    def hours(self, operation: int) -> WorkHours:
        """The hours in which an operation goes on, with its machine and its worker."""
        assert self.timetable is not None
        return self.problem.work_hours(operation, self.timetable.machine[operation], self.timetable.worker[operation])

    def resource(self, bar: int) -> int:
        """The resource whose sequence the row of a bar shows; NONE for a machine, and for a job with a fixed route."""
        return NONE if self.rows is Rows.MACHINES else self.row_list[self.row[bar]].owner

    @cached_property
    def row_growth(self) -> float:
        """How many times taller than usual a row may be, so that the overlapping bars of a job can be read."""
        lanes = 1 / float((self.bottom - self.top).min(initial=1)) if self.rows is Rows.JOBS else 1
        return min(max(lanes / 2, 1), 2.5)

    @cached_property
    def locked(self) -> NDArray[np.int64]:
        """The operations that the planner has locked. The past is told by its shade instead."""
        return np.fromiter(self.timetable.sequences.locked if self.timetable else (), np.int64)

    @cached_property
    def held(self) -> NDArray[np.int64]:
        sequences = self.timetable.sequences if self.timetable else None
        own = sequences.holds.keys() - sequences.locked - sequences.held_by_program if sequences else ()
        return np.fromiter(own, np.int64)

    @cached_property
    def held_by_program(self) -> NDArray[np.int64]:
        return np.fromiter(self.timetable.sequences.held_by_program if self.timetable else (), np.int64)

    @property
    def short_names(self) -> ShortNames:
        """The shorter forms of the names that `text` gives."""
        return self.looks.short_machine_names if self.rows is Rows.JOBS else self.looks.short_job_names

    def color(self, bar: int) -> str:
        return self.looks.colors[int(self.looks.color[self.operation[bar]])]

    def text(self, bar: int) -> str:
        if self.rows is Rows.JOBS and self.timetable:
            return self.looks.machine_names[self.timetable.machine[bar]]
        return self.looks.job_names[self.problem.job_of[int(self.operation[bar])]]

    def neighbour(self, bar: int, across: int, down: int) -> int:
        """The bar that an arrow key leads to from `bar`. From NONE it leads to the earliest."""
        if bar == NONE or self.row[bar] < 0:
            return int(np.where(self.row >= 0, self.start, np.inf).argmin())
        if across:
            in_row = np.flatnonzero(self.row == self.row[bar])
            order = in_row[np.lexsort((self.top[in_row], self.end[in_row], self.start[in_row]))].tolist()
            return int(order[min(max(order.index(bar) + across, 0), len(order) - 1)])
        rows_away = (self.row - self.row[bar]) * down
        others = np.flatnonzero((rows_away > 0) & (self.row >= 0))
        nearest_first = np.lexsort((np.abs(self.start[others] - self.start[bar]), rows_away[others]))
        return int(others[nearest_first[0]]) if len(others) else bar

    def at(self, time: float, position: float, tolerance: float) -> int:
        """The bar at a time and a position in rows, or the nearest within `tolerance` in time, or NONE."""
        row, share = divmod(position, 1)
        margin = ROW_MARGIN / self._tall_rows.get(int(row), 1)
        share = min(max((share - margin) / (1 - 2 * margin), 0), 1 - 1e-9)
        near = np.flatnonzero((self.row == row) & (self.top <= share) & (share < self.bottom))
        if row < 0 or not len(near):
            return NONE
        start, end = self.start[near], self.end[near]
        # A bar too thin to point at wins over the wide one that it touches.
        distance = np.maximum(start - time, time - end).clip(0) - tolerance * (end - start < tolerance) * 0.9
        return int(near[distance.argmin()]) if distance.min() <= tolerance else NONE


def moved_between(one: Bars, other: Bars) -> Numbers:
    """The operations of `one` whose bars differ in time or row from those of `other`.

    Between two shops they are matched by name, and open work that the other lacks counts as moved.
    """
    if one.timetable is None or other.timetable is None:
        return np.zeros(0, np.int64)
    if one.problem.shop is not other.problem.shop or len(one.start) != len(other.start):
        return _moved_by_name(one, other)
    moved = one.operation[(one.start != other.start) | (one.end != other.end) | (one.row != other.row)]
    return np.unique(moved) if one.rows is Rows.TOOLS else moved


@lru_cache(maxsize=2)
def _moved_by_name(one: Bars, other: Bars) -> Numbers:
    def places(bars: Bars) -> list[tuple[tuple[str, str], object, float, float]]:
        rows = [*(bars.problem.machine_numbers if bars.rows is Rows.MACHINES else bars.labels), None]
        keys, columns = bars.problem.operation_keys, (bars.operation, bars.row, bars.start, bars.end)
        return [
            (keys[o], rows[row], start, end) for o, row, start, end in zip(*(c.tolist() for c in columns), strict=True)
        ]

    others, known, begun = (
        set(places(other)),
        other.problem.operation_numbers,
        {} if one.is_record else one.problem.past,
    )
    differing = (
        (o, place[0]) for o, place in zip(one.operation.tolist(), places(one), strict=True) if place not in others
    )
    return np.unique(np.array([o for o, key in differing if key in known or o not in begun], np.int64))
