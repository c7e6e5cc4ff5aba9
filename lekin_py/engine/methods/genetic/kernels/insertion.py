"""Putting one operation into the first gap where it disturbs nothing that is in place.

Work goes ahead of placed work only if its rank lies strictly before that one's start, which rules out cycles.
"""

from lekin_py.engine.core.kernels import timing
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.genetic import tuning
from lekin_py.engine.methods.genetic.kernels.state import FAR, Board
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

Times = tuple[int, int, int]
"""Start, end and first lot."""


@inlined
def setup_behind(shop: ShopTables, board: Board, leader: int, before: int) -> int:
    """The setup of a batch behind a node on its machine."""
    return timing.changeover(shop, board.machine_of[leader], before, leader) + board.slot[leader].own_setup


@inlined
def times_behind(shop: ShopTables, board: Board, leader: int, before: int, free: int) -> Times:
    """The times of a batch behind the node `before`, if its machine and resources are `free` by then."""
    slot, setup = board.slot[leader], setup_behind(shop, board, leader, before)
    earliest, lot = max(free, slot.ready), timing.lot_time(shop, leader, board.machine_of[leader], slot.run)
    needs = timing.Needs(earliest, slot.run_from, slot.last_lot, slot.least_end, setup, slot.run, lot, slot.is_unbroken)
    return timing.time_work(shop, shop.mode[slot.mode], needs)


@inlined
def _worker_end(shop: ShopTables, board: Board, leader: int, before: int, times: Times) -> int:
    if not shop.operation[leader].has_setter:
        return times[1]
    mode, setup = shop.mode[board.slot[leader].mode], setup_behind(shop, board, leader, before)
    return timing.worker_end(shop, leader, mode, times[0], setup, times[1])


@kernel
def set_times(shop: ShopTables, board: Board, leader: int, times: Times) -> None:
    """Give all members of a batch, and their claims, these times and the leader's rank."""
    member, rank = leader, board.slot[leader].rank
    while member >= 0:
        slot = board.slot[member]
        (slot.start, slot.end, slot.first_lot), slot.rank = times, rank
        for claim in board.slot[shop.operation[member].claims : shop.operation[member].claims_end]:
            claim.start, claim.worker_end, claim.rank = slot.start, slot.end, rank
        member = slot.mate
    board.slot[leader].worker_end = _worker_end(shop, board, leader, board.slot[leader].before, times)


@inlined
def _link(board: Board, operation: int, before: int, head: int) -> None:
    slots = board.slot
    slot, after = slots[operation], slots[before].after
    slot.before, slot.after = before, after
    slots[before].after = slots[after].before = operation
    if slot.start >= slots[board.frontier[head]].start:
        board.frontier[head] = operation


@inlined
def _head_of(shop: ShopTables, board: Board, resource: int) -> int:
    return len(board.machine_of) + len(shop.machine) + resource


@kernel
def _link_to_resource(shop: ShopTables, board: Board, node: int) -> None:
    """Link an operation to its worker, or a claim to its tool, behind the `worker_before` that it has been given."""
    slots, slot = board.slot, board.slot[node]
    slot.worker_after = slots[slot.worker_before].worker_after
    slots[slot.worker_before].worker_after = slots[slot.worker_after].worker_before = node
    head = _head_of(shop, board, slot.worker)
    if slot.start >= slots[board.frontier[head]].start:
        board.frontier[head] = node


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
    slot.start = slot.rank = max(ready, slots[before].end)
    slot.end = slot.first_lot = slot.start + length
    slot.ready, slot.run, slot.own_setup = ready, run, own.own_setup
    slot.leader, slot.mate, slot.worker = operation, -1, -1
    _link(board, operation, before, head)


@kernel
def place(shop: ShopTables, board: Board, operation: int, choice: int) -> None:
    """Put an operation into the first gap on its machine, with the worker with whom it ends first."""
    slots, own, mode = board.slot, shop.operation[operation], shop.mode[choice >> 1]
    slot, machine, trails = slots[operation], mode.machine, choice & 1
    lot = timing.lot_time(shop, operation, machine, mode.run)
    slot.ready, slot.run_from, slot.last_lot = timing.arrival_of(
        shop, board.end, board.first_lot, operation, mode.run, lot
    )
    slot.run, slot.leader, slot.mate, slot.members, slot.rank = mode.run, operation, -1, own.size, -1
    slot.own_setup, slot.least_end, slot.is_unbroken = own.own_setup, own.least_end, own.is_unbroken
    slot.sealed = own.claims < own.claims_end
    for arc in range(own.before, own.after):
        slots[shop.arcs[arc]].sealed, slot.rank = 1, max(slot.rank, slots[shop.arcs[arc]].rank)
    for claim in range(own.claims, own.claims_end):
        slots[claim].worker = _best_tool(shop, board, claim, slot.ready)
    head = len(board.machine_of) + machine
    first = board.frontier[head]
    for _ in range(0 if trails else tuning.LOOK_BACK):
        if slots[first].start <= slot.ready:
            break
        first = slots[first].before
    before, worker_before, rank, times = wide(-1), wide(-1), wide(0), (wide(FAR), wide(FAR), wide(FAR))
    for worker in range(mode.workers, mode.workers_end):
        found = _first_gap(shop, board, operation, first, worker, trails)
        if found[3][1] < times[1]:
            (before, worker_before, rank, times), slot.worker = found, worker
        if slots[found[1]].worker_end <= max(slot.ready, slots[first].end) and found[0] == first:
            break
    if own.claims < own.claims_end and mode.workers_end - mode.workers > 1:
        _first_gap(shop, board, operation, first, slot.worker, trails)  # for the claims' places with this worker
    if slot.leader == operation:
        slot.start, slot.rank, slot.worker_before = times[0], rank, worker_before
        for held in slots[own.claims : own.claims_end]:
            slot.ready = max(slot.ready, slots[held.worker_before].worker_end)  # for those who would join its batch
        _link(board, operation, before, head)
        set_times(shop, board, operation, times)
        if slot.worker >= 0:
            _link_to_resource(shop, board, operation)
    for claim in range(own.claims, own.claims_end):
        _link_to_resource(shop, board, claim)


@inlined
def _best_tool(shop: ShopTables, board: Board, claim: int, ready: int) -> int:
    """Of the tools that are free by `ready` the last to come free, or else the first."""
    best, least = -1, FAR
    for tool in range(shop.claim[claim].resources, shop.claim[claim].resources_end):
        free = board.slot[board.frontier[_head_of(shop, board, tool)]].worker_end
        distance = ready - free if free <= ready else free
        if distance < least:
            best, least = tool, distance
    return best


@inlined
def _look_back(shop: ShopTables, board: Board, resource: int, time: int) -> int:
    """The last node of a resource that starts by `time`, if it is not too far back."""
    node = board.frontier[_head_of(shop, board, resource)]
    for _ in range(tuning.LOOK_BACK):
        if board.slot[node].start <= time:
            break
        node = board.slot[node].worker_before
    return node


@kernel
def _first_gap(
    shop: ShopTables, board: Board, operation: int, before: int, worker: int, trails: int
) -> tuple[int, int, int, Times]:
    """What it follows on the machine and for the worker, its rank and its times; unless it joins a batch on the way.

    What its claims follow is left in their `worker_before`.
    """
    slots, machine, own = board.slot, board.machine_of[operation], shop.operation[operation]
    slot, claims, since = (
        slots[operation],
        slots[own.claims : own.claims_end],
        max(slots[operation].ready, slots[before].end),
    )
    worker_before = _look_back(shop, board, worker, since) if worker >= 0 else len(slots) - 1
    for claim in claims:
        claim.worker_before = _look_back(shop, board, claim.worker, since)
    while True:
        if shop.machine[machine].capacity > 1 and _joins(shop, board, operation, before, trails):
            return before, worker_before, slot.rank, (slot.start, slot.end, slot.first_lot)
        earliest = max(slot.ready, max(slots[before].end, slots[worker_before].worker_end))
        rank = max(slot.rank, max(slots[before].rank, slots[worker_before].rank))
        for claim in claims:
            earliest, rank = (
                max(earliest, slots[claim.worker_before].worker_end),
                max(rank, slots[claim.worker_before].rank),
            )
        after, worker_after = slots[before].after, slots[worker_before].worker_after
        if earliest + slot.run > slots[after].start or not _may_precede(shop, board, operation, before, after):
            before = after
            continue
        times = times_behind(shop, board, operation, before, earliest)
        rank = max(rank, times[0])
        if max(times[1], rank + 1) > slots[after].start:
            before = after
        elif max(_worker_end(shop, board, operation, before, times), rank + 1) > slots[worker_after].start:
            worker_before = worker_after
        else:
            fits = True
            for claim in claims:
                following = slots[claim.worker_before].worker_after
                if max(times[1], rank + 1) > slots[following].start:
                    claim.worker_before, fits = following, False
            if fits:
                return before, worker_before, rank, times


@inlined
def is_rigid(shop: ShopTables, operation: int, machine: int) -> bool:
    """Whether a shorter setup would make an operation start later, as it waits for its lots or is set up ahead."""
    return timing.moves_in_lots(shop, operation, machine) or shop.operation[operation].is_ahead > 0


@inlined
def _may_precede(shop: ShopTables, board: Board, operation: int, before: int, after: int) -> bool:
    """Whether an operation may go between two nodes, by the changeover that the later one then needs.

    Placed work keeps its changeover. Locked work takes any that its lock allows, or any while that is broken.
    """
    if after == len(board.slot) - 1:
        return True
    machine = board.machine_of[operation]
    old, new = timing.changeover(shop, machine, before, after), timing.changeover(shop, machine, operation, after)
    if board.slot[after].lock < 0:
        return old == new
    had = board.lock[board.slot[after].lock].changeover
    if is_rigid(shop, after, machine):
        return new == had or old != had
    return new <= had or old > had


@kernel
def _joins(shop: ShopTables, board: Board, operation: int, leader: int, trails: int) -> bool:
    """Join a batch if that leaves its times alone, or if the operation trails and nothing relies on them yet."""
    slots, own, machine = board.slot, shop.operation[operation], board.machine_of[operation]
    slot, batch = slots[operation], slots[leader]
    if leader >= len(board.machine_of) or batch.members + own.size > shop.machine[machine].capacity:
        return False
    if shop.operation[leader].family != own.family:
        return False
    ready, run_from, least_end = (
        max(batch.ready, slot.ready),
        max(batch.run_from, slot.run_from),
        max(batch.least_end, slot.least_end),
    )
    own_setup, run, is_unbroken = (
        max(batch.own_setup, slot.own_setup),
        max(batch.run, slot.run),
        batch.is_unbroken | slot.is_unbroken,
    )
    start, end, rank = batch.start, batch.end, batch.rank
    if batch.lock >= 0:
        if max(ready, run_from) > start or least_end > end or own_setup + run > board.lock[batch.lock].work:
            return False
        if slot.is_unbroken or own.is_ahead:
            return False
    else:
        setup, earliest = (
            timing.changeover(shop, machine, batch.before, leader) + own_setup,
            max(ready, slots[batch.before].end),
        )
        needs = timing.Needs(earliest, run_from, wide(0), least_end, setup, run, wide(timing.WHOLE), is_unbroken)
        start, end, _ = timing.time_work(shop, shop.mode[batch.mode], needs)
        rank = max(max(rank, start), (slot.rank + 1) * own.is_ahead)
        if (start, end, rank) != (batch.start, batch.end, batch.rank) and not (
            trails and _may_wait(board, leader, start, max(end, rank + 1))
        ):
            return False
    if slot.rank >= rank:
        return False
    for claim in slots[own.claims : own.claims_end]:
        last = slots[claim.worker_before]
        if last.worker_end > start or last.rank >= rank or max(end, rank + 1) > slots[last.worker_after].start:
            return False
    batch.ready, batch.run_from, batch.least_end, batch.is_unbroken = ready, run_from, least_end, is_unbroken
    batch.own_setup, batch.run, batch.rank = own_setup, run, rank
    slot.leader, slot.mate, batch.mate = leader, batch.mate, operation
    batch.members += own.size
    set_times(shop, board, leader, (start, end, end))
    return True


@inlined
def _may_wait(board: Board, leader: int, start: int, until: int) -> bool:
    """Whether a batch may start later, and last `until` then."""
    batch, member = board.slot[leader], leader
    while member >= 0 and not board.slot[member].sealed:
        member = board.slot[member].mate
    return member < 0 and start >= batch.start and until <= board.slot[batch.after].start
