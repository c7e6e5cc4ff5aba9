"""The marks of work that has begun.

Finished work is pale. All begun work has an outline and a sign: solid, with a tick or an arrowhead, where the floor
has reported it, and dotted, with a question mark or a hollow arrowhead, where it is only assumed.
"""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme, ink_on, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Boxes, Frame
from lekin_py.gui.gantt.marks.shapes import MOST_DRAWN, fill_boxes

SIGN_WIDTH = 12
_LEAST_FOR_OUTLINE, _LEAST_FOR_SIGN = (4, 5), (26, 11)
_HEIGHT_WITH_CORNER = 34
"""From this height on, the sign stands in a corner and leaves the whole width to the name."""
_TICK, _ARROWHEAD = ((-3.5, 0), (-1, 3), (3.5, -3.5)), ((-2.5, -3.5), (3.5, 0), (-2.5, 3.5))


def paint_finished(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    if bars.has_begun_work:
        pale(painter, frame.boxes(bars, shown[bars.is_finished[bars.operation[shown]]]), colors)


def pale(painter: QPainter, boxes: Boxes, colors: Theme) -> None:
    fill_boxes(painter, boxes, translucent(colors.surface, 0.6))


def paint_states(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    """Paint the outlines and signs. They lie above closed time, in which work may have been done."""
    if not bars.has_begun_work:
        return
    shown = shown[bars.has_begun[bars.operation[shown]]]
    boxes = frame.boxes(bars, shown)
    fitting = np.flatnonzero((boxes[:, 2:] >= _LEAST_FOR_OUTLINE).all(axis=1) | (bars.start == bars.end)[shown])
    widest = fitting[np.argsort(-boxes[fitting, 2])[:MOST_DRAWN]]
    for bar, sides in zip(shown[widest].tolist(), boxes[widest].tolist(), strict=True):
        operation, box = bars.operation[bar], QRectF(*sides)
        is_finished, is_reported = bool(bars.is_finished[operation]), bool(bars.is_reported[operation])
        paint_state_outline(painter, box, is_finished, is_reported, colors)
        box.setLeft(max(box.left(), frame.area.left()))
        if box.width() >= _LEAST_FOR_SIGN[0] and box.height() >= _LEAST_FOR_SIGN[1]:
            y = box.top() + 8 if box.height() >= _HEIGHT_WITH_CORNER else box.center().y()
            ink = QColor(colors.text) if is_finished else ink_on(bars.color(bar))
            if not is_finished:  # the ink must have its ground, even in a pause
                painter.fillRect(QRectF(box.left() + 1, y - 5, SIGN_WIDTH, 10), QColor(bars.color(bar)))
            paint_sign(painter, QPointF(box.left() + 7.5, y), is_finished, is_reported, ink)


def room_for_signs(bars: Bars, shown: Numbers, widths: Boxes, heights: Boxes) -> NDArray[np.int64]:
    """How many pixels at the left of each bar its name must leave free."""
    has_sign = bars.has_begun[bars.operation[shown]] & (widths >= _LEAST_FOR_SIGN[0]) & (heights >= _LEAST_FOR_SIGN[1])
    return np.where(has_sign & (heights < _HEIGHT_WITH_CORNER), SIGN_WIDTH, 0)


def paint_state_outline(painter: QPainter, box: QRectF, is_finished: bool, is_reported: bool, colors: Theme) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    style = Qt.PenStyle.SolidLine if is_reported else Qt.PenStyle.DotLine
    painter.setPen(QPen(QColor(colors.faint if is_finished else colors.text), 1, style))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRect(box.adjusted(0, 0, -1, -1))


def paint_sign(painter: QPainter, centre: QPointF, is_finished: bool, is_reported: bool, ink: QColor) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(QPen(ink, 1.6 if is_finished else 1))
    painter.setBrush(ink if is_reported else Qt.BrushStyle.NoBrush)
    if not is_finished:
        painter.drawPolygon(QPolygonF([centre + QPointF(*corner) for corner in _ARROWHEAD]))
    elif is_reported:
        painter.drawPolyline(QPolygonF([centre + QPointF(*corner) for corner in _TICK]))
    else:
        metrics = painter.fontMetrics()
        painter.drawText(centre + QPointF(-metrics.horizontalAdvance("?") / 2, metrics.capHeight() / 2), "?")
