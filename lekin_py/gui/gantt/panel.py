"""The Gantt window: the chart, its scroll bars, and beneath it the schedule that it is compared with."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QScrollBar, QSizePolicy, QToolButton, QWidget

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import column, fill
from lekin_py.gui.common.widgets import label, shortened
from lekin_py.gui.gantt.canvas import Canvas
from lekin_py.gui.gantt.geometry.bars import Bars, moved_between
from lekin_py.gui.gantt.geometry.rows import Rows
from lekin_py.gui.gantt.gestures.drag_bar import DragBar
from lekin_py.gui.gantt.gestures.drag_now_line import DragNowLine
from lekin_py.gui.gantt.gestures.pan import Pan
from lekin_py.gui.gantt.record import Record
from lekin_py.model.errors import ScheduleError
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.state import Plan

GESTURES = (DragBar, DragNowLine, Pan)
"""What a drag on the current schedule can do. The first that wants a press gets it."""
_TIME_STEPS = 1_000_000
_STEPS_PER_ROW = 20


class GanttPanel(QWidget):
    """The Gantt window: a canvas for the current schedule, one for the compared one, and their scroll bars."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk, self.rows = desk, Rows.MACHINES
        self.canvas, self.lower_canvas = Canvas(desk, GESTURES), Canvas(desk, [Pan])
        self.caption = label(role="heading")
        self._lower = column(self._caption_strip(), self.lower_canvas)
        self._lower.hide()
        self._is_following = False
        self._record: Record | None = None
        self._across, self._down = QScrollBar(Qt.Orientation.Horizontal), QScrollBar(Qt.Orientation.Vertical)
        self._grid = layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.canvas, 0, 0)
        layout.addWidget(self._lower, 1, 0)
        layout.addWidget(self._down, 0, 1, 2, 1)
        layout.addWidget(self._across, 2, 0)
        for widget in (self.canvas, self._lower):
            widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setMinimumSize(320, 140)
        self.canvas.view_changed.connect(self._place_scroll_bars)
        self.canvas.view_changed.connect(lambda: self._follow(self.canvas, self.lower_canvas))
        self.lower_canvas.view_changed.connect(lambda: self._follow(self.lower_canvas, self.canvas))
        self._across.valueChanged.connect(self._scroll_across)
        self._down.valueChanged.connect(lambda value: self.canvas.scroll_to(value / _STEPS_PER_ROW))
        desk.opened.connect(self.canvas.fit)
        desk.shown_changed.connect(self._refresh)
        desk.compared_changed.connect(self._refresh)

    def _caption_strip(self) -> QFrame:
        strip, end = QFrame(), QToolButton(autoRaise=True)
        end.setText("Stop comparing")
        end.clicked.connect(lambda: self._desk.compare_with(None))
        self.caption.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = QHBoxLayout(strip)
        layout.setContentsMargins(14, 0, 4, 0)
        fill(layout, self.caption, end, growing=[self.caption])
        return strip

    def show_rows(self, rows: Rows) -> None:
        self.rows = rows
        self._refresh()

    def selected_resource(self) -> int:
        """The worker, tool or job in whose row the selected operation is seen; NONE where it moves on its machine."""
        bars, bar = self.canvas.bars, self.canvas.selected_bar
        if bars.row[bar] == NONE:
            lacking = "worker" if self.rows is Rows.WORKERS else "tool"
            raise ScheduleError(f"{bars.problem.operation_label(bar)} needs no {lacking}")
        return bars.resource(bar)

    def shows_critical_path(self) -> bool:
        return self.canvas.shows_critical_path

    def toggle_critical_path(self) -> None:
        for canvas in (self.canvas, self.lower_canvas):
            canvas.shows_critical_path = not canvas.shows_critical_path
            canvas.viewport().update()

    def _refresh(self) -> None:
        desk = self._desk
        problem, shown = desk.problem, desk.shown
        if self.rows is Rows.TOOLS and not problem.shop.tools:
            self.rows = Rows.MACHINES
        if not problem.jobs:
            self.canvas.hint = "This shop has no jobs yet. Add them in the Jobs window."
        elif self.rows is Rows.WORKERS and not problem.workers:
            self.canvas.hint = "This shop has no crews. Add them in the Machines window."
        else:
            self.canvas.hint = "" if shown else "No schedule yet. Press Optimize."
        bars = self._bars(self.canvas, shown, None if desk.live else desk.state.current)
        name, lower = self._beneath()
        span = bars.whole_span
        self._is_following = True
        if lower is not None:
            span = min(span[0], lower.whole_span[0]), max(span[1], lower.whole_span[1])
            moved = count_text(len(moved_between(bars, lower)), "operation")
            self.caption.setText(f"Below: {shortened(name)}. Moved: {moved}, in dashed frames")
            self.lower_canvas.show_bars(lower, span)
        self.canvas.counterpart, self.lower_canvas.counterpart = lower, bars
        self._lower.setVisible(lower is not None)
        self._grid.setRowStretch(0, 10)
        self._grid.setRowStretch(1, 11 if lower else 0)
        self._is_following = False
        self.canvas.show_bars(bars, span)

    def _beneath(self) -> tuple[str, Bars | None]:
        """The name and the bars of the schedule to compare with. It may be one of another shop."""
        desk = self._desk
        if (compared := desk.compared) is not None:
            return compared.label.name, self._bars(self.lower_canvas, desk.workspace.timetable_of(compared), compared)
        if not desk.shows_published or (published := desk.state.published) is None:
            self._record = None
            return "", None
        if not (self._record and self._record.shop is desk.state.shop and self._record.schedule is published):
            self._record = Record(desk.state.shop, published)
        return "the published plan", self._bars(self.lower_canvas, self._record.timetable, None, is_record=True)

    def _bars(self, canvas: Canvas, timetable: Timetable | None, plan: Plan | None, is_record: bool = False) -> Bars:
        details = plan.verdict.details if plan and plan.verdict else {}
        # The shifting bottleneck procedure lists every workcenter under the same name, and has no idle time.
        bottlenecks = tuple(details.get("bottlenecks", ())) if "bottleneck_idle" in details else ()
        present, old = self._desk.problem, canvas.bars
        problem = present if timetable is None else timetable.problem
        beneath = None if problem.shop is present.shop else present
        wanted = problem, timetable, self.rows, bottlenecks, beneath, is_record
        known = old.problem, old.timetable, old.rows, old.bottlenecks, old.beneath, old.is_record
        return old if known == wanted else Bars(*wanted)

    def _follow(self, leader: Canvas, follower: Canvas) -> None:
        """Make one canvas show the same times and rows as the other."""
        if not self._is_following and self.canvas.counterpart is not None:
            self._is_following = True
            frame, other = leader.frame, follower.frame
            if (frame.first_time, frame.last_time) != (other.first_time, other.last_time):
                follower.show_times(frame.first_time, frame.last_time)
            follower.scroll_to(other.heights.depth(frame.heights.row(frame.first_depth)))
            self._is_following = False

    def _place_scroll_bars(self) -> None:
        frame, bars = self.canvas.frame, self.canvas.bars
        first, last = self.canvas.span
        page = _TIME_STEPS * (frame.last_time - frame.first_time) / (last - first)
        self._place(self._across, _TIME_STEPS * (frame.first_time - first) / (last - first), page, _TIME_STEPS)
        rows = frame.first_depth, frame.last_depth - frame.first_depth, bars.heights.total
        self._place(self._down, *(_STEPS_PER_ROW * number for number in rows))
        self._down.setVisible(self._down.maximum() > 0)

    @staticmethod
    def _place(bar: QScrollBar, position: float, page: float, total: float) -> None:
        with QSignalBlocker(bar):
            page = min(page, total)
            bar.setRange(0, round(total - page))
            bar.setPageStep(round(page))
            bar.setSingleStep(max(round(page / 20), 1))
            bar.setValue(round(min(max(position, 0), total)))

    def _scroll_across(self, value: int) -> None:
        frame, (first, last) = self.canvas.frame, self.canvas.span
        start = first + value / _TIME_STEPS * (last - first)
        self.canvas.show_times(start, start + frame.last_time - frame.first_time)
