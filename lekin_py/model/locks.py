"""Locks: what a locked operation keeps, and what else must be locked with it."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from lekin_py.model.orders import Orders
from lekin_py.model.problem import Problem
from lekin_py.model.timing import Timetable


class Lock(NamedTuple):
    """A locked operation keeps its machine, worker and start, and ends no later than `end`."""

    machine: int
    worker: int
    start: int
    end: int


def with_route_before(problem: Problem, operations: Iterable[int]) -> frozenset[int]:
    """The operations, and all that come before them in their jobs."""
    found = set(operations)
    pending = list(found)
    while pending:
        new = [earlier for earlier in problem.predecessors[pending.pop()] if earlier not in found]
        found.update(new)
        pending += new
    return frozenset(found)


def with_all_before(timetable: Timetable, operations: Iterable[int]) -> frozenset[int]:
    """The operations, and all that they wait for on any machine, for any worker or in any job."""
    links = timetable.links
    leaders = {links.batch[operation][0] for operation in operations}
    for leader in reversed(timetable.sequence):
        if leader in leaders:
            leaders.update(links.before(leader))
    return frozenset(operation for leader in leaders for operation in links.batch[leader])


def locks_of(timetable: Timetable) -> dict[int, Lock]:
    t = timetable
    locked = with_route_before(t.problem, t.orders.locked)
    return {o: Lock(t.machine[o], t.worker[o], t.start[o], t.end[o]) for o in sorted(locked)}


def with_locks(orders: Orders, locks: Mapping[int, Lock]) -> Orders:
    """The orders with each locked operation marked, and held at its start."""
    holds = {**orders.holds, **{operation: lock.start for operation, lock in locks.items()}}
    return replace(orders, holds=holds, locked=frozenset(locks))


def broken_locks(timetable: Timetable, locks: Mapping[int, Lock]) -> list[int]:
    """Work that has started may not end sooner either, as it could by leaving its batch."""
    t, now = timetable, timetable.orders.now or 0
    return [
        o
        for o, lock in locks.items()
        if (t.machine[o], t.worker[o], t.start[o]) != lock[:3]
        or t.end[o] > lock.end
        or (t.end[o] < lock.end and lock.start < now)
    ]
