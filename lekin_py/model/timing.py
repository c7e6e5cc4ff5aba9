"""The one timing function: orders go in, and times come out or the cycle that prevents them."""

from dataclasses import replace
from functools import cached_property

from lekin_py.model.cycles import describe_cycle
from lekin_py.model.errors import InputError, ScheduleError
from lekin_py.model.links import Links
from lekin_py.model.orders import Orders, orders_of
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Document, all_schedules
from lekin_py.model.timeline import Slot, Timeline
from lekin_py.model.validation import check_color


class Timetable:
    """Orders with their times, in lists by operation. `time_orders` makes it."""

    def __init__(self, orders: Orders, links: Links, timeline: Timeline, sequence: list[int]) -> None:
        self.problem, self.orders, self.links, self.timeline = timeline.problem, orders, links, timeline
        self.start, self.setup, self.end = timeline.start, timeline.setup, timeline.end
        self.machine, self.worker = timeline.machine, timeline.worker
        self.sequence = sequence
        """The leaders of all batches, each after all that it waits for."""

    @cached_property
    def completion(self) -> list[int]:
        return [max(self.end[operations.start : operations.stop]) for operations in self.problem.operations_of]

    @cached_property
    def total_setup(self) -> int:
        return sum(map(self.setup.__getitem__, self.sequence))

    def without_idle_holds(self) -> "Timetable":
        """The same times, keeping only the holds that delay something or belong to a lock."""
        holds = {
            operation: hold
            for operation, hold in self.orders.holds.items()
            if operation in self.orders.locked or self._delays(operation, hold)
        }
        return self.with_orders(replace(self.orders, holds=holds))

    def with_orders(self, orders: Orders) -> "Timetable":
        """For orders that differ only in holds and locks that change no time."""
        return Timetable(orders, self.links, self.timeline, self.sequence)

    def _delays(self, operation: int, hold: int) -> bool:
        return hold > _slot(self.timeline, self.links, self.links.batch[operation][0], self.orders.now or 0)[0]


def time_orders(problem: Problem, orders: Orders) -> Timetable:
    """Start every operation as early as the rules and its hold allow, or raise a `ScheduleError`."""
    links, timeline = Links(problem, orders), Timeline(problem)
    batch_of, successors = links.batch, problem.successors
    leader_of = [batch[0] for batch in batch_of]
    missing = [(a != NONE) + (b != NONE) for a, b in zip(links.machine_before, links.worker_before, strict=True)]
    for leader, before in zip(leader_of, problem.predecessors, strict=True):
        missing[leader] += len(before)
    holds, now = _holds(orders, leader_of), orders.now or 0

    sequence = [batches[0][0] for batches in orders.machines if batches and not missing[batches[0][0]]]
    machine_of, worker_of, is_simple = links.machine, links.worker, problem.is_simple
    end, machine_before = timeline.end, links.machine_before
    for leader in sequence:
        batch, machine, previous = batch_of[leader], machine_of[leader], machine_before[leader]
        hold = holds[leader]
        if is_simple[leader] and previous != NONE:
            timeline.place_simple(leader, machine, end[previous] if end[previous] > hold else hold)
            followers = (links.machine_after[leader], *successors[leader])
        else:
            timeline.place(batch, machine, worker_of[leader], _slot(timeline, links, leader, hold, hold < now))
            in_jobs = (later for operation in batch for later in successors[operation])
            followers = (links.machine_after[leader], links.worker_after[leader], *in_jobs)
        for later in followers:
            if later != NONE:
                later = leader_of[later]
                missing[later] -= 1
                if not missing[later]:
                    sequence.append(later)
    if any(missing):
        raise ScheduleError(describe_cycle(links, {leader for leader, count in enumerate(missing) if count}))
    return Timetable(orders, links, timeline, sequence)


def _holds(orders: Orders, leader_of: list[int]) -> list[int]:
    """By leader, the latest hold in its batch; and no sooner than now, unless the whole batch has started."""
    holds = [0] * len(leader_of)
    for operation, hold in orders.holds.items():
        holds[leader_of[operation]] = max(holds[leader_of[operation]], hold)
    if orders.now:
        for operation, leader in enumerate(leader_of):
            if not orders.has_started(operation):
                holds[leader] = max(holds[leader], orders.now)
    return holds


def _slot(timeline: Timeline, links: Links, leader: int, hold: int, begun: bool = False) -> Slot:
    problem, machine, previous = timeline.problem, links.machine[leader], links.machine_before[leader]
    if previous == NONE:
        free, family = problem.available[machine], problem.first_family[machine]
    else:
        free, family = timeline.end[previous], problem.family[previous]
    if (previous := links.worker_before[leader]) != NONE and timeline.end[previous] > free:
        free = timeline.end[previous]
    earliest = hold if hold > free else free
    return timeline.slot(links.batch[leader], machine, links.worker[leader], earliest, family, begun)


def check_schedules(document: Document) -> None:
    """Raise a `ScheduleError` that names the first schedule of the document that cannot be timed."""
    if schedules := all_schedules(document):
        problem = Problem(document.shop)
        for schedule in schedules:
            try:
                check_color(schedule.color)
                time_orders(problem, orders_of(problem, schedule))
            except InputError as error:
                place = f"schedule {schedule.name!r}" if schedule.name else "schedule"
                raise ScheduleError(f"{place}: {error}") from None
