"""The rows and cells of the Jobs window."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import Any

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.theme import job_color
from lekin_py.gui.editing.cells import (
    color_cell,
    duration_cell,
    flag_cell,
    moment_cell,
    name_cell,
    number_cell,
    operation_cell,
    text_cell,
)
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import DEFAULT_FAMILY, Job, operation_ids
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.model.text.formatting import UNIT_SYMBOLS, duration_text, end_text, number_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.edits.basics import Changes, Edit, Key, names_of
from lekin_py.workspace.edits.jobs import change_jobs
from lekin_py.workspace.edits.routes import links_of
from lekin_py.workspace.edits.typed import read_list, typed_moment

_OWN_TIMES = "A time of its own follows an equals sign: one; other = 4.5"
_JOBS_MEASURED = 200
_NO_LATE_JOB = "Maintenance never counts as a late job"
COLUMNS = {
    "id": Column("Job / operation", 150),
    "workcenter": Column("Workcenter", 150),
    "time": Column("Time", 84, "The run time of one piece", True),
    "release": Column("Release", 72, "The job cannot start before this", True),
    "due": Column("Due", 72, "The job should be complete by then. A day alone means its end", True),
    "weight": Column("Weight", 66, "How much the job counts in weighted objectives", True),
    "completion": Column("Completion", 96, "Under the schedule on show", True),
    "lateness": Column("Lateness", 124, "Under the schedule on show", True),
    "quantity": Column("Quantity", 76, "Pieces in the job", True),
    "transfer_lot": Column("Transfer lot", 90, "Pieces that travel on together", True),
    "setup": Column("Setup", 60, "The operation's own setup, on top of the changeover", True),
    "family": Column("Family", 80, "Changeovers go from family to family"),
    "after": Column("After", 100, "The operations that come first, like: cut; drill. A dash means none"),
    "machines": Column("Machines", 120, f"The machines that can run it. {_OWN_TIMES}"),
    "crews": Column("Crews", 120, f"The crews that can run it. {_OWN_TIMES}"),
    "maintenance": Column("Maintenance", 100, "It counts in no objective; its delay times its weight is added"),
    "color": Column("Colour", 90),
    "note": Column("Note", 100),
}
FIELDS = list(COLUMNS)
_JOB_DEFAULTS = {"quantity": 1, "transfer_lot": None, "maintenance": False, "color": None}
_OPERATION_DEFAULTS = {"setup": 0, "family": DEFAULT_FAMILY, "after": None, "machines": None, "crews": None}


class JobsSheet(Sheet):
    """The shop's jobs, filtered and sorted, with their operations beneath. `COLUMNS` lists the columns."""

    noun, is_tree, starts_open = "job", True, False

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.filter = ""
        self.sorted_by: tuple[int, bool] = -1, False
        """The column, and whether it runs downwards."""
        self._problem = Problem(self.shop)
        self._timetable: Timetable | None = None
        self._order: tuple[object, list[str]] = None, []
        self._words: list[str] = []

    def load(self) -> None:
        self._timetable = self.desk.shown
        if self._problem is not self.desk.problem:
            self._problem, self.shop, self._words = self.desk.problem, self.desk.state.shop, []
            self._order = None, []
            self._choose_columns()
        self.empty_hint = (
            "No job matches the filter."
            if self.shop.jobs
            else "No jobs yet. Press Add job, or copy rows of job, workcenter and time in a spreadsheet and paste them."
        )

    def _choose_columns(self) -> None:
        columns, scale = dict(COLUMNS), self.shop.time
        for field in ("release", "due", "completion") if has_dates(scale) else ():
            columns[field] = columns[field]._replace(width=132)
        columns["workcenter"] = columns["workcenter"]._replace(width=self._width_of_routes())
        if scale.unit:
            columns["time"] = columns["time"]._replace(title=f"Time ({UNIT_SYMBOLS[scale.unit]})")
        self.columns = list(columns.values())
        self.unused = {
            FIELDS.index(field)
            for parts, defaults in ((self.shop.jobs, _JOB_DEFAULTS), (self._problem.operations, _OPERATION_DEFAULTS))
            for field, default in defaults.items()
            if all(getattr(part, field) == default for part in parts)
        }

    def _width_of_routes(self) -> int:
        """The width that routes need, in coarse steps so that an edit seldom moves the columns."""
        routes = (sum(len(o.workcenter) + 2 for o in job.operations) for job in self.shop.jobs[:_JOBS_MEASURED])
        steps = ceil(max(routes, default=0) / 7)
        return min(max(50 * steps, COLUMNS["workcenter"].width), 300 if has_dates(self.shop.time) else 450)

    def names(self) -> Sequence[str]:
        column, downwards = self.sorted_by
        field = FIELDS[column] if column >= 0 else ""
        basis = self.filter, self.sorted_by, self._timetable if field in ("completion", "lateness") else None
        if basis != self._order[0]:
            jobs, numbers = self.shop.jobs, self._matches()
            if field:
                values = self._sort_values(field)
                known = sorted((n for n in numbers if values[n] is not None), key=values.__getitem__, reverse=downwards)
                numbers = known + [number for number in numbers if values[number] is None]
            self._order = basis, [jobs[number].id for number in numbers]
        return self._order[1]

    def _matches(self) -> Sequence[int]:
        if not (wanted := self.filter.casefold().split()):
            return range(len(self.shop.jobs))
        self._words = self._words or [
            " ".join([job.id, job.note, *(f"{o.workcenter} {o.family} {o.note}" for o in job.operations)]).casefold()
            for job in self.shop.jobs
        ]
        return [number for number, words in enumerate(self._words) if all(word in words for word in wanted)]

    def _sort_values(self, field: str) -> Sequence[Any]:
        jobs = self.shop.jobs
        if field in ("completion", "lateness"):
            if self._timetable is None:
                return [None] * len(jobs)
            ends = self._timetable.completion
            of_orders = [None if job.maintenance else due for job, due in zip(jobs, self._problem.due, strict=True)]
            dues = of_orders if field == "lateness" else [0] * len(jobs)
            return [None if due is None else end - due for end, due in zip(ends, dues, strict=True)]
        if field == "id":
            return [re.sub(r"\d+", lambda digits: digits[0].zfill(12), job.id.casefold()) for job in jobs]
        if field in Job.__struct_fields__:
            return [getattr(job, field) for job in jobs]
        if field in ("time", "setup"):
            return [sum(getattr(operation, field) or 0 for operation in job.operations) for job in jobs]
        return [[str(getattr(operation, field) or "") for operation in job.operations] for job in jobs]

    def _job(self, name: str) -> Job:
        return self.shop.jobs[self._problem.job_numbers[name]]

    def names_under(self, name: str) -> Sequence[str]:
        return names_of(self._job(name).operations)

    def keys_under(self, name: str) -> Sequence[Key]:
        numbers = self._problem.operations_of[self._problem.job_numbers[name]]
        return self._problem.operation_keys[numbers.start : numbers.stop]

    def cell(self, key: Key, column: int) -> Cell:
        (name, step), field = key, FIELDS[column]
        if step is None:
            return self._job_cell(self._problem.job_numbers[name], field)
        number = self._problem.operation_numbers[name, step]
        if field == "completion" and self._timetable:
            return self._end_cell(self._timetable.end[number])
        operation = self._problem.operations[number]
        if field == "after":
            text = "; ".join(links_of(self._job(name))[step]) or "-"
            return Cell(
                text, field, _read_after, tone="faint" if operation.after is None else "text", tip=text.strip("-")
            )
        return operation_cell(self.shop, operation, field) or EMPTY

    def _end_cell(self, ticks: int) -> Cell:
        end, scale = self._problem.units(ticks), self.shop.time
        return Cell(end_text(end, scale), typed=typed_moment(end, scale), tone="faint")

    def _job_cell(self, number: int, field: str) -> Cell:
        job, scale = self.shop.jobs[number], self.shop.time
        match field:
            case "id":
                cell = name_cell(job.id, job_color(number, job.color))
                return replace(cell, icon="wrench", tip=f"{job.id}: maintenance") if job.maintenance else cell
            case "release" | "due":
                return moment_cell(field, getattr(job, field), scale, 0 if field == "release" else None)
            case "weight" | "quantity":
                return number_cell(field, getattr(job, field), 1)
            case "transfer_lot":
                return number_cell(field, job.transfer_lot, blank="all")
            case "maintenance":
                return flag_cell(field, job.maintenance)
            case "color":
                return color_cell(job.color)
            case "note":
                return text_cell(field, job.note)
            case "completion":
                return self._end_cell(self._timetable.completion[number]) if self._timetable else EMPTY
            case "lateness":
                return self._lateness_cell(number)
            case "time" if job.maintenance and len(job.operations) == 1:
                run = self._problem.units(self._problem.shortest_run[self._problem.operations_of[number][0]])
                tip = f"It takes {duration_text(run, scale)} at the machine's speed"
                return replace(duration_cell(field, job.operations[0].time, scale, blank="varies"), tip=tip)
            case _ if len(job.operations) == 1:
                return operation_cell(self.shop, job.operations[0], field) or EMPTY
            case "workcenter":
                return Cell(", ".join(operation.workcenter for operation in job.operations), tone="faint")
            case "time" if all(operation.time is not None for operation in job.operations):
                total = sum(operation.time or 0 for operation in job.operations)
                return Cell(number_text(total), tone="faint", tip="The sum of its operations")
        return EMPTY

    def _lateness_cell(self, number: int) -> Cell:
        if self._timetable is None or (due := self._problem.due[number]) is None:
            return EMPTY
        late = self._problem.units(self._timetable.completion[number] - due)
        if self.shop.jobs[number].maintenance:
            text = f"{duration_text(late, self.shop.time)} overdue" if late > 0 else "in its window"
            return Cell(text, typed=str(late), tone="text" if late > 0 else "faint", tip=_NO_LATE_JOB)
        text = f"{duration_text(abs(late), self.shop.time)} {'late' if late > 0 else 'early'}" if late else "on time"
        return Cell(text, typed=str(late), tone="bad" if late > 0 else "good")

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        """Apply changed cells to the shop. The row of a job with one operation holds that operation's cells too."""
        sorted_out: dict[Key, dict[str, Any]] = {}
        for (name, step), fields in changes.items():
            for field, value in fields.items():
                is_own = step is not None or field in Job.__struct_fields__
                sorted_out.setdefault((name, step if is_own else operation_ids(self._job(name))[0]), {})[field] = value
        return change_jobs(shop, sorted_out)


def _read_after(text: str) -> list[str] | None:
    return [] if text == "-" else read_list(text) or None
