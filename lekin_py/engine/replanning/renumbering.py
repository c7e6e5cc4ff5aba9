"""Which operation, machine and resource of a changed shop is which of the old one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from msgspec.structs import replace

from lekin_py.model.problem import NONE, Problem, Resource
from lekin_py.model.schedule import JobOrder, MachineOrder, Schedule, Step, ToolOrder, WorkerOrder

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

    def schedule(self, old: Schedule) -> Schedule:
        """A schedule with the new names, and all else as it was."""
        if self == NO_RENAMES:
            return old

        def step(each: Step) -> Step:
            job, operation = self.operation((each.job, each.operation))
            return replace(each, job=job, operation=operation)

        def worker(name: str) -> str:
            crew, dot, number = name.rpartition(".")
            return self.crews.get(crew, crew) + dot + number

        return replace(
            old,
            machines=[
                MachineOrder(*self.machine((m.workcenter, m.machine)), [*map(step, m.steps)]) for m in old.machines
            ],
            workers=[WorkerOrder(worker(w.worker), [*map(self.operation, w.operations)]) for w in old.workers],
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
