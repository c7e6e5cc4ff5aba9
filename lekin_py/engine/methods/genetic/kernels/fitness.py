"""What the schedule on the board costs, and which operations that hangs on."""

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.pricing import last_to_end, price_criterion
from lekin_py.engine.core.kernels.rng import Rng, below, uniform
from lekin_py.engine.core.kernels.tables import EARLINESS, LATE, SETUP, TARDINESS, ShopTables
from lekin_py.engine.core.kernels.timing import changeover
from lekin_py.engine.methods.genetic import tuning
from lekin_py.engine.methods.genetic.kernels.state import Board
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel


@inlined
def _total_setup(shop: ShopTables, board: Board) -> int:
    total = 0
    for operation in range(len(board.machine_of)):
        slot = board.slot[operation]
        if slot.leader == operation:
            total += slot.own_setup + changeover(shop, board.machine_of[operation], slot.before, operation)
    return total


@kernel
def price(shop: ShopTables, board: Board) -> tuple[float, float]:
    """The cost, and the energy that selection goes by: the cost plus a slope where the cost itself is flat."""
    total, slope = 0.0, 0.0
    for goal in shop.goal:
        cost, trend = price_criterion(shop, goal, board.end, _total_setup(shop, board) if goal.measure == SETUP else 0)
        total += cost
        slope += (tuning.PULL_OF_LATENESS if goal.measure == LATE else tuning.PULL_OF_THE_MEAN) * trend
        if not goal.summed and goal.terms < goal.terms_end:
            squares = 0.0
            for load in board.load:
                squares += float(load) ** 2
            slope += tuning.PULL_OF_THE_LOAD * shop.weight_scale * np.sqrt(squares / len(board.load))
    return total, total + slope


@inlined
def _costly_end(shop: ShopTables, board: Board, rng: Rng) -> int:
    """The last operation of a job that costs something, drawn at random; -1 if there is none."""
    chosen, seen = -1, 0
    for goal in shop.goal:
        worst, largest = -1, -np.inf
        for term in shop.term[goal.terms : goal.terms_end]:
            last = last_to_end(shop, board.end, term)
            value = term.factor * (board.end[last] - term.reference) * (-1 if goal.measure == EARLINESS else 1)
            if value > 0 or goal.measure < TARDINESS:
                value = uniform(rng) + (0 if goal.summed else value)
                if value > largest:
                    worst, largest = last, value
        if worst >= 0:
            seen += 1
            chosen = chosen if below(rng, seen) else worst
    return chosen


@kernel
def find_hints(shop: ShopTables, board: Board, hints: Array, rng: Rng) -> None:
    """Fill `hints` with an even sample of one critical path, and with -1 where that is too short."""
    slots, operation, seen = board.slot, _costly_end(shop, board, rng), 0
    for hint in hints:
        hint.operation = -1
    while operation >= 0 and slots[slots[operation].leader].lock < 0:
        leader, own, rival = slots[slots[operation].leader], shop.operation[operation], -1
        before, free = leader.before, slots[leader.before].end
        if leader.worker >= 0 and slots[leader.worker_before].worker_end > free:
            before, free = leader.worker_before, slots[leader.worker_before].worker_end
        for claim in slots[own.claims : own.claims_end]:
            if slots[claim.worker_before].worker_end > free:
                before, free = shop.owner[claim.worker_before], slots[claim.worker_before].worker_end
        if before < len(board.machine_of) and free + below(rng, 2) > leader.ready:
            rival = before
        place = seen if seen < len(hints) else below(rng, seen + 1)
        if place < len(hints):
            hints[place].operation, hints[place].rival = operation, rival
        operation, seen = rival, seen + 1
        if rival < 0:
            for arc in range(own.before, own.after):
                if operation < 0 or slots[shop.arcs[arc]].end > slots[operation].end:
                    operation = shop.arcs[arc]
