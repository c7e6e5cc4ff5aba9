"""Asking for a moment: a date where the shop has them, else a number."""

from PySide6.QtCore import QDateTime, Qt, QTimeZone
from PySide6.QtWidgets import QDateTimeEdit, QDialog, QDialogButtonBox, QDoubleSpinBox, QVBoxLayout, QWidget

from lekin_py.gui.widgets import label
from lekin_py.model.problem import Problem
from lekin_py.model.ticks import MOST_TICKS, SECONDS_IN, date_of


def ask_moment(parent: QWidget, title: str, question: str, problem: Problem, proposal: int) -> int | None:
    """In ticks; None if the user cancels."""
    scale, per_unit = problem.shop.time, problem.ticks_per_unit
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    field: QDateTimeEdit | QDoubleSpinBox
    if (origin := date_of(0, scale)) and scale.unit:
        # In UTC, because the shop's clock knows no daylight saving.
        zero = QDateTime.fromString(f"{origin:%Y-%m-%dT%H:%M:%S}Z", Qt.DateFormat.ISODate)
        tick_seconds = SECONDS_IN[scale.unit] / per_unit
        field = QDateTimeEdit(calendarPopup=True)
        field.setTimeZone(QTimeZone.utc())
        field.setDisplayFormat("yyyy-MM-dd HH:mm" + (":ss" if tick_seconds < 60 else ""))
        field.setMinimumDateTime(zero)
        field.setDateTime(zero.addMSecs(round(1000 * proposal * tick_seconds)))
    else:
        field = QDoubleSpinBox(decimals=scale.decimals, maximum=MOST_TICKS / per_unit)
        field.setValue(proposal / per_unit)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    for widget in (label(question), field, buttons):
        layout.addWidget(widget)
    field.selectAll()
    accepted = dialog.exec()
    field.interpretText()
    ticks = (
        zero.msecsTo(field.dateTime()) / 1000 / tick_seconds
        if isinstance(field, QDateTimeEdit)
        else field.value() * per_unit
    )
    dialog.deleteLater()
    return round(ticks) if accepted else None
