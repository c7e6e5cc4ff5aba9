"""What a plug-in subproblem solver sees. This module does not load numba."""

import math
import random
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

from lekin_py.engine.plugins.search import Search, Work
from lekin_py.model.errors import ScheduleError, listing

if TYPE_CHECKING:
    from lekin_py.engine.methods.shifting_bottleneck import subproblem as inner

NumberSequence = Iterable[int | tuple[int, Sequence[int]]]


class Subproblem:
    """One workcenter that is to be sequenced, with the rest of the shop reduced to paths.

    Times are in the shop's unit. Operations and machines are numbered from 0. A *sequence* lists every operation after
    its `predecessors`. Each goes to the machine where it ends first, unless it is in a pair (machine, operations),
    which is one batch there.

    Attributes:
        shop: The whole shop.
        objective: The name of the objective of the whole run.
        operations: The numbers of the operations, which index the lists below.
        work: Each operation as a `Work` of the whole shop, with its job.
        head: Each operation's earliest start.
        times: Each operation's run time on each machine; infinite where it cannot run.
        due: Each operation's latest end that makes no job late; for the makespan, minus the work that must follow.
        predecessors: For each operation, those that must come before it.
        capacity: For each machine, how many operations of size 1 it can run together.
        size: How much of a capacity each operation takes. A batch that is too large by size is run as several.
        random: A `random.Random` that follows from the run's seed.
    """

    def __init__(self, whole: "inner.Subproblem", search: Search) -> None:
        self._whole, unit = whole, whole.goal.ticks_per_unit
        self.shop, self.objective = search.shop, search.objective
        self.operations = range(whole.size)
        self.work: list[Work] = [search.operations[number] for number in whole.operations]
        self.head: list[float] = (whole.head / unit).tolist()
        self.times: list[list[float]] = (whole.machines.run / unit).tolist()
        self.due: list[float] = (whole.tables.due / unit).tolist()
        self.predecessors: list[list[int]] = [(column > -math.inf).nonzero()[0].tolist() for column in whole.delay.T]
        self.capacity: list[int] = whole.machines.capacity.tolist()
        self.size: list[int] = whole.machines.size.tolist()
        self.random = random.Random(int(whole.rng.integers(2**63)))

    def setup(self, before: int | None, operation: int, machine: int = 0) -> float:
        """Give the time to set up for an operation.

        Args:
            before: The operation before it on the machine, or None for no changeover.
            operation: The operation to set up for.
            machine: The machine, which matters where machines have their own changeovers.

        Returns:
            The operation's own setup, plus the changeover.
        """
        machines = self._whole.machines
        changeover = 0
        if before is not None and machines.changeover.size:
            row = machines.first_row[machine] + machines.family[before]
            changeover = machines.changeover[row, machines.family[operation]]
        return float((machines.own_setup[operation] + changeover) / self._whole.goal.ticks_per_unit)

    def is_over(self) -> bool:
        """Tell whether the solver should return.

        Returns:
            True once this subproblem's share of the time is used up.
        """
        return self._whole.is_over()

    def cost(self, order: NumberSequence) -> float:
        """Work out how good a sequence is.

        Args:
            order: A sequence, as `Subproblem` describes it.

        Returns:
            What is to be minimized, on a scale of its own; infinite if the sequence is impossible.
        """
        try:
            return self._whole.cost(self._steps(order))
        except ScheduleError:
            return math.inf

    def _steps(self, order: NumberSequence) -> "list[inner.MachineBatch]":
        from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch

        if not isinstance(order, Iterable):
            raise ScheduleError(f"an order is a list of operations, not {order!r:.60}")
        free = (self._whole.machines.available / self._whole.goal.ticks_per_unit).tolist()
        steps, placed = list[MachineBatch](), set[int]()
        for entry in order:
            machine, batch = entry if isinstance(entry, tuple) else (None, [entry])
            self._check(batch, placed)
            arrival = max(self.head[operation] for operation in batch)
            ends = [max(time, arrival) + max(self.times[o][m] for o in batch) for m, time in enumerate(free)]
            machine = ends.index(min(ends)) if machine is None else machine
            if machine not in range(len(free)) or ends[machine] == math.inf or len(batch) > self.capacity[machine]:
                raise ScheduleError(f"machine {machine} cannot run {list(batch)}")
            free[machine] = ends[machine]
            steps += [MachineBatch(machine, part) for part in self._split(batch, machine)]
            placed.update(batch)
        if absent := [str(operation) for operation in self.operations if operation not in placed]:
            raise ScheduleError(f"the order leaves out operation {listing(absent)}")
        return steps

    def _split(self, batch: Sequence[int], machine: int) -> list[tuple[int, ...]]:
        """A batch, cut wherever the sizes fill the machine."""
        parts: list[tuple[int, ...]] = []
        room = 0
        for operation in batch:
            if self.size[operation] > room:
                parts.append(())
                room = self.capacity[machine]
            parts[-1] += (operation,)
            room -= self.size[operation]
        return parts

    def _check(self, batch: Sequence[Any], placed: set[int]) -> None:
        for operation in batch or [None]:
            if not isinstance(operation, Integral) or operation not in self.operations:
                raise ScheduleError(f"there is no operation {operation!r:.60}; they are 0 to {self.operations[-1]}")
            if operation in placed:
                raise ScheduleError(f"the order has operation {operation} twice")
            if waited := [earlier for earlier in self.predecessors[operation] if earlier not in placed]:
                raise ScheduleError(f"the order has operation {operation} before its predecessor {waited[0]}")


@dataclass(frozen=True)
class PluginSolver:
    """A plug-in's function as a solver for the shifting bottleneck method."""

    function: Callable[[Subproblem], NumberSequence]
    search: Search

    def solve(self, subproblem: "inner.Subproblem") -> "list[inner.MachineBatch]":
        view = Subproblem(subproblem, self.search)
        return view._steps(self.function(view))
