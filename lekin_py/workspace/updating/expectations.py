"""What the plan had expected by the time of an update."""

from collections.abc import Collection, Iterator

from msgspec.structs import replace

from lekin_py.formats.tables.progress import Key
from lekin_py.model.problem import NONE
from lekin_py.model.progress import machine_name, reports_as_planned
from lekin_py.model.schedule import Expected
from lekin_py.model.shop.parts import Job, Number, Operation, Report, has_begun
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.state import State


class Expectations:
    """The current schedule of a state, seen from the `now` of a table. One that has none leaves now at the now line."""

    def __init__(self, state: State, timetable: Timetable | None, now: Number | None) -> None:
        self.since = state.shop.now
        """The time of the last report."""
        line = timetable.problem.units(timetable.problem.now) if timetable else self.since
        self.now = line if now is None else max(now, self.since)
        self.planned: dict[Key, Report] = {}
        """For each operation where, when and by whom it was to be done."""
        self.assumed: dict[Key, Report] = {}
        """The work that has begun by the schedule's now line alone, as it stands by now."""
        self.carried: dict[Key, Report] = {}
        """The work that was running at the last report, as it stands by now."""
        self._due = {(row.job, row.operation): row for row in state.unanswered}
        if timetable:
            self._take_plan(timetable)
            self._take_begun(timetable)
        for row in state.unanswered:  # the schedule has moved these on since they fell due
            if planned := self.planned.get((row.job, row.operation)):
                self.planned[row.job, row.operation] = replace(planned, start=row.start, end=row.end)

    def _take_begun(self, timetable: Timetable) -> None:
        problem = timetable.problem
        reports = reports_as_planned(timetable, problem.ticks(self.now))
        for o, fact in problem.past.items():
            key, known = problem.operation_keys[o], problem.operations[o].progress
            if key in reports and not fact.is_reported:
                self.assumed[key] = reports[key]
            elif key in reports and known and self.now > self.since:
                self.carried[key] = replace(reports[key], worker=known.worker)

    def is_done(self, key: Key) -> bool:
        """Whether work that has begun has ended by now, if it has gone as planned."""
        return (report := self.assumed.get(key) or self.carried.get(key)) is not None and report.end is not None

    def _take_plan(self, t: Timetable) -> None:
        problem, machines = t.problem, list(t.problem.machine_numbers)
        for o, key in enumerate(problem.operation_keys):
            start, end = problem.units(t.start[o]), problem.units(t.end[o])
            worker = None if t.worker[o] == NONE else problem.workers[t.worker[o]]
            self.planned[key] = Report(machine_name(problem, o, t.machine[o]), start, end, worker)
            if start < self.now and end > self.since and self.now > self.since:
                self._due.setdefault(key, Expected(*key, *machines[t.machine[o]], start, end, worker))

    def has_begun(self, job: Job, operation: Operation) -> bool:
        """Whether an operation has begun, by a report or by the now line."""
        return has_begun(operation) or (job.id, operation.id) in self.assumed

    def is_under_way(self, job: Job) -> bool:
        return any(self.has_begun(job, operation) for operation in job.operations)

    def unanswered(self, shop: Shop, answered: Collection[Key]) -> Iterator[Expected]:
        """What has fallen due in the updated shop, and is left for the Progress window."""
        for job in shop.jobs:
            for o in job.operations:
                key, is_finished = (job.id, str(o.id)), o.progress is not None and o.progress.end is not None
                if key in self._due and key not in answered and not is_finished:
                    yield self._due[key]
