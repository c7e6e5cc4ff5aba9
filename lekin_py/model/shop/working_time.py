"""When a machine or a worker is at work, as arithmetic between clock time and working time. All in ticks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import accumulate
from typing import TypeVar

from lekin_py.model.read_only import ReadOnly
from lekin_py.model.shop.limits import LONGEST_HORIZON
from lekin_py.model.shop.parts import WEEKDAYS, Calendar, TimeScale
from lekin_py.model.shop.ticks import date_ticks, duration_ticks, parse_date, parse_time_of_day

Span = tuple[int, int]
Instant = TypeVar("Instant", int, datetime, timedelta)

NEVER = 4 * LONGEST_HORIZON
"""A time beyond every plan. Work that finds no open time ends after it."""
_END_OF_TIME = 2**62


def merged(spans: Iterable[tuple[Instant, Instant]]) -> list[tuple[Instant, Instant]]:
    """The spans in order, with those that touch or overlap joined."""
    result: list[tuple[Instant, Instant]] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(result[-1][1], end)
        elif start < end:
            result.append((start, end))
    return result


def common(spans: Iterable[Span], others: Sequence[Span]) -> list[Span]:
    """What lies both in the spans and in the others. Each of the two lists is in order, without overlaps."""
    found = []
    for start, end in spans:
        index = bisect_right(others, start, key=lambda other: other[1])
        while index < len(others) and others[index][0] < end:
            found.append((max(start, others[index][0]), min(end, others[index][1])))
            index += 1
    return found


def gaps(spans: Iterable[Span], start: int = 0, end: int = NEVER) -> list[Span]:
    """What lies between two instants and in none of the spans."""
    edges = [start, *(edge for span in merged(spans) for edge in span), end]
    between = ((max(a, start), min(b, end)) for a, b in zip(edges[::2], edges[1::2], strict=True))
    return [(a, b) for a, b in between if a < b]


class WorkingTime(ReadOnly):
    """Shifts that repeat with a period, less some `stops` (holidays, breakdowns), plus some `overtime`, which wins.

    Every query takes logarithmic time, however far ahead it looks. The default is a machine that never closes. Hours
    without shifts come to an end; they are taken to open again at `NEVER`, so that every query has an answer.
    """

    def __init__(
        self,
        period: int = 1,
        shifts: Sequence[Span] = ((0, 1),),
        stops: Iterable[Span] = (),
        overtime: Iterable[Span] = (),
    ) -> None:
        self.period, self.shifts = period, tuple(shifts)
        self.overtime = tuple(merged((max(start, 0), end) for start, end in overtime))
        self.stops = tuple(common(merged(stops), gaps(self.overtime)))
        self._shift_starts = tuple(start for start, _ in shifts)
        self._shift_ends = (0, *(end for _, end in shifts))
        """By the number of shifts that have begun in a period, when the last of those ends."""
        self._work_before_shift = (0, *accumulate(end - start for start, end in shifts))
        self.work_per_period = self._work_before_shift[-1]
        opened = self.overtime if shifts else (*self.overtime, (NEVER, _END_OF_TIME))
        self.exceptions = tuple(sorted([*((*stop, False) for stop in self.stops), *((*span, True) for span in opened)]))
        """The stops and the overtime in order: start, end, and whether it is open."""
        self._starts = tuple(start for start, _, _ in self.exceptions)
        self._ends = tuple(end for _, end, _ in self.exceptions)
        gains = ((b - a) * is_open - self._shift_work(b) + self._shift_work(a) for a, b, is_open in self.exceptions)
        self._gain_before = (0, *accumulate(gains))
        self._work_before = tuple(
            self._shift_work(t) + gain for t, gain in zip(self._starts, self._gain_before, strict=False)
        )
        self._hash = hash((self.period, self.shifts, self.exceptions))
        self._seal()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, WorkingTime):
            return NotImplemented
        return (self.period, self.shifts, self.exceptions) == (other.period, other.shifts, other.exceptions)

    def __hash__(self) -> int:
        return self._hash

    def _shift_work(self, time: int) -> int:
        phase = time % self.period
        begun = bisect_right(self._shift_starts, phase)
        work, to_come = time // self.period * self.work_per_period, self._shift_ends[begun] - phase
        return work + self._work_before_shift[begun] - (to_come if to_come > 0 else 0)

    def _shift_instant(self, work: int) -> int:
        rest = (work - 1) % self.work_per_period
        begun = bisect_right(self._work_before_shift, rest)
        periods, to_come = (work - 1) // self.work_per_period, self._work_before_shift[begun] - rest - 1
        return periods * self.period + self._shift_ends[begun] - to_come

    def in_one_shift(self, start: int, end: int) -> bool:
        """Whether a span lies in one shift, clear of all exceptions. Working time is then clock time."""
        phase = start % self.period
        left = self._shift_ends[bisect_right(self._shift_starts, phase)] - phase
        if end - start > left and self.work_per_period < self.period:
            return False
        return not self._starts or bisect_left(self._starts, end) == bisect_right(self._ends, start)

    def worked(self, time: int) -> int:
        """How long it has been open between 0 and `time`."""
        passed = bisect_right(self._starts, time)
        if passed and time < (exception := self.exceptions[passed - 1])[1]:
            return self._work_before[passed - 1] + (time - exception[0]) * exception[2]
        return self._shift_work(time) + self._gain_before[passed]

    def instant(self, work: int) -> int:
        """The first instant by which it has been open for `work`, which is at least 1."""
        if passed := bisect_left(self._work_before, work):
            start, end, is_open = self.exceptions[passed - 1]
            if is_open and (time := start + work - self._work_before[passed - 1]) <= end:
                return time
        return self._shift_instant(work - self._gain_before[passed])

    def next_open(self, time: int) -> int:
        """The first open instant from `time` on."""
        return time if self.in_one_shift(time, time + 1) else self.instant(self.worked(time) + 1) - 1

    def finish(self, start: int, work: int) -> int:
        """When `work` is done that may begin at `start`."""
        if not work or self.in_one_shift(start, start + work):
            return start + work
        return self.instant(self.worked(start) + work)

    def start_to_end_after(self, end: int, work: int) -> int:
        """The first open instant from which `work` is done no sooner than `end`."""
        return self.instant(max(self.worked(max(end - 1, 0)) + 1 - work, 0) + 1) - 1

    def longest_duration(self, work: int) -> int:
        """The most clock time that `work` can take, waiting for the shift included and exceptions left out."""
        if not work or not self.shifts:
            return 0
        return max(self._shift_instant(self._shift_work(end) + work) - end for _, end in self.shifts)

    def closed_spans(self, start: int, end: int) -> Iterator[Span]:
        """The closed spans between two instants, cut to them."""
        time = max(start, 0)
        while time < end:
            opens = self.next_open(time)
            if opens > time:
                yield time, min(opens, end)
            time = self.next_close(opens, end)

    def open_spans(self, start: int, end: int) -> list[Span]:
        """The open spans between two instants, cut to them."""
        return gaps(self.closed_spans(start, end), start, end)

    def next_close(self, time: int, limit: int = NEVER) -> int:
        """The first closed instant from `time` on, or `limit` if that comes sooner."""
        while time < limit:
            passed = bisect_right(self._starts, time)
            if passed and time < self.exceptions[passed - 1][1]:
                closes = self.exceptions[passed - 1][1] if self.exceptions[passed - 1][2] else time
            elif self.work_per_period == self.period:
                closes = self.next_exception(time)
            else:
                phase = time % self.period
                shift = bisect_right(self._shift_starts, phase)
                closes = min(time + (self.shifts[shift - 1][1] - phase if shift else 0), self.next_exception(time))
            if closes <= time:
                return time
            time = closes
        return limit

    def next_exception(self, time: int) -> int:
        """The first instant after `time` at which a stop or some overtime begins or ends; else `NEVER`."""
        passed = bisect_right(self._starts, time)
        if passed and time < self.exceptions[passed - 1][1]:
            return self.exceptions[passed - 1][1]
        return self._starts[passed] if passed < len(self._starts) else NEVER


ALWAYS_OPEN = WorkingTime()


@lru_cache(maxsize=4096)
def both_open(one: WorkingTime, other: WorkingTime) -> WorkingTime:
    """The hours in which both are open, such as a machine and its worker."""
    if one is ALWAYS_OPEN or other is ALWAYS_OPEN:
        return other if one is ALWAYS_OPEN else one
    period = max(one.period, other.period)  # each is a week, or else 1
    first, second = (each.shifts if each.period == period else [(0, period)] for each in (one, other))
    overtime = (span for a, b in ((one, other), (other, one)) for extra in a.overtime for span in b.open_spans(*extra))
    return WorkingTime(period, common(first, second), (*one.stops, *other.stops), overtime)


def weekly_shifts(calendar: Calendar, scale: TimeScale) -> tuple[int, list[Span]]:
    """The length of a week, and the calendar's open spans within the week that begins at time 0."""
    origin = parse_date(scale.origin or "")
    into_week = origin - origin.replace(hour=0, minute=0, second=0, microsecond=0) + timedelta(days=origin.weekday())
    week = duration_ticks(timedelta(weeks=1), scale, "a week")
    spans = []
    for day, periods in calendar.week.items():
        midnight = timedelta(days=WEEKDAYS.index(day)) - into_week
        for opens, closes in periods:
            start, end = parse_time_of_day(opens), parse_time_of_day(closes)
            end += timedelta(days=end <= start)
            first = duration_ticks(midnight + start, scale, f"{day} {opens}")
            length = duration_ticks(midnight + end, scale, f"{day} {closes}") - first
            first %= week
            spans += [(first, min(first + length, week)), (0, first + length - week)]
    return week, merged(spans)


def holidays(calendar: Calendar, scale: TimeScale) -> list[Span]:
    """A calendar's closed periods."""
    return [(date_ticks(start, scale), date_ticks(end, scale)) for start, end in calendar.closed]


def overtime_of(calendar: Calendar, scale: TimeScale) -> list[Span]:
    """The periods that a calendar is open besides its shifts."""
    return [(date_ticks(start, scale), date_ticks(end, scale)) for start, end in calendar.open]
