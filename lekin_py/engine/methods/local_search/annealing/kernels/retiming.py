"""Bringing the times up to date after a move: two fast paths, and the core's timing rules for all else."""

from lekin_py.engine.core.kernels.hours import period_at
from lekin_py.engine.core.kernels.tables import ALWAYS_OPEN, ShopTables
from lekin_py.engine.core.kernels.timing import WHOLE, Needs, arrival_of, time_work, worker_end
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.state import GENERAL, PLAIN, SearchState
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@kernel
def retime(shop: ShopTables, state: SearchState, tolerated: float) -> bool:
    """Time the order from the first touched operation on, until nothing shifts any more.

    Past the last touched operation the old critical paths are still paths, so their delay up to there is a lower bound
    on the rise of the energy. The answer is False as soon as that is more than `tolerated`.
    """
    statistics, order, end, kept_end, slopes = state.statistics[0], state.order, state.end, state.kept_end, state.slope
    first, stop = statistics.count, 0
    for node in state.touched[: statistics.touched]:
        if node < statistics.count:
            first, stop = min(first, state.position[node]), max(stop, state.position[node] + 1)
    statistics.timed_from = looked_at = first
    rise, reach = 0.0, 0
    while first < statistics.count:
        _time_range(shop, state, first, stop)
        statistics.timed_to, shifted = stop, 0
        for operation in order[first:stop]:
            slope = slopes[operation]
            rise += slope.flow * (end[operation] - end[slope.cause] - slope.gap)
            shifted |= end[operation] ^ kept_end[operation]
        if rise > tolerated:
            return False
        if not shifted:
            reach, looked_at = max(reach, _reach(shop, state, looked_at, stop)), stop
            if reach < stop:
                break
        first, stop = stop, min(stop + tuning.RETIMING_CHUNK, statistics.count)
    return True


@inlined
def _reach(shop: ShopTables, state: SearchState, first: int, stop: int) -> int:
    """The last position that directly waits for an operation that has shifted between two positions."""
    position, reach, has_setters = state.position, 0, shop.has_setters
    for operation in state.order[first:stop]:
        node, own, time = state.node[operation], shop.operation[operation], state.time[operation]
        has_shifted = state.end[operation] != state.kept_end[operation] or state.first_lot[operation] != time.first_lot
        if has_shifted or (has_setters and own.has_setter and state.start[operation] != time.kept_start):
            reach = max(reach, position[node.machine_after], position[node.worker_after])
            for arc in range(own.after, own.arcs_end):
                reach = max(reach, position[shop.arcs[arc]])
            for claim in range(own.claims, own.claims_end):
                reach = max(reach, position[shop.owner[state.node[claim].worker_after]])
    return reach


@inlined
def _time_range(shop: ShopTables, state: SearchState, first: int, stop: int) -> None:
    """Time the operations between two positions. Work that fits into one open period needs no working time."""
    timings, end, first_lot, starts, wait = state.timing, state.end, state.first_lot, state.start, shop.wait
    for operation in state.order[first:stop]:
        timing = timings[operation]
        one, other = timing.job_before, timing.other_job_before
        ready = max(end[timing.machine_before], max(end[timing.worker_before], timing.earliest))
        if timing.kind == PLAIN:
            end[operation] = max(ready, max(end[one], end[other])) + timing.length
            continue
        if timing.kind == GENERAL:
            _time_general(shop, state, operation, ready)
            continue
        arrival = max(end[one] + wait[one], end[other] + wait[other])
        lots = max(first_lot[one] + wait[one], first_lot[other] + wait[other])
        ready = max(ready, arrival if timing.lot_time == WHOLE else lots)
        start = max(ready, arrival + timing.lot_time - timing.length)
        if timing.hours != ALWAYS_OPEN:
            period = shop.period[period_at(shop, timing.hours, min(start, shop.hours[timing.hours].limit - 1))]
            if ready < start < period.opens or max(start, period.opens) + timing.length > period.closes:
                _time_by_the_rules(shop, state, operation, ready, wide(0), arrival, wide(0), wide(0))
                continue
            start = max(start, period.opens)
        starts[operation], end[operation] = start, start + timing.length
        if timing.lot_time != WHOLE:
            first_lot[operation] = start + timing.setup + timing.lot_time


@inlined
def latest_holder(shop: ShopTables, state: SearchState, operation: int) -> tuple[int, int]:
    """When an operation's worker and tools are all free, and the node that lets go of one last."""
    holder = state.node[operation].worker_before
    free = state.end[holder]
    if shop.has_setters:
        mode, setup = shop.mode[state.node[holder].mode], state.timing[holder].setup
        free = worker_end(shop, holder, mode, state.start[holder], setup, free)
    for claim in range(shop.operation[operation].claims, shop.operation[operation].claims_end):
        other = shop.owner[state.node[claim].worker_before]
        if state.end[other] > free:
            free, holder = state.end[other], other
    return free, holder


@kernel
def _time_general(shop: ShopTables, state: SearchState, operation: int, ready: int) -> None:
    """Time a batch, or an operation that no fast path supports. Its machine is free at `ready`."""
    run_from = last_lot = least_end = is_unbroken = wide(0)
    member, more = wide(operation), not state.node[operation].follows
    while more:
        own, run = shop.operation[member], shop.mode[state.node[member].mode].run
        first, ahead, last = arrival_of(shop, state.end, state.first_lot, member, run, state.timing[operation].lot_time)
        ready, run_from = max(ready, first, latest_holder(shop, state, member)[0]), max(run_from, ahead)
        last_lot, least_end = max(last_lot, last), max(least_end, own.least_end)
        is_unbroken |= own.is_unbroken
        member = state.node[member].machine_after
        more = state.node[member].follows != 0
    _time_by_the_rules(shop, state, operation, ready, run_from, last_lot, least_end, is_unbroken)


@inlined
def _time_by_the_rules(
    shop: ShopTables,
    state: SearchState,
    operation: int,
    ready: int,
    run_from: int,
    last_lot: int,
    least_end: int,
    is_unbroken: int,
) -> None:
    own = state.timing[operation]
    needs = Needs(ready, run_from, last_lot, least_end, own.setup, own.length - own.setup, own.lot_time, is_unbroken)
    times = time_work(shop, shop.mode[state.node[operation].mode], needs)
    state.start[operation], state.end[operation] = times[:2]
    if shop.operation[operation].lot:
        state.first_lot[operation] = times[2]


@inlined
def start_of(state: SearchState, operation: int) -> int:
    """An operation's start. A plain one's is not stored, and a follower's is its leader's."""
    leader = state.node[operation].leader
    timing = state.timing[leader]
    return state.end[leader] - timing.length if timing.kind == PLAIN else state.start[leader]
