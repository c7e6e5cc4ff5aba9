"""A machine's list, whose rows can be dragged within it or onto another machine."""

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QTableView

from lekin_py.gui.common.theme import theme, translucent


class StepsView(QTableView):
    """A table whose rows can be dragged. It only follows the mouse: the panel says what a position means."""

    taken = Signal(int)
    dragged = Signal(QPoint)
    dropped = Signal(bool)
    """False if the drag was cancelled."""

    def __init__(self) -> None:
        super().__init__()
        self._pressed: tuple[int, QPoint] | None = None
        self._is_dragging = False
        self.mark: tuple[QRect, bool] | None = None
        """Where the row would land, and whether it may."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        row = self.rowAt(point.y())
        self._pressed = (row, point) if row >= 0 and event.button() == Qt.MouseButton.LeftButton else None
        super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position().toPoint()
        if self._pressed is None:
            return
        if not self._is_dragging and (point - self._pressed[1]).manhattanLength() >= QApplication.startDragDistance():
            self._is_dragging = True
            self.taken.emit(self._pressed[0])
        if self._is_dragging:
            self.dragged.emit(point)
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        self._end(True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._is_dragging and event.key() == Qt.Key.Key_Escape:
            self._end(False)
        else:
            super().keyPressEvent(event)

    def _end(self, is_dropped: bool) -> None:
        was_dragging, self._is_dragging, self._pressed, self.mark = self._is_dragging, False, None, None
        self.viewport().update()
        if was_dragging:
            self.dropped.emit(is_dropped)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.mark is not None:
            box, color = self.mark[0], theme().good if self.mark[1] else theme().bad
            with QPainter(self.viewport()) as painter:
                painter.fillRect(box, QColor(color) if box.height() < 6 else translucent(color, 0.3))
