"""The dispatcher that serves every rule. On LEKIN's shops it gives LEKIN's answers; `docs/methods.md` has its steps."""

from collections.abc import Callable
from dataclasses import dataclass
from heapq import heappop, heappush
from itertools import count
from typing import Protocol

from lekin_py.engine.construction.around_locks import offer_built
from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.methods.rules.candidates import Facts
from lekin_py.engine.methods.rules.queues import ArrayQueue, ChangingIndex, Entry, HeapQueue, Queue, SteadyIndex
from lekin_py.engine.methods.rules.stations import Station, interchangeable_machines
from lekin_py.engine.methods.rules.tuning import STEPS_BETWEEN_LOOKS_AT_THE_CLOCK
from lekin_py.engine.run.task import Task
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE
from lekin_py.model.shop.working_time import ALWAYS_OPEN
from lekin_py.model.timing.timetable import Timetable


@dataclass(frozen=True)
class Steady:
    """A rule that ranks operations of one family and weight the same way whenever they are ready."""

    index: SteadyIndex

    def queue(self, facts: Facts, machine: int, has_instant_work: bool) -> Queue:
        return HeapQueue(facts, self.index, machine, has_instant_work)


@dataclass(frozen=True)
class Changing:
    """A rule whose ranking depends on the time or on other queues."""

    index: ChangingIndex

    def queue(self, facts: Facts, machine: int, has_instant_work: bool) -> Queue:
        return ArrayQueue(facts, self.index, machine)


class Rule(Protocol):
    """Anything that can make the ranked queue of a machine's station."""

    def queue(self, facts: Facts, machine: int, has_instant_work: bool) -> Queue:
        """An empty queue. `has_instant_work` says that some operation of the workcenter takes no time."""


def dispatch(task: Task, rule: Rule, non_delay: bool, give_up: Callable[[], bool] | None = None) -> Timetable | None:
    """Offer the rule's schedule. If time runs out and the task has none at all, it is finished in haste."""

    def build(builder: Builder) -> bool:
        dispatcher = _Dispatcher(builder, Facts(task.problem, task.seed), rule, non_delay)
        while dispatcher.advance(STEPS_BETWEEN_LOOKS_AT_THE_CLOCK):
            if task.is_over() or (give_up is not None and task.best is not None and give_up()):
                if task.best is None:
                    task.note("The run ended before the rule was through; the last operations are in job order.")
                return task.best is None
        return True

    return offer_built(task, build)


class _Dispatcher:
    """Builds a schedule by taking the station that can start soonest, and there the operation that the rule picks.

    With `non_delay` the rule picks among the operations that are ready; otherwise also among those that arrive before
    any could end.
    """

    def __init__(self, builder: Builder, facts: Facts, rule: Rule, non_delay: bool) -> None:
        self.builder, self.facts, self.non_delay = builder, facts, non_delay
        self.problem = problem = builder.problem
        instant = {
            center
            for center, run, setup in zip(problem.workcenter_of, problem.shortest_run, problem.own_setup, strict=True)
            if not run + setup
        }
        self.stations: list[Station] = []
        for group in interchangeable_machines(problem):
            queue = rule.queue(facts, group[0], problem.workcenter_of_machine[group[0]] in instant)
            self.stations.append(Station(group, builder.free, queue))
        self.station_of = {machine: s for s, station in enumerate(self.stations) for machine in station.machines}
        self.stations_in = [sorted({self.station_of[m] for m in machines}) for machines in problem.machines_in]
        self.agenda: list[tuple[int, int, int, int]] = []
        """A heap of stations: when each can start, minus its queue's length, its number, and its `version` then."""
        self.entries: dict[int, Entry] = {}
        self.tickets = count()
        self.touched: set[int] = set()
        """The stations whose entries on the agenda are out of date."""
        self.walk = TopologicalWalk(problem.successors, done=builder.locked)
        for operation in self.walk.sources:
            self._enqueue(operation)

    def _stations_for(self, operation: int) -> list[int]:
        if self.problem.operations[operation].machines is None:
            return self.stations_in[self.problem.workcenter_of[operation]]
        return sorted({self.station_of[machine] for machine in self.problem.eligible[operation]})

    def _enqueue(self, operation: int) -> None:
        problem, ready = self.problem, self.builder.timeline.first_arrival[operation]
        entry = self.entries[operation] = ready, next(self.tickets), operation
        self.facts.waiting_at[problem.workcenter_of[operation]] += 1
        for number in self._stations_for(operation):
            self.stations[number].queue.add(entry)
            self.stations[number].waiting += 1
            self.touched.add(number)

    def _dequeue(self, operation: int) -> None:
        entry = self.entries.pop(operation)
        self.facts.waiting_at[self.problem.workcenter_of[operation]] -= 1
        for number in self._stations_for(operation):
            self.stations[number].queue.remove(entry)
            self.stations[number].waiting -= 1
            self.touched.add(number)

    def _next_open(self, machine: int, time: int) -> int:
        hours = self.problem.working_time[machine]
        return time if hours is ALWAYS_OPEN else hours.next_open(time)

    def _next_station(self) -> tuple[int, Station]:
        """The soonest moment at which a station can start, and that station; of several, the one with most waiting."""
        for number in self.touched:
            station = self.stations[number]
            station.version += 1
            if station.waiting:
                machine = station.machines[0]
                free = self._next_open(machine, station.first_free)
                moment = self._next_open(machine, station.queue.earliest_ready(free))
                heappush(self.agenda, (moment, -station.waiting, number, station.version))
        self.touched.clear()
        while True:
            moment, _, number, version = heappop(self.agenda)
            if version == self.stations[number].version:
                self.touched.add(number)
                return moment, self.stations[number]

    def advance(self, steps: int) -> bool:
        """Schedule some operations; False once there are none left."""
        for _ in range(steps):
            if not self.entries:
                return False
            moment, station = self._next_station()
            machine = station.machine_free_by(moment)
            now, family = self._next_open(machine, self.builder.free[machine]), self.builder.family[machine]
            ready_before = moment + 1
            if not self.non_delay:
                ready_before = self.problem.working_time[machine].finish(*station.queue.first_end(now, family))
            operation = station.queue.best(now, family, ready_before)
            self._schedule(station.queue.first() if operation == NONE else operation, machine, ready_before)
        return bool(self.entries)

    def _schedule(self, operation: int, machine: int, ready_before: int) -> None:
        """Append an operation, with others that can join its batch, and queue those that this makes ready."""
        builder, problem = self.builder, self.problem
        batch: tuple[int, ...] = (operation,)
        slot, worker = builder.best_slot(batch, machine)
        if len(numbers := self._stations_for(operation)) > 1:
            machine = self._where_it_ends_first(operation, machine, slot[2], numbers)
            slot, worker = builder.best_slot(batch, machine)
        station = self.stations[self.station_of[machine]]
        self._dequeue(operation)
        while len(batch) < problem.capacity[machine] and station.waiting:
            now, horizon = self._next_open(machine, builder.free[machine]), max(ready_before, slot[0] + 1)
            mate = station.queue.best(now, builder.family[machine], horizon, problem.family[operation])
            if mate == NONE or not problem.batch_takes(machine, batch, mate):
                break
            self._dequeue(mate)
            batch += (mate,)
        if len(batch) > 1:
            slot, worker = builder.best_slot(batch, machine)
        appended = builder.append(batch, machine, worker, slot)
        station.set_free(machine, builder.free[machine])
        for member in batch:
            for waiting in self.walk.freed_by(member) if appended else [member]:
                self._enqueue(waiting)

    def _where_it_ends_first(self, operation: int, machine: int, end: int, numbers: list[int]) -> int:
        """The machine of the stations `numbers` on which the operation ends first, if before `end`; else `machine`."""
        ready = self.entries[operation][0]
        for number in numbers:
            station = self.stations[number]
            start = max(station.first_free, ready)
            other = station.machine_free_by(start)
            promising = other != machine and start + self.problem.run_time(operation, other) < end
            if promising and (other_end := self.builder.best_slot((operation,), other)[0][2]) < end:
                machine, end = other, other_end
        return machine
