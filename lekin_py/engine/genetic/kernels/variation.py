"""Crossover and mutation, of orders and of machine choices."""

from lekin_py.engine.compiled.kernel import inlined, kernel, wide
from lekin_py.engine.genetic.kernels.state import Board, Island
from lekin_py.engine.local_search.kernels.chance import Dice, below, uniform
from lekin_py.engine.local_search.kernels.plan_state import Plant
from lekin_py.engine.local_search.kernels.tabu_state import Array

_INFORMED = 0.75
"""The share of mutations that strike a critical path."""
_MAKING_ROOM = 0.4
_TRIES = 16


@inlined
def _distance(dice: Dice, most: int) -> int:
    """From 1 to `most`, with every order of magnitude as likely."""
    return min(int((most + 1.0) ** uniform(dice)), most)


@inlined
def cut_points(dice: Dice, count: int) -> tuple[int, int]:
    length = 1 + below(dice, count) if below(dice, 2) else _distance(dice, count)
    first = below(dice, count - length + 1)
    return first, first + length


@kernel
def cross_orders(island: Island, other: Array, first: int, stop: int) -> None:
    """Between the cuts the child takes the other's order, repaired to hold just the operations that were there."""
    order, marked = island.child_order, island.marked
    for operation in order[first:stop]:
        marked[operation] = True
    for operation in other:
        if marked[operation]:
            order[first], marked[operation] = operation, False
            first += 1


@inlined
def cross_choices(island: Island, choice: Array, other: Array, first: int, stop: int) -> None:
    for operation in island.child_order[first:stop]:
        choice[operation] = other[operation]


@kernel
def _shift(plant: Plant, board: Board, island: Island, source: int, target: int) -> None:
    """Move a gene past another. It takes along those between them that its route keeps on that side of it."""
    order, marked, carried = island.child_order, island.marked, 0
    step = 1 if target > source else -1
    marked[order[source]], free = True, source
    for place in range(source, target + step, step):
        operation = order[place]
        own = plant.operation[operation]
        for arc in range(own.before if step > 0 else own.after, own.after if step > 0 else own.arcs_end):
            marked[operation] |= marked[plant.arcs[arc]]
        if marked[operation]:
            board.scratch[carried], carried = operation, carried + 1
        else:
            order[free], free = operation, free + step
    for operation in board.scratch[:carried]:
        order[free], marked[operation] = operation, False
        free += step


@inlined
def _position(order: Array, operation: int) -> int:
    for place in range(len(order)):
        if order[place] == operation:
            return place
    return -1


@kernel
def mutate_order(plant: Plant, board: Board, island: Island, hints: Array) -> None:
    order, dice = island.child_order, island.dice
    source, target = below(dice, len(order)), wide(-1)
    if uniform(dice) < _INFORMED:
        for _ in range(len(hints)):
            hint = hints[below(dice, len(hints))]
            if hint.operation >= 0 and hint.rival >= 0:
                source, target = _position(order, hint.operation), _position(order, hint.rival)
                break
    if target < 0:
        target = source + _distance(dice, len(order)) * (2 * below(dice, 2) - 1)
    else:
        if below(dice, 2):
            source, target = target, source
        if below(dice, 2):
            target += _distance(dice, len(order)) * (1 if target > source else -1)
    _shift(plant, board, island, source, min(max(target, 0), len(order) - 1))


@kernel
def _choose_anew(plant: Plant, island: Island, choice: Array, operation: int) -> None:
    """Another mode, with a leaning to quick ones; or the other answer to whether the operation trails."""
    own, dice, mode = plant.operation[operation], island.dice, choice[operation] >> 1
    machine, others = plant.machine[plant.mode[mode].machine], own.modes_end - own.modes - 1
    if (machine.capacity > 1 or machine.columns > 0) and (not others or below(dice, 2)):
        choice[operation] ^= 1
    elif others:
        one = own.modes + (mode - own.modes + 1 + below(dice, others)) % (others + 1)
        other = own.modes + (mode - own.modes + 1 + below(dice, others)) % (others + 1)
        choice[operation] = 2 * (one if plant.mode[one].run <= plant.mode[other].run else other) + choice[operation] % 2


@kernel
def mutate_choices(plant: Plant, island: Island, choice: Array, hints: Array) -> None:
    """Change one choice. At times an operation of the receiving machine then moves away to make room."""
    dice, flexible = island.dice, island.flexible
    operation = wide(flexible[below(dice, len(flexible))])
    if uniform(dice) < _INFORMED:
        for _ in range(len(hints)):
            hinted = hints[below(dice, len(hints))].operation
            if hinted >= 0 and plant.operation[hinted].modes_end - plant.operation[hinted].modes > 1:
                operation = wide(hinted)
                break
    _choose_anew(plant, island, choice, operation)
    while uniform(dice) < _MAKING_ROOM:
        machine = plant.mode[choice[operation] >> 1].machine
        for _ in range(_TRIES):
            other = wide(flexible[below(dice, len(flexible))])
            if other != operation and plant.mode[choice[other] >> 1].machine == machine:
                operation = other
                _choose_anew(plant, island, choice, operation)
                break
