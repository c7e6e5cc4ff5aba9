"""Values as a planner types them, and as the text that can be typed back."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction

from lekin_py.formats.tables.vocabulary.words import UNIT_NAMED
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Number, TimeScale
from lekin_py.model.shop.ticks import (
    MOST_DECIMALS,
    SECONDS_IN,
    Exact,
    date_of,
    date_ticks,
    decimals_needed,
    exact,
    from_ticks,
    has_dates,
    parse_date,
    plain,
)
from lekin_py.model.shop.ticks import parse_time_of_day as time_of_day
from lekin_py.model.text.parsing import date_readings, number_readings
from lekin_py.model.text.parsing import date_text as date_text
from lekin_py.workspace.edits.basics import changed, name_meant

_DAY_AND_MONTH = re.compile(r"\d\s+[^\W\d]+")
_TO = r"\s+to\s+|\s*–\s*|\s+-\s+"
_DAY = timedelta(days=1)
_CLOCK_LENGTH = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d))? ?(h|min)?")
_AMOUNT = re.compile(r"([\d.,]{1,30}) ?([a-z]{1,9})\.? ?")


def read_number(text: str) -> Number:
    """A typed number. A comma is a decimal point, unless it groups thousands."""
    if readings := number_readings(text):
        return plain(readings["." if "." in readings else ","])
    raise InputError(f"{text!r} is not a number" if text.strip() else "a number is needed here")


def read_duration(text: str, scale: TimeScale) -> Number:
    """A number in the shop's unit, or a length like 2h, 1 h 30 min or 1:30."""
    if number_readings(text) or not text.strip():
        return read_number(text)
    if (seconds := _seconds_in(" ".join(text.lower().split()))) is None:
        raise InputError(f"{text!r} is not a number" + (", nor a length like 2h, 30 min or 1:30" if scale.unit else ""))
    if scale.unit is None:
        raise InputError(f"{text!r} is not a number; for hours and minutes, give the shop a time unit")
    length = Fraction(seconds, SECONDS_IN[scale.unit])
    if decimals_needed(length) is None:
        raise InputError(
            f"{text!r} is {float(length):.5f}… {scale.unit}s, which {MOST_DECIMALS} decimals cannot hold; "
            "round it or choose a smaller time unit"
        )
    return plain(length)


def _seconds_in(text: str) -> Exact | None:
    """The seconds in a length with units, or None if the text is none."""
    if clock := _CLOCK_LENGTH.fullmatch(text):
        seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0)
        return seconds // 60 if clock[4] == "min" and clock[3] is None else seconds
    text = re.sub(r"^(\d+ ?h ?\d\d)$", r"\1min", text)
    parts = _AMOUNT.findall(text)
    if _AMOUNT.sub("", text) or not all(number_readings(number) and unit in UNIT_NAMED for number, unit in parts):
        return None
    return sum(exact(read_number(number)) * SECONDS_IN[UNIT_NAMED[unit]] for number, unit in parts)


def read_date(text: str, origin: str | None = None) -> datetime:
    """A typed date, perhaps with a time of day. Without a year, it is the one nearest to the origin."""
    text = text.strip()
    if certain := date_readings(text).get(""):
        return certain
    if not re.search(r"[.,+]|[ T].*-", text):  # ISO 8601 takes 09.30 for a split second after nine
        with suppress(InputError):
            return parse_date(text)
    start = parse_date(origin) if origin else datetime.now()
    with_years = (_DAY_AND_MONTH.sub(rf"\g<0> {start.year + step:04}", text, count=1) for step in (-1, 0, 1))
    found = [moment for written in with_years if (moment := date_readings(written).get(""))]
    if not found:
        raise InputError(f"{text!r} is not a date like 2027-01-04 06:00 or 4 Jan 06:00")
    return min(found, key=lambda moment: abs(moment - start))


def read_moment(text: str, scale: TimeScale, is_deadline: bool = False, day: datetime | None = None) -> Number:
    """A number, or a date where the shop has them. A deadline without a time of day is the end of its day, and a time
    of day alone is on `day`."""
    try:
        return read_number(text)
    except InputError as error:
        if not has_dates(scale):
            raise InputError(f"{error}; for dates, give the shop a time unit and a start date") from None
    if day is not None and re.fullmatch(r"\d\d?(:\d\d){1,2}", text.strip()):
        time_of_day(text)
        text = f"{day.date()} {text.strip()}"
    moment = read_date(text, scale.origin)
    is_day_alone = moment.time() == datetime.min.time() and not re.search(r":|\d ?am", text.lower())
    if is_deadline and is_day_alone and moment < datetime.max - _DAY:
        moment += _DAY
    finest = changed(scale, decimals=MOST_DECIMALS)
    return from_ticks(date_ticks(date_text(moment), finest), finest)


def typed_moment(time: Number, scale: TimeScale) -> str:
    """A moment as the text that `read_moment` reads."""
    date = date_of(time, scale)
    return str(time) if date is None else date_text(date)


def read_list(text: str) -> list[str]:
    """The items between semicolons, or else between commas."""
    return [item.strip() for item in text.split(";" if ";" in text else ", ") if item.strip()]


def read_names(text: str, known: Collection[str]) -> list[str]:
    """A list of names. Each is spelled as the known one that it stands for, if there is one."""
    typed = [text] if text in known else read_list(text)
    return list(dict.fromkeys(name_meant(name, known) or name for name in typed))


def read_flag(text: str) -> bool:
    if text.lower() not in ("yes", "no", ""):
        raise InputError(f"{text!r} is neither yes nor no")
    return text.lower() == "yes"


def read_attended(text: str) -> str:
    """The answer to "worker for the setup only?", as an operation's `attended`."""
    return text if text in ("setup", "throughout") else "setup" if read_flag(text) else "throughout"


def read_options(text: str, scale: TimeScale) -> dict[str, Number | None] | None:
    """Machines or crews, some with a time of their own: "Lathe 1; Lathe 2 = 4.5"."""
    pairs = (item.rsplit("=", 1) for item in read_list(text))
    return {name.strip(): read_duration(time[0].strip(), scale) if time else None for name, *time in pairs} or None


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
    """Periods like "10 to 20; 50 to 55", or with dates where the shop has them."""
    example = "4 Jan 08:00 to 4 Jan 12:00" if has_dates(scale) else "10 to 20; 50 to 55"
    spans = _read_spans(text, _TO if has_dates(scale) else rf"{_TO}|(?<=\d)-", example)
    return [(read_moment(start, scale), read_moment(end, scale)) for start, end in spans]


def read_shifts(text: str) -> list[tuple[str, str]]:
    """A day's working hours, like "06:00-12:00; 12:30-16:00" or "closed"."""

    def clock(written: str) -> str:
        written = written if ":" in written else f"{written}:00"
        time_of_day(written)
        return written.zfill(5)

    if text.strip().lower() == "closed":
        return []
    return [(clock(start), clock(end)) for start, end in _read_spans(text, rf"{_TO}|-", "06:00-12:00; 12:30-16:00")]


def read_holidays(text: str, scale: TimeScale) -> list[tuple[str, str]]:
    """Closed days and periods. A day without a time counts whole, also at the end of a period."""
    holidays = []
    for item in read_list(text):
        ends = re.split(_TO, item, maxsplit=1)
        start, end = read_date(ends[0], scale.origin), read_date(ends[-1], scale.origin)
        if ":" not in ends[-1] and end < datetime.max - _DAY:
            end += _DAY
        holidays.append((date_text(start, "T"), date_text(end, "T")))
    return holidays


def holidays_text(closed: Iterable[tuple[str, str]]) -> str:
    """Closed periods as the text that `read_holidays` reads."""

    def ends(start: datetime, end: datetime) -> list[str]:
        if start.time() == end.time() == datetime.min.time():
            return list(dict.fromkeys([str(start.date()), str((end - _DAY).date())]))
        return [date_text(start), date_text(end)]

    return spans_text(ends(parse_date(start), parse_date(end)) for start, end in closed)
