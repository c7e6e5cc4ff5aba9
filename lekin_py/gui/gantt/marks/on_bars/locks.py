"""The marks of locks and holds."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter, QPen

from lekin_py.gui.common.theme import Theme
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.shapes import boxes_of, fill_boxes, outline, visible


def paint_locks_and_holds(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """Paint a dark foot and a padlock on each locked bar, and a pause sign before each that the planner holds.

    One that the program holds gets only a faint dot.
    """
    if bars.timetable is None or not bars.timetable.sequences.holds:
        return
    feet = frame.boxes(bars, visible(frame, bars, bars.locked))
    feet[:, 1], feet[:, 3] = feet[:, 1] + feet[:, 3] - 2, 3
    fill_boxes(painter, feet, QColor(colors.text))
    ink = QColor("#14181d")
    for box in boxes_of(frame, bars, bars.locked):
        if box.width() >= 12 and box.height() >= 14:
            painter.fillRect(QRectF(box.left() + 2, box.top() + 5, 7, 5), ink)
            outline(painter, [QRectF(box.left() + 4, box.top() + 2.5, 3, 5)], QPen(ink, 1))
    for box in boxes_of(frame, bars, bars.held):
        for offset in (8, 4):
            painter.fillRect(QRectF(box.left() - offset, box.center().y() - 4, 2, 8), QColor(colors.text))
    for box in boxes_of(frame, bars, bars.held_by_program):
        if box.width() >= 6:
            painter.fillRect(QRectF(box.left() - 5, box.center().y() - 1.5, 3, 3), QColor(colors.faint))
