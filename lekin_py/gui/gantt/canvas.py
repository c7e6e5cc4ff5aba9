"""The chart on the screen. It zooms, selects and has tooltips, and hands each drag of the mouse to a `Gesture`."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.theme import theme
from lekin_py.gui.gantt.geometry.bars import Bars, moved_between
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.axes import AXIS_HEIGHT, label_width, paint_axes
from lekin_py.gui.gantt.marks.layers import paint_chart, paint_selected_job
from lekin_py.gui.gantt.marks.links import paint_chain
from lekin_py.gui.gantt.marks.moved import paint_moved
from lekin_py.gui.gantt.marks.on_bars.locks import paint_locks_and_holds
from lekin_py.gui.gantt.marks.shapes import boxes_of, outline, visible
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.gui.platform import on_pyside
from lekin_py.model.analysis.delays import critical_chain
from lekin_py.model.problem import NONE

with on_pyside():
    import pyqtgraph as pg

_ARROWS = {Qt.Key.Key_Left: (-1, 0), Qt.Key.Key_Right: (1, 0), Qt.Key.Key_Up: (0, -1), Qt.Key.Key_Down: (0, 1)}
_ROW_HEIGHTS = 18, 64
"""Rows share the window's height as long as they stay within these."""
_ZOOMED_ROW_HEIGHTS = 6, 160
_ZOOM_PER_NOTCH = 1.25
_REACH_PIXELS = 3


class Gesture:
    """One drag of the mouse on a canvas, from the press of a button to its release. The kinds are in `gestures`.

    A press that is released where it was made is a click, which selects a bar and finishes no gesture.
    """

    edits = False
    """It changes the schedule, so it cannot begin while a method runs, and ends when another schedule is shown."""
    moves_at_once = False
    """It follows the pointer even within the few pixels that still count as a click."""
    hides_selection = False
    hover_cursor: Qt.CursorShape | None = None
    """The cursor that shows where it could begin."""

    def __init__(self, canvas: "Canvas", pressed_at: QPointF) -> None:
        self.canvas, self.pressed_at = canvas, pressed_at
        self.pointer, self.keys = pressed_at, Qt.KeyboardModifier.NoModifier

    @staticmethod
    def begins(canvas: "Canvas", point: QPointF, button: Qt.MouseButton) -> bool:
        """Whether a press of `button` at `point` begins this kind of gesture."""
        raise NotImplementedError

    def move(self) -> None:
        """Follow a change of `pointer` or `keys`."""

    def finish(self) -> None:
        """Carry out what the drag asks for. It is not called if the drag is cancelled."""

    def close(self) -> None:
        """Tidy up when the drag ends in any way, before `finish`."""

    def paint(self, painter: QPainter, frame: Frame) -> None:
        """Paint over the chart and its axes."""


class Canvas(pg.GraphicsView):
    """A schedule's bars with the desk's selection. A pyqtgraph view box keeps the times and rows in view."""

    view_changed = Signal()
    menu_wanted = Signal(object, object)
    """With the point on the screen, and the ticks that the mouse points at, if any."""

    def __init__(self, desk: Desk, gestures: Sequence[type[Gesture]]) -> None:
        """Make an empty chart. A press of a button begins the first of `gestures` that wants it."""
        super().__init__(background=None)
        self.desk, self.bars, self.hint = desk, Bars(desk.problem, None), ""
        self.shows_critical_path = False
        self.counterpart: Bars | None = None
        """The schedule that this one is compared with."""
        self._gestures = gestures
        self.gesture: Gesture | None = None
        self._is_dragging = False
        """The pointer has gone too far from the press for that to be a click."""
        self.setAccessibleName("Gantt chart")
        self.view_box = pg.ViewBox(enableMouse=False, enableMenu=False, invertY=True, defaultPadding=0)
        self.view_box.disableAutoRange()
        self.setCentralItem(self.view_box)
        self.setAcceptDrops(False)  # files that are dropped are for the window
        self.viewport().setAcceptDrops(False)
        self.setCacheMode(self.CacheModeFlag.CacheNone)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)
        self.view_box.sigRangeChanged.connect(self._on_range_changed)
        self._label_width = 0
        self._shows_all = True
        self.span = self.bars.whole_span
        self._chosen_row_height: float | None = None
        self.show_bars(self.bars)
        desk.selection_changed.connect(self._follow_selection)
        desk.theme_changed.connect(self.viewport().update)

    @property
    def frame(self) -> Frame:
        (first_time, last_time), (first_row, last_row) = self.view_box.viewRange()
        width, height = max(self.width() - self._label_width, 1), max(self.height() - AXIS_HEIGHT, 1)
        return Frame(QRectF(self._label_width, AXIS_HEIGHT, width, height), first_time, last_time, first_row, last_row)

    def show_bars(self, bars: Bars, span: tuple[float, float] | None = None) -> None:
        """Show other bars. The view stays where the user has put it; until then it shows `span`, or all the bars."""
        if self.gesture and self.gesture.edits and bars is not self.bars:
            self.end_gesture()
        self.bars = bars
        self._label_width = label_width(bars, self.font())
        first, last = self.span = span or bars.whole_span
        least = 4 / bars.problem.ticks_per_unit
        self.view_box.setLimits(xMin=min(first, -0.01 * last), xMax=last + (last - first) / 2, minXRange=least)
        if self._shows_all:
            self.view_box.setXRange(first, last)
        self.scroll_to_row(self.frame.first_row)
        self._on_range_changed()

    def fit(self) -> None:
        self._shows_all, self._chosen_row_height = True, None
        self.show_bars(self.bars, self.span)

    def show_times(self, first: float, last: float) -> None:
        self._shows_all = False
        self.view_box.setXRange(first, last)

    def zoom(self, factor: float, around: float | None = None) -> None:
        frame = self.frame
        factor = min(factor, (frame.last_time - frame.first_time) * self.bars.problem.ticks_per_unit / 4)
        centre = (frame.first_time + frame.last_time) / 2 if around is None else around
        self.show_times(*(centre + (edge - centre) / factor for edge in (frame.first_time, frame.last_time)))

    def pan(self, x_pixels: float, y_pixels: float) -> None:
        frame = self.frame
        if shift := x_pixels / frame.pixels_per_unit:
            self.show_times(frame.first_time + shift, frame.last_time + shift)
        self.scroll_to_row(frame.first_row + y_pixels / frame.row_height)

    def scroll_to_row(self, first_row: float) -> None:
        height, count = self.frame.area.height(), max(len(self.bars.labels), 1)
        least, most = (limit * self.bars.row_growth for limit in _ROW_HEIGHTS)
        rows = height / (self._chosen_row_height or min(max(height / count, least), most))
        first_row = max(min(first_row, count - rows), 0)
        self.view_box.setYRange(first_row, first_row + rows)

    def operation_at(self, point: QPointF) -> int:
        frame = self.frame
        if not frame.area.contains(point):
            return NONE
        return self.bars.at(frame.time_at(point.x()), frame.row_at(point.y()), _REACH_PIXELS / frame.pixels_per_unit)

    def ticks_at(self, x: float) -> int:
        """A round time near a pixel."""
        return self.frame.round_ticks(self.frame.time_at(x), self.bars.problem.ticks_per_unit)

    @property
    def _shows_open_shop(self) -> bool:
        return self.bars.timetable is not None and self.bars.problem is self.desk.problem

    def chain(self) -> list[int]:
        """The selected job's critical chain, or else the whole schedule's if that is asked for."""
        timetable, job = self.bars.timetable, self.desk.selected_job
        if timetable is None or not timetable.end or (job == NONE and not self.shows_critical_path):
            return []
        job = timetable.problem.job_of[int(self.bars.end.argmax())] if job == NONE else job
        return critical_chain(timetable, job)

    def _follow_selection(self) -> None:
        operation, job = self.desk.selected_operation, self.desk.selected_job
        if self._shows_open_shop and job != NONE and self.isVisible():
            wanted = np.array([operation] if operation != NONE else self.bars.problem.operations_of[job])
            wanted = wanted[self.bars.row[wanted] >= 0]
            if len(wanted) and not len(visible(self.frame, self.bars, wanted)):
                self._bring_into_view(int(wanted[0]))
        self.viewport().update()

    def _bring_into_view(self, operation: int) -> None:
        frame, bars = self.frame, self.bars
        if bars.end[operation] < frame.first_time or bars.start[operation] > frame.last_time:
            self.pan(frame.x(float(bars.start[operation])) - frame.area.center().x(), 0)
        if bars.row[operation] not in frame.rows_in_view(len(bars.labels)):
            self.pan(0, frame.y(float(bars.row[operation])) - frame.area.center().y())

    def _on_range_changed(self) -> None:
        self.viewport().update()
        self.view_changed.emit()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph passes None while the view is being made
            self.scroll_to_row(self.frame.first_row)

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        frame = self.frame
        painter.save()
        painter.resetTransform()
        painter.setFont(self.font())
        paint_chart(painter, frame, self.bars, theme())
        painter.save()
        painter.setClipRect(frame.area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._shows_open_shop:
            self._paint_highlights(painter, frame)
        painter.restore()
        paint_axes(painter, frame, self.bars, QRectF(self.rect()), theme())
        if self.gesture and self._is_dragging:
            self.gesture.paint(painter, frame)
        if self.hint:
            painter.setPen(QColor(theme().faint))
            painter.drawText(frame.area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.hint)
        painter.restore()

    def _paint_highlights(self, painter: QPainter, frame: Frame) -> None:
        """Paint the marks that only the screen has: the selection, the critical chain, locks and what has moved."""
        bars, colors, job, chain = self.bars, theme(), self.desk.selected_job, self.chain()
        if self.gesture and self.gesture.hides_selection and self._is_dragging:
            paint_locks_and_holds(painter, frame, bars, colors)
            return
        if job != NONE:
            paint_selected_job(painter, frame, bars, job, chain, colors)
        if self.counterpart is not None:
            paint_moved(painter, frame, bars, moved_between(bars, self.counterpart), job == NONE, colors)
        paint_chain(painter, frame, bars, chain, colors)
        paint_locks_and_holds(painter, frame, bars, colors)
        if (operation := self.desk.selected_operation) != NONE:
            outline(painter, boxes_of(frame, bars, [operation]), QPen(QColor(colors.text), 2.2), 1.5)

    def _gesture_for(self, point: QPointF, button: Qt.MouseButton) -> type[Gesture] | None:
        allowed = (kind for kind in self._gestures if not (kind.edits and self.desk.is_busy))
        return next((kind for kind in allowed if kind.begins(self, point, button)), None)

    def end_gesture(self) -> None:
        """Let go of the gesture without carrying it out."""
        if self.gesture:
            self.gesture.close()
        self.gesture, self._is_dragging = None, False
        self.unsetCursor()
        self.viewport().update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        was_editing = self.gesture and self.gesture.edits and self._is_dragging  # a second button cancels
        self.end_gesture()
        if not was_editing and (kind := self._gesture_for(event.position(), event.button())):
            self.gesture = kind(self, event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (gesture := self.gesture) is None:
            kind = self._gesture_for(event.position(), Qt.MouseButton.LeftButton)
            self.setCursor((kind and kind.hover_cursor) or Qt.CursorShape.ArrowCursor)
            return
        gesture.pointer, gesture.keys = event.position(), event.modifiers()
        distance = (gesture.pointer - gesture.pressed_at).manhattanLength()
        self._is_dragging |= distance >= QApplication.startDragDistance()
        if self._is_dragging or gesture.moves_at_once:
            gesture.move()
            self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, was_dragging = self.gesture, self._is_dragging
        self.end_gesture()
        if gesture and was_dragging:
            gesture.finish()
        elif gesture and event.button() == Qt.MouseButton.LeftButton:
            self.desk.select_operation(self.operation_at(gesture.pressed_at))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_plain = event.key(), not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if self.gesture and key == Qt.Key.Key_Escape:
            self.end_gesture()
        elif self._is_dragging:
            self._follow_shift(event)
        elif key == Qt.Key.Key_Escape:
            self.desk.select()
        elif key in _ARROWS and is_plain and (self.bars.row >= 0).any():
            self.desk.select_operation(self.bars.neighbour(self.desk.selected_operation, *_ARROWS[Qt.Key(key)]))
        else:
            event.ignore()

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        self._follow_shift(event)

    def _follow_shift(self, event: QKeyEvent) -> None:
        """Tell a drag that Shift has gone down or up."""
        if self.gesture and self._is_dragging and event.key() == Qt.Key.Key_Shift:
            keys, shift = self.gesture.keys, Qt.KeyboardModifier.ShiftModifier
            self.gesture.keys = keys | shift if event.type() == QEvent.Type.KeyPress else keys & ~shift
            self.gesture.move()
            self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.end_gesture()
        super().focusOutEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not any(kind.edits for kind in self._gestures):
            return
        ticks = None
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            self.desk.select_operation(self.operation_at(QPointF(event.pos())))
            if self.bars.timetable is not None and event.pos().x() >= self.frame.area.left():
                ticks = self.ticks_at(event.pos().x())
        self.menu_wanted.emit(event.globalPos(), ticks)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom over the bars; scroll over the names or with Shift; size the rows with Ctrl."""
        frame, point, turn = self.frame, event.position(), event.angleDelta()
        factor = _ZOOM_PER_NOTCH ** (turn.y() / 120)
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            row = frame.row_at(point.y())
            self._chosen_row_height = min(
                max(frame.row_height * factor, _ZOOMED_ROW_HEIGHTS[0]), _ZOOMED_ROW_HEIGHTS[1]
            )
            self.scroll_to_row(row - (point.y() - AXIS_HEIGHT) / self._chosen_row_height)
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier or point.x() < frame.area.left():
            self.pan(0, -(turn.y() or turn.x()) * 0.6)
        elif abs(turn.x()) > abs(turn.y()):
            self.pan(-turn.x() * 0.6, 0)
        else:
            self.zoom(factor, frame.time_at(point.x()))
        event.accept()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.operation_at(event.position()) == NONE:
            self.fit()
        else:
            self.mousePressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == Qt.NativeGestureType.ZoomNativeGesture:
            self.zoom(1 + event.value(), self.frame.time_at(event.position().x()))
            return True
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            operation = self.operation_at(QPointF(event.pos()))
            if operation == NONE or self.bars.timetable is None:
                QToolTip.hideText()
            else:
                box = self.frame.box(self.bars, operation).toRect().adjusted(-_REACH_PIXELS, -4, _REACH_PIXELS, 4)
                QToolTip.showText(event.globalPos(), bar_tooltip(self.bars.timetable, operation), self.viewport(), box)
            return True
        return bool(super().viewportEvent(event))
