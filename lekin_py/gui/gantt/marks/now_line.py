"""The now line: the shade on the past, and the line with its handle in the time axis."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame

_HANDLE_WIDTH, _HANDLE_HEIGHT = 40, 20
_REACH_PIXELS = 3


def paint_past(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    if (now := bars.now) is not None and now > frame.first_time:
        past = QRectF(frame.area)
        past.setRight(min(frame.x(now), past.right()))
        painter.fillRect(past, translucent(colors.accent, 0.13))


def paint_now_line(painter: QPainter, frame: Frame, now: float | None, colors: Theme, text: str = "Now") -> None:
    if now is None or not frame.first_time <= now <= frame.last_time:
        return
    handle = _handle(frame, now, max(_HANDLE_WIDTH, painter.fontMetrics().horizontalAdvance(text) + 12))
    painter.save()
    painter.fillRect(
        QRectF(round(frame.x(now)) - 1, handle.bottom(), 2, frame.area.bottom() - handle.bottom()),
        QColor(colors.accent),
    )
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colors.accent))
    painter.drawRoundedRect(handle, 4, 4)
    painter.setPen(QColor(colors.on_accent))
    painter.drawText(handle, Qt.AlignmentFlag.AlignCenter, text)
    painter.restore()


def _handle(frame: Frame, now: float, width: float = _HANDLE_WIDTH) -> QRectF:
    left = min(round(frame.x(now)) - width / 2, frame.area.right() - width)
    return QRectF(left, frame.area.top() - _HANDLE_HEIGHT - 4, width, _HANDLE_HEIGHT)


def is_under_handle(frame: Frame, now: float | None, left: float, right: float) -> bool:
    if now is None or not frame.first_time <= now <= frame.last_time:
        return False
    return left < _handle(frame, now).right() and _handle(frame, now).left() < right


def is_on_now_line(frame: Frame, now: float | None, point: QPointF) -> bool:
    if now is None or not frame.first_time <= now <= frame.last_time:
        return False
    return _handle(frame, now).contains(point) or abs(point.x() - frame.x(now)) <= _REACH_PIXELS
