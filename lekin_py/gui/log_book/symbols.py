"""The symbols of the log book's slots: a shape as well as a colour, the same in the table and in the charts."""

import math

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPen, QPixmap, QPolygonF

# Corners, the angle of the first one, and the radius that makes the shapes look equally large.
_SHAPES = ((24, 0, 1.0), (4, 45, 1.25), (3, -90, 1.35), (4, 0, 1.3), (3, 90, 1.35), (5, -90, 1.15))


def direction(degrees: float) -> QPointF:
    return QPointF(math.cos(math.radians(degrees)), math.sin(math.radians(degrees)))


def paint_mark(painter: QPainter, centre: QPointF, radius: float, slot: int | None, color: str, rim: str = "") -> None:
    """Paint the symbol of a slot. A schedule that has no slot gets a star."""
    if slot is None:
        corners = [direction(36 * corner - 90) * (0.7 if corner % 2 else 1.55) for corner in range(10)]
    else:
        count, first, size = _SHAPES[slot % len(_SHAPES)]
        corners = [direction(first + 360 * corner / count) * size for corner in range(count)]
    painter.setPen(QPen(QColor(rim), 1) if rim else QPen(Qt.PenStyle.NoPen))
    painter.setBrush(QColor(color))
    painter.drawPolygon(QPolygonF([centre + corner * radius for corner in corners]))


def mark_icon(slot: int, color: str) -> QIcon:
    picture = QPixmap(48, 48)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_mark(painter, QPointF(24, 24), 16, slot, color)
    result = QIcon(picture)
    result.addPixmap(picture, QIcon.Mode.Selected)
    return result
