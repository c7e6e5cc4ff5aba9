"""From an individual to a schedule."""

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.tables import NEVER, ShopTables
from lekin_py.engine.core.kernels.timing import arrival_of, lot_time
from lekin_py.engine.methods.genetic.kernels.insertion import (
    is_rigid,
    place,
    place_plain,
    set_times,
    setup_behind,
    times_behind,
)
from lekin_py.engine.methods.genetic.kernels.state import Board
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def copy(source: Array, target: Array) -> None:
    for index in range(len(source)):
        target[index] = source[index]


@kernel
def decode(shop: ShopTables, board: Board, order: Array, choice: Array) -> int:
    """Lay the operations out on the board. The answer is 0 if all is well, else by how much locks are missed."""
    slots = board.slot
    for node in range(len(board.machine_of), len(slots)):
        slots[node], board.frontier[node] = board.blank[node], node
    for lock in board.lock:
        member = lock.leader
        while member >= 0:
            slots[member] = board.blank[member]
            member = slots[member].mate
    for machine in range(len(board.load)):
        board.load[machine] = 0
    for gene in order:
        operation = wide(gene)
        mode = shop.mode[choice[operation] >> 1]
        board.machine_of[operation], slots[operation].mode = mode.machine, choice[operation] >> 1
        board.load[mode.machine] += mode.run
        if board.is_plain[operation]:
            place_plain(shop, board, operation, mode.machine, mode.run)
        else:
            place(shop, board, operation, wide(choice[operation]))
    excess = _check_locks(shop, board, order)
    for row in shop.lock:
        excess += slots[row.operation].end > NEVER
    return excess


@kernel
def _check_locks(shop: ShopTables, board: Board, order: Array) -> int:
    """By how much the locks are missed, now that their changeovers are known. After a shorter one, work moves up."""
    excess, shortened = 0, False
    for lock in board.lock:
        slot = board.slot[lock.leader]
        work = setup_behind(shop, board, lock.leader, slot.before) + slot.run
        more = work - lock.changeover - lock.work
        if more > 0 or is_rigid(shop, lock.leader, lock.machine):
            excess += abs(more)
        elif more < 0:
            set_times(shop, board, lock.leader, times_behind(shop, board, lock.leader, slot.before, slot.start))
            shortened = True
    if shortened and not excess:
        sort_by_rank(board, order)
        for operation in board.by_rank:
            if board.slot[operation].leader == operation:
                _retime(shop, board, wide(operation))
    return excess


@inlined
def _retime(shop: ShopTables, board: Board, leader: int) -> None:
    slot, machine = board.slot[leader], board.machine_of[leader]
    free, member, lot = board.slot[slot.before].end, leader, lot_time(shop, leader, machine, slot.run)
    if slot.worker >= 0:
        free = max(free, board.slot[slot.worker_before].worker_end)
    slot.ready = slot.run_from = slot.least_end = slot.is_unbroken = 0
    while member >= 0:
        own, run = shop.operation[member], shop.mode[board.slot[member].mode].run
        ready, run_from, slot.last_lot = arrival_of(shop, board.end, board.first_lot, member, run, lot)
        slot.ready, slot.run_from = max(slot.ready, ready), max(slot.run_from, run_from)
        slot.least_end, slot.is_unbroken = max(slot.least_end, own.least_end), slot.is_unbroken | own.is_unbroken
        for claim in board.slot[own.claims : own.claims_end]:
            free = max(free, board.slot[claim.worker_before].worker_end)
        member = board.slot[member].mate
    set_times(shop, board, leader, times_behind(shop, board, leader, slot.before, free))


@kernel
def sort_by_rank(board: Board, order: Array) -> None:
    """Sort the order into `by_rank`. A merge sort is stable, so each operation stays behind its predecessors."""
    slots, result, left_run, count, width = board.slot, board.by_rank, board.scratch, len(order), 1
    copy(order, result)
    while width < count:
        for middle in range(width, count, 2 * width):
            if slots[result[middle - 1]].rank <= slots[result[middle]].rank:
                continue
            copy(result[middle - width : middle], left_run)
            left, right, stop = 0, middle, min(middle + width, count)
            while left < width:
                place = left + right - width
                if right < stop and slots[result[right]].rank < slots[left_run[left]].rank:
                    result[place], right = result[right], right + 1
                else:
                    result[place], left = left_run[left], left + 1
        width *= 2
