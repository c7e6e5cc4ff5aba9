"""The drafts of all jobs and parts, from the sheets that list orders and those that hold routes."""

from collections.abc import Sequence
from dataclasses import replace

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import JobDraft, Jobs, with_lines
from lekin_py.formats.tables.layouts.matrices import read_flow_matrix, read_matrix_pair, read_turned_matrix
from lekin_py.formats.tables.layouts.operation_rows import put_steps_in_order, read_operation_rows
from lekin_py.formats.tables.layouts.routes import read_routes
from lekin_py.formats.tables.shop_builder.links import link_jobs
from lekin_py.formats.tables.table import Table, of_layout
from lekin_py.model.errors import InputError, listing, suggestion
from lekin_py.model.shop.limits import MOST_OPERATIONS

_READERS = {
    "operations": read_operation_rows,
    "routes": read_routes,
    "times": read_flow_matrix,
    "times-by-machine": read_turned_matrix,
}


def read_catalogue(tables: Sequence[Table], records: Records) -> Jobs:
    """The parts of the catalogue, each as the draft of a job."""
    parts = Jobs()
    for table in of_layout(tables, "catalogue"):
        read_operation_rows(table, parts, records)
    put_steps_in_order(parts, records)
    return parts


def read_jobs(tables: Sequence[Table], catalogue: Jobs, records: Records) -> Jobs:
    """The jobs with their operations. Routings that none of them uses are added to the `catalogue`."""
    inquiry, jobs = records.inquiry, Jobs()
    for table in of_layout(tables, "jobs"):
        if not table.body and not inquiry.is_own_workbook:
            inquiry.assume(f"{table.place()} lists no jobs, so each route is planned once")
        for row, record in with_lines(table, records.of(table, product=records.names.name)):
            with records.at(table, row):
                jobs.take_once(table, 0, row, record)
    listed = set(jobs)
    sequences = of_layout(tables, "sequence")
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
    if not jobs and not inquiry.faults and not inquiry.is_own_workbook and not of_layout(tables, "progress"):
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
        order.operations = [replace(o, progress={}, fields=dict(o.fields)) for o in route]
        order.fields, order.descriptions = part.fields | order.fields, part.descriptions
    has_demand = any("quantity" in jobs[name].fields for name in listed)
    others = [job for job in jobs.values() if listed and job.name not in listed]
    are_routings = any(part.name not in catalogue for part in parts)
    if not are_routings and not (has_demand and others and all(map(_is_named_as_part, others))):
        return
    used = jobs.keys() if inquiry.is_update else {part.name for part in parts}
    unused = [job for job in others if job.operations and job.name not in used]
    catalogue |= {job.name: JobDraft(job.name, job.table, job.row, job.operations) for job in unused}
    rest = f"; the catalogue has {listing(job.name for job in unused)}" if unused else ""
    inquiry.assume(f"Each order takes the route of its part{rest}")
    for job in others:
        del jobs[job.name]


def _is_named_as_part(job: JobDraft) -> bool:
    return any(job.table.claimed[column.index] == "product" for column in job.table.having("job"))
