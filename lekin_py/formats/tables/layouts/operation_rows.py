"""The layout with a row for each operation."""

import re
from itertools import groupby
from typing import Any

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.columns import COLUMNS, OPERATION_FIELDS, PROGRESS
from lekin_py.formats.tables.headers import words_of
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import JobDraft, Jobs, OperationDraft, Options
from lekin_py.formats.tables.layouts.matrices import stage_names
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import DEFAULT_FAMILY

_OF_WORK = frozenset(("workcenter", "machines", "time", "fixed_time", "setup", "step"))
_ONLY_MACHINE = "Machine"
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]{1,15})?[eE]\+0[0-9]")
_STEP = re.compile(r"(\D{0,12})(\d{1,15}(?:[.,]\d{1,9})?)\.?")


def read_operation_rows(table: Table, jobs: Jobs, records: Records) -> None:
    """Add the operation of each row to its job. A row that names no job carries on the one above."""
    inquiry = records.inquiry
    has_place = bool(table.having("workcenter", "machines", "stage"))
    columns = stage_names(table, records)
    if columns:
        inquiry.assume(
            f"Each operation runs on one of the machines that have a time for it: {listing(columns.values())}"
        )
    if not has_place:
        inquiry.assume(f"{table.place()} names no machines, so all jobs run on a single one")
    named_in = _rows_of_names(table)
    names: dict[int | None, str] = {}
    first_rows: dict[str, int] = {}
    families: dict[int, str] = {}
    for row, record in records.of(table, stage=records.duration):
        with records.at(table, row):
            if "job" in record:
                names[row] = record["job"]
            if (name := names.get(named_in[row])) is None:
                if named_in[row] is not None:
                    continue  # the row that names its job has a fault
                raise InputError("the job has no name")
            job = jobs.take(name, table, row, record)
            first_rows.setdefault(name, row)
            if "family" in record:
                families[row] = record["family"]
            timed = {machine: record[key] for key, machine in columns.items() if key in record and record[key].value}
            if timed:
                record["machines"] = timed
            if _OF_WORK.isdisjoint(record):
                continue
            operation = OperationDraft(
                table,
                row,
                record.get("workcenter") if has_place else _ONLY_MACHINE,
                record.get("machines") or None,
                name=record.get("operation"),
                after=list(record["after"]) if "after" in record else None,
                fields={role: record[role] for role in OPERATION_FIELDS if role in record},
                progress={role: record[role] for role in PROGRESS if role in record},
                **{role: record[role] for role in ("time", "setup", "step", "family", "crews") if role in record},
            )
            if operation.workcenter is None and operation.machines is None:
                raise InputError(f"an operation of job {name!r} has no machine or workcenter")
            if not operation.times() and "fixed_time" not in record:
                raise InputError(f"an operation of job {name!r} has no time")
            job.operations.append(operation)
    _mention_lists(table, jobs, records)
    if families and not inquiry.is_own_workbook:
        _settle_blank_families(table, [(jobs[name], row) for name, row in first_rows.items()], families, inquiry)


def _settle_blank_families(
    table: Table, first_rows: list[tuple[JobDraft, int]], families: dict[int, str], inquiry: Inquiry
) -> None:
    """Settle the family of operations that have none: that in the first row of their job, or the default."""
    blank = [(o, row) for job, row in first_rows for o in job.operations if o.table is table and o.family is None]
    if not any(row in families for _, row in blank):
        return
    header = table.having("family")[0].header
    is_once = families.keys() <= {row for _, row in first_rows}
    text = f"Which family has an operation with nothing under {header!r}?"
    answers = {"job": "That in the first row of its job", "operation": f"The default family {DEFAULT_FAMILY}"}
    told = (
        f"{header!r} is filled once for each job, and was read as the family of all its operations"
        if is_once
        else f"Operations with nothing under {header!r} were given the family {DEFAULT_FAMILY}"
    )
    if inquiry.ask("family", text, answers, "job" if is_once else "operation", told) == "job":
        for operation, row in blank:
            operation.family = families.get(row)


def _rows_of_names(table: Table) -> dict[int, int | None]:
    """For each row, the last one so far that names a job."""
    columns, last = [column.index for column in table.having("job")], None
    rows: dict[int, int | None] = {}
    for index, row in table.body.items():
        last = rows[index] = index if any(at < len(row) and row[at] is not None for at in columns) else last
    return rows


def _mention_lists(table: Table, jobs: Jobs, records: Records) -> None:
    for column in table.having("machines"):
        lists = (o.machines for job in jobs.values() for o in job.operations if o.machines and len(o.machines) > 1)
        announces_lists = re.search(r"s\b|eligible|altern|option", words_of(column.header))
        if not announces_lists and (example := next(lists, None)):
            text = f"Does {column.header!r} hold lists of eligible machines, or one name each?"
            told = f"{column.header!r} was read as lists of eligible machines, such as {' or '.join(example)}"
            answers = {"machines": "Lists", "workcenter": "One name each"}
            records.inquiry.ask(column.key, text, answers, "machines", told)


def put_steps_in_order(jobs: Jobs, records: Records) -> None:
    """Sort each job's operations by their step numbers, and settle what repeated numbers mean."""
    for job in jobs.values():
        for operation in job.operations:
            if operation.step and _SCIENTIFIC.fullmatch(operation.step):
                operation.step = cell_text(float(operation.step.replace(",", ".")))
        numbers = [_STEP.fullmatch(operation.step or "") for operation in job.operations]
        found = [number for number in numbers if number]
        if len(found) == len(numbers) and len({number[1].strip().lower() for number in found}) == 1:
            values = [float(number[2].replace(",", ".")) for number in found]
            job.operations = [job.operations[at] for at in sorted(range(len(values)), key=values.__getitem__)]
            for operation in job.operations:
                operation.step = re.sub(r"[.,]0+$", "", operation.step or "")
        elif found:
            records.inquiry.assume(f"Not every step of job {job.name!r} has a number, so its rows were kept in order")
        steps = [operation.step for operation in job.operations if operation.step]
        if len(set(steps)) < len(steps):
            _settle_repeats(job, records)


def _settle_repeats(job: JobDraft, records: Records) -> None:
    kept = []
    for step, group in groupby(job.operations, lambda operation: operation.step):
        first, *others = group
        kept.append(first)
        is_merged = False
        for other in others:
            where = f"{first.table.place(first.row)} and {other.table.place(other.row)}"
            text = f"Job {job.name!r} has step {step} in {where}. What do repeated steps mean?"
            answers = {"alternatives": "Machines to choose from", "sequence": "Operations in the order of the rows"}
            if step and records.inquiry.ask("repeated-steps", text, answers) == "alternatives":
                with records.at(other.table, other.row):
                    _add_alternative(first, other, is_merged)
                    is_merged = True
            else:
                kept.append(other)
    job.operations = kept


def _add_alternative(first: OperationDraft, other: OperationDraft, is_merged: bool) -> None:
    place = first.table.place(first.row)
    if (first.setup, first.family, first.crews) != (other.setup, other.family, other.crews):
        raise InputError(f"alternatives must have the same setup, family and crews as the one in {place}")
    for role in OPERATION_FIELDS:
        if role != "note" and role in other.fields and first.fields.get(role) != other.fields[role]:
            raise InputError(f"alternatives must agree under {COLUMNS[role].header!r} with the one in {place}")
    more = _own_times(other)
    # After the first alternative the times are its own already, and are not copied again.
    own = first.machines if first.machines and is_merged else _own_times(first)
    if not own.keys().isdisjoint(more):
        raise InputError(f"this step is on the same machine in {place}")
    own.update(more)
    first.workcenter = first.workcenter if first.workcenter == other.workcenter else None
    first.machines, first.time = own, None
    first.progress = max(first.progress, other.progress, key=_how_far)


def _how_far(progress: dict[str, Any]) -> tuple[bool, int]:
    """Of the rows for one step, that which tells of work counts."""
    return progress.get("status") in ("running", "paused", "finished"), sum(map(bool, progress.values()))


def _own_times(operation: OperationDraft) -> Options:
    machines = operation.machines or {str(operation.workcenter): None}
    return {name: time or operation.time for name, time in machines.items()}
