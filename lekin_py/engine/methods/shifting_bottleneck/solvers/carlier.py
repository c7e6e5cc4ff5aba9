"""Carlier's branch and bound, for a single machine without changeovers where only the latest job counts."""

from dataclasses import dataclass
from heapq import heappop, heappush

import numpy as np

from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, Floats
from lekin_py.engine.methods.shifting_bottleneck.solvers.improvement import improve
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import quick_order, with_current
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, steps_of
from lekin_py.engine.methods.shifting_bottleneck.tuning import MOST_NODES


@dataclass(frozen=True)
class Carlier:
    """A solver that branches on whether an operation goes before or after a block of the critical path.

    It is exact if it ends within `most_nodes` and there are no delayed precedences. Those only tighten the heads and
    tails that it branches on, so CPI has the last word.
    """

    most_nodes: int = MOST_NODES

    def solve(self, subproblem: Subproblem) -> list[MachineBatch]:
        orders = [*with_current(subproblem, quick_order(subproblem)), *self.search(subproblem)]
        return steps_of(improve(subproblem, min(orders, key=subproblem.cost_of_order)))

    def search(self, subproblem: Subproblem) -> list[LinearOrder]:
        """The linear orders that the search finds, each better than the one before."""
        time, delay = subproblem.tables.shortest, subproblem.delay
        # An operation that no counted job waits for gets a tail too short to matter.
        heads = np.maximum(subproblem.head, subproblem.machines.available[0])
        tails = np.maximum(subproblem.tail[:, 0], subproblem.completion[0] - heads.max() - time.sum())
        found, best = [], IMPOSSIBLE
        nodes = [(float(subproblem.completion[0]), heads, tails)]
        for _ in range(self.most_nodes):
            while nodes and nodes[-1][0] >= best:
                nodes.pop()
            if not nodes or subproblem.is_over():
                break
            bound, heads, tails = nodes.pop()
            sequence, starts = _schrage(heads.tolist(), time.tolist(), tails.tolist())
            order = np.zeros((3, subproblem.size), np.int64)
            order[OPERATION] = sequence
            if subproblem.cost_of_order(order) < IMPOSSIBLE and subproblem.scratch.state[subproblem.size] < best:
                best = subproblem.scratch.state[subproblem.size]
                found.append(order)
            if not (run := _critical_run(sequence, starts, time, tails)):
                continue
            intruder, *block = run
            ahead = tails.copy()
            ahead[intruder] = max(tails[intruder], time[block].sum() + tails[block].min())
            ahead = np.maximum(ahead, delay[:, intruder] + time[intruder] + ahead[intruder])
            behind = heads.copy()
            behind[intruder] = max(heads[intruder], heads[block].min() + time[block].sum())
            behind = np.maximum(behind, behind[intruder] + time[intruder] + delay[intruder])
            children = []
            for r, q in ((heads, ahead), (behind, tails)):
                of_sets = (r[s].min() + time[s].sum() + q[s].min() for s in (block, run))
                children.append((max(bound, (r + time + q).max(), *of_sets), r, q))
            nodes += sorted(children, key=lambda child: -child[0])
        return found


def _schrage(heads: list[float], times: list[float], tails: list[float]) -> tuple[list[int], list[float]]:
    """Schrage's sequence and its starts: of the operations that have arrived, the one with the longest tail is next."""
    coming = sorted(range(len(heads)), key=heads.__getitem__, reverse=True)
    arrived: list[tuple[float, int]] = []
    sequence, starts, now = [], [], 0.0
    while coming or arrived:
        if not arrived:
            now = max(now, heads[coming[-1]])
        while coming and heads[coming[-1]] <= now:
            heappush(arrived, (-tails[coming[-1]], coming.pop()))
        sequence.append(heappop(arrived)[1])
        starts.append(now)
        now += times[sequence[-1]]
    return sequence, starts


def _critical_run(sequence: list[int], starts: list[float], time: Floats, tails: Floats) -> list[int]:
    """The end of the critical path, from the last operation with a shorter tail than its last; empty if optimal."""
    ends = time[sequence] + starts
    last = int((ends + tails[sequence]).argmax())
    for position in range(last - 1, -1, -1):
        if ends[position] < starts[position + 1]:
            break
        if tails[sequence[position]] < tails[sequence[last]]:
            return sequence[position : last + 1]
    return []
