"""The jobs and operations that come and go in an update. Those that stay are handed to `fields`."""

from collections.abc import Mapping, Sequence

from msgspec.structs import replace

from lekin_py.formats.tables.progress import Key, by_job, by_operation, without_needs, without_operations
from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Job, Operation, Report, operation_ids
from lekin_py.model.shop.revising import changed
from lekin_py.model.shop.shop import Shop
from lekin_py.model.source import Feedback, Source
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.updating.changes import Ledger, Side
from lekin_py.workspace.updating.expectations import Expectations
from lekin_py.workspace.updating.fields import FieldMerge, labels_from_note, side
from lekin_py.workspace.updating.known_routes import KnownRoutes
from lekin_py.workspace.updating.translation import Translation

_FEW = 3
_GONE, _REMOVED = "no longer in the table", "you have removed it"


class Merge:
    """Merges the jobs of a table into those of a shop.

    `said` is the table as a source, and `last` what it said before. Afterwards `ended` holds the operations that are to
    be reported as finished.
    """

    def __init__(
        self, shop: Shop, table: Translation, said: Source, last: Source, ledger: Ledger, plan: Expectations
    ) -> None:
        self._ledger, self._plan, self._fields = ledger, plan, FieldMerge(table, said, last, ledger, plan)
        self._knows_now = table.now is not None
        self._listed, self._before = ({job.id: job for job in source.jobs} for source in (said, last))
        self._feedback, self._last_feedback = by_job(said.progress), by_job(last.progress)
        self._has_progress = table.reports_on_operations or "job-status" in table.roles
        self.ended: list[Key] = []
        self.warnings: list[str] = []
        self._old = self._with_labels_from_notes(shop.jobs)
        given = [*said.operation_fields, *["machines"] * (not table.matching.names_only_centers)]
        self._routes = KnownRoutes(shop.parts, self._old, given)

    def jobs(self, lists_all: bool) -> list[Job]:
        """The shop's jobs after the update. If the table `lists_all` orders, those that it lacks are over."""
        old = self._old
        absent = [job for job in old if lists_all and job.id not in self._listed and not job.maintenance]
        gone = [job.id for job in absent if job.id in self._before and not all(map(_is_finished, job.operations))]
        is_suspect = len(gone) > max(len(self._before) / 2, _FEW)
        if is_suspect:
            self.warnings.append(f"{count_text(len(gone), 'job')} have left the table at once. Is it complete?")
        merged: dict[str, Job | None] = {job.id: job for job in old}
        for job in absent:
            if job.id in self._before or not self._before or (job.id, "", "status") in self._ledger.asked:
                merged[job.id] = self._vanished(job, "table" if job.id in self._before and not is_suspect else "both")
        for job in old:
            if job.id in self._listed:
                merged[job.id] = self._job(job, self._listed[job.id])
            elif job.id in self._feedback and merged[job.id] is not None:
                merged[job.id] = self._less_cancelled(job)
        merged |= {name: self._added(job) for name, job in self._listed.items() if name not in merged}
        kept = {name: job for name, job in merged.items() if job is not None}
        jobs = without_needs(kept.values(), kept)
        if freed := [job.id for job in jobs if job is not kept[job.id]]:
            self.warnings.append(f"These no longer wait for a job that is not in the shop: {listing(freed)}.")
        return jobs

    def _added(self, job: Job) -> Job | None:
        statuses, last = _statuses(job, self._feedback), self._before.get(job.id)
        cancelled = [name for name, status in statuses.items() if status == "cancelled"]
        is_over = sum(status in ("finished", "cancelled") for status in statuses.values()) == len(job.operations)
        if is_over and (cancelled or last or not self._before):
            return None
        by: Side = "table"
        if last is not None and "cancelled" not in _statuses(last, self._last_feedback).values():
            by = "shop" if last == job else "both"
        size = [count_text(job.quantity, "piece")] * (job.quantity > 1)
        facts = [job.part, job.customer, *size, count_text(len(job.operations) - len(cancelled), "operation")]
        operations, known = self._routes.completed(job, job.operations)
        remark = "; ".join(filter(None, [", ".join(filter(None, facts)) if by == "table" else _REMOVED, known]))
        is_taken = self._ledger.takes(job.id, None, "status", None, "new", by, remark)
        return without_operations(replace(job, operations=operations), cancelled) if is_taken else None

    def _vanished(self, job: Job, by: Side) -> Job | None:
        """A job that has left an export of open work is finished if the plan makes that likely, and else cancelled."""
        plan, unfinished = self._plan, [o for o in job.operations if not _is_finished(o)]
        if not unfinished:
            return job
        planned = [plan.planned.get((job.id, str(o.id)), Report()) for o in unfinished]
        is_expected = all(each.end is not None and each.end <= plan.now for each in planned)
        if not is_expected and not self._plan.is_under_way(job) and not any(o.progress for o in unfinished):
            return None if self._ledger.takes(job.id, None, "status", "open", "cancelled", by, _GONE) else job
        # The floor may be ahead of the plan, but hardly by more than the time that has passed since the last report.
        elapsed, by = plan.now - plan.since, self._side_for_ending(job, unfinished, by)
        if elapsed and self._knows_now and any((p.start or 0) > plan.now + elapsed for p in planned):
            return self._cancelled(job, None, unfinished, by, f"{_GONE}, and far from done")
        remark = _GONE if is_expected else f"{_GONE}, sooner than planned"
        if self._ledger.takes(job.id, None, "status", "open", "finished", by, remark):
            self.ended += [(job.id, str(o.id)) for o in unfinished]
        return job

    def _side_for_ending(self, job: Job, operations: Sequence[Operation], by: Side) -> Side:
        """A table without progress ends no work unasked, unless the now line has ended it already."""
        return by if self._has_progress or all(self._plan.is_done((job.id, str(o.id))) for o in operations) else "both"

    def _cancelled(
        self, job: Job, name: str | None, struck: Sequence[Operation], by: Side, why: str = ""
    ) -> Job | None:
        """The job without some operations, if that is taken. What has begun stays, and what is running ends now."""
        begun = [str(o.id) for o in struck if self._plan.has_begun(job, o)]
        remark = "; ".join(filter(None, [why, f"under way, and taken to end: {listing(begun)}" * bool(begun)]))
        if not self._ledger.takes(job.id, name, "status", "open", "cancelled", by, remark):
            return job
        self.ended += [(job.id, each) for each in begun]
        gone = [str(o.id) for o in struck if o.id not in begun]
        return None if len(gone) == len(job.operations) else without_operations(job, gone)

    def _less_cancelled(self, job: Job) -> Job | None:
        """The job without what the table calls cancelled."""
        statuses, before = _statuses(job, self._feedback), _statuses(job, self._last_feedback)
        struck = [o for o in job.operations if statuses.get(str(o.id)) == "cancelled" and not _is_finished(o)]
        is_whole = len(struck) == len(job.operations) or any(
            said.operation is None and said.status == "cancelled" for said in self._feedback.get(job.id, ())
        )
        left: Job | None = job
        for group in [struck] if is_whole and struck else [[operation] for operation in struck]:
            by: Side = "shop" if all(before.get(str(o.id)) == "cancelled" for o in group) else "table"
            left = left and self._cancelled(left, None if is_whole else group[0].id, group, by)
        return left

    def _job(self, old: Job, new: Job) -> Job | None:
        if (job := self._less_cancelled(old)) is None:
            return None
        last = self._before.get(job.id)
        fields = self._fields.of_job(job, new, last)
        job = self._without_unlisted(job, new, last)
        listed, before = ({o.id: o for o in each.operations} if each else {} for each in (new, last))
        operations = [
            o
            if o.id not in listed or self._plan.has_begun(job, o)
            else self._fields.operation(job, o, listed[o.id], before.get(o.id))
            for o in job.operations
        ]
        operations = self._in_order(job, self._with_added(job, operations, new, before), new, last)
        names = {operation.id for operation in operations}
        for at, o in enumerate(operations):
            if o.after and not names.issuperset(o.after):
                operations[at] = replace(o, after=[name for name in o.after if name in names])
        return (
            job if not fields and tuple(operations) == job.operations else changed(job, operations=operations, **fields)
        )

    def _without_unlisted(self, job: Job, new: Job, last: Job | None) -> Job:
        """An operation that has left the table is finished if it has begun or the table begins behind it."""
        listed, gone, is_leading = set(operation_ids(new)), [], self._has_progress or self._plan.is_under_way(job)
        is_leading = is_leading and not listed.isdisjoint(operation_ids(job))
        for operation, name in zip(job.operations, operation_ids(job), strict=True):
            is_leading = is_leading and name not in listed
            is_own = last is not None and name not in operation_ids(last)
            if (
                name in listed
                or _is_finished(operation)
                or (is_own and (job.id, name, "status") not in self._ledger.asked)
            ):
                continue
            by: Side = "both" if last is None else "table"
            if not is_leading and not self._plan.has_begun(job, operation):
                gone += [name] * self._ledger.takes(job.id, name, "status", "open", "cancelled", by, _GONE)
            elif self._ledger.takes(
                job.id, name, "status", "open", "finished", self._side_for_ending(job, [operation], by), _GONE
            ):
                self.ended.append((job.id, name))
        return without_operations(job, gone)

    def _with_added(
        self, job: Job, operations: list[Operation], new: Job, before: Mapping[str | None, Operation]
    ) -> list[Operation]:
        """The operations, with each new one behind the one that it follows in the table."""
        statuses, struck = _statuses(new, self._feedback), _statuses(new, self._last_feedback)
        position = 0
        for operation in new.operations:
            names = [each.id for each in operations]
            if operation.id in names:
                position = names.index(operation.id) + 1
            elif statuses.get(str(operation.id)) != "cancelled":
                is_removed = operation.id in before and struck.get(str(operation.id)) != "cancelled"
                by: Side = "table" if not is_removed else "shop" if before[operation.id] == operation else "both"
                whole = replace(new, part=new.part or job.part)
                added, known = self._routes.completed(whole, [self._fields.per_piece(job, operation)])
                remark = "; ".join(filter(None, [_REMOVED if is_removed else f"at {operation.workcenter}", known]))
                if self._ledger.takes(job.id, operation.id, "status", None, "new", by, remark):
                    operations.insert(position, added[0])
                    position += 1
        return operations

    def _in_order(self, job: Job, operations: list[Operation], new: Job, last: Job | None) -> list[Operation]:
        shared = {str(o.id): o for o in operations if o.id in operation_ids(new)}
        theirs = tuple(name for name in operation_ids(new) if name in shared)
        if theirs == tuple(shared):
            return operations
        by: Side = "both"
        if last is not None:
            was = [name for name in operation_ids(last) if name in shared]
            by = side(*([name for name in each if name in was] == was for each in (shared, theirs)))
        if not self._ledger.takes(job.id, None, "route", tuple(shared), theirs, by):
            return operations
        turns = iter(theirs)
        return [shared[next(turns)] if o.id in shared else o for o in operations]

    def _with_labels_from_notes(self, jobs: Sequence[Job]) -> list[Job]:
        """Release 1.0.0 kept a table's part and customer in the job's note. They move to their own fields."""
        moved = [job if job.id in self._before else labels_from_note(job, self._listed.get(job.id)) for job in jobs]
        if moved != list(jobs):
            self.warnings.append(
                "Parts and customers that were kept in the jobs’ notes have moved to their own fields."
            )
        return moved


def _statuses(job: Job, feedback: Mapping[str, Sequence[Feedback]]) -> dict[str, str | None]:
    return {name: said.status for name, said in by_operation(job, feedback.get(job.id, ())).items()}


def _is_finished(operation: Operation) -> bool:
    return operation.progress is not None and operation.progress.state == "finished"
