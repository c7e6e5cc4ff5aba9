"""Utilisation over time: of workcenters, crews and workers."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from lekin_py.gui.common.tables import LEFT_ALIGNED, RIGHT_ALIGNED
from lekin_py.gui.common.theme import theme, translucent
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.gantt.geometry.time_axis import axis_labels
from lekin_py.model.analysis.utilization import CrewLoad, Load
from lekin_py.model.text.formatting import count_text

_ROW, _WORKER_ROW, _TEXT, _AXIS = 50, 33, 20, 22
_PIXELS_PER_PERIOD = 7


class Row(NamedTuple):
    """A workcenter, a crew or a worker in the chart."""

    name: str
    load: Load | CrewLoad
    members: Sequence[int]
    """Machines or workers."""
    remark: str = ""
    color: str = "accent"
    height: int = _ROW

    @property
    def utilisation(self) -> float:
        return self.load.utilisation(self.members)


def _rows_of(load: Load) -> list[Row]:
    def busiest_first(rows: list[Row]) -> list[Row]:
        return sorted(rows, key=lambda row: -row.utilisation)

    problem, crew_load = load.timetable.problem, CrewLoad(load.timetable)
    centers = zip(problem.shop.workcenters, problem.machines_in, strict=True)
    rows = busiest_first([Row(center.id, load, machines) for center, machines in centers])
    rows[0] = rows[0]._replace(remark="bottleneck · ", color="bad")
    crews = [
        Row(crew.id, crew_load, workers, f"{count_text(crew.size, 'worker')} · ", "good")
        for crew, workers in zip(problem.shop.crews, problem.workers_in, strict=True)
    ]
    for crew in busiest_first(crews):
        workers = crew.members if len(crew.members) > 1 else ()
        rows += [crew, *(Row(problem.workers[w], crew_load, [w], "", "good", _WORKER_ROW) for w in workers)]
    return rows


class LoadChart(QWidget):
    """Workcenters, then crews with their workers, the busiest first. A column is the share of open time in use."""

    def __init__(self) -> None:
        super().__init__()
        self.load: Load | None = None
        self.rows: list[Row] = []
        self._tops: list[int] = []
        self._profiles: dict[tuple[int, int], list[float | None]] = {}

    def show_load(self, load: Load) -> None:
        self.load, self.rows, self._profiles = load, _rows_of(load), {}
        self._tops = list(accumulate((row.height for row in self.rows), initial=_AXIS))
        self.setMinimumHeight(self._tops[-1])
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(200, self.minimumHeight())

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.load is None:
            return
        with QPainter(self) as painter:
            self._paint_axis(painter, self.load)
            first, last = (bisect_right(self._tops, edge) - 1 for edge in (event.rect().top(), event.rect().bottom()))
            for number in range(max(first, 0), min(last + 1, len(self.rows))):
                self._paint_title(painter, number)
                self._paint_profile(painter, number, self.load.horizon)

    def _paint_axis(self, painter: QPainter, load: Load) -> None:
        problem, metrics = load.timetable.problem, painter.fontMetrics()
        horizon = max(load.horizon, 1) / problem.ticks_per_unit
        painter.setPen(QColor(theme().faint))
        for mark in axis_labels(
            0, horizon, problem.shop.time, horizon * metrics.horizontalAdvance("Wed 28 Mar  ") / self.width()
        ):
            if (x := mark.time / horizon * self.width()) + metrics.horizontalAdvance(mark.text) + 3 < self.width():
                painter.drawLine(QPointF(x, 2), QPointF(x, _AXIS - 4))
                painter.drawText(QPointF(x + 3, _AXIS - 8), mark.text)

    def _paint_title(self, painter: QPainter, number: int) -> None:
        row, metrics = self.rows[number], painter.fontMetrics()
        text, figure = QRectF(0, self._tops[number], self.width(), _TEXT), f"{row.remark}{row.utilisation:.0%}"
        room = self.width() - metrics.horizontalAdvance(figure) - 10
        name = metrics.elidedText(one_line(row.name), Qt.TextElideMode.ElideRight, room)
        painter.setPen(QColor(theme().faint if row.height == _WORKER_ROW else theme().text))
        painter.drawText(text, LEFT_ALIGNED, name)
        painter.drawText(text, RIGHT_ALIGNED, figure)

    def _paint_profile(self, painter: QPainter, number: int, horizon: int) -> None:
        row, periods = self.rows[number], max(min(self.width() // _PIXELS_PER_PERIOD, horizon), 1)
        if (number, periods) not in self._profiles:
            edges = [horizon * n // periods for n in range(periods + 1)]
            self._profiles[number, periods] = row.load.over_time(row.members, edges)
        height, bottom = row.height - _TEXT - 5, self._tops[number + 1] - 5
        color = translucent(getattr(theme(), row.color), 0.75)
        for period, share in enumerate(self._profiles[number, periods]):
            left, right = (self.width() * edge // periods for edge in (period, period + 1))
            if share is not None:
                filled = round(height * share)
                painter.fillRect(QRectF(left, bottom - height, right - left, height), QColor(theme().surface))
                painter.fillRect(QRectF(left, bottom - filled, right - left, filled), color)
