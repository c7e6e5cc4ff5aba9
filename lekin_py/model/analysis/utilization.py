"""How busy machines and workers are, as a share of the time that they can work until the last job ends."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime, merged
from lekin_py.model.timing.timetable import Timetable


class Load:
    """How busy the machines are. `busy`, `setup` and `open` are ticks by machine, and a batch counts once."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, problem = timetable, timetable.problem
        self.horizon = max(timetable.end, default=0)
        self.busy, self.setup = [0] * len(problem.machines), [0] * len(problem.machines)
        for machine, batches in enumerate(timetable.sequences.machines):
            starts, ends = self._working_spans(machine)
            self.busy[machine] = sum(ends) - sum(starts)
            self.setup[machine] = sum(timetable.setup[batch[0]] for batch in batches)
        self.open = [self._open_until(machine, self.horizon) for machine in range(len(problem.machines))]

    def _working_spans(self, machine: int) -> tuple[list[int], list[int]]:
        """The starts and the ends of a machine's batches, in its working time."""
        timetable, hours = self.timetable, self.timetable.problem.working_time[machine]
        leaders = [batch[0] for batch in timetable.sequences.machines[machine]]
        starts, ends = [timetable.start[o] for o in leaders], [timetable.end[o] for o in leaders]
        if hours is ALWAYS_OPEN:
            return starts, ends
        return list(map(hours.worked, starts)), list(map(hours.worked, ends))

    def _open_until(self, machine: int, time: int) -> int:
        hours, available = self.timetable.problem.working_time[machine], self.timetable.problem.available[machine]
        return hours.worked(max(time, available)) - hours.worked(available)

    def utilisation(self, machines: Sequence[int]) -> float:
        """The share of their open time in which these machines are busy, from 0 to 1."""
        return sum(self.busy[machine] for machine in machines) / max(sum(self.open[machine] for machine in machines), 1)

    def bottleneck(self) -> int:
        """The workcenter with the highest utilisation."""
        centers = self.timetable.problem.machines_in
        return max(range(len(centers)), key=lambda center: self.utilisation(centers[center]))

    def over_time(self, machines: Sequence[int], edges: Sequence[int]) -> list[float | None]:
        """The utilisation between each two edges; None where all the machines are closed."""
        busy, opened = np.zeros(len(edges)), np.zeros(len(edges))
        for machine in machines:
            hours, (starts, ends) = self.timetable.problem.working_time[machine], self._working_spans(machine)
            worked = np.array([hours.worked(edge) for edge in edges])
            opened += np.maximum(worked, hours.worked(self.timetable.problem.available[machine]))
            busy += _done_by(worked, starts, ends)
        return _shares(busy, opened)


class CrewLoad:
    """How busy the workers are. `busy` and `present` are ticks by worker.

    Setups are work, and a pause for closed time is not. Workers have no hours of their own: they count as present while
    any machine is open that their crew can work at.
    """

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, problem = timetable, timetable.problem
        self.horizon = max(timetable.end, default=0)
        machines: list[set[int]] = [set() for _ in problem.workers_in]
        for crews, eligible in set(zip(problem.crews, problem.eligible, strict=True)):
            for crew in crews:
                machines[crew].update(eligible)
        self._presence = [_AnyOpen({(problem.available[m], problem.working_time[m]) for m in own}) for own in machines]
        present = [presence.worked(self.horizon) for presence in self._presence]
        self.present = [present[crew] for crew in problem.crew_of_worker]
        self.busy = [
            sum(sum(ends) - sum(starts) for starts, ends in self._working_spans(worker).values())
            for worker in range(len(problem.workers))
        ]

    def _working_spans(self, worker: int) -> dict[WorkingTime, tuple[list[int], list[int]]]:
        """The starts and the ends of a worker's operations in working time, apart for each kind of hours."""
        timetable = self.timetable
        spans: dict[WorkingTime, tuple[list[int], list[int]]] = {}
        for operation in timetable.sequences.resources[worker] if timetable.sequences.resources else ():
            hours = timetable.problem.working_time[timetable.machine[operation]]
            starts, ends = spans.setdefault(hours, ([], []))
            starts.append(hours.worked(timetable.start[operation]))
            ends.append(hours.worked(timetable.end[operation]))
        return spans

    def utilisation(self, workers: Sequence[int]) -> float:
        """The share of their time present in which these workers are busy, from 0 to 1."""
        return sum(self.busy[worker] for worker in workers) / max(sum(self.present[worker] for worker in workers), 1)

    def over_time(self, workers: Sequence[int], edges: Sequence[int]) -> list[float | None]:
        """The utilisation between each two edges; None where nobody is present."""
        busy, present = np.zeros(len(edges)), np.zeros(len(edges))
        for crew, count in Counter(self.timetable.problem.crew_of_worker[worker] for worker in workers).items():
            present += [count * self._presence[crew].worked(edge) for edge in edges]
        for worker in workers:
            for hours, (starts, ends) in self._working_spans(worker).items():
                busy += _done_by(np.array([hours.worked(edge) for edge in edges]), starts, ends)
        return _shares(busy, present)


class _AnyOpen:
    """The time in which at least one of some machines is open, each given by its first instant and its hours."""

    def __init__(self, machines: Collection[tuple[int, WorkingTime]]) -> None:
        stops = (edge for _, hours in machines for stop in hours.stops for edge in stop)
        self._edges = sorted({0, *(available for available, _ in machines), *stops})
        self._shifts = [
            _joint_shifts([hours for available, hours in machines if available <= edge and not _is_down(hours, edge)])
            for edge in self._edges
        ]
        stretches = zip(self._shifts, pairwise(self._edges), strict=False)
        self._before = [0, *accumulate(shifts.worked(end) - shifts.worked(start) for shifts, (start, end) in stretches)]

    def worked(self, time: int) -> int:
        stretch = bisect_right(self._edges, time) - 1
        shifts = self._shifts[stretch]
        return self._before[stretch] + shifts.worked(time) - shifts.worked(self._edges[stretch])


def _is_down(hours: WorkingTime, time: int) -> bool:
    stop = bisect_right(hours.stops, time, key=lambda stop: stop[0])
    return stop > 0 and time < hours.stops[stop - 1][1]


def _joint_shifts(machines: Sequence[WorkingTime]) -> WorkingTime:
    """The hours in which any of the machines has a shift, ignoring their stops.

    Shifts with any gap all repeat weekly.
    """
    if any(hours.work_per_period == hours.period for hours in machines):
        return ALWAYS_OPEN
    period = machines[0].period if machines else 1
    return WorkingTime(period, merged({shift for hours in machines for shift in hours.shifts}))


def _done_by(worked: NDArray[np.int64], starts: Sequence[int], ends: Sequence[int]) -> NDArray[np.float64]:
    """How much of the spans is done by each instant. All three are in working time."""
    if not starts:
        return np.zeros(len(worked))
    done = np.subtract(ends, starts).cumsum()
    corners, levels = np.column_stack([starts, ends]), np.column_stack([done - ends + starts, done])
    return np.asarray(np.interp(worked, corners.ravel(), levels.ravel()))


def _shares(busy: NDArray[np.float64], opened: NDArray[np.float64]) -> list[float | None]:
    """From running totals of busy and open time, the busy share of each period; None for one that is closed."""
    periods = pairwise(zip(busy.tolist(), opened.tolist(), strict=True))
    return [(b[0] - a[0]) / (b[1] - a[1]) if b[1] > a[1] else None for a, b in periods]
