"""Times in the annealer. They equal those of `model.timing`, which the tests hold them to."""

from lekin_py.engine.compiled.kernel import inlined, kernel, wide
from lekin_py.engine.local_search.kernels.hours import ALWAYS_OPEN, instant, period_at, worked
from lekin_py.engine.local_search.kernels.plan_state import GENERAL, PLAIN, Plan, Plant

_CHUNK = 32


@kernel
def retime(plant: Plant, plan: Plan, tolerated: float) -> bool:
    """Time the order from the first touched operation on, until nothing shifts any more.

    Past the last touched operation the old critical paths are still paths, so their delay up to there is a lower bound
    on the rise of the energy. The answer is False as soon as that is more than `tolerated`.
    """
    tally, order, end, kept_end, slopes = plan.tally[0], plan.order, plan.end, plan.kept_end, plan.slope
    first, stop = tally.count, 0
    for node in plan.touched[: tally.touched]:
        if node < tally.count:
            first, stop = min(first, plan.position[node]), max(stop, plan.position[node] + 1)
    tally.timed_from = looked_at = first
    rise, reach = 0.0, 0
    while first < tally.count:
        _time_range(plant, plan, first, stop)
        tally.timed_to, shifted = stop, 0
        for operation in order[first:stop]:
            slope = slopes[operation]
            rise += slope.flow * (end[operation] - end[slope.cause] - slope.gap)
            shifted |= end[operation] ^ kept_end[operation]
        if rise > tolerated:
            return False
        if not shifted:
            reach, looked_at = max(reach, _reach(plant, plan, looked_at, stop)), stop
            if reach < stop:
                break
        first, stop = stop, min(stop + _CHUNK, tally.count)
    return True


@inlined
def _reach(plant: Plant, plan: Plan, first: int, stop: int) -> int:
    """The last position that directly waits for an operation that has shifted between two positions."""
    position, reach = plan.position, 0
    for operation in plan.order[first:stop]:
        if (
            plan.end[operation] != plan.kept_end[operation]
            or plan.first_lot[operation] != plan.time[operation].first_lot
        ):
            node, own = plan.node[operation], plant.operation[operation]
            reach = max(reach, position[node.machine_after], position[node.worker_after])
            for arc in range(own.after, own.arcs_end):
                reach = max(reach, position[plant.arcs[arc]])
    return reach


@inlined
def _time_range(plant: Plant, plan: Plan, first: int, stop: int) -> None:
    steps, end, first_lot, starts = plan.step, plan.end, plan.first_lot, plan.start
    for operation in plan.order[first:stop]:
        step = steps[operation]
        arrival = max(end[step.job_before], end[step.other_job_before])
        ready = max(end[step.machine_before], max(end[step.worker_before], step.earliest))
        if step.kind == PLAIN:
            end[operation] = max(ready, arrival) + step.length
            continue
        if step.kind == GENERAL:
            _time_general(plant, plan, operation, ready)
            continue
        ready = max(
            ready, arrival if step.lot_time < 0 else max(first_lot[step.job_before], first_lot[step.other_job_before])
        )
        start = max(ready, arrival + step.lot_time - step.length)
        if step.hours != ALWAYS_OPEN:
            period = plant.period[period_at(plant, step.hours, min(start, plant.hours[step.hours].limit - 1))]
            if ready < start < period.opens or max(start, period.opens) + step.length > period.closes:
                _time_across_shifts(plant, plan, operation, ready, arrival, wide(0))
                continue
            start = max(start, period.opens)
        starts[operation], end[operation] = start, start + step.length
        if step.lot_time >= 0:
            first_lot[operation] = start + step.setup + step.lot_time


@kernel
def _time_general(plant: Plant, plan: Plan, operation: int, ready: int) -> None:
    """For a batch, an operation with many predecessors or one that must not end early."""
    step, node = plan.step[operation], plan.node[operation]
    arrival, least_end, member, more = 0, 0, wide(operation), not node.follows
    while more:
        own = plant.operation[member]
        least_end = max(least_end, own.least_end)
        for arc in range(own.before, own.after):
            arrival = max(arrival, plan.end[plant.arcs[arc]])
            ready = max(ready, arrival if step.lot_time < 0 else plan.first_lot[plant.arcs[arc]])
        member = plan.node[member].machine_after
        more = plan.node[member].follows != 0
    if step.hours != ALWAYS_OPEN:
        _time_across_shifts(plant, plan, operation, ready, arrival, least_end)
    else:
        plan.start[operation] = max(ready, max(least_end, arrival + step.lot_time) - step.length)
        plan.end[operation] = plan.start[operation] + step.length
    if step.lot_time >= 0 and step.hours == ALWAYS_OPEN:
        plan.first_lot[operation] = plan.start[operation] + step.setup + step.lot_time
    elif step.lot_time < 0 and plant.operation[operation].lot:
        plan.first_lot[operation] = plan.end[operation]


@kernel
def _time_across_shifts(plant: Plant, plan: Plan, operation: int, ready: int, arrival: int, least_end: int) -> None:
    step = plan.step[operation]
    done = worked(plant, step.hours, ready)
    if step.lot_time == 0:
        least_end = max(least_end, arrival)
    elif step.lot_time > 0 and arrival > ready:
        done = max(done, worked(plant, step.hours, arrival) + step.lot_time - step.length)
    if least_end > ready:
        done = max(done, worked(plant, step.hours, least_end - 1) + 1 - step.length)
    plan.start[operation] = instant(plant, step.hours, done + 1) - 1
    plan.end[operation] = instant(plant, step.hours, done + step.length)
    if step.lot_time >= 0:
        plan.first_lot[operation] = instant(plant, step.hours, done + step.setup + step.lot_time)


@inlined
def start_of(plan: Plan, operation: int) -> int:
    """A plain operation's start is not stored, and a follower's is its leader's."""
    leader = plan.node[operation].leader
    step = plan.step[leader]
    start: int = plan.end[leader] - step.length if step.kind == PLAIN else plan.start[leader]
    return start
