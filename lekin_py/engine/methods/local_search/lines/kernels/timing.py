"""The schedule that a sequence stands for, its cost and its energy, and the edit that all moves make."""

from typing import Any

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.rng import Rng, uniform
from lekin_py.engine.core.kernels.tables import MachineRow
from lekin_py.engine.methods.local_search.lines.kernels.state import (
    HYBRID,
    MACHINE_BITS,
    ONE_STAGE,
    Line,
    Step,
    Term,
    Walk,
)
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

_MACHINE_MASK = 2**MACHINE_BITS - 1
index: Any = np.uint64
"""In a kernel, a number without a sign. That saves numba the test for a negative index."""


@inlined
def larger(one: float, other: float) -> float:
    """`max` in one instruction, since it need not mind what is not a number."""
    return one if one > other else other


@inlined
def skewed(rng: Rng, most: int) -> int:
    """A whole number from 1 to `most`, mostly a small one."""
    return 1 + int(most * uniform(rng) ** 3)


@inlined
def rise(term: Term, end: float) -> float:
    """What a term comes to above its base."""
    value = term.slope * larger(end - term.knee, 0.0)
    return value if value < term.cap else term.cap


@inlined
def energy_of(walk: Walk, job: int, end: float) -> float:
    """A job's part in the energy."""
    energy, column = rise(walk.guide[index(job), 0], end), 1
    while column < walk.guide.shape[1]:
        energy, column = energy + rise(walk.guide[index(job), index(column)], end), column + 1
    return energy


@inlined
def changeover(line: Line, machine: MachineRow, before: int, after: int) -> int:
    """A machine's changeover from one column's family to another's."""
    return line.changeovers[index(machine.changeovers + before * machine.columns + after)] if machine.columns else 0


@inlined
def end_of(step: Step, free: int, ready: int, setup: int, run: int) -> int:
    """When a step ends, if its machine is `free` and its work is `ready` at these times."""
    return max(free + setup, ready + (0 if step.is_ahead and run else setup)) + run


@kernel
def time_stage(line: Line, walk: Walk, sequence: Array, stage: int) -> int:
    """Time a stage's jobs in their order, each on its mark's machine or where it ends first. Returns the total setup.

    The times go from one row of the walk's `ends` into the next. It also gets the machines, and the jobs `by_end`.
    """
    ready, done, free = walk.ends[stage], walk.ends[stage + 1], walk.free
    first, count = (stage * len(ready), len(ready)) if line.kind == HYBRID else (0, len(sequence))
    jobs = sequence[first : first + count]
    if line.stage[stage].is_uniform:
        return _time_uniform_stage(line, walk, jobs, stage, ready, done)
    for machine in range(line.stage[stage].machines, line.stage[stage].machines_end):
        free[machine], walk.column[machine] = line.available[machine], line.first_column[machine]
    total_setup = marked = 0
    copy(jobs[: len(ready)], walk.by_end[stage])
    for job in jobs:
        if job >= len(ready):
            marked = job - len(ready)
            continue
        step, done[job] = line.step[job, stage], ready[job]
        if step.operation < 0:
            continue
        arrival, least, chosen, its_setup, its_end = max(ready[job] + step.wait, step.arrival), np.inf, 0, 0, 0
        for row in range(step.options, step.options_end):
            machine, run = line.option[row].machine, line.option[row].run
            setup = step.own_setup + changeover(line, line.machine[machine], walk.column[machine], wide(step.column))
            end = end_of(step, free[machine], arrival, setup, run)
            score = end + line.thrift * (setup + run)
            if (score < least) & ((line.kind != ONE_STAGE) | (machine == marked)):
                least, chosen, its_setup, its_end = score, machine, setup, end
        done[job], walk.machine[index(step.operation)] = its_end, chosen
        free[index(chosen)], walk.column[index(chosen)] = its_end, step.column
        total_setup += its_setup
    return total_setup


@kernel
def _time_uniform_stage(line: Line, walk: Walk, jobs: Array, stage: int, ready: Array, done: Array) -> int:
    """Each job takes the first free machine, and the job that leaves it is the next to end.

    The machines are kept sorted, as their times with their numbers in the low bits.
    """
    first, end = line.stage[stage].machines, line.stage[stage].machines_end
    free, running, by_end, last = walk.free, walk.running, walk.by_end[stage], index(end - first - 1)
    copy(line.free_at_first[first:end], free)
    running[first:end], ended, total_setup = -1, 0, 0
    for job in jobs:
        step = line.step[job, index(stage)]
        if step.operation < 0:
            done[job], by_end[index(ended)], ended = ready[job], job, ended + 1
            continue
        machine = walk.machine[index(step.operation)] = free[0] & _MACHINE_MASK
        by_end[index(ended)], running[index(machine)] = running[index(machine)], job
        ended, total_setup = ended + (by_end[index(ended)] >= 0), total_setup + step.own_setup
        start = max(free[0] >> MACHINE_BITS, max(ready[job] + step.wait, step.arrival))
        time = done[job] = start + (step.own_setup + line.option[step.options].run)
        key, place = time << MACHINE_BITS | machine, index(0)
        while place < last:
            # Without `min` and `max`, of which the compiler would make a branch that is often mispredicted.
            following = free[place + index(1)]
            excess = (key - following) & ((following - key) >> 63)
            free[place], key, place = key - excess, following + excess, place + index(1)
        free[last] = key
    for key in free[: end - first]:
        by_end[ended] = running[key & _MACHINE_MASK]
        ended += by_end[ended] >= 0
    return total_setup


@kernel
def price(line: Line, walk: Walk, total_setup: int) -> float:
    """The cost of the walk's `ends`. Its parts are left in the walk's `costs`."""
    total, ends = line.setup_price * total_setup, walk.ends[-1]
    for criterion in range(len(line.summed)):
        cost = line.settled[criterion]
        for job in range(len(ends)):
            term = line.term[job, criterion]
            value = term.base + rise(term, ends[job])
            cost = cost + value if line.summed[criterion] else larger(cost, value)
        walk.costs[criterion] = cost
        total += cost
    return total


@inlined
def copy(source: Array, target: Array) -> None:
    """numba's own assignment to a slice may allocate."""
    for place in range(len(source)):
        target[place] = source[place]


@kernel
def exchange(walk: Walk, first: int, end: int, other: int, other_end: int) -> None:
    """Let two stretches of the sequence change places. They are given in their order, and may be empty."""
    sequence, old, target = walk.sequence, walk.spare, first
    copy(sequence[first:other_end], old[first:])
    for source, source_end in ((other, other_end), (end, other), (first, end)):
        copy(old[source:source_end], sequence[target:])
        target += source_end - source


@kernel
def keep_if_best(walk: Walk, score: float) -> None:
    """Make the present sequence the walk's best if its score is a record."""
    if score < walk.cursor[0].record:
        walk.cursor[0].record = score
        copy(walk.sequence, walk.best)
