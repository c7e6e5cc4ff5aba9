"""The layout with a row for each operation."""

import re
from fractions import Fraction
from itertools import groupby
from typing import Any

from lekin_py.formats.tables.cells.records import Record, Records, among
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.columns import COLUMNS, OPERATION_FIELDS, PLACES, PROGRESS, SETTLED_LATER
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import TIMES_FOR, JobDraft, Jobs, OperationDraft, Options, with_lines
from lekin_py.formats.tables.layouts.machine_lists import settle_lists
from lekin_py.formats.tables.layouts.matrices import stage_names
from lekin_py.formats.tables.sheets.sheet import cell_text
from lekin_py.formats.tables.table import Table, cell_at
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.parts import DEFAULT_FAMILY
from lekin_py.model.shop.ticks import exact

_OF_WORK = {*PLACES, "time", "fixed_time", "lead", "setup", "step"}
"""A row without any of these speaks only of its job."""
_FIELDS, _PROGRESS = {*OPERATION_FIELDS, *SETTLED_LATER}, set(PROGRESS)
_REPEATS = {
    "alternatives": "Machines to choose from",
    "sequence": "Operations in the order of the rows",
    "parallel": "Operations that may run at the same time",
}
_ONLY_MACHINE = "Machine"
_SCIENTIFIC = re.compile(r"[0-9]([.,][0-9]{1,15})?[eE]\+0[0-9]")
_ZEROS = re.compile(r"[.,]0+$")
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
    for row, record in with_lines(table, records.of(table, stage=records.times.run)):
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
            if timed := {machine: record[at] for at, machine in columns.items() if at in record and record[at].value}:
                record["machines"] = timed
            if not _OF_WORK.isdisjoint(record):
                if not has_place:
                    record["workcenter"] = _ONLY_MACHINE
                job.operations.append(_operation(name, table, row, record, inquiry))
    if not inquiry.is_own_workbook:
        settle_lists(table, [o for job in jobs.values() for o in job.operations if o.table is table], records)
    if families and not inquiry.is_own_workbook:
        _settle_blank_families(table, [(jobs[name], row) for name, row in first_rows.items()], families, inquiry)


def _operation(job: str, table: Table, row: int, record: Record, inquiry: Inquiry) -> OperationDraft:
    _fold_in(table, record)
    _scale_times(record, inquiry)
    get, after = record.get, list(record["after"]) if "after" in record else None
    operation = OperationDraft(table, row, get("workcenter"), get("machines") or None, get("time"), get("setup"))
    operation.step, operation.name, operation.after = get("step"), get("operation"), after
    operation.family, operation.crews = get("family"), get("crews")
    operation.fields, operation.progress = among(record, _FIELDS), among(record, _PROGRESS)
    if operation.workcenter is None and operation.machines is None and not (get("outside") or "lead" in record):
        raise InputError(f"an operation of job {job!r} has no machine or workcenter")
    has_time = "time" in record or "fixed_time" in record or "lead" in record or operation.times()
    if not has_time and (table.having("time") or not inquiry.is_waiting):  # else an answer may yet give it one
        raise InputError(f"an operation of job {job!r} has no time")
    return operation


def _fold_in(table: Table, record: Record) -> None:
    """Put a row's further machines among its machines, and its setup crew in the place of its crews."""
    if "alternatives" in record:
        first = record.get("machines") or ({record.pop("workcenter"): None} if "workcenter" in record else {})
        further = (record.get(column.index, {}) for column in table.having("alternatives"))
        record["machines"] = first | {name: time for own in further for name, time in own.items() if name not in first}
    if "setup-crew" in record:
        if "crews" in record and record["crews"] != record["setup-crew"]:
            raise InputError("an operation can have a crew for its setup or one throughout, but not both")
        record |= {} if "crews" in record else {"crews": record["setup-crew"], "attended": "setup"}


def _scale_times(record: Record, inquiry: Inquiry) -> None:
    """Work a row's own speed, load and quantity into its run times."""
    if record.keys().isdisjoint(("speed", "load", "own-quantity")):
        return
    if not (speed := exact(record.get("speed", 1))) > 0:
        raise InputError("a speed must be above 0")

    def scaled(time: Amount) -> Amount:
        if "load" in record:
            time = time._replace(is_per_piece=False, load=record["load"])
        if "own-quantity" in record and time.is_per_piece is None:
            text = "Are the times for one piece, or for the whole quantity?"
            time = time._replace(is_per_piece=inquiry.ask("times", text, TIMES_FOR) != "job")
        if "own-quantity" in record:
            time = time.for_all(record["own-quantity"])
        return time._replace(value=Fraction(time.value) / speed)

    if "time" in record:
        record["time"] = scaled(record["time"])
    for role in ("machines", "crews"):
        if record.get(role):
            record[role] = {name: time and scaled(time) for name, time in record[role].items()}
    if "own-quantity" in record and "done" in record:
        record["percent"] = min(100 * record.pop("done") / record["own-quantity"], 100)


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
    columns, last = [column.index for column in table.having("job", "job-line")], None
    rows: dict[int, int | None] = {}
    for index, row in table.body.items():
        last = rows[index] = index if any(cell_at(row, at) is not None for at in columns) else last
    return rows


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
                operation.step = _ZEROS.sub("", operation.step or "")
        elif found:
            records.inquiry.assume(f"Not every step of job {job.name!r} has a number, so its rows were kept in order")
        steps = [label for operation in job.operations if (label := _label(operation))]
        if len(set(steps)) < len(steps):
            _settle_repeats(job, records)


def _label(operation: OperationDraft) -> str | None:
    """What tells an operation from the others of its job: its step or, in a table without steps, its name."""
    return operation.step or (operation.name if operation.name and not operation.table.having("step") else None)


def _settle_repeats(job: JobDraft, records: Records) -> None:
    groups: list[list[OperationDraft]] = []
    is_parallel = False
    for step, rows in groupby(job.operations, _label):
        first, *others = rows
        groups.append([first])
        is_merged = False
        for other in others:
            where = f"{first.table.place(first.row)} and {other.table.place(other.row)}"
            text = f"Job {job.name!r} has step {step} in {where}. What do repeated steps mean?"
            is_again = not first.step and (first.workcenter, first.machines) == (other.workcenter, other.machines)
            meaning = records.inquiry.ask("repeated-steps", text, _REPEATS) if step and not is_again else None
            if meaning == "alternatives":
                with records.at(other.table, other.row):
                    _add_alternative(first, other, is_merged)
                    is_merged = True
            elif meaning == "parallel" and step != "0":
                groups[-1].append(other)
                is_parallel = True
            else:
                groups.append([other])
    job.operations = [operation for group in groups for operation in group]
    for before, group in zip([[], *groups], groups, strict=False) if is_parallel else ():
        for number, operation in enumerate(group, 1):
            operation.step = f"{_label(operation)}.{number}" if group[1:] else _label(operation)
            operation.after = operation.after or [str(earlier.step) for earlier in before]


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
