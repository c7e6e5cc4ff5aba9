"""From tables whose columns are known to a shop."""

import math
from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import datetime
from fractions import Fraction
from functools import cache, partial

from msgspec import structs

from lekin_py.formats.tables.cells.records import Record, Records
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.headers import header_of
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import JobDraft, Jobs, OperationDraft, Options
from lekin_py.formats.tables.layouts.matrices import read_flow_matrix, read_matrix_pair, read_turned_matrix
from lekin_py.formats.tables.layouts.operation_rows import put_steps_in_order, read_operation_rows
from lekin_py.formats.tables.layouts.resources import read_resources
from lekin_py.formats.tables.layouts.routes import read_routes
from lekin_py.formats.tables.report import Orders
from lekin_py.formats.tables.shop_builder.crews_and_tools import settle_crews, settle_tools
from lekin_py.formats.tables.shop_builder.feedback import feedback_of, read_progress_rows, settle_now, stated_now
from lekin_py.formats.tables.shop_builder.time_scale import Scale, settle_scale
from lekin_py.formats.tables.shop_builder.workcenters import settle_workcenters
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.limits import MOST_OPERATIONS, MOST_OPTIONS
from lekin_py.model.shop.parts import (
    DEFAULT_FAMILY,
    WEEKDAYS,
    Calendar,
    Crew,
    Job,
    Number,
    Operation,
    Part,
    Workcenter,
    operation_ids,
)
from lekin_py.model.shop.revising import changed, with_each_operation
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import exact, plain

_READERS = {
    "operations": read_operation_rows,
    "routes": read_routes,
    "times": read_flow_matrix,
    "times-by-machine": read_turned_matrix,
}


def assemble(tables: Sequence[Table], inquiry: Inquiry) -> Orders | None:
    """What the tables describe, or None while there is a fault or an open question."""
    records = Records(tables, inquiry)
    resources = read_resources(tables, records)
    catalogue = _read_catalogue(tables, records)
    drafts = _read_jobs(tables, catalogue, records)
    jobs, other_progress = list(drafts.values()), read_progress_rows(tables, drafts, records)
    now = stated_now(tables, records)
    if inquiry.faults:
        return None
    operations = [operation for job in (*jobs, *catalogue.values()) for operation in job.operations]
    inquiry.check_limit(len(operations), MOST_OPERATIONS, "operations")
    options = sum(len(o.machines or ()) + len(o.crews or ()) + len(o.after or ()) for o in operations)
    inquiry.check_limit(options, MOST_OPTIONS, "eligible machines, crews and predecessors listed")
    pieces = {job.name: _pieces_timed(job, inquiry) for job in jobs}
    runs = {
        Amount(time.value * (job.fields.get("quantity", 1) // pieces[job.name]), time.unit)
        for job in jobs
        for time in {time for operation in job.operations for time in operation.times()}
    }
    releases = [job.fields["release"] for job in jobs if "release" in job.fields]
    scale = settle_scale(records, releases, now, runs, resources.calendars)
    if scale is None:
        return None
    centers = settle_workcenters(operations, resources, scale, records)
    maker = _JobMaker(scale, inquiry)
    made = [maker.job(job, pieces[job.name]) for job in jobs]
    parts = [maker.part(part) for part in catalogue.values()]
    routes = [*(o for job in made for o in job.operations), *(o for part in parts for o in part.operations)]
    crews, tools = settle_crews(routes, resources, scale, records), settle_tools(routes, resources, inquiry)
    if inquiry.is_blocked:
        return None
    named = {record["from"] for _, _, record in resources.changeovers if "from" in record}
    if named and not inquiry.is_own_workbook and named.isdisjoint(o.family for job in made for o in job.operations):
        inquiry.assume("No operation has a family that the changeovers name; a column Family would give them one")
    name = inquiry.chosen("name") or ("" if inquiry.is_own_workbook else tables[0].sheet.title)
    note = inquiry.settings.get("note", "")
    feedback = feedback_of(jobs, made, other_progress, scale)
    if inquiry.open_scale is not None:
        made = _without_outer_links(made, inquiry)
        resources.calendars += _stand_in_calendars(resources.calendars, centers, crews)
    shop = Shop(centers, made, name, scale.time_scale(), resources.calendars, crews, note, tools, parts)
    return Orders(shop, feedback, settle_now(tables, now, feedback, scale, records))


def _stand_in_calendars(
    given: Sequence[Calendar], centers: Sequence[Workcenter], crews: Sequence[Crew]
) -> list[Calendar]:
    """Calendars for the names that a table uses and does not explain. An update takes no hours from it."""
    used = [*(machine.calendar for center in centers for machine in center.machines), *(c.calendar for c in crews)]
    names = set(filter(None, used)) - {calendar.id for calendar in given}
    return [Calendar(name, {day: [("00:00", "24:00")] for day in WEEKDAYS}) for name in sorted(names)]


def _without_outer_links(jobs: list[Job], inquiry: Inquiry) -> list[Job]:
    """The jobs without links to work that is not in the table. An export of open work leaves out what is finished."""
    names, outer = {job.id for job in jobs}, {}

    def inner(links: Collection[str], known: Collection[str]) -> list[str]:
        outer.update(dict.fromkeys(name for name in links if name not in known))
        return [name for name in links if name in known]

    def linked(o: Operation, steps: Collection[str]) -> Operation:
        return (
            changed(o, needs=inner(o.needs, names), after=o.after and inner(o.after, steps))
            if o.needs or o.after
            else o
        )

    jobs = [with_each_operation(job, partial(linked, steps=operation_ids(job))) for job in jobs]
    if outer:
        inquiry.assume(f"Links to work that is not in the table stay as the shop has them: {listing(outer)}")
    return jobs


def _read_catalogue(tables: Sequence[Table], records: Records) -> Jobs:
    """The parts of the catalogue, each as the draft of a job."""
    parts = Jobs()
    for table in tables:
        if table.layout == "catalogue":
            read_operation_rows(table, parts, records)
    put_steps_in_order(parts, records)
    return parts


def _read_jobs(tables: Sequence[Table], catalogue: Jobs, records: Records) -> Jobs:
    inquiry, jobs = records.inquiry, Jobs()
    for table in tables:
        for row, record in records.of(table, product=records.name) if table.layout == "jobs" else ():
            with records.at(table, row):
                jobs.take_once(table, 0, row, record)
    listed = set(jobs)
    sequences = [table for table in tables if table.layout == "sequence"]
    for table in tables:
        if table.layout == "times" and sequences:
            read_matrix_pair(table, sequences.pop(0), jobs, records)
        elif table.layout in _READERS:
            _READERS[table.layout](table, jobs, records)
    for table in sequences:
        inquiry.assume(f"{table.place()} was passed over: a matrix of machines needs a matrix of times")
    put_steps_in_order(jobs, records)
    _copy_routes_of_products(jobs, listed, catalogue, inquiry)
    for job in jobs.values() if not inquiry.faults else ():
        if not job.operations:
            hint = suggestion(job.name, [other.name for other in jobs.values() if other.operations])
            cause = f"job {job.name!r} has no operations{hint if hint.endswith('?') else ''}"
            inquiry.refuse(cause, job.table.sheet.name, job.row)
    if listed and (unlisted := [repr(name) for name in jobs if name not in listed]):
        inquiry.assume(f"These jobs have operations, but are not in the list of jobs: {listing(unlisted)}")
    has_progress = any(table.layout == "progress" for table in tables)
    if not jobs and not inquiry.faults and not inquiry.is_own_workbook and not has_progress:
        raise InputError("there are no jobs under the header")
    return jobs


def _copy_routes_of_products(jobs: Jobs, listed: set[str], catalogue: Jobs, inquiry: Inquiry) -> None:
    """Give each listed order without operations the route of its part, from the catalogue or from another sheet.

    Such a sheet holds routings, and not jobs.
    """
    known = {**jobs, **catalogue}
    orders = [j for j in jobs.values() if not j.operations and j.name in listed and j.fields.get("product") in known]
    parts = [known[order.fields["product"]] for order in orders]
    inquiry.check_limit(sum(len(part.operations) for part in parts), MOST_OPERATIONS, "operations")
    for order, part, route in zip(orders, parts, [part.operations for part in parts], strict=True):
        order.operations, order.fields = [replace(o, progress={}) for o in route], part.fields | order.fields
        order.descriptions = part.descriptions
    if any(part.name not in catalogue for part in parts):
        inquiry.assume("Each order takes the route of its part; parts without an order are not made")
        for name in jobs.keys() - listed:
            del jobs[name]


def _pieces_timed(job: JobDraft, inquiry: Inquiry) -> int:
    """How many pieces the job's times are for: 1, or all of them."""
    quantity: int = job.fields.get("quantity", 1)
    if quantity == 1:
        return 1
    header = next((column.header for column in job.operations[0].table.having("time", "route")), "")
    per_piece = header_of(header).per_piece
    if per_piece is None or inquiry.chosen("times"):
        text = f"Are the times{f' under {header!r}' if header else ''} for one piece, or for the whole quantity?"
        per_piece = inquiry.ask("times", text, {"piece": "For one piece", "job": "For the whole quantity"}) != "job"
    return 1 if per_piece else quantity


class _JobMaker:
    """Turns drafts into jobs, with their times in the shop's unit and for one piece."""

    def __init__(self, scale: Scale, inquiry: Inquiry) -> None:
        self.scale, self.inquiry = scale, inquiry
        self.time = cache(self._time)

    def _time(self, amount: Amount | None, pieces: int) -> Number | None:
        if amount is None:
            return None
        time = Fraction(self.scale.units(amount), pieces)
        if exact(plain(time)) <= time:
            return plain(time)
        return math.nextafter(float(time), 0)  # or a run that is a whole number of ticks would round up to one more

    def _options(self, options: Options | None, pieces: int) -> dict[str, Number | None] | None:
        return None if options is None else {name: self.time(time, pieces) for name, time in options.items()}

    def _other_fields(self, operation: OperationDraft, name: str) -> Record:
        """An operation's remaining fields. A name that cannot be its id is kept as its note."""
        fields = self.scale.fields(operation.fields, operation.fields)
        if isinstance(operation.fields.get("operation-release"), datetime) and fields["release"] < 0:
            self.inquiry.assume("Operations released before the plan starts are ready at its start")
            fields["release"] = 0
        return fields if fields.get("note") or operation.name in (None, name) else fields | {"note": operation.name}

    def part(self, draft: JobDraft) -> Part:
        return Part(draft.name, self.job(draft, 1).operations, draft.fields.get("part-note", ""))

    def job(self, draft: JobDraft, pieces: int) -> Job:
        """The job of a draft whose times are for `pieces` pieces."""
        fields = self.scale.fields(draft.fields, draft.fields.keys() - {"part-note"})
        if draft.descriptions:
            fields["note"] = "; ".join(filter(None, (*draft.descriptions, fields.get("note"))))
        family = fields.pop("family", DEFAULT_FAMILY)
        if isinstance(draft.fields.get("release"), datetime) and fields["release"] < 0:
            self.inquiry.assume("Jobs released before the plan starts are ready at its start")
            fields["release"] = 0
        ids = _operation_ids(draft)
        by_step = {operation.step: name for operation, name in zip(draft.operations, ids, strict=True)}
        by_step |= {name: name for name in ids}
        operations = [
            Operation(
                str(operation.workcenter),
                self.time(operation.time, pieces),
                name,
                0 if operation.setup is None else self.scale.instant(operation.setup),
                family if operation.family is None else operation.family,
                operation.after and [by_step.get(other, other) for other in operation.after],
                self._options(operation.machines, pieces),
                self._options(operation.crews, pieces),
                **self._other_fields(operation, name),
            )
            for operation, name in zip(draft.operations, ids, strict=True)
        ]
        if not self.inquiry.is_own_workbook and not fields.get("any_order") and any(o.after for o in operations):
            self._settle_blank_predecessors(operations)
        return Job(draft.name, operations, **fields)

    def _settle_blank_predecessors(self, operations: list[Operation]) -> None:
        blank = [at for at, operation in enumerate(operations) if at and operation.after is None]
        answers = {"nothing": "It waits for nothing", "previous": "It follows the operation before it"}
        text = "What does an operation wait for where its predecessors are left empty?"
        if blank and self.inquiry.ask("no-predecessor", text, answers) == "nothing":
            for at in blank:
                operations[at] = structs.replace(operations[at], after=())


def _operation_ids(job: JobDraft) -> list[str]:
    """The ids of a job's operations: their names if those tell them apart, else step numbers, else positions."""
    positions = [str(position) for position in range(1, len(job.operations) + 1)]
    steps = [operation.step or position for operation, position in zip(job.operations, positions, strict=True)]
    names = [operation.name or step for operation, step in zip(job.operations, steps, strict=True)]
    return next(ids for ids in (names, steps, positions) if len(set(ids)) == len(ids))
