"""How long an operation runs, and which of the machines and workers that it lists cannot serve it after all."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate

from lekin_py.model.shop.hours import ShopHours, WorkHours
from lekin_py.model.shop.parts import Crew, Job, Machine, Operation, TimeScale, Workcenter, has_begun
from lekin_py.model.shop.ticks import Ratio, ratio, to_ticks
from lekin_py.model.shop.working_time import ALWAYS_OPEN, NEVER, both_open

_NOISE = 10**14
_NO_WORKER = -1

TOO_LARGE = "it is too large for every batch machine"
NEVER_OPEN = "its machines and workers are never open together for long enough"
TOO_LONG = "it is unbroken and longer than every open stretch"
ON_ONE_MACHINE = {
    TOO_LARGE: "it is too large for that machine",
    NEVER_OPEN: "there is too little open time for it there",
    TOO_LONG: "it is unbroken and longer than every open stretch there",
}
"""The same causes, said of one option."""


def run_ticks(pieces: int, time: Ratio, speed: Ratio) -> int:
    """Pieces × time ÷ speed, rounded up. An excess of under 10^-14 is the noise of a floating-point number."""
    dividend = pieces * time[0] * speed[1]
    whole, rest = divmod(dividend, time[1] * speed[0])
    return whole + (rest != 0 and rest * _NOISE >= dividend)


class Eligibility:
    """Tries an operation on each of its machines, with each team of its crews."""

    def __init__(
        self, scale: TimeScale, crews: Sequence[Crew], workcenters: Sequence[Workcenter], hours: ShopHours
    ) -> None:
        self._scale, self._crews, self._hours = scale, crews, hours
        firsts = accumulate((len(center.machines) for center in workcenters), initial=0)
        self._centers = {center.id: (center, first) for center, first in zip(workcenters, firsts, strict=False)}

    @cached_property
    def _all_hours_go_on(self) -> bool:
        """Whether every machine and every crew have shifts in common, week after week."""
        machines = {machine.calendar for center, _ in self._centers.values() for machine in center.machines}
        crews, hours = {None, *(crew.calendar for crew in self._crews)}, self._hours.of
        return all(both_open(hours(machine), hours(crew)).shifts for machine in machines for crew in crews)

    def is_doubtful(self, operation: Operation) -> bool:
        """Whether any option of an operation may fail. For most none can, and nothing need be tried."""
        return (operation.unbroken or operation.size > 1 or not self._all_hours_go_on) and not has_begun(operation)

    def options(self, job: Job, operation: Operation) -> Iterator[tuple[int, int, str]]:
        """Each listed machine with the first worker of each team, or -1; and why they cannot serve, or nothing."""
        center, first = self._centers[operation.workcenter]
        numbers = [n for n, crew in enumerate(self._crews) if crew.id in (operation.crews or ())]
        staff = [(self._crews[n].id, team.start) for n in numbers for team in self._hours.teams[n]] or [
            ("", _NO_WORKER)
        ]
        own_times = operation.machines or {}
        faults: dict[object, str] = {}
        for number, machine in enumerate(center.machines, first):
            if operation.machines is None or machine.id in operation.machines:
                own = self._hours.machines[number]
                kind = own, machine.speed, machine.capacity, machine.available, own_times.get(machine.id)
                for crew, worker in staff:
                    if (kind, worker) not in faults:  # machines that are alike are tried once
                        hours = ALWAYS_OPEN if worker == _NO_WORKER else self._hours.workers[worker]
                        both = WorkHours.of(own, hours, operation.attended == "setup")
                        faults[kind, worker] = self._fault(job, operation, machine, crew, both, center.setup_ahead)
                    yield number, worker, faults[kind, worker]

    def _fault(self, job: Job, operation: Operation, machine: Machine, crew: str, hours: WorkHours, ahead: bool) -> str:
        if 1 < machine.capacity < operation.size:
            return TOO_LARGE
        times = (operation.crews or {}).get(crew), (operation.machines or {}).get(machine.id), operation.time, 0
        pieces, time = job.quantity * 10**self._scale.decimals, next(time for time in times if time is not None)
        release = max(job.release, operation.release or 0)
        setup, fixed, available, release = (
            to_ticks(t, self._scale) if t else 0
            for t in (operation.setup, operation.fixed_time, machine.available, release)
        )
        left = operation.progress and operation.progress.left
        run = to_ticks(left, self._scale) if left else run_ticks(pieces, ratio(time), ratio(machine.speed)) + fixed
        start = hours.first_start(available if ahead and run else max(available, release), setup, run, release)
        if hours.end(start, setup, run) > NEVER:
            return NEVER_OPEN
        return TOO_LONG if operation.unbroken and hours.first_unbroken(start, setup, run) >= NEVER else ""
