"""The marks of due dates: a line at the date, and a flag on the last bar of a job that misses it."""

from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from lekin_py.gui.common.theme import Theme
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Boxes, Frame
from lekin_py.gui.gantt.geometry.rows import Rows

_MOST_MARKERS = 400


def paint_late_jobs(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    paint_late_flags(painter, frame.boxes(bars, shown[bars.ends_late[shown]]), colors)


def paint_late_flags(painter: QPainter, boxes: Boxes, colors: Theme) -> None:
    """Paint a flag at the top right corner of each box."""
    boxes = boxes[boxes[:, 2] >= 2] if len(boxes) > _MOST_MARKERS else boxes
    painter.setPen(QPen(QColor(colors.surface), 1))
    painter.setBrush(QColor(colors.bad))
    for left, top, width, height in boxes[:_MOST_MARKERS].tolist():
        size, right = min(11, height), left + width + 0.5
        painter.drawPolygon(
            QPolygonF([QPointF(right - size, top - 0.5), QPointF(right, top - 0.5), QPointF(right, top + size)])
        )


def paint_due_dates(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """Paint each job's due date in its row, where the rows are jobs."""
    for job in frame.rows_in_view(len(bars.labels)) if bars.rows is Rows.JOBS else ():
        paint_due_date(painter, frame, float(bars.looks.due[job]), job, job + 1, colors)


def paint_due_date(
    painter: QPainter, frame: Frame, due: float, first_row: float, last_row: float, colors: Theme
) -> None:
    if frame.first_time <= due <= frame.last_time:
        top, bottom = max(frame.y(first_row), frame.area.top()), min(frame.y(last_row), frame.area.bottom())
        paint_due_mark(painter, frame.x(due), top, bottom, colors)


def paint_due_mark(painter: QPainter, x: float, top: float, bottom: float, colors: Theme) -> None:
    painter.setPen(QPen(QColor(colors.text), 1))
    painter.setBrush(QColor(colors.text))
    painter.drawLine(QLineF(x, top, x, bottom))
    painter.drawPolygon(QPolygonF([QPointF(x - 4, top), QPointF(x + 4, top), QPointF(x, top + 5)]))
