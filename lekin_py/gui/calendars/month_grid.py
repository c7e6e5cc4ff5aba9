"""The days of one month, painted in weeks."""

from collections.abc import Callable
from datetime import date

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QHelpEvent, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip

from lekin_py.gui.calendars.day_texts import DayText, Mark
from lekin_py.gui.calendars.grid import Grid, Key, Place
from lekin_py.gui.common.theme import icon, theme, translucent
from lekin_py.gui.common.widgets import as_tooltip, bolded
from lekin_py.model.calendars.week import DAY, DAY_NAMES, Shift

Align = Qt.AlignmentFlag
_HEADING, _PAD, _ICON, _BAR = 20, 4, 12, 2
_FIRST, _LAST = date(2, 1, 1), date(9998, 12, 31)


def _place_of(day: date) -> Place:
    """Rows count the weeks since the year 1, which began on a Monday."""
    return divmod(min(max(day, _FIRST), _LAST).toordinal() - 1, 7)


def _day_at(place: Place) -> date:
    return date.fromordinal(7 * place[0] + place[1] + 1)


def _months_on(day: date, months: int) -> date:
    year, month = divmod(12 * day.year + day.month - 1 + months, 12)
    return date(year, month + 1, 1)


class MonthGrid(Grid):
    """A month, with the days that fill its first and last week. The chosen days are those between two dates."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Days of the month")
        self._describe: Callable[[date], DayText] | None = None
        self._texts: dict[date, DayText] = {}
        self.first_day = _FIRST
        """The day of time 0. Those before it show faint."""
        self.month = _FIRST
        self.show_day(date.today())

    def show_texts(self, describe: Callable[[date], DayText], first_day: date) -> None:
        self._describe, self._texts, self.first_day = describe, {}, first_day
        self.update()

    def text_of(self, day: date) -> DayText:
        if day not in self._texts:
            self._texts[day] = self._describe(day) if self._describe else DayText("", [], False, [], [])
        return self._texts[day]

    def show_day(self, day: date) -> None:
        self.month = _day_at(_place_of(day)).replace(day=1)
        self.go_to(_place_of(day))

    def turn(self, months: int) -> None:
        """Show another month. The anchor stays, so that a click with Shift can end a range there."""
        self.month = min(max(_months_on(self.month, months), _FIRST), _LAST.replace(day=1))
        self.moved.emit()
        self.update()

    @property
    def days(self) -> list[date]:
        """The chosen days, in order."""
        first, last = sorted(map(_day_at, (self.anchor, self.current)))
        return [first + step * DAY for step in range((last - first).days + 1)]

    @property
    def _weeks(self) -> range:
        return range(_place_of(self.month)[0], _place_of(_months_on(self.month, 1) - DAY)[0] + 1)

    def box(self, day: date) -> QRectF:
        (week, weekday), weeks = _place_of(day), self._weeks
        width, height = (self.width() - 2 * _PAD) / 7, (self.height() - _HEADING - 1) / len(weeks)
        cell = QRectF(_PAD + weekday * width, _HEADING + (week - weeks.start) * height, width, height)
        return QRectF(cell.toRect()).adjusted(1, 1, -1, -1)

    def place_at(self, point: QPointF) -> Place:
        weeks = self._weeks
        row = int((point.y() - _HEADING) * len(weeks) / max(self.height() - _HEADING - 1, 1))
        column = int((point.x() - _PAD) * 7 / max(self.width() - 2 * _PAD, 1))
        return weeks[min(max(row, 0), len(weeks) - 1)], min(max(column, 0), 6)

    def is_on_cells(self, point: QPointF) -> bool:
        return point.y() >= _HEADING

    def neighbour(self, rows: int, columns: int) -> Place:
        place = _place_of(_day_at(self.current) + (7 * rows + columns) * DAY)
        if place[0] not in self._weeks:
            self.month = _day_at(place).replace(day=1)
        return place

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Key.Key_PageUp, Key.Key_PageDown):
            self.show_day(_months_on(self.month, 1 if event.key() == Key.Key_PageDown else -1))
        elif event.key() == Key.Key_Home:
            self.show_day(self.first_day)
        elif event.key() in (Key.Key_Space, Key.Key_Delete, Key.Key_Backspace) and self.current[0] not in self._weeks:
            self.show_day(self.month)  # no day is changed unseen
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.is_on_cells(QPointF(event.pos())):
            day = _day_at(self.place_at(QPointF(event.pos())))
            QToolTip.showText(
                event.globalPos(), as_tooltip("\n".join(self.text_of(day).told)), self, self.box(day).toRect()
            )
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setFont(self.small_font())
            painter.setPen(QColor(theme().faint))
            for weekday, name in enumerate(DAY_NAMES):
                box = self.box(_day_at((self._weeks.start, weekday)))
                painter.drawText(QRectF(box.x() + _PAD, 0, box.width(), _HEADING), Align.AlignVCenter, name[:3])
            first, last = sorted((self.anchor, self.current))
            for place in ((week, weekday) for week in self._weeks for weekday in range(7)):
                day = _day_at(place)
                painter.setOpacity(1 if day.month == self.month.month and day >= self.first_day else 0.5)
                self._paint_day(painter, day)
                painter.setOpacity(1)
                if first <= place <= last and (self.hasFocus() or self.is_dragging):
                    painter.setPen(QPen(QColor(theme().accent), 2))
                    painter.setBrush(translucent(theme().accent, 0.12 * (first != last)))
                    painter.drawRoundedRect(self.box(day).adjusted(1, 1, -1, -1), 4, 4)

    def _paint_day(self, painter: QPainter, day: date) -> None:
        colors, text, box = theme(), self.text_of(day), self.box(day)
        painter.setPen(QColor(colors.line))
        painter.setBrush(QColor(colors.surface if text.hours else colors.alarm if text.is_off else colors.closed))
        painter.drawRoundedRect(box.adjusted(0.5, 0.5, -0.5, -0.5), 4, 4)
        if text.is_off:
            painter.fillRect(
                box.adjusted(1, 1, -1, -1), QBrush(translucent(colors.bad, 0.16), Qt.BrushStyle.BDiagPattern)
            )
        inner = box.adjusted(_PAD + 1, 2, -_PAD, -3)
        top = QRectF(inner.x(), inner.y(), inner.width(), self.fontMetrics().height())
        painter.setFont(bolded(self.font()))
        painter.setPen(QColor(colors.text))
        painter.drawText(top, Align.AlignVCenter, str(day.day))
        room = top.width() - painter.fontMetrics().horizontalAdvance(f"{day.day} ")
        painter.setFont(self.small_font())
        painter.setPen(QColor(colors.faint))
        hours = painter.fontMetrics().elidedText(
            text.hours or "closed" * (not text.is_off), Qt.TextElideMode.ElideRight, int(room)
        )
        painter.drawText(top, Align.AlignRight | Align.AlignVCenter, hours)
        inner.setTop(top.bottom())
        bars = len(text.bars) * (_BAR + 1) * bool(text.hours)
        # Words matter more than bars, where there is no room for both.
        lines = sum(len(_broken(mark.text, painter.fontMetrics(), int(inner.width()) - _ICON)) for mark in text.marks)
        if bars and inner.height() - bars >= painter.fontMetrics().height() * lines:
            inner.setBottom(inner.bottom() - bars)
            for row, shifts in enumerate(text.bars):
                _paint_bar(painter, QRectF(inner.x(), inner.bottom() + row * (_BAR + 1), inner.width(), _BAR), shifts)
        _paint_marks(painter, inner, text.marks)


def _paint_bar(painter: QPainter, box: QRectF, shifts: list[Shift]) -> None:
    """A day from midnight to midnight, with its open hours."""
    painter.fillRect(box, translucent(theme().line, 0.6))
    for start, end in shifts:
        hours = QRectF(
            box.x() + box.width() * (start / DAY), box.y(), box.width() * ((end - start) / DAY), box.height()
        )
        painter.fillRect(hours & box, translucent(theme().accent, 0.75))


def _paint_marks(painter: QPainter, box: QRectF, marks: list[Mark]) -> None:
    """Two lines for each mark if all have room for that, else one. The last line counts the marks left out."""
    metrics, top = painter.fontMetrics(), box.y()
    step, width = metrics.height() - 1, int(box.width()) - _ICON
    lines = max(int((box.height() + 2) // step), 1)
    texts = [_broken(mark.text, metrics, width) for mark in marks]
    if sum(map(len, texts)) > lines:
        texts = [[" ".join(text)] for text in texts[:lines]]
    for mark, text in zip(marks, texts, strict=False):
        color = getattr(theme(), mark.tone)
        more = f" +{len(marks) - lines}" if len(marks) > lines and text is texts[-1] else ""
        icon(mark.icon, color).paint(painter, int(box.x()) - 1, int(top + (step + 1 - _ICON) / 2), _ICON, _ICON)
        painter.setPen(QColor(color))
        for line in text:
            shown = metrics.elidedText(line, Qt.TextElideMode.ElideRight, width + 2 - metrics.horizontalAdvance(more))
            painter.drawText(QRectF(box.x() + _ICON, top, width + 3, step + 1), 0, shown + more)
            top += step


def _broken(text: str, metrics: QFontMetrics, width: int) -> list[str]:
    """A mark's text in one line or two. Without a break of its own, it is broken after the last word that fits."""
    if "\n" in text:
        return [line.strip() for line in text.strip().split("\n")]
    words = text.split()
    fitting = max(n for n in range(len(words) + 1) if n <= 1 or metrics.horizontalAdvance(" ".join(words[:n])) <= width)
    return [" ".join(line) for line in (words[:fitting], words[fitting:]) if line]
