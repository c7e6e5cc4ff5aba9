"""The start and end times beneath the bars of a small exported chart, as textbooks have them."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter

from lekin_py.gui.common.theme import Theme
from lekin_py.gui.gantt.geometry.bars import ROW_MARGIN, Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.model.shop.ticks import has_dates
from lekin_py.model.text.formatting import number_text

_MOST_OPERATIONS = 60
_FONT_PIXELS, _GAP = 10, 4


def shows_times(bars: Bars) -> bool:
    """Whether a picture gets times beneath its bars: they must be few, and dates are too long."""
    return 0 < len(bars.start) <= _MOST_OPERATIONS and not has_dates(bars.problem.shop.time)


def paint_times(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """Write each bar's start and end beneath it. A time that would run into the one before it is left out."""
    painter.save()
    font = painter.font()
    font.setPixelSize(_FONT_PIXELS)
    painter.setFont(font)
    painter.setPen(QColor(colors.text))
    for row in range(len(bars.labels)):
        free_from, own, foot = 0.0, bars.row == row, frame.y(row + 1) - ROW_MARGIN * frame.row_height
        for time in sorted({*bars.start[own].tolist(), *bars.end[own].tolist()}):
            text = number_text(time)
            width = painter.fontMetrics().horizontalAdvance(text)
            if (left := frame.x(time) - width / 2) >= free_from:
                painter.drawText(QPointF(left, foot + _FONT_PIXELS - 1), text)
                free_from = left + width + _GAP
    painter.restore()
