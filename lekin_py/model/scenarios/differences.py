"""The differences between two shops. They are found by walking the records' fields, so none can be missed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any, Literal, NamedTuple, get_args, get_origin

from msgspec import structs

from lekin_py.model.errors import InputError
from lekin_py.model.shop.parts import Value
from lekin_py.model.shop.revising import changed, named, rebuilt
from lekin_py.model.shop.shop import Shop

Path = tuple[str, ...]
"""Fields and ids in turn, from the shop down: `("workcenters", "Saw", "machines", "Saw 1", "speed")`."""
Action = Literal["replace", "add", "remove", "order"]


class Difference(NamedTuple):
    """One step from a shop to another.

    `replace` gives the field at `path` a `value`. The others are about the list at `path`: `add` puts a part in at
    `place`, `remove` takes out the part with the id `value`, and `order` sorts the parts by a list of ids. In a list
    of periods, `add` and `remove` take the period itself.
    """

    action: Action
    path: Path
    value: Any
    place: int | None = None


@cache
def field_types(record: type[Value]) -> dict[str, Any]:
    """The annotations of a record's fields, by name."""
    return {field.name: field.type for field in structs.fields(record)}


@cache
def part_type(record: type[Value], field: str) -> type[Value] | None:
    """The type of a field's items, if it is a list of parts that have ids."""
    annotation = field_types(record)[field]
    item = get_args(annotation)[0] if get_origin(annotation) is Sequence else None
    return item if "id" in getattr(item, "__struct_fields__", ()) else None


def differences_between(old: Value, new: Value, path: Path = ()) -> Iterator[Difference]:
    """What turns one shop, or one part of it, into another."""
    for field in old.__struct_fields__:
        before, after = getattr(old, field), getattr(new, field)
        if before is after or before == after:
            continue
        if part_type(type(old), field):
            yield from _between_lists(before, after, (*path, field))
        else:
            yield Difference("replace", (*path, field), after)


def _between_lists(old: Sequence[Any], new: Sequence[Any], path: Path) -> Iterator[Difference]:
    before, after = {part.id: part for part in old}, {part.id: part for part in new}
    yield from (Difference("remove", path, name) for name in before if name not in after)
    shared = [name for name in after if name in before]
    if shared != [name for name in before if name in after]:
        yield Difference("order", path, shared)
    for place, part in enumerate(new):
        if part.id not in before:
            yield Difference("add", path, part, place)
        elif part is not before[part.id] and part != before[part.id]:
            yield from differences_between(before[part.id], part, (*path, part.id))


def applied(shop: Shop, differences: Iterable[Difference]) -> Shop:
    """The shop with some or all of the differences that lead to another. An `InputError` says what does not fit."""
    fields = _new_fields(shop, differences, 0)
    return rebuilt(shop, **fields) if fields else shop


def _new_fields(record: Value, differences: Iterable[Difference], depth: int) -> dict[str, Any]:
    by_field: dict[str, list[Difference]] = defaultdict(list)
    for difference in differences:
        by_field[difference.path[depth]].append(difference)
    return {
        field: _new_parts(getattr(record, field), own, depth + 1)
        if part_type(type(record), field)
        else _new_value(getattr(record, field), own)
        for field, own in by_field.items()
    }


def _new_value(value: Any, differences: Iterable[Difference]) -> Any:
    for action, _, given, _ in differences:
        if action == "replace":
            value = given
        else:
            value = sorted([period for period in value if period != given] + [given] * (action == "add"))
    return value


def _new_parts(parts: Sequence[Any], differences: Sequence[Difference], depth: int) -> list[Any]:
    noun, by_id = differences[0].path[depth - 1].removesuffix("s"), {part.id: part for part in parts}
    within: dict[str, list[Difference]] = defaultdict(list)
    own: dict[str, list[Difference]] = defaultdict(list)
    for difference in differences:
        (within[difference.path[depth]] if len(difference.path) > depth else own[difference.action]).append(difference)
    removed, order = [each.value for each in own["remove"]], [name for each in own["order"] for name in each.value]
    for name in (name for name in (*within, *removed) if name not in by_id):
        named(parts, name, noun)  # raises, with a suggestion
    for name, inner in within.items():
        by_id[name] = changed(by_id[name], **_new_fields(by_id[name], inner, depth + 1))
    for name in removed:
        by_id.pop(name, None)
    ranks = {name: rank for rank, name in enumerate(order)}
    result = sorted(by_id.values(), key=lambda part: ranks.get(part.id, len(ranks)))
    for _, _, part, place in sorted(own["add"], key=lambda each: len(result) if each.place is None else each.place):
        if part.id not in by_id:
            result.insert(len(result) if place is None else place, by_id.setdefault(part.id, part))
        elif by_id[part.id] != part:
            raise InputError(f"there is a {noun} {part.id!r} already")
    return result
