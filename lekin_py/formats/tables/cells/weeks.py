"""Weekdays, times of day and working hours as people write them, such as "Mon-Fri 6:00-14:00; Sat 6-12"."""

import re
from datetime import time, timedelta

from lekin_py.formats.tables.cells.values import text_of
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.sheets.sheet import Cell
from lekin_py.formats.tables.vocabulary.words import DAYS_NAMED, words_of
from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import WEEKDAYS
from lekin_py.model.shop.ticks import parse_time_of_day

Span = tuple[str, str]
Week = dict[str, list[Span]]
_CLOCK = r"(\d\d?)(?:[:.h]?(\d\d)(:\d\d)?)? ?(am|pm|h|uhr)?"
_TO = r" ?(?:[-–—]|\bto\b|\bthrough\b|\bbis\b) ?"
SPAN = f"{_CLOCK}{_TO}{_CLOCK}"
ALWAYS, ALL_DAY = r"24 ?[/x] ?7", ("00:00", "24:00")
EXAMPLE = "Mon-Fri 06:00-14:00"


def days_in(text: str) -> list[str]:
    """The weekdays that some text names, such as "Mon", "Mon-Fri" or "Sat, Sun"."""
    days: list[str] = []
    for item in re.split(r"[,;/&+\s]+", re.sub(_TO, "-", text[:200].lower()).strip(" ,:")):
        ends = [DAYS_NAMED.get(words_of(end)) for end in item.split("-")]
        if not (ends[0] and ends[-1] and all(ends)):
            raise InputError(f"{text[:60]!r} names no weekdays like Mon or Mon-Fri")
        first, last = WEEKDAYS.index(ends[0][0]), WEEKDAYS.index(ends[-1][-1])
        between = [WEEKDAYS[day % 7] for day in range(first, last + 1 + 7 * (last < first))]
        days += between if len(ends) < 3 else [day for end in ends for day in end or ()]
    return list(dict.fromkeys(days))


def clock_in(cell: Cell, _: Column | None = None) -> str:
    """A time of day, as a calendar holds it."""
    text = text_of(cell).strip().lower()
    if isinstance(cell, time | timedelta):
        text = text.zfill(8).removesuffix(":00")
    elif (found := re.fullmatch(_CLOCK, text)) and (found[4] or ":" not in text):
        hours = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] in ("am", "pm") else int(found[1])
        text = f"{hours:02}:{found[2] or '00'}{found[3] or ''}"
    parse_time_of_day(text)
    return text


def week_in(text: str) -> dict[str | None, list[Span]]:
    """The shifts that some text names, by weekday; under None where it names no days."""
    if re.fullmatch(ALWAYS, text.lower()):
        return {day: [ALL_DAY] for day in WEEKDAYS}
    week: dict[str | None, list[Span]] = {}
    days, end, text = list[str | None]([None]), 0, text[:1000].lower()
    for found in re.finditer(SPAN, text):
        if before := re.sub(r"^\W*(and\b)?\W*|\W+$", "", text[end : found.start()]):
            days = [*days_in(before)]
        first, last = re.split(_TO, found[0].strip())
        span, end = (clock_in(first), clock_in(last)), found.end()
        start, stop = map(parse_time_of_day, span)
        if stop <= start <= timedelta(hours=12) and re.fullmatch(r"[1-9]([:.]\d\d)?", last):
            raise InputError(f"{found[0]!r} may end by day or by night; write it like 08:00-17:00")
        for day in days:
            week.setdefault(day, []).append(span)
    if not week or words_of(text[end:]):
        raise InputError(f"{text[:60]!r} are no working hours like {EXAMPLE}")
    return week
