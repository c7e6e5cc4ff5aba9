"""The steps of simulated annealing on one subproblem."""

import math

from lekin_py.engine.bottleneck.kernels.moves import batch_start, copy_plan, reassign, shift, swap
from lekin_py.engine.bottleneck.kernels.tables import JOINS, MACHINE, NOISE, Floats, Plan, Scratch, Tables
from lekin_py.engine.bottleneck.kernels.timing import batch_end, time_plan
from lekin_py.engine.compiled.kernel import entry, kernel

DRAWS_PER_STEP = 4
_FARTHEST = 30


@kernel
def _propose(tables: Tables, scratch: Scratch, plan: Plan, kind: float, where: float, whither: float) -> bool:
    """Write a neighbour of the plan into `scratch.trial`, chosen by three draws from [0, 1). It may be impossible."""
    count, machines = plan.shape[1], len(tables.capacity)
    position = int(where * count)
    source = batch_start(plan, position)
    if kind < 0.3 and position > 0 and tables.capacity[plan[MACHINE, position - 1]] > 1:
        copy_plan(plan, scratch.trial)
        scratch.trial[JOINS, position] = 1 - plan[JOINS, position]
        for mate in range(position, batch_end(plan, position)):
            scratch.trial[MACHINE, mate] = plan[MACHINE, position - 1]
        return True
    if kind > 0.8 and machines > 1:
        reassign(scratch, plan, source, int(whither * machines))
        return True
    low, high = max(position - _FARTHEST, 0), min(position + _FARTHEST + 1, count)
    target = batch_start(plan, low + int(whither * (high - low)))
    if target == source:
        return False
    if 0.3 <= kind < 0.45:
        swap(scratch, plan, min(source, target), max(source, target))
        return True
    return shift(tables, scratch, plan, source, target)


@entry
def anneal(tables: Tables, scratch: Scratch, plan: Plan, best: Plan, temperature: float, draws: Floats) -> None:
    """Take a step for each row of draws. Both plans stay possible, and `best` is the cheapest seen."""
    cost, least = time_plan(tables, scratch, plan), time_plan(tables, scratch, best)
    for step in range(len(draws)):
        if _propose(tables, scratch, plan, draws[step, 0], draws[step, 1], draws[step, 2]):
            new = time_plan(tables, scratch, scratch.trial)
            if new <= cost - temperature * math.log(1 - draws[step, 3]):
                copy_plan(scratch.trial, plan)
                cost = new
                if cost < least - NOISE:
                    copy_plan(plan, best)
                    least = cost
