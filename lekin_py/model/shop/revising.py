"""Finding the parts of a shop by name, and making changed copies that keep every other field."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from operator import is_
from typing import Any, TypeVar

from msgspec.structs import asdict

from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.limits import MOST_DECIMALS
from lekin_py.model.shop.parts import Calendar, Crew, Job, Machine, Operation, Part, Tool, Value, Workcenter
from lekin_py.model.shop.shop import Shop

Named = Calendar | Crew | Job | Machine | Operation | Part | Tool | Workcenter
AnyNamed = TypeVar("AnyNamed", bound=Named)
AnyRoute = TypeVar("AnyRoute", Job, Part)
AnyValue = TypeVar("AnyValue", bound=Value)


def changed(part: AnyValue, /, **fields: Any) -> AnyValue:
    """A copy of a part with other values in some fields."""
    return type(part)(**asdict(part) | fields) if fields else part


def rebuilt(shop: Shop, least_decimals: int = 0, **fields: Any) -> Shop:
    """The shop with other fields, and with as many more decimals as its times now need."""
    scale = fields.pop("time", shop.time)
    decimals = max(scale.decimals, least_decimals)
    while True:
        try:
            return changed(shop, time=changed(scale, decimals=decimals), **fields)
        except InputError as error:
            if decimals >= MOST_DECIMALS or "time.decimals = " not in str(error):
                raise
            decimals += 1


def with_each_operation(route: AnyRoute, change: Callable[[Operation], Operation]) -> AnyRoute:
    """A job or a part with a change made to every operation."""
    operations = list(map(change, route.operations))
    return route if all(map(is_, operations, route.operations)) else changed(route, operations=operations)


def names_of(parts: Iterable[Named]) -> list[str]:
    return [str(part.id) for part in parts]


def named(parts: Sequence[AnyNamed], name: str | None, kind: str) -> AnyNamed:
    """The part of that name, or an `InputError` that calls it a `kind`."""
    for part in parts:
        if part.id == name:
            return part
    raise InputError(f"there is no {kind} {name!r}{suggestion(str(name), names_of(parts))}")


def swapped(parts: Sequence[AnyNamed], new: AnyNamed) -> list[AnyNamed]:
    """The parts, with `new` in place of the one of its name."""
    return [new if part.id == new.id else part for part in parts]


def free_name(wish: str, taken: Collection[str]) -> str:
    """The wish itself, or else the next that is free: "Saw 2" after "Saw", "J010" after "J009"."""
    if wish not in taken:
        return wish
    numbered = re.fullmatch(r"(.*?)([0-9]{1,9})", wish, re.DOTALL)
    stem, digits = numbered.groups() if numbered else (f"{wish} ", "2")
    number = int(digits)
    while (name := f"{stem}{number:0{len(digits)}}") in taken:
        number += 1
    return name


def numbered_name(wish: str, taken: Collection[str]) -> str:
    """The wish itself, or else with the first free number behind it. A number in the wish stays: "Saw 1 2"."""
    return wish if wish not in taken else free_name(f"{wish} 2", taken)
