"""The kernel that Python calls."""

import math

from lekin_py.engine.methods.local_search.lines.kernels.flow import anneal_flow
from lekin_py.engine.methods.local_search.lines.kernels.hybrid import anneal_both_ways, anneal_first_stage
from lekin_py.engine.methods.local_search.lines.kernels.one_stage import anneal_one_stage
from lekin_py.engine.methods.local_search.lines.kernels.state import FLOW, ONE_STAGE, Line, Walk
from lekin_py.engine.methods.local_search.lines.kernels.timing import price, time_stage
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry, wide


@entry
def anneal(
    whole_line: Line, mirror: Line, whole_walk: Walk, goes_both_ways: bool, temperature: float, moves: int
) -> tuple[int, float]:
    """Try up to so many moves. Returns how many, and the cost of the walk's `best`, which it leaves timed."""
    line, walk = by_reference(whole_line), by_reference(whole_walk)
    walk.cursor[0].record, walk.cursor[0].uphill = math.inf, 0
    if moves and line.kind == ONE_STAGE:
        moves = anneal_one_stage(line, walk, temperature, moves)
    elif moves and line.kind == FLOW:
        moves = anneal_flow(line, walk, temperature, moves)
    elif moves and goes_both_ways:
        moves = anneal_both_ways(line, by_reference(mirror), walk, temperature, moves)
    elif moves:
        moves = anneal_first_stage(line, walk, temperature, moves)
    total_setup = wide(0)
    for stage in range(len(line.stage)):
        total_setup += time_stage(line, walk, walk.best, stage)
    return moves, price(line, walk, total_setup)
