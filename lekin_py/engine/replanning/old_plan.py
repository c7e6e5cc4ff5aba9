"""An old plan: what an earlier schedule says about each operation of the shop as it is now."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lekin_py.engine.replanning.renumbering import Key, Renumbering
from lekin_py.engine.result import TimedOperation
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.shop.parts import Number
from lekin_py.model.timing.past import started
from lekin_py.model.timing.timetable import Timetable


class OldPlace(NamedTuple):
    """Where and when an operation was planned. A machine or worker that can no longer run it is NONE."""

    machine: int
    worker: int
    start: int
    end: int
    turn: int
    """Its rank among all operations, by start."""
    batch: Batch
    """The operations that ran together, itself included."""
    resources: tuple[int, ...] = ()
    """All that it held, as far as that is known."""


@dataclass(frozen=True)
class OldPlan:
    """An earlier schedule in the numbers and ticks of `problem`. New operations have none of the `places`.

    `holds`, `locked` and `now` are those that the refitted `Sequences` shall have.
    """

    problem: Problem
    places: Mapping[int, OldPlace]
    holds: Mapping[int, int]
    locked: frozenset[int]
    now: int | None

    @cached_property
    def started(self) -> frozenset[int]:
        return frozenset(filter(Sequences((), (), self.holds, self.locked, self.now).has_started, self.locked))

    def can_stay(self, operation: int) -> bool:
        """Whether an old operation still has its machine, and its worker if it needs one."""
        place, needs_worker = self.places[operation], bool(self.problem.crews[operation])
        return place.machine != NONE and (place.worker != NONE or not needs_worker)


def still_allowed(problem: Problem, operation: int, machine: int, worker: int) -> tuple[int, int]:
    """The machine and the worker, with NONE for one that cannot run the operation."""
    machine = machine if machine in problem.eligible[operation] else NONE
    return machine, worker if worker != NONE and problem.can_staff(operation, machine, worker) else NONE


def old_plan_of(old: Timetable, numbers: Renumbering | None = None) -> OldPlan:
    """A timetable as an old plan: for the changed shop that `numbers` lead to, or else for its own."""
    numbers = numbers or Renumbering(old.problem, old.problem)
    new, ticks, places = numbers.operations, numbers.ticks, dict[int, OldPlace]()
    for leader in old.by_start:
        batch = tuple([new[o] for o in old.links.batch[leader] if new[o] != NONE])
        machine, start, end = numbers.machines[old.machine[leader]], ticks(old.start[leader]), ticks(old.end[leader])
        worker = NONE if old.worker[leader] == NONE else numbers.resources[old.worker[leader]]
        for was in (member for member in old.links.batch[leader] if new[member] != NONE):
            held = tuple([numbers.resources[resource] for resource in old.links.held[was]])
            places[new[was]] = OldPlace(
                *still_allowed(numbers.new, new[was], machine, worker), start, end, len(places), batch, held
            )
    holds = {new[o]: ticks(hold) for o, hold in old.sequences.holds.items() if new[o] != NONE}
    # Rounding to fewer decimals must not put a start of the past at now.
    past = (holds.get(new[o], 0) + 1 for o in started(old))
    now = old.sequences.now and max([ticks(old.sequences.now), *past])
    return OldPlan(numbers.new, places, holds, frozenset(new[o] for o in old.sequences.locked) - {NONE}, now)


def locked_keys(schedule: Schedule) -> list[Key]:
    """The operations that the planner has locked. Those that have merely started are known by their times."""
    steps = (step for sequence in schedule.machines for step in sequence.steps if step.locked)
    return [(step.job, step.operation) for step in steps if (step.hold or 0) >= (schedule.now or 0)]


def newly_late(timetable: Timetable, rows: Iterable[TimedOperation]) -> list[str]:
    """The jobs that the old plan had on time, and that are late now."""
    problem, old_ends = timetable.problem, dict[str, Number]()
    for row in rows:
        old_ends[row.job] = max(old_ends.get(row.job, 0), row.end)
    return [
        job.id
        for job, end in zip(problem.jobs, timetable.completion, strict=True)
        if job.due is not None
        and not job.maintenance
        and old_ends.get(job.id, math.inf) <= job.due < problem.units(end)
    ]
