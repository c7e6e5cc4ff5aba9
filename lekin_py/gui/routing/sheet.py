"""The fields of the selected operation, with its machines, crews and predecessors to tick."""

from collections.abc import Sequence
from typing import Any

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.editing.cells import duration_cell
from lekin_py.gui.editing.operation_cells import OPERATION_COLUMNS, OperationCells
from lekin_py.gui.editing.sheet import EMPTY, Cell, Column, Sheet
from lekin_py.model.problem import NONE
from lekin_py.model.shop.parts import Job, Number, Operation
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits.basics import Changes, Edit, Key, named, names_of
from lekin_py.workspace.edits.jobs import change_jobs
from lekin_py.workspace.edits.routes import links_of

_ALWAYS = {"Name": "id", "Workcenter": "workcenter", "Time": "time", "Setup": "setup", "Family": "family"}
_IF_USED = ("fixed_time", "wait", "material", "needs", "tools", "attended", "unbroken", "size")
_FIELDS = _ALWAYS | {OPERATION_COLUMNS[field].title: field for field in _IF_USED}
_LISTS = {"Machines": "machines", "Crews": "crews", "After": "after"}


class OperationSheet(Sheet):
    """The selected operation, with a row for each field."""

    noun, is_tree = "operation", True
    empty_hint = (
        "Click an operation to edit it.\n\nDrag it onto another to link them.\n\nDouble-click to start a branch."
    )

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.shows_all_fields = False
        self.asked_for: set[str] = set()
        """Fields that show although the shop does not use them."""
        self._step: tuple[Job, Operation] | None = None
        self._cells, self._unused_fields = OperationCells(self.shop), set(_IF_USED)

    def load(self) -> None:
        super().load()
        self.columns = [Column("", 128), Column("", 60)]
        problem, number = self.desk.problem, self.desk.selected_operation
        self._step = None if number == NONE else (problem.jobs[problem.job_of[number]], problem.operations[number])
        if self._step and self._cells.shop is not self.shop:
            self._cells = OperationCells(self.shop)
            self._unused_fields = self._cells.unused(problem.operations).intersection(_IF_USED)

    def names(self) -> Sequence[str]:
        hidden = set() if self.shows_all_fields else self._unused_fields - self.asked_for
        fields = (title for title, field in _FIELDS.items() if field not in hidden)
        return [*fields, *filter(self.names_under, _LISTS)] if self._step else []

    def names_under(self, name: str) -> Sequence[str]:
        if self._step is None or name not in _LISTS:
            return []
        job, operation = self._step
        if name == "After":
            return [other for other in names_of(job.operations) if other != operation.id]
        if name == "Crews":
            return names_of(self.shop.crews)
        machines = named(self.shop.workcenters, operation.workcenter, "workcenter").machines
        return names_of(machines) if len(machines) > 1 or operation.machines else []

    def _ticked(self, title: str) -> dict[str, Number | None]:
        assert self._step is not None
        job, operation = self._step
        if title == "After":
            return dict.fromkeys(links_of(job)[str(operation.id)])
        if title == "Crews":
            return dict(operation.crews or {})
        return dict(operation.machines or dict.fromkeys(self.names_under(title)))

    def cell(self, key: Key, column: int) -> Cell:
        assert self._step is not None
        title, name = key
        if name is None:
            if column == 0:
                explained = OPERATION_COLUMNS.get(_FIELDS.get(title, ""))
                return Cell(title, tone="faint", tip=explained.tip if explained else "")
            if title in _FIELDS:
                return self._cells.cell(*self._step, _FIELDS[title])
            return EMPTY if title == "After" else Cell("own time", tone="faint")
        ticked = self._ticked(title)
        if column == 0:
            return Cell(name, "ticked", bool, "yes" if name in ticked else "", checked=name in ticked)
        if title == "After":
            return EMPTY
        return duration_cell("own", ticked.get(name), self.shop.time, blank="same" * (name in ticked))

    def edit(self, shop: Shop, changes: Changes) -> Edit:
        assert self._step is not None
        fields: dict[str, Any] = {}
        lists: dict[str, dict[str, Number | None]] = {}
        for (title, name), values in changes.items():
            if name is None:
                fields |= values
                continue
            ticked = lists.setdefault(title, self._ticked(title))
            ticked[name] = values.get("own", ticked.get(name))
            if not values.get("ticked", True):
                del ticked[name]
        for title, ticked in lists.items():
            is_plain = ticked == (dict.fromkeys(self.names_under(title)) if title == "Machines" else {})
            fields[_LISTS[title]] = list(ticked) if title == "After" else None if is_plain else ticked
        return change_jobs(shop, {(self._step[0].id, self._step[1].id): fields})
