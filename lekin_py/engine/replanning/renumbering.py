"""Which operation, machine and resource of a changed shop is which of the old one."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

from frozendict import frozendict
from msgspec.structs import replace

from lekin_py.model.errors import InputError
from lekin_py.model.problem import NONE, Problem, Resource
from lekin_py.model.schedule import JobOrder, MachineOrder, Schedule, Step, ToolOrder, WorkerOrder
from lekin_py.model.shop.parts import Crew, Operation, Workcenter
from lekin_py.model.shop.revising import changed, with_each_operation
from lekin_py.model.shop.shop import Shop

Key = tuple[str, str]
"""The ids of a job and one of its operations, or of a workcenter and one of its machines."""


@dataclass(frozen=True)
class Renames:
    """New names by old ones, so that schedules follow. Operations and machines go by their owner's old name too."""

    jobs: Mapping[str, str] = field(default_factory=dict)
    operations: Mapping[Key, str] = field(default_factory=dict)
    workcenters: Mapping[str, str] = field(default_factory=dict)
    machines: Mapping[Key, str] = field(default_factory=dict)
    crews: Mapping[str, str] = field(default_factory=dict)

    def operation(self, key: Key) -> Key:
        """An operation's new key."""
        return self.jobs.get(key[0], key[0]), self.operations.get(key, key[1])

    def machine(self, key: Key) -> Key:
        """A machine's new key."""
        return self.workcenters.get(key[0], key[0]), self.machines.get(key, key[1])

    def resource(self, old: Resource) -> tuple[str, str, int]:
        """A resource's new kind, owner and number. A tool that is renamed is simply given out anew."""
        owners = {"worker": self.crews, "job": self.jobs}.get(old.kind, {})
        return old.kind, owners.get(old.owner, old.owner), old.number

    def worker(self, name: str) -> str:
        """A worker's new name."""
        crew, dot, number = name.rpartition(".")
        return self.crews.get(crew, crew) + dot + number

    def shop(self, old: Shop) -> Shop:
        """A shop with the new names, and all else as it was. One that has such a name already stays as it is."""
        if self == NO_RENAMES:
            return old

        def center(each: Workcenter) -> Workcenter:
            machines = [changed(m, id=self.machine((each.id, m.id))[1]) for m in each.machines]
            return changed(each, id=self.workcenters.get(each.id, each.id), machines=machines)

        def crew(each: Crew) -> Crew:
            away = {self.worker(name): spans for name, spans in each.away.items()}
            return changed(each, id=self.crews.get(each.id, each.id), away=away)

        jobs = [with_each_operation(job, partial(self._in_operation, job.id)) for job in old.jobs]
        try:
            return changed(
                old,
                workcenters=map(center, old.workcenters),
                crews=map(crew, old.crews),
                jobs=[changed(job, id=self.jobs[job.id]) if job.id in self.jobs else job for job in jobs],
                parts=[with_each_operation(part, partial(self._in_operation, "")) for part in old.parts],
            )
        except InputError:
            return old

    def _in_operation(self, job: str, old: Operation) -> Operation:
        def machine(name: str) -> str:
            return self.machine((old.workcenter, name))[1]

        report = old.progress
        new = replace(
            old,
            id=self.operation((job, str(old.id)))[1],
            workcenter=self.workcenters.get(old.workcenter, old.workcenter),
            after=old.after and tuple(self.operation((job, name))[1] for name in old.after),
            machines=old.machines and frozendict({machine(name): time for name, time in old.machines.items()}),
            crews=old.crews and frozendict({self.crews.get(name, name): time for name, time in old.crews.items()}),
            needs=tuple(self.jobs.get(name, name) for name in old.needs),
            progress=report
            and replace(
                report,
                machine=report.machine and machine(report.machine),
                worker=report.worker and self.worker(report.worker),
            ),
        )
        return old if new == old else new

    def schedule(self, old: Schedule) -> Schedule:
        """A schedule with the new names, and all else as it was."""
        if self == NO_RENAMES:
            return old

        def step(each: Step) -> Step:
            job, operation = self.operation((each.job, each.operation))
            return replace(each, job=job, operation=operation)

        return replace(
            old,
            machines=[
                MachineOrder(*self.machine((m.workcenter, m.machine)), [*map(step, m.steps)]) for m in old.machines
            ],
            workers=[WorkerOrder(self.worker(w.worker), [*map(self.operation, w.operations)]) for w in old.workers],
            tools=[ToolOrder(t.tool, t.number, [*map(self.operation, t.operations)]) for t in old.tools],
            jobs=[
                JobOrder(self.jobs.get(j.job, j.job), [self.operation((j.job, name))[1] for name in j.operations])
                for j in old.jobs
            ],
        )


NO_RENAMES = Renames()


class Renumbering:
    """The new number for each old one of the `operations`, `machines` and `resources`; NONE for one that has gone."""

    def __init__(self, old: Problem, new: Problem, renames: Renames = NO_RENAMES) -> None:
        self.old, self.new = old, new
        operations = new.operation_numbers
        resources: dict[tuple[str, str, int], int] = {each[:3]: number for number, each in enumerate(new.resources)}
        self.operations = [operations.get(renames.operation(key), NONE) for key in old.operation_keys]
        self.machines = [new.machine_numbers.get(renames.machine(key), NONE) for key in old.machine_numbers]
        self.resources = [resources.get(renames.resource(each), NONE) for each in old.resources]

    def ticks(self, old_ticks: int) -> int:
        """A time in the new shop's ticks, rounded up."""
        return -(-old_ticks * self.new.ticks_per_unit // self.old.ticks_per_unit)
