"""The kernels that Python calls."""

import math

from lekin_py.engine.methods.local_search.lines.kernels.flow import anneal_flow
from lekin_py.engine.methods.local_search.lines.kernels.hybrid import anneal_hybrid
from lekin_py.engine.methods.local_search.lines.kernels.one_stage import anneal_one_stage
from lekin_py.engine.methods.local_search.lines.kernels.state import FLOW, ONE_STAGE, Line, Walk
from lekin_py.engine.methods.local_search.lines.kernels.timing import price, time_sequence
from lekin_py.engine.runtime.compiling.by_reference import by_reference
from lekin_py.engine.runtime.compiling.kernel import entry


@entry
def anneal(whole_line: Line, whole_walk: Walk, temperature: float, moves: int) -> tuple[int, float]:
    """Try up to so many moves. Returns how many, and the cost of the walk's `best`, which it leaves timed."""
    line, walk = by_reference(whole_line), by_reference(whole_walk)
    walk.cursor[0].record, walk.cursor[0].uphill = math.inf, 0
    if moves:
        if line.kind == ONE_STAGE:
            moves = anneal_one_stage(line, walk, temperature, moves)
        elif line.kind == FLOW:
            moves = anneal_flow(line, walk, temperature, moves)
        else:
            moves = anneal_hybrid(line, walk, temperature, moves)
    return moves, price(line, walk, time_sequence(line, walk, walk.best))
