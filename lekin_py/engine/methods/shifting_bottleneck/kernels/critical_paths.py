"""CPI, the critical path improvement: local search that moves the batches on the longest paths.

A *cluster* is a run of batches that follow each other on one machine without idle time.
"""

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import JOINS, MACHINE, OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.moves import batch_start, copy_order, reassign, shift, swap
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import NOISE, Floats
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Scratch, Tables
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import batch_end, time_order
from lekin_py.engine.methods.shifting_bottleneck.tuning import MOST_TRIALS
from lekin_py.engine.runtime.compiling.kernel import entry, kernel

_ON_PATH, _CRITICAL_TAIL = 1, 2


@kernel
def _survey(tables: Tables, scratch: Scratch, order: LinearOrder) -> float:
    """Time the linear order, name each position's cluster by its first position, and mark what is critical.

    A batch has a critical tail if a longest path to a sink leaves the machine there, and is on a path if one runs
    through it.
    """
    cost, count = time_order(tables, scratch, order), order.shape[1]
    for machine in range(len(tables.capacity)):
        scratch.last_on[machine] = -1
    for position in range(count):
        before = scratch.last_on[order[MACHINE, position]]
        unbroken = before >= 0 and scratch.end[before] >= scratch.start[position]
        scratch.cluster[position] = scratch.cluster[before] if unbroken or order[JOINS, position] else position
        scratch.last_on[order[MACHINE, position]] = position
        scratch.critical[position] = scratch.marks[position] = 0
    for position in range(count - 1, -1, -1):
        reach, end, leaves = tables.reach[order[OPERATION, position]], scratch.end[position], False
        for sink in range(len(tables.goal.due)):
            leaves |= tables.goal.weight[sink] > 0 and end + reach[count + sink] >= scratch.state[count + sink]
        for later in range(position + 1, count):
            leaves |= scratch.critical[later] > 0 and end + reach[order[OPERATION, later]] >= scratch.start[later]
        first, cluster = batch_start(order, position), scratch.cluster[position]
        if leaves:
            scratch.marks[cluster] = _ON_PATH
        scratch.critical[first] = max(scratch.critical[first], _CRITICAL_TAIL if leaves else scratch.marks[cluster])
    return cost


@kernel
def _keep_if_better(tables: Tables, scratch: Scratch, order: LinearOrder, cost: float) -> bool:
    """Make `scratch.trial` the linear order if it costs less than `cost`, and say whether it does."""
    if time_order(tables, scratch, scratch.trial) >= cost - NOISE:
        return False
    copy_order(scratch.trial, order)
    return True


@kernel
def _move_in_cluster(tables: Tables, scratch: Scratch, order: LinearOrder, source: int, cost: float) -> bool:
    """Make the first move of this batch that lowers the cost, if there is one."""
    cluster, trials = scratch.cluster[source], 0
    for target in range(batch_end(order, source), order.shape[1]):
        if scratch.cluster[target] == cluster and scratch.critical[target] == _CRITICAL_TAIL and trials < MOST_TRIALS:
            trials += 1
            if shift(tables, scratch, order, source, target) and _keep_if_better(tables, scratch, order, cost):
                return True
    trials = 0 if scratch.critical[source] == _CRITICAL_TAIL else MOST_TRIALS
    for target in range(source - 1, cluster - 1, -1):
        may_try = trials < MOST_TRIALS or target == cluster
        if may_try and scratch.cluster[target] == cluster and not order[JOINS, target]:
            trials += 1
            if shift(tables, scratch, order, source, target) and _keep_if_better(tables, scratch, order, cost):
                return True
    return False


@kernel
def _change_machine(tables: Tables, scratch: Scratch, order: LinearOrder, source: int, cost: float) -> bool:
    """Give a batch to another machine, or in exchange for a neighbour there, if that lowers the cost."""
    machine, machines = order[MACHINE, source], len(tables.capacity)
    for offset in range(1, min(machines, MOST_TRIALS)):
        reassign(scratch, order, source, (machine + offset) % machines)
        if _keep_if_better(tables, scratch, order, cost):
            return True
    span = min(2 * machines, MOST_TRIALS // 2)
    for other in range(max(source - span, 0), min(source + span + 1, order.shape[1])):
        if order[MACHINE, other] != machine and not order[JOINS, other]:
            swap(scratch, order, min(source, other), max(source, other))
            if _keep_if_better(tables, scratch, order, cost):
                return True
    return False


@entry
def improve_span(tables: Tables, scratch: Scratch, order: LinearOrder, first: int, after: int) -> float:
    """Try CPI's moves on the batches at these positions. The linear order stays possible; its new cost comes back."""
    cost = _survey(tables, scratch, order)
    for source in range(first, after):
        if not order[JOINS, source] and (
            _move_in_cluster(tables, scratch, order, source, cost)
            or (scratch.critical[source] and _change_machine(tables, scratch, order, source, cost))
        ):
            cost = _survey(tables, scratch, order)
    return cost


@entry
def swap_at_random(tables: Tables, scratch: Scratch, order: LinearOrder, draws: Floats) -> float:
    """For each pair of draws from [0, 1), swap two batches of one cluster if that lowers the cost, which comes back."""
    cost = _survey(tables, scratch, order)
    for draw in range(len(draws)):
        one, size = batch_start(order, int(draws[draw, 0] * order.shape[1])), 0
        for position in range(order.shape[1]):
            if scratch.cluster[position] == scratch.cluster[one] and position != one and not order[JOINS, position]:
                scratch.marks[size] = position
                size += 1
        if size:
            other = scratch.marks[int(draws[draw, 1] * size)]
            swap(scratch, order, min(one, other), max(one, other))
            if _keep_if_better(tables, scratch, order, cost):
                cost = _survey(tables, scratch, order)
    return cost
