"""The annealer's moves. Each acts on a critical operation, or on the rival that it waits for.

A new move gets a member of `Move`, a branch in `make_move`, and a line in `useful_moves` if not all shops need it.
"""

from enum import IntEnum

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.edits import put_in, take_out
from lekin_py.engine.methods.local_search.annealing.kernels.relocation import (
    any_worker,
    batch_end,
    pull_predecessors,
    push_successors,
    relocate,
    relocate_claim,
)
from lekin_py.engine.methods.local_search.annealing.kernels.restoring import restore
from lekin_py.engine.methods.local_search.annealing.kernels.state import SearchState
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

_MACHINE = -1


class Move(IntEnum):
    """The kinds of move."""

    SWAP = 0
    """The operation and its rival change places."""
    AHEAD = 1
    """The operation passes its rival and some before that."""
    BEHIND = 2
    """The rival goes behind the operation and some after that."""
    PULL = 3
    """`AHEAD`, and the operation's predecessors come along."""
    PUSH = 4
    """`BEHIND`, and the rival's successors go along."""
    PULL_AND_PUSH = 5
    """`PULL`, and the last one that it passes goes to where the operation was, with its successors."""
    REASSIGN = 6
    """To another machine or worker."""
    EXCHANGE = 7
    """Two operations trade places."""
    TO_FAMILY = 8
    """To the side of another of its family."""
    GROUP = 9
    """A batch, or a run of one family, passes the next."""
    OTHER_TOOL = 10
    """To another of several equal tools."""
    RESTORE = 11
    """Any operation that has left its place in the old plan goes back there."""
    RESTORE_ROUTE = 12
    """`RESTORE`, and so do the others of its job."""


def useful_moves(shop: ShopTables, state: SearchState, has_choices: bool) -> Array:
    """By kind, whether it can do any good in this shop. `has_choices` means of machines or workers."""
    useful = np.ones(len(Move), bool)
    useful[[Move.TO_FAMILY, Move.GROUP]] = shop.machine["columns"].any() or (shop.machine["capacity"] > 1).any()
    useful[Move.REASSIGN] = has_choices
    useful[[Move.PULL, Move.PUSH, Move.PULL_AND_PUSH]] = len(shop.arcs) > 0
    useful[Move.OTHER_TOOL] = (shop.claim["resources_end"] - shop.claim["resources"] > 1).any()
    useful[[Move.RESTORE, Move.RESTORE_ROUTE]] = len(state.old_run) > 0
    return useful


@inlined
def _stride(state: SearchState) -> int:
    """How many places a move goes: mostly few, now and then many."""
    return int(1 / (tuning.LONGEST_STRIDE_ODDS + (1 - tuning.LONGEST_STRIDE_ODDS) * uniform(state.rng)))


@inlined
def _node_on(shop: ShopTables, state: SearchState, operation: int, resource: int) -> int:
    """The operation's claim on a resource; the operation itself if that is none of its tools."""
    for claim in range(shop.operation[operation].claims, shop.operation[operation].claims_end):
        if state.node[claim].worker == resource:
            return claim
    return operation


@inlined
def _contested(shop: ShopTables, state: SearchState, operation: int, rival: int) -> int:
    """The resource for which two operations compete, or `_MACHINE`."""
    if state.node[operation].machine == state.node[rival].machine:
        return _MACHINE
    for claim in range(shop.operation[operation].claims, shop.operation[operation].claims_end):
        if _node_on(shop, state, rival, state.node[claim].worker) != rival:
            return state.node[claim].worker
    return state.node[operation].worker


@inlined
def _neighbour(shop: ShopTables, state: SearchState, operation: int, resource: int, steps: int) -> int:
    """The operation so many places later on a resource or the `_MACHINE`, or earlier, or the last one there is."""
    place = operation if resource == _MACHINE else _node_on(shop, state, operation, resource)
    for _ in range(abs(steps)):
        node = state.node[place]
        if resource == _MACHINE:
            following = node.machine_before if steps < 0 else node.machine_after
        else:
            following = node.worker_before if steps < 0 else node.worker_after
        if shop.owner[following] >= state.statistics[0].count:
            break
        place = following
    return shop.owner[place]


@inlined
def _either(state: SearchState, operation: int, rival: int) -> int:
    return rival if rival >= 0 and coin(state.rng) else operation


@kernel
def make_move(shop: ShopTables, state: SearchState, kind: int, operation: int, rival: int) -> bool:
    """Relink the schedule by one move. False, with nothing changed, if this kind has nothing to do here."""
    if kind >= Move.RESTORE:
        return len(state.old_run) > 0 and restore(shop, state, kind == Move.RESTORE_ROUTE)
    if kind == Move.GROUP:
        return _move_group(shop, state, _either(state, operation, rival))
    if kind == Move.OTHER_TOOL:
        return _change_tool(shop, state, _either(state, operation, rival))
    if kind == Move.EXCHANGE:
        return _exchange(shop, state, _either(state, operation, rival))
    if kind == Move.REASSIGN or kind == Move.TO_FAMILY:
        return _reassign(shop, state, _either(state, operation, rival), kind)
    if rival < 0:
        return False
    own, other = state.node[operation], state.node[rival]
    resource, pulls = _contested(shop, state, operation, rival), kind == Move.PULL or kind == Move.PULL_AND_PUSH
    steps = 0 if kind == Move.SWAP else _stride(state) - (pulls or kind == Move.PUSH)
    most = tuning.WHOLE_ROUTE if coin(state.rng) else _stride(state)
    if pulls or kind == Move.AHEAD or (kind == Move.SWAP and coin(state.rng)):
        target = state.node[_neighbour(shop, state, rival, resource, -steps)].leader
        time, old_time = state.time[target].start, state.time[operation].start
        if kind == Move.PULL_AND_PUSH and target != operation:
            other = state.node[target]
            relocate(shop, state, target, other.mode, other.worker, old_time, state.position[operation] + 1)
        relocate(shop, state, operation, own.mode, own.worker, time, state.position[target])
        if pulls:
            pull_predecessors(shop, state, operation, most)
        if kind == Move.PULL_AND_PUSH:
            push_successors(shop, state, target, most)
    else:
        target = batch_end(state, _neighbour(shop, state, operation, resource, steps))
        free = relocate(
            shop, state, rival, other.mode, other.worker, state.time[target].start, state.position[target] + 1
        )
        if kind == Move.PUSH:
            state.time[rival].start = max(state.time[rival].start, free - state.timing[rival].length)
            push_successors(shop, state, rival, most)
    return True


@inlined
def _ready(shop: ShopTables, state: SearchState, operation: int) -> int:
    own = shop.operation[operation]
    ready = own.release
    for arc in range(own.before, own.after):
        ready = max(ready, state.end[shop.arcs[arc]] + shop.wait[shop.arcs[arc]])
    return min(ready, state.time[operation].start)


@inlined
def _any_mode(shop: ShopTables, state: SearchState, operation: int) -> int:
    """Another mode if there is one; of two draws, the quicker."""
    own, current = shop.operation[operation], state.node[operation].mode
    chosen = current
    for _ in range(min(own.modes_end - own.modes - 1, 2)):
        drawn = own.modes + below(state.rng, own.modes_end - own.modes - 1)
        drawn += drawn >= current
        chosen = drawn if chosen == current or shop.mode[drawn].run < shop.mode[chosen].run else chosen
    return chosen


@kernel
def _reassign(shop: ShopTables, state: SearchState, operation: int, kind: int) -> bool:
    """Move an operation to another machine or worker at about the same time, or beside one of its family."""
    place, start = state.node[operation], state.time[operation].start
    stays = uniform(state.rng) < (0.5 if kind == Move.TO_FAMILY else tuning.OTHER_WORKER_CHANCE * (place.worker >= 0))
    mode = place.mode if stays else _any_mode(shop, state, operation)
    same_crew = shop.mode[mode].workers == shop.mode[place.mode].workers
    worker = place.worker if same_crew and mode != place.mode else any_worker(shop, state, mode)
    ready = _ready(shop, state, operation)
    time, position = (
        ready + below(state.rng, start - ready + state.timing[place.leader].length // 2 + 2),
        state.position[operation],
    )
    if kind == Move.REASSIGN:
        if mode == place.mode and worker == place.worker:
            return False
    elif shop.machine[place.machine].is_unlimited:
        return False
    else:
        machine, family = shop.mode[mode].machine, shop.operation[operation].family
        step, mate = 1 if coin(state.rng) else -1, -1
        position += step
        while 0 <= position < state.statistics[0].count and mate < 0:
            other = state.order[position]
            if state.node[other].machine == machine and shop.operation[other].family == family:
                mate = (
                    other
                    if state.node[other].leader != place.leader and uniform(state.rng) < tuning.FAMILY_MATE_CHANCE
                    else -1
                )
            position += step
        if mate < 0:
            return False
        mate = state.node[mate].leader
        time, position = state.time[mate].start, state.position[mate] + (coin(state.rng))
    relocate(shop, state, operation, mode, worker, time, position)
    if uniform(state.rng) < (
        tuning.TAKE_ROUTE_TO_FAMILY_CHANCE if kind == Move.TO_FAMILY else tuning.TAKE_ROUTE_CHANCE
    ):
        pull_predecessors(shop, state, operation, _stride(state))
        push_successors(shop, state, operation, 2 * _stride(state))
    return True


@kernel
def _change_tool(shop: ShopTables, state: SearchState, operation: int) -> bool:
    """Give an operation another of several equal tools, at about the same time."""
    own = shop.operation[operation]
    claim = own.claims + below(state.rng, own.claims_end - own.claims)
    first, others = shop.claim[claim].resources, shop.claim[claim].resources_end - shop.claim[claim].resources - 1
    if own.claims == own.claims_end or not others:
        return False
    tool = first + (state.node[claim].worker - first + 1 + below(state.rng, others)) % (others + 1)
    place, ready = state.node[operation], _ready(shop, state, operation)
    time = state.time[operation].start
    relocate_claim(shop, state, claim, tool, time, state.position[operation])
    if coin(state.rng):
        relocate(
            shop,
            state,
            operation,
            place.mode,
            place.worker,
            ready + below(state.rng, time - ready + 1),
            state.position[operation],
        )
    return True


@inlined
def _mode_on(shop: ShopTables, state: SearchState, operation: int, machine: int, worker: int) -> int:
    own = shop.operation[operation]
    for number in range(own.modes, own.modes_end):
        mode = shop.mode[number]
        if mode.machine == machine and mode.workers <= worker < mode.workers_end:
            return number
    return -1


@kernel
def _exchange(shop: ShopTables, state: SearchState, operation: int) -> bool:
    """Trade places with an operation that runs at about the same time, on another machine or on its own."""
    place, count = state.node[operation], state.statistics[0].count
    if shop.machine[place.machine].is_unlimited:
        return False
    machine = (
        shop.mode[_any_mode(shop, state, operation)].machine
        if uniform(state.rng) < tuning.OTHER_MACHINE_CHANCE
        else place.machine
    )
    step, skip = 1 if coin(state.rng) else -1, _stride(state)
    position, partner = state.position[operation] + step, -1
    while 0 <= position < count and skip:
        other = state.node[state.order[position]]
        if other.machine == machine and other.leader != place.leader:
            partner, skip = state.order[position], skip - 1
        position += step
    if partner < 0:
        return False
    other = state.node[partner]
    own_worker, other_worker = place.worker, other.worker
    if min(own_worker, other_worker) >= 0 and coin(state.rng):
        own_worker, other_worker = other_worker, own_worker
    own_mode = _mode_on(shop, state, operation, machine, own_worker)
    other_mode = _mode_on(shop, state, partner, place.machine, other_worker)
    if min(own_mode, other_mode) < 0:
        return False
    own_time, other_time = state.time[operation].start, state.time[partner].start
    relocate(shop, state, partner, other_mode, other_worker, own_time, state.position[operation] + 1)
    relocate(shop, state, operation, own_mode, own_worker, other_time, state.position[partner] + 1)
    if shop.machine[machine].capacity > 1 or shop.machine[other.machine].capacity > 1:
        relocate(shop, state, partner, other_mode, other_worker, own_time, state.position[operation] + 1)
    return True


@inlined
def _group_edge(shop: ShopTables, state: SearchState, operation: int, step: int) -> int:
    """The first or last of an operation's batch, or on an ordinary machine of its unbroken run of one family."""
    if shop.machine[state.node[operation].machine].capacity > 1:
        return state.node[operation].leader if step < 0 else batch_end(state, operation)
    for _ in range(tuning.LONGEST_GROUP):
        following = _neighbour(shop, state, operation, wide(_MACHINE), step)
        if shop.operation[following].family != shop.operation[operation].family:
            break
        operation = following
    return operation


@kernel
def _move_group(shop: ShopTables, state: SearchState, operation: int) -> bool:
    """A batch, or a run of one family, passes the group beside it. Resources keep their sequences."""
    step = 1 if coin(state.rng) else -1
    first, last = _group_edge(shop, state, operation, wide(-1)), _group_edge(shop, state, operation, wide(1))
    beside = state.node[last].machine_after if step > 0 else state.node[first].machine_before
    if beside >= state.statistics[0].count:
        return False
    edge = _group_edge(shop, state, beside, step)
    behind = edge if step > 0 else state.node[edge].machine_before
    member, stop = first, state.node[last].machine_after
    in_batch = shop.machine[state.node[operation].machine].capacity > 1
    while member != stop:
        place = state.node[member]
        following, duty = place.machine_after, state.node[member].worker_before
        take_out(state, member)
        put_in(state, member, place.mode, place.machine, behind, int(in_batch and member != first), place.worker, duty)
        behind, member = member, following
    return True
