"""A schedule by number, as methods and drags produce it, and its translation to and from names."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lekin_py.model.errors import InputError, ScheduleError, suggestion
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import MachineOrder, Schedule, Step, WorkerOrder

Batch = tuple[int, ...]
"""Operations that run together. On an ordinary machine, just one."""


@dataclass(frozen=True)
class Orders:
    """The batches on each machine and the operations of each worker, in order. Nobody changes the lists."""

    machines: Sequence[Sequence[Batch]]
    workers: Sequence[Sequence[int]] = ()
    holds: Mapping[int, int] = field(default_factory=dict)
    locked: frozenset[int] = frozenset()


def orders_of(problem: Problem, schedule: Schedule) -> Orders:
    """Look up the names in a schedule. Whether the orders are complete and possible shows when they are timed."""
    machines: list[list[Batch]] = [[] for _ in problem.machines]
    holds, locked = {}, set()
    for order in schedule.machines:
        batches = machines[_machine_number(problem, order.workcenter, order.machine)]
        for step in order.steps:
            operation = operation_number(problem, step.job, step.operation)
            if step.batched and batches:
                batches[-1] += (operation,)
            else:
                batches.append((operation,))
            if step.hold is not None:
                try:
                    holds[operation] = problem.ticks(step.hold)
                except (InputError, ValueError) as error:
                    raise ScheduleError(f"the hold of {problem.operation_label(operation)}: {error}") from None
            if step.locked:
                locked.add(operation)
    workers: dict[str, list[int]] = {name: [] for name in problem.workers}
    for duties in schedule.workers:
        if duties.worker not in workers:
            raise ScheduleError(f"there is no worker {duties.worker!r}{suggestion(duties.worker, workers)}")
        workers[duties.worker] += [operation_number(problem, *key) for key in duties.operations]
    return Orders(machines, list(workers.values()), holds, frozenset(locked))


def schedule_of(problem: Problem, orders: Orders) -> Schedule:
    keys = problem.operation_keys
    holds = {operation: problem.units(hold) for operation, hold in orders.holds.items()}
    machines = [
        MachineOrder(
            workcenter,
            machine,
            [
                Step(*keys[operation], operation != batch[0], holds.get(operation), operation in orders.locked)
                for batch in batches
                for operation in batch
            ],
        )
        for (workcenter, machine), batches in zip(problem.machine_numbers, orders.machines, strict=True)
        if batches
    ]
    workers = [
        WorkerOrder(problem.workers[worker], [keys[operation] for operation in operations])
        for worker, operations in enumerate(orders.workers)
        if operations
    ]
    return Schedule(machines, workers)


def operation_number(problem: Problem, job: str, operation: str) -> int:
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
