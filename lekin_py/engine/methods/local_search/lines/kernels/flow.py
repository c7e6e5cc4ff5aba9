"""Annealing in a flow shop. A move takes out a block of jobs, prices many places for it at once, and draws one.

Where only the longest path counts, a place is priced by heads and tails (Taillard's acceleration). Otherwise each
place has a lane of a pack, in which the later jobs are timed, and a move may also be a swap. The moves sweep along the
sequence, so that few heads and tails have to be made anew.
"""

import math

from lekin_py.engine.core.kernels.lanes import at_least, at_most, plus, reader, times, write
from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import LANES, Line, Walk
from lekin_py.engine.methods.local_search.lines.kernels.timing import (
    copy,
    energy_of,
    exchange,
    index,
    keep_if_best,
    larger,
    skewed,
)
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

read = reader(LANES)
Block = tuple[int, int]
"""The first place and the length of the jobs that are taken out. Other places are counted without them."""


@kernel
def anneal_flow(line: Line, walk: Walk, temperature: float, moves: int) -> int:
    """Make so many moves, or as many as fit a slice of work, and return how many those were.

    While jobs are still to be placed, each move puts the next one where it does best, as `neh` does.
    """
    cursor, rng, size, stages = walk.cursor[0], walk.rng, len(walk.sequence), line.step.shape[1]
    cursor.heads, cursor.tails, work = 0, size, 0
    _make_heads(line, walk, (size, wide(0)), size - 1)
    energy = walk.heads[size - 1, stages]
    for move in range(moves):
        if work > tuning.WORK_PER_SLICE:
            return move
        is_building, swaps = cursor.placed < size, False
        if is_building:
            cursor.placed = cursor.tails = cursor.placed + 1
            first, length, energy = cursor.placed - 1, 1, math.inf
        else:
            first = cursor.place = cursor.place % (size - 1) + 1
            length = min(skewed(rng, line.longest_block), size - first)
        block, end = (first, length), cursor.placed - length
        if len(line.delivery):
            stride, count = 1, end if is_building else min(line.reach, end)
            low = min(max(first - 1 - below(rng, count), 0), end - count)
            _price_by_paths(line, walk, block, low, count)
        else:
            swaps = length == 1 and coin(rng)
            stride = line.has_changeovers + skewed(rng, 2 * size // LANES + 1)
            low = first if swaps else max(min(first - stride * below(rng, LANES), end - stride * LANES), 0)
            low += below(rng, stride)
            count = min(max(end - swaps - low + stride - 1, 0) // stride, LANES)
            _price_in_packs(line, walk, block, (low, stride, count), swaps)
            work += stages * (size - min(low, first))
        work += stages * (count + 1) * (2 + length)
        walk.energies[count] = energy
        chosen = _choose(walk, count + 1, 0.0 if is_building else temperature)
        place = low + chosen * stride if chosen < count else first - 1
        if place < first:
            exchange(walk, place + 1, first, first, first + length)
        else:
            behind = place + length + 1
            exchange(walk, first, first + length, behind if swaps else first + length, behind + swaps)
        cursor.heads = min(cursor.heads, first - 1, place)
        cursor.tails = min(max(first, place + 1) + length + 1, cursor.placed)
        cursor.uphill += larger(walk.energies[chosen] - energy, 0.0)
        energy = walk.energies[chosen]
        if cursor.placed == size:
            keep_if_best(walk, energy)
    return moves


@inlined
def _job_at(walk: Walk, block: Block, place: int) -> int:
    return wide(walk.sequence[index(place + block[1] * (place >= block[0]))])


@kernel
def _make_heads(line: Line, walk: Walk, block: Block, last: int) -> None:
    """Make the heads right up to a place."""
    cursor = walk.cursor[0]
    for place in range(min(cursor.heads + 1, block[0]), last + 1):
        _append(line, walk, _job_at(walk, block, place - 1), _job_at(walk, block, place), place - 1, place)
    cursor.heads = max(cursor.heads, last)


@kernel
def _try_out(line: Line, walk: Walk, block: Block, row: int, place: int, moved: Block, replaced: int) -> int:
    """Time the `moved` jobs after a place whose heads are in `row`, instead of the `replaced` ones that follow it.

    The new heads are left in the last row. Returns the place up to which they reach: after a changeover the next job
    takes another time, so it is timed too.
    """
    before, trial, reached = _job_at(walk, block, place), len(walk.heads) - 1, place + replaced
    has_next = line.has_changeovers and reached + block[1] + 1 < walk.cursor[0].placed
    for step in range(moved[1] + has_next):
        job = wide(walk.sequence[index(moved[0] + step)]) if step < moved[1] else _job_at(walk, block, reached + 1)
        _append(line, walk, before, job, row, trial)
        before, row = job, trial
    return reached + has_next


@kernel
def _price_by_paths(line: Line, walk: Walk, block: Block, low: int, count: int) -> None:
    """Fill in the `energies` for so many places from `low` on."""
    (first, length), cursor, stages, trial = block, walk.cursor[0], line.step.shape[1], walk.heads[-1]
    _make_heads(line, walk, block, low + count - 1)
    for place in range(min(max(cursor.tails - length - 1, first), cursor.placed - length - 1), low, -1):
        _prepend(line, walk, _job_at(walk, block, place - 1), _job_at(walk, block, place), place + length)
    for place in range(low, low + count):
        tails = walk.tails[index(_try_out(line, walk, block, place, place, block, wide(0)) + length + 1)]
        longest = larger(trial[stages], tails[stages])
        for stage in range(stages):
            longest = larger(longest, trial[stage] + tails[stage])
        walk.energies[index(place - low)] = longest


@kernel
def _price_in_packs(line: Line, walk: Walk, block: Block, places: tuple[int, int, int], swaps: bool) -> None:
    """Fill in the `energies` for some places: a first one, a stride and a count. In a swap, the next job comes here."""
    (low, stride, count), home, packs, trial = places, block[0] - 1, walk.packs, len(walk.heads) - 1
    timed = min(low, home)
    _make_heads(line, walk, block, timed)
    for stage in range(len(packs)):
        packs[stage] = walk.heads[timed, stage]
    for lane in range(count * swaps):
        reached = _try_out(line, walk, block, home, home, (low + lane * stride + 2, wide(1)), wide(0))
        timed = _advance_packs(line, walk, block, timed, reached)
        copy(walk.heads[trial], packs[:, lane])
    for lane in range(count):
        timed = _advance_packs(line, walk, block, timed, low + lane * stride)
        copy(packs[:, lane], walk.heads[trial])
        timed = _advance_packs(line, walk, block, timed, _try_out(line, walk, block, trial, timed, block, wide(swaps)))
        copy(walk.heads[trial], packs[:, lane])
    _advance_packs(line, walk, block, timed, len(walk.sequence) - block[1] - 1)
    copy(packs[-1], walk.energies)


@inlined
def _choose(walk: Walk, count: int, temperature: float) -> int:
    """One of the first so many energies, drawn by their Boltzmann weights. Without heat, the first of the least."""
    energies, chosen, least, total = walk.energies, 0, math.inf, 0.0
    for each in range(count):
        if energies[each] < least:
            chosen, least = each, energies[each]
    for each in range(count):
        if energies[each] - least < tuning.HOPELESS * temperature:
            weight = math.exp((least - energies[each]) / temperature)
            total += weight
            chosen = each if uniform(walk.rng) * total < weight else chosen
    return chosen


@inlined
def _arcs(line: Line, before: int, job: int, stage: int) -> tuple[float, float, float, float]:
    """The three arcs of a `Link` with the changeover from the job before, and that changeover."""
    link = line.link[index(job), index(stage)]
    if not line.has_changeovers:
        return link.from_machine, link.from_job, link.from_zero, 0.0
    setup = float(line.changeovers[index(line.link[index(before), index(stage)].row + link.column)])
    attached = setup * link.is_attached
    return link.from_machine + setup, link.from_job + attached, link.from_zero + attached, setup


@inlined
def _append(line: Line, walk: Walk, before: int, job: int, row: int, new_row: int) -> None:
    """Make the heads of a job from those of the one before it."""
    old, new, stages = walk.heads[index(row)], walk.heads[index(new_row)], line.step.shape[1]
    end = setups = 0.0
    for stage in range(stages):
        from_machine, from_job, from_zero, setup = _arcs(line, before, job, stage)
        end = new[stage] = larger(end + from_job, larger(old[stage] + from_machine, from_zero))
        setups += setup
    if len(line.delivery):
        new[stages] = larger(old[stages], end + line.delivery[index(job)])
    else:
        new[stages] = old[stages] + energy_of(walk, job, end) + line.setup_price * setups


@inlined
def _prepend(line: Line, walk: Walk, before: int, job: int, row: int) -> None:
    """Make the tails of a job from those in the next row."""
    old, new, stages = walk.tails[index(row + 1)], walk.tails[index(row)], line.step.shape[1]
    in_job, longest = line.delivery[index(job)], old[index(stages)]
    for stage in range(stages - 1, -1, -1):
        from_machine, from_job, from_zero, _ = _arcs(line, before, job, stage)
        tail = larger(in_job, old[index(stage)])
        new[index(stage)], in_job, longest = tail + from_machine, tail + from_job, larger(longest, tail + from_zero)
    new[index(stages)] = longest


@kernel
def _advance_packs(line: Line, walk: Walk, block: Block, timed: int, last: int) -> int:
    """`_append` in all lanes, for the places after `timed` up to `last`, which it returns."""
    packs, stages = walk.packs, line.step.shape[1]
    for place in range(timed + 1, last + 1):
        before, job, setups = _job_at(walk, block, place - 1), _job_at(walk, block, place), 0.0
        end = read(packs, 0)  # any will do, as no arc leads from the job to its first stage
        for stage in range(stages):
            from_machine, from_job, from_zero, setup = _arcs(line, before, job, stage)
            end = at_least(plus(end, from_job), at_least(plus(read(packs, stage), from_machine), from_zero))
            write(packs, stage, end)
            setups += setup
        energy = plus(read(packs, stages), line.setup_price * setups)
        for column in range(walk.guide.shape[1]):
            term = walk.guide[index(job), column]
            energy = plus(energy, at_most(times(at_least(plus(end, -term.knee), 0.0), term.slope), term.cap))
        write(packs, stages, energy)
    return last
