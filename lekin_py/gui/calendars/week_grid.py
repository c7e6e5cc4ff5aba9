"""The shifts of a week, painted in a row for each day."""

from datetime import timedelta

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen

from lekin_py.gui.calendars.day_texts import hours_text
from lekin_py.gui.calendars.grid import Grid, Key, Place
from lekin_py.gui.common.theme import theme, translucent
from lekin_py.gui.common.widgets import bolded
from lekin_py.model.calendars.week import DAY, DAY_NAMES, HOUR, Shift, Week, shifts_beside, shifts_of

Align = Qt.AlignmentFlag
_SLOT = timedelta(minutes=30)
_HOURS = 32
"""A row goes on past midnight, so that a night shift is one stroke."""
_SLOTS = _HOURS * HOUR // _SLOT
_HEADING, _NAMES, _PAD = 34, 44, 10


class WeekGrid(Grid):
    """A week in half hours. The chosen cells are a span of time on some days in a row."""

    typing_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Shifts of the week")
        self.week: Week = {}
        self.anchor = self.current = (0, 8 * HOUR // _SLOT)

    @property
    def days(self) -> range:
        first, last = sorted((self.anchor[0], self.current[0]))
        return range(first, last + 1)

    @property
    def span(self) -> Shift:
        first, last = sorted((self.anchor[1], self.current[1]))
        return first * _SLOT, (last + 1) * _SLOT

    @property
    def erases(self) -> bool:
        """Whether the stroke closes time. It does if it began on open time, or with the right button."""
        day, middle = self.anchor[0], (self.anchor[1] + 0.5) * _SLOT
        shifts = [*shifts_of(self.week, day), *shifts_beside(self.week, day)]
        return self.held == Qt.MouseButton.RightButton or any(start <= middle < end for start, end in shifts)

    def box(self, day: int, span: Shift) -> QRectF:
        area = self._area
        left, right = (area.x() + area.width() * min(max(time / HOUR / _HOURS, 0), 1) for time in span)
        return QRectF(left, area.y() + day * area.height() / 7, right - left, area.height() / 7)

    @property
    def _area(self) -> QRectF:
        return QRectF(self.rect()).adjusted(_NAMES, _HEADING, -_PAD, -2)

    def place_at(self, point: QPointF) -> Place:
        area = self._area
        return _on_grid(
            int((point.y() - area.y()) * 7 / area.height()), int((point.x() - area.x()) * _SLOTS / area.width())
        )

    def is_on_cells(self, point: QPointF) -> bool:
        return self._area.contains(point)

    def neighbour(self, rows: int, columns: int) -> Place:
        return _on_grid(self.current[0] + rows, self.current[1] + columns)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.position().x() < _NAMES:  # a day's name chooses it for typing, and changes nothing
            is_more = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
            self.go_to((self.place_at(event.position())[0], self.anchor[1]), is_more)
            self.typing_wanted.emit()
        else:
            super().mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Key.Key_Return, Key.Key_Enter, Key.Key_F2):
            self.typing_wanted.emit()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setFont(self.small_font())
            self._paint_lines(painter)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for day in range(7):
                self._paint_day(painter, day)
            if self.hasFocus() or self.is_dragging:
                self._paint_choice(painter)

    def _paint_lines(self, painter: QPainter) -> None:
        colors, area = theme(), self._area
        next_day = QRectF(area)
        next_day.setLeft(self.box(0, (DAY, DAY)).x())
        painter.fillRect(area, QColor(colors.surface))
        painter.fillRect(next_day, translucent(colors.closed, 0.55))
        for hour in range(_HOURS + 1):
            x = round(self.box(0, (hour * HOUR, hour * HOUR)).x())
            painter.setPen(translucent(colors.faint if hour == 24 else colors.line, 0.4 if hour % 2 else 1))
            painter.drawLine(QPointF(x, area.top()), QPointF(x, area.bottom()))
            if hour % 2 == 0:
                painter.setPen(QColor(colors.faint))
                painter.drawText(QRectF(x - 15, area.y() - 17, 30, 16), Align.AlignCenter, str(hour - 24 * (hour > 24)))
        painter.drawText(QRectF(next_day.x(), 1, next_day.width(), 16), Align.AlignCenter, "next morning")
        painter.setPen(QColor(colors.line))
        for day in range(8):
            y = round(area.y() + day * area.height() / 7)
            painter.drawLine(QPointF(area.left(), y), QPointF(area.right(), y))

    def _paint_day(self, painter: QPainter, day: int) -> None:
        colors, row, shifts = theme(), self.box(day, (0 * HOUR, DAY)), shifts_of(self.week, day)
        inset = max(3, (row.height() - 30) / 2)
        painter.setFont(bolded(self.font(), day in self.days))
        painter.setPen(QColor(colors.text if shifts or day in self.days else colors.faint))
        painter.drawText(QRectF(8, row.y(), _NAMES, row.height()), Align.AlignVCenter, DAY_NAMES[day][:3])
        painter.setFont(self.small_font())
        for shift in shifts_beside(self.week, day):  # they are shown in full in their own day's row
            if (box := self.box(day, shift).adjusted(0, inset, 0, -inset)).width():
                painter.setPen(QPen(translucent(colors.accent, 0.6), 1, Qt.PenStyle.DashLine))
                painter.setBrush(translucent(colors.accent, 0.12))
                painter.drawRoundedRect(box.adjusted(1, 0, -1, 0), 4, 4)
        for shift in shifts:
            box, text = self.box(day, shift).adjusted(0.5, inset, -0.5, -inset), hours_text([shift])
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(colors.accent))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(QColor(colors.on_accent))
            if painter.fontMetrics().horizontalAdvance(text) <= box.width():
                painter.drawText(box, Align.AlignCenter, text)

    def _paint_choice(self, painter: QPainter) -> None:
        colors, box = theme(), self.box(self.days[0], self.span) | self.box(self.days[-1], self.span)
        if self.is_dragging:
            painter.fillRect(
                box, translucent(colors.surface if self.erases else colors.accent, 0.75 if self.erases else 0.4)
            )
            if self.erases:
                painter.fillRect(box, QBrush(QColor(colors.bad), Qt.BrushStyle.BDiagPattern))
        painter.setPen(QPen(QColor(colors.text), 1.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(box.adjusted(0, 1, 0, -1), 3, 3)
        if self.is_dragging:
            text = f"{'Close' if self.erases else 'Open'} {hours_text([self.span])}"
            tag = QRectF(0, 0, painter.fontMetrics().horizontalAdvance(text) + 12, painter.fontMetrics().height() + 4)
            tag.moveCenter(QPointF(box.center().x(), box.top() - tag.height() / 2 - 1))
            tag.moveRight(min(tag.right(), self.width() - 1))
            painter.setBrush(QColor(colors.text))
            painter.drawRoundedRect(tag, 4, 4)
            painter.setPen(QColor(colors.surface))
            painter.drawText(tag, Align.AlignCenter, text)


def _on_grid(day: int, slot: int) -> Place:
    return min(max(day, 0), 6), min(max(slot, 0), _SLOTS - 1)
