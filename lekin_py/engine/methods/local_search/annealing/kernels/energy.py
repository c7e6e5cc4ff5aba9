"""The energy of the annealer's schedule, and the critical paths that it hangs on."""

import numpy as np

from lekin_py.engine.core.kernels.arrays import Table
from lekin_py.engine.core.kernels.pricing import last_to_end, price_criterion
from lekin_py.engine.core.kernels.rng import below, uniform
from lekin_py.engine.core.kernels.tables import EARLINESS, IDLE, LATE, TARDINESS, Criterion, LockRow, ShopTables
from lekin_py.engine.core.kernels.timing import WHOLE
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.retiming import latest_holder, start_of
from lekin_py.engine.methods.local_search.annealing.kernels.state import GENERAL, PLAIN, Outlet, SearchState
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide
from lekin_py.model.objectives import Measure

_RESEQUENCED = int(Measure.RESEQUENCED)


@inlined
def _lock_excess(state: SearchState, lock: LockRow) -> int:
    return max(start_of(state, lock.operation) - lock.start, 0) + max(state.end[lock.operation] - lock.end, 0)


@inlined
def _idle_time(state: SearchState, machine: int, since: int) -> int:
    operation = state.node[machine].machine_before
    idle = 0 if operation == machine else state.end[operation] - since
    while operation != machine:
        idle -= state.timing[operation].length
        operation = state.node[operation].machine_before
    return idle


@kernel
def _cost_of(shop: ShopTables, state: SearchState, goals: Table[Criterion]) -> tuple[float, float]:
    """The cost of some criteria, and a slope for where the cost itself is flat."""
    total, slope = 0.0, 0.0
    for goal in goals:
        if goal.measure == IDLE:
            for term in shop.term[goal.terms : goal.terms_end]:
                total += term.factor * _idle_time(state, term.sink, term.least)
            continue
        if goal.measure == _RESEQUENCED:
            total += shop.term[goal.terms].factor * state.statistics[0].resequenced
            continue
        cost, trend = price_criterion(shop, goal, state.end, state.statistics[0].total_setup)
        total += cost
        is_count = goal.measure == LATE
        slope += (
            tuning.PULL_OF_LATENESS * trend - tuning.LATE_DISCOUNT * cost
            if is_count
            else tuning.PULL_OF_THE_MEAN * trend
        )
    return total, slope


@inlined
def _overdue(shop: ShopTables, state: SearchState, outlet: Outlet) -> tuple[int, float]:
    """The operation that an outlet waits for, and how long after `free_until` that lets go."""
    last, machine = outlet.node, outlet.node - state.statistics[0].count
    time = state.end[last]
    if machine >= len(shop.machine):
        holder = state.node[last].worker_before
        last = shop.owner[holder]
        is_setter = shop.has_setters and shop.operation[holder].has_setter
        time = state.start[last] + state.timing[last].setup if is_setter else state.end[last]
    elif machine >= 0:
        last, table = state.node[last].machine_before, shop.machine[machine]
        row = table.changeovers + shop.operation[last].column * table.columns
        time = state.end[last] + (shop.changeovers[row + outlet.column] if table.columns else 0)
    return last, max(time - outlet.free_until, 0.0)


@kernel
def price(shop: ShopTables, state: SearchState) -> tuple[float, float]:
    """The cost, infinite if a lock or a limit is broken, and the energy, which leads back from there."""
    statistics, penalty = state.statistics[0], 0.0
    cost, slope = _cost_of(shop, state, shop.goal)
    slope += statistics.calm_price * statistics.resequenced
    for outlet in state.outlet:
        overdue = _overdue(shop, state, outlet)[1]
        cost += outlet.stiffness * overdue**8 + outlet.beyond_wall * max(overdue - outlet.wall, 0.0)
    for lock in shop.lock:
        penalty += _lock_excess(state, lock) * statistics.lock_penalty
    for limit in shop.limit:
        excess = _cost_of(shop, state, shop.limit_criterion[limit.criteria : limit.criteria_end])[0] - limit.most
        penalty += max(excess, 0.0) * limit.penalty * statistics.strictness
    return np.inf if penalty else cost, cost + slope + penalty


@inlined
def _seed_flows(shop: ShopTables, state: SearchState) -> None:
    """Set the flows to the slope of the energy, at the ends of the jobs and at broken locks and limits."""
    statistics, slopes = state.statistics[0], state.slope
    for slope in slopes:
        slope.flow = 0
    statistics.resequencing_flow = statistics.calm_price
    for lock in shop.lock:
        if _lock_excess(state, lock):
            slopes[lock.operation].flow += statistics.lock_penalty
    _seed_goals(shop, state, shop.goal, 1.0)
    for outlet in state.outlet:
        last, overdue = _overdue(shop, state, outlet)
        slopes[last].flow += 8 * outlet.stiffness * overdue**7 + outlet.beyond_wall * (overdue > outlet.wall)
    for limit in shop.limit:
        goals = shop.limit_criterion[limit.criteria : limit.criteria_end]
        if _cost_of(shop, state, goals)[0] > limit.most:
            _seed_goals(shop, state, goals, limit.penalty * statistics.strictness)


@kernel
def _seed_goals(shop: ShopTables, state: SearchState, goals: Table[Criterion], scale: float) -> None:
    slopes = state.slope
    for goal in goals:
        if goal.measure == _RESEQUENCED:
            state.statistics[0].resequencing_flow += scale * shop.term[goal.terms].factor
            continue
        largest, worst, worst_factor = -np.inf, -1, 0.0
        for term in shop.term[goal.terms : goal.terms_end]:
            last = state.node[term.sink].machine_before if goal.measure == IDLE else last_to_end(shop, state.end, term)
            late, factor = state.end[last] - term.reference, scale * term.factor
            if goal.measure == EARLINESS or state.end[last] < term.least or (late <= 0 and goal.measure >= TARDINESS):
                continue
            if goal.measure == LATE:
                slopes[last].flow += (
                    factor * tuning.PULL_OF_LATENESS * shop.typical_delay / (late + shop.typical_delay) ** 2
                )
            elif goal.summed:
                slopes[last].flow += factor
            else:
                slopes[last].flow += factor * tuning.PULL_OF_THE_MEAN / (goal.terms_end - goal.terms)
                value = term.factor * late + uniform(state.rng) / 2  # to break ties
                if value > largest:
                    largest, worst, worst_factor = value, last, factor
        if worst >= 0:
            slopes[worst].flow += worst_factor


@kernel
def trace_critical_paths(shop: ShopTables, state: SearchState) -> None:
    """Let the flows run back along what sets each start, and list the operations on the way that could do better."""
    statistics, slopes, timings, end, critical = (
        state.statistics[0],
        state.slope,
        state.timing,
        state.end,
        state.critical,
    )
    _seed_flows(shop, state)
    count, none, flexible = statistics.count, len(timings) - 1, len(shop.mode) > statistics.count
    listed, odds, tosses = 0, 0.0, below(state.rng, 2**30)
    for operation in state.order[::-1]:
        slope, timing = slopes[operation], timings[operation]
        if not slope.flow:
            continue
        on_machine, with_worker = timing.machine_before, timing.worker_before
        blocker = wide(with_worker if end[with_worker] > end[on_machine] else on_machine)
        cause = wide(
            timing.job_before if end[timing.job_before] >= end[timing.other_job_before] else timing.other_job_before
        )
        ready, free, rival = end[cause], end[blocker], -1
        if timing.kind != PLAIN:
            ready, cause, rival, held_until, holder = _latest_obstacles(shop, state, operation)
            if held_until > free:
                free, blocker = held_until, holder
        if timing.earliest > ready:
            ready, cause = timing.earliest, none
        if free + ((tosses >> (operation & 15)) & 1) > ready or (cause == none and free == ready):
            cause, rival = blocker, blocker if blocker < count else -1
        slope.cause, slope.gap = cause, end[operation] - end[cause]
        slopes[cause].flow += slope.flow
        odds += np.sqrt(slope.flow)
        entry = critical[listed]
        entry.operation, entry.rival, entry.odds = operation, rival, odds
        if rival >= 0 or flexible or timing.setup:
            listed += 1
        else:
            odds = critical[listed - 1].odds if listed else 0.0
    statistics.critical = listed


@kernel
def _latest_obstacles(shop: ShopTables, state: SearchState, leader: int) -> tuple[int, int, int, int, int]:
    """About when the work lets a batch start, the operation that sets that, and any other member that it holds up.

    Then, on the general path, when its worker and tools are free, and the node that holds one longest.
    """
    nodes, timing, none = state.node, state.timing[leader], len(state.node) - 1
    ready, cause, latecomer, free, holder = 0, none, -1, 0, none
    member, more = wide(leader), not nodes[leader].follows
    while more:
        own = shop.operation[member]
        lead = timing.setup * own.is_ahead
        released = max(own.release, own.arrival - lead, own.least_end - timing.length)
        if released > ready:
            ready, cause, latecomer = released, none, member
        for earlier in shop.arcs[own.before : own.after]:
            arrival = state.end[earlier] - lead
            if timing.lot_time != WHOLE and shop.operation[earlier].lot and shop.operation[earlier].job == own.job:
                arrival = max(state.first_lot[earlier] - lead, state.end[earlier] + timing.lot_time - timing.length)
            if arrival + shop.wait[earlier] >= ready:
                ready, cause, latecomer = arrival + shop.wait[earlier], earlier, member
        if timing.kind == GENERAL:
            held = latest_holder(shop, state, member)
            free, holder = held if held[0] > free else (free, holder)
        member = nodes[member].machine_after
        more = nodes[member].follows != 0
    return ready, cause, -1 if latecomer == leader else latecomer, free, holder
