"""The chart on the screen: it zooms, pans and has tooltips."""

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QMouseEvent, QNativeGestureEvent, QPainter, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QToolTip

from lekin_py.gui.common.theme import theme
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.axes import AXIS_HEIGHT, label_width
from lekin_py.gui.gantt.marks.layers import paint_axes, paint_chart
from lekin_py.gui.gantt.tooltip import bar_tooltip
from lekin_py.model.problem import NONE

_ROW_HEIGHTS = 18, 64
"""Rows share the window's height as long as they stay within these."""
_ZOOMED_ROW_HEIGHTS = 6, 160
_ZOOM_PER_NOTCH = 1.25
_REACH_PIXELS = 3


class Canvas(pg.GraphicsView):
    """A pyqtgraph view box keeps the range in view, with time along x and rows along y."""

    view_changed = Signal()

    def __init__(self, bars: Bars) -> None:
        super().__init__(background=None)
        self.bars, self.hint = bars, ""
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
        self.span = bars.whole_span
        self._chosen_row_height: float | None = None
        self._panning_from: QPointF | None = None
        self.show_bars(bars)

    @property
    def frame(self) -> Frame:
        (first_time, last_time), (first_row, last_row) = self.view_box.viewRange()
        width, height = max(self.width() - self._label_width, 1), max(self.height() - AXIS_HEIGHT, 1)
        return Frame(QRectF(self._label_width, AXIS_HEIGHT, width, height), first_time, last_time, first_row, last_row)

    def show_bars(self, bars: Bars, span: tuple[float, float] | None = None) -> None:
        """The view stays where the user has put it; until then it shows `span`, by default all the bars."""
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
        self.paint_over(painter, frame)
        painter.restore()
        paint_axes(painter, frame, self.bars, QRectF(self.rect()), theme())
        if self.hint:
            painter.setPen(QColor(theme().faint))
            painter.drawText(frame.area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.hint)
        painter.restore()

    def paint_over(self, painter: QPainter, frame: Frame) -> None:
        """For what a subclass adds to the bars."""

    def stop_panning(self) -> None:
        self._panning_from = None

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Over the bars the wheel zooms; over the names, or with Shift, it scrolls; with Ctrl it sizes the rows."""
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

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._panning_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._panning_from is not None:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            shift, self._panning_from = self._panning_from - event.position(), event.position()
            self.pan(shift.x(), shift.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._panning_from = None
        self.unsetCursor()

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
