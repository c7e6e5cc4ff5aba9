"""Timing a linear order inside its subproblem, and what it costs."""

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import JOINS, MACHINE, OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, NO_PATH, Floats
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Scratch, SinkObjective, Tables
from lekin_py.engine.methods.shifting_bottleneck.tuning import TIE_BREAK
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel
from lekin_py.model.objectives import Measure

_TARDINESS, _EARLINESS = int(Measure.TARDINESS), int(Measure.EARLINESS)


@entry
def cost_at_sinks(goal: SinkObjective, times: Floats, first: int) -> float:
    """The cost when sink k is reached at `times[first + k]`. Slack breaks ties in tardiness, lateness in earliness."""
    total, worst = 0.0, NO_PATH
    for sink in range(len(goal.due)):
        weight = goal.weight[sink]
        gap = times[first + sink] - goal.due[sink]
        if weight == 0:
            cost = 0.0
        elif sink >= goal.counted:
            cost = weight * max(gap, 0.0)
        elif goal.measure == _TARDINESS and gap < 0:
            cost = TIE_BREAK * gap / weight
        elif goal.measure == _EARLINESS:
            cost = -weight * gap if gap < 0 else TIE_BREAK * gap
        else:
            cost = weight * gap
        if goal.summed or sink >= goal.counted:
            total += cost
        else:
            worst = max(worst, cost)
    return total if worst == NO_PATH else total + worst


@inlined
def batch_end(order: LinearOrder, first: int) -> int:
    """The position after the batch that begins at `first`."""
    after = first + 1
    while after < order.shape[1] and order[JOINS, after]:
        after += 1
    return after


@inlined
def changeover_to(tables: Tables, state: Floats, machine: int, family: int) -> float:
    """The changeover time from the family that the machine has in this state."""
    if not len(tables.changeover):
        return 0.0
    before = int(state[tables.reach.shape[1] + len(tables.capacity) + machine])
    return 0.0 if before < 0 else float(tables.changeover[tables.first_row[machine] + before, family])


@kernel
def place(tables: Tables, state: Floats, order: LinearOrder, first: int, after: int) -> tuple[float, float]:
    """Advance the state by the batch at `first:after`; its start and end, which is `IMPOSSIBLE` if it may not run so.

    An operation placed before one that must precede it is left with a ready time, by which `time_order` knows.
    """
    width, machine = tables.reach.shape[1], order[MACHINE, first]
    family = tables.family[order[OPERATION, first]]
    start, setup, run, load = state[width + machine], 0.0, 0.0, 0
    for position in range(first, after):
        operation = order[OPERATION, position]
        start = max(start, state[operation])
        setup = max(setup, tables.own_setup[operation])
        run = max(run, tables.run[operation, machine]) if tables.family[operation] == family else IMPOSSIBLE
        load += tables.size[operation]
        state[operation] = NO_PATH
    if run == IMPOSSIBLE or (load > tables.capacity[machine] and after - first > 1):
        return start, IMPOSSIBLE
    setup += changeover_to(tables, state, machine, family)
    end = start + setup + run
    for position in range(first, after):
        reach = tables.reach[order[OPERATION, position]]
        for target in range(width):
            through, known = end + reach[target], state[target]
            state[target] = through if through > known else known
    state[width + machine] = end
    state[width + len(tables.capacity) + machine] = family
    state[len(state) - 1] += setup
    return start, end


@inlined
def reset(tables: Tables, state: Floats) -> None:
    for index in range(len(state)):
        state[index] = tables.initial[index]


@entry
def extend(tables: Tables, state: Floats, order: LinearOrder, first: int, after: int) -> float:
    """Place one batch. The cost so far, which no later batch can lower unless the objective is earliness."""
    if place(tables, state, order, first, after)[1] == IMPOSSIBLE:
        return IMPOSSIBLE
    return cost_at_sinks(tables.goal, state, order.shape[1]) + tables.goal.setup_weight * float(state[len(state) - 1])


@entry
def time_order(tables: Tables, scratch: Scratch, order: LinearOrder) -> float:
    """The order's cost, `IMPOSSIBLE` if it breaks a rule. Its times and last state are left in the scratch space."""
    state, count = scratch.state, order.shape[1]
    reset(tables, state)
    first = 0
    while first < count:
        after = batch_end(order, first)
        start, end = place(tables, state, order, first, after)
        if end == IMPOSSIBLE:
            return IMPOSSIBLE
        for position in range(first, after):
            scratch.start[position], scratch.end[position] = start, end
        first = after
    for operation in range(count):
        if state[operation] != NO_PATH:
            return IMPOSSIBLE
    return cost_at_sinks(tables.goal, state, count) + tables.goal.setup_weight * float(state[len(state) - 1])
