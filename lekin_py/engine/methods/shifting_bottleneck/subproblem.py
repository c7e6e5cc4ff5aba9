"""What a subproblem solver is given, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, NO_PATH, Floats, Integers
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Scratch, SinkObjective, Tables
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import time_order
from lekin_py.engine.methods.shifting_bottleneck.tuning import CELLS_BETWEEN_LOOKS_AT_THE_CLOCK


class MachineBatch(NamedTuple):
    """A batch on a machine. On an ordinary machine the batch has one operation."""

    machine: int
    batch: tuple[int, ...]


@dataclass(frozen=True)
class Machines:
    """A workcenter's machines and its operations' needs. Both are numbered from 0; times are in ticks."""

    available: Floats
    capacity: Integers
    first_family: Integers
    """By machine; -1 for none."""
    run: Floats
    """[operation, machine]; infinite where the machine is not eligible."""
    own_setup: Floats
    family: Integers
    changeover: Floats
    """[`first_row` + from family, to family]; empty if the workcenter has no changeovers."""
    first_row: Integers
    """By machine, where its table begins in `changeover`."""
    size: Integers


@dataclass(frozen=True)
class Subproblem:
    """Sequencing one workcenter, with the rest of the shop reduced to longest paths. `-inf` means no path.

    A *sink* is a job's end. Where only the latest job counts, all jobs share one sink.
    """

    machines: Machines
    head: Floats
    """Each operation's earliest start."""
    delay: Floats
    """[a, b]: the least time from a's end to b's start. Where it is finite, a must come before b."""
    tail: Floats
    """[operation, sink]: the least time from the operation's end to the sink."""
    completion: Floats
    """The earliest time at which each sink is reached, however this workcenter is sequenced."""
    goal: SinkObjective
    current: Sequence[MachineBatch] | None
    """The linear order that the workcenter has now, if it is being solved again."""
    rng: np.random.Generator
    is_over: Callable[[], bool]
    """Once this is true, the solver should return the best that it has."""
    operations: Sequence[int] = ()
    """The operations' numbers in the whole shop."""

    @property
    def size(self) -> int:
        return len(self.head)

    def cost(self, steps: Sequence[MachineBatch]) -> float:
        """What the solver minimises. Infinite unless the steps hold each operation once and keep the rules."""
        complete = sorted(operation for _, batch in steps for operation in batch) == list(range(self.size))
        if not complete or not all(0 <= machine < len(self.machines.capacity) for machine, _ in steps):
            return IMPOSSIBLE
        return self.cost_of_order(linear_order_of(steps))

    def cost_of_order(self, order: LinearOrder) -> float:
        """The cost of a linear order, whose times are left in `scratch`."""
        return time_order(self.tables, self.scratch, order)

    def rounds_per_call(self, timings: int = 1) -> int:
        """How many rounds, each of so many timings of a linear order, fit between two looks at the clock."""
        return max(1, CELLS_BETWEEN_LOOKS_AT_THE_CLOCK // (timings * self.size * len(self.tables.initial)))

    @cached_property
    def tables(self) -> Tables:
        """The same subproblem in the form that the kernels take."""
        machines, goal = self.machines, self.goal
        return Tables(
            goal=goal,
            initial=np.concatenate([self.head, self.completion, machines.available, machines.first_family, [0.0]]),
            reach=np.hstack([self.delay, self.tail]),
            run=machines.run,
            own_setup=machines.own_setup,
            family=machines.family,
            changeover=machines.changeover,
            first_row=machines.first_row,
            capacity=machines.capacity,
            size=machines.size,
            shortest=machines.run.min(axis=1) + machines.own_setup,
            due=(goal.due - self.tail).min(axis=1, where=goal.weight > 0, initial=np.inf),
            predecessor_count=(self.delay != NO_PATH).sum(axis=0, dtype=np.int64),
        )

    @cached_property
    def scratch(self) -> Scratch:
        start, end = np.zeros((2, self.size))
        cluster, critical, marks = np.zeros((3, self.size), np.int64)
        last_on = np.zeros_like(self.machines.capacity)
        trial = np.zeros((3, self.size), np.int64)
        return Scratch(self.tables.initial.copy(), start, end, cluster, critical, marks, last_on, trial)


class SubproblemSolver(Protocol):
    """Anything that can sequence one workcenter: a built-in solver or a plug-in."""

    def solve(self, subproblem: Subproblem) -> Sequence[MachineBatch]:
        """All the operations, in one order across the machines that puts each after those that must precede it."""


def linear_order_of(steps: Sequence[MachineBatch]) -> LinearOrder:
    """A list of batches as the array that the kernels work on."""
    columns = [(operation, machine, place > 0) for machine, batch in steps for place, operation in enumerate(batch)]
    return np.array(columns, np.int64).T.copy()


def steps_of(order: LinearOrder) -> list[MachineBatch]:
    """A linear order as a list of batches."""
    steps: list[MachineBatch] = []
    for operation, machine, joins in order.T.tolist():
        steps.append(MachineBatch(machine, (*steps.pop().batch, operation) if joins else (operation,)))
    return steps
