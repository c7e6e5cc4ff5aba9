"""The whole Gantt chart as a picture or a page, painted by the same code as on the screen."""

import os
from collections.abc import Callable, Collection
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from lekin_py.formats.disk.safe_save import write_atomically
from lekin_py.gui.common.theme import LIGHT
from lekin_py.gui.common.widgets import one_line
from lekin_py.gui.gantt.geometry.bars import Bars, Rows
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.legend import Legend
from lekin_py.gui.gantt.marks.axes import AXIS_HEIGHT, label_width
from lekin_py.gui.gantt.marks.bar_times import paint_times, shows_times
from lekin_py.gui.gantt.marks.layers import paint_axes, paint_chart
from lekin_py.gui.platform import check_picture_format
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.problem import Problem
from lekin_py.model.schedule import Schedule
from lekin_py.model.sequences import sequences_of
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import has_dates
from lekin_py.model.text.formatting import duration_text, end_text, moment_text, number_text
from lekin_py.model.timing.timetable import time_sequences

PICTURE_KINDS = {"PNG picture (*.png)": ".png", "SVG drawing (*.svg)": ".svg", "PDF page (*.pdf)": ".pdf"}
_WIDTH, _TITLE_HEIGHT, _MARGIN = 1400, 52, 14
_ROW_HEIGHT, _ROW_HEIGHT_WITH_TIMES, _MOST_HEIGHT = 48, 56, 3000
_PNG_SCALE = 2
_DOTS_PER_INCH = 96


def save_chart(
    path: Path, shop: Shop, schedule: Schedule, title: str, rows: Rows, bottlenecks: Collection[str] = ()
) -> None:
    """For callers without a window. `bottlenecks` are the ids of the workcenters whose rows are marked."""
    if QApplication.instance() is None:
        # Windows' off-screen platform has no fonts, and its ordinary one needs no display.
        QApplication(["lekin-py", *([] if os.name == "nt" else ["-platform", "offscreen"])])
    problem = Problem(shop)
    bars = Bars(problem, time_sequences(problem, sequences_of(problem, schedule)), rows, bottlenecks)
    save_gantt(path, bars, page_title(title, schedule))


def page_title(shop_name: str, schedule: Schedule | None) -> str:
    made = (schedule.name, schedule.method) if schedule else ()
    return " · ".join(dict.fromkeys(filter(None, (shop_name, *made)))) or "Schedule"


def save_gantt(path: Path, bars: Bars, title: str) -> None:
    size = chart_size(bars)
    save_picture(path, size, lambda painter: paint_page(painter, size, bars, title))


def chart_size(bars: Bars) -> QSize:
    row_height = _ROW_HEIGHT_WITH_TIMES if shows_times(bars) else _ROW_HEIGHT
    rows = min(max(len(bars.labels), 1) * round(row_height * bars.row_growth), _MOST_HEIGHT)
    return QSize(_WIDTH, _TITLE_HEIGHT + AXIS_HEIGHT + rows + _legend(bars).height + _MARGIN)


def _page_font() -> QFont:
    font = QFont(QApplication.font().family())
    font.setPixelSize(12)
    return font


def _legend(bars: Bars) -> Legend:
    return Legend(bars, _page_font(), _WIDTH - 2 * _MARGIN)


def save_picture(path: Path, size: QSize, paint: Callable[[QPainter], None]) -> None:
    check_picture_format(path)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    device = _device(path.suffix.lower(), size, buffer)
    with QPainter(device) as painter:
        painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor(LIGHT.surface))
        paint(painter)
    if isinstance(device, QImage):
        device.save(buffer, "PNG")  # type: ignore[call-overload]  # the stubs ask for bytes, which Qt refuses
    write_atomically({path: bytes(buffer.data().data())})


def _device(suffix: str, size: QSize, buffer: QBuffer) -> QPaintDevice:
    if suffix == ".png":
        image = QImage(size * _PNG_SCALE, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(_PNG_SCALE)
        return image
    if suffix == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
        drawing.setOutputDevice(buffer)
        drawing.setResolution(_DOTS_PER_INCH)
        drawing.setSize(size)
        drawing.setViewBox(QRectF(0, 0, size.width(), size.height()))
        return drawing
    page = QPdfWriter(buffer)
    page.setResolution(_DOTS_PER_INCH)
    page.setPageSize(
        QPageSize(QSizeF(size) / _DOTS_PER_INCH, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)
    )
    page.setPageMargins(QMarginsF())
    return page


def paint_page(painter: QPainter, size: QSize, bars: Bars, title: str) -> None:
    font, legend = _page_font(), _legend(bars)
    painter.setFont(font)
    whole = QRectF(0, _TITLE_HEIGHT, size.width(), size.height() - _TITLE_HEIGHT - legend.height - _MARGIN)
    area = whole.adjusted(label_width(bars, font), AXIS_HEIGHT, -_MARGIN, 0)
    frame = Frame(area, *bars.whole_span, 0, max(len(bars.labels), 1))
    paint_chart(painter, frame, bars, LIGHT)
    paint_axes(painter, frame, bars, whole, LIGHT)
    if shows_times(bars):
        paint_times(painter, frame, bars, LIGHT)
    legend.paint(painter, QPointF(_MARGIN, whole.bottom() + 4))
    painter.setPen(QColor(LIGHT.faint))
    painter.drawText(QPointF(_MARGIN, 44), _figures(bars))
    font.setPixelSize(16)
    font.setBold(True)
    painter.setFont(font)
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
    if (now := bars.timetable.sequences.now) is not None:
        figures.append(f"Now: {moment_text(bars.problem.units(now), bars.problem.shop.time)}")
    if bars.bottlenecks:
        figures.append(f"Bottleneck: {one_line(', '.join(bars.bottlenecks))}")
    return " · ".join(figures)
