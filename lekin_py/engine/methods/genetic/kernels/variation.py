"""Crossover and mutation, of sequences and of machine choices."""

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import Rng, below, uniform
from lekin_py.engine.core.kernels.tables import ShopTables
from lekin_py.engine.methods.genetic import tuning
from lekin_py.engine.methods.genetic.kernels.state import Board, Island
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@inlined
def _distance(rng: Rng, most: int) -> int:
    """From 1 to `most`, with every order of magnitude as likely."""
    return min(int((most + 1.0) ** uniform(rng)), most)


@inlined
def cut_points(rng: Rng, count: int) -> tuple[int, int]:
    """Where a random stretch of genes begins and ends."""
    length = 1 + below(rng, count) if below(rng, 2) else _distance(rng, count)
    first = below(rng, count - length + 1)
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
    """The operations between the cuts take the other's choices."""
    for operation in island.child_order[first:stop]:
        choice[operation] = other[operation]


@kernel
def _shift(shop: ShopTables, board: Board, island: Island, source: int, target: int) -> None:
    """Move a gene past another. It takes along those between them that its route keeps on that side of it."""
    order, marked, carried = island.child_order, island.marked, 0
    step = 1 if target > source else -1
    marked[order[source]], free = True, source
    for place in range(source, target + step, step):
        operation = order[place]
        own = shop.operation[operation]
        for arc in range(own.before if step > 0 else own.after, own.after if step > 0 else own.arcs_end):
            marked[operation] |= marked[shop.arcs[arc]]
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
def mutate_order(shop: ShopTables, board: Board, island: Island, hints: Array) -> None:
    """Shift one gene: mostly a critical operation past its rival, or the rival past it."""
    order, rng = island.child_order, island.rng
    source, target = below(rng, len(order)), wide(-1)
    if uniform(rng) < tuning.INFORMED_CHANCE:
        for _ in range(len(hints)):
            hint = hints[below(rng, len(hints))]
            if hint.operation >= 0 and hint.rival >= 0:
                source, target = _position(order, hint.operation), _position(order, hint.rival)
                break
    if target < 0:
        target = source + _distance(rng, len(order)) * (2 * below(rng, 2) - 1)
    else:
        if below(rng, 2):
            source, target = target, source
        if below(rng, 2):
            target += _distance(rng, len(order)) * (1 if target > source else -1)
    _shift(shop, board, island, source, min(max(target, 0), len(order) - 1))


@kernel
def _choose_anew(shop: ShopTables, island: Island, choice: Array, operation: int) -> None:
    """Another mode, with a leaning to quick ones; or the other answer to whether the operation trails."""
    own, rng, mode = shop.operation[operation], island.rng, choice[operation] >> 1
    machine, others = shop.machine[shop.mode[mode].machine], own.modes_end - own.modes - 1
    if (machine.capacity > 1 or machine.columns > 0) and (not others or below(rng, 2)):
        choice[operation] ^= 1
    elif others:
        one = own.modes + (mode - own.modes + 1 + below(rng, others)) % (others + 1)
        other = own.modes + (mode - own.modes + 1 + below(rng, others)) % (others + 1)
        choice[operation] = 2 * (one if shop.mode[one].run <= shop.mode[other].run else other) + choice[operation] % 2


@kernel
def mutate_choices(shop: ShopTables, island: Island, choice: Array, hints: Array) -> None:
    """Change one choice. At times an operation of the receiving machine then moves away to make room."""
    rng, flexible = island.rng, island.flexible
    operation = wide(flexible[below(rng, len(flexible))])
    if uniform(rng) < tuning.INFORMED_CHANCE:
        for _ in range(len(hints)):
            hinted = hints[below(rng, len(hints))].operation
            if hinted >= 0 and shop.operation[hinted].modes_end - shop.operation[hinted].modes > 1:
                operation = wide(hinted)
                break
    _choose_anew(shop, island, choice, operation)
    while uniform(rng) < tuning.MAKING_ROOM_CHANCE:
        machine = shop.mode[choice[operation] >> 1].machine
        for _ in range(tuning.MAKING_ROOM_TRIES):
            other = wide(flexible[below(rng, len(flexible))])
            if other != operation and shop.mode[choice[other] >> 1].machine == machine:
                operation = other
                _choose_anew(shop, island, choice, operation)
                break
