"""Going back to an old plan's order: for the work that is frozen, or for all of it."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Set
from contextlib import suppress
from itertools import pairwise, takewhile
from typing import NamedTuple

from lekin_py.engine.replanning.old_plan import OldPlace, OldPlan, old_plan_of, still_allowed
from lekin_py.engine.replanning.refit import refit, refit_around_locks
from lekin_py.engine.run.goals import Changes, Placement
from lekin_py.model.errors import listing
from lekin_py.model.graphs import TopologicalWalk, reachable
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.locks import broken_locks, locks_of, with_all_before, with_locks
from lekin_py.model.timing.timetable import NoOpenTimeError, Timetable, time_sequences

_NO_MACHINE = "as the old machine can no longer take the work"
_WAITS = "to wait for work that is not frozen"
_LOCKED = "to keep a lock"
_CONTRADICTED = "as the routes no longer allow the old order"


class Freeze(NamedTuple):
    """A schedule in which the frozen operations come first, and a note for each reason why others were set free."""

    start: Timetable
    frozen: frozenset[int]
    notes: list[str]


def freeze(start: Timetable, changes: Changes, length: int) -> Freeze:
    """Freeze the open operations that the old plan starts within `length` from now. The locks of `start` prevail.

    They keep their old machine and order, and start as early as the planner's own holds allow.
    """
    problem = start.problem
    freezer = _Freezer(start, {o: place for o, place in changes.places.items() if place.start < problem.now + length})
    timetable = freezer.timetable()
    notes = [
        f"Set free from the freeze, {reason}: {listing(map(problem.operation_label, sorted(operations)), 5)}."
        for reason, operations in freezer.freed.items()
    ]
    if waits := _long_waits(timetable, freezer.frozen.keys(), length):
        notes.append(f"The frozen sequence keeps machines idle, where other work might go first: {listing(waits, 3)}.")
    return Freeze(timetable, frozenset(freezer.frozen), notes)


def _long_waits(t: Timetable, frozen: Set[int], length: int) -> list[str]:
    """The machines that have other work, but wait for a frozen operation for more open time than the whole freeze."""
    problem, waits = t.problem, []
    for machine, batches in enumerate(t.sequences.machines):
        worked, free = problem.working_time[machine].worked, max(problem.available[machine], problem.now)
        has_other_work = batches and batches[-1][0] not in frozen and not problem.is_unlimited[machine]
        for leader, *_ in takewhile(lambda batch: batch[0] in frozen, batches if has_other_work else ()):
            if worked(t.start[leader]) - worked(free) > length > 0:
                until = moment_text(problem.units(t.start[leader]), problem.shop.time, to_the_minute=True)
                waits.append(f"{problem.machine_labels[machine]} until {until} for {problem.operation_label(leader)}")
                break
            free = t.end[leader]
    return waits


def in_old_order(start: Timetable, changes: Changes) -> Timetable:
    """The old plan's order around the locks of `start`, with new work in its gaps; or `start`, if that is nearer."""
    problem, locks, present = start.problem, locks_of(start), old_plan_of(start).places
    old = {o: place for o, place in changes.places.items() if o not in locks}
    places = _old_places(start, present, old, timed=locks)
    candidates = [start]
    if len(places) == len(old) + len(locks):
        holds = {operation: lock.start for operation, lock in locks.items()}
        with suppress(NoOpenTimeError):
            new, _ = refit_around_locks(OldPlan(problem, places, holds, frozenset(locks)), inserts=True)
            candidates[:0] = [] if broken_locks(new, locks) else [new]
    return min(candidates, key=lambda timetable: len(changes.order.resequenced(timetable)))


def _old_places(
    start: Timetable, present: Mapping[int, OldPlace], old: Mapping[int, Placement], timed: Collection[int] = ()
) -> dict[int, OldPlace]:
    """Places for a refit, in turns that keep the routes and the old sequences. Work that cannot has none.

    The `timed` operations get their `present` places, and their turns go by their starts.
    """
    problem, batches = start.problem, defaultdict[int, list[int]](list)
    for operation in sorted(old, key=lambda o: old[o].turn):
        batches[old[operation].turn].append(operation)
    following, sequences = list(map(list, problem.successors)), defaultdict[int, list[list[int]]](list)
    for batch in batches.values():
        if (machine := old[batch[0]].machine) in problem.eligible[batch[0]] and not problem.is_unlimited[machine]:
            sequences[machine].append(batch)
    for earlier, later in (pair for sequence in sequences.values() for pair in pairwise(sequence)):
        for operation in earlier:
            following[operation] += later
    moments = {o: (present[o].start, -1) for o in timed} | {o: (place.start, place.turn) for o, place in old.items()}
    places = {}
    for turn, o in enumerate(TopologicalWalk(following, problem.past).in_order(lambda o: moments.get(o, (-1, -1)))):
        if o in old:
            machine, worker = still_allowed(problem, o, old[o].machine, old[o].worker)
            batch_then = tuple(batches[old[o].turn])
            places[o] = present[o]._replace(
                machine=machine, worker=worker, start=old[o].start, turn=turn, batch=batch_then
            )
        elif o in moments:
            places[o] = present[o]._replace(turn=turn)
    return places


class _Freezer:
    """Puts the `frozen` operations first in their old order, and sets those free that cannot be."""

    def __init__(self, start: Timetable, frozen: Mapping[int, Placement]) -> None:
        self._start, self._problem = start, start.problem
        self._locks, self._present = locks_of(start), old_plan_of(start).places
        self._holds = with_locks(start.sequences.without_program_holds(), self._locks).holds
        self.frozen = {o: p._replace(worker=start.worker[o]) if o in self._locks else p for o, p in frozen.items()}
        self.freed: dict[str, set[int]] = defaultdict(set)
        """By reason, the operations that have been set free."""

    def timetable(self) -> Timetable:
        problem, old = self._problem, self.frozen
        self._free({o for o, place in old.items() if place.machine not in problem.eligible[o]}, _NO_MACHINE)
        self._free({o for o, lock in self._locks.items() if o in old and lock.machine != old[o].machine}, _LOCKED)
        while self.frozen:
            others = set(range(len(problem.operations))).difference(self.frozen, problem.past)
            self._free(reachable(others, problem.successors.__getitem__), _WAITS)
            places = _old_places(self._start, self._present, self.frozen)
            self._free(self.frozen.keys() - places.keys(), _CONTRADICTED)
            try:
                if (timetable := self._refitted(places)) is not None:
                    return timetable
            except NoOpenTimeError:
                self._free(set(sorted(places, key=lambda o: places[o].turn)[len(places) // 2 :]), _NO_MACHINE)
        return self._start

    def _free(self, operations: Set[int], reason: str) -> None:
        if operations := self.frozen.keys() & operations:
            self.freed[reason] |= operations
            self.frozen = {o: place for o, place in self.frozen.items() if o not in operations}

    def _refitted(self, places: Mapping[int, OldPlace]) -> Timetable | None:
        """The frozen work in these places, and then the rest. None if some of it had to be set free instead."""
        problem, locks = self._problem, self._locks
        rest = {o: place for o, place in self._present.items() if o not in places}
        locks_first = {o: p if o in locks else p._replace(turn=p.turn + len(self._present)) for o, p in rest.items()}
        for others in (rest, locks_first):
            plan = OldPlan(problem, {**others, **places}, self._holds, frozenset(locks), self._holds)
            new = time_sequences(problem, refit(plan, first=places))
            if not (broken := broken_locks(new, locks)):
                displaced = {o for o, place in places.items() if new.machine[o] != place.machine}
                self._free(displaced, _NO_MACHINE)
                return None if displaced else new.without_idle_holds()
        self._free(self._in_the_way(new, min(broken, key=lambda o: locks[o].start)), _LOCKED)
        return None

    def _in_the_way(self, new: Timetable, locked: int) -> Set[int]:
        """The frozen work that keeps a locked operation from its time."""
        before = (self.frozen.keys() & with_all_before(new, [locked])) - self._locks.keys()
        if not before:
            return self.frozen.keys() & self._locks.keys() or self.frozen.keys()
        return {o for o in before if new.end[o] > self._locks[locked].start} or {max(before, key=new.end.__getitem__)}
