"""From tables whose columns are known to a shop."""

from collections.abc import Sequence
from dataclasses import replace

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import JobDraft, Jobs, with_lines
from lekin_py.formats.tables.layouts.matrices import read_flow_matrix, read_matrix_pair, read_turned_matrix
from lekin_py.formats.tables.layouts.operation_rows import put_steps_in_order, read_operation_rows
from lekin_py.formats.tables.layouts.resources import read_resources
from lekin_py.formats.tables.layouts.routes import read_routes
from lekin_py.formats.tables.report import Orders
from lekin_py.formats.tables.shop_builder.crews_and_tools import settle_crews, settle_tools
from lekin_py.formats.tables.shop_builder.feedback import feedback_of, read_progress_rows, settle_now, stated_now
from lekin_py.formats.tables.shop_builder.jobs import JobMaker
from lekin_py.formats.tables.shop_builder.links import link_jobs, settle_outside_work, without_outer_links
from lekin_py.formats.tables.shop_builder.time_scale import settle_scale
from lekin_py.formats.tables.shop_builder.workcenters import settle_workcenters
from lekin_py.formats.tables.table import Table
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.limits import MOST_OPERATIONS, MOST_OPTIONS
from lekin_py.model.shop.shop import Shop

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
    declared = (
        r[role]
        for _, _, r in (*resources.machines, *resources.workcenters)
        for role in ("workcenter", "machines")
        if role in r
    )
    outside = settle_outside_work(operations, declared, inquiry)
    maker = JobMaker(jobs, inquiry)
    runs = {maker.run(time, job) for job in jobs for time in {t for o in job.operations for t in o.times()}}
    releases = [job.fields["release"] for job in jobs if "release" in job.fields]
    dated = [job for job in jobs if isinstance(job.fields.get("due"), Amount)]
    are_dues_absurd = bool(dated) and all(job.fields["due"].value < maker.least_work(job) for job in dated)
    scale = settle_scale(records, releases, now, runs, resources.hours.calendars(), are_dues_absurd)
    if scale is None:
        return None
    centers = settle_workcenters(operations, outside, resources, scale, records)
    crews, tools = settle_crews(operations, resources, scale, records), settle_tools(operations, resources, inquiry)
    made, parts = [maker.job(job, scale) for job in jobs], [maker.part(part, scale) for part in catalogue.values()]
    if inquiry.is_blocked:
        return None
    named = {record["from"] for _, _, record in resources.changeovers if "from" in record}
    if named and not inquiry.is_own_workbook and named.isdisjoint(o.family for job in made for o in job.operations):
        inquiry.assume("No operation has a family that the changeovers name; a column Family would give them one")
    name = inquiry.chosen("name") or ("" if inquiry.is_own_workbook else tables[0].sheet.title)
    note = inquiry.settings.get("note", "")
    feedback = feedback_of(jobs, made, other_progress, scale)
    if inquiry.open_scale is not None:
        made = without_outer_links(made, inquiry)
    shop = Shop(centers, made, name, scale.time_scale(), resources.hours.calendars(), crews, note, tools, parts)
    return Orders(shop, feedback, settle_now(tables, now, feedback, scale, records))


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
        for row, record in with_lines(table, records.of(table, product=records.name)) if table.layout == "jobs" else ():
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
    link_jobs(jobs, records)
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

    Such a sheet holds routings, and not jobs. Those that no order uses go into the catalogue.
    """
    known = {**jobs, **catalogue}
    orders = [j for j in jobs.values() if not j.operations and j.name in listed and j.fields.get("product") in known]
    parts = [known[order.fields["product"]] for order in orders]
    inquiry.check_limit(sum(len(part.operations) for part in parts), MOST_OPERATIONS, "operations")
    for order, part, route in zip(orders, parts, [part.operations for part in parts], strict=True):
        order.operations, order.fields = (
            [replace(o, progress={}, fields=dict(o.fields)) for o in route],
            part.fields | order.fields,
        )
        order.descriptions = part.descriptions
    if any(part.name not in catalogue for part in parts):
        used = listed | {part.name for part in parts}
        unused = [name for name in jobs if name not in used]
        catalogue |= {
            name: JobDraft(name, jobs[name].table, jobs[name].row, jobs[name].operations)
            for name in unused
            if jobs[name].operations and not inquiry.open_scale
        }
        inquiry.assume(
            "Each order takes the route of its part"
            + f"; the catalogue has the others: {listing(unused)}" * bool(unused and not inquiry.open_scale)
        )
        for name in jobs.keys() - listed:
            del jobs[name]
