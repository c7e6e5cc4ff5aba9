"""Dragging a bar to another place in the schedule."""

from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QPainter

from lekin_py.gui.by_hand.changes import apply_by_hand
from lekin_py.gui.common.theme import theme
from lekin_py.gui.gantt.canvas import Canvas, Gesture
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.gestures.drop_preview import DropPreview
from lekin_py.model.problem import NONE
from lekin_py.workspace.by_hand.moves import locked_error

_PREVIEWED_AT_ONCE = 3000
"""With more operations than this, the preview waits until the pointer rests."""
_REST_MILLISECONDS, _SCROLL_MILLISECONDS = 120, 30
_SCROLL_PIXELS = 14


class DragBar(Gesture):
    """Moves an operation. It keeps a `DropPreview` up to date, and scrolls while the pointer is beyond an edge."""

    edits = hides_selection = True

    def __init__(self, canvas: Canvas, pressed_at: QPointF) -> None:
        super().__init__(canvas, pressed_at)
        self._bar = canvas.bar_at(pressed_at)
        self._grip = canvas.frame.time_at(pressed_at.x()) - float(canvas.bars.start[self._bar])
        self.drop: DropPreview | None = None
        self._rest = QTimer(canvas, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self._preview)
        self._scroll = QTimer(canvas, interval=_SCROLL_MILLISECONDS)
        self._scroll.timeout.connect(self._scroll_at_edge)

    @staticmethod
    def begins(canvas: Canvas, point: QPointF, button: Qt.MouseButton) -> bool:
        return button == Qt.MouseButton.LeftButton and canvas.operation_at(point) != NONE

    def move(self) -> None:
        canvas, bars = self.canvas, self.canvas.bars
        if bars.timetable is None or (bars.rows is Rows.JOBS and bars.resource(self._bar) == NONE):
            canvas.end_gesture()
            canvas.desk.tell(
                "This job’s route is fixed. Drag its bars where the rows are machines or workers; see the View menu."
            )
            return
        if (operation := int(bars.operation[self._bar])) in bars.timetable.problem.past:
            canvas.end_gesture()
            canvas.desk.tell(f"Not moved. {locked_error(bars.timetable, operation)}.", alarm=True)
            return
        if self.drop is None:
            self.drop = DropPreview(bars, bars.timetable, self._bar, self._grip, canvas.desk.objective)
            canvas.select_bar(self._bar)
            self._scroll.start()
        self.drop.aim(canvas.frame, self.pointer, holding=bool(self.keys & Qt.KeyboardModifier.ShiftModifier))
        if len(bars.start) <= _PREVIEWED_AT_ONCE:
            self._preview()
        else:
            self._rest.start()

    def _preview(self) -> None:
        if self.drop is not None:
            self.drop.preview()
            cursor = Qt.CursorShape.ForbiddenCursor if self.drop.is_refused else Qt.CursorShape.ClosedHandCursor
            self.canvas.setCursor(cursor)
            self.canvas.viewport().update()

    def _scroll_at_edge(self) -> None:
        area, pointer = self.canvas.frame.area.adjusted(4, 0, -4, 0), self.pointer
        if not area.contains(pointer):
            across = (pointer.x() > area.right()) - (pointer.x() < area.left())
            down = (pointer.y() > area.bottom()) - (pointer.y() < area.top())
            self.canvas.pan(across * _SCROLL_PIXELS, down * _SCROLL_PIXELS)
            self.move()

    def paint(self, painter: QPainter, frame: Frame) -> None:
        if self.drop is not None:
            painter.setClipRect(frame.area)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.drop.paint(painter, frame, theme())

    def close(self) -> None:
        for timer in (self._rest, self._scroll):
            timer.stop()
            timer.deleteLater()

    def finish(self) -> None:
        assert self.drop is not None
        self.drop.preview()
        if self.drop.is_refused:
            self.canvas.desk.tell(f"Not moved. {self.drop.message}.", alarm=True)
        elif (outcome := self.drop.outcome) is not None:
            apply_by_hand(self.canvas.desk, "Move operation", lambda _: outcome)
