"""The shop's graph: the routes, and the sequences of the workcenters that have been sequenced."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lekin_py.engine.methods.shifting_bottleneck.approximation import Approximation
from lekin_py.engine.methods.shifting_bottleneck.kernels.linear_order import JOINS, MACHINE, OPERATION, LinearOrder
from lekin_py.engine.methods.shifting_bottleneck.kernels.numbers import NO_PATH, Floats, Integers
from lekin_py.engine.methods.shifting_bottleneck.kernels.paths import find_heads, find_latest_starts, find_reach
from lekin_py.engine.methods.shifting_bottleneck.kernels.timing import cost_at_sinks
from lekin_py.engine.methods.shifting_bottleneck.tuning import PATHS_PER_SWEEP
from lekin_py.model.problem import NONE


class Sequenced(NamedTuple):
    """A workcenter's linear order in the shop's own numbers, and by position how long each batch takes."""

    order: LinearOrder
    duration: Floats
    setup: float = 0

    def where(self, kept: NDArray[np.bool_]) -> "Sequenced":
        """The same with only the positions that are `kept`. What remains of a batch stays together."""
        order = self.order[:, kept]
        order[JOINS] = np.diff(np.cumsum(1 - self.order[JOINS])[kept], prepend=-1) == 0
        return Sequenced(order, self.duration[kept], self.setup)


class ShopGraph:
    """The routes and the sequences chosen so far, as a graph whose longest paths give the times.

    A workcenter that has no sequences yet is *open*, and has unlimited capacity. `network.head` and `completion`, the
    time at which each sink is reached, are always up to date.
    """

    def __init__(self, shop: Approximation) -> None:
        self.shop, self.goal, self.network = shop, shop.sinks.goal, shop.network()
        count = len(self.network.head)
        free = np.delete(np.arange(count), list(shop.locks))
        free = free[~shop.is_unlimited[shop.center_of[free]]]
        free = free[np.argsort(shop.center_of[free], kind="stable")]
        centers, firsts = np.unique(shop.center_of[free], return_index=True)
        self.operations: dict[int, Integers] = dict(zip(centers.tolist(), np.split(free, firsts[1:]), strict=False))
        """By workcenter, those that are to be sequenced: neither locked nor set aside. An unlimited one has none."""
        self.sequenced: dict[int, Sequenced] = {}
        self.set_aside: list[int] = []
        self._unlocked, self._weight = self.operations, self.goal.weight.copy()
        self.completion = np.zeros(len(self.goal.due))
        self._open_release, self._open_duration = self.network.release.copy(), self.network.duration.copy()
        self._marks = np.zeros(count, np.int64)
        self._distance = np.zeros((count, PATHS_PER_SWEEP))
        self._find_heads()

    @property
    def open(self) -> list[int]:
        return [center for center in self.operations if center not in self.sequenced]

    @property
    def cost(self) -> float:
        setup = sum(each.setup for each in self.sequenced.values())
        return cost_at_sinks(self.goal, self.completion, 0) + self.goal.setup_weight * setup

    def _find_heads(self) -> None:
        self._nodes = find_heads(self.network, self._marks, self.completion)
        assert self._nodes >= 0, "the delayed precedences rule out cycles"

    def impose(self, sequences: dict[int, Sequenced]) -> None:
        """Give these workcenters their sequences, in place of any that they had."""
        for center, sequenced in sequences.items():
            self._unlink(center)
            self._link(center, sequenced)
        self._find_heads()

    def reopen(self, *centers: int) -> None:
        """Take away the sequences of these workcenters."""
        for center in centers:
            self._unlink(center)
        self._find_heads()

    def _link(self, center: int, sequenced: Sequenced) -> None:
        """Add the arcs, batches and durations of a workcenter's sequences. `_unlink` undoes it."""
        self.sequenced[center] = sequenced
        network, (operations, machines, joins) = self.network, sequenced.order
        leads = joins == 0
        leaders, on = operations[leads], machines[leads]
        network.leader[operations] = leaders[np.cumsum(leads) - 1]
        network.next_mate[operations[:-1]] = np.where(leads[1:], NONE, operations[1:])
        network.duration[operations] = sequenced.duration
        network.release[operations] = np.maximum(self._open_release[operations], self.shop.available[machines])
        by_machine = np.argsort(on, kind="stable")
        leaders, on = leaders[by_machine], on[by_machine]
        network.next_on_machine[leaders[:-1]] = np.where(on[1:] == on[:-1], leaders[1:], NONE)

    def _unlink(self, center: int) -> None:
        if center in self.sequenced:
            network, operations = self.network, self.sequenced.pop(center).order[OPERATION]
            network.leader[operations] = operations
            network.next_mate[operations] = network.next_on_machine[operations] = NONE
            network.release[operations] = self._open_release[operations]
            network.duration[operations] = self._open_duration[operations]

    def put_aside(self, jobs: list[int]) -> None:
        """Take the jobs out of the objective and off every machine."""
        self.keep_aside(self.set_aside + jobs)

    def keep_aside(self, jobs: list[int]) -> None:
        """Have just these jobs set aside. A workcenter that gets work back is open again."""
        self.set_aside = jobs
        self.goal.weight[:] = self._weight
        self.goal.weight[self.shop.sinks.of_job[jobs]] = 0
        stays = ~np.isin(self.shop.job_of, jobs)
        remaining = {center: operations[stays[operations]] for center, operations in self._unlocked.items()}
        self.operations = {center: operations for center, operations in remaining.items() if len(operations)}
        sequences = {center: each.where(stays[each.order[OPERATION]]) for center, each in self.sequenced.items()}
        for center in sequences:
            self._unlink(center)
        self.impose(
            {center: each for center, each in sequences.items() if 0 < len(each.duration) == len(remaining[center])}
        )

    def ranks(self) -> Integers:
        """For each operation, its batch's place in a topological order."""
        rank = np.zeros_like(self._marks)
        rank[self.network.by_rank[: self._nodes]] = np.arange(self._nodes)
        return rank[self.network.leader]

    def latest_starts(self) -> Floats:
        """For each operation, the latest start at which it makes no job late that still counts."""
        latest = np.zeros(len(self._marks))
        find_latest_starts(self.network, self._nodes, np.where(self.goal.weight > 0, self.goal.due, np.inf), latest)
        return latest[self.network.leader]

    def current_order(self, center: int) -> LinearOrder:
        """A sequenced workcenter's linear order by start time, numbered as in its subproblem."""
        order = self.sequenced[center].order
        order = order[:, np.lexsort((self.ranks()[order[OPERATION]], self.network.head[order[OPERATION]]))]
        order[OPERATION] = np.searchsorted(self.operations[center], order[OPERATION])
        order[MACHINE] -= self.shop.problem.machines_in[center][0]
        return order

    def reach(self, center: int, look_at_clock: Callable[[], None]) -> Floats:
        """The longest paths from each operation of an open workcenter to its fellows, and then to the sinks."""
        operations = self.operations[center]
        number = np.full_like(self._marks, NONE)
        number[operations] = np.arange(len(operations))
        reach = np.full((len(operations), len(operations) + len(self.completion)), NO_PATH)
        for first in range(0, len(operations), PATHS_PER_SWEEP):
            look_at_clock()
            find_reach(self.network, self._nodes, number, first, self._distance, self._marks, reach)
        return reach
