"""The drawing that marks share: finding the boxes of bars, and filling or outlining many at once."""

from collections.abc import Collection, Sequence

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPen

from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Boxes, Frame
from lekin_py.gui.platform import on_pyside

with on_pyside():
    from pyqtgraph.Qt.internals import PrimitiveArray

MOST_DRAWN = 600
"""Marks that are painted one by one stop at this many."""


def visible(frame: Frame, bars: Bars, operations: Collection[int] | Numbers) -> Numbers:
    """The bars of some operations, as far as they are in view."""
    wanted = operations if isinstance(operations, np.ndarray) else np.fromiter(operations, np.int64)
    in_view = frame.in_view(bars)
    return in_view[np.isin(bars.operation[in_view], wanted)]


def boxes_of(frame: Frame, bars: Bars, operations: Collection[int] | Numbers) -> list[QRectF]:
    """The rectangles of the bars of some operations: of those in view, the widest `MOST_DRAWN`."""
    boxes = frame.boxes(bars, visible(frame, bars, operations))
    return [QRectF(*box) for box in boxes[np.argsort(-boxes[:, 2])[:MOST_DRAWN]].tolist()]


def outline(painter: QPainter, boxes: Sequence[QRectF], pen: QPen, margin: float = 0.5) -> None:
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for box in boxes:
        painter.drawRoundedRect(box.adjusted(-margin, -margin, margin, margin), 3, 3)


def fill_boxes(painter: QPainter, boxes: Boxes, brush: QBrush | QColor) -> None:
    """Fill any number of rectangles in one call."""
    if len(boxes):
        rectangles = PrimitiveArray(QRectF, 4)
        rectangles.resize(len(boxes))
        rectangles.ndarray()[:] = boxes
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(brush)
        painter.drawRects(*rectangles.drawargs())
