"""A shop as the algorithms see it: numbered parts, flat tuples and integer ticks."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from itertools import accumulate, pairwise
from math import lcm
from typing import NamedTuple

from frozendict import frozendict

from lekin_py.model.features import PLAIN_FEATURES, operations_within
from lekin_py.model.graphs import reversed_arcs, topological_order
from lekin_py.model.read_only import ReadOnly
from lekin_py.model.shop.limits import MOST_WEIGHT_DECIMALS
from lekin_py.model.shop.parts import NOTHING, Job, Number, machine_labels, predecessor_positions, worker_ids
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import Exact, exact, from_ticks, to_ticks
from lekin_py.model.shop.working_time import ALWAYS_OPEN, WorkingTime, holidays, weekly_shifts

NONE = -1
"""Stands for no family, no worker, no crew or no operation."""


class Past(NamedTuple):
    """What has happened by `now`, as far as it changes the problem that is left."""

    now: int = 0
    started: frozenset[int] = frozenset()
    stretched: Mapping[int, tuple[int, Fraction]] = NOTHING
    """Started operations that wait for their lots on the machine. Each becomes a longer one that waits for nothing,
    with this run and this share of it for the first lot."""


NO_PAST = Past()


class _Work(NamedTuple):
    """Quantity × time per piece, for an operation whose run time depends on who does it."""

    usual: Exact
    by_machine: Mapping[int, Exact] = NOTHING
    by_crew: Mapping[int, Exact] = NOTHING


class Problem(ReadOnly):
    """A shop in numbers. Workcenters, machines, crews, workers, jobs and operations count from 0, in the shop's order.

    Each tuple is indexed by one of those, as the method that fills it says. Times are in ticks.
    """

    def __init__(self, shop: Shop, past: Past = NO_PAST) -> None:
        self.shop = shop
        self.ticks_per_unit: int = 10**shop.time.decimals
        self.machines = tuple(machine for center in shop.workcenters for machine in center.machines)
        self.jobs = shop.jobs
        self.operations = tuple(operation for job in shop.jobs for operation in job.operations)
        self.family_numbers = self._number_families()
        self._index_machines()
        self._index_workers()
        self._index_jobs()
        self._index_operations()
        self._index_routes(past)
        self._index_run_times(past)
        self._seal()

    def ticks(self, time: Number) -> int:
        """A time in the shop's unit as ticks. One that falls between ticks is an `InputError`."""
        return to_ticks(time, self.shop.time)

    def units(self, ticks: int) -> Number:
        """Ticks as a time in the shop's unit."""
        return from_ticks(ticks, self.shop.time)

    def _number_families(self) -> Mapping[str, int]:
        names = [machine.family for machine in self.machines if machine.family is not None]
        names += [name for c in self.shop.workcenters for before, row in c.setups.items() for name in (before, *row)]
        names += [operation.family for operation in self.operations]
        return frozendict({name: number for number, name in enumerate(dict.fromkeys(names))})

    def _index_machines(self) -> None:
        """By machine, except for `machines_in`, which is by workcenter."""
        centers, families = self.shop.workcenters, self.family_numbers
        self.workcenter_of_machine = tuple(number for number, center in enumerate(centers) for _ in center.machines)
        keys = ((center.id, machine.id) for center in centers for machine in center.machines)
        self.machine_numbers: Mapping[tuple[str, str], int] = frozendict({key: n for n, key in enumerate(keys)})
        self.machines_in = tuple(map(tuple, _ranges(len(center.machines) for center in centers)))
        self.speed = tuple(exact(machine.speed) for machine in self.machines)
        self.available = tuple(self.ticks(machine.available) for machine in self.machines)
        self.capacity = tuple(machine.capacity for machine in self.machines)
        self.first_family = tuple(NONE if m.family is None else families[m.family] for m in self.machines)
        self.working_time = self._working_times()
        tables: list[Mapping[tuple[int, int], int]] = [
            frozendict(
                {(families[a], families[b]): self.ticks(t) for a, row in c.setups.items() for b, t in row.items() if t}
            )
            for c in centers
        ]
        self.changeovers = tuple(tables[center] for center in self.workcenter_of_machine)
        """The times above 0, by the families before and after."""

    def _working_times(self) -> tuple[WorkingTime, ...]:
        """Machines with the same hours share one object."""
        scale, shared = self.shop.time, dict[object, WorkingTime]({(None, ()): ALWAYS_OPEN})
        weeks = {c.id: (*weekly_shifts(c, scale), holidays(c, scale)) for c in self.shop.calendars}
        for machine in self.machines:
            if (key := (machine.calendar, machine.down)) not in shared:
                period, shifts, closed = weeks[machine.calendar] if machine.calendar else (1, [(0, 1)], [])
                down = [(self.ticks(start), self.ticks(end)) for start, end in machine.down]
                shared[key] = WorkingTime(period, shifts, down + closed)
        return tuple(shared[machine.calendar, machine.down] for machine in self.machines)

    def _index_workers(self) -> None:
        """By worker, except for `workers_in`, which is by crew."""
        crews = self.shop.crews
        self.workers = tuple(name for crew in crews for name in worker_ids(crew))
        self.crew_of_worker = tuple(number for number, crew in enumerate(crews) for _ in range(crew.size))
        self.workers_in = _ranges(crew.size for crew in crews)

    def _index_jobs(self) -> None:
        """By job."""
        self.operations_of = _ranges(len(job.operations) for job in self.jobs)
        self.release = tuple(self.ticks(job.release) for job in self.jobs)
        self.due = tuple(None if job.due is None else self.ticks(job.due) for job in self.jobs)
        written = (exact(job.weight) for job in self.jobs)
        weights: list[Exact] = [w if isinstance(w, int) else round(w, MOST_WEIGHT_DECIMALS) for w in written]
        self.weight_scale = lcm(*{weight.denominator for weight in weights})
        """What the weights are multiplied by, to make them whole numbers."""
        self.weight = tuple(int(weight * self.weight_scale) for weight in weights)

    def _index_operations(self) -> None:
        """By operation: what it needs."""
        operations, numbers = self.operations, self.machine_numbers
        centers = {center.id: number for number, center in enumerate(self.shop.workcenters)}
        crews = {crew.id: number for number, crew in enumerate(self.shop.crews)}
        self.job_of = tuple(number for number, job in enumerate(self.jobs) for _ in job.operations)
        self.workcenter_of = tuple(centers[operation.workcenter] for operation in operations)
        self.family = tuple(self.family_numbers[operation.family] for operation in operations)
        self.own_setup = tuple(self.ticks(operation.setup) if operation.setup else 0 for operation in operations)
        self.eligible = tuple(
            tuple(sorted(numbers[o.workcenter, name] for name in o.machines)) if o.machines else self.machines_in[c]
            for o, c in zip(operations, self.workcenter_of, strict=True)
        )
        """The machines that can run it."""
        self.crews = tuple(tuple(sorted(crews[name] for name in o.crews)) if o.crews else () for o in operations)
        """The crews that can run it; none if it needs no worker."""

    def _index_routes(self, past: Past) -> None:
        """By operation: what it waits for."""
        predecessors: list[tuple[int, ...]] = []
        shares: list[Fraction | None] = []
        for job, numbers in zip(self.jobs, self.operations_of, strict=True):
            predecessors += _predecessors_in(job, numbers)
            lot = job.transfer_lot or job.quantity
            shares += [Fraction(lot, job.quantity) if lot < job.quantity else None] * len(numbers)
        for operation, (_, share) in past.stretched.items():
            predecessors[operation], shares[operation] = (), share
        self.predecessors, self.successors = tuple(predecessors), reversed_arcs(predecessors)
        self.lot_share = tuple(shares)
        """The share of the job that travels together; None if the job moves whole."""
        releases = enumerate(self.release[job] for job in self.job_of)
        self.earliest = tuple(time if time >= past.now or o in past.started else past.now for o, time in releases)
        """Its job's release, or when replanning the present moment, if that is later."""

    def _index_run_times(self, past: Past) -> None:
        """By operation: its `shortest_run`, and whether that is the `same_run_everywhere`."""
        speeds = [sorted({self.speed[machine] for machine in machines}) for machines in self.machines_in]
        crews = {crew.id: number for number, crew in enumerate(self.shop.crews)}
        shortest: list[int] = []
        varying: dict[int, _Work] = {}
        for number, operation in enumerate(self.operations):
            pieces = self.jobs[self.job_of[number]].quantity * self.ticks_per_unit
            usual, own_speeds = exact(operation.time or 0) * pieces, speeds[self.workcenter_of[number]]
            if operation.machines is None and not operation.crews and len(own_speeds) == 1:
                shortest.append(-(-usual // own_speeds[0]))
                continue
            by_machine, by_crew = (
                frozendict({key(name): usual if time is None else exact(time) * pieces for name, time in times.items()})
                if times and any(time is not None for time in times.values())
                else NOTHING
                for times, key in (
                    (operation.machines, lambda name, center=operation.workcenter: self.machine_numbers[center, name]),
                    (operation.crews, crews.__getitem__),
                )
            )
            if by_machine:
                runs = {-(-work // self.speed[machine]) for machine, work in by_machine.items()}
            else:
                own_speeds = sorted(self.speed[m] for m in self.eligible[number]) if operation.machines else own_speeds
                works = by_crew.values() or [usual]
                runs = {-(-min(works) // own_speeds[-1]), -(-max(works) // own_speeds[0])}
            shortest.append(min(runs))
            if len(runs) > 1 and number not in past.stretched:
                varying[number] = _Work(usual, by_machine, by_crew)
        for number, (run, _) in past.stretched.items():
            shortest[number] = run
        self.shortest_run = tuple(shortest)
        self._work = tuple(map(varying.get, range(len(shortest))))
        self.same_run_everywhere = tuple(work is None for work in self._work)

    def run_time(self, operation: int, machine: int, crew: int = NONE) -> int:
        """Quantity × time per piece ÷ speed, rounded up. Without a crew, that of the quickest one."""
        if (varying := self._work[operation]) is None:
            return self.shortest_run[operation]
        work, by_machine, by_crew = varying
        if by_crew:
            work = min(by_crew.values()) if crew == NONE else by_crew[crew]
        elif by_machine:
            work = by_machine[machine]
        return -(-work // self.speed[machine])

    @cached_property
    def is_plain(self) -> tuple[bool, ...]:
        """For each operation, whether it uses nothing but the `PLAIN_FEATURES`, and so may take a fast path."""
        return operations_within(self.shop, PLAIN_FEATURES)

    @cached_property
    def route_order(self) -> tuple[int, ...]:
        """All operations, each after its predecessors."""
        if all(earlier < later for later, before in enumerate(self.predecessors) for earlier in before):
            return tuple(range(len(self.operations)))
        return tuple(topological_order(self.predecessors))

    @cached_property
    def routes(self) -> tuple[tuple[int, ...], ...]:
        """Each job's operations, each after its predecessors."""
        by_job = sorted(self.route_order, key=self.job_of.__getitem__)
        return tuple(tuple(by_job[numbers.start : numbers.stop]) for numbers in self.operations_of)

    @cached_property
    def flow_route(self) -> tuple[int, ...] | None:
        """The workcenters that every job visits once each and in this order, or None if the shop is no flow shop."""
        visits = {tuple(self.workcenter_of[operation] for operation in route) for route in self.routes}
        if len(visits) != 1 or any(a not in self.predecessors[b] for route in self.routes for a, b in pairwise(route)):
            return None
        (centers,) = visits
        return centers if len(set(centers)) == len(centers) else None

    @cached_property
    def work_after(self) -> tuple[int, ...]:
        """For each operation, the longest chain of shortest run times from its end to its job's end."""
        tail = [0] * len(self.operations)
        for operation in reversed(self.route_order):
            through = tail[operation] + self.shortest_run[operation]
            for earlier in self.predecessors[operation]:
                if through > tail[earlier]:
                    tail[earlier] = through
        return tuple(tail)

    @cached_property
    def job_numbers(self) -> Mapping[str, int]:
        """Each job's number, by its id."""
        return frozendict({job.id: number for number, job in enumerate(self.jobs)})

    @cached_property
    def operation_numbers(self) -> Mapping[tuple[str, str], int]:
        """Each operation's number, by its key."""
        return frozendict({key: number for number, key in enumerate(self.operation_keys)})

    @cached_property
    def operation_keys(self) -> tuple[tuple[str, str], ...]:
        """For each operation, its job's id and its own."""
        return tuple((job.id, str(operation.id)) for job in self.jobs for operation in job.operations)

    @cached_property
    def machine_labels(self) -> tuple[str, ...]:
        """What messages and charts call each machine."""
        return machine_labels(self.shop.workcenters)

    def operation_label(self, operation: int) -> str:
        """What messages and charts call an operation."""
        return f"{self.jobs[self.job_of[operation]].id}/{self.operations[operation].id}"


def _ranges(sizes: Iterable[int]) -> tuple[range, ...]:
    """Consecutive ranges of these sizes."""
    return tuple(range(first, end) for first, end in pairwise(accumulate(sizes, initial=0)))


def _predecessors_in(job: Job, numbers: range) -> list[tuple[int, ...]]:
    if all(operation.after is None for operation in job.operations):
        return [(), *zip(numbers[:-1])]
    return [tuple(numbers[position] for position in before) for before in predecessor_positions(job)]
