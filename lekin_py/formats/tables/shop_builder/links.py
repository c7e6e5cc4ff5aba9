"""What work waits for beyond its own route: other jobs, material, and suppliers."""

from collections.abc import Collection, Iterable, Sequence
from functools import partial

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.columns import OF_FIRST_STEPS, PLACES
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import JobDraft, Jobs, OperationDraft
from lekin_py.formats.tables.layouts.resources import Resources
from lekin_py.formats.tables.shop_builder.time_scale import Scale
from lekin_py.formats.tables.vocabulary.words import WORDS
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Job, Operation, Workcenter, operation_ids
from lekin_py.model.shop.revising import changed, with_each_operation
from lekin_py.model.shop.ticks import exact
from lekin_py.model.text.spellings import Spellings

_OUTSIDE = "Outside"
_LEAD_TIMES = {"ignore": "Nothing", "outside": "Outside work, which takes that long besides", "wait": "A wait after it"}


def link_jobs(jobs: Jobs, records: Records) -> None:
    """Give each operation the jobs that it needs, and the first steps of a job what is said of all of it."""
    inquiry = records.inquiry
    if not inquiry.is_own_workbook:
        _tell_jobs_from_steps(jobs)
    _turn_successors(jobs, records)
    children: dict[str, list[str]] = {}
    for job in jobs.values():
        for parent in job.fields.pop("parent", ()):
            children.setdefault(parent, []).extend([job.name] if parent != job.name else [])
    if strays := [name for name in children if name not in jobs]:
        inquiry.assume(f"These parent orders are not in the table, so nothing waits for their parts: {listing(strays)}")
    for job in jobs.values():
        own = {role: job.fields.pop(role) for role in OF_FIRST_STEPS if role in job.fields}
        needs = [*own.get("needs", ()), *children.get(job.name, ())]
        firsts = (o for at, o in enumerate(job.operations) if not at or o.after == [] or job.fields.get("any_order"))
        for operation in firsts if own or needs else ():
            operation.fields = own | operation.fields
            if needs:
                operation.fields["needs"] = list(dict.fromkeys([*operation.fields.get("needs", ()), *needs]))
    if any(children.get(name) for name in jobs):
        inquiry.assume("A parent order begins when the orders that go into it are done")


def _tell_jobs_from_steps(jobs: Jobs) -> None:
    """Take the predecessors that are jobs for jobs. One that may be a step too goes with all the others."""
    linked = [(job, at, o) for job in jobs.values() for at, o in enumerate(job.operations, 1) if o.after]
    steps = {name: _steps(jobs[name]) for name in {job.name for job, _, _ in linked}}
    names = Spellings(jobs if linked else ())

    def is_step(name: str, job: JobDraft, position: int) -> bool:
        return steps[job.name].get(name, position) != position

    links = [(name, is_step(name, job, at)) for job, at, o in linked for name in o.after or ()]
    are_jobs = all(name in names for name, _ in links) and not all(is_own for _, is_own in links)
    has_steps = any(is_own for _, is_own in links) or not any(name in names for name, _ in links)
    for job, at, operation in linked:
        after = operation.after or []
        others = [n for n in after if not has_steps or (n in names and (are_jobs or not is_step(n, job, at)))]
        if others:
            operation.fields["needs"] = [*operation.fields.get("needs", ()), *map(names.of, others)]
            operation.after = [name for name in after if name not in others] or None


def _turn_successors(jobs: Jobs, records: Records) -> None:
    """Make each operation a predecessor of those that it names as next. Another job that it names is its parent."""
    for job in (job for job in jobs.values() if any("next" in o.fields for o in job.operations)):
        steps, before = _steps(job), {at: list[str]() for at in range(1, len(job.operations) + 1)}
        for at, operation in enumerate(job.operations, 1):
            for name in operation.fields.pop("next", ()):
                if steps.get(name, at) != at:
                    before[steps[name]].append(operation.step or operation.name or str(at))
                elif (parent := records.names.spelled(name, "job")) in jobs:
                    job.fields["parent"] = [*job.fields.get("parent", ()), parent]
                else:
                    cause = f"{name!r} is neither a step of job {job.name!r} nor another job"
                    records.inquiry.refuse(cause, operation.table.sheet.name, operation.row)
        for at, operation in enumerate(job.operations, 1) if any(before.values()) else ():
            operation.after = list(dict.fromkeys([*(operation.after or ()), *before[at]]))


def _steps(job: JobDraft) -> dict[str | None, int]:
    """The position of each of a job's operations, by all that it may be called."""
    return {name: at for at, o in enumerate(job.operations, 1) for name in (o.step or str(at), o.name)}


def settle_queues(jobs: Iterable[JobDraft], centers: Sequence[Workcenter], scale: Scale, inquiry: Inquiry) -> None:
    """Make the queue before each operation a wait after those that come before it, or drop it, as is answered."""
    answers = {"wait": "Keep them, as waits between a job's steps", "ignore": "Leave the queues to the schedule"}
    text = "The table allows time for queues, which a schedule works out itself. What is to be done with those times?"
    waits = {center.id: Amount(exact(center.wait), scale.unit) for center in centers}
    for job in jobs:
        queued = [(at, o, o.fields.pop("queue")) for at, o in enumerate(job.operations) if "queue" in o.fields]
        for at, operation, queue in queued:
            if not queue.value or inquiry.ask("queue", text, answers) != "wait":
                continue
            steps = _steps(job)
            before = [at] if operation.after is None else [steps.get(name, 0) for name in operation.after]
            if not any(before):
                inquiry.assume("The queue before a job's first step was not used; a release date can hold the job back")
            for earlier in (job.operations[position - 1] for position in before if position):
                if earlier.fields.keys().isdisjoint(("wait", "move", "lead-wait")):
                    earlier.fields["wait"] = waits[str(earlier.workcenter)]
                earlier.fields["queue"] = max(earlier.fields.get("queue", queue), queue, key=scale.units)


def without_outer_links(jobs: list[Job], inquiry: Inquiry) -> list[Job]:
    """The jobs without links to work that is not in the table. An export of open work leaves out what is finished."""
    names, outer = {job.id for job in jobs}, {}

    def inner(links: Collection[str], known: Collection[str]) -> list[str]:
        outer.update(dict.fromkeys(name for name in links if name not in known))
        return [name for name in links if name in known]

    def linked(o: Operation, steps: Collection[str]) -> Operation:
        if not o.needs and not o.after:
            return o
        return changed(o, needs=inner(o.needs, names), after=o.after and inner(o.after, steps))

    jobs = [with_each_operation(job, partial(linked, steps=operation_ids(job))) for job in jobs]
    if outer:
        inquiry.assume(f"Links to work that is not in the table stay as the shop has them: {listing(outer)}")
    return jobs


def settle_outside_work(operations: Sequence[OperationDraft], resources: Resources, inquiry: Inquiry) -> set[str]:
    """The workcenters of suppliers, who take any number of jobs at once.

    Work is outside if its row says so, or has a lead time and no run time. Elsewhere a lead time is asked about.
    """
    if inquiry.is_own_workbook:
        return set()
    at_place: dict[str, list[OperationDraft]] = {}
    for operation in operations:
        at_place.setdefault(operation.workcenter or ", ".join(operation.machines or ()), []).append(operation)
    rows = (*resources.machines, *resources.workcenters)
    found, listed = set(), {record.get(role) for _, _, record in rows for role in PLACES}
    for place, there in at_place.items():
        outside = [operation for operation in there if operation.fields and _is_outside(operation, place, inquiry)]
        if not outside and place not in listed and _is_supplier(place, there, inquiry):
            outside = there
        for operation in outside:
            supplier = operation.fields.get("outside")
            own = place if len(outside) == len(there) else f"{place} ({_OUTSIDE.lower()})"
            operation.workcenter = own if place else supplier if isinstance(supplier, str) else _OUTSIDE
            operation.machines = None
            found.add(operation.workcenter)
    for operation in operations:
        operation.fields.pop("outside", None)
    if names := listing(sorted(found)):
        inquiry.assume_of_floor(f"Outside work, of any number of jobs at once and on every day: {names}")
    return found


def _is_supplier(place: str, there: Sequence[OperationDraft], inquiry: Inquiry) -> bool:
    """Whether a place with a name such as Subcontract is a supplier. It is asked where that makes a difference."""
    if inquiry.is_update or not WORDS["outside"].occur_in(place) or there[0].table.having("outside"):
        return False
    answers = {"yes": "Yes, it takes any number of jobs at once", "no": "No, it is one machine"}
    is_shared = sum(any(time.value for time in o.times()) for o in there) > 1
    return is_shared and inquiry.ask(f"outside:{place}", f"Is {place!r} a supplier?", answers) == "yes"


def _is_outside(operation: OperationDraft, place: str, inquiry: Inquiry) -> bool:
    lead, said = operation.fields.get("lead"), operation.fields.get("outside")
    if lead is None or not lead.value:
        if operation.times():
            operation.fields.pop("lead", None)
        return bool(said)
    if said or (said is None and not any(time.value for time in operation.times())):
        return True
    row = operation.table.place(operation.row)
    text = f"What does a lead time mean for work in the shop, as at {place!r} in {row}?"
    if (answer := inquiry.ask("lead-time", text, _LEAD_TIMES)) != "outside":
        del operation.fields["lead"]
        operation.fields |= {"lead-wait": lead} if answer == "wait" else {}
    return answer == "outside"
