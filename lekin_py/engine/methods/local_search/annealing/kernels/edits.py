"""Changing the annealer's schedule: relinking operations, bringing the rest up to date, and taking it all back."""

from lekin_py.engine.core.kernels.tables import ALWAYS_OPEN, ShopTables
from lekin_py.engine.core.kernels.timing import WHOLE, changeover, lot_time
from lekin_py.engine.methods.local_search.annealing.kernels.state import GENERAL, ORDINARY, PLAIN, SearchState
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def touch(state: SearchState, node: int) -> None:
    """Note that a move is about to change a node, so that the move can be taken back."""
    statistics = state.statistics[0]
    if state.node[node].touched != statistics.stamp:
        state.kept_node[node], state.kept_timing[node] = state.node[node], state.timing[node]
        state.node[node].touched = statistics.stamp
        state.touched[statistics.touched] = node
        statistics.touched += 1


@inlined
def _join(state: SearchState, earlier: int, later: int, on_machine: bool) -> None:
    touch(state, earlier)
    touch(state, later)
    if on_machine:
        state.node[earlier].machine_after, state.node[later].machine_before = later, earlier
    else:
        state.node[earlier].worker_after, state.node[later].worker_before = later, earlier


@kernel
def take_out(state: SearchState, operation: int) -> None:
    """Unlink an operation from its machine and its worker."""
    place = state.node[operation]
    touch(state, operation)
    _join(state, place.machine_before, place.machine_after, True)
    if not place.follows:
        state.node[place.machine_after].follows = 0
    if place.worker >= 0:
        _join(state, place.worker_before, place.worker_after, False)


@kernel
def put_in(
    state: SearchState, operation: int, mode: int, machine: int, behind: int, follows: int, worker: int, after: int
) -> None:
    """Link an operation in `behind` a node of its machine, which ends a batch, and `after` a node of its worker."""
    place = state.node[operation]
    _join(state, operation, state.node[behind].machine_after, True)
    _join(state, behind, operation, True)
    place.mode, place.machine, place.worker, place.follows = mode, machine, worker, follows
    if worker >= 0:
        _join(state, operation, state.node[after].worker_after, False)
        _join(state, after, operation, False)


@kernel
def put_claim(shop: ShopTables, state: SearchState, claim: int, tool: int, after: int) -> None:
    """Link a claim in `after` a node of a tool's ring."""
    _join_claims(shop, state, claim, state.node[after].worker_after)
    _join_claims(shop, state, after, claim)
    state.node[claim].worker = tool


@inlined
def take_claim(shop: ShopTables, state: SearchState, claim: int) -> None:
    """Unlink a claim from its tool's ring."""
    _join_claims(shop, state, state.node[claim].worker_before, state.node[claim].worker_after)


@kernel
def _join_claims(shop: ShopTables, state: SearchState, earlier: int, later: int) -> None:
    _join(state, earlier, later, False)
    touch(state, shop.owner[later])


@inlined
def first_resource(shop: ShopTables, state: SearchState) -> int:
    """The node of resource number 0."""
    return state.statistics[0].count + len(shop.machine)


@inlined
def leader_of(state: SearchState, operation: int) -> int:
    """The first operation of its batch, by the links as they are now."""
    while state.node[operation].follows:
        operation = state.node[operation].machine_before
    return operation


@kernel
def refresh_touched(shop: ShopTables, state: SearchState) -> None:
    """Derive the `Timing` of the touched operations, and of the rest of their batches."""
    statistics, none = state.statistics[0], len(state.node) - 1
    for index in range(statistics.touched):
        if state.touched[index] >= statistics.count:
            continue
        leader = leader_of(state, state.touched[index])
        machine = state.node[leader].machine
        member, setup, run, earliest = leader, 0, 0, 0
        while member == leader or state.node[member].follows:
            touch(state, member)
            node, timing, own = state.node[member], state.timing[member], shop.operation[member]
            setup, run = max(setup, own.own_setup), max(run, shop.mode[node.mode].run)
            earliest = max(earliest, own.release)
            statistics.total_setup -= timing.setup
            node.leader, timing.machine_before, timing.worker_before = leader, node.machine_before, node.worker_before
            timing.job_before = timing.other_job_before = none
            timing.setup = timing.length = timing.earliest = 0
            timing.kind, timing.hours, timing.lot_time = GENERAL if own.lot else PLAIN, ALWAYS_OPEN, WHOLE
            member = node.machine_after
        node, timing, own = state.node[leader], state.timing[leader], shop.operation[leader]
        setup += changeover(shop, machine, node.machine_before, leader)
        timing.setup, timing.length, timing.earliest = setup, setup + run, earliest
        timing.hours = shop.mode[node.mode].run_hours if timing.length else ALWAYS_OPEN
        statistics.total_setup += setup
        timing.lot_time = lot_time(shop, leader, machine, run)
        is_batch = (own.lot and timing.lot_time == WHOLE) or state.node[node.machine_after].follows
        if is_batch or not own.is_ordinary or (shop.has_setters and shop.operation[node.worker_before].has_setter):
            timing.kind, timing.worker_before = GENERAL, none
        else:
            timing.job_before = shop.arcs[own.before] if own.after > own.before else none
            timing.other_job_before = shop.arcs[own.before + 1] if own.after > own.before + 1 else none
            waits = shop.wait[timing.job_before] + shop.wait[timing.other_job_before]
            timing.kind = ORDINARY if timing.hours != ALWAYS_OPEN or own.lot or waits else PLAIN


@inlined
def latest_predecessor(shop: ShopTables, state: SearchState, operation: int) -> int:
    """The highest position among the nodes that an operation waits for."""
    timing, position = state.timing[operation], state.position
    latest = max(
        max(position[timing.machine_before], position[timing.worker_before]),
        max(position[timing.job_before], position[timing.other_job_before]),
    )
    member, more = wide(operation), timing.kind == GENERAL and not state.node[operation].follows
    while more:
        for arc in range(shop.operation[member].before, shop.operation[member].after):
            latest = max(latest, position[shop.arcs[arc]])
        for claim in range(shop.operation[member].claims, shop.operation[member].claims_end):
            latest = max(latest, position[shop.owner[state.node[claim].worker_before]])
        latest = max(latest, position[state.node[member].worker_before])
        member = state.node[member].machine_after
        more = state.node[member].follows != 0
    return latest


@kernel
def restore_order(shop: ShopTables, state: SearchState) -> bool:
    """Make the order topological again by holding back what now comes too early. False if there is a cycle."""
    statistics, order, position = state.statistics[0], state.order, state.position
    held = first = statistics.count
    last = -1
    for operation in state.touched[: statistics.touched]:
        if operation < statistics.count:
            latest = latest_predecessor(shop, state, operation)
            if latest >= position[operation]:
                first, last = min(first, position[operation]), max(last, latest)
    statistics.window, statistics.window_end = first, last + 1
    write, waiting, awaited = first, 0, held
    for read in range(first, last + 1):
        state.kept_order[read] = operation = order[read]
        latest = latest_predecessor(shop, state, operation)
        if latest >= read:
            state.scratch[waiting], position[operation] = operation, held
            waiting += 1
            awaited = min(awaited, latest)
        else:
            order[write], position[operation] = operation, write
            write += 1
        freed = waiting > 0 and (read >= awaited or read == last)
        while freed:
            left, awaited = 0, held
            for operation in state.scratch[:waiting]:
                latest = latest_predecessor(shop, state, operation)
                if latest > read:
                    state.scratch[left] = operation
                    left += 1
                    awaited = min(awaited, latest)
                else:
                    order[write], position[operation] = operation, write
                    write += 1
            freed, waiting = 0 < left < waiting, left
    return not waiting


@inlined
def begin_move(state: SearchState) -> None:
    """Start a new record of changes."""
    statistics = state.statistics[0]
    statistics.stamp += 1
    statistics.touched = statistics.timed_from = statistics.timed_to = statistics.recounted = 0
    statistics.kept_setup, statistics.kept_resequenced = statistics.total_setup, statistics.resequenced


@inlined
def take_back(state: SearchState) -> None:
    """Undo all that has been changed since `begin_move`."""
    statistics = state.statistics[0]
    timed, end, kept_end = state.order[statistics.timed_from : statistics.timed_to], state.end, state.kept_end
    for operation in timed:
        end[operation] = kept_end[operation]
    for operation in timed[: len(timed) * statistics.stores_starts]:
        state.start[operation], state.first_lot[operation] = (
            state.time[operation].kept_start,
            state.time[operation].first_lot,
        )
    for node in state.touched[: statistics.touched]:
        state.node[node], state.timing[node] = state.kept_node[node], state.kept_timing[node]
        state.time[node].start = state.time[node].kept_start
    for place in range(statistics.window, statistics.window_end):
        state.order[place] = state.kept_order[place]
        state.position[state.kept_order[place]] = place
    statistics.total_setup, statistics.resequenced = statistics.kept_setup, statistics.kept_resequenced
