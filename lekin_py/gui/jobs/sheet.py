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
    flag_cell,
    moment_cell,
    name_cell,
    number_cell,
    text_cell,
)
from lekin_py.gui.editing.operation_cells import OPERATION_COLUMNS, OperationCells, by_operation, fields_unused
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.problem import Problem
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.model.text.formatting import UNIT_SYMBOLS, duration_text, end_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.edits.basics import Changes, Edit, Key, names_of
from lekin_py.workspace.edits.jobs import change_jobs
from lekin_py.workspace.edits.typed import typed_moment

_JOBS_MEASURED = 200
_NO_LATE_JOB = "Maintenance never counts as a late job"
COLUMNS = {
    "id": Column("Job / operation", 150),
    "workcenter": OPERATION_COLUMNS["workcenter"],
    "time": OPERATION_COLUMNS["time"],
    "release": Column("Release", 72, "The job cannot start before this", True),
    "due": Column("Due", 72, "The job should be complete by then. A day alone means its end", True),
    "weight": Column("Weight", 66, "How much the job counts in weighted objectives", True),
    "completion": Column("Completion", 96, "Under the schedule on show", True),
    "lateness": Column("Lateness", 124, "Under the schedule on show", True),
    "part": Column("Part", 100, "The name or number of what the job makes"),
    "customer": Column("Customer", 110, "Whom the job is for"),
    "quantity": Column("Quantity", 76, "Pieces in the job", True),
    "transfer_lot": Column("Transfer lot", 90, "Pieces that travel on together", True),
    **OPERATION_COLUMNS,
    "any_order": Column("Any order", 80, "Its operations may go in any order, one at a time, as in an open shop"),
    "maintenance": Column("Maintenance", 100, "It counts in no objective; its delay times its weight is added"),
    "color": Column("Colour", 90),
    "note": Column("Note", 100),
}
FIELDS = list(COLUMNS)
_HIDDEN_IF_UNUSED = ("part", "customer", "quantity", "transfer_lot", "any_order", "maintenance", "color")


class JobsSheet(Sheet):
    """The shop's jobs, filtered and sorted, with their operations beneath. `COLUMNS` lists the columns."""

    noun, is_tree, starts_open = "job", True, False

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.filter = ""
        self.sorted_by: tuple[int, bool] = -1, False
        """The column, and whether it runs downwards."""
        self._problem = Problem(self.shop)
        self._cells = OperationCells(self.shop)
        self._timetable: Timetable | None = None
        self._order: tuple[object, list[str]] = None, []
        self._words: list[str] = []

    def load(self) -> None:
        self._timetable = self.desk.shown
        if self._problem is not self.desk.problem:
            self._problem, self.shop, self._words = self.desk.problem, self.desk.state.shop, []
            self._order, self._cells = (None, []), OperationCells(self.shop)
            self._choose_columns()
        self.empty_hint = (
            "No job matches the filter."
            if self.shop.jobs
            else "No jobs yet. Press Add job, or copy rows of job, workcenter and time in a spreadsheet and paste them."
        )

    def _choose_columns(self) -> None:
        columns, scale = dict(COLUMNS), self.shop.time
        for field in ("release", "due", "completion", "material") if has_dates(scale) else ():
            columns[field] = columns[field]._replace(width=180 if field == "material" else 132)
        columns["workcenter"] = columns["workcenter"]._replace(width=self._width_of_routes())
        if scale.unit:
            columns["time"] = columns["time"]._replace(title=f"Time ({UNIT_SYMBOLS[scale.unit]})")
        self.columns = list(columns.values())
        unused = fields_unused(self.shop.jobs, Job("", []), _HIDDEN_IF_UNUSED) | self._cells.unused(
            self._problem.operations
        )
        self.unused = set(map(FIELDS.index, unused))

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
        self._words = self._words or list(map(_words_of, self.shop.jobs))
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
        if field in ("time", "setup", "fixed_time", "wait", "size"):
            return [sum(getattr(operation, field) or 0 for operation in job.operations) for job in jobs]
        if field == "material":
            return [max(operation.release or 0 for operation in job.operations) or None for job in jobs]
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
        return self._cells.cell(self._job(name), self._problem.operations[number], field)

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
            case "maintenance" | "any_order":
                return flag_cell(field, getattr(job, field))
            case "color":
                return color_cell(job.color)
            case "note" | "part" | "customer":
                return text_cell(field, getattr(job, field), choices=self._choices(field))
            case "completion":
                return self._end_cell(self._timetable.completion[number]) if self._timetable else EMPTY
            case "lateness":
                return self._lateness_cell(number)
            case "time" if job.maintenance and len(job.operations) == 1:
                run = self._problem.units(self._problem.shortest_run[self._problem.operations_of[number][0]])
                tip = f"It takes {duration_text(run, scale)} at the machine's speed"
                return replace(self._cells.of_route(job, field), tip=tip)
        return self._cells.of_route(job, field)

    def _choices(self, field: str) -> Sequence[str]:
        return {"part": self._cells.parts, "customer": self._cells.customers}.get(field, ())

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
        return change_jobs(shop, by_operation(changes, self._job))


def _words_of(job: Job) -> str:
    """What the filter searches."""
    steps = (f"{o.workcenter} {o.family} {o.note} {' '.join(o.tools)}" for o in job.operations)
    return " ".join([job.id, job.note, job.part, job.customer, *steps]).casefold()
