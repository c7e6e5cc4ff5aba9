"""The two tables of the Sequence window: the machines with their totals, and one machine's operations."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtGui import QColor

from lekin_py.gui.common.tables import ROOT, Index, Role, TextTable
from lekin_py.gui.common.theme import icon, job_color
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.model.analysis.states import is_over
from lekin_py.model.analysis.utilization import Load
from lekin_py.model.text.formatting import end_text, moment_text, number_text
from lekin_py.model.timing.timetable import Timetable


def _listed(timetable: Timetable, machine: int) -> list[int]:
    """A machine's operations, except those that are reported as finished."""
    return [o for batch in timetable.on_machines[machine] for o in batch if not is_over(timetable, o)]


class MachineTotals(TextTable):
    """A row for each machine, with its count of operations, its times and its utilisation."""

    columns = ("Machine", "Count", "Setup", "Run", "Busy")
    load: Load | None = None

    def show(self, timetable: Timetable) -> None:
        """Show a timetable, without a reset where the rows stay, so that the view keeps its place."""
        same_rows = self.rowCount() == len(timetable.problem.machines)
        if not same_rows:
            self.beginResetModel()
        self.load = Load(timetable)
        if same_rows:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, len(self.columns) - 1))
        else:
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if self.load is None or parent.isValid() else len(self.load.busy)

    def cell(self, row: int, column: int) -> str:
        assert self.load is not None
        load, problem = self.load, self.load.timetable.problem
        if column == 0:
            return one_line(problem.machine_labels[row])
        if column == 1:
            return number_text(len(_listed(load.timetable, row)))
        if column == 4:
            return "–" if problem.is_unlimited[row] else f"{load.utilisation([row]):.0%}"
        return number_text(problem.units(load.setup[row] if column == 2 else load.busy[row] - load.setup[row]))


class MachineSteps(TextTable):
    """A row for each operation in one machine's sequence."""

    columns = ("Operation", "Setup", "Start", "End")
    timetable: Timetable | None = None
    operations: Sequence[int] = ()

    def show(self, timetable: Timetable, machine: int) -> None:
        self.beginResetModel()
        self.timetable = timetable
        self.operations = _listed(timetable, machine)
        if timetable.problem.is_unlimited[machine]:
            self.operations.sort(key=timetable.start.__getitem__)
        self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.operations)

    def cell(self, row: int, column: int) -> str:
        assert self.timetable is not None
        timetable, problem, operation = self.timetable, self.timetable.problem, self.operations[row]
        follows = timetable.links.batch[operation][0] != operation
        if column == 0:
            return ("+ " if follows else "") + one_line(" · ".join(problem.operation_keys[operation]))
        if column == 1:
            return (
                ""
                if follows or not timetable.setup[operation]
                else number_text(problem.units(timetable.setup[operation]))
            )
        as_text, times = (moment_text, timetable.start) if column == 2 else (end_text, timetable.end)
        text = as_text(problem.units(times[operation]), problem.shop.time)
        return re.sub(r" [^\W\d]+ (?=\d\d:)", " ", text)  # the month does not fit; the tooltip has it

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if self.timetable is not None and role in (Role.ToolTipRole, Role.DecorationRole):
            operation, problem = self.operations[index.row()], self.timetable.problem
            if role == Role.ToolTipRole:
                return bar_tooltip(self.timetable, operation)
            if index.column() == 0:
                color = job_color(problem.job_of[operation], problem.jobs[problem.job_of[operation]].color)
                if fact := problem.past.get(operation):
                    return icon("play" if fact.is_reported else "history")
                return icon("lock") if operation in self.timetable.sequences.locked else QColor(color)
        return super().data(index, role)
