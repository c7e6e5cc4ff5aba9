"""Where the time axis has its labels, and what they say."""

import math
from datetime import datetime, timedelta
from typing import NamedTuple

from lekin_py.model.shop.parts import TimeScale
from lekin_py.model.shop.ticks import SECONDS_IN, date_of
from lekin_py.model.text.formatting import duration_text, english_date, number_text

_MINUTE, _HOUR, _DAY = 60, 3600, 86400
_DATE_STEPS = (
    *(1, 5, 15, 30),
    *(minutes * _MINUTE for minutes in (1, 5, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 3, 6, 12)),
    *(days * _DAY for days in (1, 2, 3, 7, 14, 28, 91, 364)),
)
_A_MONDAY = datetime(2001, 1, 1)


class AxisLabel(NamedTuple):
    """A label on the time axis. A `major` one begins a day among hours."""

    time: float
    text: str
    major: bool = False


def axis_labels(first: float, last: float, scale: TimeScale, least_gap: float) -> list[AxisLabel]:
    """Labels for the round times between `first` and `last`, at least `least_gap` apart."""
    if scale.unit and date_of(first, scale) and date_of(last + least_gap, scale):
        step = next((step for step in _DATE_STEPS if step >= least_gap * SECONDS_IN[scale.unit]), None)
        if step is not None:
            return _date_labels(first, last, scale, step)
    least_gap = max(least_gap * max(1, len(f"{last:,.0f}") / 7), 10**-scale.decimals)
    power = 10 ** math.floor(math.log10(least_gap))
    gap = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least_gap)
    times = [round(count * gap, 6) for count in range(math.ceil(first / gap), math.floor(last / gap) + 1)]
    return [AxisLabel(time, number_text(time) if time != times[0] else duration_text(time, scale)) for time in times]


def _date_labels(first: float, last: float, scale: TimeScale, step: int) -> list[AxisLabel]:
    unit = SECONDS_IN[scale.unit or "second"]
    origin = ((date_of(0, scale) or _A_MONDAY) - _A_MONDAY).total_seconds()
    labels: list[AxisLabel] = []
    for count in range(math.ceil((origin + first * unit) / step), math.floor((origin + last * unit) / step) + 1):
        date = _A_MONDAY + timedelta(seconds=count * step)
        new_day = count * step % _DAY == 0
        if step >= 28 * _DAY:
            text = english_date(date, "%e %b %y")
        elif new_day:
            text = english_date(date, "%a %e %b")
        else:
            text = f"{date:%H:%M}" if step >= _MINUTE else f"{date:%H:%M:%S}"
            text = text if labels else english_date(date, f"%a {text}")
        labels.append(AxisLabel((count * step - origin) / unit, text, new_day and step < _DAY))
    return labels
