"""What a shop file is to remember of a table that has been read."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from msgspec.structs import replace

from lekin_py.formats.tables.columns import (
    JOB_COLUMNS,
    OF_FIRST_STEPS,
    OF_JOBS,
    OPERATION_COLUMNS,
    ROUTING,
    WITH_WORK,
    fields_among,
)
from lekin_py.formats.tables.report import Choices, Orders, Understanding
from lekin_py.formats.tables.shop_builder.feedback import WHEN_SAVED
from lekin_py.model.shop.parts import Report, has_begun
from lekin_py.model.source import Feedback, Source

_OF_OPERATIONS = fields_among(OPERATION_COLUMNS, OPERATION_COLUMNS)


def source_of(paths: Sequence[Path], choices: Choices, found: Understanding, orders: Orders) -> Source:
    """The source that a table is: its files, the choices that will hold tomorrow too, and all that it says."""
    of_routes = roles_in(found, *WITH_WORK, "sequence")
    job_fields = fields_among(roles_in(found, *OF_JOBS), JOB_COLUMNS) - {"note"}
    if "job-note" in of_routes or "note" in roles_in(found, *(set(OF_JOBS) - {"operations", "progress"})):
        job_fields.add("note")
    operation_fields = fields_among(of_routes - {"operation", "note"}, (*ROUTING, "parent")) & _OF_OPERATIONS
    operation_fields |= {"workcenter", "time", *["attended"] * ("setup-crew" in of_routes)}
    operation_fields |= fields_among(roles_in(found, "jobs"), (*OF_FIRST_STEPS, "parent"))
    if of_routes & {"after", "next"} and any(o.needs for job in orders.shop.jobs for o in job.operations):
        operation_fields.add("needs")
    operation_fields |= roles_in(found, "jobs") & {"family"}
    operation_fields |= roles_in(found, "operations") & {"note"}
    lasting = {key: value for key, value in choices.items() if key not in ("start", "now") or value == WHEN_SAVED}
    path, *companions = [os.path.normpath(path.absolute()) for path in paths] or [""]
    return Source(
        path,
        dict(sorted(lasting.items())),
        headings_of(found),
        orders.shop.time,
        sorted(job_fields),
        sorted(operation_fields - {"machines"}),  # they go with the workcenter
        jobs=orders.shop.jobs,
        progress=orders.feedback,
        companions=companions,
    )


def source_of_new_shop(paths: Sequence[Path], choices: Choices, found: Understanding) -> Source | None:
    """The source of the shop that a table has been opened as. Progress that was not taken is tried again next time."""
    if found.shop is None or found.orders is None:
        return None
    reports = {(job.id, str(o.id)): o.progress for job in found.shop.jobs for o in job.operations}
    left_open = {(job.id, o.id) for job in found.shop.jobs for o in job.operations if not has_begun(o)}
    taken = [f for f in found.orders.feedback if f.status == "paused" or (f.job, f.operation) not in left_open]
    return replace(source_of(paths, choices, found, found.orders), progress=with_reports_made(taken, reports))


def with_reports_made(feedback: Iterable[Feedback], made: Mapping[tuple[str, str], Report | None]) -> list[Feedback]:
    """The feedback, with the report that it has come to where the work is not finished."""
    pairs = ((said, made.get((said.job, said.operation or ""))) for said in feedback)
    return [replace(said, report=report if report and report.end is None else None) for said, report in pairs]


def is_of_its_kind(found: Understanding, source: Source) -> bool:
    """Whether a table has most of the headings of the last one, so that it is to be read in the same way."""
    headings = {column.header for sheet in found.sheets for column in sheet.columns}
    return 4 * len(headings.intersection(source.headings)) >= 3 * len(source.headings)


def roles_in(found: Understanding, *layouts: str) -> set[str]:
    """The roles of the columns in the tables of these layouts."""
    return {column.role for sheet in found.sheets if sheet.layout in layouts for column in sheet.columns}


def headings_of(found: Understanding) -> list[str]:
    sheets = (sheet for sheet in found.sheets if sheet.layout in OF_JOBS)
    return list(dict.fromkeys(column.header for sheet in sheets for column in sheet.columns if column.header))
