"""The bar itself: its colour, and the hatching of its setup."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Boxes, Frame
from lekin_py.gui.gantt.marks.shapes import fill_boxes

_MOST_ROUNDED_BARS = 700


def paint_bodies(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    """Fill each bar with its job's colour. Many bars lose their round corners, and take one call for each colour."""
    boxes, palette, color = frame.boxes(bars, shown), bars.looks.colors, bars.looks.color[bars.operation[shown]]
    if len(shown) <= _MOST_ROUNDED_BARS:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for index in np.argsort(-boxes[:, 2], kind="stable").tolist():
            painter.setBrush(QColor(palette[color[index]]))
            painter.drawRoundedRect(QRectF(*boxes[index].tolist()), 3, 3)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        return
    # Of the bars that begin on one pixel, only the widest can be seen.
    widest_first = np.argsort(-boxes[:, 2])
    seen = widest_first[np.unique(boxes[widest_first, :2] @ [1, 1e6], return_index=True)[1]]
    seen = seen[np.argsort(color[seen])]
    for group in np.split(seen, np.flatnonzero(np.diff(color[seen])) + 1):
        fill_boxes(painter, boxes[group], QColor(palette[color[group[0]]]))


def paint_setups(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    shown = shown[bars.run_start[shown] > bars.start[shown]]
    hatch_setups(painter, frame.boxes(bars, shown), frame.clipped_x(bars.run_start[shown]), colors)


def hatch_setups(painter: QPainter, boxes: Boxes, run_left: Boxes, colors: Theme) -> None:
    setups = boxes.copy()
    setups[:, 2] = np.minimum(run_left - boxes[:, 0], boxes[:, 2])
    setups = setups[(setups[:, 2] >= 1) & (boxes[:, 2] >= 3)]
    fill_boxes(painter, setups, translucent(colors.surface, 0.5))
    fill_boxes(painter, setups[setups[:, 2] >= 3], QBrush(translucent(colors.text, 0.5), Qt.BrushStyle.BDiagPattern))
