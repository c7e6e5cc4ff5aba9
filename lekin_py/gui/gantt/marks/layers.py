"""Which marks the chart has, and the order in which they are painted.

To add a mark, write its function in a file of its own, here or in `on_bars`, and enter it in one of the tables below.
It then shows on the screen, in previews and in exported pictures. Figures that it needs for each bar go into
`geometry.bars`, and its entry beneath a picture into `legend`.
"""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPainterPath

from lekin_py.gui.common.theme import Theme, translucent
from lekin_py.gui.gantt.geometry.bars import Bars, Operations
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.axes import paint_ground
from lekin_py.gui.gantt.marks.closed_time import paint_closed_time
from lekin_py.gui.gantt.marks.due_dates import paint_due_date, paint_due_dates, paint_late_jobs
from lekin_py.gui.gantt.marks.links import paint_route
from lekin_py.gui.gantt.marks.now_line import paint_past
from lekin_py.gui.gantt.marks.on_bars.body import paint_bodies, paint_setups
from lekin_py.gui.gantt.marks.on_bars.labels import paint_faded_texts, paint_labels
from lekin_py.gui.gantt.marks.on_bars.maintenance import paint_maintenance, paint_maintenance_window
from lekin_py.gui.gantt.marks.on_bars.transfer_lots import paint_lots
from lekin_py.gui.gantt.marks.shapes import boxes_of, visible

# Marks on bars, called with (painter, frame, bars, operations, colors). The shade of closed time lies between the two.
BENEATH_CLOSED_TIME = (paint_bodies, paint_setups, paint_maintenance)
ABOVE_CLOSED_TIME = (paint_labels, paint_lots, paint_late_jobs)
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
    """Fade all but a job and its critical chain. Arrows follow its route, and a line marks its due date."""
    painter.fillRect(frame.area, translucent(colors.surface, 0.55))
    shown = visible(frame, bars, {*bars.problem.operations_of[job], *chain})
    paint_faded_texts(painter, frame, bars, np.setdiff1d(frame.in_view(bars), shown, assume_unique=True), colors)
    if bars.problem.jobs[job].maintenance:
        paint_maintenance_window(painter, frame, bars, job, colors)
    _paint_bars(painter, frame, bars, shown, colors, is_repaint=True)
    paint_route(painter, frame, bars, job, colors)
    paint_due_date(painter, frame, float(bars.looks.due[job]), 0, len(bars.labels), colors)


def _paint_bars(
    painter: QPainter, frame: Frame, bars: Bars, operations: Operations, colors: Theme, is_repaint: bool = False
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    for paint in BENEATH_CLOSED_TIME:
        paint(painter, frame, bars, operations, colors)
    if is_repaint:
        _shade_again(painter, frame, bars, operations, colors)
    else:
        paint_closed_time(painter, frame, bars, colors)
    for paint in ABOVE_CLOSED_TIME:
        paint(painter, frame, bars, operations, colors)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def _shade_again(painter: QPainter, frame: Frame, bars: Bars, operations: Operations, colors: Theme) -> None:
    if len(operations) and bars.has_closed_time:
        region = QPainterPath()
        region.setFillRule(Qt.FillRule.WindingFill)
        for box in boxes_of(frame, bars, operations):
            region.addRect(box)
        painter.save()
        painter.setClipPath(region, Qt.ClipOperation.IntersectClip)
        paint_closed_time(painter, frame, bars, colors)
        painter.restore()
