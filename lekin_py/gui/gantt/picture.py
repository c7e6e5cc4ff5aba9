"""The whole Gantt chart as a picture or a page, painted by the same code as on the screen."""

from collections.abc import Collection
from pathlib import Path

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter

from lekin_py.gui.common.pictures import page_font, save_picture, start_qt_for_pictures
from lekin_py.gui.common.theme import LIGHT
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.legend import Legend
from lekin_py.gui.gantt.marks.axes import AXIS_HEIGHT, label_width, paint_axes
from lekin_py.gui.gantt.marks.layers import paint_chart
from lekin_py.gui.gantt.marks.on_bars.times import paint_times, shows_times
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.model.text.formatting import duration_text, end_text, moment_text, number_text
from lekin_py.model.timing.by_name import timetable_of

_WIDTH, _TITLE_HEIGHT, _MARGIN = 1400, 52, 14
_ROW_HEIGHT, _ROW_HEIGHT_WITH_TIMES, _MOST_HEIGHT = 48, 56, 3000


def save_chart(
    path: Path, shop: Shop, schedule: Schedule, title: str, rows: Rows, bottlenecks: Collection[str] = ()
) -> None:
    """Save a schedule's chart without a window. `bottlenecks` are the ids of the workcenters whose rows are marked."""
    start_qt_for_pictures()
    timetable = timetable_of(Problem(shop), schedule)
    bars = Bars(timetable.problem, timetable, rows, bottlenecks)
    save_gantt(path, bars, page_title(title, schedule))


def page_title(shop_name: str, schedule: Schedule | None) -> str:
    made = (schedule.name, schedule.method) if schedule else ()
    return " · ".join(dict.fromkeys(filter(None, (shop_name, *made)))) or "Schedule"


def save_gantt(path: Path, bars: Bars, title: str) -> None:
    size = chart_size(bars)
    save_picture(path, size, lambda painter: paint_page(painter, size, bars, title))


def chart_size(bars: Bars) -> QSize:
    row_height = _ROW_HEIGHT_WITH_TIMES if shows_times(bars) else _ROW_HEIGHT
    rows = min(round(bars.heights.total * round(row_height * bars.row_growth)), _MOST_HEIGHT)
    return QSize(_WIDTH, _TITLE_HEIGHT + AXIS_HEIGHT + rows + _legend(bars).height + _MARGIN)


def _legend(bars: Bars) -> Legend:
    return Legend(bars, page_font(12), _WIDTH - 2 * _MARGIN)


def paint_page(painter: QPainter, size: QSize, bars: Bars, title: str) -> None:
    font, legend = page_font(12), _legend(bars)
    painter.setFont(font)
    whole = QRectF(0, _TITLE_HEIGHT, size.width(), size.height() - _TITLE_HEIGHT - legend.height - _MARGIN)
    area = whole.adjusted(label_width(bars, font), AXIS_HEIGHT, -_MARGIN, 0)
    frame = Frame.whole(area, bars)
    paint_chart(painter, frame, bars, LIGHT)
    paint_axes(painter, frame, bars, whole, LIGHT)
    if shows_times(bars):
        paint_times(painter, frame, bars, LIGHT)
    legend.paint(painter, QPointF(_MARGIN, whole.bottom() + 4))
    painter.setPen(QColor(LIGHT.faint))
    painter.drawText(QPointF(_MARGIN, 44), _figures(bars))
    painter.setFont(page_font(16, bold=True))
    painter.setPen(QColor(LIGHT.text))
    heading = painter.fontMetrics().elidedText(one_line(title), Qt.TextElideMode.ElideRight, size.width() - 2 * _MARGIN)
    painter.drawText(QPointF(_MARGIN, 25), heading)


def _figures(bars: Bars) -> str:
    if bars.timetable is None:
        return ""
    dated = any(due is not None for due in bars.problem.due)
    names = ("late-jobs", "weighted-tardiness") if dated else ("total-completion",)
    figures = [f"{OBJECTIVES[name].title} {number_text(OBJECTIVES[name].value(bars.timetable))}" for name in names]
    makespan, scale = OBJECTIVES["makespan"].value(bars.timetable), bars.problem.shop.time
    done = f", done {end_text(makespan, scale)}" if has_dates(scale) else ""
    figures.insert(0, f"Makespan {duration_text(makespan, scale)}{done}")
    if bars.timetable.problem.has_now:
        now = bars.timetable.problem.now
        figures.append(f"Now: {moment_text(bars.problem.units(now), bars.problem.shop.time)}")
    if bars.bottlenecks:
        figures.append(f"Bottleneck: {one_line(', '.join(bars.bottlenecks))}")
    return " · ".join(figures)
