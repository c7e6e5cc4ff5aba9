"""The line along the top of a bar for as long as its worker is there. Only shops with setters need it."""

import numpy as np
from PySide6.QtGui import QColor, QPainter

from lekin_py.gui.common.theme import Theme
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Boxes, Frame
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.marks.shapes import fill_boxes

_LEAST_WIDTH, _LEAST_HEIGHT = 4, 8


def shows_attendance(bars: Bars) -> bool:
    return bars.looks.has_setters and bars.timetable is not None and bars.rows is not Rows.WORKERS


def paint_attendance(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    if shows_attendance(bars):
        shown = shown[bars.attended_until[bars.operation[shown]] > bars.start[shown]]
        boxes, right = frame.boxes(bars, shown), frame.clipped_x(bars.attended_until[bars.operation[shown]])
        fits = (boxes[:, 2] >= _LEAST_WIDTH) & (boxes[:, 3] >= _LEAST_HEIGHT)
        paint_attended_lines(painter, boxes[fits], right[fits], colors)


def paint_attended_lines(painter: QPainter, boxes: Boxes, right: Boxes, colors: Theme) -> None:
    """Paint a line along the top of each box, as far as `right`."""
    lines = boxes.copy()
    lines[:, 2], lines[:, 3] = np.clip(right - boxes[:, 0], 1, boxes[:, 2]), np.where(boxes[:, 3] < 24, 2, 3)
    fill_boxes(painter, lines, QColor(colors.text))
