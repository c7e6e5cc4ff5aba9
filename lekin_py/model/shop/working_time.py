"""When a machine is open, as arithmetic between clock time and working time. All in ticks."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import accumulate

from lekin_py.model.read_only import ReadOnly
from lekin_py.model.shop.parts import WEEKDAYS, Calendar, TimeScale
from lekin_py.model.shop.ticks import date_ticks, duration_ticks, parse_date, parse_time_of_day

Span = tuple[int, int]


def merged(spans: Iterable[Span]) -> list[Span]:
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(result[-1][1], end)
        elif start < end:
            result.append((start, end))
    return result


class WorkingTime(ReadOnly):
    """Shifts that repeat with a period, less a finite list of stops (holidays and breakdowns).

    Every query takes logarithmic time, however far ahead it looks. The default is a machine that never closes.
    """

    def __init__(self, period: int = 1, shifts: Sequence[Span] = ((0, 1),), stops: Iterable[Span] = ()) -> None:
        self.period, self.shifts = period, tuple(shifts)
        self.stops = tuple(merged((max(start, 0), end) for start, end in stops))
        self.shift_starts = tuple(start for start, _ in shifts)
        self.work_before_shift = (0, *accumulate(end - start for start, end in shifts))
        self.work_per_period = self.work_before_shift[-1]
        self.stop_starts = tuple(start for start, _ in self.stops)
        lost = (self._shift_work(end) - self._shift_work(start) for start, end in self.stops)
        self.lost_before_stop = (0, *accumulate(lost))
        stops_ahead = zip(self.stop_starts, self.lost_before_stop, strict=False)
        self.work_before_stop = tuple(self._shift_work(start) - lost for start, lost in stops_ahead)
        self._seal()

    def _shift_work(self, time: int) -> int:
        periods, phase = divmod(time, self.period)
        shift = bisect_right(self.shift_starts, phase) - 1
        work = periods * self.work_per_period
        if shift < 0:
            return work
        start, end = self.shifts[shift]
        return work + self.work_before_shift[shift] + min(phase, end) - start

    def _shift_instant(self, work: int) -> int:
        periods, rest = divmod(work - 1, self.work_per_period)
        shift = bisect_right(self.work_before_shift, rest) - 1
        return periods * self.period + self.shift_starts[shift] + rest - self.work_before_shift[shift] + 1

    def worked(self, time: int) -> int:
        """How long the machine has been open between 0 and `time`."""
        stop = bisect_right(self.stop_starts, time)
        if stop and time < self.stops[stop - 1][1]:
            return self.work_before_stop[stop - 1]
        return self._shift_work(time) - self.lost_before_stop[stop]

    def instant(self, work: int) -> int:
        """The first instant by which the machine has been open for `work`, which is at least 1."""
        return self._shift_instant(work + self.lost_before_stop[bisect_left(self.work_before_stop, work)])

    def next_open(self, time: int) -> int:
        return self.instant(self.worked(time) + 1) - 1

    def finish(self, start: int, work: int) -> int:
        """When `work` is done that may begin at `start`."""
        return self.instant(self.worked(start) + work) if work else start

    def start_to_end_after(self, end: int, work: int) -> int:
        """The first open instant from which `work` is done no sooner than `end`."""
        return self.instant(max(self.worked(max(end - 1, 0)) + 1 - work, 0) + 1) - 1

    def longest_stretch(self, work: int) -> int:
        """The most clock time that `work` can take, waiting for the shift included and stops left out."""
        if not work:
            return 0
        return max(self._shift_instant(self._shift_work(end) + work) - end for _, end in self.shifts)

    def closed_spans(self, start: int, end: int) -> Iterator[Span]:
        """The closed spans between two instants, cut to them."""
        time = max(start, 0)
        while time < end:
            opens = self.next_open(time)
            if opens > time:
                yield time, min(opens, end)
            time = self._next_close(opens, end)

    def _next_close(self, time: int, limit: int) -> int:
        stop = bisect_right(self.stop_starts, time)
        limit = min(limit, self.stop_starts[stop]) if stop < len(self.stops) else limit
        if self.work_per_period == self.period:
            return max(limit, time)
        periods, phase = divmod(time, self.period)
        shift_end = self.shifts[bisect_right(self.shift_starts, phase) - 1][1]
        if shift_end == self.period and self.shift_starts[0] == 0:
            shift_end += self.shifts[0][1]
        return max(min(limit, periods * self.period + shift_end), time)


ALWAYS_OPEN = WorkingTime()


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
    return [(date_ticks(start, scale), date_ticks(end, scale)) for start, end in calendar.closed]
