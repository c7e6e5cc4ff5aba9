"""Putting one operation into the first gap where it disturbs nothing that is in place.

Work goes ahead of placed work only if it starts strictly sooner, which rules out cycles.
"""

from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.core.kernels.timing import WHOLE, arrival_of, changeover, lot_time, moves_in_lots, time_work
from lekin_py.engine.methods.genetic import tuning
from lekin_py.engine.methods.genetic.kernels.state import NEVER, Board
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def times_behind(shop: ShopTables, board: Board, leader: int, before: int, free: int) -> tuple[int, int, int]:
    """The start, end and first lot of a batch behind the node `before`, if machine and worker are `free` by then."""
    slot, machine = board.slot[leader], board.machine_of[leader]
    setup, lot = changeover(shop, machine, before, leader) + slot.own_setup, lot_time(shop, leader, machine, slot.run)
    hours = shop.machine[machine].hours
    return time_work(shop, hours, max(free, slot.ready), slot.last_lot, slot.least_end, setup, slot.run, lot)


@kernel
def set_times(board: Board, leader: int, times: tuple[int, int, int]) -> None:
    """Give all members of a batch their start, end and first lot."""
    member = leader
    while member >= 0:
        slot = board.slot[member]
        slot.start, slot.end, slot.first_lot = times
        member = slot.mate


@inlined
def _link(board: Board, operation: int, before: int, head: int) -> None:
    slots = board.slot
    slot, after = slots[operation], slots[before].after
    slot.before, slot.after = before, after
    slots[before].after = slots[after].before = operation
    if slot.start >= slots[board.frontier[head]].start:
        board.frontier[head] = operation


@inlined
def place_plain(shop: ShopTables, board: Board, operation: int, machine: int, run: int) -> None:
    """The fast path of `place`, for an operation that `is_plain`."""
    slots, own, head = board.slot, shop.operation[operation], len(board.machine_of) + machine
    ready, length = own.release, own.own_setup + run
    for arc in range(own.before, own.after):
        earlier = slots[shop.arcs[arc]]
        ready, earlier.sealed = max(ready, earlier.end), 1
    room, before = max(length, 1), board.frontier[head]
    for _ in range(tuning.LOOK_BACK):
        if slots[before].start < ready + room:
            break
        before = slots[before].before
    while max(ready, slots[before].end) + room > slots[slots[before].after].start:
        before = slots[before].after
    slot = slots[operation]
    slot.start = max(ready, slots[before].end)
    slot.end = slot.first_lot = slot.start + length
    slot.ready, slot.run, slot.own_setup = ready, run, own.own_setup
    slot.leader, slot.mate, slot.worker = operation, -1, -1
    _link(board, operation, before, head)


@kernel
def place(shop: ShopTables, board: Board, operation: int, choice: int) -> None:
    """Put an operation into the first gap on its machine, with the worker with whom it ends first."""
    slots, own, mode = board.slot, shop.operation[operation], shop.mode[choice >> 1]
    slot, machine, trails = slots[operation], mode.machine, choice & 1
    lot = lot_time(shop, operation, machine, mode.run)
    slot.ready, slot.last_lot = arrival_of(shop, board.end, board.first_lot, operation, lot)
    slot.run, slot.leader, slot.mate, slot.members, slot.sealed = mode.run, operation, -1, 1, 0
    slot.own_setup, slot.least_end = own.own_setup, own.least_end
    for arc in range(own.before, own.after):
        slots[shop.arcs[arc]].sealed = 1
    head = len(board.machine_of) + machine
    first = board.frontier[head]
    for _ in range(0 if trails else tuning.LOOK_BACK):
        if slots[first].start <= slot.ready:
            break
        first = slots[first].before
    before, worker_before, times = wide(-1), wide(-1), (wide(NEVER), wide(NEVER), wide(NEVER))
    for worker in range(mode.workers, mode.workers_end):
        found = _first_gap(shop, board, operation, first, worker, trails)
        if found[2][1] < times[1]:
            (before, worker_before, times), slot.worker = found, worker
        if slots[found[1]].end <= max(slot.ready, slots[first].end) and found[0] == first:
            break
    if slot.leader != operation:
        return
    set_times(board, operation, times)
    _link(board, operation, before, head)
    if slot.worker >= 0:
        slot.worker_before, slot.worker_after = worker_before, slots[worker_before].worker_after
        slots[worker_before].worker_after = slots[slot.worker_after].worker_before = operation
        head = len(board.machine_of) + len(shop.machine) + slot.worker
        if slot.start >= slots[board.frontier[head]].start:
            board.frontier[head] = operation


@kernel
def _first_gap(
    shop: ShopTables, board: Board, operation: int, before: int, worker: int, trails: int
) -> tuple[int, int, tuple[int, int, int]]:
    """What it follows on the machine and for the worker, and its times; unless it joins a batch on the way."""
    slots, machine = board.slot, board.machine_of[operation]
    slot, worker_before = slots[operation], len(slots) - 1
    if worker >= 0:
        worker_before = board.frontier[len(board.machine_of) + len(shop.machine) + worker]
        for _ in range(tuning.LOOK_BACK):
            if slots[worker_before].start <= max(slot.ready, slots[before].end):
                break
            worker_before = slots[worker_before].worker_before
    while True:
        if shop.machine[machine].capacity > 1 and _joins(shop, board, operation, before, trails):
            return before, worker_before, (slot.start, slot.end, slot.first_lot)
        earliest = max(slot.ready, max(slots[before].end, slots[worker_before].end))
        after, worker_after = slots[before].after, slots[worker_before].worker_after
        if earliest + slot.run > slots[after].start or not _may_precede(shop, board, operation, before, after):
            before = after
            continue
        start, end, first_lot = times_behind(shop, board, operation, before, earliest)
        if max(end, start + 1) > slots[after].start:
            before = after
        elif max(end, start + 1) > slots[worker_after].start:
            worker_before = worker_after
        else:
            return before, worker_before, (start, end, first_lot)


@inlined
def _may_precede(shop: ShopTables, board: Board, operation: int, before: int, after: int) -> bool:
    """Whether an operation may go between two nodes, by the changeover that the later one then needs.

    Placed work keeps its changeover. Locked work takes any that its lock allows, or any while that is broken.
    """
    if after == len(board.slot) - 1:
        return True
    machine = board.machine_of[operation]
    old, new = changeover(shop, machine, before, after), changeover(shop, machine, operation, after)
    if board.slot[after].lock < 0:
        return old == new
    had = board.lock[board.slot[after].lock].changeover
    if moves_in_lots(shop, after, machine):
        return new == had or old != had
    return new <= had or old > had


@kernel
def _joins(shop: ShopTables, board: Board, operation: int, leader: int, trails: int) -> bool:
    """Join a batch if that leaves its times alone, or if the operation trails and nothing relies on them yet."""
    slots, own, machine = board.slot, shop.operation[operation], board.machine_of[operation]
    slot, batch = slots[operation], slots[leader]
    if leader >= len(board.machine_of) or batch.members == shop.machine[machine].capacity:
        return False
    if shop.operation[leader].family != own.family:
        return False
    ready, least_end = max(batch.ready, slot.ready), max(batch.least_end, slot.least_end)
    own_setup, run, start, end = max(batch.own_setup, slot.own_setup), max(batch.run, slot.run), batch.start, batch.end
    if batch.lock >= 0:
        if ready > start or least_end > end or own_setup + run > board.lock[batch.lock].work:
            return False
    else:
        setup, earliest = (
            changeover(shop, machine, batch.before, leader) + own_setup,
            max(ready, slots[batch.before].end),
        )
        start, end, _ = time_work(
            shop, shop.machine[machine].hours, earliest, ready, least_end, setup, run, wide(WHOLE)
        )
        if (start != batch.start or end != batch.end) and not (trails and _may_wait(board, leader, start, end)):
            return False
    for arc in range(own.before, own.after):
        if slots[shop.arcs[arc]].start >= start:
            return False
    batch.ready, batch.least_end, batch.own_setup, batch.run = ready, least_end, own_setup, run
    slot.leader, slot.mate, batch.mate = leader, batch.mate, operation
    batch.members += 1
    set_times(board, leader, (start, end, end))
    return True


@inlined
def _may_wait(board: Board, leader: int, start: int, end: int) -> bool:
    batch, member = board.slot[leader], leader
    while member >= 0 and not board.slot[member].sealed:
        member = board.slot[member].mate
    return member < 0 and start >= batch.start and max(end, start + 1) <= board.slot[batch.after].start
