"""Typing the orders of all machines together, as a textbook gives them."""

from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from lekin_py.gui.common.widgets import label, sentence, shortened
from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand.sequence_text import all_reordered, sequence_text

_HELP = "Give each machine’s jobs in order, by name or number, like 1, 2, 4, 3. A + joins jobs in a batch."


class OrdersDialog(QDialog):
    def __init__(self, parent: QWidget, problem: Problem, timetable: Timetable | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Orders of all machines")
        self._problem, self._timetable = problem, timetable
        self.outcome: Timetable | None = None
        self.lines: list[QLineEdit] = []
        self.fault = label(role="bad", wrap=True)
        form = QFormLayout(holder := QWidget())
        form.setContentsMargins(0, 0, 0, 0)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for machine, name in enumerate(problem.machine_labels):
            self.lines.append(line := QLineEdit(maxLength=10**7))
            line.setAccessibleName(name)
            line.setText(sequence_text(timetable, machine) if timetable else "")
            line.setCursorPosition(0)
            line.textEdited.connect(self.fault.clear)
            form.addRow(label(shortened(name, 30)), line)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(holder)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (label(_HELP, "faint", wrap=True), scroll, self.fault, buttons):
            layout.addWidget(widget, int(widget is scroll))
        self.resize(560, min(holder.sizeHint().height() + 160, 600))
        self.lines[0].setFocus()
        self.lines[0].selectAll()

    def accept(self) -> None:
        try:
            self.outcome = all_reordered(self._problem, self._timetable, [line.text() for line in self.lines])
        except ScheduleError as error:
            self.fault.setText(sentence(str(error)))
        else:
            super().accept()
