"""A plan with some of a new order's operations in it. Only what they push is timed again, and only once needed."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Iterator, Sequence
from copy import copy
from dataclasses import replace
from heapq import heappop, heappush
from itertools import accumulate
from typing import NamedTuple, TypeVar

from lekin_py.engine.promising.slack import Slack
from lekin_py.model.graphs import reachable
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.sequences import Sequences
from lekin_py.model.timing.links import Links
from lekin_py.model.timing.rules import Timeline
from lekin_py.model.timing.timetable import earliest_slot

Lists = TypeVar("Lists", Links, Timeline)

_FARTHEST_SETUP_CHECKED = 1000
"""A longer setup is followed up if it is at most so many ranks away. The check of the whole schedule sees the rest."""
_OPERATIONS_COPIED_FOR_ONE_STEP = 100


class Opening(NamedTuple):
    """Where an operation can go."""

    machine: int
    position: int
    """In the machine's sequence."""
    joins: bool
    """It joins the batch at that position, and does not go ahead of it."""
    claims: tuple[tuple[int, int], ...]
    """Each resource that it takes, and its position in that one's sequence."""


class Effort:
    """A count of the work done, in steps that each take about as long as timing one operation."""

    steps: float = 0


class Draft:
    """The plan of a `Slack` in `problem`, which has one more job, its last. That job's operations are `placed` in turn.

    Each batch has a *rank*, after all that it waits for. Pushes spread in the order of the ranks, and those that are
    not needed yet stay pending, so later times may be too early. What is within its slack harms nothing that follows.
    """

    def __init__(self, slack: Slack, problem: Problem, effort: Effort) -> None:
        plan, extra = slack.plan, len(problem.operations) - len(slack.plan.start)
        self.slack, self.problem, self.effort = slack, problem, effort
        self.placed: tuple[int, ...] = ()
        self.machines = list(plan.sequences.machines)
        self.resources = [*plan.sequences.resources, *[[]] * (len(problem.resources) - len(plan.sequences.resources))]
        self.holds = {**plan.sequences.holds, **{o: lock.start for o, lock in slack.locks.items()}}
        self._outset = Timeline(problem)
        self.links, self.timeline = _copied(plan.links), _copied(plan.timeline)
        self.links.problem = self.timeline.problem = problem
        for name, values in _lists_of(self.links):
            values += [() if name.startswith(("batch", "held")) else NONE] * extra
        for name, values in _lists_of(self.timeline):
            values += getattr(self._outset, name)[len(values) :]
        self._rank = [0] * len(problem.operations)
        for rank, leader in enumerate(plan.by_start):
            self._rank[leader] = rank
        self._first_start_from = list(accumulate((plan.start[o] for o in reversed(plan.by_start)), min))[::-1]
        """By rank, the first start of all batches from there on."""
        self._horizon = -1
        """The rank up to which the times must be right for those of the new operations to be."""
        self._pending: list[tuple[int, int]] = []
        self._is_within_slack = True

    def with_placed(self, operation: int, opening: Opening) -> "Draft | None":
        """A draft with one more operation. None if that closes a cycle or pushes some work too far."""
        new = copy(self)
        new.links, new.timeline, new._rank = _copied(self.links), _copied(self.timeline), list(self._rank)
        new.machines, new.resources, new._pending = list(self.machines), list(self.resources), list(self._pending)
        self.effort.steps += 5 + len(self._rank) / _OPERATIONS_COPIED_FOR_ONE_STEP
        return new if new._place(operation, opening) else None

    def _place(self, operation: int, opening: Opening) -> bool:
        self.placed += (operation,)
        leader = self._link_to_machine(operation, opening)
        for resource, position in opening.claims:
            self._link_to_resource(operation, resource, position)
        rank = max([self._rank[leader], *map(self._rank.__getitem__, self.links.before(leader))])
        self._rank[operation], self._horizon = rank, max(self._horizon, rank)
        followers = list(self._after(leader))
        if leader in self.behind(followers, self._horizon):
            return False
        self._spread(self._horizon)
        self._retime(leader)
        for follower in followers:
            setup = self.timeline.setup[follower]
            self._retime(follower)
            # With a longer setup it needs its work sooner, which the latest starts of those before it do not know.
            if self.timeline.setup[follower] > setup and self._rank[follower] < rank + _FARTHEST_SETUP_CHECKED:
                self._horizon = max(self._horizon, self._rank[follower])
        self._spread(self._horizon)
        return self._is_within_slack

    def _link_to_machine(self, operation: int, opening: Opening) -> int:
        """Put an operation into its machine's sequence, and give the leader of its batch."""
        links, (machine, position, joins, _) = self.links, opening
        batches = self.machines[machine] = list(self.machines[machine])
        batch = (*batches[position], operation) if joins else (operation,)
        batches[position : position + joins] = [batch]
        for member in batch:
            links.batch[member], links.machine[member] = batch, machine
        if not joins and not self.problem.is_unlimited[machine]:
            if position:
                links.machine_before[operation] = before = batches[position - 1][0]
                links.machine_after[before] = operation
            if position + 1 < len(batches):
                links.machine_after[operation] = after = batches[position + 1][0]
                links.machine_before[after] = operation
        return batch[0]

    def _link_to_resource(self, operation: int, resource: int, position: int) -> None:
        links, holders = self.links, self.resources[resource]
        before, after = (holders[place] if 0 <= place < len(holders) else NONE for place in (position - 1, position))
        self.resources[resource] = [*holders[:position], operation, *holders[position:]]
        links.held[operation] += (resource,)
        links.held_before[operation] += (before,)
        links.held_after[operation] += (after,)
        if resource < len(self.problem.workers):
            links.worker[operation] = resource
        for other, neighbours in ((before, links.held_after), (after, links.held_before)):
            if other != NONE:
                pairs = zip(links.held[other], neighbours[other], strict=True)
                neighbours[other] = tuple(operation if held == resource else o for held, o in pairs)

    def _after(self, leader: int) -> Iterator[int]:
        """The leaders of the placed batches that wait for one."""
        links, batch = self.links, self.links.batch
        for member in batch[leader]:
            for later in (links.machine_after[member], *self.problem.successors[member], *links.held_after[member]):
                if later != NONE and batch[later]:
                    yield batch[later][0]

    def behind(self, leaders: Iterable[int], last_rank: int) -> set[int]:
        """Some leaders and those that wait for them, however indirectly, as far as a rank."""
        found = reachable(leaders, lambda leader: self._after(leader) if self._rank[leader] <= last_rank else ())
        self.effort.steps += len(found) / 4
        return found

    def settle(self, time: int) -> int:
        """Make the times right of all that the plan starts by some time, and give the last rank of that."""
        self._spread(rank := bisect_right(self._first_start_from, time) - 1)
        return max(rank, self._horizon)

    def settled_end(self, leader: int) -> int:
        """The end of a batch, with all pushes that reach it."""
        self._spread(self._rank[leader])
        return self.timeline.end[leader]

    def _spread(self, last_rank: int) -> None:
        """Pass on the pending pushes as far as a rank."""
        pending = self._pending
        while pending and pending[0][0] <= last_rank and self._is_within_slack:
            entry = heappop(pending)
            if not pending or pending[0] != entry:
                self._retime(entry[1])

    def _retime(self, leader: int) -> None:
        links, times, batch = self.links, self.timeline, self.links.batch[leader]
        old = times.first_lot[leader], times.end[leader], times.worker_end[leader]
        slot = earliest_slot(times, links, leader, max([self.holds.get(member, 0) for member in batch]))
        is_new = times.machine[batch[-1]] == NONE
        times.place(batch, links.machine[leader], links.worker[leader], slot)
        self.effort.steps += 1
        if is_new or old != (times.first_lot[leader], times.end[leader], times.worker_end[leader]):
            # The new order has no latest starts of its own, so what it pushes is looked at without delay.
            last_rank = self._horizon if batch[-1] in self.placed else len(self._rank)
            for later in self._after(leader):
                heappush(self._pending, (min(self._rank[later], last_rank), later))
        if times.first_lot[leader] < old[0] or times.end[leader] < old[1]:
            for later in {later for member in batch for later in self.problem.successors[member]}:
                times.deliver_again(later, self._outset)
        self._is_within_slack &= self.slack.allows(leader, slot)

    def sequences(self) -> Sequences:
        """The sequences, once all of the new order is placed."""
        machines: list[Sequence[tuple[int, ...]]] = list(self.machines)
        for operation in self.placed:
            if self.problem.is_unlimited[machine := self.links.machine[operation]]:
                machines[machine] = batches = [batch for batch in machines[machine] if batch != (operation,)]
                insort(batches, (operation,), key=lambda batch: self.timeline.start[batch[0]])
        return replace(self.slack.plan.sequences, machines=machines, resources=self.resources, holds=self.holds)


def _lists_of(owner: Links | Timeline) -> list[tuple[str, list[object]]]:
    return [(name, values) for name, values in vars(owner).items() if isinstance(values, list)]


def _copied(owner: Lists) -> Lists:
    """A copy with lists of its own."""
    twin = copy(owner)
    vars(twin).update({name: list(values) for name, values in _lists_of(owner)})
    return twin
