"""Fitting a schedule to an edited shop: orders are kept as far as they can be, and new operations are inserted."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from heapq import heappop, heappush

from msgspec.structs import replace

from lekin_py.engine.builder import Builder
from lekin_py.engine.settings import Settings
from lekin_py.engine.task import Task
from lekin_py.model.locks import with_route_before
from lekin_py.model.objectives import default_objective
from lekin_py.model.orders import Batch, Orders
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.timing import Timetable
from lekin_py.workspace.state import Plan

_STRUCTURE = ("predecessors", "eligible", "crews", "family", "capacity", "crew_of_worker", "ticks_per_unit")
_NEWCOMERS_TRIED_IN_A_GAP = 8


@dataclass(frozen=True)
class Renames:
    """New names by old ones, so that schedules follow. Operations and machines go by their owner's old name too."""

    jobs: Mapping[str, str] = field(default_factory=dict)
    operations: Mapping[tuple[str, str], str] = field(default_factory=dict)
    workcenters: Mapping[str, str] = field(default_factory=dict)
    machines: Mapping[tuple[str, str], str] = field(default_factory=dict)
    crews: Mapping[str, str] = field(default_factory=dict)

    def operation(self, key: tuple[str, str]) -> tuple[str, str]:
        return self.jobs.get(key[0], key[0]), self.operations.get(key, key[1])

    def machine(self, key: tuple[str, str]) -> tuple[str, str]:
        return self.workcenters.get(key[0], key[0]), self.machines.get(key, key[1])

    def worker(self, name: str) -> str:
        crew, _, number = name.rpartition(".")
        return f"{self.crews.get(crew, crew)}.{number}"


NO_RENAMES = Renames()


class Repair:
    """For one edit. The lists give the new number for each old one, or NONE."""

    def __init__(self, old: Problem, new: Problem, renames: Renames, timetable_of: Callable[[Plan], Timetable]) -> None:
        self.old, self.new, self._renames, self._timetable_of = old, new, renames, timetable_of
        workers = {name: number for number, name in enumerate(new.workers)}
        self.machines = [new.machine_numbers.get(renames.machine(key), NONE) for key in old.machine_numbers]
        self.workers = [workers.get(renames.worker(name), NONE) for name in old.workers]

    @cached_property
    def operations(self) -> list[int]:
        numbers = self.new.operation_numbers
        return [numbers.get(self._renames.operation(key), NONE) for key in self.old.operation_keys]

    @cached_property
    def _keeps_orders(self) -> bool:
        numberings = self.operations, self.machines, self.workers
        return all(getattr(self.old, name) == getattr(self.new, name) for name in _STRUCTURE) and all(
            numbers == list(range(len(numbers))) for numbers in numberings
        )

    @cached_property
    def _keeps_times(self) -> bool:
        def facts(problem: Problem) -> list[object]:
            hours = [(each.period, each.shifts, each.stops) for each in problem.working_time]
            varying = (o for o, same in enumerate(problem.same_run_everywhere) if not same)
            runs = [
                problem.run_time(o, m, c)
                for o in varying
                for m in problem.eligible[o]
                for c in problem.crews[o] or [NONE]
            ]
            machines = problem.available, problem.first_family, problem.changeovers, hours
            return [*machines, runs, problem.shortest_run, problem.own_setup, problem.release, problem.lot_share]

        return self._keeps_orders and facts(self.old) == facts(self.new)

    def plan(self, plan: Plan) -> Plan:
        if self._keeps_times:
            return Plan(plan.orders, plan.label)
        orders = plan.orders if self._keeps_orders else _Refitting(self, self._timetable_of(plan)).orders()
        return Plan(orders, replace(plan.label, repaired=True))

    def ticks(self, old_ticks: int) -> int:
        return -(-old_ticks * self.new.ticks_per_unit // self.old.ticks_per_unit)


class _Refitting:
    """Places the operations in their old order. A new one goes into the first gap that holds it, or else goes last;
    but one that an old operation waits for goes just ahead of that."""

    def __init__(self, repair: Repair, old: Timetable) -> None:
        self.repair, self.old, self.problem = repair, old, repair.new
        problem = repair.new
        self.builder = Builder(Task(problem, default_objective(problem.shop), Settings()))
        self.was = {new: number for number, new in enumerate(repair.operations) if new != NONE}
        ranks = {leader: rank for rank, leader in enumerate(sorted(old.sequence, key=old.start.__getitem__))}
        self.turn = [
            ranks[old.links.batch[self.was[o]][0]] if o in self.was else math.inf
            for o in range(len(problem.operations))
        ]
        for operation in reversed(problem.route_order):
            for earlier in problem.predecessors[operation]:
                if earlier not in self.was:
                    self.turn[earlier] = min(self.turn[earlier], self.turn[operation] - 0.5)
        self.holds = {repair.operations[o]: repair.ticks(hold) for o, hold in old.orders.holds.items()}
        self.holds.pop(NONE, None)
        self.missing = [len(before) for before in problem.predecessors]
        self.ready: list[tuple[float, int]] = []
        self.newcomers: dict[int, list[int]] = {}

    def orders(self) -> Orders:
        for operation, missing in enumerate(self.missing):
            if not missing:
                self._release(operation)
        while self.ready:
            _, operation = heappop(self.ready)
            if not self._is_placed(operation):
                self._place_in_turn(operation)
        built = self.builder.orders()
        locked = {self.repair.operations[operation] for operation in self.old.orders.locked} - {NONE}
        return Orders(built.machines, built.workers, self.holds, with_route_before(self.problem, locked))

    def _is_placed(self, operation: int) -> bool:
        return self.builder.timeline.machine[operation] != NONE

    def _release(self, operation: int) -> None:
        heappush(self.ready, (self.turn[operation], operation))
        if self._old_machine(operation) == NONE:
            self.newcomers.setdefault(self.problem.workcenter_of[operation], []).append(operation)

    def _old_machine(self, operation: int) -> int:
        machine = self.repair.machines[self.old.machine[self.was[operation]]] if operation in self.was else NONE
        return machine if machine in self.problem.eligible[operation] else NONE

    def _place_in_turn(self, operation: int) -> None:
        problem, machine = self.problem, self._old_machine(operation)
        if machine == NONE:
            self._append((operation,), min(problem.eligible[operation], key=lambda m: self._end((operation,), m)))
            return
        self._fill_gap(machine, self.repair.ticks(self.old.start[self.was[operation]]))
        mates = [
            mate
            for mate in (self.repair.operations[member] for member in self.old.links.batch[self.was[operation]])
            if mate not in (NONE, operation) and not self.missing[mate] and not self._is_placed(mate)
            if self._old_machine(mate) == machine and problem.family[mate] == problem.family[operation]
        ]
        self._append((operation, *mates)[: problem.capacity[machine]], machine)

    def _fill_gap(self, machine: int, until: int) -> None:
        waiting = self.newcomers.get(self.problem.workcenter_of_machine[machine], [])
        for newcomer in waiting[:_NEWCOMERS_TRIED_IN_A_GAP]:
            if self._is_placed(newcomer):
                waiting.remove(newcomer)
            elif machine in self.problem.eligible[newcomer] and self._end((newcomer,), machine) <= until:
                self._append((newcomer,), machine)

    def _end(self, batch: Batch, machine: int) -> int:
        return self.builder.best_slot(batch, machine)[0][2]

    def _append(self, batch: Batch, machine: int) -> None:
        problem, builder = self.problem, self.builder
        _, worker = builder.best_slot(batch, machine)
        if batch[0] in self.was and (old_worker := self.old.worker[self.was[batch[0]]]) != NONE:
            kept = self.repair.workers[old_worker]
            worker = kept if kept != NONE and problem.crew_of_worker[kept] in problem.crews[batch[0]] else worker
        free = max(builder.free[machine], 0 if worker == NONE else builder.worker_free[worker])
        earliest = max(free, *(self.holds.get(operation, 0) for operation in batch))
        builder.append(
            batch, machine, worker, builder.timeline.slot(batch, machine, worker, earliest, builder.family[machine])
        )
        for operation in batch:
            for later in problem.successors[operation]:
                self.missing[later] -= 1
                if not self.missing[later]:
                    self._release(later)
