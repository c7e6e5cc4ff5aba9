"""Asking for a moment: a date where the shop has them, else a number."""

from datetime import datetime

from PySide6.QtCore import QDateTime, Qt, QTimeZone, Signal
from PySide6.QtWidgets import (
    QDateTimeEdit,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from lekin_py.gui.widgets import label
from lekin_py.model.problem import Problem
from lekin_py.model.ticks import MOST_TICKS, SECONDS_IN, date_of


def _tick_seconds(problem: Problem) -> float:
    return SECONDS_IN[problem.shop.time.unit or "second"] / problem.ticks_per_unit


def clock_ticks(problem: Problem) -> int | None:
    """The computer's time in the shop's ticks; None if the shop has no dates, or they begin later."""
    origin, clock = date_of(0, problem.shop.time), datetime.now()
    if origin is None or clock < origin:
        return None
    return min(int((clock - origin).total_seconds() / _tick_seconds(problem)), MOST_TICKS)


class MomentField(QWidget):
    changed = Signal()

    def __init__(self, problem: Problem, ticks: int, offers_clock: bool = False) -> None:
        super().__init__()
        self._problem = problem
        self.editor: QDateTimeEdit | QDoubleSpinBox
        if origin := date_of(0, problem.shop.time):
            # In UTC, because the shop's clock knows no daylight saving.
            self._zero = QDateTime.fromString(f"{origin:%Y-%m-%dT%H:%M:%S}Z", Qt.DateFormat.ISODate)
            self.editor = QDateTimeEdit(calendarPopup=True)
            self.editor.setTimeZone(QTimeZone.utc())
            self.editor.setDisplayFormat("yyyy-MM-dd HH:mm" + (":ss" if _tick_seconds(problem) < 60 else ""))
            self.editor.setMinimumDateTime(self._zero)
            self.editor.dateTimeChanged.connect(self.changed)
            self.editor.editingFinished.connect(self._show_whole_tick)
        else:
            most = MOST_TICKS / problem.ticks_per_unit
            self.editor = QDoubleSpinBox(decimals=problem.shop.time.decimals, maximum=most)
            self.editor.valueChanged.connect(self.changed)
        self.set_ticks(ticks)
        self.setFocusProxy(self.editor)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.editor, 1)
        if offers_clock and clock_ticks(problem) is not None:
            clock = QPushButton("Clock", autoDefault=False)
            clock.setToolTip("The time on this computer’s clock")
            clock.clicked.connect(lambda: self.set_ticks(clock_ticks(problem) or 0))
            layout.addWidget(clock)

    def ticks(self) -> int:
        if isinstance(self.editor, QDateTimeEdit):
            return round(self._zero.msecsTo(self.editor.dateTime()) / 1000 / _tick_seconds(self._problem))
        return round(self.editor.value() * self._problem.ticks_per_unit)

    def _show_whole_tick(self) -> None:
        """A date between ticks is rounded, and the user should see to what."""
        self.set_ticks(self.ticks())

    def set_ticks(self, ticks: int) -> None:
        if isinstance(self.editor, QDateTimeEdit):
            self.editor.setDateTime(self._zero.addMSecs(round(1000 * ticks * _tick_seconds(self._problem))))
        else:
            self.editor.setValue(ticks / self._problem.ticks_per_unit)


def ask_moment(
    parent: QWidget, title: str, question: str, problem: Problem, proposal: int, offers_clock: bool = False
) -> int | None:
    """In ticks; None if the user cancels."""
    dialog, field = QDialog(parent), MomentField(problem, proposal, offers_clock)
    dialog.setWindowTitle(title)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    for widget in (label(question), field, buttons):
        layout.addWidget(widget)
    field.editor.selectAll()
    accepted = dialog.exec()
    field.editor.interpretText()
    dialog.deleteLater()
    return field.ticks() if accepted else None
