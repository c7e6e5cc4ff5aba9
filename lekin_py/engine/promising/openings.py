"""The openings for one operation in a draft: on each machine and in each gap, with each worker and tool.

They are worked out lazily. Each function gives `Lead`s, and the search follows those first that could end soonest.
"""

from bisect import bisect_right
from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import product
from typing import NamedTuple

from lekin_py.engine.promising.draft import Draft, Opening
from lekin_py.model.problem import NONE
from lekin_py.model.shop.working_time import NEVER

_MOST_BUSY_ONES_TRIED = 3
"""Of a team's workers or of equal tools, where each would push some work."""


class Lead(NamedTuple):
    """An opening, or a way to more leads. With none of them does the operation end before `end`."""

    end: int
    push: int
    """How far it pushes the work that directly follows it, in sum."""
    to: Opening | Callable[[], Iterator["Lead"]]


class _Claim(NamedTuple):
    """A position in a resource's sequence, and how far the operation pushes the next holder from there."""

    push: int
    resource: int
    position: int


class Openings:
    """The openings on one machine. The operation may also go ahead of `look_back` batches that end before it comes."""

    def __init__(self, draft: Draft, operation: int, machine: int, look_back: int) -> None:
        self._draft, self._operation, self._machine, self._look_back = draft, operation, machine, look_back
        self._problem = problem = draft.problem
        self._batches = () if problem.is_unlimited[machine] else draft.machines[machine]
        self._hours, self._run = problem.working_time[machine], problem.run_time(operation, machine)
        self._arrival = draft.timeline.arrival(operation, machine)
        self._pools, self._job_claim, self._job_free = problem.tools[operation], tuple[tuple[int, int], ...](), 0
        if problem.jobs[-1].any_order:  # its operations go in the order in which they are placed
            self._pools, self._job_claim = self._pools[:-1], ((self._pools[-1].start, len(draft.placed)),)
            self._job_free = draft.timeline.end[draft.placed[-1]] if draft.placed else 0

    def first(self) -> Lead:
        """The lead to all of them."""
        return Lead(self._hours.finish(max(self._arrival, self._job_free), self._run), 0, self._from_arrival)

    def _from_arrival(self) -> Iterator[Lead]:
        problem, draft, ready = self._problem, self._draft, self._arrival
        if problem.sets_up_ahead[self._operation]:
            family, changeovers = problem.family[self._operation], problem.changeovers[self._machine]
            ready -= problem.own_setup[self._operation]
            ready -= max((time for (_, to), time in changeovers.items() if to == family), default=0)
        draft.settle(ready := max(ready, self._job_free))
        done = bisect_right(self._batches, ready, key=lambda batch: draft.timeline.end[batch[0]])
        return self._from_position(max(done - self._look_back, 0))

    def _from_position(self, first: int) -> Iterator[Lead]:
        """The first position from `first` on that has room for the run alone, and a lead to those behind it."""
        problem, draft, batches, worked = self._problem, self._draft, self._batches, self._hours.worked
        for position in range(first, len(batches) + 1):
            draft.effort.steps += 0.3
            free = draft.timeline.end[batches[position - 1][0]] if position else problem.available[self._machine]
            begins = max(free, self._arrival, self._job_free)
            has_room, may_join = True, False
            if position < len(batches):
                last_setup_end, last_end = draft.slack.latest_ends(batches[position][0])
                least_work = worked(begins) + self._run
                has_room = worked(last_setup_end) >= least_work
                may_join = self._batch_takes(position) and worked(last_end) >= least_work
            if has_room or may_join:
                end = self._hours.finish(begins, self._run)
                if may_join:
                    yield Lead(end, 0, partial(self._joining, position))
                for team in (problem.teams_for(self._operation, self._machine) or [range(0)]) if has_room else ():
                    yield Lead(end, 0, partial(self._in_gap, position, team, self._job_free))
                yield Lead(end, 0, partial(self._from_position, position + 1))
                return

    def _batch_takes(self, position: int) -> bool:
        problem, machine = self._problem, self._machine
        return problem.capacity[machine] > 1 and problem.batch_takes(machine, self._batches[position], self._operation)

    def _before(self, position: int) -> tuple[int, int]:
        """When the machine is free for a position, and the family that it is then set up for."""
        if not position:
            return self._problem.available[self._machine], self._problem.first_family[self._machine]
        leader = self._batches[position - 1][0]
        return self._draft.settled_end(leader), self._problem.family[leader]

    def _joining(self, position: int) -> Iterator[Lead]:
        draft, batch = self._draft, self._batches[position]
        old_end, family = draft.settled_end(batch[0]), self._before(position)[1]
        earliest = max(draft.timeline.start[batch[0]], self._job_free)
        slot = draft.timeline.slot((*batch, self._operation), self._machine, NONE, earliest, family)
        if draft.slack.allows(batch[0], slot):
            yield Lead(slot[2], slot[2] - old_end, Opening(self._machine, position, True, self._job_claim))

    def _in_gap(self, position: int, team: range, earliest: int) -> Iterator[Lead]:
        """The openings at a position from `earliest` on, and a lead to those that wait longer for a worker or tool."""
        problem, draft, operation, machine = self._problem, self._draft, self._operation, self._machine
        worker, (free, family) = team.start if team else NONE, self._before(position)
        start, setup, end = draft.timeline.slot((operation,), machine, worker, max(earliest, free), family)
        draft.effort.steps += 2
        if end > NEVER or (push := self._push_on_machine(position, end)) is None:
            return
        pools = [(pool, end) for pool in self._pools]
        if team:
            setup_end = problem.work_hours(operation, machine, worker).setup.finish(start, setup)
            pools.insert(0, (team, setup_end if problem.has_setter[operation] else end))
        last_rank = draft.settle(start) if pools else NONE
        follower = self._batches[position][:1] if position < len(self._batches) else ()
        behind = draft.behind(follower, last_rank) if pools else ()
        found = [self._claims(pool, start, until, end, behind) for pool, until in pools]
        for claims in product(*(choices for choices, _ in found)):
            taken = (*((claim.resource, claim.position) for claim in claims), *self._job_claim)
            yield Lead(end, push + sum(claim.push for claim in claims), Opening(machine, position, False, taken))
        lacking = [next_try for choices, next_try in found if not choices]
        if (next_try := max(lacking) if lacking else min((time for _, time in found), default=NEVER)) < NEVER:
            yield Lead(end, NEVER, partial(self._in_gap, position, team, next_try))

    def _push_on_machine(self, position: int, end: int) -> int | None:
        """How much later the next batch ends, with its new changeover. None if that is too late."""
        if position >= len(self._batches):
            return 0
        draft, batch, times = self._draft, self._batches[position], self._draft.timeline
        earliest = max(end, *(draft.holds.get(member, 0) for member in batch))
        slot = times.slot(batch, self._machine, times.worker[batch[0]], earliest, self._problem.family[self._operation])
        return max(slot[2] - times.end[batch[0]], 0) if draft.slack.allows(batch[0], slot) else None

    def _claims(
        self, pool: range, start: int, until: int, end: int, behind: Collection[int]
    ) -> tuple[list[_Claim], int]:
        """The best ways to hold one of a pool from `start` to `until`, and the next start that gives other ways.

        The operation follows the holders that have let go by its start, unless they are `behind` it on its machine.
        """
        draft, times, claims, next_try = self._draft, self._draft.timeline, [], NEVER
        draft.effort.steps += len(pool) / 2
        for resource in pool:
            if (available := self._problem.resource_available[resource]) > start:
                next_try = min(next_try, available)
                continue
            holders = draft.resources[resource]
            position = bisect_right(holders, start, key=partial(times.free_after, resource=resource))
            while position and holders[position - 1] in behind:
                position -= 1
            if position and times.start[holders[position - 1]] >= start and holders[position - 1] not in draft.placed:
                # A setter with nothing to set up lets go at once. Its work may have to yield a tool all the same.
                claims.append(_Claim(until - start + 1, resource, position - 1))
            if position == len(holders) or (holder := holders[position]) in behind:
                claims.append(_Claim(0, resource, position))
                continue
            if times.start[holder] < end:
                next_try = min(next_try, times.free_after(holder, resource))
            if until <= draft.slack.latest_start(holder):
                claims.append(_Claim(max(until - times.start[holder], 0), resource, position))
        return sorted(claims)[:_MOST_BUSY_ONES_TRIED], next_try
