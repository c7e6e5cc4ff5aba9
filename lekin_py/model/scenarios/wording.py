"""The values of a shop's fields in a planner's words. A field that is not known here is told by its name."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime, timedelta
from typing import Any

from msgspec.structs import asdict

from lekin_py.model.calendars.days import Period
from lekin_py.model.calendars.week import DAY, DAY_NAMES, Week, as_written, shifts_of, without
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import TimeScale, Value
from lekin_py.model.text.formatting import duration_text, end_text, english_date, moment_text, number_text

_NAMES = {
    "time": "time per piece",
    "workcenter": "at",
    "setups": "changeovers",
    "away": "absences",
    "after": "predecessors",
    "needs": "needed orders",
    "color": "colour",
    "available": "available from",
}
_MOMENTS = {"due": end_text, "release": moment_text, "available": moment_text}
_DURATIONS = {"time", "setup", "fixed_time", "wait"}
_SETS = {"machines", "crews", "tools", "needs", "after"}
_LONGEST_TEXT = 40


def field_text(field: str, new: Any, old: Any, scales: tuple[TimeScale, TimeScale]) -> str:
    """A field's other value, as in "quantity 40, not 25". `scales` are those of the new and of the old shop."""
    name = _NAMES.get(field, field.replace("_", " "))
    if isinstance(new, bool):
        return name if new else f"not {name}"
    if field in _SETS and new and old and set(new) != set(old):
        sides = ("also", [item for item in new if item not in old]), ("not", [item for item in old if item not in new])
        return f"{name} {', '.join(f'{word} {listing(items, 3)}' for word, items in sides if items)}"
    after, before = _value_text(field, new, scales[0]), _value_text(field, old, scales[1])
    if after is None or before is None or after == before:
        return f"{'another' if isinstance(new, str) else 'other'} {field if field == 'workcenter' else name}"
    return f"{name} {after}, not {before}"


def _value_text(field: str, value: Any, scale: TimeScale) -> str | None:
    """None for a value that is too much to tell."""
    if isinstance(value, int | float):
        if field in _MOMENTS:
            return _MOMENTS[field](value, scale)
        return duration_text(value, scale) if field in _DURATIONS else number_text(value)
    if not value:
        return "any" if field == "machines" else "none"
    if isinstance(value, Value) or (isinstance(value, Mapping) and any(value.values())):
        return None
    if not isinstance(value, str):
        value = listing(value, 3) if all(isinstance(item, str) for item in value) else None
    return value if value and len(value) <= _LONGEST_TEXT else None


def scale_text(new: TimeScale, old: TimeScale) -> str:
    """How a time scale differs from another."""
    fields = ((name, value, getattr(old, name)) for name, value in asdict(new).items())
    return "; ".join(field_text(*each, (new, old)) for each in fields if each[1] != each[2])


def period_text(period: Period) -> str:
    """As in "Sat 16 Jan 06:00–14:00". Whole days go without hours."""
    start, end = period

    def day(moment: datetime) -> str:
        return english_date(moment, "%a %e %b")

    if start.time() == end.time() == datetime.min.time():
        return day(start) if end - start <= DAY else f"{day(start)} to {day(end - DAY)}"
    if end - start < timedelta(days=1):
        return f"{day(start)} {start:%H:%M}–{end:%H:%M}"
    return f"{day(start)} {start:%H:%M} to {day(end)} {end:%H:%M}"


def has_only_more_hours(new: Week, old: Week) -> bool:
    """Whether a week has all the hours of another."""
    return not any(_hours_only_in(old, new))


def week_text(new: Week, old: Week) -> str:
    """How the weekly shifts differ, as in "also Mon–Fri 14:00–22:00"."""
    texts = [*(f"also {hours}" for hours in _hours_only_in(new, old)), *(f"not {h}" for h in _hours_only_in(old, new))]
    return ", ".join(texts) or "the same hours in other shifts"


def _hours_only_in(week: Week, other: Week) -> Iterator[str]:
    days_with: dict[str, list[int]] = defaultdict(list)
    for day in range(7):
        around = [(a + step * DAY, b + step * DAY) for step in (-1, 0, 1) for a, b in shifts_of(other, day + step)]
        for start, end in without(shifts_of(week, day), around):
            [edges] = as_written([(start % DAY, start % DAY + end - start)])
            days_with["–".join(edges)].append((day + start // DAY) % 7)
    for hours, days in days_with.items():
        names = [DAY_NAMES[day][:3] for day in sorted(days)]
        is_run = len(days) > 2 and max(days) - min(days) == len(days) - 1
        yield f"{f'{names[0]}–{names[-1]}' if is_run else ', '.join(names)} {hours}"
