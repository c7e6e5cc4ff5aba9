"""The marks of what has moved between two schedules."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from lekin_py.gui.common.theme import DARK, Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.on_bars.labels import paint_faded_texts
from lekin_py.gui.gantt.marks.shapes import MOST_DRAWN, boxes_of, fill_boxes, outline, visible


def paint_moved(painter: QPainter, frame: Frame, bars: Bars, moved: Numbers, fade: bool, colors: Theme) -> None:
    """Paint a dashed frame around the bars that have moved, and perhaps fade the rest."""
    if fade:
        still = np.setdiff1d(frame.in_view(bars), visible(frame, bars, moved), assume_unique=True)
        fill_boxes(painter, frame.boxes(bars, still), translucent(colors.surface, 0.55 if colors is DARK else 0.65))
        if colors is DARK:
            _outline_in_own_color(painter, frame, bars, still)
        paint_faded_texts(painter, frame, bars, still, colors)
    if len(visible(frame, bars, moved)) <= MOST_DRAWN:
        outline(painter, boxes_of(frame, bars, moved), QPen(translucent(colors.text, 0.7), 1, Qt.PenStyle.DashLine))


def _outline_in_own_color(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers) -> None:
    """Outline faded bars, which in closed time would be lost in a dark ground."""
    boxes = frame.boxes(bars, shown)
    for index in np.argsort(-boxes[:, 2])[:MOST_DRAWN].tolist():
        pen = QPen(translucent(bars.color(shown[index]), 0.75), 1)
        outline(painter, [QRectF(*boxes[index].tolist())], pen, margin=-0.5)
