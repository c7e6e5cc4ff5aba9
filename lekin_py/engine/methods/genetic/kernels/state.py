"""The arrays of the genetic algorithm. The shop is the core's `ShopTables`, and nodes are numbered as there.

An *order* lists the operations that are not pinned, each after its predecessors. A *choice* is twice the number of an
operation's mode, plus 1 if it *trails*: it then leaves gaps alone, and joins the last batch even if that must wait.
"""

from typing import NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.rng import Rng
from lekin_py.engine.methods.tabu.kernels.state import Array

NEVER = 2**62
HINTS = 8


def _fields(kind: str, names: str) -> list[tuple[str, str]]:
    return [(name, kind) for name in names.split()]


SLOT = np.dtype(
    _fields("i8", "start end first_lot ready least_end own_setup run")
    + _fields("i8", "before after worker_before worker_after worker leader mate size sealed pinned")
)
"""A node's place in a schedule. A batch's leader holds its links and its needs, and `mate` chains its members.

A batch is `sealed` once later work relies on its end.
"""
PIN = np.dtype(_fields("i8", "leader machine changeover work"))
"""A pinned batch, with the changeover and the further work that it had. A slot's `pinned` is its number here, or -1."""
HINT = np.dtype(_fields("i4", "operation rival"))
"""An operation on a critical path, and the one that it waits for on its machine or worker, or -1."""
BREEDING = np.dtype(
    _fields("i8", "inner_population inner_generations")
    + _fields("f8", "crossover_rate mutation_rate inner_crossover_rate inner_mutation_rate")
)
STATISTICS = np.dtype(_fields("i8", "generation parent mate inner_step") + _fields("f8", "best_cost"))


class Board(NamedTuple):
    """Where an individual is laid out as a schedule."""

    slot: Array
    frontier: Array
    """For the node of each machine and worker, its latest operation that is not pinned."""
    load: Array
    blank: Array
    """The slots with nothing but the pinned work in place."""
    pin: Array
    machine_of: Array
    is_plain: Array
    """By mode: no changeovers, batches, closed time, crew, lots or wait for a due date."""
    by_start: Array
    scratch: Array
    weight_scale: int
    typical_run: float


class Island(NamedTuple):
    """A population with a row for each individual, and the child that the inner algorithm is working on."""

    breeding: Array
    statistics: Array
    order: Array
    choice: Array
    hint: Array
    energy: Array
    child_order: Array
    inner_choice: Array
    """The last row is for the newest offspring."""
    inner_hint: Array
    inner_energy: Array
    best_order: Array
    best_choice: Array
    flexible: Array
    """The operations that have something to choose."""
    marked: Array
    rng: Rng
