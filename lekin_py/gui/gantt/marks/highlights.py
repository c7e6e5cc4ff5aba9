"""What is painted over the bars to point something out: a job, a chain, locks, holds and what has moved."""

from collections.abc import Collection, Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from lekin_py.gui.common.theme import DARK, Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks import axes
from lekin_py.gui.gantt.marks.layers import Operations, fill_boxes, paint_due_date, paint_faded_texts, paint_operations
from lekin_py.gui.gantt.marks.transfer_lots import paint_maintenance_window

_MOST_DRAWN = 600


def visible(frame: Frame, bars: Bars, operations: Collection[int] | Operations) -> Operations:
    wanted = operations if isinstance(operations, np.ndarray) else np.fromiter(operations, np.int64)
    return np.intersect1d(frame.in_view(bars), wanted, assume_unique=True)


def boxes_of(frame: Frame, bars: Bars, operations: Collection[int] | Operations) -> list[QRectF]:
    """The widest of those in view."""
    boxes = frame.boxes(bars, visible(frame, bars, operations))
    return [QRectF(*box) for box in boxes[np.argsort(-boxes[:, 2])[:_MOST_DRAWN]].tolist()]


def outline(painter: QPainter, boxes: Sequence[QRectF], pen: QPen, margin: float = 0.5) -> None:
    painter.setPen(pen)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for box in boxes:
        painter.drawRoundedRect(box.adjusted(-margin, -margin, margin, margin), 3, 3)


def paint_job(painter: QPainter, frame: Frame, bars: Bars, job: int, chain: Sequence[int], colors: Theme) -> None:
    """Everything fades but the job and its critical chain; arrows follow its route, and a line marks its due date."""
    problem = bars.problem
    route = problem.operations_of[job]
    painter.fillRect(frame.area, translucent(colors.surface, 0.55))
    shown = visible(frame, bars, {*route, *chain})
    paint_faded_texts(painter, frame, bars, np.setdiff1d(frame.in_view(bars), shown, assume_unique=True), colors)
    if problem.jobs[job].maintenance:
        paint_maintenance_window(painter, frame, bars, job, colors)
    paint_operations(painter, frame, bars, shown, colors, lambda: _shade_again(painter, frame, bars, shown, colors))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for later in route[:_MOST_DRAWN]:
        for earlier in problem.predecessors[later]:
            _arrow(painter, frame, bars, earlier, later, translucent(colors.text, 0.6))
    paint_due_date(painter, frame, float(bars.looks.due[job]), 0, len(bars.labels), colors)


def _shade_again(painter: QPainter, frame: Frame, bars: Bars, operations: Operations, colors: Theme) -> None:
    if len(operations) and bars.has_closed_time:
        region = QPainterPath()
        region.setFillRule(Qt.FillRule.WindingFill)
        for box in boxes_of(frame, bars, operations):
            region.addRect(box)
        painter.save()
        painter.setClipPath(region, Qt.ClipOperation.IntersectClip)
        axes.paint_closed_time(painter, frame, bars, colors)
        painter.restore()


def _overlap(bars: Bars, earlier: int, later: int) -> bool:
    return bool(bars.passes_lots[earlier] and bars.start[later] < bars.end[earlier])


def _link(frame: Frame, bars: Bars, earlier: int, later: int) -> tuple[QPointF, QPointF]:
    """From where the work leaves one bar, which is at its first lot if the two overlap, to the start of the other."""
    source, target = frame.box(bars, earlier), frame.box(bars, later)
    tail = QPointF(source.right(), source.center().y())
    if _overlap(bars, earlier, later):
        x = float(frame.clipped_x(bars.first_lot[[earlier]])[0])
        tail = QPointF(x, source.bottom() if target.top() > source.top() else source.top())
    return tail, QPointF(target.left(), target.center().y())


def _arrow(painter: QPainter, frame: Frame, bars: Bars, earlier: int, later: int, color: QColor) -> None:
    in_one_row = bars.row[earlier] == bars.row[later]
    if min(bars.row[earlier], bars.row[later]) < 0 or (in_one_row and not _overlap(bars, earlier, later)):
        return
    tail, tip = _link(frame, bars, earlier, later)
    path = QPainterPath(tail)
    bend = QPointF(min(max(abs(tip.x() - tail.x()) / 2, 16), 60), 0)
    leaving = QPointF(0, (tip.y() - tail.y()) / 2) if _overlap(bars, earlier, later) else bend
    path.cubicTo(tail + leaving, tip - bend, tip - QPointF(4, 0))
    painter.strokePath(path, QPen(color, 1.2))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(color)
    painter.drawPolygon(QPolygonF([tip, tip + QPointF(-6, -3.5), tip + QPointF(-6, 3.5)]))


def paint_chain(painter: QPainter, frame: Frame, bars: Bars, chain: Sequence[int], colors: Theme) -> None:
    outline(painter, boxes_of(frame, bars, chain), QPen(QColor(colors.bad), 1.8))
    if len(chain) <= _MOST_DRAWN:
        painter.setPen(QPen(QColor(colors.bad), 1.2, Qt.PenStyle.DotLine))
        for earlier, later in pairwise(chain):
            if bars.row[earlier] != bars.row[later] and min(bars.row[earlier], bars.row[later]) >= 0:
                painter.drawLine(QLineF(*_link(frame, bars, earlier, later)))


def paint_locks_and_holds(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """A dark foot and a padlock for a lock; a pause sign before a held bar."""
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


def paint_moved(painter: QPainter, frame: Frame, bars: Bars, moved: Operations, fade: bool, colors: Theme) -> None:
    """What has moved gets a dashed frame; the rest may fade."""
    if fade:
        still = np.setdiff1d(frame.in_view(bars), moved, assume_unique=True)
        fill_boxes(painter, frame.boxes(bars, still), translucent(colors.surface, 0.55 if colors is DARK else 0.65))
        if colors is DARK:
            _outline_in_own_color(painter, frame, bars, still)
        paint_faded_texts(painter, frame, bars, still, colors)
    if len(visible(frame, bars, moved)) <= _MOST_DRAWN:
        outline(painter, boxes_of(frame, bars, moved), QPen(translucent(colors.text, 0.7), 1, Qt.PenStyle.DashLine))


def _outline_in_own_color(painter: QPainter, frame: Frame, bars: Bars, operations: Operations) -> None:
    """A faded bar in closed time would be lost in a dark ground."""
    boxes = frame.boxes(bars, operations)
    for place in np.argsort(-boxes[:, 2])[:_MOST_DRAWN].tolist():
        pen = QPen(translucent(bars.looks.colors[bars.looks.color[operations[place]]], 0.75), 1)
        outline(painter, [QRectF(*boxes[place].tolist())], pen, margin=-0.5)


def moved_between(one: Bars, other: Bars) -> Operations:
    if len(one.start) != len(other.start):
        return np.zeros(0, np.int64)
    return np.flatnonzero((one.start != other.start) | (one.end != other.end) | (one.row != other.row))
