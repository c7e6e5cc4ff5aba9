"""Building a schedule from left to right, around locked operations."""

from collections import Counter, deque
from collections.abc import Collection, Iterable, Sequence
from itertools import chain

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Batch, Sequences
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.timing.rules import Slot, Timeline
from lekin_py.model.timing.timetable import Timetable


class Builder:
    """A schedule under construction, to whose machines and resources batches are appended.

    Ask `best_slot` or `first_to_end` for a slot, `append` the batch there, and at the end take the `sequences`. The
    `locked` operations have their times from `start` at once, and join the sequences when their turn comes.
    """

    def __init__(self, problem: Problem, start: Timetable | None = None, locked: Collection[int] = ()) -> None:
        self.problem = problem
        self.timeline = Timeline(problem)
        self.locked = locked
        self.free = list(problem.available)
        """By machine, when its last batch ends."""
        self.family = list(problem.first_family)
        """By machine, the family that it is set up for."""
        self.tools: Sequence[tuple[range, ...]] = problem.tools
        """By operation, the pools that its tools are chosen from. A caller may narrow them."""
        self.resource_free = list(problem.resource_available)
        self._machines: list[list[Batch]] = [[] for _ in problem.machines]
        self._resources: list[list[int]] = [[] for _ in problem.resources]
        self._holds: dict[int, int] = {}
        self.locked_on: dict[int, deque[Batch]] = {}
        self.locked_for: dict[int, deque[int]] = {}
        """By machine and by resource, the locked work that has not joined its sequence yet."""
        if start is not None and locked:
            self._place_locked(start)

    def _place_locked(self, start: Timetable) -> None:
        """Give the locked operations their times, and queue them at their machines and resources."""
        for leader in start.leaders:
            if batch := tuple(operation for operation in start.links.batch[leader] if operation in self.locked):
                machine, worker = start.machine[leader], start.worker[leader]
                slot = start.start[leader], start.setup[leader], start.end[leader]
                self.timeline.place(batch, machine, worker, slot)
                self._holds[batch[0]] = start.start[leader]
                self.locked_on.setdefault(machine, deque()).append(batch)
                for operation in batch:
                    for resource in start.links.held[operation]:
                        self.locked_for.setdefault(resource, deque()).append(operation)

    def best_slot(self, batch: Batch, machine: int, earliest: int = 0, worker: int = NONE) -> tuple[Slot, int]:
        """The slot at the end of a machine's sequence, with this worker or else the one with whom it ends first."""
        problem, free, family = self.problem, max(self.free[machine], earliest), self.family[machine]
        if problem.is_plain[first := batch[0]] and worker == NONE:
            start, setup = max(free, self.timeline.first_arrival[first]), problem.own_setup[first]
            return (start, setup, start + setup + problem.run_time(first, machine)), NONE
        when_free = self.resource_free.__getitem__
        for operation in batch:
            if problem.tools[operation]:
                free = max(free, self.tools_free(operation))
        if worker != NONE:
            return self.timeline.slot(batch, machine, worker, max(free, when_free(worker)), family), worker
        if not problem.crews[batch[0]]:
            return self.timeline.slot(batch, machine, NONE, free, family), NONE
        firsts = ((min(team, key=when_free), team) for team in problem.teams_for(batch[0], machine))
        slots = ((self.timeline.slot(batch, machine, w, max(free, when_free(w)), family), team) for w, team in firsts)
        slot, team = min(slots, key=lambda choice: choice[0][2])
        return slot, self._last_in_time(team, slot[0])

    def tools_free(self, operation: int) -> int:
        """When one of each tool that an operation holds is free, and its job if that may go in any order."""
        return max((min(self.resource_free[pool.start : pool.stop]) for pool in self.tools[operation]), default=0)

    def _last_in_time(self, resources: Iterable[int], start: int) -> int:
        """Of those that are free by `start`, the last to come free: the others stay available for earlier work."""
        when_free = self.resource_free.__getitem__
        return max((resource for resource in resources if when_free(resource) <= start), key=when_free)

    def first_to_end(self, batch: Batch, machines: Iterable[int], earliest: int = 0) -> tuple[Slot, int, int]:
        """The slot, the worker and the one of these machines with which the batch ends first."""
        return min(((*self.best_slot(batch, m, earliest), m) for m in machines), key=lambda choice: choice[0][2])

    def can_join(self, batch: Batch, machine: int, operation: int) -> bool:
        """Whether a machine's next batch has room for an operation, and still finds open time with it."""
        problem, joined = self.problem, (*batch, operation)
        return problem.batch_takes(machine, batch, operation) and (
            problem.may_strand.isdisjoint(joined) or self.best_slot(joined, machine)[0][2] <= NEVER
        )

    def filled(self, first: int, machine: int, others: Iterable[int], start: int) -> Batch:
        """A machine's next batch: an operation, and as many of the others as fit and could begin by `start`."""
        batch: Batch = (first,)
        room = self.problem.capacity[machine] - self.problem.size[first]
        for other in others:
            if not room:
                break
            if self.can_join(batch, machine, other) and self.best_slot((other,), machine)[0][0] <= start:
                batch, room = (*batch, other), room - self.problem.size[other]
        return batch

    def append(self, batch: Batch, machine: int, worker: int, slot: Slot) -> bool:
        """Append the batch with free tools, and say so. If locked work is in its way, that is appended instead."""
        if self.problem.is_plain[batch[0]] and not self.locked_on:
            self.timeline.place_plain(batch[0], machine, slot[0])
            self._to_machine(batch, machine)
            return True
        claims = [(o, self._tool(pool, slot)) for o in batch for pool in self.tools[o]]
        if worker != NONE:
            claims.append((batch[0], worker))
        if self.locked_on and self._yields_to_locked(batch, machine, claims, slot):
            return False
        self.timeline.place(batch, machine, worker, slot)
        self._to_machine(batch, machine)
        for operation, resource in claims:
            self._to_resource(operation, resource)
        return True

    def _tool(self, pool: range, slot: Slot) -> int:
        """One of a pool that is free for a slot; if possible, one that no locked work wants before its end."""
        start, _, end = slot
        clear = [tool for tool in pool if self.resource_free[tool] <= start and not self._is_wanted(tool, end)]
        return self._last_in_time(clear or pool, start)

    def _is_wanted(self, resource: int, until: int) -> bool:
        """Whether locked work needs a resource before this time."""
        waiting = self.locked_for.get(resource)
        return until > self.timeline.start[waiting[0]] if waiting else False

    def _to_machine(self, batch: Batch, machine: int) -> None:
        self._machines[machine].append(batch)
        if not self.problem.is_unlimited[machine]:
            self.free[machine], self.family[machine] = self.timeline.end[batch[0]], self.problem.family[batch[0]]

    def _to_resource(self, operation: int, resource: int) -> None:
        self._resources[resource].append(operation)
        self.resource_free[resource] = self.timeline.free_after(operation, resource)

    def _yields_to_locked(self, batch: Batch, machine: int, claims: list[tuple[int, int]], slot: Slot) -> bool:
        """If the batch would disturb the next locked work on its machine or a resource, append that instead and say so.

        Work goes ahead of locked work only if it starts, and has arrived, strictly sooner. That rules out cycles.
        """
        problem, timeline = self.problem, self.timeline
        begun = max(slot[0], *(timeline.first_arrival[operation] for operation in batch)) + 1
        end = max(slot[2], begun)
        if (waiting := self.locked_on.get(machine)) and not problem.is_unlimited[machine]:
            leader = waiting[0][0]
            earliest = max(end, timeline.start[leader])
            after = timeline.slot(waiting[0], machine, timeline.worker[leader], earliest, problem.family[batch[0]])
            if after[0] > timeline.start[leader] or after[2] > timeline.end[leader]:
                self._to_machine(waiting.popleft(), machine)
                return True
        for operation, resource in claims:
            until = end
            if problem.has_setter[operation] and resource < len(problem.workers):
                until = max(problem.work_hours(operation, machine, resource).setup.finish(*slot[:2]), begun)
            if self._is_wanted(resource, until):
                self._to_resource(self.locked_for[resource].popleft(), resource)
                return True
        return False

    @property
    def total_setup(self) -> int:
        placed = chain(*self._machines, *self.locked_on.values())
        return sum(self.timeline.setup[batch[0]] for batch in placed)

    def append_locked(self) -> None:
        """Append all the locked work that is left, so that nothing more goes ahead of it."""
        for machine, waiting in self.locked_on.items():
            while waiting:
                self._to_machine(waiting.popleft(), machine)
        for resource, duties in self.locked_for.items():
            while duties:
                self._to_resource(duties.popleft(), resource)

    def sequences(self) -> Sequences:
        """The finished sequences. Operations that are still unplaced go last, in turn, without a look at the times."""
        self.append_locked()
        if NONE in self.timeline.machine:
            self._append_blindly(o for o in self.problem.route_order if self.timeline.machine[o] == NONE)
        return Sequences(self._machines, self._resources, self._holds, assumed=self.problem.assumed)

    def _append_blindly(self, operations: Iterable[int]) -> None:
        """Deal the operations out to machines and resources in turn, the first of each route first."""
        problem = self.problem
        levels: dict[int, int] = {}
        for operation in operations:
            levels[operation] = 1 + max((levels.get(o, 0) for o in problem.predecessors[operation]), default=0)
        turns: Counter[int | range] = Counter()
        for operation in sorted(levels, key=levels.__getitem__):
            machines, center = problem.eligible[operation], problem.workcenter_of[operation]
            self._machines[machine := machines[turns[center] % len(machines)]].append((operation,))
            turns[center] += 1
            for pool in (*problem.teams_for(operation, machine)[:1], *problem.tools[operation]):
                self._resources[pool[turns[pool] % len(pool)]].append(operation)
                turns[pool] += 1
