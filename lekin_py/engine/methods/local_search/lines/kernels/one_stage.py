"""Annealing on one machine or on parallel ones. A move exchanges two blocks of jobs, of which one may be empty.

Most moves are turned down in constant time, by a lower bound on their energy.
"""

import math

from lekin_py.engine.core.kernels.rng import below, uniform
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import Line, Slot, Step, Walk
from lekin_py.engine.methods.local_search.lines.kernels.timing import (
    changeover,
    end_of,
    energy_of,
    exchange,
    index,
    keep_if_best,
    setup_of,
)
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

_NOT_ELIGIBLE = 2**61
Blocks = tuple[int, int, int, int]
"""The first place and the end of one block, and of a later one."""


@kernel
def anneal_one_stage(line: Line, walk: Walk, temperature: float, moves: int) -> int:
    """Try so many moves, or as many as fit a slice of work, and return how many those were."""
    sequence, slot, jobs = walk.sequence, walk.slot, len(line.step)
    energy, work, is_convex = 0.0, 0, line.is_convex
    for machine in range(len(line.machine)):
        slot[jobs + machine].machine, slot[jobs + machine].end = machine, line.available[machine]
        slot[jobs + machine].column = line.first_column[machine]
    for job in range(jobs):
        slot[job].column = line.step[job, 0].column
    _locate(walk, wide(0), len(sequence))
    for machine in range(len(line.machine)):
        energy += _retime(line, walk, slot[jobs + machine].place + 1)
    keep_if_best(walk, energy)
    for move in range(moves):
        work += tuning.WORK_OF_A_MOVE
        if work > tuning.WORK_PER_SLICE:
            return move
        first, end, other, other_end = blocks = _draw(line, walk)
        if end > other or (end == other and (first == end or other == other_end)):
            continue
        bound = _change(line, walk, blocks, is_convex)
        if bound > tuning.HOPELESS * temperature:
            continue
        allowed = -temperature * math.log(uniform(walk.rng))
        if bound > allowed:
            continue
        machine, other_machine = slot[sequence[first - 1]].machine, slot[sequence[other - 1]].machine
        work += 4 * jobs // len(line.machine) + (other_end - first) // 2
        change = _change(line, walk, blocks, not is_convex) if is_convex else bound
        if change > allowed:
            continue
        walk.cursor[0].uphill += max(change, 0.0)
        energy -= (
            _last(line, walk, machine).energy + (machine != other_machine) * _last(line, walk, other_machine).energy
        )
        exchange(walk, first, end, other, other_end)
        _locate(walk, first, other_end)
        energy += _retime(line, walk, first)
        if machine != other_machine:
            energy += _retime(line, walk, other_end - (end - first))
        keep_if_best(walk, energy)
    return moves


@kernel
def _locate(walk: Walk, first: int, end: int) -> None:
    for place in range(index(first), index(end)):
        slot = walk.slot[walk.sequence[place]]
        slot.place, walk.columns[place] = place, slot.column


@inlined
def _stretch(line: Line, walk: Walk, machine: int) -> tuple[int, int]:
    """The first place of a machine's jobs, and their end."""
    mark = len(line.step) + machine
    return walk.slot[index(mark)].place + 1, walk.slot[index(mark + 1)].place


@inlined
def _last(line: Line, walk: Walk, machine: int) -> Slot:
    return walk.slot[walk.sequence[index(_stretch(line, walk, machine)[1] - 1)]]


@inlined
def _run_on(line: Line, step: Step, machine: int) -> int:
    row, end = wide(step.options), wide(step.options_end)
    if row + machine < end and line.option[index(row + machine)].machine == machine:
        return line.option[index(row + machine)].run
    while end - row > 1:
        middle = (row + end) >> 1
        row, end = (middle, end) if line.option[index(middle)].machine <= machine else (row, middle)
    return line.option[index(row)].run if line.option[index(row)].machine == machine else _NOT_ELIGIBLE


@inlined
def _draw(line: Line, walk: Walk) -> Blocks:
    """A random block, and another on a machine that is quick for its first job. They may overlap."""
    rng, job = walk.rng, index(below(walk.rng, len(line.step)))
    step, first, home = line.step[job, 0], walk.slot[job].place, walk.slot[job].machine
    machine, least, options = home, _NOT_ELIGIBLE, wide(step.options_end - step.options)
    for _ in range(1 + below(rng, line.draws)):
        option = line.option[index(step.options + below(rng, options))]
        if option.run < least and (line.order_matters or option.machine != home):
            machine, least = option.machine, option.run
    (home_first, home_end), (low, high) = _stretch(line, walk, home), _stretch(line, walk, machine)
    end = min(first + 1 + int(line.longest_block * uniform(rng) ** 3), home_end)
    length = min(1 + int(line.longest_block * uniform(rng) ** 3), high - low) if uniform(rng) < line.swaps else 0
    middle = low + int((first - home_first + 0.5) / (home_end - home_first) * (high - low - length))
    reach = 2 + int(line.reach * uniform(rng) ** 2)
    low, high = max(low, middle - reach), min(high - length, middle + reach) + 1
    count = min(1 + below(rng, line.scans), high - low)
    other = low + below(rng, high - low - count + 1)
    if count > 1:
        other = _least_work(line, walk, (first, end, other, other + length), count, home, machine)
    return (first, end, other, other + length) if first < other else (other, other + length, first, end)


@inlined
def _least_work(line: Line, walk: Walk, blocks: Blocks, count: int, home: int, machine: int) -> int:
    """Of so many places from the second block's on, the one where the exchange adds about the least work."""
    (first, end, other, other_end), columns, here, there = (
        blocks,
        walk.columns,
        line.machine[home],
        line.machine[machine],
    )
    length, high, least, best = other_end - other, _stretch(line, walk, machine)[1], _NOT_ELIGIBLE, other
    leading, trailing, home_before = columns[index(first)], columns[index(end - 1)], columns[index(first - 1)]
    home_after = columns[index(end)] * (end < _stretch(line, walk, home)[1])
    for place in range(other, other + count):
        before, after = columns[index(place - 1)], columns[index(place + length)] * (place + length < high)
        work = changeover(line, there, before, leading) + changeover(line, there, trailing, after)
        if length:
            one, last = columns[index(place)], columns[index(place + length - 1)]
            work += changeover(line, here, home_before, one) - changeover(line, there, before, one)
            work += changeover(line, here, last, home_after) - changeover(line, there, last, after)
            if machine != home:
                job = walk.sequence[index(place)]
                work += _run_on(line, line.step[job, 0], home) - walk.slot[job].run
        else:
            work -= changeover(line, there, before, after)
        if work < least and not first - length <= place <= end:
            least, best = work, place
    return best


@kernel
def _change(line: Line, walk: Walk, blocks: Blocks, is_rough: bool) -> float:
    """By how much a move changes the energy and the price of the machines' time; if rough, at least."""
    first, end, other, other_end = blocks
    sequence, slot = walk.sequence, walk.slot
    before, second = sequence[index(first - 1)], sequence[index(other - 1)]
    machine, other_machine = slot[before].machine, slot[second].machine
    is_apart = machine != other_machine
    pieces = (
        (other, other_end),
        (end, _stretch(line, walk, machine)[1] if is_apart else other),
        (first, end),
        (other_end, _stretch(line, walk, other_machine)[1]),
    )
    energy, busy, time = 0.0, 0, 0
    for piece in range(4):
        if piece == 0 or (piece == 2 and is_apart):
            before, machine = (second, other_machine) if piece else (before, machine)
            head, last = slot[before], _last(line, walk, machine)
            energy, busy, time = energy + head.energy - last.energy, busy + head.busy - last.busy, head.end
        place, piece_end = pieces[piece]
        while place < piece_end:
            job = sequence[index(place)]
            step, old = line.step[job, 0], slot[job]
            setup, run = setup_of(line, step, machine, walk.slot[before].column), _run_on(line, step, machine)
            if run == _NOT_ELIGIBLE:
                return math.inf
            before, place, time = job, place + 1, end_of(step, time, step.arrival, setup, run)
            energy, busy = energy + energy_of(walk, job, time) + line.setup_price * setup, busy + setup + run
            if place + 1 < piece_end and old.machine == machine and (is_rough or time == old.end):
                # The jobs before the piece's last one only shift. A convex cost lies above its tangent.
                before, place = sequence[index(piece_end - 2)], piece_end - 1
                inner, shift = slot[before], time - old.end
                shift = min(shift, max(shift - (inner.end - old.end) + (inner.busy - old.busy), 0))
                energy += inner.energy - old.energy + shift * (inner.slope - old.slope)
                busy, time = busy + inner.busy - old.busy, inner.end + shift
    return energy + line.thrift * busy


@kernel
def _retime(line: Line, walk: Walk, first: int) -> float:
    """Bring a machine's slots up to date from a place on, and return its energy."""
    machine = walk.slot[walk.sequence[index(first - 1)]].machine
    for place in range(first, _stretch(line, walk, machine)[1]):
        before, job = walk.sequence[index(place - 1)], walk.sequence[index(place)]
        step, last, new = line.step[job, 0], walk.slot[before], walk.slot[job]
        setup, run = setup_of(line, step, machine, walk.slot[before].column), _run_on(line, step, machine)
        new.machine, new.run, new.end = machine, run, end_of(step, last.end, step.arrival, setup, run)
        energy = energy_of(walk, job, new.end)
        new.busy, new.energy = last.busy + setup + run, last.energy + energy + line.setup_price * setup
        new.slope = last.slope + energy_of(walk, job, new.end + 1) - energy
    return _last(line, walk, machine).energy
