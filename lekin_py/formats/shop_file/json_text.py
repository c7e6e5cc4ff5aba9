"""JSON as text: parsed with errors that name the line, and laid out so that it diffs well."""

import json
from collections import Counter
from typing import Any

from lekin_py.model.errors import InputError
from lekin_py.model.shop.limits import MOST_BYTES, MOST_LINES, MOST_VALUES, check_limit

_MOST_PAIRS_IN_A_LINE = 3
_encode = json.JSONEncoder(ensure_ascii=False).encode


def check_readable(data: bytes) -> None:
    """Raise `InputError` if JSON is too large to be read, so that no file is saved that could not be opened again."""
    check_limit(len(data), MOST_BYTES, "bytes")
    check_limit(data.count(b"\n"), MOST_LINES, "lines")
    check_limit(sum(map(data.count, b",[{")), MOST_VALUES, "values")


def parse_json(text: str) -> Any:
    """The value that JSON text stands for. Bad syntax, or a field given twice, is an `InputError`."""
    check_limit(sum(map(text.count, ",[{")), MOST_VALUES, "values")
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        near = text[max(error.pos - 20, 0) : error.pos + 20].split()
        raise InputError(
            f"line {error.lineno}, column {error.colno}: this is not valid JSON: {error.msg} near {' '.join(near)!r}"
        ) from None
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None
    except ValueError:
        raise InputError("it holds a number with thousands of digits") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        owner = f" in {record['id']!r}" if "id" in record else ""
        raise InputError(f"the field {repeated!r} is given twice{owner}")
    return record


def layout_json(record: dict[str, Any]) -> bytes:
    """A record as JSON, with a line for each top-level field, each record of a list and each pair of a long list."""
    fields = ",\n".join(f" {_encode(key)}: {_layout(value, ' ')}" for key, value in record.items())
    # Half a surrogate pair cannot be UTF-8, but its backslash form is valid JSON.
    return f"{{\n{fields}\n}}\n".encode(errors="backslashreplace")


def _takes_lines(value: object) -> bool:
    if isinstance(value, dict):
        return any(map(_takes_lines, value.values()))
    if not isinstance(value, list | tuple) or not value:
        return False
    return isinstance(value[0], dict) or (len(value) > _MOST_PAIRS_IN_A_LINE and isinstance(value[0], list | tuple))


def _layout(value: Any, indent: str) -> str:
    if not isinstance(value, dict) and _takes_lines(value):
        lines = ",\n".join(f"{indent} {_layout(item, indent + ' ')}" for item in value)
        return f"[\n{lines}\n{indent}]"
    if not isinstance(value, dict):
        return _encode(value)
    if next(iter(value), "id") != "id" and isinstance(value.get("id"), str):
        value = {"id": value["id"]} | value
    if not _takes_lines(value):
        return _encode(value)
    short_first = sorted(value.items(), key=lambda item: _takes_lines(item[1]))
    return "{" + ", ".join(f"{_encode(key)}: {_layout(item, indent)}" for key, item in short_first) + "}"
