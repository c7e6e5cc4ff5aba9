"""The steps of simulated annealing on one subproblem."""

import math

from lekin_py.engine.methods.shifting_bottleneck.kernels.moves import batch_start, copy_order, reassign, shift, swap
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import (
    JOINS,
    MACHINE,
    NOISE,
    Floats,
    LinearOrder,
    Scratch,
    Tables,
)
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import batch_end, time_order
from lekin_py.engine.runtime.compiling.kernel import entry, kernel

DRAWS_PER_STEP = 4
_FARTHEST = 30


@kernel
def _propose(
    tables: Tables, scratch: Scratch, linear_order: LinearOrder, kind: float, where: float, whither: float
) -> bool:
    """Write a neighbour of the order into `scratch.trial`, chosen by three draws from [0, 1). It may be impossible."""
    count, machines = linear_order.shape[1], len(tables.capacity)
    position = int(where * count)
    source = batch_start(linear_order, position)
    if kind < 0.3 and position > 0 and tables.capacity[linear_order[MACHINE, position - 1]] > 1:
        copy_order(linear_order, scratch.trial)
        scratch.trial[JOINS, position] = 1 - linear_order[JOINS, position]
        for mate in range(position, batch_end(linear_order, position)):
            scratch.trial[MACHINE, mate] = linear_order[MACHINE, position - 1]
        return True
    if kind > 0.8 and machines > 1:
        reassign(scratch, linear_order, source, int(whither * machines))
        return True
    low, high = max(position - _FARTHEST, 0), min(position + _FARTHEST + 1, count)
    target = batch_start(linear_order, low + int(whither * (high - low)))
    if target == source:
        return False
    if 0.3 <= kind < 0.45:
        swap(scratch, linear_order, min(source, target), max(source, target))
        return True
    return shift(tables, scratch, linear_order, source, target)


@entry
def anneal(
    tables: Tables, scratch: Scratch, linear_order: LinearOrder, best: LinearOrder, temperature: float, draws: Floats
) -> None:
    """Take a step for each row of draws. Both linear orders stay possible, and `best` is the cheapest seen."""
    cost, least = time_order(tables, scratch, linear_order), time_order(tables, scratch, best)
    for step in range(len(draws)):
        if _propose(tables, scratch, linear_order, draws[step, 0], draws[step, 1], draws[step, 2]):
            new = time_order(tables, scratch, scratch.trial)
            if new <= cost - temperature * math.log(1 - draws[step, 3]):
                copy_order(scratch.trial, linear_order)
                cost = new
                if cost < least - NOISE:
                    copy_order(linear_order, best)
                    least = cost
