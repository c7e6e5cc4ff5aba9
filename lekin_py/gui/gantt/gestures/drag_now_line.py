"""Dragging the now line."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from lekin_py.gui.by_hand.changes import set_now
from lekin_py.gui.common.theme import theme
from lekin_py.gui.gantt.canvas import Canvas, Gesture
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.now_line import is_on_now_line, paint_now_line
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import moment_text


class DragNowLine(Gesture):
    """Shows a second now line under the pointer, and sets now to it at the end."""

    edits, hover_cursor = True, Qt.CursorShape.SplitHCursor

    def __init__(self, canvas: Canvas, pressed_at: QPointF) -> None:
        super().__init__(canvas, pressed_at)
        self._grip = pressed_at.x() - canvas.frame.x(canvas.bars.now or 0.0)
        """How many pixels from the line it was taken."""
        canvas.setCursor(Qt.CursorShape.SplitHCursor)

    @staticmethod
    def begins(canvas: Canvas, point: QPointF, button: Qt.MouseButton) -> bool:
        is_on_line = button == Qt.MouseButton.LeftButton and is_on_now_line(canvas.frame, canvas.bars.now, point)
        return is_on_line and canvas.operation_at(point) == NONE

    def _ticks(self) -> int:
        area = self.canvas.frame.area
        return self.canvas.ticks_at(min(max(self.pointer.x() - self._grip, area.left()), area.right()))

    def paint(self, painter: QPainter, frame: Frame) -> None:
        problem = self.canvas.bars.problem
        time = problem.units(self._ticks())
        paint_now_line(painter, frame, time, theme(), moment_text(time, problem.shop.time))

    def finish(self) -> None:
        set_now(self.canvas.desk, self._ticks())
