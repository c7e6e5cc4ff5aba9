"""The dispatcher that serves every rule. On LEKIN's shops it gives LEKIN's answers; `docs/methods.md` has its steps."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from heapq import heappop, heappush
from typing import Protocol

from lekin_py.engine.construction.builder import Builder
from lekin_py.engine.construction.stranded_work import offer_or_repair
from lekin_py.engine.methods.rules.candidates import Facts
from lekin_py.engine.methods.rules.queues import ArrayQueue, ChangingIndex, Entry, HeapQueue, Queue, SteadyIndex
from lekin_py.engine.methods.rules.readiness import Readiness
from lekin_py.engine.methods.rules.stations import Station, interchangeable_machines
from lekin_py.engine.methods.rules.tuning import (
    MOST_SKIPPED_FOR_A_BATCH,
    REPAIRS_AMONG_OTHER_RULES,
    REPAIRS_OF_A_LONE_RULE,
    SET_BACKS_PER_STEP,
    STEPS_BETWEEN_LOOKS_AT_THE_CLOCK,
)
from lekin_py.engine.run.options import OptionValue
from lekin_py.engine.run.task import Task
from lekin_py.model.graphs import TopologicalWalk
from lekin_py.model.problem import NONE
from lekin_py.model.sequences import Batch
from lekin_py.model.shop.parts import NOTHING
from lekin_py.model.shop.working_time import ALWAYS_OPEN, NEVER, WorkingTime
from lekin_py.model.timing.rules import Slot
from lekin_py.model.timing.timetable import Timetable


@dataclass(frozen=True)
class Steady:
    """A rule that ranks operations of one family and weight the same way whenever they are ready."""

    index: SteadyIndex
    options: Mapping[str, OptionValue] = NOTHING

    def queue(self, facts: Facts, machine: int, has_instant_work: bool) -> Queue:
        return HeapQueue(facts, partial(self.index, **self.options), machine, has_instant_work)


@dataclass(frozen=True)
class Changing:
    """A rule whose ranking depends on the time or on other queues."""

    index: ChangingIndex
    options: Mapping[str, OptionValue] = NOTHING

    def queue(self, facts: Facts, machine: int, has_instant_work: bool) -> Queue:
        return ArrayQueue(facts, partial(self.index, **self.options), machine)


class Rule(Protocol):
    """Anything that can make the ranked queue of a machine's station."""

    def queue(self, facts: Facts, machine: int, has_instant_work: bool) -> Queue:
        """An empty queue. `has_instant_work` says that some operation of the workcenter takes no time."""


def dispatch(task: Task, rule: Rule, non_delay: bool, give_up: Callable[[], bool] | None = None) -> Timetable | None:
    """Offer the rule's schedule. If time runs out and the task has none at all, it is finished in haste.

    Where it leaves work without open time and the task has no other, its order is repaired. A rule that is one of
    several is told when to `give_up`.
    """

    def build(builder: Builder) -> bool:
        dispatcher = _Dispatcher(builder, Facts(task.problem, task.seed), rule, non_delay)
        while dispatcher.advance(STEPS_BETWEEN_LOOKS_AT_THE_CLOCK):
            if task.is_over() or (give_up is not None and task.best is not None and give_up()):
                if task.best is None:
                    task.note("The run ended before the rule was through; the last operations are in job order.")
                return task.best is None
        return True

    repairs = REPAIRS_AMONG_OTHER_RULES if give_up else REPAIRS_OF_A_LONE_RULE
    return offer_or_repair(task, build, repairs, tells_user=give_up is None)


class _Dispatcher:
    """Builds a schedule by taking the station that can start soonest, and there the operation that the rule picks.

    With `non_delay` the rule picks among the operations that are ready; otherwise also among those that arrive before
    any could end. If the one picked turns out to wait for more than its work, it is *set back*: it counts as ready
    when it can really start, and the rule picks again.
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
        stations = cache(lambda machines: sorted({self.station_of[machine] for machine in machines}))
        stations_in = list(map(stations, problem.machines_in))
        self.stations_for: list[list[int]] = [
            stations_in[center] if machines is problem.machines_in[center] else stations(machines)
            for machines, center in zip(problem.eligible, problem.workcenter_of, strict=True)
        ]
        """By operation, the stations that can run it."""
        self.agenda: list[tuple[int, int, int, int]] = []
        """A heap of stations: when each can start, minus its queue's length, its number, and its `version` then."""
        self.entries: dict[int, Entry] = {}
        self.tickets: dict[int, int] = {}
        """By operation, how many had joined the queues before it first did."""
        self.next_open = lru_cache(maxsize=4096)(WorkingTime.next_open)
        self.touched: set[int] = set()
        """The stations whose entries on the agenda are out of date."""
        self.readiness = Readiness(builder)
        self.set_backs_left = SET_BACKS_PER_STEP
        self.stranded: list[int] = []
        """Unbroken operations that have no stretch long enough after the changeover that they would need now."""
        for number, job in enumerate(problem.jobs):
            if job.any_order:
                self._update_job(number)
        self.walk = TopologicalWalk(problem.successors, done=builder.locked)
        for operation in self.walk.sources:
            self._enqueue(operation)

    def _enqueue(self, operation: int, entry: Entry | None = None) -> None:
        """Put an operation into the queues: as ready when `Readiness` says, or with a given `entry`."""
        ticket = self.tickets.setdefault(operation, len(self.tickets))
        entry = self.entries[operation] = entry or (self.readiness.ready(operation), ticket, operation)
        self.facts.waiting_at[self.problem.workcenter_of[operation]] += 1
        for number in self.stations_for[operation]:
            self.stations[number].queue.add(entry)
            self.stations[number].waiting += 1
            self.touched.add(number)

    def _dequeue(self, operation: int) -> Entry:
        entry = self.entries.pop(operation)
        self.facts.waiting_at[self.problem.workcenter_of[operation]] -= 1
        for number in self.stations_for[operation]:
            self.stations[number].queue.remove(entry)
            self.stations[number].waiting -= 1
            self.touched.add(number)
        return entry

    def _set_back(self, operation: int, until: int) -> None:
        ready, ticket, _ = self._dequeue(operation)
        self._enqueue(operation, (max(ready, until), ticket, operation))

    def _update_job(self, job: int) -> None:
        """Tell the queues what is left of a job that may go in any order, and when it is free."""
        left = [o for o in self.problem.operations_of[job] if self.builder.timeline.machine[o] == NONE]
        self.facts.set_work_left(left)
        for operation in filter(self.entries.__contains__, left):
            self._set_back(operation, self.builder.tools_free(operation))

    def _next_open(self, machine: int, time: int) -> int:
        hours = self.problem.working_time[machine]
        return time if hours is ALWAYS_OPEN else self.next_open(hours, time)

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
            if self.problem.is_unlimited[machine]:
                station.set_free(machine, now := moment)
            elif not self.non_delay:
                ready_before = self.problem.working_time[machine].finish(*station.queue.first_end(now, family))
            operation = station.queue.best(now, family, ready_before)
            self._take(station.queue.first() if operation == NONE else operation, machine, ready_before)
        return bool(self.entries)

    def _take(self, operation: int, machine: int, ready_before: int) -> None:
        """Schedule the rule's choice where it ends first, or set it back."""
        builder, problem = self.builder, self.problem
        slot, worker = builder.best_slot((operation,), machine)
        if slot[2] > NEVER:
            slot, worker, machine = builder.first_to_end((operation,), problem.eligible[operation])
        elif len(self.stations_for[operation]) > 1:
            slot, worker, machine = self._where_it_ends_first(operation, (slot, worker, machine))
        if operation in self.readiness.uncertain:
            ready = self.entries[operation][0]
            if slot[2] > NEVER > ready:
                self.stranded += [operation] * problem.is_unbroken[operation]
                return self._set_back(operation, NEVER)
            if NEVER > slot[0] >= max(ready_before, ready + 1) and self.set_backs_left:
                self.set_backs_left -= 1
                return self._set_back(operation, slot[0])
        self._schedule(operation, machine, worker, slot, ready_before)
        if self.stranded and problem.changeovers[machine]:
            self._take_stranded(machine)
        return None

    def _take_stranded(self, machine: int) -> None:
        """Schedule the stranded operations that fit after the work that a machine has just been given."""
        self.stranded = [operation for operation in self.stranded if operation in self.entries]
        for operation in self.stranded:
            if operation in self.entries and machine in self.problem.eligible[operation]:
                slot, worker = self.builder.best_slot((operation,), machine)
                if slot[2] <= NEVER:
                    self._schedule(operation, machine, worker, slot, slot[0])

    def _schedule(self, operation: int, machine: int, worker: int, slot: Slot, ready_before: int) -> None:
        """Append an operation, with others that can join its batch, and queue those that this makes ready."""
        builder, problem = self.builder, self.problem
        batch: Batch = (operation,)
        self._dequeue(operation)
        self.set_backs_left += SET_BACKS_PER_STEP
        if problem.capacity[machine] > 1:
            batch = self._filled(batch, machine, max(ready_before, slot[0] + 1))
            slot, worker = builder.best_slot(batch, machine)
        appended = builder.append(batch, machine, worker, slot)
        if not problem.is_unlimited[machine]:
            self.stations[self.station_of[machine]].set_free(machine, builder.free[machine])
        for member in batch:
            for waiting in self.walk.freed_by(member) if appended else [member]:
                self._enqueue(waiting)
            if problem.tools[member] and problem.jobs[problem.job_of[member]].any_order:
                self._update_job(problem.job_of[member])

    def _filled(self, batch: Batch, machine: int, ready_before: int) -> Batch:
        """A batch with the rule's best of its family that are ready in time and fit. Those leave the queues."""
        builder, problem, station = self.builder, self.problem, self.stations[self.station_of[machine]]
        now, room = self._next_open(machine, builder.free[machine]), problem.capacity[machine] - problem.size[batch[0]]
        skipped: list[Entry] = []
        while room and station.waiting and len(skipped) < MOST_SKIPPED_FOR_A_BATCH:
            if (
                mate := station.queue.best(now, builder.family[machine], ready_before, problem.family[batch[0]])
            ) == NONE:
                break
            entry = self._dequeue(mate)
            if builder.can_join(batch, machine, mate):
                batch, room = (*batch, mate), room - problem.size[mate]
            else:
                skipped.append(entry)
        for entry in skipped:
            self._enqueue(entry[2], entry)
        return batch

    def _where_it_ends_first(self, operation: int, best: tuple[Slot, int, int]) -> tuple[Slot, int, int]:
        """The slot, worker and machine of its stations with which the operation ends first; in a tie, the `best`."""
        ready = self.entries[operation][0]
        for number in self.stations_for[operation]:
            station, ((_, _, end), _, machine) = self.stations[number], best
            start = max(station.first_free, ready)
            other = station.machine_free_by(start)
            if other != machine and start + self.problem.run_time(operation, other) < end:
                slot, worker = self.builder.best_slot((operation,), other)
                best = (slot, worker, other) if slot[2] < end else best
        return best
