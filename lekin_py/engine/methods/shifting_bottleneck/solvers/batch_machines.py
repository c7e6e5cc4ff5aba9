"""Batch machines: a linear order, cut into batches by dynamic programming."""

from dataclasses import dataclass
from typing import NamedTuple

from lekin_py.engine.methods.shifting_bottleneck.kernels.dispatching import DUE_DATE, FIRST_COME, FULL_BATCHES
from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import JOINS, MACHINE, OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import IMPOSSIBLE, NO_PATH, Floats
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import extend
from lekin_py.engine.methods.shifting_bottleneck.solvers.improvement import improve
from lekin_py.engine.methods.shifting_bottleneck.solvers.quick_rules import by_rule, with_current
from lekin_py.engine.methods.shifting_bottleneck.subproblem import MachineBatch, Subproblem, steps_of
from lekin_py.engine.methods.shifting_bottleneck.tuning import MOST_WAYS

_Cuts = tuple[int, int, int, "_Cuts"] | None
"""The last batch's first position, the position after it and its machine; then the batches before it."""


class _Way(NamedTuple):
    """One way to run the first operations of the order."""

    cost: float
    end: float
    state: Floats
    cuts: _Cuts


@dataclass(frozen=True)
class BatchCutting:
    """A solver that takes the best rule's linear order, cuts it into batches, improves it and cuts it again."""

    most_ways: int = MOST_WAYS
    """How many ways to run each beginning of the order are kept. If none has to be dropped, the cut is the best."""

    def solve(self, subproblem: Subproblem) -> list[MachineBatch]:
        cost = subproblem.cost_of_order
        first = min((by_rule(subproblem, rule) for rule in (FULL_BATCHES, FIRST_COME, DUE_DATE)), key=cost)
        orders = [improve(subproblem, self.cut(subproblem, order)) for order in with_current(subproblem, first)]
        return steps_of(self.cut(subproblem, min(orders, key=cost)))

    def cut(self, subproblem: Subproblem, order: LinearOrder) -> LinearOrder:
        """The same linear order in batches that cost no more, by recursion on the size of the last batch."""
        tables, operations = subproblem.tables, order[OPERATION].tolist()
        largest, trial = int(tables.capacity.max()), order.copy()
        ways = {0: [_Way(0, 0, tables.initial, None)]}
        earliest = 0
        for after, operation in enumerate(operations, 1):
            for position in range(earliest, after - 1):
                other = operations[position]
                linked = subproblem.delay[other, operation] != NO_PATH
                if linked or tables.family[other] != tables.family[operation] or after - position > largest:
                    earliest = position + 1
            ways = {first: known for first, known in ways.items() if first >= earliest}
            found: list[_Way] = []
            for first, known in ways.items():
                for machine in range(len(tables.capacity)):
                    if subproblem.is_over():
                        return order
                    trial[MACHINE, first] = machine
                    for way in known:
                        state = way.state.copy()
                        if (cost := extend(tables, state, trial, first, after)) < IMPOSSIBLE:
                            end = state[tables.reach.shape[1] + machine]
                            found.append(_Way(cost, end, state, (first, after, machine, way.cuts)))
            ways[after] = self._worth_keeping(subproblem, found)
        cuts = ways[len(operations)][0].cuts
        while cuts:
            first, after, machine, cuts = cuts
            trial[MACHINE, first:after], trial[JOINS, first:after] = machine, 1
            trial[JOINS, first] = 0
        return min(order, trial, key=subproblem.cost_of_order)

    def _worth_keeping(self, subproblem: Subproblem, ways: list[_Way]) -> list[_Way]:
        """The cheapest ways, and the one that ends first; none that another is at least as early as in everything."""
        families = slice(-1 - len(subproblem.machines.capacity), -1)
        kept: list[_Way] = []
        for way in sorted(ways, key=lambda way: way[:2]):
            if len(kept) == self.most_ways:
                kept[-1] = min(kept[-1], way, key=lambda way: way.end)
            elif not any(
                (other.state <= way.state).all() and (other.state[families] == way.state[families]).all()
                for other in kept
            ):
                kept.append(way)
        return kept
