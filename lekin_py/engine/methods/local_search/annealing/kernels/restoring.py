"""The moves that put operations back where an old plan had them."""

from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.relocation import (
    any_worker,
    pull_predecessors,
    push_successors,
    relocate,
)
from lekin_py.engine.methods.local_search.annealing.kernels.state import SearchState
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@kernel
def restore(shop: ShopTables, state: SearchState, with_route: bool) -> bool:
    """Put some operation that is out of place back, alone or with all that are so in its job."""
    count, operation = state.statistics[0].count, wide(-1)
    for _ in range(tuning.DRAWS_TO_RESTORE):
        drawn = below(state.rng, count)
        if _is_out_of_place(state, drawn):
            operation = drawn
            break
    if operation < 0 or not _put_back(shop, state, operation):
        return False
    first = last = operation
    job = shop.operation[operation].job
    while with_route and first > 0 and shop.operation[first - 1].job == job:
        first -= 1
    while with_route and last + 1 < count and shop.operation[last + 1].job == job:
        last += 1
    for other in range(first, last + 1):
        if other != operation and _is_out_of_place(state, other):
            _put_back(shop, state, other)
    if uniform(state.rng) < tuning.RESTORE_AND_SHIFT_CHANCE:
        pull_predecessors(shop, state, operation, wide(tuning.WHOLE_ROUTE))
        push_successors(shop, state, operation, wide(tuning.WHOLE_ROUTE))
    return True


@kernel
def _is_out_of_place(state: SearchState, operation: int) -> bool:
    """Whether an old operation is on another machine, or in the wrong order with its nearest old neighbours."""
    old, count = state.old_place[operation], state.statistics[0].count
    if old.machine < 0 or state.node[operation].machine != old.machine:
        return old.machine >= 0
    before, after = state.node[operation].machine_before, state.node[operation].machine_after
    while before < count and state.old_place[before].machine != old.machine:
        before = state.node[before].machine_before
    while after < count and state.old_place[after].machine != old.machine:
        after = state.node[after].machine_after
    if before < count and state.old_place[before].rank > old.rank:
        return True
    return after < count and state.old_place[after].rank < old.rank


@inlined
def _old_neighbour(state: SearchState, operation: int, is_before: bool) -> int:
    """The nearest of those before or after it in the old plan that is still on that machine, or -1."""
    other, machine = operation, state.old_place[operation].machine
    for _ in range(tuning.OLD_NEIGHBOURS_TRIED):
        other = wide(state.old_place[other].before if is_before else state.old_place[other].after)
        if other < 0:
            break
        if state.node[other].machine == machine and (coin(state.rng) or not _is_out_of_place(state, other)):
            return other
    return -1


@kernel
def _put_back(shop: ShopTables, state: SearchState, operation: int) -> bool:
    """Move an operation to its old machine, beside one of its old neighbours."""
    place, own, machine = state.node[operation], shop.operation[operation], state.old_place[operation].machine
    mode, worker = wide(-1), place.worker
    for number in range(own.modes, own.modes_end):
        each = shop.mode[number]
        if each.machine == machine and (mode < 0 or each.workers <= worker < each.workers_end):
            mode = number
    if mode < 0:
        return False
    if not shop.mode[mode].workers <= worker < shop.mode[mode].workers_end:
        worker = any_worker(shop, state, mode)
    is_before = coin(state.rng)
    neighbour = _old_neighbour(state, operation, is_before)
    if neighbour < 0:
        is_before = not is_before
        neighbour = _old_neighbour(state, operation, is_before)
    time, position = state.time[operation].start, state.position[operation]
    if neighbour >= 0:
        time, position = state.time[neighbour].start, state.position[neighbour] + is_before
    relocate(shop, state, operation, mode, worker, time, position)
    return True
