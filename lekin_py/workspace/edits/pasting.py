"""Jobs to and from the clipboard: whole, or as rows from a spreadsheet."""

import csv
import io
from collections.abc import Callable, Sequence
from typing import Any

import msgspec

from lekin_py.formats.tables.vocabulary.headers import Measure, header_of
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.parts import Job, Machine, Operation, Workcenter
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import decimals_needed, exact
from lekin_py.workspace.edits.basics import changed, names_of, rebuilt
from lekin_py.workspace.edits.jobs import add_jobs
from lekin_py.workspace.edits.typed import (
    read_attended,
    read_duration,
    read_flag,
    read_list,
    read_moment,
    read_number,
    read_options,
)

PLAIN_COLUMNS = ("job", "workcenter", "time", "release", "due", "weight")
_JOB_COLUMNS = ("release", "due", "weight", "quantity", "transfer_lot", "color", "part", "customer", "any_order")
_OPERATION_FIELD = {"operation": "id", "material": "release"}
_FIELD_HEADED = {
    "part": "part",
    "wait_after": "wait",
    "material_date": "material",
    "needs_jobs": "needs",
    "setter_only": "attended",
    "no_pause": "unbroken",
    "size_in_batch": "size",
    "size": "size",
}
"""The headings of the Jobs window that are not their field's name, or that mean something else in other tables."""


def jobs_as_bytes(jobs: Sequence[Job]) -> bytes:
    return msgspec.json.encode(jobs, enc_hook=dict)


def jobs_from_bytes(data: bytes) -> list[Job]:
    try:
        return msgspec.json.decode(data, type=list[Job])
    except msgspec.DecodeError as error:
        raise InputError(f"the copied jobs cannot be read: {error}") from None


def rows_of(text: str) -> list[list[str]]:
    """The cells of text that a spreadsheet has copied."""
    try:
        return [row or [""] for row in csv.reader(io.StringIO(text, newline=""), "excel-tab")]
    except csv.Error as error:
        raise InputError(f"the pasted text is no table: {error}") from None


def text_of(rows: Sequence[Sequence[str]]) -> str:
    """Cells as text that a spreadsheet can paste."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(rows)
    return text.getvalue()


def _field(heading: str) -> str:
    """The field of a job or operation that a column's heading stands for."""
    header, words = header_of(heading), "_".join(heading.lower().split())
    is_as_typed = header.measure in (Measure(), Measure(pieces=1)) and not header.stray  # nothing is converted here
    return _FIELD_HEADED.get(words) or (header.role if header.role and is_as_typed else words)


def has_headings(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the first row names the columns."""
    return bool(rows) and {"job", "workcenter"} <= set(map(_field, rows[0]))


def add_rows(shop: Shop, rows: Sequence[Sequence[str]]) -> tuple[Shop, list[str]]:
    """New jobs from one row for each operation. Workcenters that the shop lacks are added. Gives the jobs' names."""
    readers: dict[str, Callable[[str], Any]] = {
        **dict.fromkeys(("job", "operation", "workcenter", "family", "note", "color", "part", "customer"), str),
        **dict.fromkeys(("weight", "quantity", "transfer_lot", "size"), read_number),
        **dict.fromkeys(("time", "setup", "fixed_time", "wait"), lambda text: read_duration(text, shop.time)),
        **dict.fromkeys(("release", "material"), lambda text: read_moment(text, shop.time)),
        **dict.fromkeys(("needs", "tools"), read_list),
        **dict.fromkeys(("any_order", "unbroken"), read_flag),
        "attended": read_attended,
        "due": lambda text: read_moment(text, shop.time, is_deadline=True),
        **dict.fromkeys(("machines", "crews"), lambda text: read_options(text, shop.time)),
        "after": lambda text: [] if text == "-" else read_list(text),
    }
    skipped = int(has_headings(rows))
    columns = list(map(_field, rows[0])) if skipped else list(PLAIN_COLUMNS)
    for column in columns:
        if column and column not in readers:
            raise InputError(f"there is no column {column!r}{suggestion(column, readers)}")
    jobs: dict[str, Job] = {}
    name = ""
    for number, row in enumerate(rows[skipped:], 1 + skipped):
        try:
            fields = _read_row(row, columns, readers)
            if fields:
                name = fields.pop("job", name)
                jobs[name] = _with_row(jobs.get(name, Job(name, [])), fields)
        except InputError as error:
            raise InputError(f"row {number}: {error}") from None
    if not jobs:
        raise InputError("the clipboard holds no jobs; copy rows of job, workcenter and time")
    steps = [(job, operation) for job in jobs.values() for operation in job.operations]
    known = set(names_of(shop.workcenters))
    missing = dict.fromkeys(operation.workcenter for _, operation in steps if operation.workcenter not in known)
    centers = [*shop.workcenters, *(Workcenter(center, [Machine(center)]) for center in missing)]
    decimals = max((decimals_needed(exact(o.time or 0) * exact(job.quantity)) or 0 for job, o in steps), default=0)
    return add_jobs(rebuilt(shop, decimals, workcenters=centers), list(jobs.values()))


def _read_row(row: Sequence[str], columns: Sequence[str], readers: dict[str, Callable[[str], Any]]) -> dict[str, Any]:
    """The values of a row's filled cells, by field."""
    fields = {}
    for position, text in enumerate(map(str.strip, row)):
        if text and (position >= len(columns) or not columns[position]):
            raise InputError(f"{text!r} is in a column without a heading")
        if text:
            fields[columns[position]] = readers[columns[position]](text)
    return fields


def _with_row(job: Job, fields: dict[str, Any]) -> Job:
    """The job with a row's fields, and with the row's operation if it has one."""
    of_job = {field: fields.pop(field) for field in _JOB_COLUMNS if field in fields}
    if not job.id or (fields and "workcenter" not in fields):
        raise InputError("it needs a job, a workcenter and a time")
    steps = [Operation(**{_OPERATION_FIELD.get(f, f): value for f, value in fields.items()})] if fields else []
    return changed(job, operations=[*job.operations, *steps], **of_job)
