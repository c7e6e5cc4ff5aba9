"""A chart that shows the desk's selection, and lets the user change it."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QApplication

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.theme import theme
from lekin_py.gui.gantt.canvas import Canvas
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks import highlights
from lekin_py.model.analysis.delays import critical_chain
from lekin_py.model.problem import NONE

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}


class DeskCanvas(Canvas):
    def __init__(self, desk: Desk) -> None:
        self.desk = desk
        self.shows_critical_path = False
        self.counterpart: Bars | None = None
        """The schedule that this one is compared with."""
        self._pressed_at: QPointF | None = None
        super().__init__(Bars(desk.problem, None))
        self.setAccessibleName("Gantt chart")
        desk.selection_changed.connect(self._follow_selection)
        desk.theme_changed.connect(self.viewport().update)

    def chain(self) -> list[int]:
        """The selected job's critical chain, or else the whole schedule's if that is asked for."""
        timetable, job = self.bars.timetable, self.desk.selected_job
        if timetable is None or not timetable.end or (job == NONE and not self.shows_critical_path):
            return []
        job = timetable.problem.job_of[int(self.bars.end.argmax())] if job == NONE else job
        return critical_chain(timetable, job)

    def paint_over(self, painter: QPainter, frame: Frame) -> None:
        bars, colors = self.bars, theme()
        if bars.timetable is None or bars.problem is not self.desk.problem:
            return
        if (job := self.desk.selected_job) != NONE:
            highlights.paint_job(painter, frame, bars, job, self.chain(), colors)
        if self.counterpart is not None:
            moved = highlights.moved_between(bars, self.counterpart)
            highlights.paint_moved(painter, frame, bars, moved, job == NONE, colors)
        highlights.paint_chain(painter, frame, bars, self.chain(), colors)
        highlights.paint_locks_and_holds(painter, frame, bars, colors)
        if (operation := self.desk.selected_operation) != NONE:
            highlights.outline(
                painter, highlights.boxes_of(frame, bars, [operation]), QPen(QColor(colors.text), 2.2), 1.5
            )

    def _follow_selection(self) -> None:
        operation, job = self.desk.selected_operation, self.desk.selected_job
        if (
            self.bars.timetable is not None
            and self.bars.problem is self.desk.problem
            and job != NONE
            and self.isVisible()
        ):
            wanted = np.array([operation] if operation != NONE else self.bars.problem.operations_of[job])
            wanted = wanted[self.bars.row[wanted] >= 0]
            if len(wanted) and not len(highlights.visible(self.frame, self.bars, wanted)):
                self._bring_into_view(int(wanted[0]))
        self.viewport().update()

    def _bring_into_view(self, operation: int) -> None:
        frame, bars = self.frame, self.bars
        if bars.end[operation] < frame.first_time or bars.start[operation] > frame.last_time:
            self.pan(frame.x(float(bars.start[operation])) - frame.area.center().x(), 0)
        if bars.row[operation] not in frame.rows_in_view(len(bars.labels)):
            self.pan(0, frame.y(float(bars.row[operation])) - frame.area.center().y())

    def has_left_press(self, point: QPointF) -> bool:
        """Whether the pointer has gone far enough from where the button went down for that to be no click."""
        return (
            self._pressed_at is not None
            and (point - self._pressed_at).manhattanLength() >= QApplication.startDragDistance()
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position() if event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is not None and not self.has_left_press(event.position()):
            self.desk.select_operation(self.operation_at(self._pressed_at))
        self._pressed_at = None
        super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if event.key() == Qt.Key.Key_Escape:
            self.desk.select()
        elif event.key() in _ARROWS and plain and (self.bars.row >= 0).any():
            self.desk.select_operation(self._neighbour(*_ARROWS[Qt.Key(event.key())]))
        else:
            event.ignore()

    def _neighbour(self, across: int, down: int) -> int:
        bars, operation = self.bars, self.desk.selected_operation
        if operation == NONE or bars.row[operation] < 0:
            return int(np.where(bars.row >= 0, bars.start, np.inf).argmin())
        if across:
            in_row = np.flatnonzero(bars.row == bars.row[operation])
            order = in_row[np.lexsort((bars.top[in_row], bars.end[in_row], bars.start[in_row]))].tolist()
            return int(order[min(max(order.index(operation) + across, 0), len(order) - 1)])
        rows_away = (bars.row - bars.row[operation]) * down
        others = np.flatnonzero((rows_away > 0) & (bars.row >= 0))
        nearest_first = np.lexsort((np.abs(bars.start[others] - bars.start[operation]), rows_away[others]))
        return int(others[nearest_first[0]]) if len(others) else operation
