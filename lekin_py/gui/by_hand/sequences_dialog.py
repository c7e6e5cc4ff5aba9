"""Typing the sequences of all machines together, as a textbook gives them."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import Dialog, button_box
from lekin_py.gui.common.layouts import fill, scrolling
from lekin_py.gui.common.widgets import label, sentence, shortened
from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import Problem
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand.sequence_text import all_reordered, sequence_text

_HELP = "Give each machine’s jobs in order, by name or number, like 1, 2, 4, 3. A + joins jobs in a batch."


class SequencesDialog(Dialog):
    """A line for each machine's sequence. After OK, `outcome` is the schedule that they give."""

    def __init__(self, parent: QWidget, problem: Problem, timetable: Timetable | None) -> None:
        super().__init__(parent, "Orders of all machines")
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
            if problem.is_unlimited[machine]:
                line.setPlaceholderText("Any number at once, so there is no sequence")
                line.setEnabled(False)
            elif timetable:
                line.setText(sequence_text(timetable, machine))
            line.setCursorPosition(0)
            line.textEdited.connect(self.fault.clear)
            form.addRow(label(shortened(name, 30)), line)
        scroll = scrolling(holder)
        buttons = button_box(self)
        fill(QVBoxLayout(self), label(_HELP, "faint", wrap=True), scroll, self.fault, buttons, growing=[scroll])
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
