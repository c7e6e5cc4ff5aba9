"""Inserting a new order into a plan so that it ends as early as it can, while all other work keeps its sequences.

This is a beam search. The order's operations are placed one after another, and after each only the few drafts go on
that could end soonest. The beam widens until it leaves nothing out, or until the effort is spent. Effort is counted
and not timed, so the same question always gets the same answer.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from lekin_py.engine.promising.draft import Draft, Effort, Opening
from lekin_py.engine.promising.openings import Lead, Openings
from lekin_py.engine.promising.slack import Slack
from lekin_py.engine.run.task import StopSignal
from lekin_py.model.errors import MethodError, ScheduleError
from lekin_py.model.problem import Problem
from lekin_py.model.shop.working_time import NEVER
from lekin_py.model.shop_index import lot_time
from lekin_py.model.timing.timetable import Timetable, time_sequences

_MOST_STEPS, _LEAST_STEPS = 8_000, 1_500
"""The effort for the beams after the first. In a large shop, timing the result takes most of the time that there is."""
_WIDTHS = (1, 4, 16, 64, 256)


class _Candidate(NamedTuple):
    """A draft, the least completion that it can lead to, and how far it has pushed other work."""

    bound: int
    push: int
    draft: Draft


class Insertion:
    """The search for the places of the last job of `problem`, whose other jobs are those of the slacks' plan.

    If it `overtakes`, an operation may go ahead of work that would be done before it comes, to save a changeover.
    Setting `stop` ends it with a `MethodError`.
    """

    def __init__(self, problem: Problem, overtakes: bool, stop: StopSignal | None = None) -> None:
        self._problem, self._overtakes, self._stop = problem, overtakes, stop
        self._route, self._effort = problem.routes[-1], Effort()
        self._tail = self._tails()

    def _tails(self) -> dict[int, int]:
        """By operation, the least time from its end to that of the job."""
        problem, tail = self._problem, dict[int, int]()
        for operation in reversed(self._route):
            tail[operation] = 0
            for later in problem.successors[operation]:
                run, share = problem.shortest_run[later], problem.lot_share[later]
                run = lot_time(run, share) if share and problem.passes_lots(operation, later) else run
                tail[operation] = max(tail[operation], problem.wait[operation] + run + tail[later])
        return tail

    def earliest(self, slacks: Sequence[Slack], before: int = NEVER) -> Timetable | None:
        """The schedule in which the job ends soonest, if that is `before` some time, within the last of the slacks.

        The tighter slacks come first. Other work is pushed further only where that makes the job end sooner.
        """
        found: list[Draft] = []
        for slack in slacks:
            for candidate in self._improvements(Draft(slack, self._problem, self._effort), before, slack is slacks[-1]):
                before = candidate.bound
                found.append(candidate.draft)
        for draft in reversed(found):
            with suppress(ScheduleError):  # work that is pushed beyond what the draft has timed may find no open time
                if slacks[-1].is_kept_by(timetable := time_sequences(self._problem, draft.sequences())):
                    return timetable
        return None

    def _improvements(self, root: Draft, before: int, widens: bool) -> Iterator[_Candidate]:
        """Whole drafts, each of which ends sooner than the one before."""
        most_steps, steps = float("inf"), max(_MOST_STEPS - len(self._problem.operations), _LEAST_STEPS)
        for width in _WIDTHS if widens else _WIDTHS[:1]:
            beam, was_full = [_Candidate(0, 0, root)], False
            for _ in self._route:
                beam = self._next_beam(beam, width, before, most_steps)
                was_full |= len(beam) == width
            if beam:
                yield beam[0]
                before = beam[0].bound
            if width > 1 and not was_full:
                return
            most_steps = min(most_steps, self._effort.steps + steps)

    def _next_beam(self, beam: Sequence[_Candidate], width: int, before: int, most_steps: float) -> list[_Candidate]:
        """The best drafts that have one more operation than those of a beam."""
        heap: list[tuple[int, int, int, int, _Candidate, int, Lead | None]] = []
        turns, kept = count(), list[_Candidate]()

        def add(parent: _Candidate, operation: int, lead: Lead) -> None:
            bound = max(parent.bound, lead.end + self._time_after(parent.draft, operation))
            heappush(heap, (bound, lead.end, parent.push + lead.push, next(turns), parent, operation, lead))

        for parent in beam:
            for operation in self._next_operations(parent.draft):
                for machine in self._problem.eligible[operation]:
                    openings = Openings(parent.draft, operation, machine, (width - 1) * self._overtakes)
                    add(parent, operation, openings.first())
        wanted = 1 if beam and len(beam[0].draft.placed) + 1 == len(self._route) else width
        while heap and heap[0][0] < before and len(kept) < wanted and self._effort.steps < most_steps:
            if self._stop is not None and self._stop.is_set():
                raise MethodError("the search was stopped")
            _, end, push, _, parent, operation, lead = heappop(heap)
            if lead is None:
                kept.append(parent)
            elif not isinstance(lead.to, Opening):
                for further in lead.to():
                    add(parent, operation, further)
            elif draft := parent.draft.with_placed(operation, lead.to):
                child = _Candidate(self._bound(draft), push, draft)
                heappush(heap, (child.bound, end, push, -next(turns), child, operation, None))
        return kept

    def _next_operations(self, draft: Draft) -> Sequence[int]:
        """The next of the route; in a job that may go in any order, all that wait for nothing."""
        if not self._problem.jobs[-1].any_order:
            return [self._route[len(draft.placed)]]
        placed = set(draft.placed)
        return [o for o in self._route if o not in placed and placed.issuperset(self._problem.predecessors[o])]

    def _time_after(self, draft: Draft, operation: int) -> int:
        """The least time from the end of the operation that is placed last to that of the job."""
        if not self._problem.jobs[-1].any_order:
            return self._tail[operation]
        others = set(self._route).difference(draft.placed, [operation])
        return max(self._tail[operation], sum(map(self._problem.shortest_run.__getitem__, others)))

    def _bound(self, draft: Draft) -> int:
        end, last = draft.timeline.end, draft.placed[-1]
        return max(end[last] + self._time_after(draft, last), *(end[o] + self._tail[o] for o in draft.placed))
