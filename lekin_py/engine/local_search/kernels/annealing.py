"""The annealing loop, and moving schedules in and out of it."""

import math

import numpy as np

from lekin_py.engine.compiled.kernel import entry, inlined, kernel, wide
from lekin_py.engine.compiled.reference import by_reference
from lekin_py.engine.local_search.kernels.chance import below, uniform
from lekin_py.engine.local_search.kernels.moves import make_move
from lekin_py.engine.local_search.kernels.plan_edits import (
    begin_move,
    leader_of,
    put_in,
    refresh_touched,
    restore_order,
    take_back,
)
from lekin_py.engine.local_search.kernels.plan_state import Plan, Plant
from lekin_py.engine.local_search.kernels.plan_timing import retime, start_of
from lekin_py.engine.local_search.kernels.pricing import price, trace_critical_paths
from lekin_py.engine.local_search.kernels.relocation import has_room
from lekin_py.engine.local_search.kernels.tabu_state import Array

_OFF_PATH_SHARE = 0.05
_ACCEPTED_BETWEEN_SORTS = 16
_WORK_OF_A_MOVE = 40
"""What making a move costs, counted in operations timed."""
_MOST_OPERATIONS_SAVED_AT_ONCE = 1500
"""Above this size the best schedule is looked for at the end of a call only."""


@entry
def load(plant_arrays: Plant, plan_arrays: Plan, choices: Array) -> None:
    """Set up a schedule. An operation follows in a batch only where that is possible."""
    plant, plan = by_reference(plant_arrays), by_reference(plan_arrays)
    tally, machines = plan.tally[0], len(plant.machine)
    for ring in range(tally.count, len(plan.node) - 1):
        node = plan.node[ring]
        node.machine_before = node.machine_after = node.worker_before = node.worker_after = ring
    begin_move(plan)
    for position, choice in enumerate(choices):
        operation, mode, worker = wide(choice.operation), wide(choice.mode), wide(choice.worker)
        machine = plant.mode[mode].machine
        behind, after = (
            plan.node[tally.count + machine].machine_before,
            plan.node[tally.count + machines + worker].worker_before,
        )
        follows = wide(choice.follows and has_room(plant, plan, behind, operation))
        for arc in range(plant.operation[operation].before, plant.operation[operation].after if follows else 0):
            follows &= plan.position[plant.arcs[arc]] < plan.position[leader_of(plan, behind)]
        put_in(plan, operation, mode, machine, behind, follows, worker, after)
        plan.order[position], plan.position[operation] = operation, position
    refresh_touched(plant, plan)
    retime(plant, plan, np.inf)
    tally.cost, tally.energy = price(plant, plan)
    _commit(plan)
    trace_critical_paths(plant, plan)


@kernel
def _save(plan: Plan, choices: Array) -> None:
    for position, operation in enumerate(plan.order):
        choice, node = choices[position], plan.node[operation]
        choice.operation, choice.mode, choice.worker, choice.follows = operation, node.mode, node.worker, node.follows


@inlined
def _keep_if_best(plan: Plan, best: Array) -> None:
    tally = plan.tally[0]
    if tally.cost < tally.best_cost or (tally.cost == tally.best_cost != np.inf and tally.energy < tally.best_energy):
        tally.best_cost, tally.best_energy = tally.cost, tally.energy
        _save(plan, best)


@kernel
def _commit(plan: Plan) -> bool:
    """Make the timed move the schedule, and tell whether a critical path was among what it changed."""
    tally, order, times, critical = plan.tally[0], plan.order, plan.time, False
    for operation in plan.touched[: tally.touched]:
        node, kept = plan.node[operation], plan.kept_node[operation]
        relinked = node.machine_before != kept.machine_before or node.worker_before != kept.worker_before
        critical |= relinked and plan.slope[operation].flow != 0
    for operation in order[tally.timed_from : tally.timed_to]:
        time = times[operation]
        critical |= (plan.end[operation] != plan.kept_end[operation]) & (plan.slope[operation].flow != 0)
        plan.kept_end[operation], time.first_lot = plan.end[operation], plan.first_lot[operation]
        time.start = time.kept_start = start_of(plan, operation)
    tally.unsorted += 1
    if tally.unsorted > _ACCEPTED_BETWEEN_SORTS + tally.count // 100:
        # Sorting by start keeps the order topological, and keeps later repairs of it short.
        tally.unsorted = 0
        for read in range(1, tally.count):
            operation, write = order[read], read
            while write and times[order[write - 1]].start > times[operation].start:
                order[write] = order[write - 1]
                plan.position[order[write]] = write
                write -= 1
            order[write], plan.position[operation] = operation, write
    return critical


@inlined
def _pick(plan: Plan) -> tuple[int, int]:
    """An operation and its rival: mostly a critical one, by its flow."""
    tally = plan.tally[0]
    if tally.critical and uniform(plan.dice) > _OFF_PATH_SHARE:
        draw, low, size = uniform(plan.dice) * plan.critical[tally.critical - 1].odds, 0, tally.critical
        while size > 1:
            half = size >> 1
            low += half * (plan.critical[low + half - 1].odds <= draw)
            size -= half
        operation, rival = plan.critical[low].operation, plan.critical[low].rival
        if rival >= 0 and plan.node[rival].follows and uniform(plan.dice) < 0.5:
            rival = plan.node[rival].leader
        return operation, -1 if rival == operation else rival
    operation = below(plan.dice, tally.count)
    node = plan.node[operation]
    rival = node.worker_before if node.worker_before < tally.count and uniform(plan.dice) < 0.5 else node.machine_before
    return operation, rival if rival < tally.count else -1


@entry
def anneal(
    plant_arrays: Plant, plan_arrays: Plan, kinds: Array, best: Array, work: int, temperature: float, target: float
) -> int:
    """Try moves at one temperature until so much work is done, or the cost is down to `target`. Gives their number.

    `best` gets each new best schedule.
    """
    plant, plan = by_reference(plant_arrays), by_reference(plan_arrays)
    tally, moves = plan.tally[0], 0
    if len(plant.limit):  # the strictness may have changed
        tally.cost, tally.energy = price(plant, plan)
    while work > 0 and tally.cost > target:
        moves += 1
        kind, draw = 0, uniform(plan.dice)
        while kind < len(kinds) - 1 and draw >= kinds[kind].share:
            draw -= kinds[kind].share
            kind += 1
        operation, rival = _pick(plan)
        begin_move(plan)
        spent = _WORK_OF_A_MOVE
        if make_move(plant, plan, kind, operation, rival):
            before = tally.energy
            if _try(plant, plan, -temperature * math.log(1 - uniform(plan.dice))):
                kinds[kind].gain += abs(tally.energy - before)
                if _commit(plan) or tally.energy != before:
                    trace_critical_paths(plant, plan)
                    spent += 2 * tally.count
                if tally.count <= _MOST_OPERATIONS_SAVED_AT_ONCE:
                    _keep_if_best(plan, best)
            else:
                take_back(plan)
            spent += (
                20 * tally.touched + tally.timed_to - tally.timed_from + 2 * max(tally.window_end - tally.window, 0)
            )
        kinds[kind].work += spent
        work -= spent + len(plant.term) // 16
    _keep_if_best(plan, best)
    return moves


@inlined
def _try(plant: Plant, plan: Plan, tolerated: float) -> bool:
    """Whether the relinked schedule is possible, and its energy at most `tolerated` above the last."""
    tally = plan.tally[0]
    refresh_touched(plant, plan)
    if not restore_order(plant, plan):
        return False
    if not retime(plant, plan, tolerated + tally.foresight):
        return False
    cost, energy = price(plant, plan)
    if energy > tally.energy and (np.inf > cost > tally.cost):
        plan.rises[tally.uphill % len(plan.rises)] = energy - tally.energy
        tally.uphill += 1
    if energy - tally.energy > tolerated:
        return False
    tally.cost, tally.energy = cost, energy
    return True
