"""Three objectives or more: a spoke for each, with the best value on the rim and the worst on the inner ring."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.plot import CENTRE, LEFT, RIGHT, width_of, write
from lekin_py.gui.common.theme import translucent
from lekin_py.gui.log_book.symbols import direction, paint_mark
from lekin_py.gui.objectives.contest import Contest, Spots
from lekin_py.model.text.formatting import number_text

_INNER_RING = 0.25
_MOST_SPOKES_WITH_VALUES = 8


def paint_radar(painter: QPainter, whole: QRectF, contest: Contest) -> Spots:
    colors, line, count = contest.colors, painter.fontMetrics().height(), len(contest.objectives)
    spots = _paint_legend(painter, whole, contest)
    room = QRectF(whole.topLeft(), QPointF(whole.right(), spots[0][0].top() - 4))
    columns = list(zip(*(each.values for each in contest.contenders), strict=True))
    spokes = [direction(360 * place / count - 90) for place in range(count)]
    has_values = count <= _MOST_SPOKES_WITH_VALUES
    rivals = [each for each in contest.contenders if not each.caveat] or contest.contenders
    bests = map(min, zip(*(each.values for each in rivals), strict=True))
    names = [
        [*_title_lines(objective.heading, spoke, has_values), *[f"best {number_text(best)}"] * has_values]
        for objective, spoke, best in zip(contest.objectives, spokes, bests, strict=True)
    ]
    above = line * (1 + has_values) + 8
    below = above if count % 2 == 0 else line * 1.5
    beside = max(width_of(painter, text) for lines in names[1:] for text in lines) + 8
    radius = max(min((room.height() - above - below) / 2, max(room.width() / 2 - beside, room.width() / 5)), 10)
    centre = room.center() + QPointF(0, (above - below) / 2)

    painter.setPen(QColor(colors.line))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for ring in (_INNER_RING, 0.5, 0.75, 1):
        painter.drawPolygon(QPolygonF([centre + spoke * radius * ring for spoke in spokes]))
    for spoke, name in zip(spokes, names, strict=True):
        painter.setPen(QColor(colors.line))
        painter.drawLine(centre, centre + spoke * radius)
        lines = [(text, colors.faint if has_values and text is name[-1] else colors.text) for text in name]
        _paint_spoke_name(painter, room, centre + spoke * (radius + 8), spoke, lines)
    for contender in sorted(contest.contenders, key=lambda each: each.is_current):
        corners = [
            centre + spoke * radius * (1 - (1 - _INNER_RING) * (value - min(values)) / (max(values) - min(values) or 1))
            for spoke, value, values in zip(spokes, contender.values, columns, strict=True)
        ]
        style = Qt.PenStyle.DashLine if contender.caveat else Qt.PenStyle.SolidLine
        painter.setPen(QPen(QColor(contender.color), 2.6 if contender.is_current else 1.4, style))
        painter.setBrush(translucent(contender.color, 0.05))
        painter.drawPolygon(QPolygonF(corners))
        for corner in corners:
            paint_mark(painter, corner, 4, contender.slot, contender.color, colors.surface)
            spots.append((QRectF(corner.x() - 7, corner.y() - 7, 14, 14), contender))
    return spots


def _title_lines(title: str, spoke: QPointF, is_roomy: bool) -> list[str]:
    """A spoke's title in one line, or in two beside the chart, where width is scarce."""
    least_slant = 0.01 if is_roomy else 0.6
    return title.rsplit(" ", 1) if abs(spoke.x()) > least_slant else [title]


def _paint_spoke_name(
    painter: QPainter, room: QRectF, tip: QPointF, spoke: QPointF, lines: list[tuple[str, str]]
) -> None:
    line, is_upright = painter.fontMetrics().height(), abs(spoke.x()) < 0.01
    top = tip.y() - line * len(lines) * (1 - spoke.y() * (1 if is_upright else 0.4)) / 2
    left, right, side = room.left(), room.right(), CENTRE
    if not is_upright:
        left, right, side = (tip.x(), right, LEFT) if spoke.x() > 0 else (left, tip.x(), RIGHT)
    for place, (text, color) in enumerate(lines):
        write(painter, QRectF(left, top + place * line, right - left, line), text, color, side)


def _paint_legend(painter: QPainter, whole: QRectF, contest: Contest) -> Spots:
    """Paint the schedules' names along the bottom, in as many lines as they need."""
    line, spots, left, top = painter.fontMetrics().height() + 2, [], 0.0, 0.0
    for contender in contest.contenders:
        width = min(width_of(painter, contender.name, contender.is_current) + 28, whole.width() / 2)
        if left + width > whole.width():
            left, top = 0, top + line
        spots.append((QRectF(left, top, width, line), contender))
        left += width
    for box, contender in spots:
        box.translate(whole.left(), whole.bottom() - top - line)
        paint_mark(painter, QPointF(box.left() + 7, box.center().y()), 4.5, contender.slot, contender.color)
        write(painter, box.adjusted(17, 0, -8, 0), contender.name, contest.colors.text, bold=contender.is_current)
    return spots
