"""Every way in which a written number or date can be meant. The caller decides between them."""

import re
from contextlib import suppress
from datetime import datetime, timedelta
from fractions import Fraction

from lekin_py.model.errors import InputError
from lekin_py.model.shop.ticks import Exact

_MONTHS = (
    "january januar janvier enero jänner",
    "february februar février febrero",
    "march märz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august août agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember décembre diciembre",
)
_WIDE_SIGNS = str.maketrans(
    "−\uff0d\uff0e\uff0c\uff10\uff11\uff12\uff13\uff14\uff15\uff16\uff17\uff18\uff19", "--.,0123456789"
)
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,?\s+")
_CLOCK = re.compile(r"(?:t|,?\s+)(\d{1,2})(?::([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?)0*)?|(?=\s*[ap]m))\s*([ap]m)?$")
_ZONE = re.compile(r":\d\d(\.\d+)?\s*(z|utc|gmt|[+-]\d\d:?\d\d)$")


def _number_pattern(mark: str, groups: str) -> re.Pattern[str]:
    whole = rf"\d{{1,30}}|[1-9]\d{{0,2}}(?:[{groups} '’]\d{{3}}){{1,9}}"
    return re.compile(rf"([+-]?)(?=[{mark}]?\d)({whole})?(?:[{mark}](\d{{0,30}}))?(?:[eE]([+-]?\d{{1,2}}))?")


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def number_readings(text: str) -> dict[str, Exact]:
    """The number by its decimal mark, "." or ",", for each under which it is one: 1,500 has two, 2,5 has one."""
    written = " ".join(text.split()).translate(_WIDE_SIGNS)
    readings: dict[str, Exact] = {}
    for mark, pattern in _NUMBERS.items():
        if found := pattern.fullmatch(written):
            sign, whole, part, exponent = found.groups("")
            digits = re.sub(r"\D", "", whole) or "0"
            number = Fraction(f"{sign}{digits}.{part or 0}e{exponent or 0}")
            readings[mark] = number.numerator if number.denominator == 1 else number
    return readings


def date_readings(text: str) -> dict[str, datetime]:
    """The moment by the order of its parts: "dmy", "mdy", "ymd", or "" where the text leaves no doubt."""
    written = _WEEKDAY.sub("", " ".join(text.lower().split()))
    if _ZONE.search(written):
        raise InputError(f"{text!r} has a time zone; give the time on the shop's own clock")
    clock = timedelta()
    if found := _CLOCK.search(written):
        hours = int(found[1]) % 12 + 12 * (found[4] == "pm") if found[4] else int(found[1])
        clock = timedelta(hours=hours, minutes=int(found[2] or 0), seconds=float(found[3] or 0))
        written = written[: found.start()]
    readings = {}
    for order, (year, month, day) in _days(written).items() if clock <= timedelta(days=1) else ():
        with suppress(ValueError, OverflowError):
            if len(year) in (2, 4) and len(day) <= 2:
                readings[order] = datetime(int(year) + 2000 * (len(year) == 2), int(month), int(day)) + clock
    return readings


def _days(written: str) -> dict[str, tuple[str, str, str]]:
    if compact := re.fullmatch(r"(20\d\d)(\d\d)(\d\d)", written):
        return {"": (compact[1], compact[2], compact[3])}
    parts = re.split(r"[-/., 年月日]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", written).rstrip(".日"))
    if len(parts) != 3:
        return {}
    first, second, third = parts
    if month := _month(first):
        return {"": (third, month, second)}
    if len(first) == 4:
        return {"": (first, _month(second) or second, third)}
    if month := _month(second):
        return {"": (third, month, first)}
    if "." in written and len(third) == 4 and second.isdecimal() and len(second) <= 2 and int(second) <= 12:
        return {"": (third, second, first)}  # no country writes the month first with dots
    return {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}


def _month(word: str) -> str | None:
    fitting = [n for n, names in enumerate(_MONTHS, 1) if any(name.startswith(word) for name in names.split())]
    return str(fitting[0]) if len(word) >= 3 and len(fitting) == 1 else None


def date_text(moment: datetime, separator: str = " ") -> str:
    return moment.isoformat(separator, "auto" if moment.second or moment.microsecond else "minutes")
