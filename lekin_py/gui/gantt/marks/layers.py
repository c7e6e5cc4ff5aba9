"""Which marks the chart has, and the order in which they are painted.

To add a mark, write its function in a file of its own, here or in `on_bars`, and enter it in one of the tables below.
It then shows on the screen, in previews and in exported pictures. Figures that it needs for each bar go into
`geometry.bars`, and its entry beneath a picture into `legend`.
"""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Numbers
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.axes import paint_ground
from lekin_py.gui.gantt.marks.closed_time import paint_closed_time
from lekin_py.gui.gantt.marks.due_dates import paint_due_date, paint_due_dates, paint_late_jobs
from lekin_py.gui.gantt.marks.links import linked_orders, paint_route
from lekin_py.gui.gantt.marks.now_line import paint_past
from lekin_py.gui.gantt.marks.on_bars.attendance import paint_attendance
from lekin_py.gui.gantt.marks.on_bars.body import paint_bodies, paint_setups
from lekin_py.gui.gantt.marks.on_bars.labels import paint_faded_texts, paint_labels
from lekin_py.gui.gantt.marks.on_bars.maintenance import paint_maintenance, paint_maintenance_window
from lekin_py.gui.gantt.marks.on_bars.pauses import paint_pauses
from lekin_py.gui.gantt.marks.on_bars.progress import paint_finished, paint_states
from lekin_py.gui.gantt.marks.on_bars.releases import paint_releases
from lekin_py.gui.gantt.marks.on_bars.transfer_lots import paint_lots
from lekin_py.gui.gantt.marks.shapes import boxes_of, visible

# Marks on the `shown` bars, called with (painter, frame, bars, shown, colors). Closed time lies between the two.
BENEATH_CLOSED_TIME = (paint_bodies, paint_setups, paint_maintenance, paint_attendance, paint_finished, paint_pauses)
ABOVE_CLOSED_TIME = (paint_states, paint_labels, paint_lots, paint_late_jobs, paint_releases)
# Marks across the rows, above the bars, called with (painter, frame, bars, colors).
ACROSS_ROWS = (paint_past, paint_due_dates)


def paint_chart(painter: QPainter, frame: Frame, bars: Bars, colors: Theme) -> None:
    """Paint the bars in view with all their marks. The names of the rows and the time axis are `paint_axes`' work."""
    painter.save()
    painter.setClipRect(frame.area)
    paint_ground(painter, frame, bars, colors)
    _paint_bars(painter, frame, bars, frame.in_view(bars), colors)
    for paint in ACROSS_ROWS:
        paint(painter, frame, bars, colors)
    painter.restore()


def paint_selected_job(painter: QPainter, frame: Frame, bars: Bars, job: int, chain: list[int], colors: Theme) -> None:
    """Fade all but a job, its critical chain and what it is linked to. Paint its route and its due date."""
    painter.fillRect(frame.area, translucent(colors.surface, 0.55))
    linked = (operation for link in linked_orders(bars.problem, job) for operation in link)
    shown = visible(frame, bars, {*bars.problem.operations_of[job], *chain, *linked})
    paint_faded_texts(painter, frame, bars, np.setdiff1d(frame.in_view(bars), shown, assume_unique=True), colors)
    if bars.problem.jobs[job].maintenance:
        paint_maintenance_window(painter, frame, bars, job, colors)
    _paint_bars(painter, frame, bars, shown, colors, is_repaint=True)
    paint_route(painter, frame, bars, job, colors)
    paint_due_date(painter, frame, float(bars.looks.due[job]), 0, len(bars.labels), colors)


def _paint_bars(
    painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme, is_repaint: bool = False
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for paint in BENEATH_CLOSED_TIME:
        paint(painter, frame, bars, shown, colors)
    if is_repaint:
        _shade_again(painter, frame, bars, shown, colors)
    else:
        paint_closed_time(painter, frame, bars, colors)
    for paint in ABOVE_CLOSED_TIME:
        paint(painter, frame, bars, shown, colors)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _shade_again(painter: QPainter, frame: Frame, bars: Bars, shown: Numbers, colors: Theme) -> None:
    if len(shown) and bars.has_closed_time:
        region = QPainterPath()
        region.setFillRule(Qt.FillRule.WindingFill)
        for box in boxes_of(frame, bars, bars.operation[shown]):
            region.addRect(box)
        painter.save()
        painter.setClipPath(region, Qt.ClipOperation.IntersectClip)
        paint_closed_time(painter, frame, bars, colors)
        painter.restore()
