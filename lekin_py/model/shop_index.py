"""A shop in numbers: numbered parts, flat tuples and integer ticks. `Problem` adds what has happened in it."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cache, cached_property
from itertools import accumulate, compress, count, pairwise
from math import lcm
from typing import Literal, NamedTuple

from frozendict import frozendict

from lekin_py.model.features import PLAIN_FEATURES, operations_within
from lekin_py.model.graphs import topological_order
from lekin_py.model.read_only import ReadOnly
from lekin_py.model.shop.eligibility import ON_ONE_MACHINE, Eligibility, run_ticks
from lekin_py.model.shop.hours import ShopHours, WorkHours
from lekin_py.model.shop.limits import MOST_WEIGHT_DECIMALS
from lekin_py.model.shop.parts import (
    NOTHING,
    Job,
    Number,
    machine_labels,
    predecessor_positions,
    tool_label,
    worker_ids,
)
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import Exact, Ratio, exact, from_ticks, ratio, to_ticks
from lekin_py.model.shop.working_time import ALWAYS_OPEN, both_open

NONE = -1
"""Stands for no family, no worker, no crew or no operation."""


class Resource(NamedTuple):
    """Something besides its machine that an operation holds, and that therefore has a sequence.

    A job that may go in any order is a tool of its own: all its operations hold it.
    """

    kind: Literal["worker", "tool", "job"]
    owner: str
    """The id of the crew, the tool or the job."""
    number: int
    """Which one of the crew or of the tool's count, from 1."""
    label: str


class _Work(NamedTuple):
    """The times per piece of an operation whose run time depends on who does it."""

    pieces: int
    """The job's quantity, multiplied by the ticks in a unit."""
    usual: Ratio
    by_machine: Mapping[int, Ratio] = NOTHING
    by_crew: Mapping[int, Ratio] = NOTHING
    fixed: int = 0
    """The ticks that are added, whatever the speed."""


class ShopIndex(ReadOnly):
    """A shop in numbers. Workcenters, machines, crews, resources, jobs and operations count from 0, as listed.

    Each tuple is indexed by one of those, as the method that fills it says. Times are in ticks.
    """

    def __init__(self, shop: Shop, weight_scale: int = 1) -> None:
        self.shop = shop
        self.ticks_per_unit: int = 10**shop.time.decimals
        self.machines = tuple(machine for center in shop.workcenters for machine in center.machines)
        self.jobs = shop.jobs
        self.operations = tuple(operation for job in shop.jobs for operation in job.operations)
        self.family_numbers = self._number_families()
        hours = ShopHours(shop.time, shop.calendars, shop.crews, shop.workcenters)
        self._index_machines(hours)
        self._index_resources(hours)
        self._index_jobs(weight_scale)
        self._index_operations()
        self._drop_unfit_options(Eligibility(shop.time, shop.crews, shop.workcenters, hours))
        self._index_routes()
        self._index_run_times()

    def ticks(self, time: Number) -> int:
        """A time in the shop's unit as ticks. One that falls between ticks is an `InputError`."""
        return to_ticks(time, self.shop.time)

    def units(self, ticks: int) -> Number:
        """Ticks as a time in the shop's unit."""
        return from_ticks(ticks, self.shop.time)

    def all_units(self, ticks: Sequence[int]) -> Sequence[Number]:
        """Many ticks as times in the shop's unit."""
        per_unit = self.ticks_per_unit
        return ticks if per_unit == 1 else [each / per_unit if each % per_unit else each // per_unit for each in ticks]

    def _number_families(self) -> Mapping[str, int]:
        names = [machine.family for machine in self.machines if machine.family is not None]
        tables = [*(center.setups for center in self.shop.workcenters), *(m.setups for m in self.machines if m.setups)]
        names += [name for table in tables for before, row in table.items() for name in (before, *row)]
        names += [operation.family for operation in self.operations]
        return frozendict({name: number for number, name in enumerate(dict.fromkeys(names))})

    def _index_machines(self, hours: ShopHours) -> None:
        """By machine, except for `machines_in`, which is by workcenter."""
        centers = self.shop.workcenters
        self.workcenter_of_machine = tuple(number for number, center in enumerate(centers) for _ in center.machines)
        keys = ((center.id, machine.id) for center in centers for machine in center.machines)
        self.machine_numbers: Mapping[tuple[str, str], int] = frozendict({key: n for n, key in enumerate(keys)})
        self.machines_in = tuple(map(tuple, _ranges(len(center.machines) for center in centers)))
        self.speed = tuple(exact(machine.speed) for machine in self.machines)
        self._speed_ratio = tuple(ratio(machine.speed) for machine in self.machines)
        self.capacity = tuple(machine.capacity for machine in self.machines)
        self.is_unlimited = tuple(centers[center].unlimited for center in self.workcenter_of_machine)
        """It runs any number of operations at once, so its sequence is a mere list."""
        self.working_time = hours.machines
        self._unattended_hours = tuple(WorkHours(own, own) for own in hours.machines)
        shared = [self._changeover_table(center.setups) for center in centers]
        pairs = zip(self.machines, self.workcenter_of_machine, strict=True)
        self.changeovers = tuple(shared[c] if m.setups is None else self._changeover_table(m.setups) for m, c in pairs)
        """The times above 0, by the families before and after. Machines share their workcenter's object."""

    def _changeover_table(self, times: Mapping[str, Mapping[str, Number]]) -> Mapping[tuple[int, int], int]:
        number = self.family_numbers
        return frozendict(
            {(number[a], number[b]): self.ticks(t) for a, row in times.items() for b, t in row.items() if t}
        )

    def _index_resources(self, hours: ShopHours) -> None:
        """By worker, unless the name ends in `_in`, which is by crew."""
        crews = self.shop.crews
        self.workers = tuple(name for crew in crews for name in worker_ids(crew))
        self.crew_of_worker = tuple(number for number, crew in enumerate(crews) for _ in range(crew.size))
        self.workers_in = _ranges(crew.size for crew in crews)
        self.worker_time, self.teams_in = hours.workers, hours.teams
        """A *team* is a run of a crew's workers who have the same hours."""
        self.resources = (
            *(Resource("worker", crew.id, n, name) for crew in crews for n, name in enumerate(worker_ids(crew), 1)),
            *(
                Resource("tool", tool.id, n, tool_label(tool, n))
                for tool in self.shop.tools
                for n in range(1, tool.count + 1)
            ),
            *(Resource("job", job.id, 1, job.id) for job in self.jobs if job.any_order),
        )
        """The workers first, so that a worker's number is also that of the resource."""

    def _index_jobs(self, weight_scale: int) -> None:
        """By job."""
        self.operations_of = _ranges(len(job.operations) for job in self.jobs)
        self.release = tuple(self.ticks(job.release) for job in self.jobs)
        self.due = tuple(None if job.due is None else self.ticks(job.due) for job in self.jobs)
        self.is_maintenance = tuple(job.maintenance for job in self.jobs)
        written = (exact(job.weight) for job in self.jobs)
        weights: list[Exact] = [w if isinstance(w, int) else round(w, MOST_WEIGHT_DECIMALS) for w in written]
        self.weight_scale = lcm(weight_scale, *{weight.denominator for weight in weights})
        """What the weights are multiplied by, to make them whole numbers."""
        self.weight = tuple(int(weight * self.weight_scale) for weight in weights)

    def _index_operations(self) -> None:
        """By operation: what it needs."""
        operations, numbers = self.operations, self.machine_numbers
        centers = {center.id: number for number, center in enumerate(self.shop.workcenters)}
        crews = {crew.id: number for number, crew in enumerate(self.shop.crews)}
        self.job_of = tuple([number for number, job in enumerate(self.jobs) for _ in job.operations])
        self.workcenter_of = tuple([centers[operation.workcenter] for operation in operations])
        self.family = tuple([self.family_numbers[operation.family] for operation in operations])
        self.own_setup = tuple([self.ticks(operation.setup) if operation.setup else 0 for operation in operations])
        self.size = tuple([operation.size for operation in operations])
        self.is_unbroken = tuple([operation.unbroken for operation in operations])
        self.has_setter = tuple([o.attended == "setup" and bool(o.crews) for o in operations])
        """Its worker is needed for the setup only."""
        machines_named = cache(lambda center, *names: tuple(sorted(numbers[center, name] for name in names)))
        self.eligible: tuple[tuple[int, ...], ...] = tuple(
            machines_named(o.workcenter, *o.machines) if o.machines else self.machines_in[center]
            for o, center in zip(operations, self.workcenter_of, strict=True)
        )
        """The machines that can run it."""
        crews_named = cache(lambda *names: tuple(sorted(crews[name] for name in names)))
        self.crews: tuple[tuple[int, ...], ...] = tuple([crews_named(*o.crews) if o.crews else () for o in operations])
        """The crews that can run it; none if it needs no worker."""
        pools: dict[tuple[str, str], range] = {}
        for number, (kind, owner, place, _) in enumerate(self.resources):
            pools[kind, owner] = range(number + 1 - place, number + 1)
        self.tools = tuple(
            (*(pools["tool", name] for name in o.tools), *([pools["job", job.id]] if job.any_order else ()))
            if o.tools or job.any_order
            else ()
            for job in self.jobs
            for o in job.operations
        )
        """Ranges of resources, of which it holds one each from its start to its end. Its job may be among them."""

    def _drop_unfit_options(self, eligibility: Eligibility) -> None:
        """Narrow `eligible` and `crews` to what can serve, and note the pairs of machine and team that cannot."""
        eligible, crews, unfit = list(self.eligible), list(self.crews), dict[tuple[int, int, int], str]()
        for number in compress(count(), map(eligibility.is_doubtful, self.operations)):
            options = list(eligibility.options(self.jobs[self.job_of[number]], self.operations[number]))
            if 0 < len(fit := [(m, worker) for m, worker, fault in options if not fault]) < len(options):
                unfit.update({(number, machine, worker): fault for machine, worker, fault in options if fault})
                eligible[number] = tuple(sorted({machine for machine, _ in fit}))
                crews[number] = tuple(sorted({self.crew_of_worker[worker] for _, worker in fit if worker != NONE}))
        self.eligible, self.crews, self._unfit = tuple(eligible), tuple(crews), frozendict(unfit)

    def _index_routes(self) -> None:
        """By operation: what it waits for."""
        predecessors: list[tuple[int, ...]] = []
        shares: list[Fraction | None] = []
        sinks = []
        for job, numbers in zip(self.jobs, self.operations_of, strict=True):
            predecessors += (in_job := _predecessors_in(job, numbers))
            sinks.append(tuple(sorted(set(numbers).difference(*in_job))))
            share = (
                Fraction(job.transfer_lot, job.quantity)
                if job.transfer_lot and job.transfer_lot < job.quantity
                else None
            )
            shares += [None if operation.fixed_time else share for operation in job.operations]
        self.sinks = tuple(sinks)
        """By job, the operations that nothing in the job follows. They can still have successors in other jobs."""
        for number, needs in ((number, o.needs) for number, o in enumerate(self.operations) if o.needs):
            predecessors[number] += tuple(
                sink for name in dict.fromkeys(needs) for sink in sinks[self.job_numbers[name]]
            )
        self.route_before = tuple(predecessors)
        """Its predecessors as the shop has them: those in its job, and the sinks of the jobs that it needs."""
        self.lot_share = tuple(shares)
        """The share of the job that travels together; None if the operation takes and gives the job whole."""
        waits = [self.ticks(center.wait) for center in self.shop.workcenters]
        places = zip(self.operations, self.workcenter_of, strict=True)
        self.wait = tuple([waits[center] if o.wait is None else self.ticks(o.wait) for o, center in places])
        """The clock time from its end until its work reaches its successors."""
        centers = self.shop.workcenters
        self.sets_up_ahead = tuple([centers[center].setup_ahead for center in self.workcenter_of])
        """If it has a run, only that need wait for the work to arrive."""
        self.own_release = tuple(
            max(release, self.ticks(o.release)) if o.release else release
            for job, release in zip(self.jobs, self.release, strict=True)
            for o in job.operations
        )
        """When its work can arrive at the earliest: the later of its job's release and its own."""

    def _index_run_times(self) -> None:
        """By operation: its `shortest_run`, and whether that is the `same_run_everywhere`."""
        speed, crews = self._speed_ratio, {crew.id: number for number, crew in enumerate(self.shop.crews)}

        @cache
        def slowest_and_fastest(machines: tuple[int, ...]) -> tuple[Ratio, Ratio]:
            return speed[min(machines, key=self.speed.__getitem__)], speed[max(machines, key=self.speed.__getitem__)]

        shortest: list[int] = []
        works: list[_Work | None] = [None] * len(self.operations)
        for number, (operation, job, machines) in enumerate(
            zip(self.operations, self.job_of, self.eligible, strict=True)
        ):
            if operation.progress and operation.progress.left:
                shortest.append(self.ticks(operation.progress.left))
                continue
            pieces, usual = self.jobs[job].quantity * self.ticks_per_unit, ratio(operation.time or 0)
            fixed = self.ticks(operation.fixed_time) if operation.fixed_time else 0
            slowest, fastest = slowest_and_fastest(machines)
            by_machine: Mapping[int, Ratio] = NOTHING
            by_crew = by_machine
            if operation.machines and _has_own_times(operation.machines):
                names = ((operation.workcenter, name) for name in operation.machines)
                by_machine = _own_times(map(self.machine_numbers.__getitem__, names), operation.machines, usual)
                runs = [run_ticks(pieces, by_machine[machine], speed[machine]) for machine in machines]
                least, most = min(runs), max(runs)
            elif operation.crews and _has_own_times(operation.crews):
                by_crew = _own_times(map(crews.__getitem__, operation.crews), operation.crews, usual)
                least = min(run_ticks(pieces, time, fastest) for time in by_crew.values())
                most = max(run_ticks(pieces, time, slowest) for time in by_crew.values())
            else:
                least = run_ticks(pieces, usual, fastest)
                most = least if slowest == fastest else run_ticks(pieces, usual, slowest)
            shortest.append(least + fixed)
            if least < most:
                works[number] = _Work(pieces, usual, by_machine, by_crew, fixed)
        self.shortest_run, self._work = tuple(shortest), tuple(works)
        self.same_run_everywhere = tuple([work is None for work in works])

    def run_time(self, operation: int, machine: int, crew: int = NONE) -> int:
        """Quantity × time per piece ÷ speed, rounded up, plus any fixed time. Without a crew, the quickest one's."""
        if (varying := self._work[operation]) is None:
            return self.shortest_run[operation]
        pieces, time, by_machine, by_crew, fixed = varying
        speed = self._speed_ratio[machine]
        if own_times := by_crew or by_machine:
            if (doer := crew if by_crew else machine) not in own_times:
                return min(run_ticks(pieces, time, speed) for time in own_times.values()) + fixed
            time = own_times[doer]
        return run_ticks(pieces, time, speed) + fixed

    def run_time_with(self, operation: int, machine: int, worker: int) -> int:
        """The run time with a worker, who may be NONE."""
        if self.same_run_everywhere[operation]:
            return self.shortest_run[operation]
        return self.run_time(operation, machine, NONE if worker == NONE else self.crew_of_worker[worker])

    def work_hours(self, operation: int, machine: int, worker: int) -> WorkHours:
        """The hours in which an operation is set up and run on a machine, with a worker who may be NONE."""
        if worker == NONE or self.worker_time[worker] is ALWAYS_OPEN:
            return self._unattended_hours[machine]
        return WorkHours.of(self.working_time[machine], self.worker_time[worker], self.has_setter[operation])

    def teams_for(self, operation: int, machine: int) -> list[range]:
        """The teams that can run an operation on one of its eligible machines; none if it needs no worker."""
        teams = (team for crew in self.crews[operation] for team in self.teams_in[crew])
        return [team for team in teams if (operation, machine, team.start) not in self._unfit]

    def can_staff(self, operation: int, machine: int, worker: int) -> bool:
        """Whether this worker can run an operation on one of its eligible machines."""
        if not self._unfit:
            return self.crew_of_worker[worker] in self.crews[operation]
        return any(worker in team for team in self.teams_for(operation, machine))

    def why_unfit(self, operation: int, machine: int) -> str:
        """Why a machine that an operation lists cannot serve it, as a clause; nothing for any other machine."""
        faults = (fault for option, fault in self._unfit.items() if option[:2] == (operation, machine))
        return "" if machine in self.eligible[operation] else ON_ONE_MACHINE.get(next(faults, ""), "")

    def batch_takes(self, machine: int, batch: Sequence[int], operation: int) -> bool:
        """Whether a batch on this machine can take one more operation, by family, size and what its members hold."""
        return (
            self.family[operation] == self.family[batch[0]]
            and sum(map(self.size.__getitem__, batch)) + self.size[operation] <= self.capacity[machine]
            and not (self.tools[operation] and any(self.job_of[mate] == self.job_of[operation] for mate in batch))
        )

    def passes_lots(self, earlier: int, later: int) -> bool:
        """Whether an operation gives its work to a successor lot by lot. A batch machine still takes whole jobs."""
        shares = self.lot_share
        return shares[earlier] is not None and shares[later] is not None and self.job_of[earlier] == self.job_of[later]

    @cached_property
    def may_strand(self) -> frozenset[int]:
        """The operations that some schedule may leave without open time: their hours end, or they may not pause."""
        if (
            not any(self.is_unbroken)
            and all(hours.shifts for hours in self.working_time)
            and not any(c.calendar for c in self.shop.crews)
        ):
            return frozenset()

        @cache
        def hours_end(machines: tuple[int, ...], crews: tuple[int, ...]) -> bool:
            workers = {ALWAYS_OPEN, *(self.worker_time[team.start] for crew in crews for team in self.teams_in[crew])}
            return not all(
                both_open(own, hours).shifts for own in {self.working_time[m] for m in machines} for hours in workers
            )

        options = enumerate(zip(self.is_unbroken, self.eligible, self.crews, strict=True))
        return frozenset(
            o for o, (is_unbroken, machines, crews) in options if is_unbroken or hours_end(machines, crews)
        )

    @cached_property
    def is_plain(self) -> tuple[bool, ...]:
        """For each operation, whether it uses nothing but the `PLAIN_FEATURES`, and so may take a fast path."""
        return operations_within(self.shop, PLAIN_FEATURES)

    @cached_property
    def route_order(self) -> tuple[int, ...]:
        """All operations, each after its predecessors."""
        if all(earlier < later for later, before in enumerate(self.route_before) for earlier in before):
            return tuple(range(len(self.operations)))
        return tuple(topological_order(self.route_before))

    @cached_property
    def routes(self) -> tuple[tuple[int, ...], ...]:
        """Each job's operations, each after its predecessors."""
        by_job = sorted(self.route_order, key=self.job_of.__getitem__)
        return tuple(tuple(by_job[numbers.start : numbers.stop]) for numbers in self.operations_of)

    @cached_property
    def flow_route(self) -> tuple[int, ...] | None:
        """The workcenters that every job visits once each and in this order, or None if the shop is no flow shop."""
        visits = {tuple(self.workcenter_of[operation] for operation in route) for route in self.routes}
        if len(visits) != 1 or any(a not in self.route_before[b] for route in self.routes for a, b in pairwise(route)):
            return None
        (centers,) = visits
        return centers if len(set(centers)) == len(centers) else None

    @cached_property
    def work_after(self) -> tuple[int, ...]:
        """For each operation, the longest chain of waits and shortest run times from its end to its job's end.

        Transfer lots can make the job end sooner than that.
        """
        tail, job_of, wait = [0] * len(self.operations), self.job_of, self.wait
        for operation in reversed(self.route_order):
            through = tail[operation] + self.shortest_run[operation]
            for earlier in self.route_before[operation]:
                if through + wait[earlier] > tail[earlier] and job_of[earlier] == job_of[operation]:
                    tail[earlier] = through + wait[earlier]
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
        return tuple([(job.id, str(operation.id)) for job in self.jobs for operation in job.operations])

    @cached_property
    def machine_labels(self) -> tuple[str, ...]:
        """What messages and charts call each machine."""
        return machine_labels(self.shop.workcenters)

    def operation_label(self, operation: int) -> str:
        """What messages and charts call an operation."""
        return f"{self.jobs[self.job_of[operation]].id}/{self.operations[operation].id}"


def lot_time(run: int, share: Fraction) -> int:
    """How long one transfer lot takes of a run, rounded up."""
    in_lot, in_job = share.as_integer_ratio()
    return -(-run * in_lot // in_job)


def _has_own_times(options: Mapping[str, Number | None]) -> bool:
    return set(options.values()) != {None}


def _own_times(numbers: Iterable[int], options: Mapping[str, Number | None], usual: Ratio) -> Mapping[int, Ratio]:
    """An operation's times per piece by the numbers of its machines or crews."""
    times = [usual if time is None else ratio(time) for time in options.values()]
    return frozendict(zip(numbers, times, strict=True))


def _ranges(sizes: Iterable[int]) -> tuple[range, ...]:
    """Consecutive ranges of these sizes."""
    return tuple(range(first, end) for first, end in pairwise(accumulate(sizes, initial=0)))


def _predecessors_in(job: Job, numbers: range) -> list[tuple[int, ...]]:
    if not job.any_order and {operation.after for operation in job.operations} == {None}:
        return [(), *zip(numbers[:-1])]
    return [tuple(numbers[position] for position in before) for before in predecessor_positions(job)]
