"""Values as a planner types them, and as the text that can be typed back."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from lekin_py.model.errors import InputError
from lekin_py.model.parts import Number, TimeScale
from lekin_py.model.ticks import MOST_DECIMALS, date_of, date_ticks, from_ticks, has_dates, parse_date, plain
from lekin_py.model.ticks import parse_time_of_day as time_of_day
from lekin_py.model.written import date_readings, number_readings
from lekin_py.model.written import date_text as date_text
from lekin_py.workspace.edits.basics import changed

_DAYS_WITHOUT_YEAR = ("%d %b", "%d %B", "%a %d %b")
_CLOCKS = ("", " %H:%M", " %H:%M:%S")
_TO = r"\s+to\s+|\s*–\s*|\s+-\s+"
_DAY = timedelta(days=1)


def read_number(text: str) -> Number:
    """A comma is a decimal point, unless it groups thousands."""
    if readings := number_readings(text):
        return plain(readings["." if "." in readings else ","])
    raise InputError(f"{text!r} is not a number" if text.strip() else "a number is needed here")


def read_date(text: str, origin: str | None = None) -> datetime:
    """Without a year, the date nearest to the origin."""
    text = text.strip()
    with suppress(InputError):
        return parse_date(text)
    if certain := date_readings(text).get(""):
        return certain
    start = parse_date(origin) if origin else datetime.now()
    attempts: list[tuple[str, str]] = []
    for year in range(start.year - 1, start.year + 2):
        attempts += [(f"{year} {text}", f"%Y {day}{clock}") for day in _DAYS_WITHOUT_YEAR for clock in _CLOCKS]
    found = []
    for written, pattern in attempts:
        with suppress(ValueError):
            found.append(datetime.strptime(written, pattern))
    if not found:
        raise InputError(f"{text!r} is not a date like 2027-01-04 06:00 or 4 Jan 06:00")
    return min(found, key=lambda moment: abs(moment - start))


def read_moment(text: str, scale: TimeScale) -> Number:
    """A number, or a date where the shop has them."""
    try:
        return read_number(text)
    except InputError as error:
        if not has_dates(scale):
            raise InputError(f"{error}; for dates, give the shop a time unit and a start date") from None
    finest = changed(scale, decimals=MOST_DECIMALS)
    return from_ticks(date_ticks(date_text(read_date(text, scale.origin)), finest), finest)


def typed_moment(time: Number, scale: TimeScale) -> str:
    date = date_of(time, scale)
    return str(time) if date is None else date_text(date)


def read_list(text: str) -> list[str]:
    return [item.strip() for item in text.split(";" if ";" in text else ", ") if item.strip()]


def read_options(text: str) -> dict[str, Number | None] | None:
    """Machines or crews, some with a time of their own: "Lathe 1; Lathe 2 = 4.5"."""
    pairs = (item.rsplit("=", 1) for item in read_list(text))
    return {name.strip(): read_number(time[0]) if time else None for name, *time in pairs} or None


def options_text(options: Mapping[str, Number | None] | None) -> str:
    return "; ".join(name if time is None else f"{name} = {time}" for name, time in (options or {}).items())


def _read_spans(text: str, between: str, example: str) -> list[tuple[str, str]]:
    spans = [re.split(between, item) for item in read_list(text)]
    if any(len(span) != 2 for span in spans):
        raise InputError(f"write periods like {example}")
    return [(start, end) for start, end in spans]


def spans_text(spans: Iterable[Sequence[str]]) -> str:
    return "; ".join(" – ".join(span) for span in spans)


def read_down_times(text: str, scale: TimeScale) -> list[tuple[Number, Number]]:
    example = "4 Jan 08:00 to 4 Jan 12:00" if has_dates(scale) else "10 to 20; 50 to 55"
    spans = _read_spans(text, _TO if has_dates(scale) else rf"{_TO}|(?<=\d)-", example)
    return [(read_moment(start, scale), read_moment(end, scale)) for start, end in spans]


def read_shifts(text: str) -> list[tuple[str, str]]:
    def clock(written: str) -> str:
        written = written if ":" in written else f"{written}:00"
        time_of_day(written)
        return written.zfill(5)

    if text.strip().lower() == "closed":
        return []
    return [(clock(start), clock(end)) for start, end in _read_spans(text, rf"{_TO}|-", "06:00-12:00; 12:30-16:00")]


def read_holidays(text: str, scale: TimeScale) -> list[tuple[str, str]]:
    """A day without a time counts whole, also at the end of a period."""
    holidays = []
    for item in read_list(text):
        ends = re.split(_TO, item, maxsplit=1)
        start, end = read_date(ends[0], scale.origin), read_date(ends[-1], scale.origin)
        if ":" not in ends[-1] and end < datetime.max - _DAY:
            end += _DAY
        holidays.append((date_text(start, "T"), date_text(end, "T")))
    return holidays


def holidays_text(closed: Iterable[tuple[str, str]]) -> str:
    def ends(start: datetime, end: datetime) -> list[str]:
        if start.time() == end.time() == datetime.min.time():
            return list(dict.fromkeys([str(start.date()), str((end - _DAY).date())]))
        return [date_text(start), date_text(end)]

    return spans_text(ends(parse_date(start), parse_date(end)) for start, end in closed)
