"""Reports from the floor: which machine one means, and the few things that are refused in them."""

from collections import defaultdict
from collections.abc import Sequence

from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.parts import (
    Crew,
    Job,
    Number,
    Operation,
    Report,
    TimeScale,
    Tool,
    Workcenter,
    has_begun,
    machine_labels,
    worker_ids,
)
from lekin_py.model.shop.ticks import date_of


class ReportedMachines:
    """Finds the machine of a report: in the operation's own workcenter, or else wherever its name is unambiguous."""

    def __init__(self, workcenters: Sequence[Workcenter]) -> None:
        self._centers = {center.id: center for center in workcenters}
        keys = [(center.id, machine.id) for center in workcenters for machine in center.machines]
        self._own = {key: number for number, key in enumerate(keys)}
        self._anywhere = {f"{center} / {machine}": number for (center, machine), number in self._own.items()}
        self._anywhere |= {label: number for number, label in enumerate(machine_labels(workcenters))}

    def number_of(self, operation: Operation) -> int:
        """The number in the shop of the machine on which an operation has begun, or an `InputError`."""
        machines = [machine.id for machine in self._centers[operation.workcenter].machines]
        if (name := operation.progress.machine if operation.progress else None) is None:
            name, *others = operation.machines or machines
            if others:
                raise InputError(f"its progress must name the machine: {listing([name, *others])}")
        if (number := self._own.get((operation.workcenter, name), self._anywhere.get(name))) is None:
            raise InputError(f"its progress is on {name!r}, and there is no such machine{suggestion(name, machines)}")
        return number


def _moment(time: Number, scale: TimeScale) -> str:
    date = date_of(time, scale)
    return str(time) if date is None else f"{time} ({date:%Y-%m-%d %H:%M})"


def check_report(report: Report, now: Number, scale: TimeScale, workers: Sequence[str]) -> None:
    """Refuse a report that contradicts itself or lies in the future. Its numbers are known to be times."""
    for word, time in (("starts", report.start), ("ends", report.end)):
        if time is not None and time > now:
            raise InputError(f"its progress {word} at {_moment(time, scale)}, after now, {_moment(now, scale)}")
    if report.start is not None and report.end is not None and report.end < report.start:
        end, start = _moment(report.end, scale), _moment(report.start, scale)
        raise InputError(f"its progress ends at {end}, before its start at {start}")
    if report.left == 0:
        raise InputError("its progress has nothing left; give it an end, and it is finished")
    if report.left is not None and report.end is not None:
        raise InputError("its progress has both an end and time left; it is either finished or not")
    if report.state == "open" and (report.left is None or report.worker is not None):
        raise InputError("its progress must give an end, a start, or only the time left")
    if report.worker is not None and report.worker not in workers:
        name = report.worker
        raise InputError(f"its progress is by {name!r}, and there is no such worker{suggestion(name, workers)}")


class Occupancy:
    """The running work on each machine, worker and tool."""

    def __init__(self, workcenters: Sequence[Workcenter], crews: Sequence[Crew], tools: Sequence[Tool]) -> None:
        self._finder, self._labels = ReportedMachines(workcenters), machine_labels(workcenters)
        self._machines = [(center, machine) for center in workcenters for machine in center.machines]
        self._room = {f"worker {name}": 1 for crew in crews for name in worker_ids(crew)}
        self._room |= {f"tool {tool.id}": tool.count for tool in tools}
        self._taken: dict[str, dict[str, int]] = defaultdict(dict)

    def _claims(self, operation: Operation) -> dict[str, int]:
        """How much an operation takes of each, if it is running."""
        if (report := operation.progress) is None or report.state != "running":
            return {}
        center, machine = self._machines[number := self._finder.number_of(operation)]
        claims = {}
        if not center.unlimited:
            self._room[name := f"machine {self._labels[number]}"] = machine.capacity
            claims[name] = min(operation.size, machine.capacity)
        if report.worker is not None and operation.attended != "setup":
            claims[f"worker {report.worker}"] = 1
        return claims | {f"tool {tool}": 1 for tool in operation.tools}

    def take(self, label: str, operation: Operation) -> None:
        """Note what an operation holds."""
        for name, size in self._claims(operation).items():
            self._taken[name][label] = size

    def clash(self, operation: Operation) -> str:
        """Why there is no room for an operation to be running, or else nothing."""
        for name, size in self._claims(operation).items():
            if size + sum(self._taken[name].values()) > self._room[name]:
                return f"{name} is taken by {listing(self._taken[name])}"
        return ""

    def check(self) -> None:
        """Raise an `InputError` if anything has more running work than it can hold."""
        for name, running in self._taken.items():
            if sum(running.values()) > (room := self._room[name]):
                raise InputError(
                    f"{listing(running)} are all reported as running, but {name} holds only {room} at a time"
                )


def check_running(
    jobs: Sequence[Job], workcenters: Sequence[Workcenter], crews: Sequence[Crew], tools: Sequence[Tool]
) -> None:
    """Refuse more running work on a machine, a worker or a tool than that can hold."""
    occupancy = Occupancy(workcenters, crews, tools)
    for job, operation in ((each, o) for each in jobs for o in each.operations if has_begun(o)):
        occupancy.take(f"{job.id}/{operation.id}", operation)
    occupancy.check()
