"""A sum over jobs as the tabu search's arrays."""

import numpy as np

from lekin_py.engine.core.kernels.tables import TARDINESS
from lekin_py.engine.core.shop_tables import Encoding
from lekin_py.engine.methods.local_search.tabu import tuning
from lekin_py.engine.methods.local_search.tabu.kernels.state import LANES, NO_PATH, JobTails, SumTerm, Surroundings


def job_tails(encoding: Encoding, stretch: int) -> JobTails:
    """One thread's arrays, for a goal whose criteria are all sums of completions or tardiness."""
    shop, count, successors = encoding.shop, encoding.count, encoding.problem.successors
    term, sinks = SumTerm.zeros(len(shop.term)), list[int]()
    term["factor"], term["reference"], term["free_until"] = (
        shop.term["factor"],
        shop.term["reference"],
        shop.term["least"],
    )
    for own in (term[first:end] for measure, _, first, end, _ in shop.goal.tolist() if measure == TARDINESS):
        own["free_until"] = np.maximum(own["free_until"], own["reference"])
    groups, height = -(-len(term) // LANES), 3 * count + 1
    tail = _aligned((groups, height, LANES))
    tail[:] = NO_PATH
    for lane, (sink, first, end, *_) in enumerate(shop.term.tolist()):
        own_sinks = [sink, *shop.arcs[first:end].tolist()]
        term[lane].sinks, term[lane].sinks_end = len(sinks), len(sinks) + len(own_sinks)
        tail[lane // LANES, count + 1 + np.array(own_sinks), lane % LANES] = 0
        sinks += own_sinks
    ends_a_job = set(sinks)
    in_job = [
        count + 1 + o if not later else later[0] if len(later) == 1 and o not in ends_a_job else 2 * count + 1 + o
        for o, later in enumerate(successors)
    ]
    factor, free_until, completion, avoiding = _aligned((4, groups * LANES))
    factor[: len(term)], free_until[: len(term)] = term["factor"] / stretch, term["free_until"] * stretch
    return JobTails(
        term=term,
        sinks=np.array(sinks, np.int64),
        stretch=stretch,
        tail=tail.reshape(-1, LANES),
        height=height,
        in_job=np.array(in_job, np.uint32),
        factor=factor,
        free_until=free_until,
        completion=completion,
        avoiding=avoiding,
        surroundings=Surroundings.zeros(count),
        candidates=np.zeros(count, np.uint32),
        rise=np.zeros(2 * tuning.MOST_PASSED + 1),
        frontier=np.zeros(count, np.uint32),
        ready=np.zeros(count, np.float32),
    )


def _aligned(shape: tuple[int, ...]) -> np.ndarray:
    """Zeros in which no row of lanes straddles two of the processor's cache lines."""
    size = int(np.prod(shape))
    room = np.zeros(size + LANES, np.float32)
    return room[-room.ctypes.data // 4 % LANES :][:size].reshape(shape)
