"""Painting what surrounds the bars: the rows and their names, the time axis, and closed time."""

from itertools import islice

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Rows
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.time_axis import Mark, time_marks
from lekin_py.gui.gantt.marks.closed_time import paint_down_times
from lekin_py.gui.gantt.marks.now_line import is_under_handle
from lekin_py.model.shop.working_time import ALWAYS_OPEN, Span, WorkingTime

AXIS_HEIGHT = 28
_WIDEST_LABELS = 220
_BOTTLENECK = "bottleneck"
_PIXELS_FOR_A_CLOSED_SPAN = 3


def label_width(bars: Bars, font: QFont) -> int:
    longest = sorted(bars.labels, key=len)[-20:] + [_BOTTLENECK] * bool(bars.bottleneck_rows)
    widest = max(map(QFontMetricsF(font).horizontalAdvance, longest), default=0)
    return int(min(max(widest + 28, 64), _WIDEST_LABELS))


def _marks(painter: QPainter, frame: Frame, bars: Bars) -> list[Mark]:
    gap = painter.fontMetrics().horizontalAdvance("Wed 28 Mar") + 14
    return time_marks(frame.first_time, frame.last_time, bars.problem.shop.time, gap / frame.pixels_per_unit)


def _paint_stripes(painter: QPainter, frame: Frame, bars: Bars, area: QRectF, colors: Theme) -> None:
    painter.fillRect(area, QColor(colors.surface))
    for row in frame.rows_in_view(len(bars.labels)):
        if row in bars.bottleneck_rows or bars.groups[row] % 2:
            color = QColor(colors.notice if row in bars.bottleneck_rows else colors.stripe)
            painter.fillRect(QRectF(area.left(), frame.y(row), area.width(), frame.row_height), color)


def paint_ground(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    area = frame.area
    _paint_stripes(painter, frame, bars, area, colors)
    bottom = min(area.bottom(), frame.y(len(bars.labels)))
    for mark in _marks(painter, frame, bars):
        painter.setPen(QPen(translucent(colors.line, 1 if mark.major else 0.55), 1))
        painter.drawLine(QLineF(round(frame.x(mark.time)), area.top(), round(frame.x(mark.time)), bottom))


def paint_closed_time(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """Over the bars, so that a pause in the work shows."""
    if bars.rows is not Rows.MACHINES:
        return
    problem, unit = bars.problem, bars.problem.ticks_per_unit
    first, last = int(frame.first_time * unit), int(frame.last_time * unit) + 1
    most = int(frame.area.width() / _PIXELS_FOR_A_CLOSED_SPAN)
    spans: dict[WorkingTime, list[Span]] = {ALWAYS_OPEN: []}
    shade = translucent(colors.closed, 0.72)
    for row in frame.rows_in_view(len(bars.labels)):
        if (hours := problem.working_time[row]) not in spans:
            found = list(islice(hours.closed_spans(first, last), most))
            spans[hours] = found if len(found) < most else []
        available, top = problem.available[row], round(frame.y(row))
        height = round(frame.y(row + 1)) - top
        for start, end in ((0, min(available, last)), *spans[hours]):
            start = max(start, first, available if end > available else 0)
            if start < end and (start >= available or end == min(available, last)):
                left = round(frame.x(start / unit))
                painter.fillRect(QRectF(left, top, round(frame.x(end / unit)) - left, height), shade)
    paint_down_times(painter, frame, bars, colors)


def paint_row_labels(painter: QPainter, frame: Frame, bars: Bars, area: QRectF, colors: Theme) -> None:
    painter.save()
    painter.setClipRect(area)
    _paint_stripes(painter, frame, bars, area, colors)
    metrics = painter.fontMetrics()
    every = int(metrics.height() * 0.8 / frame.row_height) + 1
    painter.setPen(QColor(colors.text))
    for row in frame.rows_in_view(len(bars.labels)):
        if row % every == 0:
            text = metrics.elidedText(bars.labels[row], Qt.TextElideMode.ElideMiddle, int(area.width()) - 22)
            place = QPointF(area.left() + 14, frame.y(row + 0.5) + metrics.capHeight() / 2)
            if row in bars.bottleneck_rows and frame.row_height >= 2 * metrics.height():
                painter.drawText(place + QPointF(0, metrics.height() / 2), _BOTTLENECK)
                place -= QPointF(0, metrics.height() / 2)
            painter.drawText(place, text)
    for row in bars.bottleneck_rows:
        _paint_hourglass(painter, QPointF(area.left() + 7, frame.y(row + 0.5)), min(frame.row_height / 2, 6), colors)
    painter.setPen(QColor(colors.line))
    painter.drawLine(QLineF(area.right() - 1, area.top(), area.right() - 1, area.bottom()))
    painter.restore()


def _paint_hourglass(painter: QPainter, centre: QPointF, half_height: float, colors: Theme) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colors.text))
    corners = (-4, -half_height), (4, -half_height), (-4, half_height), (4, half_height)
    painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in corners]))
    painter.restore()


def paint_time_axis(painter: QPainter, frame: Frame, bars: Bars, area: QRectF, colors: Theme) -> None:
    painter.fillRect(area, QColor(colors.surface))
    painter.setPen(QColor(colors.line))
    painter.drawLine(QLineF(area.left(), area.bottom() - 1, area.right(), area.bottom() - 1))
    for mark in _marks(painter, frame, bars):
        x, width = round(frame.x(mark.time)), painter.fontMetrics().horizontalAdvance(mark.text)
        painter.setPen(QColor(colors.line))
        painter.drawLine(QLineF(x, area.bottom() - 6, x, area.bottom() - 1))
        if x + width / 2 < area.right() and not is_under_handle(frame, bars.now, x - width / 2, x + width / 2):
            painter.setPen(QColor(colors.text if mark.major else colors.faint))
            painter.drawText(QPointF(x - width / 2, area.bottom() - 10), mark.text)
