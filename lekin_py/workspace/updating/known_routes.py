"""What a shop knows of how its parts are made, for new work from a table that has no column for it."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from msgspec.structs import replace

from lekin_py.model.shop.parts import Job, Operation, Part, operation_ids, times_of
from lekin_py.model.text.spellings import Spellings
from lekin_py.workspace.updating.wording import field_title

Route = Sequence[Operation]
_OF_THE_PART = (
    *("setup", "fixed_time", "wait", "family", "machines", "crews"),
    *("attended", "tools", "unbroken", "size", "after"),
)
"""The fields of a step that hold for every order of its part."""
_BLANK = Operation("")


class KnownRoutes:
    """Completes new steps from the catalogue, or else from the other jobs of their part where those agree.

    `given` are the fields of an operation that the table has columns for.
    """

    def __init__(self, parts: Sequence[Part], jobs: Sequence[Job], given: Collection[str]) -> None:
        self._fields = [field for field in _OF_THE_PART if field not in given]
        self._catalogue = {part.id: part.operations for part in parts}
        self._of_jobs: dict[str, list[Route]] = defaultdict(list)
        for job in jobs:
            if job.part and not job.maintenance:
                self._of_jobs[job.part].append(job.operations)
        self._parts = Spellings([*self._catalogue, *self._of_jobs])

    def completed(self, job: Job, steps: Route) -> tuple[list[Operation], str]:
        """Some of a job's steps with what is known of its part, and a remark that says what that is."""
        part, done = self._parts.of(job.part), []
        found: dict[str, dict[str, None]] = defaultdict(dict)
        for step in steps:
            listed = _same_steps(step, job, [self._catalogue.get(part, ())])
            models, fields = listed or _same_steps(step, job, self._of_jobs.get(part, ())), {}
            for field in self._fields if models else ():
                first, *others = (_value_for(step, job, model, field) for model in models)
                if any(other != first for other in others):
                    found["not taken, as the part’s jobs differ"][field] = None
                elif first != getattr(step, field):
                    found["as in the catalogue" if listed else "as in the part’s other jobs"][field] = None
                    fields[field] = first
            done.append(replace(step, **fields))
        return done, "; ".join(f"{', '.join(map(field_title, names))} {how}" for how, names in found.items())


def _same_steps(step: Operation, job: Job, routes: Sequence[Route]) -> list[Operation]:
    """In each route the step of that name at that workcenter, or else the one visit that both make to it."""
    is_only_visit, found = sum(o.workcenter == step.workcenter for o in job.operations) == 1, []
    for route in routes:
        visits = [o for o in route if o.workcenter == step.workcenter]
        found += [o for o in visits if o.id == step.id or (is_only_visit and len(visits) == 1)]
    return found


def _value_for(step: Operation, job: Job, model: Operation, field: str) -> Any:
    """The model's value of a field, as far as it goes with what the table says of the step."""
    own, known = getattr(step, field), getattr(model, field)
    if own != getattr(_BLANK, field):
        return own
    if field == "fixed_time" and any(times_of(step)) and not any(times_of(model)):
        return own  # the table's time stands for it
    if field == "after" and known is not None and not (model.id == step.id and {*known} <= {*operation_ids(job)}):
        return own
    if isinstance(known, Mapping) and list(times_of(step)) != [model.time] and any(times_of(step)):
        return dict.fromkeys(known)  # their own times would overrule the table's
    return known
