"""The fields of one job or operation, merged with the table's with the help of what it said the last time."""

import math
from collections import Counter
from collections.abc import Mapping
from difflib import SequenceMatcher
from fractions import Fraction
from typing import Any, TypeVar

from msgspec import structs
from msgspec.structs import replace

from lekin_py.model.errors import listing
from lekin_py.model.shop.parts import Job, Operation, operation_ids, times_of
from lekin_py.model.shop.revising import changed
from lekin_py.model.shop.ticks import plain
from lekin_py.model.source import Source
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.updating.changes import Ledger, Side
from lekin_py.workspace.updating.expectations import Expectations
from lekin_py.workspace.updating.times import scaled, work_of
from lekin_py.workspace.updating.translation import Translation

JobOrOperation = TypeVar("JobOrOperation", Job, Operation)
_DEFAULTS = {kind: {field.name: field.default for field in structs.fields(kind)} for kind in (Job, Operation)}
_OF_THE_ORDER = ("quantity", "due", "release", "part", "customer")
"""What an order system knows better than a plan does. A first update takes these, and asks about the rest."""
_ALIKE = 0.8


class FieldMerge:
    """Merges fields. `said` is the table as a source, and `last` what it said before."""

    def __init__(self, table: Translation, said: Source, last: Source, ledger: Ledger, plan: Expectations) -> None:
        self._table, self._said, self._last, self._ledger, self._plan = table, said, last, ledger, plan
        self._listed = {job.id: job for job in said.jobs}

    def of_job(self, old: Job, new: Job, last: Job | None) -> dict[str, Any]:
        """The fields of a job that change, apart from its operations."""
        return self._fields(old, old, self._like_job(old, new), last and self._like_job(old, last))

    def operation(self, job: Job, old: Operation, new: Operation, last: Operation | None) -> Operation:
        """An operation of a job, with the fields that change."""
        return changed(old, **self._fields(job, old, self._like(job, old, new), last and self._like(job, old, last)))

    def _fields(
        self, job: Job, old: JobOrOperation, new: JobOrOperation, last: JobOrOperation | None
    ) -> dict[str, Any]:
        """The fields of a job or an operation that are to be as the table has them."""
        is_job, taken = isinstance(old, Job), dict[str, Any]()
        given = set(self._said.job_fields if is_job else [*self._said.operation_fields, "fixed_time"])
        remembered = self._last.job_fields if is_job else [*self._last.operation_fields, "fixed_time"]
        if isinstance(old, Operation) and "fixed_time" not in self._said.operation_fields and not _is_fixed(old):
            given.discard("fixed_time")
        for field in (field for field in old.__struct_fields__ if field in given):
            mine, theirs = _value(old, field), _value(new, field)
            if _same(mine, theirs):
                continue
            remark = self._remark(job, old, field, theirs)
            if last is not None and field in remembered:
                by = side(_same(mine, was := _value(last, field)), _same(theirs, was))
            else:
                by = _first_side(old, field, mine, theirs)
            if field == "quantity" and remark and by == "table" and not self._table.reports_on_operations:
                by = "both"
            if last is None and by == "table" and mine and not remark:
                remark = "may undo a change of yours"
            if self._ledger.takes(job.id, None if is_job else old.id, field, mine, theirs, by, remark):
                taken |= (
                    dict(zip(("workcenter", "machines"), theirs, strict=True))
                    if field == "workcenter"
                    else {field: theirs}
                )
        return taken

    def _remark(self, job: Job, old: Job | Operation, field: str, theirs: Any) -> str:
        if field == "quantity" and theirs > job.quantity and self._plan.is_under_way(job):
            begun = listing(str(o.id) for o in job.operations if self._plan.has_begun(job, o))
            return f"already begun or done for {count_text(job.quantity, 'piece')}: {begun}"
        if field == "time" and isinstance(old, Operation) and len(times_of(old)) > (old.time is not None):
            return "machines and crews keep their own times"
        return ""

    def _like_job(self, old: Job, new: Job) -> Job:
        """A job of the table, less what only seems to differ from the shop's."""
        release = old.release if not new.release and old.release <= self._plan.now else new.release
        is_in_note = bool(new.note) and set(new.note.split("; ")) <= set(old.note.split("; "))
        return replace(new, release=release, note=old.note if is_in_note else new.note)

    def _like(self, job: Job, old: Operation, new: Operation) -> Operation:
        """An operation of the table, with what the shop's has and no table of this kind can say."""
        new, steps = self.per_piece(job, new), operation_ids(self._listed[job.id])

        def with_own_times(listed: Mapping[str, Any] | None, own: Mapping[str, Any] | None) -> Any:
            if listed and own and not any(listed.values()):
                return {name: own.get(name) for name in listed}
            return listed

        fields = {"crews": with_own_times(new.crews, old.crews)}
        if new.workcenter == old.workcenter:
            matching = self._table.matching
            says_nothing = matching.names_only_centers or any((old.machines or {}).values())
            is_any = new.machines is None and (says_nothing or matching.tidied(old).machines is None)
            fields["machines"] = old.machines if is_any else with_own_times(new.machines, old.machines)
        if _is_fixed(old) and "fixed_time" not in self._said.operation_fields:
            pieces = job.quantity if "quantity" not in self._said.job_fields else self._listed[job.id].quantity
            ticks = 10**self._said.time.decimals
            whole = plain(Fraction(math.ceil(work_of(new.time or 0, pieces) * ticks), ticks))
            fields |= {"time": old.time, "fixed_time": whole or old.fixed_time}
        if outer := [name for name in old.needs if name not in self._listed]:
            fields["needs"] = list(dict.fromkeys([*new.needs, *outer]))
        if outer := [name for name in old.after or () if name not in steps]:
            fields["after"] = list(dict.fromkeys([*(new.after or ()), *outer]))
        return new if all(getattr(new, name) == value for name, value in fields.items()) else replace(new, **fields)

    def per_piece(self, job: Job, operation: Operation) -> Operation:
        """An operation of the table, with its times for one piece of the shop's job."""
        return scaled(operation, Fraction(1, job.quantity)) if self._table.times_whole_jobs else operation


def labels_from_note(job: Job, listed: Job | None) -> Job:
    """The job without those items of its note that are, or were, the table's part and customer."""
    items, labels = job.note.split("; "), {}
    for field in ("part", "customer") if listed and job.note else ():
        likeness = {item: SequenceMatcher(None, item[:100], getattr(listed, field)[:100]).ratio() for item in items}
        if items and not getattr(job, field) and likeness[item := max(items, key=likeness.__getitem__)] >= _ALIKE:
            labels[field] = items.pop(items.index(item))
    return changed(job, note="; ".join(items), **labels) if labels else job


def _is_fixed(operation: Operation) -> bool:
    """Whether it has a fixed time and no other. The time of a table without a column for those stands for that."""
    return bool(operation.fixed_time) and not any(times_of(operation))


def _value(part: Job | Operation, field: str) -> Any:
    """A field's value. The eligible machines mean nothing without their workcenter, so the two are one."""
    return (
        (part.workcenter, part.machines)
        if isinstance(part, Operation) and field == "workcenter"
        else getattr(part, field)
    )


def _same(one: Any, other: Any) -> bool:
    """Whether two values are the same, but for the order of names and the last digits of a shared-out time."""
    if one == other:
        return True
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-12)
    return isinstance(one, tuple) and isinstance(other, tuple) and Counter(one) == Counter(other)


def side(is_mine_as_before: bool, is_theirs_as_before: bool) -> Side:
    """Who has caused a difference."""
    return "shop" if is_theirs_as_before else "table" if is_mine_as_before else "both"


def _first_side(old: Job | Operation, field: str, mine: Any, theirs: Any) -> Side:
    """Who has caused a difference that has no history. An empty cell or a 0 wipes nothing out, and a gap is filled."""
    blank = (mine[0], None) if field == "workcenter" else _DEFAULTS[type(old)][field]
    if (theirs == blank or not theirs) and field != "quantity":
        return "shop"
    is_gap = mine == blank and field != "workcenter"
    return "table" if is_gap or (isinstance(old, Job) and field in _OF_THE_ORDER) else "both"
