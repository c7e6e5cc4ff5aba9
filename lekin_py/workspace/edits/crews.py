"""Adding, changing and deleting crews."""

from collections.abc import Collection

from lekin_py.model.parts import Crew, Operation
from lekin_py.model.shop import Shop
from lekin_py.workspace.edits.basics import (
    Changes,
    Edit,
    changed,
    each_operation,
    free_name,
    named,
    names_of,
    new_names,
    rebuilt,
    refuse_if_used,
)
from lekin_py.workspace.repair import Renames


def add_crew(shop: Shop, like: str | None = None) -> tuple[Shop, str]:
    model = Crew(f"Crew {len(shop.crews) + 1}", 1) if like is None else named(shop.crews, like, "crew")
    name = free_name(model.id, names_of(shop.crews))
    return rebuilt(shop, crews=[*shop.crews, changed(model, id=name)]), name


def change_crews(shop: Shop, changes: Changes) -> Edit:
    names, _ = new_names(changes)

    def follow(operation: Operation) -> Operation:
        if not operation.crews:
            return operation
        return changed(operation, crews={names.get(crew, crew): time for crew, time in operation.crews.items()})

    crews = [changed(crew, **changes.get((crew.id, None), {})) for crew in shop.crews]
    jobs = each_operation(shop, follow) if names else shop.jobs
    return Edit(rebuilt(shop, crews=crews, jobs=jobs), Renames(crews=names))


def delete_crews(shop: Shop, names: Collection[str]) -> Shop:
    def has_no_other(operation: Operation) -> bool:
        return bool(operation.crews) and all(crew in names for crew in operation.crews or ())

    def forget(operation: Operation) -> Operation:
        if not operation.crews:
            return operation
        return changed(operation, crews={crew: time for crew, time in operation.crews.items() if crew not in names})

    what = f"crew {' or '.join(map(repr, names))}"
    refuse_if_used(shop, what, has_no_other, "give those operations another crew, or none, first")
    return rebuilt(shop, crews=[crew for crew in shop.crews if crew.id not in names], jobs=each_operation(shop, forget))
