"""How busy machines, workers and tools are, as a share of the time that they can work until the last job ends.

It is counted from the shop's latest report: what lies before that is over, and known only in part.
"""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.shop.working_time import (
    ALWAYS_OPEN,
    Span,
    WorkingTime,
    holidays,
    merged,
    overtime_of,
    weekly_shifts,
)
from lekin_py.model.timing.timetable import Timetable


class _Hours(Protocol):
    def worked(self, time: int) -> int:
        """How much of the time from 0 to `time` counts."""


_Work = tuple[_Hours, int, int]
"""The hours in which something goes on, its start and its end."""


class Usage(ABC):
    """How busy the machines, the workers or the single tools are. Its lists are by such a *member*, in ticks."""

    def __init__(self, timetable: Timetable, hours: Sequence[_Hours]) -> None:
        self.timetable, self._hours = timetable, hours
        self.since = timetable.problem.ticks(timetable.problem.shop.now)
        self.horizon = max(max(timetable.end, default=0), self.since)
        self.open = [own.worked(self.horizon) - own.worked(self.since) for own in hours]
        self.busy = [
            sum(own.worked(end) - own.worked(start) for own, start, end in self._counted(member))
            for member in range(len(hours))
        ]

    @abstractmethod
    def _work(self, member: int) -> Iterable[_Work]:
        """What keeps a member busy."""

    def _counted(self, member: int) -> Iterable[_Work]:
        return ((own, max(start, self.since), end) for own, start, end in self._work(member) if end > self.since)

    def _calendar(self, member: int) -> str | None:
        """The id of a member's own calendar, if it has one."""
        return None

    def utilisation(self, members: Sequence[int]) -> float:
        """The share of their open time in which these are busy, from 0 to 1."""
        busy, opened = (sum(times[member] for member in members) for times in (self.busy, self.open))
        return min(busy / max(opened, 1), 1)

    def over_time(self, members: Sequence[int], edges: Sequence[int]) -> list[float | None]:
        """The utilisation between each two edges; None where none of the members can work."""
        busy, opened = np.zeros(len(edges)), np.zeros(len(edges))
        for hours, count in Counter(self._hours[member] for member in members).items():
            opened += [count * hours.worked(edge) for edge in edges]
        spans = defaultdict(list)
        for hours, start, end in (work for member in members for work in self._counted(member)):
            spans[hours].append((hours.worked(start), hours.worked(end)))
        for hours, own in spans.items():
            worked, (starts, ends) = np.array([hours.worked(edge) for edge in edges], float), np.array(own, float).T
            busy += _time_since(starts, worked) - _time_since(ends, worked)
        periods = pairwise(zip(busy.tolist(), opened.tolist(), strict=True))
        return [min((b[0] - a[0]) / (b[1] - a[1]), 1) if b[1] > a[1] else None for a, b in periods]

    def overtime(self, members: Sequence[int]) -> list[Span]:
        """When any of these has hours besides the usual week of its calendar, up to the horizon."""
        return merged(span for name in set(map(self._calendar, members)) for span in self._overtime.get(name, ()))

    @cached_property
    def _overtime(self) -> dict[str | None, list[Span]]:
        shop, found = self.timetable.problem.shop, dict[str | None, list[Span]]()
        for calendar in (calendar for calendar in shop.calendars if calendar.open and any(calendar.week.values())):
            usual = WorkingTime(*weekly_shifts(calendar, shop.time), holidays(calendar, shop.time))
            extra = ((max(a, self.since), min(b, self.horizon)) for a, b in overtime_of(calendar, shop.time))
            found[calendar.id] = [span for start, end in extra for span in usual.closed_spans(start, end)]
        return found


class Load(Usage):
    """How busy the machines are. A batch counts once, and a pause for a worker who is off is not work.

    An unlimited machine counts as so many machines as the most operations that it has at once.
    """

    def __init__(self, timetable: Timetable) -> None:
        problem, machines = timetable.problem, timetable.on_machines
        since = problem.ticks(problem.shop.now)
        self.setup = [sum(timetable.setup[batch[0]] for batch in batches) for batches in machines]
        self.most_at_once = {
            machine: _most_at_once(
                [(max(timetable.start[o], since), timetable.end[o]) for (o,) in batches if timetable.end[o] > since]
            )
            for machine, batches in enumerate(machines)
            if problem.is_unlimited[machine]
        }
        """By unlimited machine."""
        places = (self.most_at_once.get(machine) or 1 for machine in range(len(machines)))
        super().__init__(timetable, [_hours_of(problem, machine, count) for machine, count in enumerate(places)])

    def _work(self, member: int) -> Iterator[_Work]:
        t, problem = self.timetable, self.timetable.problem
        for leader, *_ in t.on_machines[member]:
            if t.worker[leader] == NONE:
                yield problem.working_time[member], t.start[leader], t.end[leader]
            else:
                yield _attended(t, leader)
                yield problem.working_time[member], t.timeline.worker_end[leader], t.end[leader]

    def _calendar(self, member: int) -> str | None:
        return self.timetable.problem.machines[member].calendar

    def bottleneck(self) -> int | None:
        """The workcenter with the highest utilisation. An unlimited one never is, so there may be none."""
        problem = self.timetable.problem
        limited = (number for number, center in enumerate(problem.shop.workcenters) if not center.unlimited)
        return max(limited, key=lambda center: self.utilisation(problem.machines_in[center]), default=None)


class CrewLoad(Usage):
    """How busy the workers are. A setter is busy for the setup only, and a pause is not work.

    A crew without a calendar counts as present while any machine is open that it can work at. Absences are taken off.
    """

    def __init__(self, timetable: Timetable) -> None:
        problem, hours = timetable.problem, list[_Hours]()
        machines = _machines_using(problem, problem.crews)
        for number, (crew, teams) in enumerate(zip(problem.shop.crews, problem.teams_in, strict=True)):
            for team in teams:
                own = problem.worker_time[team.start]
                hours += [own if crew.calendar else _AnyOpen(machines[number], own)] * len(team)
        super().__init__(timetable, hours)

    def _work(self, member: int) -> Iterator[_Work]:
        return (_attended(self.timetable, operation) for operation in _sequence(self.timetable, member))

    def _calendar(self, member: int) -> str | None:
        problem = self.timetable.problem
        return problem.shop.crews[problem.crew_of_worker[member]].calendar


class ToolLoad(Usage):
    """How long the single tools are held, pauses included, of the time in which a machine is open that can use them."""

    def __init__(self, timetable: Timetable) -> None:
        problem = timetable.problem
        edges = list(accumulate((tool.count for tool in problem.shop.tools), initial=0))
        self.singles = [range(first, end) for first, end in pairwise(edges)]
        """By tool, its members."""
        self._first = len(problem.workers)
        machines = _machines_using(problem, [tuple(pool.start for pool in pools) for pools in problem.tools])
        hours = (_AnyOpen(machines[self._first + singles.start]) for singles in self.singles)
        super().__init__(timetable, [own for own, singles in zip(hours, self.singles, strict=True) for _ in singles])

    def _work(self, member: int) -> Iterator[_Work]:
        t = self.timetable
        return ((self._hours[member], t.start[o], t.end[o]) for o in _sequence(t, self._first + member))


def _sequence(t: Timetable, resource: int) -> Sequence[int]:
    return t.on_resources[resource] if t.on_resources else ()


def _attended(t: Timetable, operation: int) -> _Work:
    """The part of an operation that its worker is there for."""
    hours = t.problem.work_hours(operation, t.machine[operation], t.worker[operation])
    return hours.setup, t.start[operation], t.timeline.worker_end[operation]


def _most_at_once(spans: Sequence[Span]) -> int:
    changes = sorted(change for start, end in spans for change in ((start, 1), (end, -1)))
    return max(accumulate((step for _, step in changes), initial=0))


def _time_since(instants: NDArray[np.float64], times: NDArray[np.float64]) -> NDArray[np.float64]:
    """For each of the times, the sum of how long ago the instants before it were."""
    instants = np.sort(instants)
    passed = np.searchsorted(instants, times)
    return np.asarray(passed * times - np.append(0, instants.cumsum())[passed])


class _MachineHours(NamedTuple):
    """A machine's hours from when it is available, for a number of `places` side by side."""

    hours: WorkingTime
    available: int
    places: int = 1

    def worked(self, time: int) -> int:
        return self.places * (self.hours.worked(max(time, self.available)) - self.hours.worked(self.available))


def _hours_of(problem: Problem, machine: int, places: int = 1) -> _MachineHours:
    return _MachineHours(problem.working_time[machine], problem.ticks(problem.machines[machine].available), places)


def _machines_using(problem: Problem, needs: Sequence[tuple[int, ...]]) -> defaultdict[int, set[_MachineHours]]:
    """From what each operation needs, the hours of the machines at which each such thing may be needed."""
    machines = defaultdict[int, set[_MachineHours]](set)
    for needed, eligible in set(zip(needs, problem.eligible, strict=True)):
        for each in needed:
            machines[each].update(_hours_of(problem, m) for m in eligible)
    return machines


class _AnyOpen:
    """The time in which at least one of some machines is open, less the stops of a worker who is otherwise `there`."""

    def __init__(self, machines: Collection[_MachineHours], there: WorkingTime = ALWAYS_OPEN) -> None:
        exceptions = (span for hours in (there, *(m.hours for m in machines)) for span in hours.exceptions)
        self._edges = sorted({0, *(m.available for m in machines), *(edge for span in exceptions for edge in span[:2])})
        self._shifts = [
            _joint_shifts([m.hours for m in machines if m.available <= edge and _exception(there, edge) is None], edge)
            for edge in self._edges
        ]
        stretches = zip(self._shifts, pairwise(self._edges), strict=False)
        self._before = [0, *accumulate(shifts.worked(end) - shifts.worked(start) for shifts, (start, end) in stretches)]

    def worked(self, time: int) -> int:
        stretch = bisect_right(self._edges, time) - 1
        shifts = self._shifts[stretch]
        return self._before[stretch] + shifts.worked(time) - shifts.worked(self._edges[stretch])


def _exception(hours: WorkingTime, time: int) -> bool | None:
    """True in overtime, False in a stop, and None while the shifts hold."""
    passed = bisect_right(hours.exceptions, time, key=lambda span: span[0])
    return hours.exceptions[passed - 1][2] if passed and time < hours.exceptions[passed - 1][1] else None


def _joint_shifts(machines: Sequence[WorkingTime], time: int) -> WorkingTime:
    """The hours in which any of the machines is open, from `time` until an exception begins or ends.

    Shifts with any gap all repeat weekly.
    """
    working = [hours for hours in machines if _exception(hours, time) is not False]
    if any(hours.work_per_period == hours.period or _exception(hours, time) for hours in working):
        return ALWAYS_OPEN
    period = working[0].period if working else 1
    return WorkingTime(period, merged({shift for hours in working for shift in hours.shifts}))
