"""The cost of the annealer's schedule, and the operations that it hangs on."""

import numpy as np

from lekin_py.engine.core.kernels.rng import below, uniform
from lekin_py.engine.methods.annealing.kernels.retiming import start_of
from lekin_py.engine.methods.annealing.kernels.state import PLAIN, SearchState, ShopTables
from lekin_py.engine.methods.tabu.kernels.state import Array
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

# The values of `model.objectives.Measure`.
TARDINESS, EARLINESS, LATE, SETUP = 3, 4, 5, 6
IDLE = -1
"""The `sink` of each of its terms is a machine's node."""
_PULL_OF_THE_MEAN = 0.25
"""Under a maximum, the mean of the terms counts this much in the energy."""


@inlined
def _last_to_end(shop: ShopTables, state: SearchState, term: Array) -> int:
    last: int = term.sink
    for arc in range(term.sinks, term.sinks_end):
        if state.end[shop.arcs[arc]] > state.end[last]:
            last = shop.arcs[arc]
    return last


@inlined
def _lock_excess(state: SearchState, lock: Array) -> int:
    excess: int = start_of(state, lock.operation) - lock.start + max(state.end[lock.operation] - lock.end, 0)
    return excess


@inlined
def _idle_time(state: SearchState, machine: int) -> int:
    operation = state.node[machine].machine_before
    idle: int = 0 if operation == machine else state.end[operation]
    while operation != machine:
        idle -= state.step[operation].length
        operation = state.node[operation].machine_before
    return idle


@kernel
def _cost_of(shop: ShopTables, state: SearchState, goals: Array) -> tuple[float, float]:
    """The cost, and a slope for where the cost itself is flat."""
    statistics, cost, slope = state.statistics[0], 0.0, 0.0
    for goal in goals:
        terms = shop.term[goal.terms : goal.terms_end]
        if goal.measure == SETUP:
            cost += statistics.total_setup * statistics.weight_scale
        elif goal.measure == IDLE:
            for term in terms:
                cost += term.factor * _idle_time(state, term.sink)
        elif goal.measure == LATE:
            for term in terms:
                late = state.end[_last_to_end(shop, state, term)] - term.reference
                if late > 0:
                    cost += term.factor
                    slope += term.factor * (1.5 * late / (late + statistics.typical_delay) - 0.5)
        elif len(terms):
            sign, floor = -1 if goal.measure == EARLINESS else 1, 0.0 if goal.measure >= TARDINESS else -np.inf
            total, largest = 0.0, -np.inf
            for term in terms:
                value = term.factor * (sign * (state.end[_last_to_end(shop, state, term)] - term.reference))
                total, largest = total + max(value, floor), max(largest, value)
            cost += total if goal.summed else max(largest, floor)
            slope += 0.0 if goal.summed else _PULL_OF_THE_MEAN * total / len(terms)
    return cost, slope


@kernel
def price(shop: ShopTables, state: SearchState) -> tuple[float, float]:
    """The cost, infinite if a lock or a limit is broken, and the energy, which leads back from there."""
    statistics, penalty = state.statistics[0], 0.0
    cost, slope = _cost_of(shop, state, shop.goal)
    for lock in shop.lock:
        penalty += _lock_excess(state, lock) * statistics.lock_penalty
    for limit in shop.limit:
        excess = _cost_of(shop, state, shop.limit_goal[limit.goals : limit.goals_end])[0] - limit.most
        penalty += max(excess, 0.0) * limit.penalty * statistics.strictness
    return np.inf if penalty else cost, cost + slope + penalty


@inlined
def _seed_flows(shop: ShopTables, state: SearchState) -> None:
    """At the ends of the jobs and at broken locks and limits, the slope of the energy."""
    statistics, slopes = state.statistics[0], state.slope
    for slope in slopes:
        slope.flow = 0
    for lock in shop.lock:
        if _lock_excess(state, lock):
            slopes[lock.operation].flow += statistics.lock_penalty
    _seed_goals(shop, state, shop.goal, 1.0)
    for limit in shop.limit:
        goals = shop.limit_goal[limit.goals : limit.goals_end]
        if _cost_of(shop, state, goals)[0] > limit.most:
            _seed_goals(shop, state, goals, limit.penalty * statistics.strictness)


@kernel
def _seed_goals(shop: ShopTables, state: SearchState, goals: Array, scale: float) -> None:
    statistics, slopes = state.statistics[0], state.slope
    for goal in goals:
        largest, worst, worst_factor = -np.inf, -1, 0.0
        for term in shop.term[goal.terms : goal.terms_end]:
            last = state.node[term.sink].machine_before if goal.measure == IDLE else _last_to_end(shop, state, term)
            late, factor = state.end[last] - term.reference, scale * term.factor
            if goal.measure == EARLINESS or (late <= 0 and goal.measure >= TARDINESS):
                continue
            if goal.measure == LATE:
                slopes[last].flow += factor * 1.5 * statistics.typical_delay / (late + statistics.typical_delay) ** 2
            elif goal.summed:
                slopes[last].flow += factor
            else:
                slopes[last].flow += factor * _PULL_OF_THE_MEAN / (goal.terms_end - goal.terms)
                value = term.factor * late + 0.5 * uniform(state.rng)
                if value > largest:
                    largest, worst, worst_factor = value, last, factor
        if worst >= 0:
            slopes[worst].flow += worst_factor


@kernel
def trace_critical_paths(shop: ShopTables, state: SearchState) -> None:
    """Let the flows run back along what sets each start, and list the operations on the way that could do better."""
    statistics, slopes, steps, end, critical = state.statistics[0], state.slope, state.step, state.end, state.critical
    _seed_flows(shop, state)
    count, none, flexible = statistics.count, len(steps) - 1, len(shop.mode) > statistics.count
    listed, odds, coin = 0, 0.0, below(state.rng, 2**30)
    for operation in state.order[::-1]:
        slope, step = slopes[operation], steps[operation]
        if not slope.flow:
            continue
        blocker = step.worker_before if end[step.worker_before] > end[step.machine_before] else step.machine_before
        cause = wide(step.job_before if end[step.job_before] >= end[step.other_job_before] else step.other_job_before)
        ready, rival = end[cause], -1
        if step.kind != PLAIN:
            ready, cause, rival = _latest_arrival(shop, state, operation)
        if step.earliest > ready:
            ready, cause = step.earliest, none
        if end[blocker] + ((coin >> (operation & 15)) & 1) > ready or (cause == none and end[blocker] == ready):
            cause, rival = blocker, blocker if blocker < count else -1
        slope.cause, slope.gap = cause, end[operation] - end[cause]
        slopes[cause].flow += slope.flow
        odds += np.sqrt(slope.flow)
        entry = critical[listed]
        entry.operation, entry.rival, entry.odds = operation, rival, odds
        if rival >= 0 or flexible or step.setup:
            listed += 1
        else:
            odds = critical[listed - 1].odds if listed else 0.0
    statistics.critical = listed


@kernel
def _latest_arrival(shop: ShopTables, state: SearchState, leader: int) -> tuple[int, int, int]:
    """When the jobs let a batch start, the operation that sets it, and the member that it holds up, if another."""
    nodes, step = state.node, state.step[leader]
    ready, cause, latecomer = 0, len(nodes) - 1, -1
    member, more = wide(leader), not nodes[leader].follows
    while more:
        own = shop.operation[member]
        if max(own.release, own.least_end - step.length) > ready:
            ready, cause, latecomer = max(own.release, own.least_end - step.length), len(nodes) - 1, member
        for arc in range(own.before, own.after):
            arrival = state.end[shop.arcs[arc]]
            if step.lot_time >= 0:
                arrival = max(state.first_lot[shop.arcs[arc]], arrival + step.lot_time - step.length)
            if arrival >= ready:
                ready, cause, latecomer = arrival, shop.arcs[arc], member
        member = nodes[member].machine_after
        more = nodes[member].follows != 0
    return ready, cause, -1 if latecomer == leader else latecomer
