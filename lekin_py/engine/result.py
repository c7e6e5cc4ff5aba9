"""What `solve` and `evaluate` return, in the shop's own names and units."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

from frozendict import frozendict
from msgspec import Struct

from lekin_py.model.errors import InputError
from lekin_py.model.objectives import MAINTENANCE_DELAY, all_values
from lekin_py.model.problem import NONE
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.parts import Number
from lekin_py.model.timing.timetable import Timetable


class Progress(Struct, frozen=True):
    """The state of a running method. `value` is the best so far, with any maintenance delay."""

    seconds: float
    value: Number | None
    bound: Number | None
    notes: Sequence[str] = ()


class TimedOperation(Struct, frozen=True, gc=False):
    """Where and when an operation runs. Its setup begins at `start`."""

    job: str
    operation: str
    workcenter: str
    machine: str
    worker: str | None
    start: Number
    setup: Number
    end: Number


class Result(Struct, frozen=True, kw_only=True):
    """A schedule with its times and figures."""

    method: str
    objective: Sequence[str]
    status: Literal["optimal", "feasible"]
    """`optimal` only with a proof."""
    bound: Number | None
    """A lower bound on the first objective."""
    seconds: Number | None
    values: Mapping[str, Number]
    """Every objective's value, by name."""
    operations: Sequence[TimedOperation]
    """Machine by machine, each in its order."""
    schedule: Schedule
    notes: Sequence[str]
    details: Mapping[str, Any]
    """What the method reports besides, such as `maintenance_delay`."""

    @property
    def value(self) -> Number | None:
        """That of the first objective. A schedule that was only evaluated has none."""
        return self.values[self.objective[0]] if self.objective else None

    def __repr__(self) -> str:
        figures = "".join(f", {name}={self.values[name]}" for name in self.objective)
        return f"<Result of {self.method or self.schedule.name}: {self.status}{figures}>"


def schedule_in(given: Schedule | Result) -> Schedule:
    if not isinstance(given, Schedule | Result):
        raise InputError(f"a Schedule or a Result is needed, not a {type(given).__name__}")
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
    if any(job.maintenance for job in timetable.problem.jobs):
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


def timed_operations(timetable: Timetable) -> tuple[TimedOperation, ...]:
    problem = timetable.problem
    workers = [None if worker == NONE else problem.workers[worker] for worker in timetable.worker]
    keys = problem.operation_keys
    start, setup, end = (
        ticks if problem.ticks_per_unit == 1 else list(map(problem.units, ticks))
        for ticks in (timetable.start, timetable.setup, timetable.end)
    )
    return tuple(
        TimedOperation(*keys[o], *machine, workers[o], start[o], setup[o], end[o])
        for machine, batches in zip(problem.machine_numbers, timetable.sequences.machines, strict=True)
        for batch in batches
        for o in batch
    )
