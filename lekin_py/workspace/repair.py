"""Fitting a schedule to an edited shop: orders are kept as far as they can be, and new operations are inserted."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from msgspec.structs import replace

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.refitting import Refitting
from lekin_py.workspace.state import Plan

_STRUCTURE = ("predecessors", "eligible", "crews", "family", "capacity", "crew_of_worker", "ticks_per_unit")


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
    def _keeps_sequences(self) -> bool:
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

        return self._keeps_sequences and facts(self.old) == facts(self.new)

    def plan(self, plan: Plan) -> Plan:
        if self._keeps_times:
            return Plan(plan.sequences, plan.label)
        sequences = plan.sequences if self._keeps_sequences else Refitting(self, self._timetable_of(plan)).sequences()
        return Plan(sequences, replace(plan.label, repaired=True))

    def ticks(self, old_ticks: int) -> int:
        return -(-old_ticks * self.new.ticks_per_unit // self.old.ticks_per_unit)
