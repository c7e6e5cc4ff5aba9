"""What a proposed plan changes, in words for the planner."""

from functools import cached_property
from typing import NamedTuple

from lekin_py.engine.replanning.old_rows import newly_late
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.ticks import exact, plain
from lekin_py.model.text.formatting import count_text, duration_text, end_text, moment_text, number_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.replanning.proposal import Replan


class Line(NamedTuple):
    """A sentence of the summary, and whether it is bad news."""

    text: str
    is_bad: bool = False


class Effects:
    """A proposed timetable against the old plan: the operations that have `moved`, and the jobs that are `late`."""

    def __init__(self, replan: Replan, timetable: Timetable) -> None:
        self.replan, self.timetable, self._problem = replan, timetable, timetable.problem
        self.moved = sorted(replan.changes.moved(timetable), key=timetable.start.__getitem__)
        self.new_job = self._problem.job_numbers.get(replan.event.new_job or "")

    def _end(self, ticks: int) -> str:
        return end_text(self._problem.units(ticks), self._problem.shop.time)

    def _moment(self, ticks: int) -> str:
        return moment_text(self._problem.units(ticks), self._problem.shop.time)

    def _length(self, ticks: int) -> str:
        return duration_text(self._problem.units(ticks), self._problem.shop.time)

    def _lateness(self, job: int) -> int:
        due = self._problem.due[job]
        return 0 if due is None else self.timetable.completion[job] - due

    @cached_property
    def late(self) -> list[int]:
        """The jobs that were on time and are late now, the latest first."""
        jobs = (self._problem.job_numbers[name] for name in newly_late(self.timetable, self.replan.rows))
        return sorted(jobs, key=self._lateness, reverse=True)

    def summary(self) -> list[Line]:
        """A few sentences on the new order, late jobs, moves, pauses and the objective."""
        moved, late = len(self.moved), len(self.late)
        late_jobs = listing((f"{name} by {length}" for name, _, _, length in map(self.late_row, self.late)), 3)
        return [
            *self._new_order(),
            Line(f"{count_text(late, 'job')} become{'s' * (late == 1)} late: {late_jobs}.", True)
            if late
            else Line("No other job becomes late." if self.new_job is not None else "No job becomes late."),
            Line(f"{count_text(moved, 'operation')} move{'s' * (moved == 1)}." if moved else "No operation moves."),
            *self._paused(),
            *self._objective(),
        ]

    def changed_promises(self) -> list[str]:
        """A line for each job that becomes late, to keep once the old plan's own times are gone."""
        old, lines = self.replan.old, []
        for name, due, done, length in map(self.late_row, self.late):
            was = end_text(old.problem.units(old.completion[old.problem.job_numbers[name]]), old.problem.shop.time)
            lines.append(f"Now late: {name} is done at {done} instead of {was}, {length} after it is due ({due}).")
        return lines

    def _new_order(self) -> list[Line]:
        if (job := self.new_job) is None:
            return []
        late = self._lateness(job)
        verdict = f"late by {self._length(late)}" if late > 0 else "on time"
        done = self._end(self.timetable.completion[job])
        return [Line(f"{self._problem.jobs[job].id} would be done at {done}, {verdict}.", late > 0)]

    def _paused(self) -> list[Line]:
        """A line about started work that now ends later, if there is any."""
        problem, new = self._problem, self.timetable
        rows = ((problem.operation_numbers.get((row.job, row.operation)), row.end) for row in self.replan.rows)
        paused = [
            f"{problem.operation_label(o)} at {self._end(new.end[o])}"
            for o, end in rows
            if o is not None and o in new.problem.past and problem.units(new.end[o]) > end
        ]
        return [Line(f"Started work pauses, and ends later: {listing(paused, 2)}.")] if paused else []

    def _objective(self) -> list[Line]:
        """What the event does to the objective; and apart from that, what a search has gained or lost."""
        replan, title = self.replan, self.replan.objective.title
        before, fitted, after = map(replan.objective.value, (replan.without_event, replan.fitted_in, self.timetable))
        if after == fitted:
            return [Line(f"{title}{_change_text(before, fitted)}", fitted > before)]
        remark = ". Some of that may have been possible before." if after < fitted else ""
        return [
            Line(f"By the {replan.event.title} alone, {title.lower()}{_change_text(before, fitted)}", fitted > before),
            Line(f"By changing the sequences as well{_change_text(fitted, after)}{remark}", after > fitted),
        ]

    def moved_row(self, operation: int) -> tuple[str, str, str, str]:
        """The operation, its machine, and its old and new start."""
        old, new, names = self.replan.changes.places[operation], self.timetable, self._problem.machine_labels
        machine = " → ".join(names[m] for m in dict.fromkeys((old.machine, new.machine[operation])))
        starts = self._moment(old.start), self._moment(new.start[operation])
        return self._problem.operation_label(operation), machine, *starts

    def late_row(self, job: int) -> tuple[str, str, str, str]:
        """The job, when it is due and done, and how late that is."""
        due, done = self._end(self._problem.due[job] or 0), self._end(self.timetable.completion[job])
        return self._problem.jobs[job].id, due, done, self._length(self._lateness(job))


def _change_text(before: Number, after: Number) -> str:
    if not (change := plain(exact(after) - exact(before))):
        return f" stays {number_text(after)}"
    return f": {number_text(before)} → {number_text(after)}  {'▲' if change > 0 else '▼'} {number_text(abs(change))}"
