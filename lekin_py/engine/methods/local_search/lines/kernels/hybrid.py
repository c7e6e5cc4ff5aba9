"""Annealing in a shop where jobs overtake each other, in two ways.

`anneal_first_stage` moves jobs at the first stage, and the others take them as they come. That wastes time towards the
end of the schedule. So `anneal_both_ways` keeps an order for each stage, and times the shop forwards and backwards in
turn, each time in the order of the last ends. That closes gaps, and never makes the longest path longer.
"""

import math

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import Line, Walk
from lekin_py.engine.methods.local_search.lines.kernels.timing import (
    copy,
    energy_of,
    exchange,
    index,
    keep_if_best,
    larger,
    price,
    skewed,
    time_stage,
)
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide


@kernel
def anneal_first_stage(line: Line, walk: Walk, temperature: float, moves: int) -> int:
    """Try so many moves, or as many as fit a slice of work, and return how many those were."""
    (jobs, stages), energy = line.step.shape, math.inf
    moves = min(moves, tuning.WORK_PER_SLICE // (2 * len(line.option) + tuning.WORK_OF_A_MOVE) + 2)
    for move in range(moves + 1):
        # At first nothing moves, which gives the energy.
        first, end, other, other_end = _move(line, walk, line.reach * (move > 0))
        total_setup = time_stage(line, walk, walk.sequence, wide(0))
        for stage in range(1, stages):
            _queue_up(line, walk, stage)
            total_setup += time_stage(line, walk, walk.sequence, stage)
        new = line.setup_price * total_setup
        for job in range(jobs):
            new += energy_of(walk, job, walk.ends[stages, job])
        if new <= energy - temperature * math.log(uniform(walk.rng)):
            walk.cursor[0].uphill += max(new - energy, 0.0)
            energy = new
            keep_if_best(walk, price(line, walk, total_setup))
        else:
            exchange(walk, first, first + other_end - other, other_end - end + first, other_end)
    return moves


@kernel
def anneal_both_ways(line: Line, mirror: Line, walk: Walk, temperature: float, moves: int) -> int:
    """Likewise. A move changes all stages, and then goes backwards and forwards while there is hope."""
    moves = min(moves, tuning.WORK_PER_SLICE // (12 * len(line.option) + tuning.WORK_OF_A_MOVE) + 1)
    present = _longest_path(line, walk)
    keep_if_best(walk, present)
    for _ in range(moves):
        copy(walk.sequence, walk.saved)
        _move_whole_jobs(line, walk)
        length = _longest_path(line, walk)
        for _ in range(tuning.ROUND_TRIPS):
            _turn_round(walk)
            _longest_path(mirror, walk)
            _turn_round(walk)
            length = _longest_path(line, walk)
            if not present < length < present + 2 * tuning.HOPELESS * temperature:
                break
        if length <= present - temperature * math.log(uniform(walk.rng)):
            present = length
            keep_if_best(walk, length)
        else:
            copy(walk.saved, walk.sequence)
    return moves


@inlined
def _move_whole_jobs(line: Line, walk: Walk) -> None:
    """Swaps prefer the first and the last jobs, which decide how long the busiest stage stands idle."""
    (jobs, stages), rng = line.step.shape, walk.rng
    job = below(rng, jobs)
    if uniform(rng) < tuning.WHOLE_SWAP_CHANCE:
        place = skewed(rng, jobs) - 1
        other = walk.sequence[place if coin(rng) else jobs - 1 - place]
        for place, each in enumerate(walk.sequence):
            walk.sequence[place] = other if each == job else job if each == other else each
        return
    places = skewed(rng, line.reach) * (2 * coin(rng) - 1)
    for stage in range(stages):
        _shift(walk, stage, job, places)


@inlined
def _move(line: Line, walk: Walk, reach: int) -> tuple[int, int, int, int]:
    """At the first stage, swap two jobs or shift a block. Returns the stretches that have changed places."""
    rng, jobs = walk.rng, len(line.step)
    distance = min(skewed(rng, reach), reach, jobs - 1)
    first = below(rng, jobs - distance)
    other_end, length = first + distance + 1, min(skewed(rng, line.longest_block), distance)
    if coin(rng):
        end, other = first + min(distance, 1), other_end - 1
    else:
        end = other = first + length if coin(rng) else other_end - length
    exchange(walk, first, end, other, other_end)
    return first, end, other, other_end


@inlined
def _shift(walk: Walk, stage: int, job: int, places: int) -> None:
    first = place = stage * walk.ends.shape[1]
    while walk.sequence[index(place)] != job:
        place += 1
    target = min(max(place + places, first), first + walk.ends.shape[1] - 1)
    middle = place + (target >= place)
    exchange(walk, min(place, target), middle, middle, max(place, target) + 1)


@kernel
def _longest_path(line: Line, walk: Walk) -> float:
    for stage in range(line.step.shape[1]):
        time_stage(line, walk, walk.sequence, stage)
    longest = 0.0
    for job in range(len(line.delivery)):
        longest = larger(longest, walk.ends[-1, job] + line.delivery[job])
    return longest


@inlined
def _queue_up(line: Line, walk: Walk, stage: int) -> None:
    """Put a stage's jobs in the order of their arrival."""
    ends, ahead = walk.ends[stage], 0
    jobs = walk.sequence[stage * len(ends) :]
    for place, job in enumerate(walk.by_end[stage - 1, :-1]):
        # A job that has skipped a stage stays behind the one ahead of it, or the first order would have no say.
        ahead = ends[job] if line.step[job, stage - 1].operation >= 0 else max(ends[job], ahead)
        _insert(walk, jobs, place, job, ahead + line.step[job, stage].wait)


@kernel
def _turn_round(walk: Walk) -> None:
    """Make the sequence that of the mirrored shop: the last stage first, and in each the last end first."""
    sequence = walk.sequence
    for stage in range(len(walk.ends) - 1):
        ends, jobs = walk.ends[stage + 1], sequence[stage * walk.ends.shape[1] :]
        for place, job in enumerate(walk.by_end[stage, :-1]):
            _insert(walk, jobs, place, job, ends[job])
    copy(sequence, walk.spare)
    for place in range(len(sequence)):
        sequence[place] = walk.spare[index(len(sequence) - 1 - place)]


@inlined
def _insert(walk: Walk, jobs: Array, place: int, job: int, time: int) -> None:
    """Add a job to those before `place`, which are sorted by time."""
    times, front = walk.times, max(place - tuning.MOST_OVERTAKEN, 0)
    while place > front and times[index(place - 1)] > time:
        jobs[index(place)], times[index(place)] = jobs[index(place - 1)], times[index(place - 1)]
        place -= 1
    jobs[index(place)], times[index(place)] = job, time
