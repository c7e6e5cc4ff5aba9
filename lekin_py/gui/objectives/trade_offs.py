"""The list of trade-offs beneath the chart: a click shows one, and a button logs them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHeaderView, QPushButton, QTreeWidgetItem, QWidget

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import SPACE, side_by_side, stack
from lekin_py.gui.common.tables import RIGHT_ALIGNED, flat_list
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.text.formatting import count_text, number_text
from lekin_py.workspace.log_book.slots import free_slots, slot_of


class TradeOffList(QWidget):
    """The trade-offs that were last found, with buttons to log or dismiss them."""

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__()
        self._desk, self._runner = desk, runner
        self.table = flat_list()
        self.table.setAccessibleName("Trade-offs")
        self.table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.log_button, self.close_button = QPushButton("Log all"), QPushButton("Dismiss")
        buttons = side_by_side(self.log_button, SPACE, self.close_button)
        buttons.setContentsMargins(6, 4, 6, 4)
        stack(self, self.table, buttons)
        self.table.currentItemChanged.connect(lambda item: self.show_place(self.table.indexOfTopLevelItem(item)))
        self.log_button.clicked.connect(self.log_all)
        self.close_button.clicked.connect(runner.dismiss_trade_offs)
        self.hide()

    def refresh(self) -> None:
        found, state, table = self._runner.trade_offs, self._desk.state, self.table
        self.setVisible(found is not None)
        if found is None:
            return
        table.blockSignals(True)
        while table.topLevelItemCount() > len(found.plans):
            table.takeTopLevelItem(0)
        table.setHeaderLabels(["Trade-off", *(objective.heading for objective in found.objectives)])
        table.setCurrentIndex(table.rootIndex())
        for place, (plan, timetable) in enumerate(zip(found.plans, found.timetables, strict=True)):
            item = table.topLevelItem(place) or QTreeWidgetItem(table)
            marks = ["proven"] * found.proven[place] + ["logged"] * (slot_of(state, plan) is not None)
            item.setText(0, " · ".join([str(place + 1), *marks]))
            item.setToolTip(0, "No schedule beats it in both objectives" if found.proven[place] else "The best found")
            for column, objective in enumerate(found.objectives, 1):
                item.setText(column, number_text(objective.value(timetable)))
                for row in (item, table.headerItem()):
                    row.setTextAlignment(column, RIGHT_ALIGNED)
            if state.current is not None and state.current.sequences is plan.sequences:
                table.setCurrentItem(item)
        table.blockSignals(False)
        table.setMaximumHeight(table.header().sizeHint().height() + len(found.plans) * table.sizeHintForRow(0) + 4)
        self.log_button.setEnabled(bool(found.unlogged(state)))

    def show_place(self, place: int) -> None:
        found, desk = self._runner.trade_offs, self._desk
        if found is not None and place >= 0 and desk.state.current is not found.plans[place]:
            desk.change(f"Show trade-off {place + 1}", found.shown(desk.state, place), found.timetables[place])

    def log_all(self) -> None:
        found, desk = self._runner.trade_offs, self._desk
        if found is None:
            return
        if free_slots(desk.state):
            desk.change("Log the trade-offs", found.all_logged(desk.state), *found.timetables)
        if left := len(found.unlogged(desk.state)):
            desk.tell(f"The log book has no room for {count_text(left, 'trade-off')}. Delete a schedule to make some.")
