"""The order of work in an old plan, and the operations that another schedule has resequenced against it."""

from bisect import bisect_right
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.timing.timetable import Timetable


@dataclass(frozen=True, eq=False)
class OldOrder:
    """Where an old plan had its open operations. New operations are in neither mapping.

    The members of a batch have no order among themselves, in the old plan or in the new one. Nor has the work of an
    unlimited machine.
    """

    machine: Mapping[int, int]
    """By operation, its old machine; NONE if that can no longer run it."""
    rank: Mapping[int, int]
    """By operation, a number that rises along its old machine's sequence. A batch shares one."""
    frozen: Mapping[int, Sequence[int]] = field(default_factory=dict)
    """By machine, the rising ranks of work that comes first there, and has been left out of the problem."""

    def resequenced(self, timetable: Timetable) -> list[int]:
        """The operations on another machine, and the fewest others without which the rest are in their old order.

        Where several choices are as few, this is one of them. NONE stands for one of the `frozen`.
        """
        elsewhere = [operation for operation, old in self.machine.items() if timetable.machine[operation] != old]
        ordered = (m for m, is_unlimited in enumerate(timetable.problem.is_unlimited) if not is_unlimited)
        return elsewhere + [operation for machine in ordered for operation in self._out_of_order(timetable, machine)]

    def unavoidable(self, problem: Problem) -> int:
        """How many operations every schedule resequences, because their old machine cannot take them."""
        return sum(old not in problem.eligible[operation] for operation, old in self.machine.items())

    def _out_of_order(self, timetable: Timetable, machine: int) -> Iterator[int]:
        rank, frozen = self.rank, self.frozen.get(machine, ())
        work = [
            operation
            for batch in timetable.sequences.machines[machine]
            for operation in (batch if len(batch) == 1 else sorted(batch, key=lambda o: (rank.get(o, 0), o)))
            if self.machine.get(operation) == machine
        ]
        kept = _longest_run([*frozen, *map(rank.__getitem__, work)])
        return (operation for place, operation in enumerate([NONE] * len(frozen) + work) if place not in kept)


def _longest_run(ranks: Sequence[int]) -> set[int]:
    """The places of a longest subsequence that never falls, by patience sorting."""
    if list(ranks) == sorted(ranks):
        return set(range(len(ranks)))
    ends: list[int] = []  # by length, the place of the lowest rank on which a run of that length ends
    before: list[int] = []
    for place, rank in enumerate(ranks):
        length = bisect_right(ends, rank, key=ranks.__getitem__)
        before.append(ends[length - 1] if length else NONE)
        ends[length : length + 1] = [place]
    run, place = set(), ends[-1] if ends else NONE
    while place != NONE:
        run.add(place)
        place = before[place]
    return run
