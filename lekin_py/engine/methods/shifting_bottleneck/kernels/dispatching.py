"""The quick rules: TER, PEDD-O, BEDD-O and their variants, as one list scheduler.

`docs/shifting-bottleneck.md` explains them.
"""

import math

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import JOINS, MACHINE, OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, NO_PATH, Floats, Integers
from lekin_py.engine.methods.shifting_bottleneck.kernels.tables import Scratch, Tables
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import batch_end, changeover_to, place, reset
from lekin_py.engine.methods.shifting_bottleneck.tuning import FAR_FROM_DUE
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel

TER, DUE_DATE, FULL_BATCHES, FIRST_COME = range(4)
"""The rules. `TER` and `DUE_DATE` choose among the operations that have arrived; the other two wait for any."""
_PLACED = -1


@inlined
def _pressure(gap: float) -> float:
    """T + e^−E, where T is the tardiness and E the earliness of a job that ends `gap` after its due date."""
    return gap + 1 if gap > 0 else math.exp(gap) if gap > FAR_FROM_DUE else 0.0


@inlined
def _urgency(tables: Tables, state: Floats, operation: int, now: float) -> float:
    """How much Σ w (T + e^−E) rises if the operation starts now."""
    goal, count = tables.goal, len(tables.due)
    rise = 0.0
    for sink in range(len(goal.due)):
        reached = now + tables.shortest[operation] + tables.reach[operation, count + sink]
        if reached > state[count + sink]:
            new, old = reached - goal.due[sink], state[count + sink] - goal.due[sink]
            rise += goal.weight[sink] * (_pressure(new / goal.ticks_per_unit) - _pressure(old / goal.ticks_per_unit))
    return rise


@kernel
def _choose(tables: Tables, scratch: Scratch, rule: int, now: float, family: int, machine: int, room: int) -> int:
    """The rule's choice among those with no predecessor left, or -1. With a `family`, one that can join that batch."""
    chosen, best = -1, (0.0, 0.0)
    for operation in range(len(tables.due)):
        ready = scratch.state[operation]
        if scratch.marks[operation] or (rule <= DUE_DATE and ready > now):
            continue
        if family >= 0 and (tables.family[operation] != family or tables.run[operation, machine] == IMPOSSIBLE):
            continue
        if family >= 0 and tables.size[operation] > room:
            continue
        due = tables.due[operation]
        if rule == TER:
            index = -_urgency(tables, scratch.state, operation, now), due - tables.shortest[operation]
        else:
            index = (ready, due) if rule == FIRST_COME else (due, ready)
        if chosen < 0 or index < best:
            chosen, best = operation, index
    return chosen


@kernel
def _ends_first(tables: Tables, state: Floats, operation: int) -> tuple[int, float]:
    """The machine on which the operation would end first, and when."""
    chosen, best = 0, IMPOSSIBLE
    for machine in range(len(tables.capacity)):
        end = max(state[operation], state[tables.reach.shape[1] + machine]) + tables.run[operation, machine]
        end += tables.own_setup[operation] + changeover_to(tables, state, machine, tables.family[operation])
        if end < best:
            chosen, best = machine, end
    return chosen, best


@kernel
def _commit(tables: Tables, scratch: Scratch, order: LinearOrder, first: int, after: int) -> None:
    """Place a batch. `marks` counts each operation's unplaced predecessors, and is below 0 once it is placed."""
    place(tables, scratch.state, order, first, after)
    for position in range(first, after):
        operation = order[OPERATION, position]
        scratch.marks[operation] = _PLACED
        for later in range(len(tables.due)):
            scratch.marks[later] -= tables.reach[operation, later] != NO_PATH


@kernel
def _replay(tables: Tables, scratch: Scratch, order: LinearOrder, placed: int) -> None:
    """Bring the state to where it is after the first `placed` operations of the linear order."""
    reset(tables, scratch.state)
    for operation in range(len(tables.due)):
        scratch.marks[operation] = tables.predecessor_count[operation]
    first = 0
    while first < placed:
        after = min(batch_end(order, first), placed)
        _commit(tables, scratch, order, first, after)
        first = after


@entry
def dispatch(tables: Tables, scratch: Scratch, order: LinearOrder, rule: int, placed: int, until: int) -> int:
    """Keep the first `placed` operations and go on by the rule to `until` at least; how many are then placed."""
    _replay(tables, scratch, order, placed)
    state, width = scratch.state, tables.reach.shape[1]
    any_one = int(np.int64(-1))  # for a literal, numba would compile `_choose` a second time
    while placed < until:
        arrival = free = IMPOSSIBLE
        for operation in range(len(tables.due)):
            if not scratch.marks[operation]:
                arrival = min(arrival, state[operation])
        for machine in range(len(tables.capacity)):
            free = min(free, state[width + machine])
        now = max(arrival, free)
        operation = _choose(tables, scratch, rule, now, any_one, any_one, any_one)
        machine, family, after = _ends_first(tables, state, operation)[0], tables.family[operation], placed
        now, room = max(now, state[width + machine]), tables.capacity[machine]
        while operation >= 0:
            order[OPERATION, after], order[MACHINE, after], order[JOINS, after] = operation, machine, after > placed
            scratch.marks[operation] = _PLACED
            after += 1
            room -= tables.size[operation]
            operation = _choose(tables, scratch, rule, now, family, machine, room) if room > 0 else -1
        _commit(tables, scratch, order, placed, after)
        placed = after
    return placed


@entry
def branches(tables: Tables, scratch: Scratch, order: LinearOrder, placed: int, found: Integers) -> int:
    """List in `found` each operation, with its machine, that may come next and arrives before any other could end."""
    _replay(tables, scratch, order, placed)
    first_end, count = IMPOSSIBLE, 0
    for operation in range(len(tables.due)):
        if not scratch.marks[operation]:
            first_end = min(first_end, _ends_first(tables, scratch.state, operation)[1])
    for operation in range(len(tables.due)):
        if not scratch.marks[operation]:
            machine, end = _ends_first(tables, scratch.state, operation)
            if scratch.state[operation] < first_end or end == first_end:
                found[count, OPERATION], found[count, MACHINE] = operation, machine
                count += 1
    return count
