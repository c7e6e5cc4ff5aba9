"""An old plan's order as the arrays with which the annealer counts resequenced operations."""

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array, Record, Small, Table
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.model.objectives import Measure


class OldPlace(Record):
    """Where the old plan had an operation."""

    machine: Small
    """-1 if no move can change whether it counts as resequenced."""
    rank: Small
    before: Small
    after: Small
    """Its neighbours on that machine, or -1."""


class OldRun(Record):
    """The longest run of a machine's operations that are in their old order."""

    length: int
    tried: int
    """Its length in the schedule, and with the move that has last been tried."""
    counted: int
    """The `stamp` of that move."""
    frozen: int
    frozen_end: int
    """The range of `frozen_rank` that comes first on the machine."""


def old_order_tables(encoding: Encoding) -> tuple[Table[OldPlace], Table[OldRun], Array, int]:
    """The places, the runs, the ranks of the frozen work, and the count as long as all runs are empty.

    The arrays have no rows if the run does not count resequenced operations.
    """
    problem, task = encoding.problem, encoding.task
    if (old := task.old_order) is None or not (task.calm_start or task.objectives_of(Measure.RESEQUENCED)):
        return OldPlace.zeros(0), OldRun.zeros(0), np.zeros(0, np.int64), 0
    place, run = OldPlace.zeros(encoding.count), OldRun.zeros(len(encoding.shop.machine))
    place["machine"] = place["before"] = place["after"] = -1
    sequences: list[list[int]] = [[] for _ in problem.machines]
    for operation in sorted(old.machine, key=old.rank.__getitem__):
        if old.machine[operation] in problem.eligible[operation]:
            sequences[old.machine[operation]].append(operation)
    frozen: list[int] = []
    count = old.unavoidable(problem)
    for machine, sequence in enumerate(sequences):
        if sequence and not problem.is_unlimited[machine]:
            place["machine"][sequence], place["rank"][sequence] = machine, [old.rank[o] for o in sequence]
            place["before"][sequence[1:]], place["after"][sequence[:-1]] = sequence[:-1], sequence[1:]
            ahead = [rank for rank in old.frozen.get(machine, ()) if rank > old.rank[sequence[0]]]
            run["frozen"][machine], run["frozen_end"][machine] = len(frozen), len(frozen) + len(ahead)
            frozen += ahead
            count += len(sequence) + len(ahead)
    return place, run, np.array(frozen, np.int64), count
