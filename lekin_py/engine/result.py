"""What `solve` and `evaluate` return, in the shop's own names and units."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from frozendict import frozendict
from msgspec import Struct

from lekin_py.model.objectives import MAINTENANCE_DELAY, all_values
from lekin_py.model.problem import NONE
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.parts import Number
from lekin_py.model.timing.timetable import Timetable


class Progress(Struct, frozen=True):
    """The state of a running method, as the `progress` function of `solve` is given it.

    Attributes:
        seconds: How long it has run.
        value: The best value so far, with any maintenance delay. None before the first schedule.
        bound: A value that no schedule can beat, if one is known.
        notes: What the method has wanted known so far.
    """

    seconds: float
    value: Number | None
    bound: Number | None
    notes: Sequence[str] = ()


class TimedOperation(Struct, frozen=True, gc=False, omit_defaults=True):
    """Where and when an operation runs. Times are in the shop's unit.

    Attributes:
        job: The id of its job.
        operation: Its id in that job.
        workcenter: The id of its workcenter.
        machine: The id of its machine.
        worker: Its worker, such as `welders.2`. None if it needs none.
        start: When its setup begins.
        setup: How long its setup takes, with any changeover.
        end: When it is done.
        tools: The tools that it holds. One of several alike has its number, such as `Jig 7.2`.
    """

    job: str
    operation: str
    workcenter: str
    machine: str
    worker: str | None
    start: Number
    setup: Number
    end: Number
    tools: Sequence[str] = ()


class Result(Struct, frozen=True, kw_only=True):
    """A schedule with its times and figures. Every function that takes a `Schedule` takes this in its place.

    Attributes:
        method: The name of the method that made it.
        objective: The names of the objectives that it was made for, the most important first. Empty after `evaluate`.
        status: `optimal` if that is proven, else `feasible`.
        bound: A lower bound on the first objective, if one is known.
        seconds: How long the method ran, if that is known.
        values: Every objective's value, by name.
        operations: A `TimedOperation` for each operation: machine by machine, each in its sequence.
        schedule: The sequences alone, as they are saved.
        notes: What the method wants known, in sentences.
        details: What the method reports besides, by name, such as `maintenance_delay`. With an old plan it has
            `resequenced`, the value of that objective. `blends` has the `value` and the `terms` of each blended one.
    """

    method: str
    objective: Sequence[str]
    status: Literal["optimal", "feasible"]
    bound: Number | None
    seconds: Number | None
    values: Mapping[str, Number]
    operations: Sequence[TimedOperation]
    schedule: Schedule
    notes: Sequence[str]
    details: Mapping[str, Any]

    @property
    def value(self) -> Number | None:
        """The value of the first objective. None for a schedule that was only evaluated."""
        return objective_values(self)[self.objective[0]] if self.objective else None

    def __repr__(self) -> str:
        figures = "".join(f", {name}={value}" for name, value in objective_values(self).items())
        return f"<Result of {self.method or self.schedule.name}: {self.status}{figures}>"


def objective_values(result: Result) -> dict[str, Number]:
    """By name, the values of the objectives that a result was made for."""
    blends = {name: blend["value"] for name, blend in result.details.get("blends", {}).items()}
    values = {**result.details, **result.values, **blends}
    return {name: values[name] for name in result.objective}


def schedule_in(given: Schedule | Result) -> Schedule:
    """The schedule itself, or that of a result."""
    return given.schedule if isinstance(given, Result) else given


def result_of(
    timetable: Timetable,
    schedule: Schedule,
    objective: Sequence[str] = (),
    proven: bool = False,
    bound: Number | None = None,
    notes: Sequence[str] = (),
    details: Mapping[str, Any] = frozendict(),
) -> Result:
    """A timetable as a `Result`, with every objective's value."""
    if any(timetable.problem.is_maintenance):
        details = {**details, MAINTENANCE_DELAY.name: MAINTENANCE_DELAY.value(timetable)}
    return Result(
        method=schedule.method,
        objective=tuple(objective),
        status="optimal" if proven else "feasible",
        bound=bound,
        seconds=schedule.seconds,
        values=frozendict(all_values(timetable)),
        operations=timed_operations(timetable),
        schedule=schedule,
        notes=tuple(notes),
        details=frozendict(details),
    )


def result_of_rows(rows: Sequence[TimedOperation], schedule: Schedule) -> Result:
    """An old plan of which only the rows are known, and no figures."""
    return Result(
        method="",
        objective=(),
        status="feasible",
        bound=None,
        seconds=None,
        values=frozendict(),
        operations=rows,
        schedule=schedule,
        notes=(),
        details=frozendict(),
    )


def timed_operations(timetable: Timetable) -> tuple[TimedOperation, ...]:
    """A timetable's operations by name and in the shop's unit, machine by machine."""
    problem = timetable.problem
    tools: list[tuple[str, ...]] = [()] * len(problem.operations)
    for resource, holders in zip(problem.resources, timetable.on_resources, strict=True):
        for o in holders if resource.kind == "tool" else ():
            tools[o] += (resource.label,)
    machines = map(list(problem.machine_numbers).__getitem__, timetable.machine)
    workers = [None if worker == NONE else problem.workers[worker] for worker in timetable.worker]
    times = map(problem.all_units, (timetable.start, timetable.setup, timetable.end))
    rows = [
        TimedOperation(job, name, center, machine, worker, start, setup, end, held)
        for (job, name), (center, machine), worker, start, setup, end, held in zip(
            problem.operation_keys, machines, workers, *times, tools, strict=True
        )
    ]
    return tuple([rows[o] for batches in timetable.on_machines for batch in batches for o in batch])
