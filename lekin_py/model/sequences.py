"""A schedule by number, as methods and drags produce it. `timing.by_name` translates it to and from a `Schedule`."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace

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
    held_by_program: frozenset[int] = frozenset()
    """The operations whose hold is not the planner's own, nor a lock's. Such a hold gives way to the planner."""

    def without_program_holds(self, among: Collection[int] | None = None) -> "Sequences":
        """The same sequences, less the holds that the program has set: all, or those of some operations."""
        ended = self.held_by_program if among is None else self.held_by_program.intersection(among)
        holds = {operation: hold for operation, hold in self.holds.items() if operation not in ended}
        return replace(self, holds=holds, held_by_program=self.held_by_program - ended)

    def with_holds_told_from(self, before: "Sequences | None") -> "Sequences":
        """The same sequences, with every hold marked as the program's unless the planner had set it `before`."""
        own = before.without_program_holds().holds if before else {}
        marked = (operation for operation, hold in self.holds.items() if own.get(operation) != hold)
        return replace(self, held_by_program=frozenset(marked))

    def __post_init__(self) -> None:
        if self.held_by_program:  # a mark ends with its hold, so that code which ends holds need not know of marks
            object.__setattr__(self, "held_by_program", self.held_by_program.intersection(self.holds) - self.locked)

    def without(self, gone: Collection[int]) -> "Sequences":
        """The same sequences, less some operations."""
        batches = ((tuple(o for o in batch if o not in gone) for batch in each) for each in self.machines)
        return Sequences(
            [list(filter(None, each)) for each in batches],
            [[operation for operation in each if operation not in gone] for each in self.resources],
            {operation: hold for operation, hold in self.holds.items() if operation not in gone},
            self.locked.difference(gone),
            self.assumed,
            self.held_by_program,
        )
