"""Repairing an order that *strands* work: leaves it without the open time that it needs."""

import random
from collections.abc import Callable
from heapq import heapify, heappop, heappush

from lekin_py.engine.construction.around_locks import offer_built
from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.run.task import Task
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.rules import Slot, Timeline
from lekin_py.model.timing.timetable import Timetable

_ATTEMPTS_AFTER_THE_END = 3
"""So many are made even when the run is over, since it has no schedule yet."""


def offer_or_repair(
    task: Task, build: Callable[[Builder], bool], attempts: int, tells_user: bool = True
) -> Timetable | None:
    """Do as `offer_built`. If that strands work and the task has no schedule, try so many changes to the order."""
    builders: list[Builder] = []

    def watched(builder: Builder) -> bool:
        builders.append(builder)
        return build(builder)

    if (timetable := offer_built(task, watched)) or task.best is not None or not task.problem.may_strand:
        return timetable
    repair = _Repair(task, builders[0].timeline)
    for attempt in range(attempts):
        if attempt >= _ATTEMPTS_AFTER_THE_END and task.is_over():
            break
        if timetable := offer_built(task, repair.build):
            if tells_user:
                task.note("The method's own order left work without open time, so it was changed.")
            break
    return timetable


class _Repair:
    """List scheduling in which stranded work waits for a better place, and comes sooner in the next attempt.

    The longer it fails, the more of the order, the machines and the workers are left to chance.
    """

    def __init__(self, task: Task, failed: Timeline) -> None:
        self.problem = task.problem
        self.random = random.Random(f"{task.seed} {sum(failed.end)}")
        by_start = sorted(self.problem.route_order, key=lambda o: (failed.machine[o] == NONE, failed.start[o]))
        self.rank: dict[int, float] = {operation: place for place, operation in enumerate(by_start)}
        self.failures = 0

    def build(self, builder: Builder) -> bool:
        """One attempt. False if it strands work."""
        problem, draw = self.problem, self.random.random
        # Every other attempt stays greedy, which is all that a large shop has time for.
        chance = draw() * min(self.failures / 50, 1) * (self.failures % 2)
        rank = {o: draw() * len(self.rank) if draw() < chance else place for o, place in self.rank.items()}
        for later in reversed(problem.route_order):
            for earlier in problem.predecessors[later]:
                rank[earlier] = min(rank[earlier], rank[later])
        walk, stranded = TopologicalWalk(problem.successors, done=builder.locked), list[int]()
        heapify(ready := [(rank[operation], operation) for operation in walk.sources])
        while ready:
            _, operation = heappop(ready)
            if (place := self._place(builder, operation, draw() < chance)) is None:
                stranded.append(operation)
                continue
            slot, worker, machine = place
            batch = self._filled(builder, operation, machine, slot, ready)
            if len(batch) > 1:
                heapify(ready := [entry for entry in ready if entry[1] not in batch])
                slot, worker = builder.best_slot(batch, machine)
            is_placed = builder.append(batch, machine, worker, slot)
            freed = [later for member in batch for later in walk.freed_by(member)] if is_placed else list(batch)
            if problem.changeovers[machine]:  # another changeover may now leave them time enough
                freed += [o for o in stranded if machine in problem.eligible[o] and problem.is_unbroken[o]]
                stranded = [o for o in stranded if o not in freed]
            for waiting in freed:
                heappush(ready, (rank[waiting], waiting))
        for operation in stranded:
            self.rank[operation] = rank[operation] * draw() - 1 if rank[operation] > 0 else -draw()
        self.failures += 1
        return not stranded

    def _place(self, builder: Builder, operation: int, by_chance: bool) -> tuple[Slot, int, int] | None:
        """The slot, worker and machine with which it ends first, or any; None if none has the open time."""
        places = [
            (*builder.best_slot((operation,), machine, worker=worker), machine)
            for machine in self.problem.eligible[operation]
            for worker in (
                [w for team in self.problem.teams_for(operation, machine) for w in team] if by_chance else ()
            )
            or [NONE]
        ]
        if not (places := [place for place in places if place[0][2] <= NEVER]):
            return None
        return self.random.choice(places) if by_chance else min(places, key=lambda place: place[0][2])

    def _filled(self, builder: Builder, first: int, machine: int, slot: Slot, ready: list[tuple[float, int]]) -> Batch:
        if self.problem.capacity[machine] == 1:
            return (first,)
        others = (other for _, other in sorted(ready) if machine in self.problem.eligible[other])
        return builder.filled(first, machine, others, NEVER if self.failures % 4 == 3 else slot[0])
