"""The arrays that the kernels work on. This module does not load numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]

NO_PATH = -np.inf
IMPOSSIBLE = np.inf
NOISE = 1e-7
"""A cost must fall by more than this to count as better."""

LinearOrder = Integers
"""A workcenter's operations in one linear order, a column each. A batch is a run of columns with one machine."""
OPERATION, MACHINE, JOINS = range(3)
"""A linear order's rows. `JOINS` is 1 for an operation in the same batch as the one before it."""


class SinkObjective(NamedTuple):
    """The objective as a function of when the graph's sinks are reached.

    The first `counted` sinks enter by `measure`, as a sum or a maximum; the others are maintenance jobs, whose
    weighted tardiness is added. A sink of weight 0 is ignored.
    """

    measure: int
    summed: bool
    counted: int
    due: Floats
    weight: Floats
    setup_weight: float
    ticks_per_unit: float


class Tables(NamedTuple):
    """A `Subproblem`, packed. `reach` is its delays and tails side by side.

    A *state* is one vector: when each operation is ready (`NO_PATH` once placed), when each sink is reached, when each
    machine is free, each machine's family, and the setup time so far. `initial` is the state with nothing placed.
    """

    goal: SinkObjective
    initial: Floats
    reach: Floats
    run: Floats
    own_setup: Floats
    family: Integers
    changeover: Floats
    capacity: Integers
    shortest: Floats
    due: Floats
    predecessor_count: Integers


class Scratch(NamedTuple):
    """Scratch space. `start`, `end`, `cluster` and `critical` are by position in a order, `marks` has many uses."""

    state: Floats
    start: Floats
    end: Floats
    cluster: Integers
    critical: Integers
    marks: Integers
    last_on: Integers
    trial: LinearOrder


class Network(NamedTuple):
    """The shop's graph, by operation. A batch is one node: its leader, which has its `duration`, `head` and arcs.

    Route arcs are the slices `first_arc[o]:first_arc[o + 1]`; a `lag` below 0 lets transfer lots overlap. An operation
    that ends its job leads to a `sink`, over an arc of length `sink_lag`. `order` lists the leaders topologically.
    """

    first_arc: Integers
    successor: Integers
    lag: Floats
    sink: Integers
    sink_lag: Floats
    release: Floats
    duration: Floats
    leader: Integers
    next_mate: Integers
    next_on_machine: Integers
    head: Floats
    order: Integers
