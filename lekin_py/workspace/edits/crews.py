"""Adding, changing and deleting crews."""

from collections.abc import Collection
from itertools import islice

from lekin_py.engine.replanning.renumbering import Renames
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Crew, Operation, worker_ids
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import (
    Changes,
    Edit,
    changed,
    each_route,
    free_name,
    name_meant,
    named,
    names_of,
    new_names,
    rebuilt,
    refuse_if_used,
)


def add_crew(shop: Shop, like: str | None = None) -> tuple[Shop, str]:
    """The shop with a copy of a crew or a new crew of one, and its name. Nobody of the copy is away."""
    model = Crew(f"Crew {len(shop.crews) + 1}", 1) if like is None else named(shop.crews, like, "crew")
    name = free_name(model.id, names_of(shop.crews))
    return rebuilt(shop, crews=[*shop.crews, changed(model, id=name, away={})]), name


def change_crews(shop: Shop, changes: Changes) -> Edit:
    """Set fields of crews, and `away` of workers. Operations and absences follow a crew that is renamed."""
    names, _ = new_names(changes)

    def follow(operation: Operation) -> Operation:
        if not operation.crews:
            return operation
        return changed(operation, crews={names.get(crew, crew): time for crew, time in operation.crews.items()})

    crews = [_changed_crew(crew, changes) for crew in shop.crews]
    routes = each_route(shop, follow) if names else {}
    renames = Renames(crews=names)
    return Edit(rebuilt(shop, renames=renames, crews=crews, **routes), renames)


def _changed_crew(crew: Crew, changes: Changes) -> Crew:
    new = changed(crew, **changes.get((crew.id, None), {}))
    away = (changes.get((crew.id, worker), {}).get("away", crew.away.get(worker)) for worker in worker_ids(crew))
    numbered = enumerate(islice(away, max(new.size, 0)), 1)
    return changed(new, away={f"{new.id}.{number}": spans for number, spans in numbered if spans})


def absences_lost(before: Shop, after: Shop) -> list[str]:
    """A warning, if `change_crews` has removed workers who had absences."""
    crews = zip(before.crews, after.crews, strict=True)
    gone = [repr(worker) for old, new in crews for worker in worker_ids(old)[new.size :] if old.away.get(worker)]
    return [f"The absences of {listing(gone)} went with the worker. Undo brings both back."] if gone else []


def workcenters_served(shop: Shop, crew: str) -> list[str]:
    """The workcenters whose every operation the crew can run. Maintenance is not counted."""
    operations = [operation for job in shop.jobs if not job.maintenance for operation in job.operations]
    served = {o.workcenter for o in operations} - {o.workcenter for o in operations if crew not in (o.crews or ())}
    return [name for name in names_of(shop.workcenters) if name in served]


def serve_workcenters(shop: Shop, crew: str, typed: Collection[str]) -> Shop:
    """Let the crew run all operations of these workcenters, and none of the others that it served wholly."""
    centers = names_of(shop.workcenters)
    wanted = {named(shop.workcenters, name_meant(name, centers) or name, "workcenter").id for name in typed}
    dropped = set(workcenters_served(shop, crew)) - wanted

    def follow(operation: Operation) -> Operation:
        crews = dict(operation.crews or {})
        if operation.workcenter in wanted:
            crews.setdefault(crew, None)
        elif operation.workcenter in dropped:
            del crews[crew]
        return changed(operation, crews=crews or None)

    jobs = [job if job.maintenance else changed(job, operations=list(map(follow, job.operations))) for job in shop.jobs]
    return rebuilt(shop, jobs=jobs)


def delete_crews(shop: Shop, names: Collection[str]) -> Shop:
    """The shop without these crews, which no operation may depend on."""

    def has_no_other(operation: Operation) -> bool:
        return bool(operation.crews) and all(crew in names for crew in operation.crews or ())

    def forget(operation: Operation) -> Operation:
        if not operation.crews:
            return operation
        return changed(operation, crews={crew: time for crew, time in operation.crews.items() if crew not in names})

    what = f"crew {' or '.join(map(repr, names))}"
    refuse_if_used(shop, what, has_no_other, "give those operations another crew, or none, first")
    return rebuilt(shop, crews=[crew for crew in shop.crews if crew.id not in names], **each_route(shop, forget))
