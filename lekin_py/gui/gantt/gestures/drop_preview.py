"""What shows while a bar is dragged: the places that are allowed, and a preview of the one under the pointer."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from lekin_py.gui.common.theme import Theme, ink_on, translucent
from lekin_py.gui.common.widgets import one_line, sentence
from lekin_py.gui.gantt.geometry.bars import Bars, moved_between
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.marks.on_bars.labels import paint_faded_texts
from lekin_py.gui.gantt.marks.shapes import boxes_of, fill_boxes, outline
from lekin_py.model.errors import ScheduleError
from lekin_py.model.objectives import Objective
from lekin_py.model.shop.ticks import exact, plain
from lekin_py.model.text.formatting import count_text, moment_text, number_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand.moves import Mover, Place

_BUBBLE_WIDTH = 380
_HELP = "Drop it on a mark. Shift leaves idle time before it; Esc cancels."
_HELP_UNLIMITED = "Drag it along its row to hold it back; Esc cancels."
_HELD = "Held in this schedule only. For a date that Optimize keeps, use Hold until."
Target = tuple[Place, int | None]
"""A place, and the hold that goes with it."""


class DropPreview:
    """Where a dragged bar may go, and the schedule that dropping it under the pointer would give."""

    def __init__(self, bars: Bars, timetable: Timetable, bar: int, grip: float, objective: Objective) -> None:
        """Find the allowed places. `grip` is how far from the bar's start it was taken, in the shop's unit."""
        self.bars, self.timetable, self._bar, self.operation = bars, timetable, bar, int(bars.operation[bar])
        self._grip, self._objective = grip, objective
        self._mover = mover = Mover(timetable, self.operation, bars.resource(bar))
        self._home = mover.present_place()
        self.allowed = mover.allowed_places()
        self._row_of = {row.owner: number for number, row in enumerate(bars.row_list)}
        between = (place for place in self.allowed if not place.joins and mover.has_sequence(place.owner))
        self._marks = np.array([(self._row_of[p.owner], self._time_of(p)) for p in between], float).reshape(-1, 2)
        self._joinable = [mover.sequence(p.owner)[p.index] for p in self.allowed if p.joins]
        self.pointer = QPointF()
        self.target: Target | None = None
        self._previewed: Target | None = None
        self.outcome: Timetable | None = None
        self.message, self.is_refused = "", False
        self._preview: Bars | None = None

    def _time_of(self, place: Place) -> float:
        """Where a place's mark stands: between its neighbours, as near to the job's readiness as that allows."""
        timetable, sequence = self.timetable, self._mover.sequence(place.owner)
        earliest = self._mover.free_after(place.owner, sequence[place.index - 1]) if place.index else 0
        latest = timetable.start[sequence[place.index][0]] if place.index < len(sequence) else np.inf
        return float(min(max(timetable.start[self.operation], earliest), latest)) / timetable.problem.ticks_per_unit

    def aim(self, frame: Frame, pointer: QPointF, holding: bool) -> None:
        self.pointer, per_unit = pointer, self.timetable.problem.ticks_per_unit
        row, time = int(frame.row_at(pointer.y()) // 1), frame.time_at(pointer.x()) * per_unit
        if self.bars.rows is Rows.JOBS:
            row = int(self.bars.row[self._bar])
        if not 0 <= row < len(self.bars.labels):
            self.target = None
            return
        place, hold = self._mover.place_at(self.bars.row_list[row].owner, time), None
        if (holding and not place.joins) or not self._mover.has_sequence(place.owner):
            hold = frame.round_ticks(frame.time_at(pointer.x()) - self._grip, per_unit)
        self.target = place, hold

    def preview(self) -> None:
        """Work out the schedule that a drop on the target gives, unless that is known already."""
        if self.message and self.target == self._previewed:
            return
        self._previewed, self.outcome, self._preview, self.is_refused = self.target, None, None, False
        if self.target is None or (self.target == (self._home, None) and self.allowed):
            self.message = _HELP if self._mover.has_sequence(self._home.owner) else _HELP_UNLIMITED
            return
        try:
            self.outcome = self._moved(*self.target)
        except ScheduleError as error:
            self.message, self.is_refused = sentence(one_line(str(error))), True
            return
        self._preview = Bars(self.timetable.problem, self.outcome, self.bars.rows)
        self.message = self._effect(
            self.outcome, len(np.setdiff1d(moved_between(self.bars, self._preview), [self.operation]))
        )

    def _moved(self, place: Place, hold: int | None) -> Timetable:
        old, new = self.timetable, self._mover.moved(place, hold)
        start = old.start[self.operation]
        if not self._mover.has_sequence(place.owner) and (hold or 0) < start == new.start[self.operation]:
            name = old.problem.machine_labels[place.owner]
            raise ScheduleError(f"{name} takes any number at once, so this already starts as early as it can")
        return new

    def _effect(self, outcome: Timetable, shifted: int) -> str:
        problem = outcome.problem
        before, after = self._objective.value(self.timetable), self._objective.value(outcome)
        change = plain(exact(after) - exact(before))
        figure = (
            f"{number_text(before)} → {number_text(after)}  {'▲' if change > 0 else '▼'} {number_text(abs(change))}"
        )
        start = moment_text(problem.units(outcome.start[self.operation]), problem.shop.time)
        others = f"shifts {count_text(shifted, 'other operation')}" if shifted else "nothing else shifts"
        held = f"\n{_HELD}" if self.operation in outcome.sequences.holds else ""
        figure = figure if change else f"stays {number_text(after)}"
        return f"{self._objective.heading} {figure}\nStarts at {start}; {others}{held}"

    def paint(self, painter: QPainter, frame: Frame, colors: Theme) -> None:
        open_rows = {self._row_of[place.owner] for place in self.allowed}
        for row in frame.rows_in_view(len(self.bars.labels)):
            if row not in open_rows:
                band = frame.band(row, frame.area.left(), frame.area.width())
                painter.fillRect(band, translucent(colors.surface, 0.55))
        in_view = frame.in_view(self.bars)
        paint_faded_texts(painter, frame, self.bars, in_view[~np.isin(self.bars.row[in_view], list(open_rows))], colors)
        painter.fillRect(frame.box(self.bars, self._bar), translucent(colors.surface, 0.7))
        if self._preview is not None:
            shifted = boxes_of(frame, self._preview, moved_between(self.bars, self._preview))
            outline(painter, shifted, QPen(QColor(colors.accent), 1.2, Qt.PenStyle.DashLine), -1)
            self._paint_bar(painter, frame.box(self._preview, self._bar), 1)
            outline(painter, [frame.box(self._preview, self._bar)], QPen(QColor(colors.accent), 2.5))
        self._paint_marks(painter, frame, colors)
        box = frame.box(self.bars, self._bar)
        box.setWidth(max(float(self.bars.end[self._bar] - self.bars.start[self._bar]) * frame.pixels_per_unit, 3))
        box.moveTo(self.pointer.x() - self._grip * frame.pixels_per_unit, self.pointer.y() - box.height() / 2)
        self._paint_bar(painter, box.intersected(frame.area), 0.6)
        self._paint_bubble(painter, frame, colors)

    def _paint_marks(self, painter: QPainter, frame: Frame, colors: Theme) -> None:
        x, y = frame.x(self._marks[:, 1]).round(), frame.y(self._marks[:, 0]).round()
        marks = np.column_stack([x - 2, y + 1, np.full(len(x), 4), np.full(len(x), frame.row_height - 2)])
        fill_boxes(painter, marks[(x >= frame.area.left()) & (x <= frame.area.right())], QColor(colors.good))
        members = [operation for batch in self._joinable for operation in batch]
        outline(painter, boxes_of(frame, self.bars, members), QPen(QColor(colors.good), 2.5))

    def _paint_bar(self, painter: QPainter, box: QRectF, opacity: float) -> None:
        color = self.bars.color(self.operation)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(translucent(color, opacity))
        painter.drawRoundedRect(box, 3, 3)
        if painter.fontMetrics().horizontalAdvance(text := self.bars.text(self.operation)) < box.width():
            painter.setPen(translucent(ink_on(color), opacity))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _paint_bubble(self, painter: QPainter, frame: Frame, colors: Theme) -> None:
        flags, area = int(Qt.TextFlag.TextWordWrap), frame.area.adjusted(10, 8, -10, -8)
        text = painter.boundingRect(QRectF(0, 0, min(_BUBBLE_WIDTH, area.width()), area.height()), flags, self.message)
        below = self.pointer.y() + frame.row_height * 0.7 + 10
        top = (
            below
            if below + text.height() < area.bottom()
            else self.pointer.y() - frame.row_height * 0.7 - 10 - text.height()
        )
        text.moveTo(max(min(self.pointer.x() + 14, area.right() - text.width()), area.left()), max(top, area.top()))
        painter.setPen(QColor(colors.bad if self.is_refused else colors.faint))
        painter.setBrush(QColor(colors.alarm if self.is_refused else colors.surface))
        painter.drawRoundedRect(text.adjusted(-8, -6, 8, 6), 5, 5)
        painter.setPen(QColor(colors.text))
        painter.drawText(text, flags, self.message)
