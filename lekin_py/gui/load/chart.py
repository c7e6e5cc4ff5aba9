"""Utilisation over time: of workcenters, crews, workers and tools."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from lekin_py.gui.common.tables import LEFT_ALIGNED, RIGHT_ALIGNED
from lekin_py.gui.common.theme import theme, translucent
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.gantt.geometry.time_axis import axis_labels
from lekin_py.model.analysis.utilization import CrewLoad, Load, ToolLoad, Usage
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.timetable import Timetable

_ROW, _WORKER_ROW, _TEXT, _AXIS = 50, 33, 20, 22
_PIXELS_PER_PERIOD = 7


class Row(NamedTuple):
    """A workcenter, a crew, a worker or a tool in the chart."""

    name: str
    usage: Usage
    members: Sequence[int]
    """Machines, workers or single tools."""
    remark: str = ""
    color: str = "accent"
    height: int = _ROW
    is_unlimited: bool = False

    @property
    def utilisation(self) -> float:
        return self.usage.utilisation(self.members)

    @property
    def figure(self) -> str:
        """What stands at the right of its name."""
        return " · ".join(filter(None, (self.remark, "" if self.is_unlimited else f"{self.utilisation:.0%}")))


def _busiest_first(rows: Iterable[Row]) -> list[Row]:
    return sorted(rows, key=lambda row: (row.is_unlimited, -row.utilisation))


def _workcenter_rows(load: Load) -> Iterator[Row]:
    problem, bottleneck = load.timetable.problem, load.bottleneck()
    for number, (center, machines) in enumerate(zip(problem.shop.workcenters, problem.machines_in, strict=True)):
        if center.unlimited:
            most = load.most_at_once[machines[0]]
            yield Row(center.id, load, machines, f"up to {most:,} at once" if most else "unused", "faint", _ROW, True)
        elif number == bottleneck:
            yield Row(center.id, load, machines, "bottleneck", "bad")
        else:
            yield Row(center.id, load, machines)


def _crew_rows(load: CrewLoad) -> Iterator[Row]:
    problem = load.timetable.problem
    crews = zip(problem.shop.crews, problem.workers_in, strict=True)
    for crew in _busiest_first(Row(c.id, load, workers, count_text(c.size, "worker"), "good") for c, workers in crews):
        yield crew
        for worker in crew.members if len(crew.members) > 1 else ():
            yield Row(problem.workers[worker], load, [worker], "", "good", _WORKER_ROW)


def _tool_rows(load: ToolLoad) -> Iterator[Row]:
    problem = load.timetable.problem
    used = {name for operation in problem.operations for name in operation.tools}
    for tool, singles in zip(problem.shop.tools, load.singles, strict=True):
        if tool.id in used:
            yield Row(tool.id, load, singles, count_text(tool.count, "tool"), "good")


class LoadChart(QWidget):
    """Workcenters, crews with their workers, and tools, each the busiest first.

    A column is the share of open time in use, and a line beneath the columns marks overtime.
    """

    def __init__(self) -> None:
        super().__init__()
        self.load: Load | None = None
        self.rows: list[Row] = []
        self._tops: list[int] = []
        self._profiles: dict[tuple[int, int], list[float | None]] = {}

    def show_load(self, timetable: Timetable) -> None:
        self.load, self._profiles = Load(timetable), {}
        self.rows = [*_busiest_first(_workcenter_rows(self.load)), *_crew_rows(CrewLoad(timetable))]
        if timetable.problem.shop.tools:
            self.rows += _busiest_first(_tool_rows(ToolLoad(timetable)))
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
                self._paint_profile(painter, number, self.load.since, self.load.horizon - self.load.since)

    def _paint_axis(self, painter: QPainter, load: Load) -> None:
        problem, metrics = load.timetable.problem, painter.fontMetrics()
        first, length = (ticks / problem.ticks_per_unit for ticks in (load.since, max(load.horizon - load.since, 1)))
        gap = length * metrics.horizontalAdvance("Wed 28 Mar  ") / self.width()
        painter.setPen(QColor(theme().faint))
        for mark in axis_labels(first, first + length, problem.shop.time, gap):
            x = (mark.time - first) / length * self.width()
            if x + metrics.horizontalAdvance(mark.text) + 3 < self.width():
                painter.drawLine(QPointF(x, 2), QPointF(x, _AXIS - 4))
                painter.drawText(QPointF(x + 3, _AXIS - 8), mark.text)

    def _paint_title(self, painter: QPainter, number: int) -> None:
        row, metrics = self.rows[number], painter.fontMetrics()
        text, figure = QRectF(0, self._tops[number], self.width(), _TEXT), row.figure
        room = self.width() - metrics.horizontalAdvance(figure) - 10
        name = metrics.elidedText(one_line(row.name), Qt.TextElideMode.ElideRight, room)
        painter.setPen(QColor(theme().faint if row.height == _WORKER_ROW else theme().text))
        painter.drawText(text, LEFT_ALIGNED, name)
        painter.drawText(text, RIGHT_ALIGNED, figure)

    def _paint_profile(self, painter: QPainter, number: int, since: int, length: int) -> None:
        row, periods = self.rows[number], max(min(self.width() // _PIXELS_PER_PERIOD, length), 1)
        if (number, periods) not in self._profiles:
            edges = [since + length * n // periods for n in range(periods + 1)]
            self._profiles[number, periods] = row.usage.over_time(row.members, edges)
        height, bottom = row.height - _TEXT - 5, self._tops[number + 1] - 5
        color = translucent(getattr(theme(), row.color), 0.75)
        for period, share in enumerate(self._profiles[number, periods]):
            left, right = (self.width() * edge // periods for edge in (period, period + 1))
            if share is not None:
                filled = round(height * share)
                painter.fillRect(QRectF(left, bottom - height, right - left, height), QColor(theme().surface))
                painter.fillRect(QRectF(left, bottom - filled, right - left, filled), color)
        for start, end in row.usage.overtime(row.members):
            left, right = (self.width() * (edge - since) // length for edge in (start, end))
            painter.fillRect(QRectF(left, bottom + 1, max(right - left, 2), 3), QColor(theme().text))
