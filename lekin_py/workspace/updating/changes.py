"""The differences between a shop and a table, and the decision on each."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Any, Literal

from lekin_py.model.shop.parts import TimeScale
from lekin_py.workspace.updating.wording import value_text

Side = Literal["table", "shop", "both"]


@dataclass(frozen=True)
class TableChange:
    """One difference between a shop and the table that updates it.

    Attributes:
        job: The id of the job.
        operation: The id of the operation, or None if it is about the whole job.
        field: A field of the job or the operation, such as `due` or `progress`; or one of its report, such as
            `progress.start`; or `route` for the order of the operations; or `status`, whose new value is `new`,
            `cancelled` or `finished`.
        old: The shop's value. That of `workcenter` is a pair of the workcenter and the eligible machines.
        new: The table's value.
        text: Both values as people read them, such as `120 → 150`.
        changed_by: `table` if only the table has changed it since the last update, and `shop` if only the planner
            has. `both` is a question: both have, or it cannot be told.
        is_taken: Whether the updated shop has the table's value.
        remark: What else one should know before deciding.
    """

    job: str
    operation: str | None
    field: str
    old: Any
    new: Any
    text: str
    changed_by: Side
    is_taken: bool
    remark: str = ""

    @property
    def name(self) -> str:
        """What `take` and `skip` call it, such as `WO-17:due` or `WO-17/20:time`."""
        owner = self.job if self.operation is None else f"{self.job}/{self.operation}"
        return f"{owner}:{self.field}"


Decide = Callable[[TableChange], bool | None]
"""Whether to take a change. None leaves it as proposed, and a question open."""
Place = tuple[str, str, str]


def place_of(change: TableChange) -> Place:
    return change.job, change.operation or "", change.field


class Ledger:
    """Lists the changes of one update, and has each decided. `asked` are the questions that the last one left open."""

    def __init__(self, scale: TimeScale, decide: Decide, asked: Collection[Place]) -> None:
        self.changes: list[TableChange] = []
        self.questions: list[Place] = []
        self.asked, self._scale, self._decide = set(asked), scale, decide

    def takes(
        self, job: str, operation: str | None, field: str, old: Any, new: Any, by: Side, remark: str = ""
    ) -> bool:
        """Note a difference, and say whether the table's value is to be taken."""
        if (job, operation or "", field) in self.asked:
            by = "both"
        texts = [value_text(field, value, self._scale) for value in (old, new)]
        text = texts[1] if field == "status" else " → ".join(texts)
        change = TableChange(job, operation, field, old, new, text, by, by == "table", remark)
        if (decision := self._decide(change)) is not None:
            change = replace(change, is_taken=decision)
        elif by == "both":
            self.questions.append(place_of(change))
        self.changes.append(change)
        return change.is_taken

    def refuse(self, jobs: Collection[str]) -> None:
        """Take back the changes of jobs that they would spoil. The next update asks about them again."""
        for at, change in enumerate(self.changes):
            if change.job in jobs and change.is_taken:
                self.changes[at] = replace(change, is_taken=False, remark="the job cannot be so")
                self.questions.append(place_of(change))
