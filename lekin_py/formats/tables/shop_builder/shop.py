"""From tables whose columns are known to a shop."""

from collections.abc import Sequence

from lekin_py.formats.tables.cells.records import Records
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.resources import Resources
from lekin_py.formats.tables.layouts.sizes import check_sizes
from lekin_py.formats.tables.report import Orders
from lekin_py.formats.tables.shop_builder.changeovers import match_families
from lekin_py.formats.tables.shop_builder.crews_and_tools import settle_crews, settle_tools
from lekin_py.formats.tables.shop_builder.feedback import feedback_of, read_progress_rows, settle_now, stated_now
from lekin_py.formats.tables.shop_builder.jobs import JobMaker
from lekin_py.formats.tables.shop_builder.links import settle_outside_work, settle_queues, without_outer_links
from lekin_py.formats.tables.shop_builder.orders import read_catalogue, read_jobs
from lekin_py.formats.tables.shop_builder.time_scale import settle_scale
from lekin_py.formats.tables.shop_builder.workcenters import settle_workcenters
from lekin_py.formats.tables.table import Table
from lekin_py.model.shop.limits import MOST_OPERATIONS, MOST_OPTIONS
from lekin_py.model.shop.shop import Shop


def assemble(tables: Sequence[Table], inquiry: Inquiry) -> Orders | None:
    """What the tables describe, or None while there is a fault or an open question."""
    check_sizes(tables, inquiry)
    records = Records(tables, inquiry)
    resources = Resources(tables, records)
    catalogue = read_catalogue(tables, records)
    drafts = read_jobs(tables, catalogue, records)
    jobs, other_progress = list(drafts.values()), read_progress_rows(tables, drafts, records)
    now = stated_now(tables, records)
    if inquiry.faults:
        return None
    operations = [operation for job in (*jobs, *catalogue.values()) for operation in job.operations]
    inquiry.check_limit(len(operations), MOST_OPERATIONS, "operations")
    options = sum(len(o.machines or ()) + len(o.crews or ()) + len(o.after or ()) for o in operations)
    inquiry.check_limit(options, MOST_OPTIONS, "eligible machines, crews and predecessors listed")
    outside = settle_outside_work(operations, resources, inquiry)
    match_families(jobs, resources, records)
    maker = JobMaker(jobs, inquiry)
    runs = maker.runs(jobs)
    releases = [job.fields["release"] for job in jobs if "release" in job.fields and not job.table.system]
    scale = settle_scale(records, releases, now, runs, resources.hours.calendars(), maker.are_all_late(jobs))
    if scale is None:
        return None
    centers = settle_workcenters(operations, outside, resources, scale, records)
    crews, tools = settle_crews(operations, resources, scale, records), settle_tools(operations, resources, inquiry)
    settle_queues((*jobs, *catalogue.values()), centers, scale, inquiry)
    made, parts = [maker.job(job, scale) for job in jobs], [maker.part(part, scale) for part in catalogue.values()]
    if inquiry.is_blocked:
        return None
    name = inquiry.chosen("name") or ("" if inquiry.is_own_workbook else tables[0].sheet.title)
    note = inquiry.settings.get("note", "")
    feedback = feedback_of(jobs, made, other_progress, scale)
    if inquiry.is_update:
        made = without_outer_links(made, inquiry)
    shop = Shop(centers, made, name, scale.time_scale(), resources.hours.calendars(), crews, note, tools, parts)
    return Orders(shop, feedback, settle_now(tables, now, feedback, scale, records))
