"""Painting the bars. Only what is in view is drawn, in one call for each colour, and text only where it fits."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import DARK, Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Rows
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks import axes
from lekin_py.gui.gantt.marks.bar_labels import paint_labels
from lekin_py.gui.gantt.marks.now_line import paint_now_line, paint_past
from lekin_py.gui.gantt.marks.transfer_lots import paint_lots, paint_maintenance

Operations = NDArray[np.int64]
Boxes = NDArray[np.float64]
_MOST_ROUNDED_BARS = 700
_MOST_TEXTS = 900
_MOST_MARKERS = 400


def paint_chart(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """The bars and their surroundings. The names of the rows and the time axis lie outside the frame's area."""
    area = frame.area
    painter.save()
    painter.setClipRect(area)
    axes.paint_ground(painter, frame, bars, colors)
    shade = partial(axes.paint_closed_time, painter, frame, bars, colors)
    paint_operations(painter, frame, bars, frame.in_view(bars), colors, shade)
    paint_past(painter, frame, bars.now, colors)
    if bars.rows is Rows.JOBS:
        for job in frame.rows_in_view(len(bars.labels)):
            paint_due_date(painter, frame, float(bars.looks.due[job]), job, job + 1, colors)
    painter.restore()


def paint_operations(
    painter: QPainter, frame: Frame, bars: Bars, operations: Operations, colors: Theme, shade: Callable[[], None]
) -> None:
    """`shade` paints closed time, which lies over the bars and under their text."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    boxes = frame.boxes(bars, operations)
    _paint_bars(painter, bars, operations, boxes)
    paint_setups(painter, boxes, frame.clipped_x(bars.run_start[operations]), colors)
    paint_maintenance(painter, boxes[bars.looks.is_maintenance[operations]])
    shade()
    paint_labels(painter, frame, bars, operations, colors)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    paint_lots(painter, frame, bars, operations[bars.passes_lots[operations]])
    paint_late_marks(painter, boxes[bars.ends_late[operations]], colors)


def paint_faded_texts(painter: QPainter, frame: Frame, bars: Bars, operations: Operations, colors: Theme) -> None:
    """Bars that have faded into a dark ground swallow their dark text, so it is written again in light ink."""
    if colors is DARK:
        paint_labels(painter, frame, bars, operations, colors, is_faded=True)


def paint_axes(painter: QPainter, frame: Frame, bars: Bars, whole: QRectF, colors: Theme) -> None:
    area = frame.area
    labels = QRectF(whole.left(), area.top(), area.left() - whole.left(), area.height())
    axes.paint_row_labels(painter, frame, bars, labels, colors)
    axes.paint_time_axis(painter, frame, bars, QRectF(whole.topLeft(), QPointF(whole.right(), area.top())), colors)
    paint_now_line(painter, frame, bars.now, colors)


def fill_boxes(painter: QPainter, boxes: Boxes, brush: QBrush | QColor) -> None:
    if len(boxes):
        rectangles = PrimitiveArray(QRectF, 4)
        rectangles.resize(len(boxes))
        rectangles.ndarray()[:] = boxes
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(brush)
        painter.drawRects(*rectangles.drawargs())


def _paint_bars(painter: QPainter, bars: Bars, operations: Operations, boxes: Boxes) -> None:
    colors, color = bars.looks.colors, bars.looks.color[operations]
    if len(operations) <= _MOST_ROUNDED_BARS:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for place in np.argsort(-boxes[:, 2], kind="stable").tolist():
            painter.setBrush(QColor(colors[color[place]]))
            painter.drawRoundedRect(QRectF(*boxes[place].tolist()), 3, 3)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        return
    # Of the bars that begin on one pixel, only the widest can be seen.
    widest_first = np.argsort(-boxes[:, 2])
    seen = widest_first[np.unique(boxes[widest_first, :2] @ [1, 1e6], return_index=True)[1]]
    seen = seen[np.argsort(color[seen])]
    for group in np.split(seen, np.flatnonzero(np.diff(color[seen])) + 1):
        fill_boxes(painter, boxes[group], QColor(colors[color[group[0]]]))


def paint_setups(painter: QPainter, boxes: Boxes, run_left: Boxes, colors: Theme) -> None:
    setups = boxes.copy()
    setups[:, 2] = np.minimum(run_left - boxes[:, 0], boxes[:, 2])
    setups = setups[(setups[:, 2] >= 1) & (boxes[:, 2] >= 3)]
    fill_boxes(painter, setups, translucent(colors.surface, 0.5))
    fill_boxes(painter, setups[setups[:, 2] >= 3], QBrush(translucent(colors.text, 0.5), Qt.BrushStyle.BDiagPattern))


def paint_late_marks(painter: QPainter, boxes: Boxes, colors: Theme) -> None:
    """A flag at the top right corner of a late job's last bar."""
    boxes = boxes[boxes[:, 2] >= 2] if len(boxes) > _MOST_MARKERS else boxes
    painter.setPen(QPen(QColor(colors.surface), 1))
    painter.setBrush(QColor(colors.bad))
    for left, top, width, height in boxes[:_MOST_MARKERS].tolist():
        size, right = min(11, height), left + width + 0.5
        painter.drawPolygon(
            QPolygonF([QPointF(right - size, top - 0.5), QPointF(right, top - 0.5), QPointF(right, top + size)])
        )


def paint_due_date(
    painter: QPainter, frame: Frame, due: float, first_row: float, last_row: float, colors: Theme
) -> None:
    if frame.first_time <= due <= frame.last_time:
        top, bottom = max(frame.y(first_row), frame.area.top()), min(frame.y(last_row), frame.area.bottom())
        paint_due_mark(painter, frame.x(due), top, bottom, colors)


def paint_due_mark(painter: QPainter, x: float, top: float, bottom: float, colors: Theme) -> None:
    painter.setPen(QPen(QColor(colors.text), 1))
    painter.setBrush(QColor(colors.text))
    painter.drawLine(QLineF(x, top, x, bottom))
    painter.drawPolygon(QPolygonF([QPointF(x - 4, top), QPointF(x + 4, top), QPointF(x, top + 5)]))
