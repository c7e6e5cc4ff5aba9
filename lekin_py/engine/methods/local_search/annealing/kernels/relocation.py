"""Moving operations to a moment in time. The annealer's moves are made of these steps.

Places are found by the operations' starts. One that has been moved has the moment it was sent to as its start.
"""

from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.edits import (
    first_resource,
    put_claim,
    put_in,
    take_claim,
    take_out,
)
from lekin_py.engine.methods.local_search.annealing.kernels.state import SearchState
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def _is_ahead(state: SearchState, operation: int, time: int, position: int) -> bool:
    start = state.time[operation].start
    return bool(start < time or (start == time and state.position[operation] < position))


@inlined
def _last_ahead(
    shop: ShopTables, state: SearchState, ring: int, near: int, on_machine: bool, time: int, position: int
) -> int:
    """The last node of a ring that starts before `time`, or then but before `position`; sought from `near`."""
    while near != ring and not _is_ahead(state, near if on_machine else shop.owner[near], time, position):
        near = state.node[near].machine_before if on_machine else state.node[near].worker_before
    while True:
        following = state.node[near].machine_after if on_machine else state.node[near].worker_after
        if following == ring or not _is_ahead(
            state, following if on_machine else shop.owner[following], time, position
        ):
            return near
        near = following


@inlined
def batch_end(state: SearchState, member: int) -> int:
    """The last operation of a batch."""
    while state.node[state.node[member].machine_after].follows:
        member = state.node[member].machine_after
    return member


@inlined
def has_room(shop: ShopTables, state: SearchState, last: int, operation: int) -> bool:
    """Whether an operation can join the batch that ends with the node `last`."""
    if last >= state.statistics[0].count or shop.operation[last].family != shop.operation[operation].family:
        return False
    size, member = shop.operation[operation].size + shop.operation[last].size, last
    while state.node[member].follows:
        member = state.node[member].machine_before
        size += shop.operation[member].size
    return size <= shop.machine[state.node[last].machine].capacity


@kernel
def relocate_claim(shop: ShopTables, state: SearchState, claim: int, tool: int, time: int, position: int) -> int:
    """Move a claim behind all that starts before `time` on a tool. Gives when that is free."""
    ring = first_resource(shop, state) + tool
    near = state.node[claim].worker_before if tool == state.node[claim].worker else ring
    take_claim(shop, state, claim)
    after = _last_ahead(shop, state, ring, near, False, time, position)
    put_claim(shop, state, claim, tool, after)
    return state.end[shop.owner[after]]


@kernel
def relocate(
    shop: ShopTables, state: SearchState, operation: int, mode: int, worker: int, time: int, position: int
) -> int:
    """Move an operation behind all that starts before `time` on its machine and resources. Gives when they are free."""
    count, place, machine = state.statistics[0].count, state.node[operation], shop.mode[mode].machine
    ring, worker_ring = count + machine, first_resource(shop, state) + worker
    near = place.machine_before if machine == place.machine else ring
    near_duty = place.worker_before if worker == place.worker else worker_ring
    old_leader = place.leader
    take_out(state, operation)
    behind, follows = batch_end(state, _last_ahead(shop, state, ring, near, True, time, position)), 0
    free = state.end[behind]
    if shop.machine[machine].capacity > 1 and uniform(state.rng) < tuning.JOIN_CHANCE:
        next_batch = batch_end(state, state.node[behind].machine_after)
        for last in (behind, next_batch) if coin(state.rng) else (next_batch, behind):
            if not follows and state.node[last].leader != old_leader and has_room(shop, state, last, operation):
                behind, follows, time = last, 1, state.time[last].start
                free = time
    after = -1
    if worker >= 0:
        after = _last_ahead(shop, state, worker_ring, near_duty, False, time, position)
        free = max(free, state.time[after].start if shop.operation[after].has_setter else state.end[after])
    for claim in range(shop.operation[operation].claims, shop.operation[operation].claims_end):
        free = max(free, relocate_claim(shop, state, claim, state.node[claim].worker, time, position))
    put_in(state, operation, mode, machine, behind, follows, worker, after)
    state.time[operation].start = time
    return free


@inlined
def any_worker(shop: ShopTables, state: SearchState, mode: int) -> int:
    """A random one of a mode's workers, or -1."""
    own = shop.mode[mode]
    return own.workers + below(state.rng, own.workers_end - own.workers) if own.workers >= 0 else -1


@inlined
def _lead_time(shop: ShopTables, state: SearchState, operation: int) -> int:
    """From an operation's start until its successors can start."""
    time = state.time[operation]
    ready = time.first_lot if shop.operation[operation].lot else state.end[operation]
    lead = min(ready - time.kept_start, state.timing[state.node[operation].leader].length)
    return max(lead + shop.wait[operation], 1)


@kernel
def pull_predecessors(shop: ShopTables, state: SearchState, operation: int, most: int) -> None:
    """Move up to `most` of the operations before it in its job ahead, so that they end in time for it."""
    state.scratch[0], size, done = operation, 1, 0
    while done < size:
        later = state.scratch[done]
        done += 1
        for arc in range(shop.operation[later].before, shop.operation[later].after):
            earlier = shop.arcs[arc]
            lead, own, place = _lead_time(shop, state, earlier), shop.operation[earlier], state.node[earlier]
            time = state.time[later].start - lead
            if time < state.time[earlier].start and size <= min(most, tuning.MOST_SHIFTED):
                time = max(time, own.release)
                relocate(shop, state, earlier, place.mode, place.worker, time - below(state.rng, lead), wide(0))
                state.time[earlier].start, state.scratch[size] = time, earlier
                size += 1


@kernel
def push_successors(shop: ShopTables, state: SearchState, operation: int, most: int) -> None:
    """Move up to `most` of the operations after it in its job back, so that no machine stands idle waiting for them."""
    state.scratch[0], size, done = operation, 1, 0
    while done < size:
        earlier = state.scratch[done]
        done += 1
        for arc in range(shop.operation[earlier].after, shop.operation[earlier].arcs_end):
            later = shop.arcs[arc]
            lead, place = _lead_time(shop, state, earlier), state.node[later]
            time = state.time[earlier].start + lead
            if time > state.time[later].start and size <= min(most, tuning.MOST_SHIFTED):
                free = relocate(shop, state, later, place.mode, place.worker, time - below(state.rng, lead), wide(0))
                state.time[later].start, state.scratch[size] = max(time, free), later
                size += 1
