"""The marks of maintenance: barrier tape on its bars, and a bracket around its window."""

import numpy as np
from PySide6.QtCore import QLineF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Boxes, Frame
from lekin_py.model.problem import NONE

_TAPE_LIGHT, _TAPE_DARK = "#ffd23f", "#14181d"
_MOST_BARS = 400


def paint_maintenance(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    if bars.looks.is_maintenance.any():
        paint_tape(painter, frame.boxes(bars, shown[bars.looks.is_maintenance[bars.operation[shown]]]))


def paint_tape(painter: QPainter, boxes: Boxes) -> None:
    """Paint barrier tape along the top and the foot of each box."""
    for left, top, width, height in boxes[np.argsort(-boxes[:, 2])[:_MOST_BARS]].tolist():
        thickness = min(max(height // 6, 2), 5)
        for y in (top + thickness / 2, top + height - thickness / 2):
            for color, dashes in ((_TAPE_LIGHT, []), (_TAPE_DARK, [1.0, 1.0])):
                pen = QPen(QColor(color), thickness, c=Qt.PenCapStyle.FlatCap)
                pen.setDashPattern(dashes)
                painter.setPen(pen)
                painter.drawLine(QLineF(left, y, left + width, y))


def paint_maintenance_window(painter: QPainter, frame: Frame, bars: Bars, job: int, colors: Theme) -> None:
    """Paint a bracket from a job's release to its due date, in each row where it has a bar."""
    left, right = frame.clipped_x(np.array([bars.looks.release[job], bars.looks.due[job]])).tolist()
    painter.setPen(QPen(QColor(colors.good), 2, Qt.PenStyle.DashLine))
    painter.setBrush(translucent(colors.good, 0.16))
    for row in set(bars.row[bars.looks.job[bars.operation] == job].tolist()) - {NONE}:
        painter.drawRect(frame.band(row, left, right - left).adjusted(0, 1, 0, -1))
