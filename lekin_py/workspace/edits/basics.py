"""What all edits share."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

from msgspec.structs import asdict

from lekin_py.engine.replanning.renumbering import NO_RENAMES, Renames
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import Calendar, Crew, Job, Machine, Operation, Value, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import MOST_DECIMALS

Part = Calendar | Crew | Job | Machine | Operation | Workcenter
AnyPart = TypeVar("AnyPart", bound=Part)
AnyValue = TypeVar("AnyValue", bound=Value)
Key = tuple[str, str | None]
"""A job or workcenter, and perhaps one of its operations or machines."""
Changes = Mapping[Key, Mapping[str, Any]]
"""New values by field. The keys hold the names from before the change."""


class Edit(NamedTuple):
    """An edited shop, and what has been renamed in it."""

    shop: Shop
    renames: Renames = NO_RENAMES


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


def names_of(parts: Iterable[Part]) -> list[str]:
    return [str(part.id) for part in parts]


def named(parts: Sequence[AnyPart], name: str | None, kind: str) -> AnyPart:
    """The part of that name, or an `InputError` that calls it a `kind`."""
    for part in parts:
        if part.id == name:
            return part
    raise InputError(f"there is no {kind} {name!r}{suggestion(str(name), names_of(parts))}")


def name_meant(typed: str, names: Collection[str]) -> str | None:
    """The name itself, or the only one that differs in case alone or has that number: "Job 3" for "3"."""
    if typed in names:
        return typed
    fitting = [name for name in names if name.lower() == typed.lower()]
    if not fitting and re.fullmatch(r"[0-9]{1,9}", typed):
        fitting = [name for name in names if re.fullmatch(rf"\D*0*{int(typed)}\D*", name)]
    if len(fitting) > 1:
        raise InputError(f"{typed!r} fits {listing(map(repr, fitting), 3)}; type the whole name")
    return fitting[0] if fitting else None


def swapped(parts: Sequence[AnyPart], new: AnyPart) -> list[AnyPart]:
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


def new_names(changes: Changes) -> tuple[dict[str, str], dict[tuple[str, str], str]]:
    """The new names of the owners, and of what they own."""
    names = {key: fields["id"] for key, fields in changes.items() if "id" in fields}
    return (
        {owner: name for (owner, inner), name in names.items() if inner is None},
        {(owner, inner): name for (owner, inner), name in names.items() if inner is not None},
    )


def each_operation(shop: Shop, change: Callable[[Operation], Operation]) -> list[Job]:
    """The shop's jobs, with a change made to every operation."""
    return [changed(job, operations=[change(operation) for operation in job.operations]) for job in shop.jobs]


def refuse_if_used(shop: Shop, what: str, uses: Callable[[Operation], object], cure: str) -> None:
    """Raise an `InputError` that names the jobs which still use `what`, and the `cure`."""
    if users := [repr(job.id) for job in shop.jobs if any(map(uses, job.operations))]:
        raise InputError(f"{what} is needed by job{'s' * (len(users) > 1)} {listing(users)}; {cure}")
