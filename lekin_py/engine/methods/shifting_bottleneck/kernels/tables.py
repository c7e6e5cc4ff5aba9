"""The arrays that the kernels work on. This module does not load numba."""

from typing import NamedTuple

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import Floats, Integers


class SinkObjective(NamedTuple):
    """The objective as a function of when the graph's sinks are reached."""

    measure: int
    """A `Measure`, as a plain number."""
    summed: bool
    """Whether the sinks' costs are added up; otherwise the largest counts."""
    counted: int
    """How many sinks, from the first, enter by `measure`. The others are maintenance, and add weighted tardiness."""
    due: Floats
    """By sink, the time against which it is measured."""
    weight: Floats
    """By sink, the factor of its cost. A sink of weight 0 is ignored."""
    setup_weight: float
    """The cost of one tick of setup."""
    ticks_per_unit: float
    """The ticks in the shop's unit of time, in which the rule TER measures earliness."""


class Tables(NamedTuple):
    """A `Subproblem`, packed for the kernels, which only read it.

    A *state* is one vector: when each operation is ready (`NO_PATH` once placed), when each sink is reached, when each
    machine is free, each machine's family, and the setup time so far.
    """

    goal: SinkObjective
    """What is minimised."""
    initial: Floats
    """The state with nothing placed."""
    reach: Floats
    """[operation, target]: the longest path from its end to each operation's start, and then to each sink."""
    run: Floats
    """[operation, machine]: the run time, or `IMPOSSIBLE` where the machine is not eligible."""
    own_setup: Floats
    """By operation, the setup that it needs whatever ran before."""
    family: Integers
    """By operation, its family's column in `changeover`."""
    changeover: Floats
    """[`first_row` + from family, to family]: the changeover time. Empty if the workcenter has none."""
    first_row: Integers
    """By machine, where its table begins in `changeover`."""
    capacity: Integers
    """By machine, the most that the sizes in a batch may add up to. A single operation always fits."""
    size: Integers
    """By operation, how much of a capacity it takes."""
    shortest: Floats
    """By operation, its own setup plus its run on the fastest machine."""
    due: Floats
    """By operation, the latest end at which it makes no sink late."""
    predecessor_count: Integers
    """By operation, how many of the workcenter's operations must come before it."""


class Scratch(NamedTuple):
    """The arrays that the kernels write to, since they cannot allocate any. A position is one in a linear order."""

    state: Floats
    """The state (see `Tables`) after the operations placed so far."""
    start: Floats
    """By position, when its batch starts in the linear order that was timed last."""
    end: Floats
    """By position, when that batch ends."""
    cluster: Integers
    """By position, the first position of the run without idle time that it belongs to on its machine."""
    critical: Integers
    """By a batch's first position: 1 if a longest path runs through it, 2 if one leaves the machine there, else 0."""
    marks: Integers
    """A number for each operation or position, which each kernel uses in its own way."""
    last_on: Integers
    """By machine, the last position seen on it during a walk through the linear order."""
    trial: LinearOrder
    """The linear order that a move proposes."""


class Network(NamedTuple):
    """The shop's graph. The arrays are by operation unless they say otherwise, and -1 stands for none.

    A batch is one node. Its first operation, the *leader*, stands for it.
    """

    first_arc: Integers
    """Where its route arcs begin: those of operation `o` are `first_arc[o]:first_arc[o + 1]`."""
    successor: Integers
    """By arc, the operation that it leads to."""
    lag: Floats
    """By arc, the least time from one's end to the other's start. A wait adds to it; transfer lots take from it."""
    sink: Integers
    """The sink that it leads to, if it ends its job."""
    sink_lag: Floats
    """The length of the arc to that sink."""
    release: Floats
    """Its earliest start, whatever comes before it."""
    duration: Floats
    """How long its batch takes, setup included."""
    leader: Integers
    """The leader of its batch."""
    next_mate: Integers
    """The next operation of the same batch."""
    next_on_machine: Integers
    """For a leader, the leader of the next batch on its machine."""
    head: Floats
    """Its earliest start in the graph as it stands."""
    by_rank: Integers
    """The leaders in topological order: each comes after all that it waits for."""
