"""Updating a shop from a table: the new shop, each change on the way, and what to remember for the next time."""

import dataclasses
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path

from msgspec.structs import replace

from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.formats.tables.columns import IGNORE, LAYOUTS, OF_JOBS
from lekin_py.formats.tables.progress import by_job, by_operation, without_needs
from lekin_py.formats.tables.report import Choices, Understanding
from lekin_py.formats.tables.source import source_of
from lekin_py.model.errors import InputError, listing
from lekin_py.model.problem import Problem
from lekin_py.model.progress import with_reports
from lekin_py.model.schedule import Expected
from lekin_py.model.shop.parts import DEFAULT_FAMILY, Job, Number, TimeScale
from lekin_py.model.shop.revising import changed
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Source
from lekin_py.model.text.formatting import count_text, moment_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.replanning.lost_in_edit import unanswered_warning
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.updating.changes import Decide, Ledger, TableChange
from lekin_py.workspace.updating.expectations import Expectations
from lekin_py.workspace.updating.merging import Merge
from lekin_py.workspace.updating.names import changeover_tables
from lekin_py.workspace.updating.progress import ProgressMerge
from lekin_py.workspace.updating.times import Conversion
from lekin_py.workspace.updating.translation import Translation
from lekin_py.workspace.workspace import Workspace

_FIRST_UPDATE = (
    "This is a first update: the shop remembers no earlier table, so your own changes cannot be told from the table’s."
    " Its quantities, due dates, releases, parts and customers replace yours, unless you leave those changes out."
)


@dataclass(frozen=True)
class ReadTable:
    """A table that has been read for an update. Without `paths` it comes from the clipboard.

    One that `is_partial` lists only some of the orders. It counts as a change by hand, and is not remembered.
    """

    paths: Sequence[Path]
    choices: Choices
    found: Understanding
    is_partial: bool = False


@dataclass(frozen=True)
class Merged:
    """The updated shop with what it is to remember, and what to tell the planner.

    `now` is the present after the update. If it `moves_line`, the current schedule's now line goes there first.
    """

    shop: Shop
    source: Source | None
    unanswered: Sequence[Expected]
    changes: Sequence[TableChange]
    summary: str
    warnings: Sequence[str]
    now: Number
    moves_line: bool

    def state_in(self, workspace: Workspace) -> State:
        """The workspace's next state, in which all schedules follow."""
        state, timetable = workspace.state, workspace.timetable
        if self.moves_line and state.current and timetable:
            sequences = with_now(timetable, timetable.problem.ticks(self.now)).sequences
            state = dataclasses.replace(state, current=Plan(sequences, state.current.label))
        if self.shop != state.shop:
            state = workspace.repaired_for(Problem(self.shop), state=state)
        answered = state.answered if self.shop.now == workspace.state.shop.now else ()
        return dataclasses.replace(state, source=self.source, unanswered=self.unanswered, answered=answered)


def merged(state: State, timetable: Timetable | None, read: ReadTable, decide: Decide = lambda _: None) -> Merged:
    """Bring a shop up to date from a table, or raise an `InputError`. `timetable` is that of its current schedule."""
    old, orders = state.shop, read.found.orders
    assert orders is not None
    table = Translation(old, read.found, orders)
    line = timetable.problem.units(timetable.problem.now) if timetable else old.now
    # What a table cannot report has gone as planned, so its now is that of the now line.
    goes_by_plan, moves_line = timetable is not None and not table.reports_on_operations, False
    if timetable and goes_by_plan and table.now is not None and table.now > line:
        timetable, moves_line = with_now(timetable, timetable.problem.ticks(table.now)), True
    scale, plan = table.conversion.scale, Expectations(state, timetable, None if goes_by_plan else table.now)
    last, said = _in_scale(state.source or Source(), scale), source_of(read.paths, read.choices, read.found, orders)
    said = replace(said, time=scale, jobs=table.jobs, progress=table.feedback)
    ledger = Ledger(scale, decide, last.questions)

    merge = Merge(old, table, said, last, ledger, plan)
    shop, refusals = _with_jobs(old, merge.jobs(table.has_routes and not read.is_partial), table, ledger)
    warnings = [*refusals, *table.matching.warnings(shop), *merge.warnings, *table.warnings()]

    keys = {(job.id, o.id) for job in shop.jobs for o in job.operations}
    unanswered = tuple(row for row in state.unanswered if (row.job, row.operation) in keys)
    if goes_by_plan:
        has_reports = table.tells_progress or not all(map(plan.is_done, merge.ended))
    else:
        has_reports = bool(table.feedback or merge.ended or (last.progress and table.reports_on_operations))
    if has_reports or (table.now is not None and not goes_by_plan):
        progress = ProgressMerge(old, shop, table, last.progress, ledger, plan)
        progress.run(merge.ended)
        shop, said = with_reports(shop, progress.reports, plan.now), replace(said, progress=progress.remembered())
        warnings, unanswered = [*progress.warnings, *warnings], tuple(plan.unanswered(shop, progress.answered()))
    elif not table.reports_on_operations:
        names = {job.id for job in shop.jobs}
        older = (f for f in last.progress if f.job in names and (f.operation or "job-status" not in table.roles))
        said = replace(said, progress=[*older, *table.feedback])
    if table.now is not None and table.now < plan.now and ("now" in read.choices or "now" in table.roles):
        warnings.insert(0, f"The table is older than the shop, whose now stays at {moment_text(plan.now, scale)}.")
    warnings = [*unanswered_warning(unanswered), *warnings, *_about_the_floor(old, shop, read, table)]
    if not last.jobs and not {job.id for job in old.jobs}.isdisjoint(job.id for job in table.jobs):
        warnings.insert(0, _FIRST_UPDATE)

    source = state.source if read.is_partial else _remembered(said, last, ledger, table)
    changes = _in_order(ledger.changes, [*old.jobs, *shop.jobs, *table.jobs])
    summary = summary_of(changes, moment_text(plan.now, scale) if moves_line or shop.now != old.now else None)
    return Merged(shop, source, unanswered, changes, summary, warnings, plan.now, moves_line)


def _in_order(changes: Sequence[TableChange], jobs: Sequence[Job]) -> list[TableChange]:
    """The changes job by job, and along each route."""
    places = {key: at for at, key in enumerate(dict.fromkeys((j.id, o.id) for j in jobs for o in j.operations))}
    firsts = {name: at for at, name in enumerate(dict.fromkeys(job.id for job in jobs))}
    return sorted(changes, key=lambda change: (firsts[change.job], places.get((change.job, change.operation), -1)))


def _in_scale(source: Source, scale: TimeScale) -> Source:
    """What a table said the last time, in a time scale that the planner may have changed since."""
    if source.time == scale:
        return source
    conversion = Conversion(source.time, scale)
    jobs, progress = map(conversion.job, source.jobs), map(conversion.feedback, source.progress)
    return replace(source, time=scale, jobs=list(jobs), progress=list(progress))


def _remembered(said: Source, last: Source, ledger: Ledger, table: Translation) -> Source:
    """The source for the next update. A table of progress alone leaves what is known of the orders as it was."""
    if table.has_routes:
        return replace(said, questions=ledger.questions)
    of_orders = [place for place in last.questions if not place[2].startswith("progress")]
    return replace(
        said,
        job_fields=last.job_fields,
        operation_fields=last.operation_fields,
        jobs=last.jobs,
        questions=list(dict.fromkeys([*of_orders, *ledger.questions])),
    )


def _with_jobs(old: Shop, jobs: Sequence[Job], table: Translation, ledger: Ledger) -> tuple[Shop, list[str]]:
    """The shop with these jobs and all that they need. One that cannot be as the table has it stays as it was."""

    def shop_of(some: Sequence[Job]) -> Shop:
        centers, crews, tools = table.matching.floor_for(some)
        crews = [*old.crews, *map(table.conversion.crew, crews)]
        return changed(
            old, jobs=some, time=table.conversion.scale, workcenters=centers, crews=crews, tools=[*old.tools, *tools]
        )

    try:
        return shop_of(jobs), []
    except InputError:
        before, faults = {job.id: job for job in old.jobs}, {}
    for job in (job for job in jobs if job != before.get(job.id)):
        try:
            shop_of(without_needs([job], ()))
        except InputError as error:
            faults[job.id] = f"Not taken: {error}."
    ledger.refuse(faults)
    kept = [before[job.id] if job.id in faults else job for job in jobs if job.id in before or job.id not in faults]
    return shop_of(without_needs(kept, {job.id for job in kept})), list(faults.values())


def _about_the_floor(old: Shop, shop: Shop, read: ReadTable, table: Translation) -> list[str]:
    """Sentences on what the shop has, and the table cannot give to new jobs or change."""
    known = {job.id for job in old.jobs}
    added, roles = [job for job in shop.jobs if job.id not in known], table.roles

    def without(field: str, blank: str | None = None) -> list[str]:
        lacking = (job.id for job in added if all((getattr(o, field) or None) == blank for o in job.operations))
        return [] if field in roles else list(lacking)

    other_sheets = (sheet.layout for sheet in read.found.sheets if sheet.layout not in (*OF_JOBS, IGNORE, "settings"))
    about = {
        "The table names no crews, so these new jobs need none": without("crews") if old.crews else [],
        "The table names no tools, so these new jobs need none": without("tools") if old.tools else [],
        "The table names no families for the changeovers of": (
            without("family", DEFAULT_FAMILY) if changeover_tables(old) else []
        ),
        "The shop keeps its own, so these sheets change nothing that it has": list(
            dict.fromkeys(LAYOUTS[layout] for layout in other_sheets)
        ),
    }
    return [f"{text}: {listing(names)}." for text, names in about.items() if names]


def summary_of(changes: Sequence[TableChange], now: str | None = None) -> str:
    """The counts of an update in a line."""
    taken = [change for change in changes if change.is_taken]
    of_jobs = [change for change in taken if change.field == "status" and change.operation is None]
    others = [change for change in taken if change.field != "status" or change.operation is not None]
    reported = {(c.job, c.operation) for c in others if is_progress(c)}
    counts = Counter({"added": 0, "changed": len({c.job for c in others if not is_progress(c)})})
    counts.update("added" if change.new == "new" else change.new for change in of_jobs)
    parts = [f"{count_text(count, 'job')} {what}" for what, count in counts.items() if count]
    parts += [f"progress on {count_text(len(reported), 'operation')}"] * bool(reported)
    if left := sum(change.changed_by == "both" and not change.is_taken for change in changes):
        parts.append(f"{count_text(left, 'conflict')} not taken")
    return " · ".join([*parts, *([f"now {now}"] if now else [])]) or "Nothing changes"


def still_open_warning(source: Source | None, cleared: Collection[str]) -> list[str]:
    """A sentence on the cleared jobs that the last table did not have as over; else none."""
    if source is None:
        return []
    feedback, gone = by_job(source.progress), set(cleared)

    def is_over(job: Job) -> bool:
        said = by_operation(job, feedback.get(job.id, ())).values()
        return sum(each.status in ("finished", "cancelled") for each in said) == len(job.operations)

    names = [job.id for job in source.jobs if job.id in gone and not is_over(job)]
    text = f"The last export still listed {listing(names)} as open. No update brings a cleared job back unasked."
    return [text] if names else []


def is_progress(change: TableChange) -> bool:
    """Whether a change tells of work that has been done."""
    return change.field.startswith("progress") or (change.field == "status" and change.new == "finished")
