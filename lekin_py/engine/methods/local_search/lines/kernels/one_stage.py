"""Annealing on one machine or on parallel ones. A move exchanges two blocks of jobs, of which one may be empty.

Most moves are turned down in constant time, by a lower bound on the change in energy.
"""

import math
from typing import Any

import numpy as np

from lekin_py.engine.core.kernels.rng import below, coin, uniform
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import Line, Slot, Step, Walk
from lekin_py.engine.methods.local_search.lines.kernels.timing import (
    changeover,
    end_of,
    energy_of,
    exchange,
    index,
    keep_if_best,
    skewed,
)
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

_NOT_ELIGIBLE = 2**61
_EXACT: Any = np.False_  # for a plain False, numba would compile the callee again
Blocks = tuple[int, int, int, int]
"""The first place and the end of one block, and of another."""
Trial = tuple[int, int, int, float]
"""A machine whose new sequence is being priced, its column and its time so far, and the change in energy."""


@kernel
def anneal_one_stage(line: Line, walk: Walk, temperature: float, moves: int) -> int:
    """Try so many moves, or as many as fit a slice of work, and return how many those were."""
    _locate(walk, wide(0), len(walk.sequence))
    for machine in range(len(line.machine)):
        _retime(line, walk, _stretch(line, walk, machine)[0])
    energy, work = 0.0, 0
    keep_if_best(walk, energy)
    for move in range(moves):
        work += tuning.WORK_OF_A_MOVE
        if work > tuning.WORK_PER_SLICE:
            return move
        first, end, other, other_end = blocks = _draw(line, walk)
        if end > other or (end == other and (first == end or other == other_end)):
            continue
        bound = _change(line, walk, blocks, line.is_convex) if line.is_convex else -math.inf
        if bound > tuning.HOPELESS * temperature:
            continue
        allowed = -temperature * math.log(uniform(walk.rng))
        if bound > allowed:
            continue
        work += 8 * len(line.step) // len(line.machine) + other_end - first
        change = _change(line, walk, blocks, _EXACT)
        if change <= allowed:
            walk.cursor[0].uphill += max(change, 0.0)
            is_apart = _at(walk, first - 1).machine != _at(walk, other - 1).machine
            exchange(walk, first, end, other, other_end)
            _locate(walk, first, other_end)
            energy += _retime(line, walk, first) + (_retime(line, walk, other_end - end + first) if is_apart else 0)
            keep_if_best(walk, energy)
    return moves


@inlined
def _at(walk: Walk, place: int) -> Slot:
    return walk.slot[walk.sequence[index(place)]]


@inlined
def _stretch(line: Line, walk: Walk, machine: int) -> tuple[int, int]:
    """The first place of a machine's jobs, and their end."""
    mark = len(line.step) + machine
    return walk.slot[index(mark)].place + 1, walk.slot[index(mark + 1)].place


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
    """A random block, and another on a machine that is quick for its first job, in their order. They may overlap."""
    rng, job = walk.rng, index(below(walk.rng, len(line.step)))
    step, first, home = line.step[job, 0], walk.slot[job].place, walk.slot[job].machine
    machine, least, options = home, _NOT_ELIGIBLE, wide(step.options_end - step.options)
    for _ in range(1 + below(rng, line.draws) if options > 1 else 0):
        option = line.option[index(step.options + below(rng, options))]
        if (option.run < least) & (line.order_matters | (option.machine != home)):
            machine, least = option.machine, option.run
    (home_first, home_end), (low, high) = _stretch(line, walk, home), _stretch(line, walk, machine)
    end = min(first + skewed(rng, line.longest_block), home_end)
    length = min(skewed(rng, line.longest_block), high - low) * (uniform(rng) < tuning.SWAP_CHANCE)
    middle = low + int((first - home_first + 0.5) / (home_end - home_first) * (high - low - length))
    reach = line.reach if coin(rng) else 1 + skewed(rng, 2 * len(line.step))
    low, high = max(low, middle - reach), min(high - length, middle + reach) + 1
    count = min(1 + below(rng, line.scans), high - low)
    other = low + below(rng, high - low - count + 1)
    if count > 1:
        other = _least_work(line, walk, (first, end, other, other + length), count, machine)
    return (first, end, other, other + length) if first < other else (other, other + length, first, end)


@inlined
def _least_work(line: Line, walk: Walk, blocks: Blocks, count: int, machine: int) -> int:
    """Of so many places from the second block's on, the one where the exchange adds about the least work."""
    (first, end, other, other_end), columns, home = blocks, walk.columns, _at(walk, blocks[0]).machine
    here, there, length = line.machine[index(home)], line.machine[index(machine)], other_end - other
    leading, trailing, home_before = columns[index(first)], columns[index(end - 1)], columns[index(first - 1)]
    home_after = columns[index(end)] * (end < _stretch(line, walk, home)[1])
    high, least = _stretch(line, walk, machine)[1], _NOT_ELIGIBLE
    for place in range(other, other + count):
        before, after = columns[index(place - 1)], columns[index(place + length)] * (place + length < high)
        work = changeover(line, there, before, leading) + changeover(line, there, trailing, after)
        if length:
            one, last = columns[index(place)], columns[index(place + length - 1)]
            work += changeover(line, here, home_before, one) - changeover(line, there, before, one)
            work += changeover(line, here, last, home_after) - changeover(line, there, last, after)
            if machine != home:
                work += _run_on(line, line.step[walk.sequence[index(place)], 0], home) - _at(walk, place).run
        else:
            work -= changeover(line, there, before, after)
        # The place goes into the low bits, so that the least is found without a branch. Overlaps do not count.
        overlaps = (first - length <= place) & (place <= end)
        least = min(least, _NOT_ELIGIBLE if overlaps else (min(work, 2**50) << 10) + place - other)
    return other + (least & 1023)


@kernel
def _change(line: Line, walk: Walk, blocks: Blocks, is_rough: bool) -> float:
    """By how much a move changes the energy and the price of the machines' time; if rough, at least."""
    first, end, other, other_end = blocks
    one, two = _at(walk, first - 1), _at(walk, other - 1)
    is_apart = one.machine != two.machine
    trial = _follow(line, walk, (one.machine, one.column, one.end, 0.0), other, other_end, is_rough)
    trial = _follow(line, walk, trial, end, _stretch(line, walk, one.machine)[1] if is_apart else other, is_rough)
    trial = _follow(
        line, walk, (two.machine, two.column, two.end, trial[3]) if is_apart else trial, first, end, is_rough
    )
    return _follow(line, walk, trial, other_end, _stretch(line, walk, two.machine)[1], is_rough)[3]


@inlined
def _follow(line: Line, walk: Walk, trial: Trial, first: int, end: int, is_rough: bool) -> Trial:
    """The trial with the jobs from one place to another appended.

    Jobs that stay on their machine only shift, by less where there is idle time. A convex energy lies above its
    tangent, which gives the rough price of all but the last.
    """
    if first == end:
        return trial
    (machine, column, time, change), leading, last = trial, _at(walk, first), _at(walk, end - 1)
    if not is_rough or leading.machine != machine:
        return _follow_each(line, walk, trial, first, end)
    added = changeover(line, line.machine[index(machine)], column, leading.column) - leading.changeover
    before = _at(walk, first - 1)
    delay, idle = time - before.end, last.idle - before.idle
    shift = min(min(delay, max(delay - idle, 0)) + added, max(delay + added - idle, 0))
    change += shift * (_at(walk, end - 2).slope - before.slope) + (line.setup_price + line.thrift) * added
    change += energy_of(walk, walk.sequence[index(end - 1)], last.end + shift) - last.energy
    return machine, last.column, last.end + shift, change


@kernel
def _follow_each(line: Line, walk: Walk, trial: Trial, first: int, end: int) -> Trial:
    machine, column, time, change = trial
    for place in range(first, end):
        job = walk.sequence[index(place)]
        step, old = line.step[job, 0], walk.slot[job]
        run = old.run if old.machine == machine else _run_on(line, step, machine)
        if run == _NOT_ELIGIBLE:
            return machine, column, time, math.inf
        setup = changeover(line, line.machine[index(machine)], column, old.column)
        column, time = old.column, end_of(step, time, step.arrival, step.own_setup + setup, run)
        change += energy_of(walk, job, time) - old.energy + line.thrift * (run - old.run)
        change += (line.setup_price + line.thrift) * (setup - old.changeover)
        if time == old.end and old.machine == machine:
            return machine, _at(walk, end - 1).column, _at(walk, end - 1).end, change
    return machine, column, time, change


@kernel
def _locate(walk: Walk, first: int, end: int) -> None:
    for place in range(first, end):
        slot = _at(walk, place)
        slot.place, walk.columns[index(place)] = place, slot.column


@kernel
def _retime(line: Line, walk: Walk, first: int) -> float:
    """Bring a machine's slots up to date from a place on, and return the change in energy."""
    machine, change = _at(walk, first - 1).machine, 0.0
    for place in range(first, _stretch(line, walk, machine)[1]):
        job, before, slot = walk.sequence[index(place)], _at(walk, place - 1), _at(walk, place)
        step, setup = line.step[job, 0], changeover(line, line.machine[index(machine)], before.column, slot.column)
        slot.machine, slot.run = machine, _run_on(line, step, machine)
        slot.end = end_of(step, before.end, step.arrival, step.own_setup + setup, slot.run)
        energy = energy_of(walk, job, slot.end)
        change += energy - slot.energy + line.setup_price * (setup - slot.changeover)
        slot.changeover, slot.energy = setup, energy
        slot.idle = before.idle + slot.end - before.end - step.own_setup - setup - slot.run
        slot.slope = before.slope + energy_of(walk, job, slot.end + 1) - energy
    return change
