"""The hours of a shop's machines and workers, and those in which one operation's setup and run go on. All in ticks."""

from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import groupby
from typing import NamedTuple

from lekin_py.model.shop.parts import Calendar, Crew, Number, TimeScale, Workcenter, worker_ids
from lekin_py.model.shop.ticks import to_ticks
from lekin_py.model.shop.working_time import (
    ALWAYS_OPEN,
    NEVER,
    WorkingTime,
    both_open,
    common,
    gaps,
    holidays,
    merged,
    overtime_of,
    weekly_shifts,
)


@lru_cache(maxsize=4096)
def _interned(hours: WorkingTime) -> WorkingTime:
    """One object for equal hours, also in an edited shop, so that caches find them without comparing."""
    return hours


class ShopHours:
    """Works out the hours of machines and workers when they are asked for. The same hours are one object."""

    def __init__(
        self, scale: TimeScale, calendars: Sequence[Calendar], crews: Sequence[Crew], workcenters: Sequence[Workcenter]
    ) -> None:
        self._scale, self._crews, self._workcenters = scale, crews, workcenters
        self._calendars = {
            c.id: (*weekly_shifts(c, scale), holidays(c, scale), overtime_of(c, scale)) for c in calendars
        }
        self._known: dict[object, WorkingTime] = {(None, ()): ALWAYS_OPEN}

    def of(self, calendar: str | None, absences: Sequence[tuple[Number, Number]] = ()) -> WorkingTime:
        """A calendar's hours, less some down times or absences. Those also cancel overtime."""
        if (key := (calendar, absences)) not in self._known:
            period, shifts, closed, overtime = self._calendars[calendar] if calendar else (1, [(0, 1)], [], [])
            absent = [(to_ticks(start, self._scale), to_ticks(end, self._scale)) for start, end in absences]
            hours = WorkingTime(period, shifts, absent + closed, common(merged(overtime), gaps(absent)))
            self._known[key] = _interned(hours)
        return self._known[key]

    @cached_property
    def machines(self) -> tuple[WorkingTime, ...]:
        """By machine, in the order of the shop."""
        return tuple(self.of(m.calendar, m.down) for center in self._workcenters for m in center.machines)

    @cached_property
    def workers(self) -> tuple[WorkingTime, ...]:
        """By worker, in the order of the shop."""
        return tuple(
            self.of(crew.calendar, crew.away.get(name, ())) for crew in self._crews for name in worker_ids(crew)
        )

    @cached_property
    def teams(self) -> tuple[tuple[range, ...], ...]:
        """By crew, its *teams*: runs of workers who have the same hours, and so can stand in for each other."""
        teams, first = [], 0
        for crew in self._crews:
            runs = [list(run) for _, run in groupby(range(first, first + crew.size), self.workers.__getitem__)]
            teams.append(tuple(range(run[0], run[-1] + 1) for run in runs))
            first += crew.size
        return tuple(teams)


class WorkHours(NamedTuple):
    """The hours in which an operation starts and is set up, and those in which it runs, which include the former."""

    setup: WorkingTime
    run: WorkingTime

    @staticmethod
    @lru_cache(maxsize=4096)
    def of(machine: WorkingTime, worker: WorkingTime, only_sets_up: bool) -> "WorkHours":
        """Work goes on while machine and worker are both there. After a setter's setup, only the machine counts."""
        both = both_open(machine, worker)
        return WorkHours(both, machine if only_sets_up else both)

    def end(self, start: int, setup: int, run: int) -> int:
        """When work that starts at an open instant is done."""
        if self.setup is self.run:
            return self.run.finish(start, setup + run)
        return self.run.finish(self.setup.finish(start, setup), run)

    def first_start(self, earliest: int, setup: int, run: int, run_from: int = 0, least_end: int = 0) -> int:
        """The first start from `earliest` on whose run begins no sooner than `run_from` nor ends before `least_end`."""
        if not setup + run:
            return max(earliest, least_end)
        start, setup_end = self.setup.next_open(earliest), 0 if run else least_end
        if run and (run_from > start or least_end > start):
            worked = self.run.worked(run_from) if run_from else 0
            if least_end:
                worked = max(worked, self.run.worked(least_end - 1) + 1 - run)
            setup_end = self.run.instant(worked) if worked > 0 else 0
        if setup_end <= start:
            return start
        return max(start, self.setup.start_to_end_after(setup_end, setup) if setup else self.setup.next_open(setup_end))

    def first_unbroken(self, start: int, setup: int, run: int) -> int:
        """The first start from `start` on from which setup and run go through without a pause; else `NEVER`."""
        period, since, exception = self.setup.period, 0, -1
        while setup + run and (start := self.setup.next_open(start)) < NEVER:
            if self.end(start, setup, run) == start + setup + run:
                break
            if start >= exception:
                since, exception = start, min(hours.next_exception(start) for hours in self)
            start = self.setup.next_close(start)
            if start - since > 2 * period:  # the shifts alone never hold it, so go on shortly before the next exception
                start = max(start, exception - period)
        return start
