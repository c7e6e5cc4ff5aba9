"""The lines between bars: arrows along a job's route, and the critical chain."""

from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.shapes import MOST_DRAWN, boxes_of, outline


def paint_route(painter: QPainter, frame: Frame, bars: Bars, job: int, colors: Theme) -> None:
    """Paint an arrow to each operation of a job from each that it waits for."""
    for later in bars.problem.operations_of[job][:MOST_DRAWN]:
        for earlier in bars.problem.predecessors[later]:
            _arrow(painter, frame, bars, earlier, later, translucent(colors.text, 0.6))


def paint_chain(painter: QPainter, frame: Frame, bars: Bars, chain: Sequence[int], colors: Theme) -> None:
    """Paint red frames around the bars of a critical chain, and dotted lines between them."""
    outline(painter, boxes_of(frame, bars, chain), QPen(QColor(colors.bad), 1.8))
    if len(chain) <= MOST_DRAWN:
        painter.setPen(QPen(QColor(colors.bad), 1.2, Qt.PenStyle.DotLine))
        for earlier, later in pairwise(chain):
            if bars.row[earlier] != bars.row[later] and min(bars.row[earlier], bars.row[later]) >= 0:
                painter.drawLine(QLineF(*_link(frame, bars, earlier, later)))


def _overlap(bars: Bars, earlier: int, later: int) -> bool:
    return bool(bars.passes_lots[earlier] and bars.start[later] < bars.end[earlier])


def _link(frame: Frame, bars: Bars, earlier: int, later: int) -> tuple[QPointF, QPointF]:
    """The ends of a line between two bars. It leaves the first at its end, or at its first lot if they overlap."""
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
