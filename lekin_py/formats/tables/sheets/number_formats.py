"""What a cell's number format, such as `0.0 "h"` or `[h]:mm`, says about its number."""

import re
from collections.abc import Mapping
from datetime import datetime, time, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

from lekin_py.formats.tables.sheets.sheet import Cell, NumberWithUnit, Unreadable

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
_MISSING_LEAP_DAY = 60  # spreadsheets count a 29 February 1900
_LONGEST_DURATION = 3650  # days; more, shown as a time of day, is a date and a time

# Quoted text, an escaped character, padding, a bracket, or any other character.
_PIECE = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^\]]*\]|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
# The formats that a workbook names by number alone. Those from 27 to 36 and from 50 on are East Asian or Thai.
_BUILT_IN = {
    **dict.fromkeys((9, 10, 67, 68), "0%"),
    **dict.fromkeys((*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59), *range(71, 75), 77, 81), "d"),
    **dict.fromkeys((*range(18, 22), 32, 33, 45, 47, 75, 76, 78, 80), "h:mm"),
    **dict.fromkeys((46, 79), "[h]:mm"),
}


class NumberFormat(NamedTuple):
    """What a number is shown as. The `unit` is the words or signs beside a plain one: "h", "pcs/h", "%" or "€"."""

    kind: Literal["number", "date", "clock", "elapsed"] = "number"
    unit: str = ""

    def cell(self, number: int | float, epoch: datetime) -> Cell:
        """A stored number as what it stands for, in a workbook that counts its days from `epoch`."""
        if self.kind == "number":
            return NumberWithUnit(number, self.unit) if self.unit else number
        if self.kind == "date" and number == 0:
            return None  # what a lookup of an empty cell gives
        try:
            span = timedelta(milliseconds=round(number * 86_400_000))
            if self.kind != "elapsed" and span.days == 0:
                return (datetime.combine(epoch, time.min) + span).time()
            if self.kind == "elapsed" or (self.kind == "clock" and number < _LONGEST_DURATION):
                return span
            return EPOCH_1900 + span + timedelta(days=1) if 0 < number < _MISSING_LEAP_DAY else epoch + span
        except (OverflowError, ValueError):
            return Unreadable(f"{number:.15g}", f"the cell is formatted as a date or a time, and {number:.15g} is none")


PLAIN = NumberFormat()


def numbered_format(number: int, own_codes: Mapping[int, str]) -> NumberFormat:
    """The format with that number, among a workbook's own or else the built-in ones."""
    return number_format(own_codes.get(number) or _BUILT_IN.get(number, ""))


@lru_cache(maxsize=1000)
def number_format(code: str) -> NumberFormat:
    """What a format code makes of a positive number."""
    pieces = _PIECE.findall(code)
    pieces = pieces[: pieces.index(";")] if ";" in pieces else pieces
    if any(re.fullmatch(r"\[(h+|m+|s+)\]", piece, re.IGNORECASE) for piece in pieces):
        return NumberFormat("elapsed")
    letters = "".join(piece for piece in pieces if len(piece) == 1).lower()
    has_digits = re.search(r"[#?0]", re.sub(r"s[.,]0+", "s", letters)) or "general" in map(str.lower, pieces)
    if not has_digits and re.search(r"[dmyhsg]|aaa", letters):
        return NumberFormat("clock" if re.search("[hs]", letters) and not re.search("[dy]", letters) else "date")
    return NumberFormat(unit=unit_in("".join(map(_literal, pieces)))) if has_digits else PLAIN


def unit_in(shown: str) -> str:
    """The unit in what a cell shows besides its digits, if any."""
    unit = " ".join(shown.split()).strip("-+(),.:' ")
    return unit if re.search(r"[^\W\d]|[%$€£¥]", unit) else ""


def _literal(piece: str) -> str:
    if piece[0] in '"\\':
        return piece[1:].removesuffix('"')
    if piece.startswith("[$"):  # a currency, and after a hyphen a language
        return piece[2:-1].partition("-")[0]
    return piece if len(piece) == 1 and piece not in "0#?,@" else ""
