"""From drafts to jobs, with their times in the shop's unit and for one piece."""

import math
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction
from typing import Any

from msgspec import structs

from lekin_py.formats.tables.cells.values import Amount
from lekin_py.formats.tables.inquiry import Inquiry
from lekin_py.formats.tables.layouts.drafts import TIMES_FOR, JobDraft, OperationDraft, Options
from lekin_py.formats.tables.shop_builder.time_scale import Scale
from lekin_py.model.shop.parts import DEFAULT_FAMILY, Job, Number, Operation, Part
from lekin_py.model.shop.ticks import exact, plain


class JobMaker:
    """Makes jobs of drafts. It asks what the times are for, if some do not say and there are quantities."""

    def __init__(self, jobs: Sequence[JobDraft], inquiry: Inquiry) -> None:
        self.inquiry = inquiry
        self._times: dict[tuple[Amount, int], Number] = {}
        operations = [o for job in jobs if job.quantity > 1 for o in job.operations]
        unsaid = next((o for o in operations if any(t.is_per_piece is None and t.value for t in o.times())), None)
        tables = {id(o.table): o.table for o in operations}.values()
        # Where all times say what they are for, a choice overrules them, but not those of operations' own pieces.
        self._answer, self._overrules = None, unsaid is None and not any(t.having("own-quantity") for t in tables)
        if unsaid or (operations and inquiry.chosen("times")):
            header = next((column.header for column in (unsaid or operations[0]).table.having("time", "route")), "")
            text = f"Are the times{f' under {header!r}' if header else ''} for one piece, or for the whole quantity?"
            self._answer = inquiry.ask("times", text, TIMES_FOR)

    def run(self, time: Amount, quantity: int) -> Amount:
        """A time for all the pieces of a job."""
        if time.is_per_piece is None or (self._answer and self._overrules):
            time = Amount(time.value, time.unit, self._answer != "job", time.load)
        return time.for_all(quantity)

    def runs(self, jobs: Sequence[JobDraft]) -> set[Amount]:
        """The different times that whole jobs take."""
        times = {(time, job.quantity) for job in jobs for o in job.operations for time in o.times()}
        return {self.run(*each) for each in times}

    def are_all_late(self, jobs: Sequence[JobDraft]) -> bool:
        """Whether each due date that is a number is less than the figure of one of its job's runs."""

        def is_late(job: JobDraft) -> bool:
            runs = (min((self.run(time, job.quantity).value for time in o.times()), default=0) for o in job.operations)
            return any(run > job.fields["due"].value for run in runs)

        dated = [job for job in jobs if isinstance(job.fields.get("due"), Amount)]
        return bool(dated) and all(map(is_late, dated))

    def _settle_time_spent(self, job: JobDraft, scale: Scale) -> None:
        """Take the time spent on an operation from its run, where nothing else tells how much is left."""
        for o in (operation for operation in job.operations if "spent" in operation.fields):
            spent, said = o.fields.pop("spent"), o.progress
            if spent.value and o.times() and not any(said.get(role) for role in ("left", "done", "percent")):
                left = scale.units(self.run(o.times()[0], job.quantity)) - scale.units(spent)
                if left > 0 or said.get("status") == "running":
                    said["left"] = Amount(max(left, 0), scale.unit)

    def _time(self, amount: Amount | None, job: JobDraft, scale: Scale) -> Number | None:
        if amount is None:
            return None
        if (key := (amount, job.quantity)) not in self._times:
            time = Fraction(scale.units(self.run(amount, job.quantity)), key[1])
            # Never above, or a run that is a whole number of ticks would round up to one more.
            self._times[key] = plain(time) if exact(plain(time)) <= time else math.nextafter(float(time), 0)
        return self._times[key]

    def _options(self, options: Options | None, job: JobDraft, scale: Scale) -> dict[str, Number | None] | None:
        return None if options is None else {name: self._time(time, job, scale) for name, time in options.items()}

    def _other_fields(self, operation: OperationDraft, name: str, scale: Scale) -> dict[str, Any]:
        """An operation's remaining fields. A name that cannot be its id is kept as its note."""
        fields = scale.fields(operation.fields, operation.fields) if operation.fields else {}
        if isinstance(operation.fields.get("operation-release"), datetime) and fields["release"] < 0:
            self.inquiry.assume("Operations released before the plan starts are ready at its start")
            fields["release"] = 0
        return fields if fields.get("note") or operation.name in (None, name) else fields | {"note": operation.name}

    def part(self, draft: JobDraft, scale: Scale) -> Part:
        """The part of a draft. It has no quantity, so each piece gets its share of a load's time."""
        for o in draft.operations:
            if o.time and o.time.load:
                o.time = Amount(Fraction(o.time.value, o.time.load), o.time.unit, True)
        return Part(draft.name, self.job(draft, scale).operations, draft.fields.get("part-note", ""))

    def job(self, draft: JobDraft, scale: Scale) -> Job:
        """The job of a draft."""
        self._settle_time_spent(draft, scale)
        fields = scale.fields(draft.fields, draft.fields.keys() - {"part-note"})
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
                self._time(operation.time, draft, scale),
                name,
                0 if operation.setup is None else scale.instant(operation.setup),
                family if operation.family is None else operation.family,
                operation.after and [by_step.get(other, other) for other in operation.after],
                self._options(operation.machines, draft, scale),
                self._options(operation.crews, draft, scale),
                **self._other_fields(operation, name, scale),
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
