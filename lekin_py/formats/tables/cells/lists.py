"""Names and lists of names in one cell. In our own workbook, quotation marks protect what would be read otherwise."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress

from lekin_py.formats.tables.table import trimmed
from lekin_py.model.shop.parts import Number

EMPTY_LIST = "-"
# Possessive, and never opened by an escaped mark, so that a long cell takes linear time.
_QUOTED = r'(?<!\\)"(?:[^"\\]|\\.)*+"'


def quoted(text: str, in_list: bool = False) -> str:
    """A name as it is written in a cell: in quotation marks if it would else be read as something other."""
    is_plain = text and text == trimmed(text) and not text.startswith('"')
    if in_list and (text == EMPTY_LIST or re.search(r'[;,=|"\n]', text)):
        is_plain = False
    return text if is_plain else json.dumps(text, ensure_ascii=trimmed(f"<{text}>") != f"<{text}>")


def unquoted(text: str) -> str:
    """The name that `quoted` wrote."""
    if text.startswith('"') and re.fullmatch(_QUOTED, text):
        with suppress(ValueError):
            return str(json.loads(text))
    return text


def list_text(items: Iterable[tuple[str, Number | None]]) -> str:
    """Names with their own times as one cell, such as "Lathe 1; Lathe 2 = 4.5"."""
    texts = (quoted(name, True) + ("" if time is None else f" = {time}") for name, time in items)
    return "; ".join(texts) or EMPTY_LIST


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """Split text at a pattern, but not within brackets, quotation marks or a number with a decimal comma."""
    items, start = [], 0
    for found in re.finditer(rf"{_QUOTED}|\([^()]*\)|\[[^\[\]]*\]|=\s*\d+,\d+|(?P<cut>{separator})", text):
        if found["cut"] is not None:
            items.append(text[start : found.start()])
            start = found.end()
    return [item.strip() for item in (*items, text[start:]) if item.strip()]


def list_items(text: str, loosely: bool) -> list[str]:
    """The items of a list in a cell. `loosely` also takes brackets around it, and "/" or "or" between items."""
    if loosely and text[:1] + text[-1:] in ("[]", "{}"):
        text = re.sub(r"' +'", ",", text[1:-1]).replace("'", "")
        if re.fullmatch(r"(\s*+[^\W\d]*+\d++)++\s*", text):  # as a program prints a list
            return text.split()
    items = split_outside_brackets(text, "[;|]")
    if len(items) > 1:
        return items
    return split_outside_brackets(text, r"[,;/\n]|\sor\s" if loosely else r"[,;\n]")


def name_and_time(item: str, loosely: bool) -> tuple[str, str | None]:
    """Split an item such as "Lathe = 4.5" into name and time; `loosely` also "Lathe: 4.5" and "Lathe (4.5)"."""
    found = re.fullmatch(rf'({_QUOTED}|[^="]++)\s*+=\s*+(.+)', item)
    if loosely and not found:
        found = re.fullmatch(r"([^(\[]+)[(\[]\s*([\d.,][^()]*)[)\]]", item) or re.fullmatch(r"([^:]+):\s*(\d.*)", item)
    return (found[1].strip(), found[2].strip()) if found else (item, None)
