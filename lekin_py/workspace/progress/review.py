"""What should have happened between the last report and now, and the state in which some of it is answered for.

The first answer moves the shop's `now` up to the now line. From then on all work without a report counts as not begun,
and the plan no longer shows where it should have been. So the state remembers that, until each row has its answer.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import cached_property

from lekin_py.model.problem import NONE, Problem
from lekin_py.model.progress import Planned, as_planned, doubts, due_by, with_reports
from lekin_py.model.schedule import Expected
from lekin_py.model.shop.parts import Number, Report
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.state import State
from lekin_py.workspace.workspace import Workspace

Answers = Mapping[int, Report | None]
"""By operation. None says that it has not started."""


class Review:
    """The operations that are due in a workspace's present state, by their numbers."""

    def __init__(self, workspace: Workspace) -> None:
        self._workspace, self.state, self.timetable = workspace, workspace.state, workspace.timetable
        self.problem = problem = workspace.problem
        self.now: Number = problem.units(problem.now)
        self.is_assumed = self.now > problem.shop.now
        """The now line lies beyond the last report, so what is unanswered is still taken to have gone as planned."""
        waiting = due_by(self.timetable, problem.now) if self.timetable and self.is_assumed else {}
        waiting |= {o: p for o, p in self._numbered(self.state.unanswered) if not self._is_finished(o)}
        self.unanswered = frozenset(waiting)
        self.planned = waiting if self.is_assumed else dict(self._numbered(self.state.answered)) | waiting
        """Where the plan had each operation that is due, be it answered or not."""

    def _numbered(self, rows: Iterable[Expected]) -> Iterator[tuple[int, Planned]]:
        problem = self.problem
        for row in rows:
            start, end = (round(time * problem.ticks_per_unit) for time in (row.start, max(row.end, row.start)))
            if (o := problem.operation_numbers.get((row.job, row.operation))) is not None and start <= problem.now:
                machine = problem.machine_numbers.get((row.workcenter, row.machine), problem.eligible[o][0])
                worker = problem.workers.index(row.worker) if row.worker in problem.workers else NONE
                yield o, Planned(machine, worker, start, end)

    def _named(self, operations: Iterable[int]) -> tuple[Expected, ...]:
        problem, machines = self.problem, list(self.problem.machine_numbers)
        rows = []
        for o in sorted(operations):
            machine, worker, start, end = self.planned[o]
            who = None if worker == NONE else problem.workers[worker]
            times = problem.units(start), problem.units(end)
            rows.append(Expected(*problem.operation_keys[o], *machines[machine], *times, who))
        return tuple(rows)

    def _is_finished(self, operation: int) -> bool:
        return (report := self.reported(operation)) is not None and report.state == "finished"

    def reported(self, operation: int) -> Report | None:
        return self.problem.operations[operation].progress

    def as_planned(self, operation: int) -> Report:
        """The report of an operation that is due, if it has gone as planned."""
        return as_planned(self.problem, operation, self.planned[operation], self.problem.now)

    def listed(self) -> set[int]:
        """The operations that are due, and those that are under way."""
        reported = (o for o, own in enumerate(self.problem.operations) if own.progress and own.progress.end is None)
        return {*self.planned, *reported}

    @cached_property
    def doubts(self) -> dict[int, str]:
        """Why some of the unanswered operations cannot have gone as planned, given the answers so far."""
        expected = {o: self.as_planned(o) for o in self.unanswered}
        return doubts(self.problem, expected, dict.fromkeys(self._not_started())) if expected else {}

    def _not_started(self) -> Iterator[int]:
        return (o for o in self.planned if o not in self.unanswered and self.reported(o) is None)

    def rest_as_planned(self) -> Answers:
        """The answers for all that is unanswered and can have gone as planned."""
        return {o: self.as_planned(o) for o in self.unanswered if o not in self.doubts}

    def rest_unchanged(self) -> Answers:
        """The answers that say of all that is unanswered that nothing has been done on it since the last report."""
        return {o: self.reported(o) for o in self.unanswered}

    def answered(self, answers: Answers) -> State:
        """The state with these answers, or an `InputError`. Correcting an earlier report leaves now where it is."""
        last = self.problem.shop.now
        is_news = (o in self.unanswered or (r and (r.end is None or r.end > last)) for o, r in answers.items())
        if self.is_assumed and not any(is_news):
            return self._with(answers, last)
        waiting = self.unanswered.difference(answers)
        state = self._with(answers, self.now)
        return replace(state, unanswered=self._named(waiting), answered=self._named(self.planned.keys() - waiting))

    def taken_back(self, operations: Collection[int]) -> State:
        """The state without the reports on some operations. Those that were due are to be answered again."""
        state = self._with(dict.fromkeys(operations), self.problem.shop.now)
        if self.is_assumed:
            return state
        waiting = self.unanswered | (self.planned.keys() & operations)
        return replace(state, unanswered=self._named(waiting), answered=self._named(self.planned.keys() - waiting))

    def _with(self, answers: Answers, now: Number) -> State:
        keys = self.problem.operation_keys
        return self.with_shop(with_reports(self.problem.shop, {keys[o]: each for o, each in answers.items()}, now))

    def with_shop(self, shop: Shop) -> State:
        """The state with every schedule fitted to a shop. A now line that the reports have reached is dropped."""
        if shop == self.state.shop:
            return self.state
        state = self._workspace.repaired_for(problem := Problem(shop))
        if (plan := state.current) and (line := plan.sequences.assumed) and line.now == problem.now and not line.facts:
            return replace(state, current=replace(plan, sequences=replace(plan.sequences, assumed=None)))
        return state
