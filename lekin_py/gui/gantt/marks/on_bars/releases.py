"""The mark of an operation's own release: a diamond at that date, tied to the bar by a dotted line."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Frame

_MOST_MARKS, _RADIUS = 200, 5


def paint_releases(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    """Mark the releases of the bars; among too many, those that lie nearest to their bars."""
    if not bars.looks.has_own_releases:
        return
    dates = bars.looks.own_release[bars.operation[shown]]
    marked = np.flatnonzero(dates >= frame.first_time)
    marked = marked[np.argsort(bars.start[shown[marked]] - dates[marked])[:_MOST_MARKS]]
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    boxes, across = frame.boxes(bars, shown[marked]).tolist(), frame.clipped_x(dates[marked]).tolist()
    for bar, (left, top, _, _), x in zip(shown[marked].tolist(), boxes, across, strict=True):
        if x < left:
            painter.setPen(QPen(QColor(colors.text), 1, Qt.PenStyle.DotLine))
            painter.drawLine(QLineF(x, top - 0.5, left, top - 0.5))
        paint_diamond(painter, QPointF(x, top + 1), bars.color(bar), colors)


def paint_diamond(painter: QPainter, centre: QPointF, color: str, colors: Theme) -> None:
    painter.setPen(QPen(QColor(colors.text), 1.3))
    painter.setBrush(QColor(color))
    corners = (-_RADIUS, 0), (0, -_RADIUS), (_RADIUS, 0), (0, _RADIUS)
    painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))
