"""Two axes with round numbers and a grid, for small charts that are painted alike on screen and on paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from lekin_py.gui.common.theme import Theme
from lekin_py.gui.common.widgets import bolded, one_line
from lekin_py.model.shop.parts import Number
from lekin_py.model.text.formatting import number_text

LEFT, CENTRE, RIGHT = Qt.AlignmentFlag.AlignLeft, Qt.AlignmentFlag.AlignHCenter, Qt.AlignmentFlag.AlignRight


def write(
    painter: QPainter, box: QRectF, text: str, color: str, side: Qt.AlignmentFlag = LEFT, bold: bool = False
) -> None:
    """Paint one line of plain text, shortened if it does not fit."""
    plain = QFont(painter.font())
    painter.setFont(bolded(plain, bold))
    painter.setPen(QColor(color))
    fitting = painter.fontMetrics().elidedText(one_line(text), Qt.TextElideMode.ElideRight, math.ceil(box.width()))
    painter.drawText(box, side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip, fitting)
    painter.setFont(plain)


def width_of(painter: QPainter, text: str, bold: bool = False) -> float:
    return QFontMetricsF(bolded(painter.font(), bold), painter.device()).horizontalAdvance(text) + 2


@dataclass(frozen=True)
class Scale:
    """The range of an axis. If it `is_whole`, only whole numbers are marked."""

    least: float
    most: float
    is_whole: bool

    @classmethod
    def around(cls, values: Sequence[Number]) -> "Scale":
        least, most = min(values), max(values)
        margin = (most - least) * 0.12 or max(abs(most) * 0.05, 1)
        return cls(least - margin, most + margin, all(isinstance(value, int) for value in values))

    def share(self, value: float) -> float:
        return (value - self.least) / (self.most - self.least)

    def marks(self, most_marks: float) -> list[Number]:
        least_gap = max((self.most - self.least) / max(most_marks, 2), 1 if self.is_whole else 1e-6)
        power = 10 ** math.floor(math.log10(least_gap))
        gap = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least_gap)
        return [count * gap for count in range(math.ceil(self.least / gap), math.floor(self.most / gap) + 1)]


class Plot:
    """Two axes and their grid.

    Making one paints its axes into `whole`; `area` is what is left for the data.
    """

    def __init__(self, painter: QPainter, whole: QRectF, x: Scale, y: Scale, colors: Theme, x_title: str) -> None:
        self._x, self._y = x, y
        line = painter.fontMetrics().height()
        y_marks = y.marks(whole.height() / (3 * line))
        indent = max((width_of(painter, number_text(mark)) for mark in y_marks), default=0) + 6
        self.area = area = whole.adjusted(indent, 4, 0, -2 * line - 6)
        for mark in y_marks:
            height = self.point(0, mark).y()
            painter.setPen(QColor(colors.line))
            painter.drawLine(QPointF(area.left(), height), QPointF(area.right(), height))
            box = QRectF(whole.left(), height - line / 2, indent - 6, line)
            write(painter, box, number_text(mark), colors.faint, RIGHT)
        for mark in x.marks(area.width() / (width_of(painter, f"{x.most:,.0f}") + 36)):
            place, width = self.point(mark, 0).x(), width_of(painter, number_text(mark))
            painter.setPen(QColor(colors.line))
            painter.drawLine(QPointF(place, area.top()), QPointF(place, area.bottom()))
            box = QRectF(min(place - width / 2, whole.right() - width + 4), area.bottom() + 3, width, line)
            write(painter, box, number_text(mark), colors.faint, CENTRE)
        painter.setPen(QColor(colors.faint))
        painter.drawPolyline([area.topLeft(), area.bottomLeft(), area.bottomRight()])
        write(painter, QRectF(area.left(), whole.bottom() - line, area.width(), line), x_title, colors.text, CENTRE)

    def point(self, x: float, y: float) -> QPointF:
        area = self.area
        return QPointF(area.left() + self._x.share(x) * area.width(), area.bottom() - self._y.share(y) * area.height())
