"""What a task minimises and what it must stay within: weighted sums of objectives, idle time and moved operations."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lekin_py.model.objectives import MAINTENANCE_DELAY, Blend, Objective
from lekin_py.model.problem import NONE
from lekin_py.model.timing.old_order import OldOrder
from lekin_py.model.timing.timetable import Timetable


def time_worked(t: Timetable, operation: int) -> int:
    """The time from an operation's start to its end, less the pauses for its machine's and its worker's hours."""
    hours, setup = t.problem.work_hours(operation, t.machine[operation], t.worker[operation]), t.setup[operation]
    return setup + hours.run.worked(t.end[operation]) - hours.run.worked(hours.setup.finish(t.start[operation], setup))


@dataclass(frozen=True)
class IdleTime:
    """The idle time of some machines: for each, its last end less the time that it spends on setups and runs.

    Once there is a past, only the time after that counts.
    """

    machines: tuple[int, ...]

    def cost(self, timetable: Timetable) -> int:
        t, idle = timetable, 0
        for machine in self.machines:
            if leaders := [batch[0] for batch in t.sequences.machines[machine]]:
                busy = sum(time_worked(t, leader) for leader in leaders)
                idle += t.end[leaders[-1]] - t.problem.idle_from(machine) - busy
        return idle * t.problem.weight_scale


class Placement(NamedTuple):
    """Where, by whom and when an operation runs."""

    machine: int
    worker: int
    start: int
    turn: int
    """A number that rises along each machine's sequence. The members of a batch share one, and no others."""


@dataclass(frozen=True, eq=False)
class Changes:
    """An older plan's open operations. As a criterion, it counts those that now have another machine or start."""

    places: Mapping[int, Placement]
    """By operation, its placement in the older plan."""

    @classmethod
    def against(cls, plan: Timetable) -> "Changes":
        turns = ((o, turn) for turn, leader in enumerate(plan.by_start) for o in plan.links.batch[leader])
        return cls({o: Placement(plan.machine[o], plan.worker[o], plan.start[o], turn) for o, turn in sorted(turns)})

    @cached_property
    def order(self) -> OldOrder:
        """The older plan's sequences, which tell what a schedule has resequenced."""
        places = self.places.items()
        return OldOrder({o: place.machine for o, place in places}, {o: place.turn for o, place in places})

    def renumbered(self, numbers: Sequence[int]) -> "Changes":
        """The same for other numbers of the operations, among which NONE leaves one out."""
        return Changes({numbers[o]: place for o, place in self.places.items() if numbers[o] != NONE})

    def moved(self, timetable: Timetable) -> list[int]:
        machine, start = timetable.machine, timetable.start
        return [o for o, place in self.places.items() if start[o] != place.start or machine[o] != place.machine]

    def cost(self, timetable: Timetable) -> int:
        return len(self.moved(timetable))


Criterion = Objective | IdleTime | Changes


@dataclass(frozen=True)
class Goal:
    """A sum of criteria, each with a whole weight above 0."""

    parts: tuple[tuple[int, Criterion], ...]

    def cost(self, timetable: Timetable) -> int:
        return sum(weight * criterion.cost(timetable) for weight, criterion in self.parts)

    def objectives(self) -> Iterator[tuple[int, Objective]]:
        return ((weight, criterion) for weight, criterion in self.parts if isinstance(criterion, Objective))


def goal_of(criterion: Criterion) -> Goal:
    """What a method minimises when it is asked for one thing: that, plus the delay of maintenance jobs."""
    if isinstance(criterion, Blend):
        return Goal((*criterion.whole_parts, (criterion.scale, MAINTENANCE_DELAY)))
    return Goal(((1, criterion), (1, MAINTENANCE_DELAY)))


class Limit(NamedTuple):
    """A goal whose cost must not exceed `most`."""

    goal: Goal
    most: int

    def admits(self, timetable: Timetable) -> bool:
        return self.goal.cost(timetable) <= self.most
