"""A chart whose now line can be dragged."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter

from lekin_py.gui.by_hand.commands import set_now
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.theme import theme
from lekin_py.gui.gantt.desk_canvas import DeskCanvas
from lekin_py.gui.gantt.marks.now_line import is_on_now_line, paint_now_line
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import moment_text


class NowCanvas(DeskCanvas):
    def __init__(self, desk: Desk) -> None:
        self._now_grip: float | None = None
        """While the line is held: how many pixels from it it was taken."""
        self._dragged_now: int | None = None
        super().__init__(desk)

    def ticks_at(self, x: float) -> int:
        return self.frame.round_ticks(self.frame.time_at(x), self.bars.problem.ticks_per_unit)

    def _can_take_now(self, point: QPointF) -> bool:
        is_free = not self.desk.is_busy and is_on_now_line(self.frame, self.bars.now, point)
        return is_free and self.operation_at(point) == NONE

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        super().drawBackground(painter, rect)
        if self._dragged_now is not None:
            problem = self.bars.problem
            time = problem.units(self._dragged_now)
            painter.save()
            painter.resetTransform()
            painter.setFont(self.font())
            paint_now_line(painter, self.frame, time, theme(), moment_text(time, problem.shop.time))
            painter.restore()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._let_go_of_now()
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton and self._can_take_now(event.position()):
            self._now_grip = event.position().x() - self.frame.x(self.bars.now or 0.0)
            self.stop_panning()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point, area = event.position(), self.frame.area
        if self._now_grip is None:
            if self._can_take_now(point):
                self.setCursor(Qt.CursorShape.SplitHCursor)
            else:
                self.unsetCursor()
            super().mouseMoveEvent(event)
        elif self._dragged_now is not None or self.has_left_press(point):
            self._dragged_now = self.ticks_at(min(max(point.x() - self._now_grip, area.left()), area.right()))
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if (ticks := self._dragged_now) is not None:
            self._pressed_at = None
            set_now(self.desk, ticks)
        self._let_go_of_now()
        super().mouseReleaseEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._now_grip is not None and event.key() == Qt.Key.Key_Escape:
            self._pressed_at = None
            self._let_go_of_now()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._let_go_of_now()
        super().focusOutEvent(event)

    def _let_go_of_now(self) -> None:
        self._now_grip = self._dragged_now = None
        self.viewport().update()
