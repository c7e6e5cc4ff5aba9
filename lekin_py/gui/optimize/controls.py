"""The toolbar's objective, method, time limit and Optimize button."""

from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QSpinBox, QWidget

from lekin_py.engine.registry import all_methods
from lekin_py.engine.solving import DEFAULT_METHOD, DEFAULT_TIME_LIMIT
from lekin_py.gui.desk import Desk
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.theme import icon, theme
from lekin_py.gui.widgets import as_tooltip, label, set_style
from lekin_py.model.objectives import OBJECTIVES

_A_DAY = 24 * 3600


class OptimizeControls(QWidget):
    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__()
        self._desk, self._runner = desk, runner
        self.objective = QComboBox(maxVisibleItems=len(OBJECTIVES))
        for objective in OBJECTIVES.values():
            self.objective.addItem(objective.title, objective.name)
        self.method = QComboBox(maxVisibleItems=40)
        self._list_methods()
        self.time_limit = QSpinBox(minimum=1, maximum=_A_DAY, value=DEFAULT_TIME_LIMIT, suffix=" s")
        self.button = QPushButton()
        self.button.setProperty("role", "primary")
        self.button.setMinimumWidth(124)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for title, field in (("Minimize", self.objective), ("Method", self.method), ("Time limit", self.time_limit)):
            field.setAccessibleName(title)
            layout.addWidget(label(title))
            layout.addWidget(field)
        layout.addSpacing(8)
        layout.addWidget(self.button)

        self.objective.activated.connect(lambda: desk.set_objective(OBJECTIVES[self.objective.currentData()]))
        self.button.clicked.connect(self.toggle)
        for signal in (desk.objective_changed, desk.changed, desk.theme_changed, runner.running_changed):
            signal.connect(self._refresh)
        self._refresh()

    def _list_methods(self) -> None:
        model = QStandardItemModel(self)
        for group, methods in groupby(all_methods(), key=lambda method: method.group):
            heading = QStandardItem(group.value)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            font = heading.font()
            font.setBold(True)
            heading.setFont(font)
            model.appendRow(heading)
            for method in methods:
                item = QStandardItem(method.name)
                item.setToolTip(as_tooltip(method.summary))
                model.appendRow(item)
        self.method.setModel(model)
        self.method.setCurrentText(DEFAULT_METHOD)

    def toggle(self) -> None:
        if self._runner.is_running:
            self._runner.stop()
        elif self._desk.state.shop.jobs:
            self.time_limit.interpretText()
            self._runner.start(self.method.currentText(), self.time_limit.value(), {})

    def _refresh(self) -> None:
        running = self._runner.is_running
        self.objective.setCurrentIndex(self.objective.findData(self._desk.objective.name))
        for field in (self.objective, self.method, self.time_limit):
            field.setEnabled(not running)
        self.button.setEnabled(bool(self._desk.state.shop.jobs))
        self.button.setText(" Stop" if running else " Optimize")
        self.button.setToolTip("Stop, and keep the best schedule so far (F5)" if running else "Schedule the shop (F5)")
        self.button.setIcon(icon("stop" if running else "play", theme().on_accent))
        set_style(self.button, running, "running")
