"""A schedule by number, as methods and drags produce it, and its translation to and from names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lekin_py.model.errors import InputError, ScheduleError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import JobOrder, MachineOrder, Schedule, Step, ToolOrder, WorkerOrder
from lekin_py.model.shop.parts import Number

Batch = tuple[int, ...]
"""Operations that run together. On an ordinary machine, just one."""


@dataclass(frozen=True)
class Sequences:
    """The batches on each machine and the operations of each resource, in order. Nobody changes the lists."""

    machines: Sequence[Sequence[Batch]]
    resources: Sequence[Sequence[int]] = ()
    """For each of `Problem.resources`: the workers, then the single tools, then the jobs that may go in any order."""
    holds: Mapping[int, int] = field(default_factory=dict)
    """By operation, the tick before which it may not start."""
    locked: frozenset[int] = frozenset()
    """The operations that keep their place when a method runs."""
    now: int | None = None
    """When replanning, the present tick. Nothing starts before it but what `has_started`."""

    def has_started(self, operation: int) -> bool:
        return self.now is not None and operation in self.locked and self.holds.get(operation, 0) < self.now


def sequences_of(problem: Problem, schedule: Schedule) -> Sequences:
    """Look up the names in a schedule. Whether the sequences are complete and possible shows when they are timed."""
    machines: list[list[Batch]] = [[] for _ in problem.machines]
    holds, locked = {}, set()
    for sequence in schedule.machines:
        batches = machines[_machine_number(problem, sequence.workcenter, sequence.machine)]
        for step in sequence.steps:
            operation = operation_number(problem, step.job, step.operation)
            if step.batched and batches:
                batches[-1] += (operation,)
            else:
                batches.append((operation,))
            if step.hold is not None:
                holds[operation] = _ticks(problem, step.hold, f"the hold of {problem.operation_label(operation)}")
            if step.locked:
                locked.add(operation)
    now = None if schedule.now is None else _ticks(problem, schedule.now, "now")
    return Sequences(machines, _resource_sequences(problem, schedule), holds, frozenset(locked), now)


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


def schedule_of(problem: Problem, sequences: Sequences) -> Schedule:
    """The sequences by name and in the shop's unit, as they are saved."""
    keys = problem.operation_keys
    holds = {operation: problem.units(hold) for operation, hold in sequences.holds.items()}
    machines = [
        MachineOrder(
            workcenter,
            machine,
            [
                Step(*keys[operation], operation != batch[0], holds.get(operation), operation in sequences.locked)
                for batch in batches
                for operation in batch
            ],
        )
        for (workcenter, machine), batches in zip(problem.machine_numbers, sequences.machines, strict=True)
        if batches
    ]
    used = [
        (r, [keys[o] for o in each]) for r, each in zip(problem.resources, sequences.resources, strict=False) if each
    ]
    return Schedule(
        machines,
        workers=[WorkerOrder(resource.label, held) for resource, held in used if resource.kind == "worker"],
        tools=[ToolOrder(resource.owner, resource.number, held) for resource, held in used if resource.kind == "tool"],
        jobs=[
            JobOrder(resource.owner, [name for _, name in held]) for resource, held in used if resource.kind == "job"
        ],
        now=None if sequences.now is None else problem.units(sequences.now),
    )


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
