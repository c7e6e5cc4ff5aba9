"""The lines between bars: a job's route with its waits, its links with other orders, and the critical chain."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.marks.shapes import MOST_DRAWN, boxes_of, outline
from lekin_py.model.problem import Problem
from lekin_py.model.text.formatting import spoken_duration_text

_MOST_NAMED, _WIDEST_NAME = 12, 160


def linked_orders(problem: Problem, job: int) -> list[tuple[int, int]]:
    """The links between a job and those that it needs or is needed by, each as an earlier and a later operation."""
    route = problem.operations_of[job]
    needed = ((earlier, o) for o in route for earlier in problem.route_before[o] if earlier not in route)
    needing = ((o, later) for o in route for later in problem.successors[o] if later not in route)
    return [*needed, *needing][:MOST_DRAWN]


def paint_route(painter: QPainter, frame: Frame, bars: Bars, job: int, colors: Theme) -> None:
    """Paint a job's waits, and arrows: plain on its route, dotted where its sequence is free, bold between orders."""
    problem, route, ink = bars.problem, bars.problem.operations_of[job], translucent(colors.text, 0.6)
    fixed = [(earlier, o) for o in route[:MOST_DRAWN] for earlier in problem.route_before[o] if earlier in route]
    chosen = set(pairwise(_own_sequence(bars, job)[:MOST_DRAWN])).difference(fixed)
    orders = linked_orders(problem, job)
    for operation in dict.fromkeys(earlier for earlier, _ in (*fixed, *orders)):
        _paint_wait(painter, frame, bars, operation, colors)
    for links, pen in (
        (fixed, QPen(ink, 1.2)),
        (chosen, QPen(ink, 1.5, Qt.PenStyle.DotLine)),
        (orders, QPen(QColor(colors.accent), 2, Qt.PenStyle.DashLine)),
    ):
        for earlier, later in links:
            _arrow(painter, frame, bars, earlier, later, pen)
    _name_orders(painter, frame, bars, job, orders, colors)


def _name_orders(
    painter: QPainter, frame: Frame, bars: Bars, job: int, links: Sequence[tuple[int, int]], colors: Theme
) -> None:
    """Write the other order's name above its end of each link, since its bar may be too narrow for that."""
    metrics, taken = painter.fontMetrics(), list[QRectF]()
    for earlier, later in links[:_MOST_NAMED] if bars.rows is not Rows.JOBS else ():
        is_needed = bars.problem.job_of[later] == job
        other = earlier if is_needed else later
        name = metrics.elidedText(bars.text(other), Qt.TextElideMode.ElideMiddle, _WIDEST_NAME)
        text, box = f"{'needs' if is_needed else 'for'} {name}", frame.box(bars, other)
        tag = QRectF(0, 0, metrics.horizontalAdvance(text) + 8, metrics.height())
        tag.moveBottomLeft(QPointF(box.right() - tag.width() if is_needed else box.left() + 7, box.top() - 1))
        tag.moveTop(max(tag.top(), frame.area.top()))
        tag.moveLeft(min(max(tag.left(), frame.area.left()), frame.area.right() - tag.width()))
        while any(map(tag.intersects, taken)):
            tag.translate(0, -tag.height() - 1)
        if min(bars.row[earlier], bars.row[later]) >= 0 and box.intersects(frame.area):
            taken.append(tag)
            painter.fillRect(tag, QColor(colors.accent))
            painter.setPen(QColor(colors.on_accent))
            painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)


def _own_sequence(bars: Bars, job: int) -> Sequence[int]:
    """The sequence that the schedule has chosen for a job that may go in any order; none for any other."""
    if bars.timetable is None or not bars.problem.jobs[job].any_order:
        return ()
    return bars.timetable.on_resources[bars.problem.tools[bars.problem.operations_of[job][0]][-1].start]


def _shows_wait(bars: Bars, operation: int) -> bool:
    """A worker's row has no waits, since a setter's bar ends before the operation does."""
    return bool(bars.problem.wait[operation] and bars.row[operation] >= 0 and bars.rows is not Rows.WORKERS)


def _arrival_x(frame: Frame, bars: Bars, operation: int) -> float:
    """Where an operation's wait ends."""
    assert bars.timetable is not None
    ticks = bars.timetable.end[operation] + bars.problem.wait[operation]
    return float(frame.clipped_x(np.array([ticks / bars.problem.ticks_per_unit]))[0])


def _paint_wait(painter: QPainter, frame: Frame, bars: Bars, operation: int, colors: Theme) -> None:
    """Paint a thin tail with an end stroke behind a bar, and its length if there is room."""
    problem, box = bars.problem, frame.box(bars, operation)
    if not _shows_wait(bars, operation):
        return
    tail = QRectF(box.right(), box.center().y() - 2, _arrival_x(frame, bars, operation) - box.right(), 4)
    painter.setPen(QPen(QColor(colors.text), 1))
    painter.setBrush(QColor(bars.color(operation)))
    painter.drawRect(tail)
    painter.drawLine(QLineF(tail.right(), tail.top() - 3, tail.right(), tail.bottom() + 3))
    text = f"wait {spoken_duration_text(problem.units(problem.wait[operation]), problem.shop.time)}"
    plate = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 6, painter.fontMetrics().height())
    if plate.width() + 12 <= (in_view := tail.intersected(frame.area)).width():
        plate.moveCenter(QPointF(in_view.left() + 6 + plate.width() / 2, tail.center().y()))
        painter.fillRect(plate, QColor(colors.surface))
        painter.drawText(plate, Qt.AlignmentFlag.AlignCenter, text)


def paint_chain(painter: QPainter, frame: Frame, bars: Bars, chain: Sequence[int], colors: Theme) -> None:
    """Paint red frames around the bars of a critical chain, and dotted lines between them."""
    outline(painter, boxes_of(frame, bars, chain), QPen(QColor(colors.bad), 1.8))
    if len(chain) <= MOST_DRAWN:
        painter.setPen(QPen(QColor(colors.bad), 1.2, Qt.PenStyle.DotLine))
        for earlier, later in pairwise(chain):
            if bars.row[earlier] != bars.row[later] and min(bars.row[earlier], bars.row[later]) >= 0:
                painter.drawLine(QLineF(*_link(frame, bars, earlier, later)))


def _overlap(bars: Bars, earlier: int, later: int) -> bool:
    """Whether the later operation works on the first lots while the earlier still makes the rest."""
    begins = bars.run_start if bars.problem.sets_up_ahead[later] else bars.start
    return bool(bars.passes_lots[earlier] and begins[later] < bars.end[earlier])


def _link(frame: Frame, bars: Bars, earlier: int, later: int) -> tuple[QPointF, QPointF]:
    """The ends of a line between two bars. It leaves the first at its end, or at its first lot if they overlap.

    Work that the later one is set up ahead for reaches it at its run.
    """
    problem, source, target = bars.problem, frame.box(bars, earlier), frame.box(bars, later)
    tail, tip = QPointF(source.right(), source.center().y()), QPointF(target.left(), target.center().y())
    if _overlap(bars, earlier, later):
        x = float(frame.clipped_x(bars.first_lot[[earlier]])[0])
        tail = QPointF(x, source.bottom() if target.top() > source.top() else source.top())
    if earlier in problem.route_before[later] and problem.sets_up_ahead[later]:
        tip.setX(float(frame.clipped_x(bars.run_start[[later]])[0]))
    return tail, tip


def _arrow(painter: QPainter, frame: Frame, bars: Bars, earlier: int, later: int, pen: QPen) -> None:
    job_of = bars.problem.job_of
    is_evident = bars.row[earlier] == bars.row[later] and job_of[earlier] == job_of[later]
    if min(bars.row[earlier], bars.row[later]) < 0 or (is_evident and not _overlap(bars, earlier, later)):
        return
    tail, tip = _link(frame, bars, earlier, later)
    if (
        _shows_wait(bars, earlier)
        and earlier in bars.problem.route_before[later]
        and not _overlap(bars, earlier, later)
    ):
        tail.setX(_arrival_x(frame, bars, earlier))
    path = QPainterPath(tail)
    bend = QPointF(min(max(abs(tip.x() - tail.x()) / 2, 16), 60), 0)
    leaving = QPointF(0, (tip.y() - tail.y()) / 2) if _overlap(bars, earlier, later) else bend
    path.cubicTo(tail + leaving, tip - bend, tip - QPointF(4, 0))
    painter.strokePath(path, pen)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(pen.color())
    size = max(pen.widthF() / 1.4, 1)
    painter.drawPolygon(QPolygonF([tip, tip + QPointF(-6, -3.5) * size, tip + QPointF(-6, 3.5) * size]))
