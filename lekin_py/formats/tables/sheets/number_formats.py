"""What a cell's number format, such as `0.0 "h"` or `[h]:mm`, says about its number."""

import re

# Quoted text, an escaped character, padding, a bracket, or any other character.
_PIECE = re.compile(r'"[^"]*"?|\\.|[_*].|\[[^\]]*\]|general|e[+-]|.', re.IGNORECASE | re.DOTALL)


def unit_shown(code: str) -> str:
    """The words or signs that a format shows beside a positive number: "h", "pcs/h", "%", "€", or none."""
    shown = "".join(map(_literal, _first_section(code)))
    unit = " ".join(shown.split()).strip("-+(),.:' ")
    return unit if re.search(r"[^\W\d]|[%$€£¥]", unit) else ""


def _first_section(code: str) -> list[str]:
    pieces = _PIECE.findall(code)
    return pieces[: pieces.index(";")] if ";" in pieces else pieces


def _literal(piece: str) -> str:
    if piece[0] in '"\\':
        return piece[1:].removesuffix('"')
    if piece.startswith("[$"):  # a currency, and after a hyphen a language
        return piece[2:-1].partition("-")[0]
    return piece if len(piece) == 1 and piece not in "0#?.,@/" else ""
