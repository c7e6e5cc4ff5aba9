"""Translating between a `Schedule`, which has names and the shop's unit, and sequences in numbers and ticks."""

from collections.abc import Iterator
from dataclasses import replace

from msgspec import structs

from lekin_py.model.errors import InputError, ScheduleError, suggestion
from lekin_py.model.facts import Assumed, Fact
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import (
    Document,
    JobOrder,
    MachineOrder,
    Schedule,
    Step,
    ToolOrder,
    WorkerOrder,
    all_schedules,
    shop_of,
)
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.shop.conversion import types_known
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.validation import check_color
from lekin_py.model.timing.now_line import assumed_by, is_tenable
from lekin_py.model.timing.timetable import Timetable, time_sequences


class Problems:
    """The problems of a shop and of the schedules that are kept with other shops. Each is made once."""

    def __init__(self, shop: Shop, *known: Problem) -> None:
        self._shop, self._known = shop, {id(problem.shop): problem for problem in known}

    def of(self, schedule: Schedule) -> Problem:
        """The problem in which a schedule is timed."""
        shop = shop_of(schedule, self._shop)
        if id(shop) not in self._known:
            self._known[id(shop)] = Problem(shop)
        return self._known[id(shop)]


def timetable_of(problem: Problem, schedule: Schedule) -> Timetable:
    """Time a schedule, or raise a `ScheduleError`."""
    return time_sequences(problem, sequences_of(problem, schedule))


def check_schedule(problem: Problem, schedule: Schedule) -> None:
    """Raise a `ScheduleError` that names a schedule, if it cannot be timed."""
    try:
        check_color(schedule.color)
        timetable_of(problem, schedule)
    except InputError as error:
        place = f"schedule {schedule.name!r}" if schedule.name else "schedule"
        raise (type(error) if isinstance(error, ScheduleError) else ScheduleError)(f"{place}: {error}") from None


def check_schedules(document: Document) -> None:
    """Raise a `ScheduleError` that names the first schedule of the document that cannot be timed."""
    if document.schedule is not None and shop_of(document.schedule, document.shop) != document.shop:
        raise ScheduleError("the current schedule is kept with another shop; log it, or make that shop the document's")
    problems = Problems(document.shop)
    for schedule in all_schedules(document):
        check_schedule(problems.of(schedule), schedule)


def sequences_of(problem: Problem, schedule: Schedule) -> Sequences:
    """Look up the names in a schedule. Whether the sequences are complete and possible shows when they are timed."""
    problem = problem.assuming(None)
    machines: list[list[Batch]] = [[] for _ in problem.machines]
    steps: dict[int, Step] = {}
    for sequence in schedule.machines:
        batches = machines[_machine_number(problem, sequence.workcenter, sequence.machine)]
        for step in sequence.steps:
            steps[operation := operation_number(problem, step.job, step.operation)] = step
            if step.batched and batches:
                batches[-1] += (operation,)
            else:
                batches.append((operation,))
    holds = {o: _time_of(problem, o, "hold", step.hold) for o, step in steps.items() if step.hold is not None}
    locked = frozenset(operation for operation, step in steps.items() if step.locked)
    by_program = frozenset(operation for operation, step in steps.items() if step.held_by_program)
    listed = Sequences(machines, _resource_sequences(problem, schedule), holds, locked, None, by_program)
    listed = listed.without(problem.past) if problem.past else listed
    return (
        listed if schedule.now is None else _from_now_on(problem, listed, steps, _ticks(problem, schedule.now, "now"))
    )


def _from_now_on(problem: Problem, listed: Sequences, steps: dict[int, Step], now: int) -> Sequences:
    """Take the steps that are locked and held before a schedule's now out of its sequences, and make them facts."""
    started = {o for o in listed.locked if listed.holds.get(o, 0) < now}
    listed = replace(listed, locked=listed.locked - started)
    if not is_tenable(problem, now, (listed.holds.get(o, 0) for o in started)):
        return listed
    if all(steps[o].start is not None and steps[o].end is not None for o in started):
        facts = _remembered(problem, listed, {o: steps[o] for o in started}, now)
        assumed = Assumed(now, dict(sorted(facts, key=lambda each: each[1].start)))
    else:  # as in format version 1, which has no times
        waiting = {o: max(listed.holds.get(o, 0), now) for o in steps if o not in started and o not in problem.past}
        assumed = assumed_by(time_sequences(problem, replace(listed, holds={**listed.holds, **waiting}), started), now)
    return replace(listed.without(assumed.facts), assumed=assumed)


def _remembered(problem: Problem, listed: Sequences, started: dict[int, Step], now: int) -> Iterator[tuple[int, Fact]]:
    """The facts that started steps remember."""
    held: dict[int, list[int]] = {operation: [] for operation in started}
    for resource, operations in enumerate(listed.resources):
        for operation in filter(held.__contains__, operations):
            held[operation].append(resource)
    for machine, batches in enumerate(listed.machines):
        for batch in (tuple(filter(started.__contains__, each)) for each in batches):
            for o in batch:
                fields = ("start", "end", "setup", "left")
                start, end, setup, left = (_time_of(problem, o, name, getattr(started[o], name)) for name in fields)
                if not (0 <= start < now and start <= end and setup >= 0 and left >= 0 and (left or end <= now)):
                    raise ScheduleError(f"{problem.operation_label(o)} has started, but its times do not fit that")
                worker = next((resource for resource in held[o] if resource < len(problem.workers)), NONE)
                tools = tuple(resource for resource in held[o] if resource != worker)
                yield o, Fact(machine, worker, start, end, batch, setup, left, now, tools)


def _resource_sequences(problem: Problem, schedule: Schedule) -> list[list[int]]:
    named = [
        *(("worker", each.worker, each.operations) for each in schedule.workers),
        *(("tool", f"{each.tool}.{each.number}", each.operations) for each in schedule.tools),
        *(("job", f"{each.job}.1", [(each.job, name) for name in each.operations]) for each in schedule.jobs),
    ]
    sequences: dict[tuple[str, str], list[int]] = {(r.kind, f"{r.owner}.{r.number}"): [] for r in problem.resources}
    for kind, name, keys in named:
        if (kind, name) in sequences:
            sequences[kind, name] += [operation_number(problem, *key) for key in keys]
        elif kind == "job":
            raise ScheduleError(f"there is no job {name.removesuffix('.1')!r} whose operations may go in any order")
        else:
            known = (known for own_kind, known in sequences if own_kind == kind)
            raise ScheduleError(f"there is no {kind} {name!r}{suggestion(name, known)}")
    return list(sequences.values())


def _ticks(problem: Problem, time: Number, what: str) -> int:
    try:
        return problem.ticks(time)
    except (InputError, ValueError) as error:
        raise ScheduleError(f"{what}: {error}") from None


def _time_of(problem: Problem, operation: int, field: str, time: Number) -> int:
    try:
        return problem.ticks(time)
    except (InputError, ValueError):  # the label is made only now, as this runs several times for each step
        return _ticks(problem, time, f"the {field} of {problem.operation_label(operation)}")


@types_known()
def schedule_of(timetable: Timetable) -> Schedule:
    """A timetable by name and in the shop's unit, as it is saved. What the shop reports is left out."""
    t, problem, keys = timetable, timetable.problem, timetable.problem.operation_keys
    reported = {operation for operation, fact in problem.past.items() if fact.is_reported}
    all_steps = _steps(timetable)
    machines = [
        MachineOrder(*key, steps)
        for key, batches in zip(problem.machine_numbers, t.on_machines, strict=True)
        if (steps := [all_steps[o] for batch in batches for o in batch if o not in reported])
    ]
    used = [
        (resource, held)
        for resource, operations in zip(problem.resources, t.on_resources, strict=True)
        if (held := [keys[o] for o in operations if o not in reported])
    ]
    return Schedule(
        machines,
        workers=[WorkerOrder(resource.label, held) for resource, held in used if resource.kind == "worker"],
        tools=[ToolOrder(resource.owner, resource.number, held) for resource, held in used if resource.kind == "tool"],
        jobs=[
            JobOrder(resource.owner, [name for _, name in held]) for resource, held in used if resource.kind == "job"
        ],
        now=None if problem.assumed is None else problem.units(problem.now),
    )


def _steps(t: Timetable) -> list[Step]:
    """Each operation's step."""
    problem, holds, locked, units = t.problem, t.sequences.holds, t.sequences.locked, t.problem.units
    starts, ends = problem.all_units(t.start), problem.all_units(t.end)
    rows = enumerate(zip(problem.operation_keys, t.links.batch, starts, ends, strict=True))
    steps = [Step(job, name, o != batch[0], None, False, start, end) for o, ((job, name), batch, start, end) in rows]
    for o in locked.union(holds):
        hold = units(holds[o]) if o in holds else None
        if o in locked and holds.get(o, 0) < problem.now:  # it would be taken to have started
            hold = starts[o]
        steps[o] = structs.replace(
            steps[o], hold=hold, locked=o in locked, held_by_program=o in t.sequences.held_by_program
        )
    for o, fact in problem.past.items():
        setup, left = units(fact.setup), units(fact.left)
        steps[o] = Step(*problem.operation_keys[o], steps[o].batched, starts[o], True, starts[o], ends[o], setup, left)
    return steps


def operation_number(problem: Problem, job: str, operation: str) -> int:
    """Look up a job's operation by name, or raise `ScheduleError`."""
    number = problem.operation_numbers.get((job, operation))
    if number is not None:
        return number
    if known := [name for owner, name in problem.operation_keys if owner == job]:
        raise ScheduleError(f"job {job!r} has no operation {operation!r}{suggestion(operation, known)}")
    raise ScheduleError(f"there is no job {job!r}{suggestion(job, (job.id for job in problem.jobs))}")


def _machine_number(problem: Problem, workcenter: str, machine: str) -> int:
    number = problem.machine_numbers.get((workcenter, machine))
    if number is not None:
        return number
    if known := [name for owner, name in problem.machine_numbers if owner == workcenter]:
        raise ScheduleError(f"workcenter {workcenter!r} has no machine {machine!r}{suggestion(machine, known)}")
    centers = (center.id for center in problem.shop.workcenters)
    raise ScheduleError(f"there is no workcenter {workcenter!r}{suggestion(workcenter, centers)}")
