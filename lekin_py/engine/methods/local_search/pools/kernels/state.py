"""The arrays of the search on a list. A *unit* is a machine, a worker or a tool, and a pool is a range of units."""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array, Index, Record, Table
from lekin_py.engine.core.kernels.rng import Rng


class Step(Record):
    """An operation."""

    length: int
    release: int
    """Its setup and run, and its earliest start."""
    before: Index
    before_end: Index
    after: Index
    after_end: Index
    """Its predecessors and successors, in the shop's `arcs`."""
    needs: Index
    needs_end: Index
    """Its rows of `need`."""


class Need(Record):
    """An operation's need of one unit of a pool."""

    units: Index
    units_end: Index
    """The pool."""
    length: int
    """For how long from the operation's start."""


class Mark(Record):
    """The state of the units after some of the list, in two numbers."""

    total: int
    """The sum of the times at which they are free."""
    digest: int
    """A hash of those times, which does not tell the units of a pool apart."""


class Walk(Record):
    """The single figures of a search."""

    place: int
    """Where in the list the next move begins."""
    energy: float
    best_cost: float
    best_energy: float
    """That of the present list, and the figures of the best."""
    pull: float
    """The energy of a tick in the sum of the units' times."""
    grace: float
    """The rise in that sum that never ends a move."""
    least_stride: float
    most_stride: float
    """How many places an operation moves."""
    turns: int
    is_mirrored: int
    """1 if each sweep runs against the last one in time, which closes gaps; and 1 while time runs backwards."""


class Listing(NamedTuple):
    """One thread's list, and the shop as it sees it."""

    walk: Table[Walk]
    """One row."""
    step: Table[Step]
    """Each thread has its own, since mirroring swaps predecessors and successors."""
    need: Table[Need]
    outset: Array
    """By unit, when it is first free."""
    order: Array
    position: Array
    """The list, and where each operation is in it."""
    end: Array
    mark: Table[Mark]
    """The operations' ends; and by place in the list, the state before it."""
    free: Array
    """By unit, when it is free after the operations before `place`."""
    new_order: Array
    new_end: Array
    new_mark: Table[Mark]
    new_free: Array
    """The same with the move that is being tried."""
    is_moved: Array
    """By operation, whether that move takes it along."""
    best_order: Array
    """The best list, by start."""
    rng: Rng
