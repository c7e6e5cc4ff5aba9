"""A shop as the algorithms see it: numbered parts, flat lists and integer ticks."""

from fractions import Fraction
from functools import cached_property
from math import lcm

from lekin_py.model.graphs import topological_order
from lekin_py.model.limits import MOST_WEIGHT_DECIMALS
from lekin_py.model.parts import Job, Number, Operation, predecessor_positions, worker_ids
from lekin_py.model.shop import Shop
from lekin_py.model.ticks import Exact, exact, from_ticks, to_ticks
from lekin_py.model.working_time import ALWAYS_OPEN, Span, WorkingTime, holidays, weekly_shifts

NONE = -1
"""Stands for no family, no worker, no crew or no operation."""
_Hours = tuple[int, list[Span], list[Span]]
_NO_CALENDAR: _Hours = 1, [(0, 1)], []


class Problem:
    """Read-only lists, each indexed by machine, worker, job or operation in the order of the shop.

    Weights are multiplied by `weight_scale`, which makes them whole numbers.
    """

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.ticks_per_unit: int = 10**shop.time.decimals
        self.family_numbers: dict[str, int] = {}
        self._index_machines()
        self._index_workers()
        self._index_jobs()
        self._index_operations()

    def ticks(self, time: Number) -> int:
        return to_ticks(time, self.shop.time)

    def units(self, ticks: int) -> Number:
        return from_ticks(ticks, self.shop.time)

    def _family(self, name: str | None) -> int:
        return NONE if name is None else self.family_numbers.setdefault(name, len(self.family_numbers))

    def _index_machines(self) -> None:
        centers = self.shop.workcenters
        self.machines = [machine for center in centers for machine in center.machines]
        self.workcenter_of_machine = [number for number, center in enumerate(centers) for _ in center.machines]
        self.machine_numbers = {
            (centers[center].id, machine.id): number
            for number, (center, machine) in enumerate(zip(self.workcenter_of_machine, self.machines, strict=True))
        }
        self.machines_in = [tuple(self.machine_numbers[c.id, m.id] for m in c.machines) for c in centers]
        self.speed = [exact(machine.speed) for machine in self.machines]
        self.available = [self.ticks(machine.available) for machine in self.machines]
        self.capacity = [machine.capacity for machine in self.machines]
        self.first_family = [self._family(machine.family) for machine in self.machines]
        shared: dict[object, WorkingTime] = {(None, ()): ALWAYS_OPEN}
        scale = self.shop.time
        hours: dict[str | None, _Hours] = {
            c.id: (*weekly_shifts(c, scale), holidays(c, scale)) for c in self.shop.calendars
        }
        self.working_time = []
        for machine in self.machines:
            if (key := (machine.calendar, machine.down)) not in shared:
                period, shifts, closed = hours.get(machine.calendar, _NO_CALENDAR)
                down = [(self.ticks(start), self.ticks(end)) for start, end in machine.down]
                shared[key] = WorkingTime(period, shifts, down + closed)
            self.working_time.append(shared[key])
        tables = [
            {
                (self._family(before), self._family(after)): self.ticks(time)
                for before, row in center.setups.items()
                for after, time in row.items()
                if time
            }
            for center in centers
        ]
        self.changeovers = [tables[center] for center in self.workcenter_of_machine]

    def _index_workers(self) -> None:
        crews = self.shop.crews
        self.workers = [name for crew in crews for name in worker_ids(crew)]
        self.crew_of_worker = [number for number, crew in enumerate(crews) for _ in range(crew.size)]
        self.workers_in: list[list[int]] = [[] for _ in crews]
        for worker, crew in enumerate(self.crew_of_worker):
            self.workers_in[crew].append(worker)

    def _index_jobs(self) -> None:
        self.jobs = self.shop.jobs
        self.release = [self.ticks(job.release) for job in self.jobs]
        self.due = [None if job.due is None else self.ticks(job.due) for job in self.jobs]
        written = (exact(job.weight) for job in self.jobs)
        weights: list[Exact] = [w if isinstance(w, int) else round(w, MOST_WEIGHT_DECIMALS) for w in written]
        self.weight_scale = lcm(*{weight.denominator for weight in weights})
        self.weight = [int(weight * self.weight_scale) for weight in weights]

    def _index_operations(self) -> None:
        self.operations = [operation for job in self.jobs for operation in job.operations]
        self.job_of = [number for number, job in enumerate(self.jobs) for _ in job.operations]
        self.earliest = [self.release[job] for job in self.job_of]
        """By operation: its job's release, or when replanning the present moment, if that is later."""
        self.family = [self._family(operation.family) for operation in self.operations]
        self.own_setup = [self.ticks(operation.setup) if operation.setup else 0 for operation in self.operations]
        center_numbers = {center.id: number for number, center in enumerate(self.shop.workcenters)}
        self.workcenter_of = [center_numbers[operation.workcenter] for operation in self.operations]
        self.eligible = [self.machines_in[center] for center in self.workcenter_of]
        self.crews: list[tuple[int, ...]] = [()] * len(self.operations)
        self.operations_of: list[range] = []
        self.predecessors: list[tuple[int, ...]] = []
        self.lot_share: list[Fraction | None] = []
        for job in self.jobs:
            self._index_route(job)
        successors: list[list[int]] = [[] for _ in self.operations]
        for operation, before in enumerate(self.predecessors):
            for earlier in before:
                successors[earlier].append(operation)
        self.successors: list[tuple[int, ...]] = list(map(tuple, successors))
        self._index_run_times()

    def _index_route(self, job: Job) -> None:
        first = len(self.predecessors)
        self.operations_of.append(range(first, first + len(job.operations)))
        if all(operation.after is None for operation in job.operations):
            self.predecessors += [(), *zip(self.operations_of[-1][:-1])]
        else:
            self.predecessors += [tuple(first + p for p in before) for before in predecessor_positions(job)]
        in_lots = job.transfer_lot is not None and job.transfer_lot < job.quantity
        self.lot_share += [Fraction(job.transfer_lot or 1, job.quantity) if in_lots else None] * len(job.operations)

    def _index_run_times(self) -> None:
        self._crew_numbers = {crew.id: number for number, crew in enumerate(self.shop.crews)}
        speeds = [{self.speed[machine] for machine in machines} for machines in self.machines_in]
        fastest = [max(center) for center in speeds]
        self._speed_range = [(min(center), max(center)) for center in speeds]
        self._work: dict[int, Exact] = {}
        self._work_by_machine: dict[int, dict[int, Exact]] = {}
        self._work_by_crew: dict[int, dict[int, Exact]] = {}
        self.shortest_run = [0] * len(self.operations)
        self.same_run_everywhere = [True] * len(self.operations)
        for number, operation in enumerate(self.operations):
            per_piece = self.jobs[self.job_of[number]].quantity * self.ticks_per_unit
            work = exact(operation.time or 0) * per_piece
            center = self.workcenter_of[number]
            if operation.machines is None and not operation.crews:
                self.shortest_run[number] = -(-work // fastest[center])
                if len(speeds[center]) > 1:
                    self._work[number], self.same_run_everywhere[number] = work, False
            else:
                self._index_options(number, operation, work, per_piece)

    def _index_options(self, number: int, operation: Operation, work: Exact, per_piece: int) -> None:
        by_machine = {
            self.machine_numbers[operation.workcenter, name]: work if time is None else exact(time) * per_piece
            for name, time in (operation.machines or {}).items()
        }
        by_crew = {
            self._crew_numbers[name]: work if time is None else exact(time) * per_piece
            for name, time in (operation.crews or {}).items()
        }
        self.eligible[number] = tuple(sorted(by_machine)) or self.eligible[number]
        self.crews[number] = tuple(sorted(by_crew))
        if any(time is not None for time in (operation.crews or {}).values()):
            self._work_by_crew[number] = by_crew
        elif by_machine:
            self._work_by_machine[number] = by_machine
        else:
            self._work[number] = work
        if number in self._work_by_machine:
            runs = {-(-own // self.speed[machine]) for machine, own in by_machine.items()}
        else:
            speeds = [self.speed[machine] for machine in by_machine] or self._speed_range[self.workcenter_of[number]]
            works = by_crew.values() or [work]
            runs = {-(-min(works) // max(speeds)), -(-max(works) // min(speeds))}
        self.shortest_run[number], self.same_run_everywhere[number] = min(runs), len(runs) == 1

    def run_time(self, operation: int, machine: int, crew: int = NONE) -> int:
        """Quantity × time per piece ÷ speed, rounded up. Without a crew, that of the quickest one."""
        if self.same_run_everywhere[operation]:
            return self.shortest_run[operation]
        if by_crew := self._work_by_crew.get(operation):
            work = min(by_crew.values()) if crew == NONE else by_crew[crew]
        elif by_machine := self._work_by_machine.get(operation):
            work = by_machine[machine]
        else:
            work = self._work[operation]
        return -(-work // self.speed[machine])

    @cached_property
    def is_simple(self) -> list[bool]:
        """For each operation, whether it has one run time and no setups, batches, closed time, crews or lots."""
        plain = [
            all(
                self.capacity[m] == 1 and self.working_time[m] is ALWAYS_OPEN and not self.changeovers[m]
                for m in machines
            )
            for machines in self.machines_in
        ]
        extras = map(any, zip(self.own_setup, self.crews, self.lot_share, strict=True))
        facts = zip(self.workcenter_of, self.same_run_everywhere, extras, strict=True)
        return [plain[center] and same and not extra for center, same, extra in facts]

    @cached_property
    def route_order(self) -> list[int]:
        """All operations, each after its predecessors."""
        if all(earlier < later for later, before in enumerate(self.predecessors) for earlier in before):
            return list(range(len(self.operations)))
        return topological_order(self.predecessors)

    @cached_property
    def work_after(self) -> list[int]:
        """For each operation, the longest chain of shortest run times from its end to its job's end."""
        tail = [0] * len(self.operations)
        for operation in reversed(self.route_order):
            through = tail[operation] + self.shortest_run[operation]
            for earlier in self.predecessors[operation]:
                if through > tail[earlier]:
                    tail[earlier] = through
        return tail

    @cached_property
    def job_numbers(self) -> dict[str, int]:
        return {job.id: number for number, job in enumerate(self.jobs)}

    @cached_property
    def operation_numbers(self) -> dict[tuple[str, str], int]:
        return {key: number for number, key in enumerate(self.operation_keys)}

    @cached_property
    def operation_keys(self) -> list[tuple[str, str]]:
        return [(job.id, str(operation.id)) for job in self.jobs for operation in job.operations]

    @cached_property
    def machine_labels(self) -> list[str]:
        """Each machine's name, with its workcenter where the name alone would be ambiguous."""
        owners: dict[str, int] = {}
        for _, name in self.machine_numbers:
            owners[name] = owners.get(name, 0) + 1
        return [name if owners[name] == 1 else f"{center} / {name}" for center, name in self.machine_numbers]

    def operation_label(self, operation: int) -> str:
        return f"{self.jobs[self.job_of[operation]].id}/{self.operations[operation].id}"
