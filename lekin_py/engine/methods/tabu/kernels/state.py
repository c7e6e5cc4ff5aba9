"""The arrays of the tabu search. Operation number N, one past the last, stands for "none" and has no length."""

from typing import Any, NamedTuple

import numpy as np

from lekin_py.engine.core.kernels.rng import Rng

Array = Any
"""A numpy array; those with records have no useful static type."""

NODE = np.dtype(
    [
        ("machine_before", "u4"),
        ("job_before", "u4"),
        ("machine_after", "u4"),
        ("job_after", "u4"),
        ("length", "i8"),
        ("earliest", "i8"),  # the job's release or the machine's availability
        ("delivery", "i8"),  # added to the end of a job's last operation; due dates enter here
        ("branches", "i4"),  # it has further predecessors or successors, in `arcs`
        ("machine", "i4"),
    ],
    align=True,
)
ROUTE = np.dtype(
    [("release", "i8"), *((name, "i4") for name in ("arcs_before", "arcs_after", "arcs_end", "modes", "modes_end"))],
    align=True,
)
MODE = np.dtype([("machine", "i8"), ("length", "i8")])
MACHINE = np.dtype([("available", "i8"), ("first", "i8"), ("end", "i8")])
WALK = np.dtype(
    [
        *((name, "i8") for name in ("iteration", "makespan", "best", "tenure", "tenure_spread", "stay", "stay_spread")),
        ("load_weight", "f8"),
        # The move chosen so far in this iteration, and a random one in case all are tabu.
        ("score", "f8"),
        *((name, "i8") for name in ("operation", "machine", "length", "slot")),
        *((name, "i8") for name in ("refused", "spare_operation", "spare_machine", "spare_length", "spare_slot")),
    ]
)
TABU_ENTRIES = 1 << 15


class DisjunctiveGraph(NamedTuple):
    """A schedule. `order` is topological, and `end` and `tail` are the longest paths up to and from each operation."""

    node: Array
    route: Array
    arcs: Array
    mode: Array
    machine: Array
    sequence: Array
    """Each machine's operations in order, from its `first` to its `end`, with "none" on either side."""
    slot: Array
    """Where an operation is in `sequence`."""
    order: Array
    position: Array
    end: Array
    tail: Array
    """The operation's own length included."""
    sinks: Array
    scratch: Array


class Memory(NamedTuple):
    walk: Array
    tabu: Array
    """By hash: the iteration until which an arc, or an operation's return to a machine, is forbidden."""
    rng: Rng
    best_order: Array
    best_machine: Array
