"""The right half of a replanning dialog: what the proposed plan changes, in words, lists and a small chart."""

from collections.abc import Iterable, Sequence
from itertools import islice

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QHeaderView, QTabWidget, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.tables import flat_list
from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import label, one_line, set_style
from lekin_py.gui.gantt.geometry.bars import Bars
from lekin_py.gui.gantt.geometry.frame import Frame
from lekin_py.gui.gantt.marks.axes import AXIS_HEIGHT, label_width, paint_axes
from lekin_py.gui.gantt.marks.layers import paint_chart
from lekin_py.gui.gantt.marks.moved import paint_moved
from lekin_py.gui.gantt.marks.on_bars.locks import paint_locks_and_holds
from lekin_py.gui.gantt.marks.shapes import boxes_of, outline, visible
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.replanning.dialog_text import Effects

_MOST_LINES, _MOST_ROWS = 6, 2000


class SmallChart(QWidget):
    """A whole Gantt chart that cannot be zoomed, with the moved and the new bars marked."""

    def __init__(self, plan: Timetable) -> None:
        super().__init__()
        self.setMinimumSize(420, 180)
        self._present = Bars(plan.problem, plan)
        self.show_present(plan.problem.now)

    def show_present(self, now: int) -> None:
        self._present.now = self._present.problem.units(now)
        self.bars = self._present
        self._moved: Sequence[int] = ()
        self._new: Sequence[int] = ()
        self.update()

    def display(self, plan: Timetable, moved: Sequence[int], new: Sequence[int]) -> None:
        self.bars, self._moved, self._new = Bars(plan.problem, plan), moved, new
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        bars, whole, colors = self.bars, QRectF(self.rect()), theme()
        area = whole.adjusted(label_width(bars, self.font()), AXIS_HEIGHT, 0, 0)
        frame = Frame.whole(area, bars)
        with QPainter(self) as painter:
            paint_chart(painter, frame, bars, colors)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self._moved or self._new:
                paint_moved(painter, frame, bars, visible(frame, bars, {*self._moved, *self._new}), True, colors)
            paint_locks_and_holds(painter, frame, bars, colors)
            outline(painter, boxes_of(frame, bars, self._new), QPen(QColor(colors.text), 2.2))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
            paint_axes(painter, frame, bars, whole, colors)


class Preview(QWidget):
    """The effects of a proposed plan: a summary above tabs for the chart, the moved work and the late jobs."""

    def __init__(self, plan: Timetable) -> None:
        super().__init__()
        self.lines = [label(wrap=True) for _ in range(_MOST_LINES)]
        self.chart, self.tabs = SmallChart(plan), QTabWidget()
        self.moved = list_of("Operation", "Machine", "Old start", "New start")
        self.late = list_of("Job", "Due", "Done", "Late by")
        for page in (self.chart, self.moved, self.late):
            self.tabs.addTab(page, "")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        fill(layout, *self.lines, self.tabs, growing=[self.tabs])

    def say(self, text: str, role: str = "faint") -> None:
        """Show a message in place of a proposal."""
        self._show_lines([(text, role)])
        self.tabs.setCurrentWidget(self.chart)
        self._name_tabs("Present plan", None, None)

    def display(self, effects: Effects) -> None:
        plan, job = effects.timetable, effects.new_job
        self._show_lines([(text, "bad" if is_bad else "") for text, is_bad in effects.summary()])
        self.chart.display(plan, effects.moved, () if job is None else plan.problem.operations_of[job])
        fill_list(self.moved, map(effects.moved_row, effects.moved), len(effects.moved))
        fill_list(self.late, map(effects.late_row, effects.late), len(effects.late))
        self._name_tabs("New plan", len(effects.moved), len(effects.late))

    def _show_lines(self, lines: Sequence[tuple[str, str]]) -> None:
        for place, line in enumerate(self.lines):
            text, role = lines[place] if place < len(lines) else ("", "")
            line.setText(text)
            line.setVisible(bool(text))
            set_style(line, role)

    def _name_tabs(self, chart: str, moved: int | None, late: int | None) -> None:
        self.tabs.setTabText(0, chart)
        for place, (name, count) in enumerate((("Moved", moved), ("Newly late", late)), 1):
            self.tabs.setTabText(place, name if count is None else f"{name} ({count:,})")
            self.tabs.setTabEnabled(place, bool(count))


def list_of(*columns: str) -> QTreeWidget:
    """An empty striped list whose columns share its width."""
    view = flat_list(*columns)
    view.setUniformRowHeights(True)
    view.setAlternatingRowColors(True)
    view.setTextElideMode(Qt.TextElideMode.ElideMiddle)
    view.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    return view


def fill_list(view: QTreeWidget, rows: Iterable[Sequence[str]], count: int) -> None:
    """Show the first of `count` rows in a list."""
    view.clear()
    view.addTopLevelItems([QTreeWidgetItem([one_line(cell) for cell in row]) for row in islice(rows, _MOST_ROWS)])
    if count > _MOST_ROWS:
        view.addTopLevelItem(QTreeWidgetItem([f"… and {count - _MOST_ROWS:,} more"]))
