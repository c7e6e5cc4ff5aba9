"""What the schedule on the board costs, and which operations that hangs on."""

import numpy as np

from lekin_py.engine.core.kernels.rng import Rng, below, uniform
from lekin_py.engine.methods.annealing.kernels.energy import EARLINESS, LATE, SETUP, TARDINESS
from lekin_py.engine.methods.annealing.kernels.state import ShopTables
from lekin_py.engine.methods.genetic.kernels.slots import changeover
from lekin_py.engine.methods.genetic.kernels.state import Board
from lekin_py.engine.methods.tabu.kernels.state import Array
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel

_GOALS = 2
"""The objective, and the delay of maintenance jobs."""
_PULL_OF_THE_MEAN, _PULL_OF_THE_LOAD = 0.1, 0.4


@inlined
def _last_to_end(shop: ShopTables, board: Board, term: Array) -> int:
    last: int = term.sink
    for arc in range(term.sinks, term.sinks_end):
        if board.slot[shop.arcs[arc]].end > board.slot[last].end:
            last = shop.arcs[arc]
    return last


@inlined
def _term_cost(measure: int, term: Array, end: int) -> float:
    gap = term.reference - end if measure == EARLINESS else end - term.reference
    if measure >= TARDINESS:
        gap = max(gap, 0)
    cost: float = term.factor * (min(gap, 1) if measure == LATE else gap)
    return cost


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
    cost, slope = 0.0, 0.0
    for goal in shop.goal[:_GOALS]:
        terms, total, largest = shop.term[goal.terms : goal.terms_end], 0.0, -np.inf
        for term in terms:
            end = board.slot[_last_to_end(shop, board, term)].end
            value = _term_cost(goal.measure, term, end)
            total, largest = total + value, max(largest, value)
            if goal.measure == LATE and value:
                slope += 0.5 * value * (end - term.reference) / (end - term.reference + 3 * board.typical_run)
        if goal.measure == SETUP:
            cost += _total_setup(shop, board) * board.weight_scale
        elif goal.summed:
            cost += total
        elif len(terms):
            squares = 0.0
            for load in board.load:
                squares += float(load) ** 2
            cost += largest
            slope += _PULL_OF_THE_MEAN * total / len(terms)
            slope += _PULL_OF_THE_LOAD * board.weight_scale * np.sqrt(squares / len(board.load))
    return cost, cost + slope


@inlined
def _costly_end(shop: ShopTables, board: Board, rng: Rng) -> int:
    """The last operation of a job that costs something, drawn at random; -1 if there is none."""
    chosen, seen = -1, 0
    for goal in shop.goal[:_GOALS]:
        worst, largest = -1, -np.inf
        for term in shop.term[goal.terms : goal.terms_end]:
            last = _last_to_end(shop, board, term)
            value = _term_cost(goal.measure, term, board.slot[last].end)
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
    while operation >= 0 and slots[slots[operation].leader].pinned < 0:
        leader, own, rival = slots[slots[operation].leader], shop.operation[operation], -1
        before = leader.before
        if leader.worker >= 0 and slots[leader.worker_before].end > slots[before].end:
            before = leader.worker_before
        if before < len(board.machine_of) and slots[before].end + below(rng, 2) > leader.ready:
            rival = before
        place = seen if seen < len(hints) else below(rng, seen + 1)
        if place < len(hints):
            hints[place].operation, hints[place].rival = operation, rival
        operation, seen = rival, seen + 1
        if rival < 0:
            for arc in range(own.before, own.after):
                if operation < 0 or slots[shop.arcs[arc]].end > slots[operation].end:
                    operation = shop.arcs[arc]
