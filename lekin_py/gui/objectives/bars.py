"""One objective: a bar for each schedule."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter

from lekin_py.gui.common.plot import RIGHT, width_of, write
from lekin_py.gui.log_book.symbols import paint_mark
from lekin_py.gui.objectives.contest import Contest, Spots
from lekin_py.model.text.formatting import number_text
from lekin_py.workspace.log_book.comparison import best_of


def paint_bars(painter: QPainter, whole: QRectF, contest: Contest) -> Spots:
    colors, line = contest.colors, painter.fontMetrics().height()
    values = [contender.values[0] for contender in contest.contenders]
    least, most = min(0, *values), max(0, *values)
    stars = best_of(values, [contender.caveat for contender in contest.contenders])
    texts = [f"{'★ ' * star}{number_text(value)}" for value, star in zip(values, stars, strict=True)]
    name_width = min(max(width_of(painter, each.name, True) for each in contest.contenders), whole.width() * 0.42)
    value_width = max(width_of(painter, text, True) for text in texts)
    track = whole.adjusted(name_width + 28, 0, -value_width - 8, 0)
    per_unit, height = max(track.width(), 1) / (most - least or 1), min(whole.height() / len(values), 2.8 * line)
    zero, spots = track.left() - least * per_unit, []
    for place, (contender, value, text) in enumerate(zip(contest.contenders, values, texts, strict=True)):
        row = QRectF(whole.left(), whole.top() + place * height, whole.width(), height)
        paint_mark(painter, QPointF(row.left() + 7, row.center().y()), 5, contender.slot, contender.color)
        bar = QRectF(zero, row.top() + height * 0.2, value * per_unit, height * 0.6).normalized()
        painter.setPen(Qt.PenStyle.NoPen)
        if contender.caveat:
            painter.setPen(QColor(contender.color))
            painter.setBrush(QBrush(QColor(contender.color), Qt.BrushStyle.BDiagPattern))
        painter.drawRoundedRect(bar, 2, 2)
        name_box = QRectF(row.left() + 20, row.top(), name_width, height)
        write(painter, name_box, contender.name, colors.text, bold=contender.is_current)
        is_best = text.startswith("★")
        write(painter, row, text, colors.good if is_best else colors.text, RIGHT, is_best)
        spots.append((row, contender))
    painter.setPen(QColor(colors.faint))
    painter.drawLine(QPointF(zero, whole.top()), QPointF(zero, whole.top() + height * len(values)))
    return spots
