"""Annealing in a shop where jobs overtake each other. A move shifts a block of the sequence, or swaps two jobs."""

import math

from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import Line, Walk
from lekin_py.engine.methods.local_search.lines.kernels.timing import (
    energy_of,
    exchange,
    keep_if_best,
    price,
    time_sequence,
)
from lekin_py.engine.runtime.compiling.kernel import kernel


@kernel
def anneal_hybrid(line: Line, walk: Walk, temperature: float, moves: int) -> int:
    """Try so many moves, or as many as fit a slice of work, and return how many those were."""
    rng, jobs, energy = walk.rng, len(line.step), math.inf
    moves = min(moves, tuning.WORK_PER_SLICE // (2 * len(line.option) + tuning.WORK_OF_A_MOVE) + 3)
    first = end = other = other_end = 1  # nothing moves at first, which gives the energy
    for _ in range(moves + 1):
        exchange(walk, first, end, other, other_end)
        total_setup = time_sequence(line, walk, walk.sequence)
        new = line.setup_price * total_setup
        for job in range(jobs):
            new += energy_of(walk, job, walk.end[job])
        if new <= energy - temperature * math.log(uniform(rng)):
            walk.cursor[0].uphill += max(new - energy, 0.0)
            energy = new
            keep_if_best(walk, price(line, walk, total_setup))
        else:
            exchange(walk, first, first + other_end - other, other_end - (end - first), other_end)
        distance = min(1 + int(min(jobs, line.reach) * uniform(rng) ** 3), jobs - 1)
        first = 1 + below(rng, jobs - distance)
        other_end, length = first + distance + 1, min(1 + int(line.longest_block * uniform(rng) ** 3), distance)
        if coin(rng):
            end, other = first + min(distance, 1), other_end - 1
        else:
            end = other = first + length if coin(rng) else other_end - length
    return moves
