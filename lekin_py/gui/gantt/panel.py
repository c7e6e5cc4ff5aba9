"""The Gantt window: the chart, its scroll bars and the choice of rows."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QGridLayout, QScrollBar, QWidget

from lekin_py.gui.desk import Desk
from lekin_py.gui.gantt.bars import Bars, Rows
from lekin_py.gui.gantt.canvas import Canvas

_TIME_STEPS = 1_000_000
_STEPS_PER_ROW = 20


class GanttPanel(QWidget):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self.rows = desk, Rows.MACHINES
        self.canvas = Canvas(Bars(desk.workspace.problem, None))
        self._across, self._down = QScrollBar(Qt.Orientation.Horizontal), QScrollBar(Qt.Orientation.Vertical)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.canvas, 0, 0)
        layout.addWidget(self._down, 0, 1)
        layout.addWidget(self._across, 1, 0)
        self.canvas.view_changed.connect(self._place_scroll_bars)
        self._across.valueChanged.connect(self._scroll_across)
        self._down.valueChanged.connect(lambda value: self.canvas.scroll_to_row(value / _STEPS_PER_ROW))
        desk.opened.connect(self.canvas.fit)
        desk.shown_changed.connect(self._refresh)
        desk.theme_changed.connect(self.canvas.viewport().update)

    def show_rows(self, rows: Rows) -> None:
        self.rows = rows
        self._refresh()

    def _refresh(self) -> None:
        problem, shown = self._desk.workspace.problem, self._desk.shown
        if not problem.jobs:
            self.canvas.hint = "This shop has no jobs."
        elif self.rows is Rows.WORKERS and not problem.workers:
            self.canvas.hint = "This shop has no crews."
        else:
            self.canvas.hint = "" if shown else "No schedule yet. Press Optimize."
        self.canvas.show_bars(Bars(problem, shown, self.rows))

    def _place_scroll_bars(self) -> None:
        frame, bars = self.canvas.frame, self.canvas.bars
        first, last = bars.whole_span
        page = _TIME_STEPS * (frame.last_time - frame.first_time) / (last - first)
        self._place(self._across, _TIME_STEPS * (frame.first_time - first) / (last - first), page, _TIME_STEPS)
        rows = frame.first_row, frame.last_row - frame.first_row, len(bars.labels)
        self._place(self._down, *(_STEPS_PER_ROW * number for number in rows))
        self._down.setVisible(self._down.maximum() > 0)

    @staticmethod
    def _place(bar: QScrollBar, position: float, page: float, total: float) -> None:
        with QSignalBlocker(bar):
            page = min(page, total)
            bar.setRange(0, round(total - page))
            bar.setPageStep(round(page))
            bar.setSingleStep(max(round(page / 20), 1))
            bar.setValue(round(min(max(position, 0), total)))

    def _scroll_across(self, value: int) -> None:
        frame, (first, last) = self.canvas.frame, self.canvas.bars.whole_span
        start = first + value / _TIME_STEPS * (last - first)
        self.canvas.show_times(start, start + frame.last_time - frame.first_time)
