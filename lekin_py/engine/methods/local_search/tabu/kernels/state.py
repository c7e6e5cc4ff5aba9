"""The arrays of the tabu search. Operation number N, one past the last, stands for "none" and has no length."""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array, Index, Record, Small, Table
from lekin_py.engine.core.kernels.rng import Rng

LANES = 16
"""How many terms of a sum are worked on at once. They make a *group*."""
NO_PATH = -1e9
"""The length of a path that does not exist."""


class Vertex(Record):
    """An operation in the graph."""

    machine_before: Index
    job_before: Index
    machine_after: Index
    job_after: Index
    """Its neighbours on its machine and in its job."""
    length: int
    """Its setup and run on its present machine."""
    earliest: int
    """Its release or its machine's first instant, whichever is later."""
    delivery: int
    """Added to the end of a job's last operation. Due dates enter here."""
    branches: Small
    """1 if it has further predecessors or successors, in `arcs`."""
    machine: Small
    """Where it runs at present."""


class Route(Record):
    """What never changes about an operation."""

    release: int
    """Its earliest start."""
    arcs_before: Small
    arcs_after: Small
    arcs_end: Small
    """In `arcs`, where its further predecessors begin, where its further successors begin, and where those end."""
    modes: Small
    modes_end: Small
    """Its rows of `mode`."""


class Option(Record):
    """A machine that can run an operation."""

    machine: int
    length: int
    """The machine, and the setup and run there."""


class Line(Record):
    """A machine and its sequence."""

    available: int
    """Its first instant."""
    first: int
    end: int
    """Its stretch of `sequence`."""


class Walk(Record):
    """The single figures of a walk."""

    iteration: int
    """The clock by which a tabu ends."""
    cost: float
    best: float
    """The longest path or the sum of the present schedule, and the least of this walk."""
    noise: float
    """Up to so much is added to each move's estimate at random."""
    tenure: int
    tenure_spread: int
    """For how many iterations an arc stays reversed: the least, and a random extra."""
    score: float
    operation: int
    machine: int
    length: int
    slot: int
    """The best move so far in this iteration: its estimate, what it moves, and the machine, length and slot it gets."""
    refused: int
    spare_operation: int
    spare_machine: int
    spare_length: int
    spare_slot: int
    """How many moves were tabu, and a random one of them in case all are."""


class DisjunctiveGraph(NamedTuple):
    """A schedule. Arrays are by operation unless they say otherwise."""

    node: Table[Vertex]
    route: Table[Route]
    arcs: Array
    """Numbers of operations, in the ranges that `Route` names."""
    mode: Table[Option]
    machine: Table[Line]
    sequence: Array
    """Each machine's operations in order, with "none" on either side."""
    slot: Array
    """Where an operation is in `sequence`."""
    order: Array
    position: Array
    """The operations in a topological order, and where each is in it."""
    end: Array
    tail: Array
    """The longest paths up to an operation's end, and from its start."""
    sinks: Array
    """The operations that end a job."""
    scratch: Array


class SumTerm(Record):
    """One job's part in a sum: `factor` times how long after `reference` it is complete, or `free_until` at least."""

    sinks: int
    sinks_end: int
    """The operations that end the job, in the `sinks` of `JobTails`."""
    factor: float
    reference: int
    free_until: int


class Surroundings(Record):
    """An operation's neighbours in its job."""

    head: int
    successors_end: int
    """When its predecessors let it start, and the first end among its successors. All after those starts later."""


class JobTails(NamedTuple):
    """What the search for a sum needs besides the graph. Times are stretched, except in `term`."""

    term: Table[SumTerm]
    sinks: Array
    stretch: int
    """What the graph's times have been multiplied by."""
    tail: Array
    height: int
    """Rows of lanes, so many for each group. First come the longest paths from each operation's start, and from "none",
    to the jobs' ends; then from each operation's end to its own job's, if it is a sink; then rows to work in."""
    in_job: Array
    """By operation, the row with the longest paths from its end that do not begin on its machine."""
    factor: Array
    free_until: Array
    completion: Array
    avoiding: Array
    """By term, filled up to whole groups. The last has the longest paths that avoid the operation to be moved."""
    surroundings: Table[Surroundings]
    candidates: Array
    """The operations that may be moved in this iteration."""
    rise: Array
    """What each of its moves adds to the cost, by the places that it moves."""
    frontier: Array
    ready: Array
    """Operations, and when the work that comes sooner lets them start."""


class Memory(NamedTuple):
    """What one thread's walk remembers."""

    walk: Table[Walk]
    """One row."""
    tabu: Array
    """By hash: the iteration until which an arc, or an operation's return to a machine, is forbidden."""
    rng: Rng
    best_order: Array
    best_machine: Array
    """The `order` and the machines of the walk's best schedule."""
