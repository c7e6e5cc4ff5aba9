"""What all edits share."""

import re
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from lekin_py.engine.replanning.renumbering import NO_RENAMES, Renames
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop import revising
from lekin_py.model.shop.parts import Operation
from lekin_py.model.shop.revising import AnyValue as AnyValue
from lekin_py.model.shop.revising import changed as changed
from lekin_py.model.shop.revising import free_name as free_name
from lekin_py.model.shop.revising import named as named
from lekin_py.model.shop.revising import names_of as names_of
from lekin_py.model.shop.revising import swapped as swapped
from lekin_py.model.shop.revising import with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.reports import with_facts_kept

Key = tuple[str, str | None]
"""A job or workcenter, and perhaps one of its operations or machines."""
Changes = Mapping[Key, Mapping[str, Any]]
"""New values by field. The keys hold the names from before the change."""


class Edit(NamedTuple):
    """An edited shop, and what has been renamed in it."""

    shop: Shop
    renames: Renames = NO_RENAMES


def rebuilt(shop: Shop, least_decimals: int = 0, renames: Renames = NO_RENAMES, **fields: Any) -> Shop:
    """The shop with other fields and the decimals that they need. Its reports keep their meaning."""
    jobs, workcenters, crews = (fields.get(name, getattr(shop, name)) for name in ("jobs", "workcenters", "crews"))
    fields |= {"jobs": with_facts_kept(shop, jobs, workcenters, crews, renames)}
    return revising.rebuilt(shop, least_decimals, **fields)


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


def new_names(changes: Changes) -> tuple[dict[str, str], dict[tuple[str, str], str]]:
    """The new names of the owners, and of what they own."""
    names = {key: fields["id"] for key, fields in changes.items() if "id" in fields}
    return (
        {owner: name for (owner, inner), name in names.items() if inner is None},
        {(owner, inner): name for (owner, inner), name in names.items() if inner is not None},
    )


def each_route(shop: Shop, change: Callable[[Operation], Operation]) -> dict[str, Any]:
    """The shop's `jobs` and `parts` with a change made to every operation, as fields for `rebuilt`."""
    return {
        "jobs": [with_each_operation(job, change) for job in shop.jobs],
        "parts": [with_each_operation(part, change) for part in shop.parts],
    }


def refuse_if_used(shop: Shop, what: str, uses: Callable[[Operation], object], cure: str) -> None:
    """Raise an `InputError` that names the jobs and parts which still use `what`, and the `cure`."""
    users = [
        f"{kind}{'s' * (len(names) > 1)} {listing(names)}"
        for kind, routes in (("job", shop.jobs), ("part", shop.parts))
        if (names := [repr(route.id) for route in routes if any(map(uses, route.operations))])
    ]
    if users:
        raise InputError(f"{what} is needed by {', and by '.join(users)}; {cure}")
