"""Numbers and times as people read them, the same in the terminal and in the window."""

import math
from collections.abc import Mapping
from datetime import datetime, timedelta

from lekin_py.model.shop.parts import Number, TimeScale
from lekin_py.model.shop.ticks import SECONDS_IN, date_of

UNIT_SYMBOLS = {"second": "s", "minute": "min", "hour": "h", "day": "d", None: ""}
_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_WIDEST_GAP_SHOWN = 0.2
"""A bound further below a value than this share of it tells more of the bound's weakness than of the schedule."""
_LONG_FROM_SECONDS = {"second": 120, "minute": 2 * 3600, "hour": 2 * 86400}


def number_text(value: Number) -> str:
    return f"{value:,}" if isinstance(value, int) else f"{value:,.6f}".rstrip("0").rstrip(".")


def duration_text(value: Number, scale: TimeScale) -> str:
    return f"{number_text(value)} {UNIT_SYMBOLS[scale.unit]}".rstrip()


def spoken_duration_text(value: Number, scale: TimeScale) -> str:
    """A long duration as people say it, such as 7 d 6 h 45 min. From an hour on it is rounded to the minute."""
    unit = scale.unit or ""
    if unit not in _LONG_FROM_SECONDS or (seconds := abs(value) * SECONDS_IN[unit]) < _LONG_FROM_SECONDS[unit]:
        return duration_text(value, scale)
    step = 60 if seconds >= 3600 else 1
    rest, parts = int(seconds / step + 0.5) * step, []
    for name in ("day", "hour", "minute", "second"):
        count, rest = divmod(rest, SECONDS_IN[name])
        if count:
            parts.append(f"{count:,} {UNIT_SYMBOLS[name]}")
    return "-" * (value < 0) + " ".join(parts)


def moment_text(value: Number, scale: TimeScale, *, to_the_minute: bool = False) -> str:
    """A date where the shop has them, else the number."""
    date = _date(value, scale, to_the_minute)
    return number_text(value) if date is None else _date_text(date)


def end_text(value: Number, scale: TimeScale, *, to_the_minute: bool = False) -> str:
    """A due date or an end. Midnight belongs to the day that it closes, or it would read a day late."""
    date = _date(value, scale, to_the_minute)
    if date is None or date.hour or date.minute or date.second or date.date() == datetime.min.date():
        return moment_text(value, scale, to_the_minute=to_the_minute)
    return f"{_day_text(date - timedelta(days=1))} 24:00"


def english_date(date: datetime, pattern: str) -> str:
    """A date in a pattern of `strftime`, with English names whatever the locale, and `%e` as the day without padding.

    Use it for every name of a day or a month: `strftime` takes those from the locale, which Qt sets to the system's.
    """
    month = _MONTHS[date.month - 1]
    for code, text in (("%a", _WEEKDAYS[date.weekday()]), ("%b", month[:3]), ("%B", month), ("%e", str(date.day))):
        pattern = pattern.replace(code, text)
    return date.strftime(pattern)


def _date_text(date: datetime) -> str:
    return f"{_day_text(date)} {date:%H:%M}" + (f":{date:%S}" if date.second else "")


def _day_text(date: datetime) -> str:
    return english_date(date, "%a %e %b")


def _date(value: Number, scale: TimeScale, to_the_minute: bool) -> datetime | None:
    if not to_the_minute or scale.unit is None:
        return date_of(value, scale)
    date = date_of(value + 30 / SECONDS_IN[scale.unit], scale)
    return date and date.replace(second=0, microsecond=0)


def count_text(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def elapsed_text(seconds: float, time_limit: float, decimals: int = 0) -> str:
    """How long a run has gone on, and how long it may."""
    return f"{seconds:,.{decimals}f} " + ("s, until stopped" if math.isinf(time_limit) else f"of {time_limit:g} s")


def is_close_bound(value: Number, bound: Number | None) -> bool:
    """Whether a lower bound is close enough to a value to be worth showing."""
    return bound is not None and value - bound <= _WIDEST_GAP_SHOWN * abs(value)


def status_text(proven: bool, value: Number, bound: Number | None) -> str:
    """How good a schedule is known to be."""
    if proven:
        return "optimal"
    if bound is None or not is_close_bound(value, bound):
        return "feasible"
    gap = f", at most {100 * (value - bound) / value:.1f} % could be gained" if 0 < bound < value else ""
    return f"lower bound {number_text(bound)}{gap}"


def verdict_text(values: Mapping[str, Number], proven: bool, bound: Number | None) -> str:
    """The values of a run's objectives, by their names, and how good they are known to be."""
    figures = ", ".join(f"{name} {number_text(value)}" for name, value in values.items())
    if len(values) > 1:
        return f"{figures}: {'every level is optimal' if proven else 'not every level is proven optimal'}"
    return f"{figures}: {status_text(proven, next(iter(values.values())), bound)}"
