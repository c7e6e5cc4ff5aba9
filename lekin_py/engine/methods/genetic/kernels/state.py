"""The arrays of the genetic algorithm. Nodes are numbered as in the core's tables.

An *order* lists the operations that are not locked, each after its predecessors. A *choice* is twice the number of an
operation's mode, plus 1 if it *trails*: it then leaves gaps alone, and joins the last batch even if that must wait.
"""

from typing import NamedTuple

from lekin_py.engine.core.kernels.arrays import Array, Record, Small, Table
from lekin_py.engine.core.kernels.rng import Rng
from lekin_py.engine.methods.genetic.tuning import Breeding

FAR = 2**62
"""The start of the node "none", which ends every sequence."""


class SlotRow(Record):
    """A node's place in a schedule. A batch's leader holds its links and its needs. A claim has its owner's times."""

    start: int
    end: int
    first_lot: int
    worker_end: int
    """Its times. The last is when it lets go of its worker, or a claim of its tool."""
    rank: int
    """Its start, or the rank of anything that it waits for if that is higher, as it can be with setups ahead."""
    ready: int
    run_from: int
    last_lot: int
    least_end: int
    is_unbroken: int
    """As in the core's `Needs`, without what its machine and resources add."""
    mode: int
    """Its row of the shop's `mode`."""
    own_setup: int
    run: int
    """The longest in its batch."""
    before: int
    after: int
    """Its neighbours on its machine."""
    worker_before: int
    worker_after: int
    worker: int
    """Its neighbours with its worker, who may be -1; for a claim, on its tool."""
    leader: int
    mate: int
    members: int
    """The first operation of its batch, the next member or -1, and the sum of their sizes."""
    sealed: int
    """1 once later work relies on its end."""
    lock: int
    """Its row of the board's `lock`, or -1."""


class LockedBatch(Record):
    """A locked operation, or the locked members of a batch."""

    leader: int
    machine: int
    """Its first operation, and where it runs."""
    changeover: int
    work: int
    """The changeover that it had, and the further setup and run."""


class Hint(Record):
    """A place where a mutation is likely to matter."""

    operation: Small
    """An operation on a critical path, or -1."""
    rival: Small
    """The one that it waits for on its machine or with its worker, or -1."""


class Statistics(Record):
    """How far an island has come."""

    generation: int
    """How many are complete."""
    parent: int
    mate: int
    """The places in the population of the two whose child is being bred."""
    inner_step: int
    """How many sets of choices have been tried for that child."""
    best_cost: float
    """That of `best_order` and `best_choice`."""


class Board(NamedTuple):
    """Where an individual is laid out as a schedule."""

    slot: Table[SlotRow]
    """By node."""
    end: Array
    first_lot: Array
    """Views of those columns of `slot`, for the core."""
    frontier: Array
    """For the node of each machine and resource, its latest operation that is not locked."""
    load: Array
    """By machine, the sum of its runs."""
    blank: Table[SlotRow]
    """The slots with nothing but the locked work in place."""
    lock: Table[LockedBatch]
    machine_of: Array
    """By operation."""
    is_plain: Array
    """By operation: it is `Problem.is_plain`, is not held back for its due date, and follows no wait; and the shop sets
    up nothing ahead."""
    by_rank: Array
    """The result of `sort_by_rank`."""
    scratch: Array


class Island(NamedTuple):
    """A population with a row for each individual, and the child that the inner algorithm is working on."""

    breeding: Breeding
    statistics: Table[Statistics]
    """One row."""
    order: Array
    choice: Array
    hint: Array
    energy: Array
    """The population. Selection goes by the energy, which is infinite for a founder that has not been priced."""
    child_order: Array
    inner_choice: Array
    inner_hint: Array
    inner_energy: Array
    """The child's order, and the inner population of choices for it. The last row of choices is the newest."""
    best_order: Array
    best_choice: Array
    """The cheapest individual so far."""
    flexible: Array
    """The operations that have something to choose."""
    marked: Array
    """Scratch space by operation, all False between two uses."""
    rng: Rng
