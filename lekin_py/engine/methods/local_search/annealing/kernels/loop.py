"""The annealing loop, and moving schedules in and out of it."""

import math

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array, Table
from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.local_search.annealing import tuning
from lekin_py.engine.methods.local_search.annealing.kernels.edits import (
    begin_move,
    first_resource,
    latest_predecessor,
    leader_of,
    put_claim,
    put_in,
    refresh_touched,
    restore_order,
    take_back,
)
from lekin_py.engine.methods.local_search.annealing.kernels.energy import price, trace_critical_paths
from lekin_py.engine.methods.local_search.annealing.kernels.moves import Move, make_move
from lekin_py.engine.methods.local_search.annealing.kernels.relocation import has_room
from lekin_py.engine.methods.local_search.annealing.kernels.resequencing import count_anew, keep_count, recount
from lekin_py.engine.methods.local_search.annealing.kernels.retiming import retime, start_of
from lekin_py.engine.methods.local_search.annealing.kernels.state import MoveKind, SearchState
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, inlined, kernel, wide


@entry
def load(shop_arrays: ShopTables, state_arrays: SearchState, choices: Array) -> None:
    """Set up a schedule. An operation follows in a batch only where that is possible."""
    shop, state = by_reference(shop_arrays), by_reference(state_arrays)
    statistics, resources = state.statistics[0], first_resource(shop, state)
    claim_rows = len(choices) - (len(state.node) - 1)
    for ring in range(statistics.count, len(state.node) - 1):
        node = state.node[ring]
        node.machine_before = node.machine_after = node.worker_before = node.worker_after = ring
    begin_move(state)
    for position, choice in enumerate(choices[: statistics.count]):
        operation, mode, worker = wide(choice.operation), wide(choice.mode), wide(choice.worker)
        machine = shop.mode[mode].machine
        behind, after = (
            state.node[statistics.count + machine].machine_before,
            state.node[resources + worker].worker_before,
        )
        follows = wide(choice.follows and has_room(shop, state, behind, operation))
        for arc in range(shop.operation[operation].before, shop.operation[operation].after if follows else 0):
            follows &= state.position[shop.arcs[arc]] < state.position[leader_of(state, behind)]
        for claim in range(shop.operation[operation].claims, shop.operation[operation].claims_end):
            tool = wide(choices[claim_rows + claim].worker)
            last = state.node[resources + tool].worker_before
            follows &= state.position[shop.owner[last]] < state.position[leader_of(state, behind)]
            put_claim(shop, state, claim, tool, last)
        put_in(state, operation, mode, machine, behind, follows, worker, after)
        state.order[position], state.position[operation] = operation, position
    refresh_touched(shop, state)
    count_anew(state)
    retime(shop, state, np.inf)
    statistics.cost, statistics.energy = price(shop, state)
    _commit(shop, state)
    trace_critical_paths(shop, state)


@kernel
def _save(state: SearchState, choices: Array) -> None:
    for position, operation in enumerate(state.order):
        choice, node = choices[position], state.node[operation]
        choice.operation, choice.mode, choice.worker, choice.follows = operation, node.mode, node.worker, node.follows
    for choice in choices[len(state.order) :]:
        choice.worker = state.node[choice.operation].worker


@inlined
def _keep_if_best(state: SearchState, best: Array) -> None:
    statistics = state.statistics[0]
    if statistics.cost < statistics.best_cost or (
        statistics.cost == statistics.best_cost != np.inf and statistics.energy < statistics.best_energy
    ):
        statistics.best_cost, statistics.best_energy = statistics.cost, statistics.energy
        _save(state, best)


@kernel
def _commit(shop: ShopTables, state: SearchState) -> bool:
    """Make the timed move the schedule, and tell whether a critical path was among what it changed."""
    statistics, order, times, critical = state.statistics[0], state.order, state.time, False
    for touched in state.touched[: statistics.touched]:
        node, kept = state.node[touched], state.kept_node[touched]
        relinked = node.machine_before != kept.machine_before or node.worker_before != kept.worker_before
        critical |= relinked and state.slope[shop.owner[touched]].flow != 0
    for operation in order[statistics.timed_from : statistics.timed_to]:
        time = times[operation]
        critical |= (state.end[operation] != state.kept_end[operation]) & (state.slope[operation].flow != 0)
        state.kept_end[operation], time.first_lot = state.end[operation], state.first_lot[operation]
        time.start = time.kept_start = start_of(state, operation)
    keep_count(state)
    statistics.unsorted += 1
    if statistics.unsorted > tuning.ACCEPTED_BETWEEN_SORTS + statistics.count // tuning.OPERATIONS_PER_EXTRA_ACCEPT:
        # Sorting by start keeps later repairs of the order short. Only a setup ahead starts before its predecessors.
        statistics.unsorted = 0
        for read in range(1, statistics.count):
            operation, write = order[read], read
            is_ahead = times[order[read - 1]].start > times[operation].start and shop.operation[operation].is_ahead
            first = latest_predecessor(shop, state, operation) + 1 if is_ahead else 0
            while write > first and times[order[write - 1]].start > times[operation].start:
                order[write] = order[write - 1]
                state.position[order[write]] = write
                write -= 1
            order[write], state.position[operation] = operation, write
    return critical


@inlined
def _pick(shop: ShopTables, state: SearchState) -> tuple[int, int]:
    """An operation and its rival: mostly a critical one, by its flow."""
    statistics = state.statistics[0]
    if statistics.critical and uniform(state.rng) > tuning.OFF_PATH_CHANCE:
        draw, low, size = uniform(state.rng) * state.critical[statistics.critical - 1].odds, 0, statistics.critical
        while size > 1:
            half = size >> 1
            low += half * (state.critical[low + half - 1].odds <= draw)
            size -= half
        operation, rival = state.critical[low].operation, state.critical[low].rival
        if rival >= 0 and state.node[rival].follows and coin(state.rng):
            rival = state.node[rival].leader
        return operation, -1 if rival == operation else rival
    operation = below(state.rng, statistics.count)
    node = state.node[operation]
    rival = node.worker_before if node.worker_before < statistics.count and coin(state.rng) else node.machine_before
    own = shop.operation[operation]
    if own.claims < own.claims_end and coin(state.rng):
        rival = shop.owner[state.node[own.claims + below(state.rng, own.claims_end - own.claims)].worker_before]
    return operation, rival if rival < statistics.count else -1


@entry
def anneal(
    shop_arrays: ShopTables,
    state_arrays: SearchState,
    kinds: Table[MoveKind],
    best: Array,
    work: int,
    temperature: float,
    target: float,
) -> int:
    """Try moves at one temperature until so much work is done, or the cost is down to `target`. Gives their number.

    `best` gets each new best schedule.
    """
    shop, state = by_reference(shop_arrays), by_reference(state_arrays)
    statistics, moves = state.statistics[0], 0
    if len(shop.limit) or len(state.old_run):  # the strictness or the price may have changed
        statistics.cost, statistics.energy = price(shop, state)
    if len(state.old_run):
        trace_critical_paths(shop, state)
    while work > 0 and statistics.cost > target:
        moves += 1
        kind, draw = 0, uniform(state.rng)
        while kind < len(kinds) - 1 and draw >= kinds[kind].share:
            draw -= kinds[kind].share
            kind += 1
        operation, rival = _pick(shop, state)
        begin_move(state)
        spent = tuning.WORK_OF_A_MOVE
        if make_move(shop, state, kind, operation, rival):
            before = statistics.energy
            if _try(shop, state, -temperature * math.log(1 - uniform(state.rng)), kind >= Move.RESTORE):
                kinds[kind].gain += abs(statistics.energy - before)
                if _commit(shop, state) or statistics.energy != before:
                    trace_critical_paths(shop, state)
                    spent += 2 * statistics.count
                if statistics.count <= tuning.MOST_OPERATIONS_SAVED_AT_ONCE:
                    _keep_if_best(state, best)
            else:
                take_back(state)
            spent += (
                tuning.WORK_OF_A_TOUCH * statistics.touched
                + statistics.timed_to
                - statistics.timed_from
                + 2 * max(statistics.window_end - statistics.window, 0)
            )
        kinds[kind].work += spent
        work -= spent + (len(shop.term) + len(state.outlet)) // tuning.TERMS_PER_WORK
    _keep_if_best(state, best)
    return moves


@inlined
def _try(shop: ShopTables, state: SearchState, tolerated: float, restores: bool) -> bool:
    """Whether the relinked schedule is possible, and its energy at most `tolerated` above the last."""
    statistics = state.statistics[0]
    refresh_touched(shop, state)
    if not restore_order(shop, state):
        return False
    # Most moves fail on their delays, and are never counted. One that is not meant to restore rarely saves over one.
    saved = 1
    if restores:
        recount(state)
        saved = statistics.kept_resequenced - statistics.resequenced
    if not retime(shop, state, tolerated + statistics.extra_tolerance + saved * statistics.resequencing_flow):
        return False
    if len(state.old_run):
        recount(state)
    cost, energy = price(shop, state)
    if energy > statistics.energy and (np.inf > cost > statistics.cost):
        state.rises[statistics.uphill % len(state.rises)] = energy - statistics.energy
        statistics.uphill += 1
    if energy - statistics.energy > tolerated:
        return False
    statistics.cost, statistics.energy = cost, energy
    return True
