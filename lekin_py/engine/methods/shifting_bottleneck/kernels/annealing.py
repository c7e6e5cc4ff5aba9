"""The steps of simulated annealing on one subproblem."""

import math

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import JOINS, MACHINE, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.moves import batch_start, copy_order, reassign, shift, swap
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import NOISE, Floats
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Scratch, Tables
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import batch_end, time_order
from lekin_py.engine.methods.shifting_bottleneck.tuning import FARTHEST, REASSIGN_ABOVE, REBATCH_BELOW, SWAP_BELOW
from lekin_py.engine.runtime.compiling.kernel import entry, kernel

DRAWS_PER_STEP = 4


@kernel
def _propose(
    tables: Tables, scratch: Scratch, order: LinearOrder, kind: float, source_draw: float, target_draw: float
) -> bool:
    """Write a neighbour of the order into `scratch.trial`, chosen by three draws from [0, 1). It may be impossible."""
    count, machines = order.shape[1], len(tables.capacity)
    position = int(source_draw * count)
    source = batch_start(order, position)
    if kind < REBATCH_BELOW and position > 0 and tables.capacity[order[MACHINE, position - 1]] > 1:
        copy_order(order, scratch.trial)
        scratch.trial[JOINS, position] = 1 - order[JOINS, position]
        for mate in range(position, batch_end(order, position)):
            scratch.trial[MACHINE, mate] = order[MACHINE, position - 1]
        return True
    if kind > REASSIGN_ABOVE and machines > 1:
        reassign(scratch, order, source, int(target_draw * machines))
        return True
    low, high = max(position - FARTHEST, 0), min(position + FARTHEST + 1, count)
    target = batch_start(order, low + int(target_draw * (high - low)))
    if target == source:
        return False
    if REBATCH_BELOW <= kind < SWAP_BELOW:
        swap(scratch, order, min(source, target), max(source, target))
        return True
    return shift(tables, scratch, order, source, target)


@entry
def anneal(
    tables: Tables, scratch: Scratch, order: LinearOrder, best: LinearOrder, temperature: float, draws: Floats
) -> None:
    """Take a step for each row of draws. Both linear orders stay possible, and `best` is the cheapest seen."""
    cost, least = time_order(tables, scratch, order), time_order(tables, scratch, best)
    for step in range(len(draws)):
        if _propose(tables, scratch, order, draws[step, 0], draws[step, 1], draws[step, 2]):
            new = time_order(tables, scratch, scratch.trial)
            if new <= cost - temperature * math.log(1 - draws[step, 3]):
                copy_order(scratch.trial, order)
                cost = new
                if cost < least - NOISE:
                    copy_order(order, best)
                    least = cost
