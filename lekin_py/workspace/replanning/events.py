"""What can happen to a shop while it works: each event gives the shop as it is afterwards, or an `InputError`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from lekin_py.formats.tables.vocabulary.words import UNIT_NAMED
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import DEFAULT_FAMILY, Job, Number, Operation, Workcenter, times_of
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import Exact, decimals_needed, exact
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.edits.basics import changed, name_meant, named, names_of, rebuilt, swapped
from lekin_py.workspace.edits.changeovers import families_at
from lekin_py.workspace.edits.machines import change_machines
from lekin_py.workspace.edits.routes import needs_of, without_operations
from lekin_py.workspace.edits.typed import read_duration, read_list


@dataclass(frozen=True)
class Event:
    """Something that has happened: the shop as it is afterwards, and the job that it brought, if any."""

    title: str
    """Like "rush order R7", for the undo step and the log book."""
    shop: Shop
    new_job: str | None = None


def _now(plan: Timetable) -> Number:
    return plan.problem.units(plan.problem.now)


def check_new_name(shop: Shop, name: str) -> None:
    """Raise an `InputError` if a new order cannot have this name."""
    if not name:
        raise InputError("the order needs a name")
    if name in names_of(shop.jobs):
        raise InputError(f"there is a job {name!r} already; choose another name")


def rush_order(plan: Timetable, job: Job) -> Event:
    """A new job, which is released at the plan's now."""
    shop = plan.problem.shop
    check_new_name(shop, job.id)
    return Event(f"rush order {job.id}", rebuilt(shop, jobs=[*shop.jobs, changed(job, release=_now(plan))]), job.id)


def breakdown(plan: Timetable, machine: int, start: Number, end: Number) -> Event:
    """A machine is down from `start` to `end`."""
    problem = plan.problem
    if start < _now(plan):
        raise InputError(f"a breakdown cannot begin before now, {moment_text(_now(plan), problem.shop.time)}")
    if end <= start:
        raise InputError("a breakdown must end after it begins")
    key, down = list(problem.machine_numbers)[machine], sorted([*problem.machines[machine].down, (start, end)])
    shop = change_machines(problem.shop, {key: {"down": down}}).shop
    return Event(f"breakdown of {problem.machine_labels[machine]}", shop)


def cancellation(plan: Timetable, name: str) -> Event:
    """A job is cancelled. What has started stays, without a due date and a weight, as nobody waits for it."""
    problem, shop = plan.problem, plan.problem.shop
    job = named(shop.jobs, name, "job")
    route = problem.operations_of[problem.job_numbers[name]]
    waiting = [problem.operation_keys[o][1] for o in route if o not in plan.problem.past]
    if not waiting:
        raise InputError(f"every operation of {name} has started, so nothing is left to cancel")
    if needing := [other.id for other in shop.jobs if name in needs_of(other)]:
        raise InputError(f"{name} is needed by {listing(needing)}; cancel that first, or remove the link under Routing")
    if len(waiting) == len(route):
        jobs = [other for other in shop.jobs if other is not job]
    else:
        note = f"{job.note}\nCancelled at {moment_text(_now(plan), shop.time)}.".lstrip()
        due = job.due if job.maintenance else None  # maintenance must have one; without weight it counts for nothing
        jobs = swapped(shop.jobs, changed(without_operations(job, waiting), due=due, weight=0, note=note))
    return Event(f"cancellation of {name}", rebuilt(shop, jobs=jobs))


def read_route(text: str, shop: Shop) -> list[Operation]:
    """A route from steps like "Saw = 2.5 oak; Drill = 4": a workcenter, a piece's time, and perhaps a family."""
    route = []
    for step in read_list(text):
        name, equals, rest = step.rpartition("=")
        if not equals:
            raise InputError(f"{step!r} has no time; write it like {step} = 5")
        name = name_meant(name.strip(), names_of(shop.workcenters)) or name.strip()
        center = named(shop.workcenters, name, "workcenter")
        time, family = _time_and_family(rest.split(), center, shop)
        route.append(Operation(center.id, time, family=family or DEFAULT_FAMILY))
    if not route:
        raise InputError("the order needs a route; type one, or copy a job's")
    return route


def _time_and_family(words: Sequence[str], center: Workcenter, shop: Shop) -> tuple[Number, str]:
    """Split a step's words. In "2 h" the h is a unit, unless the workcenter has a family of that name."""
    families = families_at(shop, center)
    for count in range(1, len(words)):
        if (family := " ".join(words[count:])) in families:
            return read_duration(" ".join(words[:count]), shop.time), family
    for count in range(len(words), 1, -1):
        with suppress(InputError):
            return read_duration(" ".join(words[:count]), shop.time), " ".join(words[count:])
    if shop.time.unit and len(words) > 1 and words[1].lower() in UNIT_NAMED:
        return read_duration(" ".join(words[:2]), shop.time), " ".join(words[2:])
    return read_duration("".join(words[:1]), shop.time), " ".join(words[1:])


def route_text(route: Sequence[Operation]) -> str:
    """A route as the text that `read_route` reads."""

    def time_of(operation: Operation) -> Number:
        return min(times_of(operation), default=operation.fixed_time) if operation.time is None else operation.time

    return "; ".join(
        f"{o.workcenter} = {time_of(o)}" + ("" if o.family == DEFAULT_FAMILY else f" {o.family}") for o in route
    )


def least_work(job: Job) -> Exact:
    """The run times of a job's operations in sum, each by its shortest time for a piece."""
    return sum(exact(min(times_of(o), default=0)) * job.quantity + exact(o.fixed_time) for o in job.operations)


def with_exact_runs(event: Event) -> Event:
    """The event with the decimals that its new job's runs need: whoever types 2.5 does not mean 3."""
    job = named(event.shop.jobs, event.new_job, "job")
    decimals = max(decimals_needed(exact(operation.time or 0) * job.quantity) or 0 for operation in job.operations)
    return Event(event.title, rebuilt(event.shop, decimals), event.new_job)
