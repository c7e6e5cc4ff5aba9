"""Two objectives: a point for each schedule, and a line along those that no other beats in both."""

from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.plot import Plot, Scale, width_of, write
from lekin_py.gui.common.theme import translucent
from lekin_py.gui.log_book.symbols import paint_mark
from lekin_py.gui.objectives.contest import Contest, Spots
from lekin_py.workspace.log_book.comparison import non_dominated

_REACH = 11


def paint_scatter(painter: QPainter, whole: QRectF, contest: Contest) -> Spots:
    colors, contenders, line = contest.colors, contest.contenders, painter.fontMetrics().height()
    across, up = (Scale.around([each.values[axis] for each in contenders]) for axis in (0, 1))
    write(painter, QRectF(whole.left(), whole.top(), whole.width(), line), contest.objectives[1].title, colors.text)
    plot = Plot(painter, whole.adjusted(0, line + 2, 0, 0), across, up, colors, contest.objectives[0].title)
    points = [plot.point(*each.values) for each in contenders]
    rivals = [each.values for each in contenders if not each.caveat] or [each.values for each in contenders]
    front = [plot.point(*rivals[place]) for place in non_dominated(rivals)]
    stairs = [QPointF(front[0].x(), plot.area.top()), front[0]]
    for point, following in pairwise(front):
        stairs += [QPointF(following.x(), point.y()), following]
    stairs.append(QPointF(plot.area.right(), front[-1].y()))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(translucent(colors.faint, 0.08))
    painter.drawPolygon(QPolygonF([*stairs, plot.area.topRight()]))
    painter.setPen(QPen(QColor(colors.good), 1.5, Qt.PenStyle.DashLine))
    painter.drawPolyline(QPolygonF(stairs))
    painter.setPen(QPen(QColor(colors.good), 1.5))
    painter.setBrush(QColor(colors.surface))
    for point in front:
        painter.drawEllipse(point, _REACH - 1, _REACH - 1)
    taken = [QRectF(point.x() - _REACH, point.y() - _REACH, 2 * _REACH, 2 * _REACH) for point in points]
    spots = list(zip(taken, contenders, strict=True))
    taken += [QRectF(start, end).normalized().adjusted(-1, -1, 1, 1) for start, end in pairwise(stairs)]
    for point, contender in zip(points, contenders, strict=True):
        width = min(width_of(painter, contender.name, contender.is_current), plot.area.width() / 2)
        box = _free_place(point, width, line, plot.area, taken)
        if abs(box.center().y() - point.y()) > _REACH + line / 2 + 1:
            painter.setPen(QPen(QColor(contender.color), 1))
            painter.drawLine(point, QPointF(min(max(point.x(), box.left() - 2), box.right()), box.center().y()))
        write(painter, box, contender.name, colors.text, bold=contender.is_current)
        taken.append(box)
    for point, contender in zip(points, contenders, strict=True):
        paint_mark(painter, point, 5.5, contender.slot, contender.color, colors.surface)
    return spots


def _free_place(point: QPointF, width: float, height: float, area: QRectF, taken: Sequence[QRectF]) -> QRectF:
    """The nearest place for a name where it covers nothing, or else least."""
    sides = (_REACH + 2, -_REACH - 2 - width)
    offsets = [(side, 0.0) for side in sides]
    offsets += [(-width / 2, way * (_REACH + height / 2)) for way in (-1, 1)]
    offsets += [(side, way * lines * height) for lines in (0.7, *range(1, 7)) for way in (-1, 1) for side in sides]

    def harm(box: QRectF) -> int:
        covered = sum(_size(box.intersected(other)) for other in taken)
        return round(covered + 3 * (_size(box) - _size(box.intersected(area))))

    return min((QRectF(point.x() + x, point.y() + y - height / 2, width, height) for x, y in offsets), key=harm)


def _size(box: QRectF) -> float:
    return box.width() * box.height()
