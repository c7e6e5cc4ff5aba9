"""The chart of the current schedule, on which bars can be dragged."""

from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QKeyEvent, QMouseEvent, QPainter

from lekin_py.gui.by_hand.commands import apply_by_hand
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.theme import theme
from lekin_py.gui.gantt.geometry.bars import Bars, Rows
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.gestures.drop_preview import Drag
from lekin_py.gui.gantt.marks import highlights
from lekin_py.gui.gantt.now_canvas import NowCanvas
from lekin_py.model.problem import NONE

_PREVIEWED_AT_ONCE = 3000
"""With more operations than this, the preview waits until the pointer rests."""
_REST_MILLISECONDS, _SCROLL_MILLISECONDS = 120, 30
_SCROLL_PIXELS = 14


class DragCanvas(NowCanvas):
    menu_wanted = Signal(object, object)
    """With the place on the screen, and the ticks that the mouse points at, if any."""

    def __init__(self, desk: Desk) -> None:
        self.drag: Drag | None = None
        self._taken: tuple[int, float] | None = None
        self._holding = False
        super().__init__(desk)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self._preview)
        self._scroll = QTimer(self, interval=_SCROLL_MILLISECONDS)
        self._scroll.timeout.connect(self._scroll_at_edge)

    def show_bars(self, bars: Bars, span: tuple[float, float] | None = None) -> None:
        if self.drag is not None and bars is not self.bars:
            self._end_drag()
        super().show_bars(bars, span)

    def paint_over(self, painter: QPainter, frame: Frame) -> None:
        if self.drag is None:
            super().paint_over(painter, frame)
        else:
            highlights.paint_locks_and_holds(painter, frame, self.bars, theme())
            self.drag.paint(painter, frame, theme())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.drag is not None:
            self._end_drag()
            return
        super().mousePressEvent(event)
        operation = self.operation_at(event.position())
        if event.button() == Qt.MouseButton.LeftButton and operation != NONE and not self.desk.is_busy:
            self._taken = operation, self.frame.time_at(event.position().x()) - float(self.bars.start[operation])
            self.stop_panning()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._taken is None or self.bars.timetable is None:
            super().mouseMoveEvent(event)
            return
        if self.drag is None and self.has_left_press(event.position()):
            if self.bars.rows is Rows.JOBS:
                self._end_drag()
                self.desk.tell("Bars can be dragged where the rows are machines or workers; see the View menu.")
                return
            self.drag = Drag(self.bars, self.bars.timetable, *self._taken, self.desk.objective)
            self.desk.select_operation(self.drag.operation)
            self._scroll.start()
        self._aim(event.position(), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))

    def _aim(self, pointer: QPointF, holding: bool) -> None:
        if self.drag is not None:
            self._holding = holding
            self.drag.aim(self.frame, pointer, holding)
            if len(self.bars.start) <= _PREVIEWED_AT_ONCE:
                self._preview()
            else:
                self._rest.start()
            self.viewport().update()

    def _preview(self) -> None:
        if self.drag is not None and self.drag.needs_preview:
            self.drag.preview()
            self.setCursor(Qt.CursorShape.ForbiddenCursor if self.drag.is_refused else Qt.CursorShape.ClosedHandCursor)
            self.viewport().update()

    def _scroll_at_edge(self) -> None:
        if self.drag is not None:
            area, pointer = self.frame.area.adjusted(4, 0, -4, 0), self.drag.pointer
            if not area.contains(pointer):
                across = (pointer.x() > area.right()) - (pointer.x() < area.left())
                down = (pointer.y() > area.bottom()) - (pointer.y() < area.top())
                self.pan(across * _SCROLL_PIXELS, down * _SCROLL_PIXELS)
                self._aim(pointer, self._holding)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._taken = self.drag, None
        if drag is None:
            super().mouseReleaseEvent(event)
            return
        self._preview()
        self._end_drag()
        if drag.is_refused:
            self.desk.tell(f"Not moved. {drag.message}.", alarm=True)
        elif (outcome := drag.outcome) is not None:
            apply_by_hand(self.desk, "Move operation", lambda _: outcome)

    def _end_drag(self) -> None:
        self.drag = self._taken = self._pressed_at = None
        self._rest.stop()
        self._scroll.stop()
        self.unsetCursor()
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.drag is None:
            super().keyPressEvent(event)
        elif event.key() == Qt.Key.Key_Escape:
            self._end_drag()
        elif event.key() == Qt.Key.Key_Shift:
            self._aim(self.drag.pointer, holding=True)

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if self.drag is not None and event.key() == Qt.Key.Key_Shift:
            self._aim(self.drag.pointer, holding=False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._end_drag()
        super().focusOutEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        ticks = None
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.desk.select_operation(self.operation_at(QPointF(event.pos())))
            if self.bars.timetable is not None and event.pos().x() >= self.frame.area.left():
                ticks = self.ticks_at(event.pos().x())
        self.menu_wanted.emit(event.globalPos(), ticks)
