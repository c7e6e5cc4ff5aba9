"""A table in the names and the time scale of the shop that it is to update."""

from collections import Counter
from collections.abc import Iterable, Sequence

from msgspec.structs import replace

from lekin_py.formats.tables.columns import OF_JOBS, PROGRESS, WITH_WORK
from lekin_py.formats.tables.report import Orders, Understanding
from lekin_py.formats.tables.source import roles_in
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Job, Operation, operation_ids
from lekin_py.model.shop.revising import free_name
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Feedback
from lekin_py.model.text.spellings import Spellings
from lekin_py.workspace.updating.names import Matching
from lekin_py.workspace.updating.times import Conversion


class Translation:
    """The `jobs`, the `feedback` and the `now` of a table, as the shop would have them."""

    def __init__(self, shop: Shop, found: Understanding, orders: Orders) -> None:
        self.roles, of_routes = roles_in(found, *OF_JOBS), roles_in(found, *WITH_WORK, "sequence")
        self.conversion = Conversion(orders.shop.time, shop.time)
        self.matching = Matching(
            shop, orders.shop, "workcenter" in of_routes, bool(of_routes & {"machines", "stage", "route"})
        )
        self.has_routes = bool(of_routes)
        self.reports_on_operations = not self.roles.isdisjoint(PROGRESS)
        measures = (c.measure for sheet in found.sheets for c in sheet.columns if c.role in ("time", "route"))
        self.times_whole_jobs = (
            "quantity" not in self.roles and "base" not in self.roles and not any(m.pieces for m in measures)
        )
        """Its times are for all the pieces of a job, of which it does not know how many there are."""
        self._old, self._is_named = {job.id: job for job in shop.jobs}, bool(of_routes & {"step", "operation"})
        self._names = _names_in_shop(
            [*(job.id for job in orders.shop.jobs), *(f.job for f in orders.feedback)], self._old
        )
        self._steps: dict[str, dict[str, str]] = {}
        self._strays: list[str] = []
        jobs = [self._job(self.conversion.job(job)) for job in orders.shop.jobs]
        self.jobs = [replace(job, operations=list(map(self.matching.tidied, job.operations))) for job in jobs]
        self.feedback = list(filter(None, map(self._feedback, orders.feedback)))
        self.tells_progress = self.reports_on_operations or any(f.done or f.status == "finished" for f in self.feedback)
        self.now = None if orders.now is None else self.conversion.past(orders.now)

    def _job(self, job: Job) -> Job:
        name, operations = self._names[job.id], list(map(self.matching.operation, job.operations))
        old = self._old[name].operations if name in self._old else ()
        steps = self._steps[name] = _steps_in_shop(operations, old, self._is_named)

        def renamed(o: Operation) -> Operation:
            after, needs = o.after and [steps[n] for n in o.after], [self._names[n] for n in o.needs]
            return replace(o, id=steps[str(o.id)], after=after, needs=needs)

        return replace(job, id=name, operations=list(map(renamed, operations)))

    def _feedback(self, said: Feedback) -> Feedback | None:
        name, step = self._names[said.job], said.operation
        if step is not None and name in self._steps:
            step = self._steps[name][step]
        elif step is not None:
            known = Spellings(operation_ids(self._old[name]) if name in self._old else ())
            if step not in known:
                self._strays.append(f"{name}/{step}")
                return None
            step = known.of(step)
        return replace(self.conversion.feedback(said), job=name, operation=step)

    def warnings(self) -> list[str]:
        strays = [f"The table has progress for operations that the shop lacks: {listing(self._strays)}."]
        return [*strays * bool(self._strays), *self.conversion.warnings()]


def _names_in_shop(names: Iterable[str], known: Iterable[str]) -> dict[str, str]:
    """For each of a table's names, the shop's spelling of it, unless another of them has that."""
    spellings, found = Spellings(known), dict.fromkeys(names, "")
    taken = set(found)
    for name in found:
        found[name] = name if spellings.of(name) in taken else spellings.of(name)
        taken.add(found[name])
    return found


def _steps_in_shop(listed: Sequence[Operation], old: Sequence[Operation], is_named: bool) -> dict[str, str]:
    """For each of a job's operations in the table, the id of the same one in the shop, or a free one.

    They are known by their names, and else by their workcenters. Where a route comes to a workcenter less often than
    it did, the early visits are those that have gone.
    """
    old_ids = [str(operation.id) for operation in old]
    steps = _names_in_shop((str(o.id) for o in listed), old_ids) if is_named or not old else {}
    waiting = [operation for operation in old if operation.id not in steps.values()]
    unmatched = [o for o in listed if steps.get(str(o.id)) not in old_ids]

    # An operation's id is its step while its name occurs twice in the job, and the name is then its note.
    def kind(o: Operation) -> tuple[str, str | None]:
        return o.workcenter, (o.note or o.id) if is_named else None

    spare = Counter(map(kind, waiting)) - Counter(map(kind, unmatched))
    for operation in unmatched:
        name, alike = str(operation.id), [each for each in waiting if kind(each) == kind(operation)]
        if same := alike[spare[kind(operation)] :]:
            waiting.remove(same[0])
        steps[name] = str(same[0].id) if same else steps.get(name) or free_name(name, {*old_ids, *steps.values()})
    return steps
