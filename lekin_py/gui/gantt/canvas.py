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
from lekin_py.gui.gantt.marks.shapes import boxes_of, outline
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.gui.platform import on_pyside
from lekin_py.model.analysis.delays import critical_chain
from lekin_py.model.analysis.states import job_state_text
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
        self._gestures, self._chosen_bar = gestures, NONE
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
        (first_time, last_time), (top, bottom) = self.view_box.viewRange()
        width, height = max(self.width() - self._label_width, 1), max(self.height() - AXIS_HEIGHT, 1)
        area = QRectF(self._label_width, AXIS_HEIGHT, width, height)
        return Frame(area, first_time, last_time, top, bottom, self.bars.heights)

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
        self.scroll_to(self.frame.first_depth)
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
        self.scroll_to(frame.first_depth + y_pixels / frame.row_height)

    def scroll_to(self, depth: float) -> None:
        height, count = self.frame.area.height(), self.bars.heights.total
        least, most = (limit * self.bars.row_growth for limit in _ROW_HEIGHTS)
        rows = height / (self._chosen_row_height or min(max(height / count, least), most))
        depth = max(min(depth, count - rows), 0)
        self.view_box.setYRange(depth, depth + rows)

    def operation_at(self, point: QPointF) -> int:
        return NONE if (bar := self.bar_at(point)) == NONE else int(self.bars.operation[bar])

    def select_bar(self, bar: int) -> None:
        self._chosen_bar = bar
        key = None if bar == NONE else self.bars.problem.operation_keys[int(self.bars.operation[bar])]
        self.desk.select_operation(NONE if key is None else self.desk.problem.operation_numbers.get(key, NONE))
        self._follow_selection()

    @property
    def selected_job(self) -> int:
        """The number of the selected job in the shop of these bars, or NONE."""
        return self.bars.problem.job_numbers.get(self.desk.selection.job or "", NONE)

    @property
    def selected_operation(self) -> int:
        chosen = self.desk.selection
        return self.bars.problem.operation_numbers.get((chosen.job or "", chosen.operation or ""), NONE)

    @property
    def selected_bar(self) -> int:
        """The bar of the selected operation: the one that was chosen here, if it has several."""
        bar, operation = self._chosen_bar, self.selected_operation
        return bar if 0 <= bar < len(self.bars.operation) and self.bars.operation[bar] == operation else operation

    def bar_at(self, point: QPointF) -> int:
        frame = self.frame
        if not frame.area.contains(point):
            return NONE
        return self.bars.at(frame.time_at(point.x()), frame.row_at(point.y()), _REACH_PIXELS / frame.pixels_per_unit)

    def ticks_at(self, x: float) -> int:
        """A round time near a pixel."""
        return self.frame.round_ticks(self.frame.time_at(x), self.bars.problem.ticks_per_unit)

    def chain(self) -> list[int]:
        """The selected job's critical chain, or else the whole schedule's if that is asked for."""
        timetable, job = None if self.bars.is_record else self.bars.timetable, self.selected_job
        if timetable is None or not timetable.end or (job == NONE and not self.shows_critical_path):
            return []
        job = timetable.problem.job_of[timetable.end.index(max(timetable.end))] if job == NONE else job
        return [] if job_state_text(timetable, job) == "finished" else critical_chain(timetable, job)

    def _follow_selection(self) -> None:
        bar, job = self.selected_bar, self.selected_job
        if self.bars.timetable is not None and job != NONE and self.isVisible():
            wanted = np.array([bar] if bar != NONE else self.bars.problem.operations_of[job])
            wanted, frame = wanted[self.bars.row[wanted] >= 0], self.frame
            _, top, _, height = frame.boxes(self.bars, np.intersect1d(frame.in_view(self.bars), wanted)).T
            if len(wanted) and not ((top + height > frame.area.top()) & (top < frame.area.bottom())).any():
                self._bring_into_view(int(wanted[0]))
        self.viewport().update()

    def _bring_into_view(self, bar: int) -> None:
        frame, bars = self.frame, self.bars
        if bars.end[bar] < frame.first_time or bars.start[bar] > frame.last_time:
            self.pan(frame.x(float(bars.start[bar])) - frame.area.center().x(), 0)
        if (box := frame.box(bars, bar)).bottom() <= frame.area.top() or box.top() >= frame.area.bottom():
            self.pan(0, box.top() - frame.area.center().y())

    def _on_range_changed(self) -> None:
        self.viewport().update()
        self.view_changed.emit()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if event is not None:  # pyqtgraph passes None while the view is being made
            self.scroll_to(self.frame.first_depth)

    def drawBackground(self, painter: QPainter, rect: QRectF) -> None:
        frame = self.frame
        painter.save()
        painter.resetTransform()
        painter.setFont(self.font())
        paint_chart(painter, frame, self.bars, theme())
        painter.save()
        painter.setClipRect(frame.area)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.bars.timetable is not None:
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
        bars, colors, job, chain = self.bars, theme(), self.selected_job, self.chain()
        if self.gesture and self.gesture.hides_selection and self._is_dragging:
            paint_locks_and_holds(painter, frame, bars, colors)
            return
        if job != NONE:
            paint_selected_job(painter, frame, bars, job, chain, colors)
        if self.counterpart is not None:
            paint_moved(painter, frame, bars, moved_between(bars, self.counterpart), job == NONE, colors)
        paint_chain(painter, frame, bars, chain, colors)
        paint_locks_and_holds(painter, frame, bars, colors)
        if (operation := self.selected_operation) != NONE:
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
            self.select_bar(self.bar_at(gesture.pressed_at))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, is_plain = event.key(), not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if self.gesture and key == Qt.Key.Key_Escape:
            self.end_gesture()
        elif self._is_dragging:
            self._follow_shift(event)
        elif key == Qt.Key.Key_Escape:
            self.desk.select()
        elif key in _ARROWS and is_plain and (self.bars.row >= 0).any():
            self.select_bar(self.bars.neighbour(self.selected_bar, *_ARROWS[Qt.Key(key)]))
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
            self.select_bar(self.bar_at(QPointF(event.pos())))
            if self.bars.timetable is not None and event.pos().x() >= self.frame.area.left():
                ticks = self.ticks_at(event.pos().x())
        self.menu_wanted.emit(event.globalPos(), ticks)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Zoom over the bars; scroll over the names or with Shift; size the rows with Ctrl."""
        frame, point, turn = self.frame, event.position(), event.angleDelta()
        factor = _ZOOM_PER_NOTCH ** (turn.y() / 120)
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            depth = self.bars.heights.depth(frame.row_at(point.y()))
            self._chosen_row_height = min(
                max(frame.row_height * factor, _ZOOMED_ROW_HEIGHTS[0]), _ZOOMED_ROW_HEIGHTS[1]
            )
            self.scroll_to(depth - (point.y() - AXIS_HEIGHT) / self._chosen_row_height)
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
            bar = self.bar_at(QPointF(event.pos()))
            if bar == NONE or self.bars.timetable is None:
                QToolTip.hideText()
            else:
                box = self.frame.box(self.bars, bar).toRect().adjusted(-_REACH_PIXELS, -4, _REACH_PIXELS, 4)
                text = bar_tooltip(self.bars.timetable, int(self.bars.operation[bar]), self.bars.is_record)
                QToolTip.showText(event.globalPos(), text, self.viewport(), box)
            return True
        return bool(super().viewportEvent(event))
