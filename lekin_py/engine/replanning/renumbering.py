"""Which operation, machine and worker of a changed shop is which of the old one."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lekin_py.model.problem import NONE, Problem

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


NO_RENAMES = Renames()


class Renumbering:
    """The new number for each old one of the `operations`, `machines` and `workers`; NONE for one that has gone."""

    def __init__(self, old: Problem, new: Problem, renames: Renames = NO_RENAMES) -> None:
        self.old, self.new = old, new
        self.operations = _numbers(old.operation_numbers, new.operation_numbers, renames.jobs, renames.operations)
        self.machines = _numbers(old.machine_numbers, new.machine_numbers, renames.workcenters, renames.machines)
        self.workers = _numbers(_worker_numbers(old), _worker_numbers(new), renames.crews, {})

    def ticks(self, old_ticks: int) -> int:
        """A time in the new shop's ticks, rounded up."""
        return -(-old_ticks * self.new.ticks_per_unit // self.old.ticks_per_unit)


def _numbers(
    old: Mapping[Key, int], new: Mapping[Key, int], owners: Mapping[str, str], parts: Mapping[Key, str]
) -> list[int]:
    return [new.get((owners.get(key[0], key[0]), parts.get(key, key[1])), NONE) for key in old]


def _worker_numbers(problem: Problem) -> dict[Key, int]:
    """By crew and place in it: "welders.2" has the key ("welders", "2")."""
    return {name.rpartition(".")[::2]: number for number, name in enumerate(problem.workers)}
