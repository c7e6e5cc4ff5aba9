"""The shade on time in which a machine or worker is off, and the hatching that tells an outage from a night."""

from itertools import islice

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.model.shop.working_time import ALWAYS_OPEN, Span, WorkingTime

CLOSED_OPACITY = 0.72
_MOST_IN_A_ROW = 100
_PIXELS_FOR_A_CLOSED_SPAN = 3


def paint_closed_time(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """Shade the time in which the rows are closed. It lies over the bars, so that a pause in the work shows."""
    if bars.rows not in (Rows.MACHINES, Rows.WORKERS):
        return
    unit = bars.problem.ticks_per_unit
    first, last = int(frame.first_time * unit), int(frame.last_time * unit) + 1
    most = int(frame.area.width() / _PIXELS_FOR_A_CLOSED_SPAN)
    spans: dict[WorkingTime, list[Span]] = {ALWAYS_OPEN: []}
    shade = translucent(colors.closed, CLOSED_OPACITY)
    for row in frame.rows_in_view(len(bars.labels)):
        if (hours := bars.row_list[row].hours) not in spans:
            found = list(islice(hours.closed_spans(first, last), most))
            spans[hours] = found if len(found) < most else []
        available, top = bars.row_list[row].available, round(frame.y(row))
        height = round(frame.y(row + 1)) - top
        for start, end in ((0, min(available, last)), *spans[hours]):
            start = max(start, first, available if end > available else 0)
            if start < end and (start >= available or end == min(available, last)):
                left = round(frame.x(start / unit))
                painter.fillRect(QRectF(left, top, round(frame.x(end / unit)) - left, height), shade)
    _paint_outages(painter, frame, bars, colors)


def _paint_outages(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    word = "Down" if bars.rows is Rows.MACHINES else "Away"
    for row in frame.rows_in_view(len(bars.labels)):
        if spans := bars.row_list[row].outages_between(frame.first_time, frame.last_time):
            edges, top = frame.clipped_x(np.array(spans, float)), round(frame.y(row)) + 1
            for left, right in edges[np.argsort(edges[:, 0] - edges[:, 1])[:_MOST_IN_A_ROW]].tolist():
                box = QRectF(left, top, max(right - left, 1), max(round(frame.y(row + 1)) - top - 2, 1))
                paint_outage_box(painter, box, colors)
                _paint_label(painter, box.intersected(frame.area), word, colors)


def paint_outage_box(painter: QPainter, box: QRectF, colors: Theme) -> None:
    painter.setPen(QPen(QColor(colors.bad), 1))
    painter.setBrush(QBrush(translucent(colors.bad, 0.55), Qt.BrushStyle.DiagCrossPattern))
    painter.drawRect(box)


def _paint_label(painter: QPainter, box: QRectF, text: str, colors: Theme) -> None:
    """Write a word along the top of a box, or up the side of a narrow one."""
    metrics = painter.fontMetrics()
    tag = QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.capHeight() + 5)
    is_upright = tag.width() > box.width()
    along, across = (box.height(), box.width()) if is_upright else (box.width(), box.height())
    if tag.width() > along or tag.height() > across:
        return
    painter.save()
    painter.translate(box.left(), box.top() + tag.width() * is_upright)
    painter.rotate(-90 * is_upright)
    painter.fillRect(tag, QColor(colors.bad))
    painter.setPen(QColor(colors.surface))
    painter.drawText(2, int(tag.height()) - 2, text)
    painter.restore()
