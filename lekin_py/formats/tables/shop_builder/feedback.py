"""Gathering what the rows say of progress, and the moment of which they say it."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from lekin_py.formats.places import errors_at
from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.values import Amount, Moment
from lekin_py.formats.tables.columns import JOB_PROGRESS, PROGRESS
from lekin_py.formats.tables.layouts.drafts import JobDraft, Jobs
from lekin_py.formats.tables.report import Column
from lekin_py.formats.tables.shop_builder.time_scale import Scale
from lekin_py.formats.tables.table import Table, of_layout
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.parts import Job, Number, TimeScale
from lekin_py.model.shop.ticks import date_of
from lekin_py.model.source import Feedback
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.text.parsing import date_text

WHEN_SAVED = "file"
"""The answer to `now` that stands for the time at which the table's file was saved."""


def read_progress_rows(tables: Sequence[Table], jobs: Jobs, records: Records) -> list[Record]:
    """Give each operation its row of the sheets that hold progress alone.

    Returns the rows of jobs that have no route here, which only an open shop can know.
    """
    others = []
    for table in of_layout(tables, "progress"):
        name = None
        for row, record in records.of(table):
            with records.at(table, row):
                name, labels = record.get("job", name), {record[r] for r in ("step", "operation") if r in record}
                if name is None or not labels:
                    raise InputError("progress needs its job and its step or operation")
                if name not in jobs and records.inquiry.is_update:
                    others.append(record | {"job": name})
                    continue
                if name not in jobs:
                    raise InputError(f"there is no job {name!r}{suggestion(name, jobs)}")
                numbered = list(enumerate(jobs[name].operations, 1))
                meant = [o for at, o in numbered if (o.step or str(at)) == record.get("step")]
                meant = meant or [o for at, o in numbered if labels & {o.name, o.step or str(at)}]
                if len(meant) != 1:
                    raise InputError(f"job {name!r} has {'more than one' if meant else 'no'} step {min(labels)!r}")
                if meant[0].progress:
                    raise InputError(f"step {min(labels)!r} of job {name!r} has its progress in another row already")
                meant[0].progress = {role: record[role] for role in PROGRESS if role in record}
    return others


def feedback_of(
    drafts: Sequence[JobDraft], jobs: Sequence[Job], others: Sequence[Record], scale: Scale
) -> list[Feedback]:
    """All that is said of the progress of jobs and operations, apart from that they have not begun."""

    def said() -> Iterator[Feedback]:
        for draft, job in zip(drafts, jobs, strict=True):
            if draft.progress:
                yield Feedback(job.id, **scale.fields(draft.progress, JOB_PROGRESS))
            for written, operation in zip(draft.operations, job.operations, strict=True):
                if written.progress:
                    yield Feedback(job.id, operation.id, **scale.fields(written.progress, PROGRESS))
        for record in others:
            yield Feedback(record["job"], record.get("step") or record["operation"], **scale.fields(record, PROGRESS))

    tidy = (replace(each, done=each.done or None, percent=each.percent or None) for each in said())
    return [each for each in tidy if each != Feedback(each.job, each.operation, each.status and "open")]


def stated_now(tables: Sequence[Table], records: Records) -> Moment | None:
    """The present, where the choices, the workbook's settings or a column give it."""
    written = records.inquiry.chosen("now")
    with errors_at("now"):
        if written == WHEN_SAVED and tables[0].sheet.saved is None:
            raise InputError("the table is in no file; give a date and a time")
        if written:
            saved = tables[0].sheet.saved if written == WHEN_SAVED else None
            cell = saved.replace(second=0, microsecond=0) if saved else written
            return records.times.actual(cell, Column(0, "now", "now", "now"))
    stamps: list[Moment] = []
    for table in tables:
        for column in table.having("now"):
            with records.at(table, None, column.index):
                stamps += [records.times.actual(cell, column) for cell in dict.fromkeys(table.cells(column.index))]
    return max(stamps, key=lambda stamp: (isinstance(stamp, Amount), stamp), default=None)


def settle_now(
    tables: Sequence[Table], stated: Moment | None, feedback: Sequence[Feedback], scale: Scale, records: Records
) -> Number | None:
    """The present of a table, if it has one: as stated, or else a chosen start, or else its latest actual time."""
    inquiry, time_scale = records.inquiry, scale.time_scale()
    text = f"When was the table's progress taken? A date and a time, or {WHEN_SAVED!r} for when the file was saved"
    if stated is not None:
        if inquiry.choices.get("now"):
            inquiry.ask("now", text, {})
        if scale.instant(stated) < 0 and not inquiry.is_update:
            raise InputError("now is before the start of the plan; choose an earlier start")
        return scale.instant(stated)
    if inquiry.is_own_workbook and not inquiry.is_update:
        return None
    has_progress = any(table.having(*PROGRESS, *JOB_PROGRESS) for table in tables)
    if has_progress and inquiry.choices.get("start") and not inquiry.is_own_workbook:
        return 0
    times = sorted({time for each in feedback for time in (each.start, each.end) if time is not None})
    if scale.origin and len(times) > 2 and times[-1] - times[-2] > scale.instant(Amount(7, "day")):
        times.pop()  # a slip of the pen must not carry the whole shop into next year
    if not times:
        return None
    now = times[-1] if inquiry.open_scale else max(times[-1], 0)
    told = f"Now was taken to be {moment_text(now, time_scale)}, the latest actual time"
    inquiry.ask("now", text, {}, written_moment(now, time_scale), told)
    return now


def written_moment(time: Number, scale: TimeScale) -> str:
    """A time as it is given in a choice."""
    date = date_of(time, scale)
    return str(time) if date is None else date_text(date, "T")
