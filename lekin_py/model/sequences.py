"""A schedule by number, as methods and drags produce it. `timing.by_name` translates it to and from a `Schedule`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

from lekin_py.model.facts import Assumed

Batch = tuple[int, ...]
"""Operations that run together. On an ordinary machine, just one."""


@dataclass(frozen=True)
class Sequences:
    """The open batches on each machine and operations of each resource, in order. Nobody changes the lists."""

    machines: Sequence[Sequence[Batch]]
    resources: Sequence[Sequence[int]] = ()
    """For each of `Problem.resources`: the workers, then the single tools, then the jobs that may go in any order."""
    holds: Mapping[int, int] = field(default_factory=dict)
    """By operation, the tick before which it may not start."""
    locked: frozenset[int] = frozenset()
    """The operations that keep their place when a method runs."""
    assumed: Assumed | None = None
    """Its now line, if it has one of its own, and the work that has begun by then although nobody has reported it."""

    def without(self, gone: Collection[int]) -> "Sequences":
        """The same sequences, less some operations."""
        batches = ((tuple(o for o in batch if o not in gone) for batch in each) for each in self.machines)
        return Sequences(
            [list(filter(None, each)) for each in batches],
            [[operation for operation in each if operation not in gone] for each in self.resources],
            {operation: hold for operation, hold in self.holds.items() if operation not in gone},
            self.locked.difference(gone),
            self.assumed,
        )
