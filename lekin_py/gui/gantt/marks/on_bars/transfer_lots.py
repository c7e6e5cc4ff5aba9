"""The marks of transfer lots along the foot of a bar."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme, ink_on, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.model.timing.rules import lot_time

_MOST_BARS, _MOST_LOT_TICKS = 400, 1500
_LEAST_PIXELS_FOR_A_LOT, _LEAST_WIDTH_FOR_LOTS = 5, 12


def paint_lots(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    """Paint a wedge where a bar's first lot leaves, and a tick for each later one if there is room."""
    if not bars.looks.has_lots:
        return
    shown = shown[bars.passes_lots[shown]]
    boxes = frame.boxes(bars, shown)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    widest = np.argsort(-boxes[:, 2])[:_MOST_BARS]
    ticks_left = _MOST_LOT_TICKS
    for place in widest[boxes[widest, 2] >= _LEAST_WIDTH_FOR_LOTS].tolist():
        bar, (_, top, _, height) = int(shown[place]), boxes[place].tolist()
        ink, foot, size = ink_on(bars.color(bar)), top + height, min(height / 3, 6)
        later = [frame.x(time) for time in _later_lots(frame, bars, int(bars.operation[bar]), ticks_left)]
        ticks_left -= len(later)
        painter.setPen(QPen(translucent(ink, 0.6), 1))
        painter.drawLines([QLineF(round(x) + 0.5, foot - size, round(x) + 0.5, foot - 0.5) for x in later])
        paint_lot_wedge(painter, QPointF(frame.x(float(bars.first_lot[bar])), foot), size + 1, ink)


def paint_lot_wedge(painter: QPainter, foot: QPointF, height: float, ink: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    painter.drawPolygon(QPolygonF([foot - QPointF(4, 0), foot + QPointF(4, 0), foot - QPointF(0, height)]))


def _later_lots(frame: Frame, bars: Bars, operation: int, most: int) -> list[float]:
    """When the lots between the first and the last are done."""
    problem, timetable, share = bars.problem, bars.timetable, bars.problem.lot_share[operation]
    assert timetable is not None and share is not None
    run = problem.run_time_with(operation, timetable.machine[operation], timetable.worker[operation])
    count, hours = math.ceil(1 / share), bars.hours(operation)
    if count > most or run / count / problem.ticks_per_unit * frame.pixels_per_unit < _LEAST_PIXELS_FOR_A_LOT:
        return []
    start, setup = timetable.start[operation], timetable.setup[operation]
    return [hours.end(start, setup, lot_time(run, lots * share)) / problem.ticks_per_unit for lots in range(2, count)]
