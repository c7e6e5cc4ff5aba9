"""The schedule that a sequence stands for, its cost and its energy, and the edit that all moves make."""

import numpy as np

from lekin_py.engine.core.kernels.arrays import Array
from lekin_py.engine.core.kernels.tables import MachineRow
from lekin_py.engine.methods.local_search.lines import tuning
from lekin_py.engine.methods.local_search.lines.kernels.state import HYBRID, ONE_STAGE, Line, Step, Term, Walk
from lekin_py.engine.runtime.compiling.kernel import inlined, kernel, wide

index = np.uint64
"""In a kernel, a number without a sign. That saves numba the test for a negative index."""


@inlined
def larger(one: float, other: float) -> float:
    """`max` in one instruction, since it need not mind what is not a number."""
    return one if one > other else other


@inlined
def rise(term: Term, end: float) -> float:
    """What a term comes to above its base."""
    value = term.slope * larger(end - term.knee, 0.0)
    return value if value < term.cap else term.cap


@inlined
def energy_of(walk: Walk, job: int, end: float) -> float:
    """A job's part in the energy."""
    energy = rise(walk.guide[index(job), 0], end)
    for column in range(1, walk.guide.shape[1]):
        energy += rise(walk.guide[index(job), column], end)
    return energy


@inlined
def changeover(line: Line, machine: MachineRow, before: int, after: int) -> int:
    """A machine's changeover from one column's family to another's."""
    return line.changeovers[index(machine.changeovers + before * machine.columns + after)] if machine.columns else 0


@inlined
def setup_of(line: Line, step: Step, machine: int, column: int) -> int:
    """A step's setup on a machine that is set up for the family of this column."""
    return step.own_setup + changeover(line, line.machine[index(machine)], column, wide(step.column))


@inlined
def end_of(step: Step, free: int, ready: int, setup: int, run: int) -> int:
    """When a step ends, if its machine is `free` and its work is `ready` at these times."""
    return max(free + setup, ready + (0 if step.is_ahead and run else setup)) + run


@kernel
def time_sequence(line: Line, walk: Walk, sequence: Array) -> int:
    """Fill in the walk's `order`, `machine` and `end`, and return the total setup.

    The first stage takes the jobs in sequence. In a hybrid shop the others take them as they come, each on the machine
    where it ends first.
    """
    jobs, stages = line.step.shape
    queue, ends, free = walk.queue, walk.end, walk.free
    for machine in range(len(free)):
        free[machine], walk.column[machine] = line.available[machine], line.first_column[machine]
    for place in range(len(sequence)):
        queue[place] = sequence[place]
    ends[:] = 0
    timed = total_setup = marked = 0
    for stage in range(stages):
        start = 0
        for place in range(1, len(sequence)):
            job = queue[place]
            if job >= jobs:
                marked = job - jobs
                continue
            step = line.step[job, stage]
            if step.operation >= 0:
                ready, least, chosen, its_setup = max(ends[job] + step.wait, step.arrival), np.inf, 0, 0
                for row in range(step.options, step.options_end):
                    machine, run = line.option[row].machine, line.option[row].run
                    if line.kind != ONE_STAGE or machine == marked:
                        setup = setup_of(line, step, machine, walk.column[machine])
                        end = end_of(step, free[machine], ready, setup, run)
                        score = end + line.thrift * (setup + run)
                        if score < least:
                            least, chosen, its_setup, ends[job], start = score, machine, setup, end, end - run
                free[chosen], walk.column[chosen] = ends[job], step.column
                walk.order[timed], walk.machine[step.operation] = step.operation, chosen
                timed, total_setup = timed + 1, total_setup + its_setup
            if line.kind == HYBRID and stage + 1 < stages:
                # A job that skips this stage stays near its place, or the sequence would have no say.
                _enqueue(walk, place, max(ends[job] + line.step[job, stage + 1].wait, start))
    return total_setup


@inlined
def _enqueue(walk: Walk, place: int, time: int) -> None:
    queue, turn, job = walk.queue, walk.turn, walk.queue[index(place)]
    front = max(place - tuning.MOST_OVERTAKEN, 1)
    while place > front and turn[index(place - 1)] > time:
        queue[index(place)], turn[index(place)] = queue[index(place - 1)], turn[index(place - 1)]
        place -= 1
    queue[index(place)], turn[index(place)] = job, time


@kernel
def price(line: Line, walk: Walk, total_setup: int) -> float:
    """The cost of the sequence that was timed last. Its parts are left in the walk's `costs`."""
    total = line.setup_price * total_setup
    for criterion in range(len(line.summed)):
        cost = line.settled[criterion]
        for job in range(len(walk.end)):
            term = line.term[job, criterion]
            value = term.base + rise(term, walk.end[job])
            cost = cost + value if line.summed[criterion] else larger(cost, value)
        walk.costs[criterion] = cost
        total += cost
    return total


@kernel
def exchange(walk: Walk, first: int, end: int, other: int, other_end: int) -> None:
    """Let two stretches of the sequence change places. They are given in their order, and may be empty."""
    sequence, old = walk.sequence, walk.queue
    for place in range(index(first), index(other_end)):
        old[place] = sequence[place]
    target = wide(first)
    for source, source_end in ((other, other_end), (end, other), (first, end)):
        for step in range(source_end - source):
            sequence[index(target + step)] = old[index(source + step)]
        target += source_end - source


@kernel
def keep_if_best(walk: Walk, score: float) -> None:
    """Make the present sequence the walk's best if its score is a record."""
    if score < walk.cursor[0].record:
        walk.cursor[0].record = score
        for place in range(len(walk.sequence)):
            walk.best[place] = walk.sequence[place]
