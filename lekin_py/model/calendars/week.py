"""The weekly shifts of a calendar: reading them, painting and erasing them, and the usual patterns.

A shift belongs to the day on which it starts. Days are numbered from 0, which is Monday.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import timedelta

from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.model.shop.ticks import parse_time_of_day
from lekin_py.model.shop.working_time import Instant, merged

Week = Mapping[str, Sequence[tuple[str, str]]]
Shift = tuple[timedelta, timedelta]
"""A start and an end, from the midnight before the start. A night shift ends after more than a day."""

MIDNIGHT, HOUR, DAY = timedelta(), timedelta(hours=1), timedelta(days=1)
DAY_NAMES = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

_EARLY, _LATE, _NIGHT = ("06:00", "14:00"), ("14:00", "22:00"), ("22:00", "06:00")
PATTERNS: dict[str, Week] = {
    "One shift: Monday to Friday, 8–16": dict.fromkeys(WEEKDAYS[:5], (("08:00", "16:00"),)),
    "One shift with a break: 7–12 and 12:30–15:30": dict.fromkeys(
        WEEKDAYS[:5], (("07:00", "12:00"), ("12:30", "15:30"))
    ),
    "Two shifts: Monday to Friday, 6–22": dict.fromkeys(WEEKDAYS[:5], (_EARLY, _LATE)),
    "Three shifts: Monday at 6 to Saturday at 6": dict.fromkeys(WEEKDAYS[:5], (_EARLY, _LATE, _NIGHT)),
    "Nights: Monday to Friday, 22–6": dict.fromkeys(WEEKDAYS[:5], (_NIGHT,)),
    "Around the clock, every day": dict.fromkeys(WEEKDAYS, (("00:00", "24:00"),)),
}


def without(
    spans: Iterable[tuple[Instant, Instant]], cuts: Iterable[tuple[Instant, Instant]]
) -> list[tuple[Instant, Instant]]:
    """What is left of each of the spans outside the cuts."""
    left = list(spans)
    for cut_start, cut_end in cuts:
        sides = (side for start, end in left for side in ((start, min(end, cut_start)), (max(start, cut_end), end)))
        left = [(start, end) for start, end in sides if start < end]
    return left


def as_shifts(written: Iterable[tuple[str, str]]) -> list[Shift]:
    """The shifts that pairs like ("22:00", "06:00") stand for, in order."""
    times = ((parse_time_of_day(start), parse_time_of_day(end)) for start, end in written)
    return sorted((start, end + DAY * (end <= start)) for start, end in times)


def as_written(shifts: Iterable[Shift]) -> list[tuple[str, str]]:
    """Shifts as the pairs that a calendar holds."""
    return [(_clock(start), _clock(end if end <= DAY else end - DAY)) for start, end in shifts]


def _clock(time: timedelta) -> str:
    minutes, seconds = divmod(int(time.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def shifts_of(week: Week, day: int) -> list[Shift]:
    """The shifts that start on a weekday."""
    return as_shifts(week.get(WEEKDAYS[day % 7], ()))


def shifts_beside(week: Week, day: int) -> list[Shift]:
    """The shifts of the day before and the day after, counted from this day's midnight."""
    return [(start + step * DAY, end + step * DAY) for step in (-1, 1) for start, end in shifts_of(week, day + step)]


def weekly_hours(week: Week) -> float:
    """How many hours of a week are open."""
    own = (
        without(merged(shifts_of(week, day)), shifts_beside({**week, WEEKDAYS[(day + 1) % 7]: ()}, day))
        for day in range(7)
    )
    return sum((end - start) / HOUR for shifts in own for start, end in shifts)


def usual_day(week: Week) -> list[Shift]:
    """The shifts that most of the working days have."""
    days = Counter(tuple(shifts) for day in range(7) if (shifts := shifts_of(week, day)))
    return list(days.most_common(1)[0][0]) if days else []


def painted(week: Week, days: Iterable[int], span: Shift) -> Week:
    """The week with a span open on some days. It joins the shifts of its own day that it touches."""
    for day in days:
        for start, end in without([span], shifts_beside(week, day)):
            week = _joined(week, day, start, end)
    return week


def _joined(week: Week, day: int, start: timedelta, end: timedelta) -> Week:
    shifts = shifts_of(week, day)
    touched = [shift for shift in shifts if shift[0] <= end and start <= shift[1]]
    [(start, end)] = merged([(start, end), *touched])
    if start >= DAY:
        return _joined(week, day + 1, start - DAY, end - DAY)
    others = [shift for shift in shifts if shift not in touched]
    if end - start > DAY:  # no shift is longer than a day
        return _joined(_with_day(week, day, [*others, (start, DAY)]), day + 1, MIDNIGHT, end - DAY)
    return _with_day(week, day, [*others, (start, end)])


def erased(week: Week, days: Iterable[int], span: Shift) -> Week:
    """The week with a span closed on some days, whichever day's shifts reach into it."""
    for day, step in ((day, step) for day in days for step in (1, 0, -1)):
        shifts = shifts_of(week, day + step)
        if (left := without(shifts, [(span[0] - step * DAY, span[1] - step * DAY)])) != shifts:
            week = _with_day(week, day + step, [shift for shift in left if shift[0] < DAY])
            for start, end in (shift for shift in left if shift[0] >= DAY):
                week = _joined(week, day + step, start, end)
    return week


def _with_day(week: Week, day: int, shifts: Iterable[Shift]) -> Week:
    days = {**week, WEEKDAYS[day % 7]: tuple(as_written(sorted(shifts)))}
    return {name: days[name] for name in WEEKDAYS if days.get(name)}
