"""The report that an answer stands for. What the answer leaves out comes from the plan, or else is now."""

import math
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from typing import Any

from lekin_py.model.errors import InputError
from lekin_py.model.problem import NONE
from lekin_py.model.progress import Planned, as_planned, machine_name, planned_of, whole_run
from lekin_py.model.shop.parts import Number, Report, has_begun
from lekin_py.model.shop.reports import ReportedMachines
from lekin_py.model.shop.revising import changed
from lekin_py.model.shop.ticks import exact
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.edits.typed import read_number
from lekin_py.workspace.progress.review import Review


class Answer(Enum):
    """What can be said of an operation in a word."""

    AS_PLANNED = "As planned"
    FINISHED = "Finished"
    RUNNING = "Running"
    NOT_STARTED = "Not started"
    TAKEN_OFF = "Taken off"


def read_answer(text: str) -> Answer:
    """An answer, or its first letters."""
    fitting = [answer for answer in Answer if text and answer.value.lower().startswith(text.lower())]
    if not fitting:
        raise InputError(f"choose one of: {', '.join(answer.value.lower() for answer in Answer)}")
    return fitting[0]


def read_share(text: str, quantity: int) -> Fraction:
    """The share that is done, from pieces like 40 or 40 of 100, or from per cent like 40 %."""
    if text.endswith("%"):
        if not 0 <= (percent := exact(read_number(text[:-1]))) <= 100:
            raise InputError("from 0 to 100 % can be done")
        return Fraction(percent, 100)
    if not 0 <= (pieces := exact(read_number(text.removesuffix(f" of {quantity:,}")))) <= quantity:
        raise InputError(f"the job has {count_text(quantity, 'piece')}; for per cent, write it like 40 %")
    return Fraction(pieces, quantity)


class Row:
    """One operation in a review. `report` is what is said of it, or what the plan says while it is unanswered."""

    def __init__(self, review: Review, operation: int) -> None:
        self._review, self._problem, self.operation = review, review.problem, operation
        self.is_unanswered, self.planned = operation in review.unanswered, review.planned.get(operation)
        self.report = review.as_planned(operation) if self.is_unanswered else review.reported(operation)
        if self.report and self.report.state != "open" and not self.is_unanswered:
            fact = self._problem.past[operation]
            machine, start = machine_name(self._problem, operation, fact.machine), self._problem.units(fact.start)
            self.report = changed(self.report, machine=machine, start=start)

    @property
    def place(self) -> Planned:
        """Where and when it was due, or else where the schedule has it."""
        problem, o = self._problem, self.operation
        if self.planned:
            return self.planned
        if self._review.timetable:
            return planned_of(self._review.timetable, o)
        if fact := problem.past.get(o):
            return Planned(fact.machine, fact.worker, fact.start, fact.end)
        return Planned(problem.eligible[o][0], NONE, problem.now, problem.now)

    def whole_run(self, report: Report) -> int:
        """The run for all pieces in ticks, with the machine and the worker of a report."""
        problem, (machine, worker, _, _) = self._problem, self.place
        if report.machine is not None:
            own = changed(problem.operations[self.operation], progress=report)
            machine = ReportedMachines(problem.shop.workcenters).number_of(own)
        worker = problem.workers.index(report.worker) if report.worker in problem.workers else worker
        return whole_run(problem, self.operation, machine, worker)

    def _begun(self) -> Report:
        """What is known of it if it has begun."""
        if self.report and self.report.state != "open":
            return self.report
        problem, left = self._problem, self.report.left if self.report else None
        machine, worker, start, _ = self.place
        who = None if worker == NONE else problem.workers[worker]
        name = machine_name(problem, self.operation, machine)
        return Report(name, problem.units(min(start, problem.now)), None, who, left)

    def answer(self, answer: Answer) -> Report | None:
        """The report for an answer in a word."""
        begun, now = self._begun(), self._review.now
        match answer:
            case Answer.AS_PLANNED if self.planned is None:
                raise InputError(f"{self._problem.operation_label(self.operation)} was not planned to start by now")
            case Answer.AS_PLANNED:
                return self._review.as_planned(self.operation)
            case Answer.FINISHED:
                return changed(begun, end=now if begun.end is None else begun.end, left=None)
            case Answer.RUNNING:
                return changed(begun, end=None, left=begun.left or self._last_left())
            case Answer.TAKEN_OFF:
                return Report(left=begun.left or self._last_left() or self._time(self.whole_run(begun)))
        reported = self._review.reported(self.operation)
        return reported if reported and reported.state == "open" and self.is_unanswered else None

    def _last_left(self) -> Number | None:
        return report.left if (report := self._review.reported(self.operation)) else None

    def _time(self, ticks: int) -> Number:
        return self._problem.units(max(ticks, 1))

    def typed(self, fields: Mapping[str, Any]) -> Report | None:
        """The report with some of its cells typed: `state`, `machine`, `worker`, `start`, `end`, `done` or `left`."""
        report = self.answer(fields["state"]) if "state" in fields else self.report
        if not (details := fields.keys() - {"state"}):
            return report
        if report is None or (report.state == "open" and details - {"done", "left"}):
            report = self._begun()
        if fields.get("start") is not None:
            report = self._starting(report, fields["start"])
        report = changed(report, **{field: fields[field] for field in details & {"machine", "worker"}})
        if fields.get("done") is not None:
            left = math.ceil(self.whole_run(report) * (1 - fields["done"]))
            report = self._with_left(report, 0 if fields["done"] == 1 else self._time(left))
        if "left" in fields or ("done" in fields and fields["done"] is None):
            report = self._with_left(report, fields.get("left"))
        return self._ending(report, fields["end"], "start" in fields) if "end" in fields else report

    def _is_start_assumed(self) -> bool:
        return self.is_unanswered and not has_begun(self._problem.operations[self.operation])

    def _starting(self, report: Report, start: Number) -> Report:
        """Work of which only another start is known has taken as long as planned."""
        problem, o = self._problem, self.operation
        if self.planned and self._is_start_assumed() and report == self.report and start <= self._review.now:
            hours, begins = (
                problem.work_hours(o, *self.planned[:2]).run,
                math.ceil(exact(start) * problem.ticks_per_unit),
            )
            end = hours.finish(begins, hours.worked(self.planned.end) - hours.worked(self.planned.start))
            report = as_planned(problem, o, self.planned._replace(end=end), problem.now)
        return changed(report, start=start)

    def _ending(self, report: Report, end: Number | None, is_start_typed: bool) -> Report:
        """An end before a start that nobody has given takes the start with it."""
        if end is None:
            return changed(report, end=None)
        is_default = self._is_start_assumed() or report.start in (self._review.now, report.end)
        start = min(report.start or 0, end) if is_default and not is_start_typed else report.start
        return changed(report, start=start, end=end, left=None)

    def _with_left(self, report: Report, left: Number | None) -> Report:
        if left == 0:
            begun = self._begun() if report.state == "open" else report
            return changed(begun, end=self._review.now if begun.end is None else begun.end, left=None)
        if left is None and report.state == "open":
            raise InputError("work that is taken off needs the time that is left")
        return report if left is None and report.end is not None else changed(report, end=None, left=left)
