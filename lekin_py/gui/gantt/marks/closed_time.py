"""Painting the times at which a machine is down, so that they cannot be taken for a night."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Rows
from lekin_py.gui.gantt.geometry.frame import Frame

_LABEL = "Down"
_MOST_IN_A_ROW = 100


def paint_down_times(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    if bars.rows is not Rows.MACHINES:
        return
    for row in frame.rows_in_view(len(bars.labels)):
        if spans := bars.looks.down_between(row, frame.first_time, frame.last_time):
            edges, top = frame.clipped_x(np.array(spans, float)), round(frame.y(row)) + 1
            for left, right in edges[np.argsort(edges[:, 0] - edges[:, 1])[:_MOST_IN_A_ROW]].tolist():
                box = QRectF(left, top, max(right - left, 1), max(round(frame.y(row + 1)) - top - 2, 1))
                paint_down_box(painter, box, colors)
                _paint_label(painter, box.intersected(frame.area), colors)


def paint_down_box(painter: QPainter, box: QRectF, colors: Theme) -> None:
    painter.setPen(QPen(QColor(colors.bad), 1))
    painter.setBrush(QBrush(translucent(colors.bad, 0.55), Qt.BrushStyle.DiagCrossPattern))
    painter.drawRect(box)


def _paint_label(painter: QPainter, box: QRectF, colors: Theme) -> None:
    """Along the top, or up the side of a narrow box."""
    metrics = painter.fontMetrics()
    tag = QRectF(0, 0, metrics.horizontalAdvance(_LABEL) + 4, metrics.capHeight() + 5)
    is_upright = tag.width() > box.width()
    along, across = (box.height(), box.width()) if is_upright else (box.width(), box.height())
    if tag.width() > along or tag.height() > across:
        return
    painter.save()
    painter.translate(box.left(), box.top() + tag.width() * is_upright)
    painter.rotate(-90 * is_upright)
    painter.fillRect(tag, QColor(colors.bad))
    painter.setPen(QColor(colors.surface))
    painter.drawText(2, int(tag.height()) - 2, _LABEL)
    painter.restore()
