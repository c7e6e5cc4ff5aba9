"""Turning parsed JSON into the model's types, with errors that name things as the user does."""

import re
from typing import Any, TypeVar

import msgspec
from msgspec import inspect

from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.conversion import types_known

T = TypeVar("T")
_TYPE_WORDS = {
    "int | float": "a number",
    "int": "a whole number",
    "float": "a fraction",
    "str": "text in quotes",
    "bool": "true or false",
    "array": "a list in [ ]",
    "object": "fields in { }",
    "null": "null",
}
_ITEM_NOUNS = {"log": "logged schedule", "needs": "needed job", "closed": "closed period", "open": "open period"}


def convert(data: Any, kind: type[T], other_fields: tuple[str, ...] = ()) -> T:
    """Parsed JSON as a value of the type `kind`, or an `InputError` that names the place of the fault.

    `other_fields` are top-level fields that the caller has taken out; they are offered for a mistyped one.
    """
    try:
        try:
            with types_known():
                return msgspec.convert(data, kind, strict=False)
        except msgspec.ValidationError as error:
            raise InputError(_explain(str(error), data, inspect.type_info(kind), other_fields)) from None
    except UnicodeEncodeError as error:
        raise InputError(f"the text {error.object[:40]!r} holds half a Unicode character") from None
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None


def _explain(message: str, data: Any, expected: inspect.Type, other_fields: tuple[str, ...]) -> str:
    """Reword msgspec's message, so that it names jobs and machines and not positions in lists."""
    cause, _, path = message.partition(" - at `$")
    places: list[str] = []
    for field, index in re.findall(r"\.(\w+)|\[(\d+|\.\.\.)\]", path):
        expected = _without_null(expected)
        if field and isinstance(expected, inspect.StructType):
            data, expected = data[field], next(known.type for known in expected.fields if known.name == field)
            places.append(field)
        elif index.isdigit() and isinstance(expected, inspect.CollectionType):
            data, expected = data[int(index)], expected.item_type
            noun = _ITEM_NOUNS.get(places[-1], places[-1].removesuffix("s"))
            name = data.get("id", data.get("name", data.get(noun))) if isinstance(data, dict) else None
            places[-1] = f"{noun} {name!r}" if isinstance(name, str) else f"{noun} number {int(index) + 1}"
        else:
            break
    cause = _cause(cause, data, _without_null(expected), () if places else other_fields)
    return f"{', '.join(places)}: {cause}" if places else cause


def _without_null(expected: inspect.Type) -> inspect.Type:
    return expected.types[0] if isinstance(expected, inspect.UnionType) else expected


def _cause(cause: str, data: Any, expected: inspect.Type, other_fields: tuple[str, ...]) -> str:
    if isinstance(expected, inspect.StructType) and isinstance(data, dict):
        known = [*(field.name for field in expected.fields), *other_fields]
        for field in data:
            if field not in known:
                return f"there is no field {field!r}{suggestion(field, known)}"
    if isinstance(expected, inspect.LiteralType):
        return f"{data!r} is not known{suggestion(data, map(str, expected.values))}"
    if match := re.fullmatch(r"Object missing required field `(.*)`", cause):
        return f"the field {match[1]!r} is missing"
    if match := re.fullmatch(r"Expected `(.*)`, got `(.*)`", cause):
        shown = msgspec.json.encode(data).decode() if not isinstance(data, str) else repr(data)
        inside = isinstance(data, dict | list) and isinstance(expected, inspect.DictType | inspect.TupleType)
        shown = shown if len(shown) <= 60 else shown[:57] + "..."
        kind = _TYPE_WORDS.get(match[1].removesuffix(" | null"), match[1])
        return f"expected {kind}{' within' if inside else ', but found'} {shown}"
    if re.match(r"Expected `array` of length 2", cause):
        return "expected a pair like [from, to]"
    return cause.replace("`", "")
