"""Times in the annealer. They equal those of `model.timing`, which the tests hold them to."""

from lekin_py.engine.core.kernels.hours import ALWAYS_OPEN, instant, period_at, worked
from lekin_py.engine.methods.annealing.kernels.state import GENERAL, PLAIN, SearchState, ShopTables
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

_CHUNK = 32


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
        first, stop = stop, min(stop + _CHUNK, statistics.count)
    return True


@inlined
def _reach(shop: ShopTables, state: SearchState, first: int, stop: int) -> int:
    """The last position that directly waits for an operation that has shifted between two positions."""
    position, reach = state.position, 0
    for operation in state.order[first:stop]:
        if (
            state.end[operation] != state.kept_end[operation]
            or state.first_lot[operation] != state.time[operation].first_lot
        ):
            node, own = state.node[operation], shop.operation[operation]
            reach = max(reach, position[node.machine_after], position[node.worker_after])
            for arc in range(own.after, own.arcs_end):
                reach = max(reach, position[shop.arcs[arc]])
    return reach


@inlined
def _time_range(shop: ShopTables, state: SearchState, first: int, stop: int) -> None:
    steps, end, first_lot, starts = state.step, state.end, state.first_lot, state.start
    for operation in state.order[first:stop]:
        step = steps[operation]
        arrival = max(end[step.job_before], end[step.other_job_before])
        ready = max(end[step.machine_before], max(end[step.worker_before], step.earliest))
        if step.kind == PLAIN:
            end[operation] = max(ready, arrival) + step.length
            continue
        if step.kind == GENERAL:
            _time_general(shop, state, operation, ready)
            continue
        ready = max(
            ready, arrival if step.lot_time < 0 else max(first_lot[step.job_before], first_lot[step.other_job_before])
        )
        start = max(ready, arrival + step.lot_time - step.length)
        if step.hours != ALWAYS_OPEN:
            period = shop.period[period_at(shop, step.hours, min(start, shop.hours[step.hours].limit - 1))]
            if ready < start < period.opens or max(start, period.opens) + step.length > period.closes:
                _time_across_shifts(shop, state, operation, ready, arrival, wide(0))
                continue
            start = max(start, period.opens)
        starts[operation], end[operation] = start, start + step.length
        if step.lot_time >= 0:
            first_lot[operation] = start + step.setup + step.lot_time


@kernel
def _time_general(shop: ShopTables, state: SearchState, operation: int, ready: int) -> None:
    """For a batch, an operation with many predecessors or one that must not end early."""
    step, node = state.step[operation], state.node[operation]
    arrival, least_end, member, more = 0, 0, wide(operation), not node.follows
    while more:
        own = shop.operation[member]
        least_end = max(least_end, own.least_end)
        for arc in range(own.before, own.after):
            arrival = max(arrival, state.end[shop.arcs[arc]])
            ready = max(ready, arrival if step.lot_time < 0 else state.first_lot[shop.arcs[arc]])
        member = state.node[member].machine_after
        more = state.node[member].follows != 0
    if step.hours != ALWAYS_OPEN:
        _time_across_shifts(shop, state, operation, ready, arrival, least_end)
    else:
        state.start[operation] = max(ready, max(least_end, arrival + step.lot_time) - step.length)
        state.end[operation] = state.start[operation] + step.length
    if step.lot_time >= 0 and step.hours == ALWAYS_OPEN:
        state.first_lot[operation] = state.start[operation] + step.setup + step.lot_time
    elif step.lot_time < 0 and shop.operation[operation].lot:
        state.first_lot[operation] = state.end[operation]


@kernel
def _time_across_shifts(
    shop: ShopTables, state: SearchState, operation: int, ready: int, arrival: int, least_end: int
) -> None:
    step = state.step[operation]
    done = worked(shop, step.hours, ready)
    if step.lot_time == 0:
        least_end = max(least_end, arrival)
    elif step.lot_time > 0 and arrival > ready:
        done = max(done, worked(shop, step.hours, arrival) + step.lot_time - step.length)
    if least_end > ready:
        done = max(done, worked(shop, step.hours, least_end - 1) + 1 - step.length)
    state.start[operation] = instant(shop, step.hours, done + 1) - 1
    state.end[operation] = instant(shop, step.hours, done + step.length)
    if step.lot_time >= 0:
        state.first_lot[operation] = instant(shop, step.hours, done + step.setup + step.lot_time)


@inlined
def start_of(state: SearchState, operation: int) -> int:
    """A plain operation's start is not stored, and a follower's is its leader's."""
    leader = state.node[operation].leader
    step = state.step[leader]
    start: int = state.end[leader] - step.length if step.kind == PLAIN else state.start[leader]
    return start
