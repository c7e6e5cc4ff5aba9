"""The part of the chart that is in view, and where it lies on the screen or the page."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QRectF

from lekin_py.gui.gantt.geometry.bars import ROW_MARGIN, Bars, Numbers
from lekin_py.gui.gantt.geometry.lanes import Coordinate, RowHeights

Boxes = NDArray[np.float64]
"""A row for each rectangle: its left, top, width and height in pixels."""
_SNAP_TICKS = (1, 5, 10, 30, 60, 300, 600, 3600)
_SNAP_PIXELS = 4


@dataclass(frozen=True)
class Frame:
    """The times and rows in view and the `area` that they fill. It turns them into pixels, and pixels into them."""

    area: QRectF
    first_time: float
    last_time: float
    first_depth: float
    last_depth: float
    """The top and the foot of the view, in plain rows from the top of the chart."""
    heights: RowHeights

    @classmethod
    def whole(cls, area: QRectF, bars: Bars) -> "Frame":
        """The frame that shows all the bars."""
        return cls(area, *bars.whole_span, 0, bars.heights.total, bars.heights)

    @property
    def pixels_per_unit(self) -> float:
        return self.area.width() / (self.last_time - self.first_time)

    @property
    def row_height(self) -> float:
        """Of a plain row, in pixels."""
        return self.area.height() / (self.last_depth - self.first_depth)

    def x(self, time: Coordinate) -> Coordinate:
        return self.area.left() + (time - self.first_time) * self.pixels_per_unit

    def y(self, row: Coordinate) -> Coordinate:
        return self._y_at_depth(self.heights.depth(row))

    def _y_at_depth(self, depth: Coordinate) -> Coordinate:
        return self.area.top() + (depth - self.first_depth) * self.row_height

    def band(self, row: int, left: float, width: float) -> QRectF:
        """A stretch of a row, at its full height."""
        return QRectF(left, top := self.y(row), width, self.y(row + 1) - top)

    def time_at(self, x: float) -> float:
        return self.first_time + (x - self.area.left()) / self.pixels_per_unit

    def round_ticks(self, time: float, per_unit: int) -> int:
        """The roundest number of ticks within a few pixels of a time."""
        step = max((s for s in _SNAP_TICKS if s / per_unit * self.pixels_per_unit <= _SNAP_PIXELS), default=1)
        return max(round(time * per_unit / step) * step, 0)

    def row_at(self, y: float) -> float:
        return self.heights.row(self.first_depth + (y - self.area.top()) / self.row_height)

    def rows_in_view(self, count: int) -> range:
        first, last = self.heights.row(self.first_depth), self.heights.row(self.last_depth)
        return range(max(int(first), 0), min(int(last) + 1, count))

    def in_view(self, bars: Bars) -> NDArray[np.int64]:
        """The bars of the times and rows in view; of a tall row, only those of the lanes in view."""
        rows = self.rows_in_view(len(bars.labels))
        inside = (bars.end >= self.first_time) & (bars.start <= self.last_time)
        found = np.flatnonzero(inside & (bars.row >= rows.start) & (bars.row < rows.stop))
        if self.heights.are_equal:
            return found
        top, bottom = (self.heights.depth(bars.row[found] + share[found]) for share in (bars.top, bars.bottom))
        return found[(bottom > self.first_depth - ROW_MARGIN) & (top < self.last_depth + ROW_MARGIN)]

    def boxes(self, bars: Bars, numbers: Numbers) -> NDArray[np.float64]:
        """Left, top, width and height of each bar in whole pixels, cut off a little outside the view."""
        left, right = (self.clipped_x(times[numbers]) for times in (bars.start, bars.end))
        row = bars.row[numbers].astype(float)
        first = self.heights.depth(row) + ROW_MARGIN
        room = 1 - 2 * ROW_MARGIN if self.heights.are_equal else self.heights.depth(row + 1) - ROW_MARGIN - first
        top, bottom = (self._y_at_depth(first + share[numbers] * room).round() for share in (bars.top, bars.bottom))
        width, height = right - left, bottom - top
        width = np.where(bars.end[numbers] == bars.start[numbers], 2, np.maximum(width - (width > 3), 1))
        return np.column_stack([left, top, width, np.maximum(height - (height > 3), 1)])

    def clipped_x(self, times: NDArray[np.float64]) -> NDArray[np.float64]:
        return self.x(times).clip(self.area.left() - 8, self.area.right() + 8).round()

    def box(self, bars: Bars, bar: int) -> QRectF:
        return QRectF(*self.boxes(bars, np.array([bar]))[0].tolist())
