"""Each workcenter's utilisation over time, and the bottleneck."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QVBoxLayout, QWidget

from lekin_py.gui.desk import Desk
from lekin_py.gui.gantt.time_marks import time_marks
from lekin_py.gui.panel import Panel, hint
from lekin_py.gui.theme import theme, translucent
from lekin_py.gui.widgets import label, one_line
from lekin_py.model.load import Load

_ROW, _TEXT, _AXIS = 50, 20, 22
_PIXELS_PER_PERIOD = 7


class LoadChart(QWidget):
    """A row for each workcenter, the busiest first. A column's height is the share of open time in use."""

    def __init__(self) -> None:
        super().__init__()
        self.load: Load | None = None
        self._centers: list[int] = []
        self._profiles: dict[tuple[int, int], list[float | None]] = {}

    def show_load(self, load: Load) -> None:
        centers = load.timetable.problem.machines_in
        self.load, self._profiles = load, {}
        self._centers = sorted(range(len(centers)), key=lambda center: -load.utilisation(centers[center]))
        self.setMinimumHeight(_AXIS + _ROW * len(centers))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, self.minimumHeight())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.load is None:
            return
        with QPainter(self) as painter:
            self._paint_axis(painter, self.load)
            first, last = ((edge - _AXIS) // _ROW for edge in (event.rect().top(), event.rect().bottom()))
            for row in range(max(first, 0), min(last + 1, len(self._centers))):
                self._paint_row(painter, self.load, row)

    def _paint_axis(self, painter: QPainter, load: Load) -> None:
        problem, metrics = load.timetable.problem, painter.fontMetrics()
        horizon = max(load.horizon, 1) / problem.ticks_per_unit
        painter.setPen(QColor(theme().faint))
        for mark in time_marks(
            0, horizon, problem.shop.time, horizon * metrics.horizontalAdvance("Wed 28 Mar  ") / self.width()
        ):
            if (x := mark.time / horizon * self.width()) + metrics.horizontalAdvance(mark.text) + 3 < self.width():
                painter.drawLine(QPointF(x, 2), QPointF(x, _AXIS - 4))
                painter.drawText(QPointF(x + 3, _AXIS - 8), mark.text)

    def _paint_row(self, painter: QPainter, load: Load, row: int) -> None:
        problem, colors, center = load.timetable.problem, theme(), self._centers[row]
        machines, top = problem.machines_in[center], _AXIS + row * _ROW
        text = QRectF(0, top, self.width(), _TEXT)
        figure = f"{'bottleneck · ' if row == 0 else ''}{load.utilisation(machines):.0%}"
        room = self.width() - painter.fontMetrics().horizontalAdvance(figure) - 10
        name = painter.fontMetrics().elidedText(
            one_line(problem.shop.workcenters[center].id), Qt.TextElideMode.ElideRight, room
        )
        painter.setPen(QColor(colors.text))
        painter.drawText(text, Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter, name)
        painter.drawText(text, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, figure)
        periods = max(min(self.width() // _PIXELS_PER_PERIOD, load.horizon), 1)
        if (center, periods) not in self._profiles:
            self._profiles[center, periods] = load.over_time(
                machines, [load.horizon * n // periods for n in range(periods + 1)]
            )
        height, bottom = _ROW - _TEXT - 5, top + _ROW - 5
        for period, share in enumerate(self._profiles[center, periods]):
            left, right = (self.width() * edge // periods for edge in (period, period + 1))
            if share is not None:
                painter.fillRect(QRectF(left, bottom - height, right - left, height), QColor(colors.surface))
                color = translucent(colors.accent if row else colors.bad, 0.75)
                painter.fillRect(
                    QRectF(left, bottom - round(height * share), right - left, round(height * share)), color
                )


class LoadPanel(Panel):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.heading, self.chart = label(role="heading", wrap=True), LoadChart()
        self._hint = hint("Once there is a schedule, this shows how busy each workcenter is.")
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setWidget(self.chart)
        layout = QVBoxLayout(self)
        layout.addWidget(self.heading)
        layout.addWidget(self._scroller, 1)
        layout.addWidget(self._hint, 1)
        self.refresh_on([desk.changed])

    def refresh(self) -> None:
        timetable = self.desk.workspace.timetable
        has_work = timetable is not None and bool(timetable.end)
        for widget in (self.heading, self._scroller, self._hint):
            widget.setVisible(has_work != (widget is self._hint))
        if timetable is not None and has_work:
            load = Load(timetable)
            center = load.bottleneck()
            name, machines = (
                one_line(timetable.problem.shop.workcenters[center].id),
                timetable.problem.machines_in[center],
            )
            self.heading.setText(
                f"The bottleneck is {name}, busy for {load.utilisation(machines):.0%} of its open time"
            )
            self.chart.show_load(load)
