"""Exact conversion between the user's numbers and dates and the integer ticks used inside."""

import re
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import lru_cache

from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_DECIMALS as MOST_DECIMALS
from lekin_py.model.shop.limits import MOST_TICKS as MOST_TICKS
from lekin_py.model.shop.parts import Number, TimeScale

SECONDS_IN = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}

Exact = int | Fraction
Ratio = tuple[int, int]
"""A numerator and a denominator. Reckoning with those is many times faster than with a `Fraction`."""


def exact(number: Number) -> Exact:
    """The number as it was written: 0.1 is a tenth, not the nearest binary fraction."""
    return number if isinstance(number, int) else _decimal(number)


@lru_cache(maxsize=1 << 16)
def _decimal(number: float) -> Exact:
    fraction = Fraction(str(number))
    return fraction.numerator if fraction.denominator == 1 else fraction


@lru_cache(maxsize=1 << 16, typed=True)
def ratio(number: Number) -> Ratio:
    """The number as it was written, as two whole numbers."""
    return exact(number).as_integer_ratio()


def plain(number: Exact) -> Number:
    """An int where the number is whole, else the nearest float."""
    return number.numerator if number.denominator == 1 else float(number)


def to_ticks(number: Number, scale: TimeScale) -> int:
    """A time in the shop's unit as ticks. One that falls between ticks is an `InputError`."""
    numerator, denominator = ratio(number)
    ticks, rest = divmod(numerator * 10**scale.decimals, denominator)
    return _whole_ticks(exact(number), scale, str(number)) if rest or abs(ticks) > MOST_TICKS else int(ticks)


def from_ticks(ticks: int, scale: TimeScale) -> Number:
    per_unit: int = 10**scale.decimals
    return ticks / per_unit if ticks % per_unit else ticks // per_unit


def duration_ticks(duration: timedelta, scale: TimeScale, written: str) -> int:
    microseconds = duration // timedelta(microseconds=1)
    return _whole_ticks(Fraction(microseconds, SECONDS_IN[scale.unit or "second"] * 10**6), scale, written)


def decimals_needed(number: Exact) -> int | None:
    """The fewest decimals that hold a number exactly; None if a shop cannot have that many."""
    return next((places for places in range(MOST_DECIMALS + 1) if (number * 10**places).denominator == 1), None)


def _whole_ticks(units: Exact, scale: TimeScale, written: str) -> int:
    ticks: Exact = units * 10**scale.decimals
    if ticks.denominator != 1:
        needed = decimals_needed(units)
        cure = (
            f"time.decimals = {needed} would hold it"
            if needed
            else f"no decimals up to {MOST_DECIMALS} would hold it, so round it or choose a smaller time unit"
        )
        raise InputError(f"{written} falls between ticks; {cure}")
    if abs(ticks.numerator) > MOST_TICKS:
        raise InputError(f"{written} is too large; times go up to {MOST_TICKS // 10**scale.decimals:,}")
    return ticks.numerator


def parse_date(text: str) -> datetime:
    try:
        moment = datetime.fromisoformat(text.strip())
    except (ValueError, AttributeError):
        raise InputError(f"{text!r} is not a date like 2027-01-04T06:00") from None
    if moment.tzinfo is not None:
        raise InputError(f"{text!r} has a time zone; give the time on the shop's own clock")
    return moment


def parse_time_of_day(text: str) -> timedelta:
    match = re.fullmatch(r"\s*(\d{1,2}):([0-5]\d)(?::([0-5]\d))?\s*", str(text))
    if match:
        hours, minutes, seconds = (int(part or 0) for part in match.groups())
        if (time_of_day := timedelta(hours=hours, minutes=minutes, seconds=seconds)) <= timedelta(days=1):
            return time_of_day
    raise InputError(f"{text!r} is not a time of day from 00:00 to 24:00")


def has_dates(scale: TimeScale) -> bool:
    return scale.origin is not None and scale.unit is not None


def date_of(time: float, scale: TimeScale) -> datetime | None:
    """The wall-clock moment of a time in the shop's unit; None where the shop or the calendar has no such date."""
    if scale.origin is None or scale.unit is None:
        return None
    try:
        return parse_date(scale.origin) + timedelta(seconds=round(time * SECONDS_IN[scale.unit], 3))
    except OverflowError:
        return None


def as_due_date(moment: datetime) -> date:
    """A due date as it is entered and exported: midnight is the day that it closes, without a time of day."""
    return (
        moment.date() - timedelta(days=1) if moment.time() == datetime.min.time() and moment > datetime.min else moment
    )


def date_ticks(text: str, scale: TimeScale) -> int:
    """The ticks from the shop's origin to a written date."""
    return duration_ticks(parse_date(text) - parse_date(scale.origin or ""), scale, text)
