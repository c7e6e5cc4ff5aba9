"""The marks of maintenance and of transfer lots."""

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme, ink_on, translucent
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.model.problem import NONE
from lekin_py.model.timing.rules import lot_time

_TAPE_LIGHT, _TAPE_DARK = "#ffd23f", "#14181d"
_MOST_BARS, _MOST_LOT_TICKS = 400, 1500
_LEAST_PIXELS_FOR_A_LOT, _LEAST_WIDTH_FOR_LOTS = 5, 12


def paint_maintenance(painter: QPainter, boxes: NDArray[np.float64]) -> None:
    """Barrier tape along the top and the foot of each bar."""
    for left, top, width, height in boxes[np.argsort(-boxes[:, 2])[:_MOST_BARS]].tolist():
        thickness = min(max(height // 6, 2), 5)
        for y in (top + thickness / 2, top + height - thickness / 2):
            for color, dashes in ((_TAPE_LIGHT, []), (_TAPE_DARK, [1.0, 1.0])):
                pen = QPen(QColor(color), thickness, c=Qt.PenCapStyle.FlatCap)
                pen.setDashPattern(dashes)
                painter.setPen(pen)
                painter.drawLine(QLineF(left, y, left + width, y))


def paint_maintenance_window(painter: QPainter, frame: Frame, bars: Bars, job: int, colors: Theme) -> None:
    """A bracket from release to due date, in each row where the job has a bar."""
    left, right = frame.clipped_x(np.array([bars.looks.release[job], bars.looks.due[job]])).tolist()
    route = bars.problem.operations_of[job]
    painter.setPen(QPen(QColor(colors.good), 2, Qt.PenStyle.DashLine))
    painter.setBrush(translucent(colors.good, 0.16))
    for row in set(bars.row[route.start : route.stop].tolist()) - {NONE}:
        painter.drawRect(QRectF(left, frame.y(row) + 1, right - left, frame.row_height - 2))


def paint_lots(painter: QPainter, frame: Frame, bars: Bars, operations: NDArray[np.int64]) -> None:
    """Along a bar's foot: a wedge where the first lot leaves, and a tick for each later one if there is room."""
    boxes = frame.boxes(bars, operations)
    widest = np.argsort(-boxes[:, 2])[:_MOST_BARS]
    ticks_left = _MOST_LOT_TICKS
    for place in widest[boxes[widest, 2] >= _LEAST_WIDTH_FOR_LOTS].tolist():
        operation, (_, top, _, height) = int(operations[place]), boxes[place].tolist()
        ink, foot, size = ink_on(bars.looks.colors[bars.looks.color[operation]]), top + height, min(height / 3, 6)
        later = [frame.x(time) for time in _later_lots(frame, bars, operation, ticks_left)]
        ticks_left -= len(later)
        painter.setPen(QPen(translucent(ink, 0.6), 1))
        painter.drawLines([QLineF(round(x) + 0.5, foot - size, round(x) + 0.5, foot - 0.5) for x in later])
        paint_lot_wedge(painter, QPointF(frame.x(float(bars.first_lot[operation])), foot), size + 1, ink)


def paint_lot_wedge(painter: QPainter, foot: QPointF, height: float, ink: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(ink)
    painter.drawPolygon(QPolygonF([foot - QPointF(4, 0), foot + QPointF(4, 0), foot - QPointF(0, height)]))


def _later_lots(frame: Frame, bars: Bars, operation: int, most: int) -> list[float]:
    """When the lots between the first and the last are done."""
    problem, timetable, share = bars.problem, bars.timetable, bars.problem.lot_share[operation]
    assert timetable is not None and share is not None
    machine, worker = timetable.machine[operation], timetable.worker[operation]
    run = problem.run_time(operation, machine, NONE if worker == NONE else problem.crew_of_worker[worker])
    count, hours = math.ceil(1 / share), problem.working_time[machine]
    if count > most or run / count / problem.ticks_per_unit * frame.pixels_per_unit < _LEAST_PIXELS_FOR_A_LOT:
        return []
    start, setup = timetable.start[operation], timetable.setup[operation]
    return [
        hours.finish(start, setup + lot_time(run, lots * share)) / problem.ticks_per_unit for lots in range(2, count)
    ]
