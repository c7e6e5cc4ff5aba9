"""Names and lists of names in one cell. In our own workbook, quotation marks protect what would be read otherwise."""

import json
import re
from collections.abc import Mapping
from contextlib import suppress

from lekin_py.formats.tables.table import trimmed
from lekin_py.model.shop.parts import Number

EMPTY_LIST = "-"
# Possessive, and never opened by an escaped mark, so that a long cell takes linear time.
_QUOTED = r'(?<!\\)"(?:[^"\\]|\\.)*+"'


def quoted(text: str, in_list: bool = False) -> str:
    is_plain = text and text == trimmed(text) and not text.startswith('"')
    if in_list and (text == EMPTY_LIST or re.search(r'[;,=|"\n]', text)):
        is_plain = False
    return text if is_plain else json.dumps(text, ensure_ascii=trimmed(f"<{text}>") != f"<{text}>")


def unquoted(text: str) -> str:
    if text.startswith('"') and re.fullmatch(_QUOTED, text):
        with suppress(ValueError):
            return str(json.loads(text))
    return text


def list_text(items: Mapping[str, Number | None]) -> str:
    """ "Lathe 1; Lathe 2 = 4.5"."""
    texts = (quoted(name, True) + ("" if time is None else f" = {time}") for name, time in items.items())
    return "; ".join(texts) or EMPTY_LIST


def split_outside_brackets(text: str, separator: str) -> list[str]:
    items, start = [], 0
    for found in re.finditer(rf"{_QUOTED}|\([^()]*\)|\[[^\[\]]*\]|=\s*\d+,\d+|(?P<cut>{separator})", text):
        if found["cut"] is not None:
            items.append(text[start : found.start()])
            start = found.end()
    return [item.strip() for item in (*items, text[start:]) if item.strip()]


def list_items(text: str, loosely: bool) -> list[str]:
    if loosely and text[:1] + text[-1:] in ("[]", "{}"):
        text = text[1:-1].replace("'", "")
    items = split_outside_brackets(text, "[;|]")
    if len(items) > 1:
        return items
    return split_outside_brackets(text, r"[,;/\n]|\sor\s" if loosely else r"[,;\n]")


def name_and_time(item: str, loosely: bool) -> tuple[str, str | None]:
    """ "Lathe = 4.5", and `loosely` also "Lathe: 4.5" and "Lathe (4.5)"."""
    found = re.fullmatch(rf'({_QUOTED}|[^="]++)\s*+=\s*+(.+)', item)
    if loosely and not found:
        found = re.fullmatch(r"([^(\[]+)[(\[]\s*([\d.,][^()]*)[)\]]", item) or re.fullmatch(r"([^:]+):\s*(\d.*)", item)
    return (found[1].strip(), found[2].strip()) if found else (item, None)
