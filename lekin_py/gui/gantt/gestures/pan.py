"""Dragging the chart's ground."""

from PySide6.QtCore import QPointF, Qt

from lekin_py.gui.gantt.canvas import Canvas, Gesture


class Pan(Gesture):
    """Moves the view with the pointer."""

    moves_at_once = True
    _last: QPointF | None = None

    @staticmethod
    def begins(canvas: Canvas, point: QPointF, button: Qt.MouseButton) -> bool:
        return button in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton)

    def move(self) -> None:
        shift, self._last = (self.pressed_at if self._last is None else self._last) - self.pointer, self.pointer
        self.canvas.setCursor(Qt.CursorShape.ClosedHandCursor)
        self.canvas.pan(shift.x(), shift.y())
