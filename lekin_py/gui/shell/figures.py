"""The strip of key figures, each with its change against the previous schedule."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QSizePolicy, QWidget

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.widgets import label, set_style
from lekin_py.model.objectives import Blend, Measure, Objective
from lekin_py.model.shop.ticks import exact, has_dates, plain
from lekin_py.model.text.formatting import duration_text, end_text, number_text, spoken_duration_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.log_book.comparison import key_objectives, outcome_of_timetable

_MOST_FIGURES = 9


class Figure(QWidget):
    """One objective's title, value and change."""

    def __init__(self) -> None:
        super().__init__()
        self.title, self.value, self.change = label(role="faint"), label(role="figure"), label()
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 22, 0)
        layout.setVerticalSpacing(0)
        layout.addWidget(self.title, 0, 0, 1, 2)
        layout.addWidget(self.value, 1, 0)
        layout.addWidget(self.change, 1, 1)
        layout.setColumnStretch(1, 1)

    def display(self, objective: Objective, now: Timetable | None, before: Timetable | None) -> None:
        self.title.setText(objective.heading)
        self.title.setToolTip(objective.title if isinstance(objective, Blend) else "")
        if now is None:
            self.value.setText("–")
            self.change.clear()
            self.setToolTip("")
            return
        value, scale = outcome_of_timetable(now).value(objective), now.problem.shop.time
        is_time = objective.measure is not Measure.LATE and not objective.weighted
        change = 0 if before is None else plain(exact(value) - exact(outcome_of_timetable(before).value(objective)))
        shown = spoken_duration_text(value, scale) if is_time else number_text(value)
        amount = spoken_duration_text(abs(change), scale) if is_time else number_text(abs(change))
        arrow = "▲" if change > 0 else "▼"
        self.value.setText(shown)
        self.change.setText(f"{arrow} {amount}" if change else "")
        exact_change = f", {arrow} {duration_text(abs(change), scale)}" if change else ""
        self.setToolTip(duration_text(value, scale) + exact_change if is_time and scale.unit else "")
        if objective.name == "makespan" and has_dates(scale):
            self.title.setText(f"{objective.title}, to {end_text(value, scale, to_the_minute=True)}")
        set_style(self.change, "bad" if change > 0 else "good")


class FigureStrip(QFrame):
    """A row of as many figures as fit, the chosen objective first."""

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.setProperty("role", "strip")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.figures = [Figure() for _ in range(_MOST_FIGURES)]
        self._used = 0
        layout = QHBoxLayout(self)
        layout.setContentsMargins(16, 7, 0, 7)
        for figure in self.figures:
            layout.addWidget(figure)
        layout.addStretch()
        set_style(self.figures[0].title, "heading")
        desk.shown_changed.connect(self._refresh)
        desk.objective_changed.connect(self._refresh)

    def _refresh(self) -> None:
        desk = self._desk
        objectives = key_objectives(desk.problem, desk.objective)
        for figure, objective in zip(self.figures, objectives, strict=False):
            figure.display(objective, desk.shown, desk.workspace.timetable if desk.live else desk.previous)
        self._used = len(objectives)
        self._fit()

    def _fit(self) -> None:
        room = self.width() - 16
        for position, figure in enumerate(self.figures):
            room -= figure.sizeHint().width() + 6
            figure.setVisible(position < self._used and (room > -22 or not position))

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
