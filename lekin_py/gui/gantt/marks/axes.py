"""What surrounds the bars: the striped rows with their names, the grid and the time axis."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.time_axis import AxisLabel, axis_labels
from lekin_py.gui.gantt.marks.now_line import is_under_handle, paint_now_line

AXIS_HEIGHT = 28
_WIDEST_LABELS = 220
_BOTTLENECK = "bottleneck"


def label_width(bars: Bars, font: QFont) -> int:
    longest = sorted(bars.labels, key=len)[-20:] + [_BOTTLENECK] * bool(bars.bottleneck_rows)
    widest = max(map(QFontMetricsF(font).horizontalAdvance, longest), default=0)
    return int(min(max(widest + 28, 64), _WIDEST_LABELS))


def _labels(painter: QPainter, frame: Frame, bars: Bars) -> list[AxisLabel]:
    gap = painter.fontMetrics().horizontalAdvance("Wed 28 Mar") + 14
    return axis_labels(frame.first_time, frame.last_time, bars.problem.shop.time, gap / frame.pixels_per_unit)


def _paint_stripes(painter: QPainter, frame: Frame, bars: Bars, area: QRectF, colors: Theme) -> None:
    painter.fillRect(area, QColor(colors.surface))
    for row in frame.rows_in_view(len(bars.labels)):
        if row in bars.bottleneck_rows or bars.row_list[row].group % 2:
            color = QColor(colors.notice if row in bars.bottleneck_rows else colors.stripe)
            painter.fillRect(frame.band(row, area.left(), area.width()), color)


def paint_ground(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    area = frame.area
    _paint_stripes(painter, frame, bars, area, colors)
    bottom = min(area.bottom(), frame.y(len(bars.labels)))
    for label in _labels(painter, frame, bars):
        painter.setPen(QPen(translucent(colors.line, 1 if label.major else 0.55), 1))
        painter.drawLine(QLineF(round(frame.x(label.time)), area.top(), round(frame.x(label.time)), bottom))


def _middle_in_view(frame: Frame, row: int) -> float:
    """Where a row's name stands. That of a tall row stays in view for as long as a plain row's worth of it does."""
    top, bottom, half = frame.y(row), frame.y(row + 1), frame.row_height / 2
    middle = (max(top, frame.area.top()) + min(bottom, frame.area.bottom())) / 2
    return min(max(middle, top + half), bottom - half)


def _paint_row_labels(painter: QPainter, frame: Frame, bars: Bars, area: QRectF, colors: Theme) -> None:
    painter.save()
    painter.setClipRect(area)
    _paint_stripes(painter, frame, bars, area, colors)
    metrics = painter.fontMetrics()
    every = int(metrics.height() * 0.8 / frame.row_height) + 1
    painter.setPen(QColor(colors.text))
    for row in frame.rows_in_view(len(bars.labels)):
        if row % every == 0:
            text = metrics.elidedText(bars.labels[row], Qt.TextElideMode.ElideMiddle, int(area.width()) - 22)
            place = QPointF(area.left() + 14, _middle_in_view(frame, row) + metrics.capHeight() / 2)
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


def _paint_time_axis(painter: QPainter, frame: Frame, bars: Bars, area: QRectF, colors: Theme) -> None:
    painter.fillRect(area, QColor(colors.surface))
    painter.setPen(QColor(colors.line))
    painter.drawLine(QLineF(area.left(), area.bottom() - 1, area.right(), area.bottom() - 1))
    for label in _labels(painter, frame, bars):
        x, width = round(frame.x(label.time)), painter.fontMetrics().horizontalAdvance(label.text)
        painter.setPen(QColor(colors.line))
        painter.drawLine(QLineF(x, area.bottom() - 6, x, area.bottom() - 1))
        if x + width / 2 < area.right() and not is_under_handle(frame, bars.now, x - width / 2, x + width / 2):
            painter.setPen(QColor(colors.text if label.major else colors.faint))
            painter.drawText(QPointF(x - width / 2, area.bottom() - 10), label.text)


def paint_axes(painter: QPainter, frame: Frame, bars: Bars, whole: QRectF, colors: Theme) -> None:
    area = frame.area
    labels = QRectF(whole.left(), area.top(), area.left() - whole.left(), area.height())
    _paint_row_labels(painter, frame, bars, labels, colors)
    _paint_time_axis(painter, frame, bars, QRectF(whole.topLeft(), QPointF(whole.right(), area.top())), colors)
    paint_now_line(painter, frame, bars.now, colors)
