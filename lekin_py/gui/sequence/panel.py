"""Each machine's totals, and the list of the chosen one, which can be reordered by dragging, by keys or by typing."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QLineEdit, QSplitter, QTableView, QToolButton, QVBoxLayout

from lekin_py.gui.by_hand.changes import apply_by_hand
from lekin_py.gui.by_hand.commands import OPERATION_COMMANDS
from lekin_py.gui.common.actions import Actions
from lekin_py.gui.common.buttons import action_button, set_context_menu
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import column, fill
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.tables import make_row_list
from lekin_py.gui.common.widgets import label, sentence, set_style
from lekin_py.gui.sequence.models import MachineSteps, MachineTotals
from lekin_py.gui.sequence.steps_view import StepsView
from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import number_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand.moves import Mover, Place
from lekin_py.workspace.by_hand.sequence_text import reordered, sequence_text

_HELP = "Drag a row, or type the order: commas between jobs, + within a batch."
_HELP_UNLIMITED = "It takes any number of operations at once, so they are listed by start. Only a hold moves one."


class SequencePanel(Panel):
    """The Sequence window: the table of machines above the sequence of the chosen one."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.totals, self.steps = MachineTotals(self), MachineSteps(self)
        self.machines_view, self.steps_view = QTableView(), StepsView()
        self.sequence, self.message = QLineEdit(maxLength=10**7), label(wrap=True)
        self.sequence.setAccessibleName("Order on this machine")
        self._hint = hint("Once there is a schedule, this lists each machine’s work in order.")
        self.all_sequences = QToolButton(autoRaise=True, toolButtonStyle=Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self._machine = 0
        self._mover: Mover | None = None
        self._place: Place | None = None
        self._is_filling = False
        self._tools = QHBoxLayout()
        self._tools.addWidget(self.sequence, 1)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        for view, model in ((self.machines_view, self.totals), (self.steps_view, self.steps)):
            _set_up(view, model)
            splitter.addWidget(view)
        splitter.setSizes([200, 300])
        self._content = column(splitter)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        parts = self._content, self._tools, self.message, self._hint, self.all_sequences
        fill(layout, *parts, growing=[self._content, self._hint])

        self.machines_view.selectionModel().currentRowChanged.connect(lambda now: self._choose_machine(now.row()))
        self.steps_view.selectionModel().currentRowChanged.connect(lambda now: self._choose_step(now.row()))
        self.steps_view.taken.connect(self._take)
        self.steps_view.dragged.connect(self._aim)
        self.steps_view.dropped.connect(self._drop)
        self.sequence.returnPressed.connect(self._apply_typed_sequence)
        self.refresh_on([desk.changed, desk.selection_changed])

    def use_commands(self, actions: Actions) -> None:
        actions["type-sequences"].setIconText("Type all machines’ orders…")
        self.all_sequences.setDefaultAction(actions["type-sequences"])
        set_context_menu(self.steps_view, [actions[name] for name in OPERATION_COMMANDS])
        for name in ("earlier", "later", "lock"):
            self._tools.addWidget(action_button(actions[name]))

    def refresh(self) -> None:
        timetable = self.desk.workspace.timetable
        is_empty = timetable is None or not timetable.end
        tools = (self._tools.itemAt(place) for place in range(self._tools.count()))
        for widget in (self._content, self.message, self._hint, *(tool.widget() for tool in tools if tool)):
            if widget is not None:
                widget.setVisible(is_empty == (widget is self._hint))
        if timetable is None or is_empty:
            return
        self._is_filling, operation = True, self.desk.selected_operation
        if self.totals.load is None or self.totals.load.timetable is not timetable:
            self.totals.show(timetable)
        machine = min(self._machine, self.totals.rowCount() - 1) if operation == NONE else timetable.machine[operation]
        if (timetable, machine) != (self.steps.timetable, self._machine):
            self._show_machine(timetable, machine)
        self.machines_view.selectRow(machine)
        if operation in self.steps.operations:
            self.steps_view.selectRow(self.steps.operations.index(operation))
        elif operation != NONE:
            self.steps_view.clearSelection()
        self._is_filling = False

    def _show_machine(self, timetable: Timetable, machine: int) -> None:
        scrolled = self.steps_view.verticalScrollBar().value() if machine == self._machine else 0
        self._machine = machine
        self.steps.show(timetable, machine)
        self.steps_view.verticalScrollBar().setValue(scrolled)
        self.sequence.setText(sequence_text(timetable, machine))
        self.sequence.setCursorPosition(0)
        self.sequence.setReadOnly(timetable.problem.is_unlimited[machine])
        self._say_help()

    def _say_help(self) -> None:
        self._say(_HELP_UNLIMITED if self.sequence.isReadOnly() else _HELP)

    def _say(self, message: str, role: str = "faint") -> None:
        self.message.setText(sentence(message))
        set_style(self.message, role)

    def _choose_machine(self, machine: int) -> None:
        if not self._is_filling and machine >= 0 and (timetable := self.desk.workspace.timetable):
            self._show_machine(timetable, machine)
            self.desk.select()

    def _choose_step(self, row: int) -> None:
        if not self._is_filling and row >= 0:
            self.desk.select_operation(self.steps.operations[row])

    def _apply_typed_sequence(self) -> None:
        typed = self.sequence.text()
        if timetable := self.desk.shown:
            try:
                outcome = reordered(timetable, self._machine, typed)
            except ScheduleError as error:
                self._say(str(error), "bad")
            else:
                apply_by_hand(self.desk, "Type an order", lambda _: outcome)

    def _take(self, row: int) -> None:
        if self.steps.timetable is not None and not self.desk.is_busy:
            try:
                self._mover, self._place = Mover(self.steps.timetable, self.steps.operations[row]), None
            except ScheduleError as error:
                self._say(str(error), "bad")

    def _aim(self, point: QPoint) -> None:
        if (mover := self._mover) is None:
            return
        place, box = self._place_at(mover, point)
        if place != self._place and place is not None:
            try:
                before, after = (self.desk.objective.value(each) for each in (mover.timetable, mover.moved(place)))
                self._say(f"{self.desk.objective.heading} {number_text(before)} → {number_text(after)}", "heading")
            except ScheduleError as error:
                self._say(str(error), "bad")
        self._place = place
        self.steps_view.mark = None if box is None else (box, self.message.property("role") != "bad")

    def _place_at(self, mover: Mover, point: QPoint) -> tuple[Place | None, QRect | None]:
        """The place that a point stands for, and the rectangle that marks it.

        Over the machines' table, on that machine at the same time. In the list, between rows or in a batch.
        """
        view, upper = self.steps_view, self.machines_view.viewport()
        if upper.rect().contains(above := upper.mapFromGlobal(view.viewport().mapToGlobal(point))):
            machine = self.machines_view.rowAt(above.y())
            return (None if machine < 0 else mover.place_near(machine)), None
        row = view.rowAt(max(point.y(), 0))
        row = len(self.steps.operations) - 1 if row < 0 else row
        box = QRect(0, view.rowViewportPosition(row), view.viewport().width(), view.rowHeight(row))
        share, target = (point.y() - box.top()) / box.height(), self.steps.operations[row]
        if target == mover.operation:
            return mover.present_place(), None
        if not mover.has_sequence(self._machine):
            return Place(self._machine, mover.present_place().index + 1), box  # any other place is refused alike
        if target in mover.problem.past:  # nothing goes ahead of that
            return Place(self._machine, 0), QRect(0, box.bottom() - 1, box.width(), 3)
        index = next(place for place, batch in enumerate(mover.sequence(self._machine)) if target in batch)
        if mover.problem.capacity[self._machine] > 1 and 0.25 < share < 0.75:
            return Place(self._machine, index, joins=True), box
        line = QRect(0, (box.bottom() if share >= 0.5 else box.top()) - 1, box.width(), 3)
        return Place(self._machine, index + (share >= 0.5)), line

    def _drop(self, is_dropped: bool) -> None:
        mover, place, self._mover = self._mover, self._place, None
        if mover:
            self._say_help()
        if is_dropped and mover and place and place != mover.present_place() and mover.timetable is self.desk.shown:
            apply_by_hand(self.desk, "Move operation", lambda _: mover.moved(place))


def _set_up(view: QTableView, model: MachineTotals | MachineSteps) -> None:
    view.setModel(model)
    make_row_list(view)
    view.verticalHeader().setDefaultSectionSize(view.fontMetrics().height() + 8)
    header = view.horizontalHeader()
    header.setResizeContentsPrecision(0)
    header.setMinimumSectionSize(36)
    header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
