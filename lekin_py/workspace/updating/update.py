"""The open shop with the jobs of a table, and all that the planner should know before accepting it."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction

from msgspec.structs import replace

from lekin_py.formats.tables.columns import LAYOUTS, WITH_WORK
from lekin_py.formats.tables.headers import header_of
from lekin_py.formats.tables.report import IGNORE, SheetReading
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.edits.basics import changed
from lekin_py.workspace.updating.merging import merged_job
from lekin_py.workspace.updating.names import Matching, Spellings, changeover_tables
from lekin_py.workspace.updating.times import Conversion, scaled, times_of

_OF_JOBS = (*WITH_WORK, "sequence", "jobs")


@dataclass(frozen=True)
class Update:
    """The updated shop, and what to tell the planner. `jobs` are the table's, as they stand in `shop`."""

    shop: Shop
    jobs: Sequence[Job]
    summary: str
    warnings: Sequence[str]


def update_orders(
    shop: Shop, timetable: Timetable | None, table: Shop, sheets: Sequence[SheetReading], replaces_all: bool
) -> Update:
    """Put the jobs of `table`, the shop that `sheets` give, into the open shop, or raise an `InputError`."""
    columns = [column for sheet in sheets if sheet.layout in _OF_JOBS for column in sheet.columns]
    roles = {column.role for column in columns}
    is_per_piece = any(header_of(column.header).per_piece for column in columns if column.role in ("time", "route"))
    conversion, matching = Conversion(table.time, shop.time), Matching(shop, table, {"workcenter", "machines"} <= roles)
    old, (past, finished) = {job.id: job for job in shop.jobs}, _progress(timetable)
    in_shop = _names_in_shop(table.jobs, Spellings(old))
    listed: dict[str, Job] = {}
    shared_out = []
    for job in map(conversion.job, table.jobs):
        name = in_shop[job.id]
        operations = [replace(matching.operation(o), needs=[in_shop[n] for n in o.needs]) for o in job.operations]
        if name in old and old[name].quantity > 1 and "quantity" not in roles and not is_per_piece:
            operations = [scaled(operation, Fraction(1, old[name].quantity)) for operation in operations]
            shared_out.append(name)
        job = replace(job, operations=operations)
        listed[name] = merged_job(old[name], job, roles, past.get(name, ())) if name in old else job
    jobs = {name: replace(job, operations=list(map(matching.tidied, job.operations))) for name, job in listed.items()}
    absent = [job.id for job in shop.jobs if replaces_all and job.id not in jobs and not job.maintenance]
    removed = dict.fromkeys(name for name in absent if name in finished or name not in past)
    freed = [job for name, job in (old | jobs).items() if name not in removed and _needs(job) & removed.keys()]
    added = [name for name in jobs if name not in old]
    pairs = [(old[name], job) for name, job in jobs.items() if name in old]
    about = {
        "Under way, and kept though not in the table": [name for name in absent if name not in removed],
        "Finished, and removed with their past": [name for name in removed if name in finished],
        "Not in the table, and removed": [name for name in removed if name not in finished],
        "These no longer wait for a job that is removed": [job.id for job in freed],
        "What has started stays as it is in": [name for name in jobs if name in past],
        "These lose operations that are not in the table": [a.id for a, b in pairs if _steps(a) - _steps(b)],
        "A new time replaces those of single machines or crews in": [
            a.id for a, b in pairs if (_with_own_times(a) & _steps(b)) - _with_own_times(b)
        ],
        "A new time replaces a fixed time in": [
            a.id
            for a, b in pairs
            if "fixed_time" not in roles and (_with_fixed_times(a) & _steps(b)) - _with_fixed_times(b)
        ],
        "The table’s note replaces that of": [a.id for a, b in pairs if a.note not in b.note],
        "The table has no quantities, so its times are for all the pieces of": shared_out,
        "The table names no crews, so these new jobs need none": added if shop.crews and "crews" not in roles else [],
        "The table names no tools, so these new jobs need none": added if shop.tools and "tools" not in roles else [],
        "The table names no families for the changeovers of": (
            added if "family" not in roles and changeover_tables(shop) else []
        ),
        "The shop keeps its own, so these sheets change nothing that it has": list(
            dict.fromkeys(LAYOUTS[sheet.layout] for sheet in sheets if sheet.layout not in (*_OF_JOBS, IGNORE))
        ),
    }
    warnings = [f"{text}: {listing(names)}." for text, names in about.items() if names]
    final = old | jobs | {job.id: _without_needs(job, removed) for job in freed}
    everything = [job for name, job in final.items() if name not in removed]
    updated = changed(
        shop,
        workcenters=matching.workcenters(),
        jobs=everything,
        time=conversion.scale,
        crews=[*shop.crews, *map(conversion.crew, matching.new_crews())],
        tools=[*shop.tools, *matching.new_tools()],
    )
    counts = {"updated": len(jobs) - len(added), "removed": len(removed), "left alone": len(everything) - len(jobs)}
    summary = [f"{count_text(len(added), 'job')} added", *(f"{n:,} {what}" for what, n in counts.items() if n)]
    return Update(
        updated,
        [final[name] for name in jobs],
        " · ".join(summary),
        [*matching.warnings(), *warnings, *conversion.warnings()],
    )


def _names_in_shop(jobs: Sequence[Job], known: Spellings) -> dict[str, str]:
    """For each of a table's jobs, the shop's spelling of its name, unless another of them has that."""
    taken, names = {job.id for job in jobs}, {}
    for job in jobs:
        names[job.id] = job.id if known.of(job.id) in taken else known.of(job.id)
        taken.add(names[job.id])
    return names


def _needs(job: Job) -> set[str]:
    return {name for operation in job.operations for name in operation.needs}


def _without_needs(job: Job, gone: Collection[str]) -> Job:
    return replace(job, operations=[replace(o, needs=[n for n in o.needs if n not in gone]) for o in job.operations])


def _with_fixed_times(job: Job) -> set[str | None]:
    return {operation.id for operation in job.operations if operation.fixed_time}


def _steps(job: Job) -> set[str | None]:
    return {operation.id for operation in job.operations}


def _with_own_times(job: Job) -> set[str | None]:
    return {o.id for o in job.operations if len(times_of(o)) > (o.time is not None)}


def _progress(timetable: Timetable | None) -> tuple[dict[str, set[str]], set[str]]:
    """The operations that have started, by job, and the jobs that have ended."""
    if timetable is None:
        return {}, set()
    past: dict[str, set[str]] = {}
    unfinished, begun, now = set(), timetable.problem.past, timetable.problem.now
    for number, (job, operation) in enumerate(timetable.problem.operation_keys):
        if number in begun:
            past.setdefault(job, set()).add(operation)
        if number not in begun or timetable.end[number] > now:
            unfinished.add(job)
    return past, past.keys() - unfinished
