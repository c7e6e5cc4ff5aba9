"""Appending work to machines and resources, around locked work. It agrees with `construction.builder`."""

from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.core.kernels.timing import Needs, arrival_of, changeover, lot_time, time_work, worker_end
from lekin_py.engine.methods.rules.kernels.state import Board, Holder
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

Slot = tuple[int, int, int, int]
"""Start, setup, end and first lot."""
FAR = 2**62


@kernel
def _slot(shop: ShopTables, board: Board, leader: int, free: int, before: int) -> Slot:
    """The times of a batch in its members' modes, behind the node `before`, if all that it holds is `free` by then."""
    mode, member = shop.mode[board.placed[leader].mode], leader
    setup = run = run_from = last_lot = is_unbroken = wide(0)
    lot = lot_time(shop, leader, mode.machine, mode.run)
    while member >= 0:
        own, own_run = shop.operation[member], shop.mode[board.placed[member].mode].run
        first, ahead, last = arrival_of(shop, board.end, board.first_lot, member, own_run, lot)
        free, run_from, last_lot = max(free, first), max(run_from, ahead), max(last_lot, last)
        setup, run, is_unbroken = max(setup, own.own_setup), max(run, own_run), is_unbroken | own.is_unbroken
        member = wide(board.placed[member].mate)
    setup += changeover(shop, mode.machine, before, leader)
    start, end, first_lot = time_work(
        shop, mode, Needs(free, run_from, last_lot, wide(0), setup, run, lot, is_unbroken)
    )
    return start, setup, end, first_lot


@inlined
def _first_free(board: Board, first: int, end: int) -> int:
    free = wide(FAR)
    for resource in board.resource[first:end]:
        free = min(free, resource.free)
    return free


@kernel
def tools_free(shop: ShopTables, board: Board, operation: int) -> int:
    """When one of each tool that an operation holds is free, and its job if that may go in any order."""
    free = wide(0)
    for claim in shop.claim[shop.operation[operation].claims : shop.operation[operation].claims_end]:
        free = max(free, _first_free(board, claim.resources, claim.resources_end))
    return free


@inlined
def mode_on(shop: ShopTables, board: Board, operation: int, machine: int) -> int:
    """An operation's first mode on one of its machines."""
    mode, size = shop.operation[operation].modes, shop.operation[operation].modes_end - shop.operation[operation].modes
    while size > 1:
        half = size >> 1
        mode += half * (board.real_machine[shop.mode[mode + half - 1].machine] < machine)
        size -= half
    return mode


@kernel
def best_slot(shop: ShopTables, board: Board, leader: int, machine: int) -> Slot:
    """The slot at the end of a machine's sequence. The leader is left in the mode with which it ends first."""
    holder, placed, member = board.machine[machine], board.placed[leader], leader
    free, chosen, best = holder.free, wide(-1), (wide(FAR), wide(0), wide(FAR), wide(FAR))
    while member >= 0:
        if shop.operation[member].claims < shop.operation[member].claims_end:
            free = max(free, tools_free(shop, board, member))
        board.placed[member].mode = mode_on(shop, board, member, machine)
        member = wide(board.placed[member].mate)
    for number in range(placed.mode, shop.operation[leader].modes_end):
        mode = shop.mode[number]
        if board.real_machine[mode.machine] != machine:
            break
        placed.mode = number
        staffed = _first_free(board, mode.workers, mode.workers_end) if mode.workers >= 0 else 0
        slot = _slot(shop, board, leader, max(free, staffed), holder.last)
        if chosen < 0 or slot[2] < best[2]:
            chosen, best = number, slot
    placed.mode = chosen
    return best


@inlined
def _is_wanted(board: Board, resource: Holder, until: int) -> bool:
    """Whether locked work needs a resource before this time."""
    return resource.locked < resource.locked_end and until > board.placed[board.locked[resource.locked]].start


@kernel
def _last_in_time(board: Board, first: int, end: int, start: int, clear_until: int) -> int:
    """Of some resources that are free by `start`, the last to come free; if possible, one that no lock wants."""
    chosen, best = first, wide(-FAR)
    for number in range(first, end):
        resource = board.resource[number]
        merit = resource.free - (FAR >> 1) * _is_wanted(board, resource, clear_until)
        if resource.free <= start and merit > best:
            chosen, best = number, merit
    return chosen


@kernel
def append(shop: ShopTables, board: Board, leader: int, machine: int, slot: Slot) -> bool:
    """Append a batch with a free worker and free tools, and say so. Locked work in its way is appended instead."""
    placed, mode, (start, setup, end, first_lot) = board.placed, shop.mode[board.placed[leader].mode], slot
    if mode.workers >= 0:
        placed[leader].resource = _last_in_time(board, mode.workers, mode.workers_end, start, wide(0))
        placed[leader].lets_go = worker_end(shop, leader, mode, start, setup, end)
    member, begun = leader, start
    while member >= 0:
        for node in range(shop.operation[member].claims, shop.operation[member].claims_end):
            claim = shop.claim[node]
            placed[node].resource = _last_in_time(board, claim.resources, claim.resources_end, start, end)
            placed[node].lets_go = end
        member, begun = wide(placed[member].mate), max(begun, board.work[member].arrival)
    if len(board.locked) and _yields_to_locked(shop, board, leader, machine, begun + 1, max(end, begun + 1)):
        return False
    member = leader
    while member >= 0:
        placed[member].is_placed, placed[member].start = 1, start
        board.end[member], board.first_lot[member] = end, first_lot
        for node in range(shop.operation[member].claims, shop.operation[member].claims_end):
            _to_resource(board, node)
        member = wide(placed[member].mate)
    if mode.workers >= 0:
        _to_resource(board, leader)
    _to_machine(board, leader, machine)
    board.counters[0].total_setup += setup
    return True


@kernel
def _to_machine(board: Board, leader: int, machine: int) -> None:
    counters, holder, member, place = board.counters[0], board.machine[machine], leader, 0
    counters.turns += 1
    while member >= 0:
        board.placed[member].machine_turn, board.placed[member].place_in_batch = counters.turns, place
        member, place = wide(board.placed[member].mate), place + 1
    station = board.station[holder.station]
    if not station.is_unlimited:
        holder.free, holder.last, station.first_free = board.end[leader], leader, FAR
        for other in board.members[station.machines : station.machines_end]:
            station.first_free = min(station.first_free, board.machine[other].free)


@kernel
def _to_resource(board: Board, node: int) -> None:
    counters, placed = board.counters[0], board.placed[node]
    counters.turns += 1
    placed.resource_turn, board.resource[placed.resource].free = counters.turns, placed.lets_go


@inlined
def _yields_to_locked(shop: ShopTables, board: Board, leader: int, machine: int, begun: int, end: int) -> bool:
    """If a batch would disturb the next locked work on its machine or a resource, append that instead and say so."""
    holder, member = board.machine[machine], leader
    if holder.locked < holder.locked_end and not board.station[holder.station].is_unlimited:
        locked = wide(board.locked[holder.locked])
        after = _slot(shop, board, locked, max(end, board.placed[locked].start), leader)
        if after[0] > board.placed[locked].start or after[2] > board.end[locked]:
            holder.locked += 1
            _to_machine(board, locked, machine)
            return True
    while member >= 0:
        for node in range(shop.operation[member].claims, shop.operation[member].claims_end):
            if _yields_resource(board, node, begun):
                return True
        member = wide(board.placed[member].mate)
    return shop.mode[board.placed[leader].mode].workers >= 0 and _yields_resource(board, leader, begun)


@kernel
def _yields_resource(board: Board, node: int, begun: int) -> bool:
    resource = board.resource[board.placed[node].resource]
    if not _is_wanted(board, resource, max(board.placed[node].lets_go, begun)):
        return False
    resource.locked += 1
    _to_resource(board, wide(board.locked[resource.locked - 1]))
    return True
