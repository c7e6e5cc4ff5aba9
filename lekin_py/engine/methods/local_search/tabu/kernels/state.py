"""The arrays of the tabu search. Operation number N, one past the last, stands for "none" and has no length."""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array, Index, Record, Small, Table
from lekin_py.engine.core.kernels.rng import Rng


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
    makespan: int
    best: int
    """That of the present schedule, and the least of this walk."""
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
