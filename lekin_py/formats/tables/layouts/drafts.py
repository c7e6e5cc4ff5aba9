"""Jobs as their rows give them, before the time scale and the workcenters are settled."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from lekin_py.formats.tables.cells.records import Record, among
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.columns import JOB_FIELDS, JOB_LABELS, JOB_PROGRESS, OF_FIRST_STEPS, ROLES
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import InputError

Options = dict[str, Amount | None]
TIMES_FOR = {"piece": "For one piece", "job": "For the whole quantity"}
_OF_WHOLE_JOBS = {"operations": {*JOB_FIELDS, "parent", *JOB_PROGRESS}, "catalogue": {"part-note"}}
"""What the row of an operation can say of its whole job or part."""
_OF_JOB_ROWS = {*_OF_WHOLE_JOBS["operations"], *OF_FIRST_STEPS, "family", "note"}


@dataclass(slots=True)
class OperationDraft:
    """An operation as it was read, and where. `fields` and `progress` have its further values, by role."""

    table: Table
    row: int
    workcenter: str | None = None
    machines: Options | None = None
    time: Amount | None = None
    setup: Amount | None = None
    step: str | None = None
    name: str | None = None
    family: str | None = None
    after: list[str] | None = None
    crews: Options | None = None
    fields: dict[str, Any] = field(default_factory=dict)
    progress: dict[str, Any] = field(default_factory=dict)

    def times(self) -> list[Amount]:
        """Every run time that is given: the operation's own, and those of its machines and crews."""
        times = [] if self.time is None else [self.time]
        for options in (self.machines, self.crews):
            times += filter(None, options.values()) if options else ()
        return times


@dataclass(slots=True)
class JobDraft:
    """A job as it was read. `fields` has its values by role, and `sources` the row that first gave each."""

    name: str
    table: Table
    row: int
    operations: list[OperationDraft] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)
    sources: dict[str, tuple[Table, int]] = field(default_factory=dict)
    descriptions: dict[str, None] = field(default_factory=dict)
    progress: dict[str, Any] = field(default_factory=dict)

    @property
    def quantity(self) -> int:
        return int(self.fields.get("quantity", 1))


class Jobs(dict[str, JobDraft]):
    """The drafts of all jobs, by name."""

    def take(self, name: str, table: Table, row: int, record: Record) -> JobDraft:
        """The job of that name, with what this row says of it."""
        if name not in self:
            self[name] = JobDraft(name, table, row)
        job = self[name]
        roles = _OF_WHOLE_JOBS.get(table.layout, _OF_JOB_ROWS)
        for role, value in among(record, roles).items():
            said = job.progress if role in JOB_PROGRESS else job.fields
            source, source_row = job.sources.setdefault(role, (table, row))
            if said.setdefault(role, value) != value and not role.endswith("note"):
                raise InputError(
                    f"the {ROLES[role].lower()} of job {name!r} differs from that in {source.place(source_row)}"
                )
        for role in JOB_LABELS:  # where two sheets differ on one, the second is kept as a note
            if role in record and job.fields.setdefault(role, record[role]) != record[role]:
                job.descriptions[record[role]] = None
        if "job-note" in record:
            job.descriptions.update(dict.fromkeys(record["job-note"].split("; ")))
        return job

    def take_once(self, table: Table, position: int, row: int, record: Record) -> JobDraft:
        """The job of a row, in a table with one row for each. Without a column of names, jobs are numbered."""
        if "job" not in record and table.having("job"):
            raise InputError("the job has no name")
        job = self.take(record.get("job", f"J{position}"), table, row, record)
        if job.operations:
            first = job.operations[0]
            cure = f"if each row is an operation, choose {table.layout_key}=operations"
            raise InputError(f"job {job.name!r} is already in {first.table.place(first.row)}; {cure}")
        return job


def with_lines(table: Table, rows: Iterable[tuple[int, Record]]) -> Iterator[tuple[int, Record]]:
    """The rows, in which each line of an order is a job such as "4711-2". A line that is a part names the job's too."""
    order, is_part = None, any(table.claimed[column.index] == "product" for column in table.having("job-line"))
    for row, record in rows:
        order = record.get("job", order)
        if "job-line" in record and order is not None:
            record["job"] = f"{order}-{record['job-line']}"
            if is_part:
                record["product"] = record["job-line"]
        yield row, record
