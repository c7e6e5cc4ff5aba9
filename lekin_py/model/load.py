"""How busy machines and workcenters are, as a share of the time that they are open until the last job ends."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from lekin_py.model.timing import Timetable
from lekin_py.model.working_time import ALWAYS_OPEN


class Load:
    """Lists by machine, in ticks. A batch counts once."""

    def __init__(self, timetable: Timetable) -> None:
        self.timetable, problem = timetable, timetable.problem
        self.horizon = max(timetable.end, default=0)
        self.busy, self.setup = [0] * len(problem.machines), [0] * len(problem.machines)
        for machine, batches in enumerate(timetable.orders.machines):
            starts, ends = self._working_spans(machine)
            self.busy[machine] = sum(ends) - sum(starts)
            self.setup[machine] = sum(timetable.setup[batch[0]] for batch in batches)
        self.open = [self._open_until(machine, self.horizon) for machine in range(len(problem.machines))]

    def _working_spans(self, machine: int) -> tuple[list[int], list[int]]:
        timetable, hours = self.timetable, self.timetable.problem.working_time[machine]
        starts, ends = (
            [times[batch[0]] for batch in timetable.orders.machines[machine]]
            for times in (timetable.start, timetable.end)
        )
        return (
            (starts, ends) if hours is ALWAYS_OPEN else (list(map(hours.worked, starts)), list(map(hours.worked, ends)))
        )

    def _open_until(self, machine: int, time: int) -> int:
        hours, available = self.timetable.problem.working_time[machine], self.timetable.problem.available[machine]
        return hours.worked(max(time, available)) - hours.worked(available)

    def utilisation(self, machines: Sequence[int]) -> float:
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
            if starts:
                done = np.subtract(ends, starts).cumsum()
                corners, levels = np.column_stack([starts, ends]), np.column_stack([done - ends + starts, done])
                busy += np.interp(worked, corners.ravel(), levels.ravel())
        periods = pairwise(zip(busy.tolist(), opened.tolist(), strict=True))
        return [(b[0] - a[0]) / (b[1] - a[1]) if b[1] > a[1] else None for a, b in periods]
