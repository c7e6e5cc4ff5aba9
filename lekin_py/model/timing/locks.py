"""Locks: what a locked operation keeps, and what else must be locked with it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from lekin_py.model.graphs import reachable
from lekin_py.model.problem import Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.timetable import Timetable


class Lock(NamedTuple):
    """What a locked operation keeps: its machine, worker and start. It also ends no later than `end`."""

    machine: int
    worker: int
    start: int
    end: int


def with_route_before(problem: Problem, operations: Iterable[int]) -> frozenset[int]:
    """The operations, and all that come before them in their jobs, as far as they are open."""
    return frozenset(reachable(operations, problem.predecessors.__getitem__).difference(problem.past))


def with_all_before(timetable: Timetable, operations: Iterable[int]) -> frozenset[int]:
    """The operations, and all that they wait for on any machine, for any resource or in any job."""
    links = timetable.links
    leaders = {links.batch[operation][0] for operation in operations}
    for leader in reversed(timetable.leaders):
        if leader in leaders:
            leaders.update(links.before(leader))
    return frozenset(operation for leader in leaders for operation in links.batch[leader])


def locks_of(timetable: Timetable) -> dict[int, Lock]:
    """By operation, the locks of a schedule: those that are marked, and all before them in their jobs."""
    t = timetable
    locked = with_route_before(t.problem, t.sequences.locked)
    return {o: Lock(t.machine[o], t.worker[o], t.start[o], t.end[o]) for o in sorted(locked)}


def with_locks(sequences: Sequences, locks: Mapping[int, Lock]) -> Sequences:
    """The sequences with each locked operation marked, and held at its start."""
    holds = {**sequences.holds, **{operation: lock.start for operation, lock in locks.items()}}
    return replace(sequences, holds=holds, locked=frozenset(locks))


def broken_locks(timetable: Timetable, locks: Mapping[int, Lock]) -> list[int]:
    """The locked operations that have not kept their place in this schedule."""
    t = timetable
    return [
        o for o, lock in locks.items() if (t.machine[o], t.worker[o], t.start[o]) != lock[:3] or t.end[o] > lock.end
    ]
