"""Asking until when an operation is held. The answer becomes its release."""

from collections.abc import Iterator
from contextlib import suppress

from PySide6.QtWidgets import QDialogButtonBox, QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import Dialog, button_box
from lekin_py.gui.common.fields.times import MomentField
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label, shortened
from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem
from lekin_py.model.text.formatting import moment_text
from lekin_py.model.timing.timetable import Timetable


class HoldDialog(Dialog):
    """A field for an operation's release, and what that does. After OK, `release` has it in ticks; None clears it."""

    def __init__(self, parent: QWidget, problem: Problem, timetable: Timetable | None, operation: int) -> None:
        super().__init__(parent, "Hold until")
        own = problem.operations[operation].release
        self.release = problem.ticks(own) if own else None
        start = problem.own_release[operation] if timetable is None else _bound_moment(timetable, operation)
        self.field = MomentField(problem.shop.time, self.release or start)
        verb = "Run" if problem.sets_up_ahead[operation] else "Start"
        question = label(f"{verb} {shortened(problem.operation_label(operation))} no earlier than")
        self.explanation = label(" ".join(_effects(problem, timetable, operation)), "faint", wrap=True)
        buttons = button_box(self)
        self.clear = buttons.addButton("&Clear the date", QDialogButtonBox.ButtonRole.ResetRole)
        self.clear.setVisible(bool(own))
        self.clear.clicked.connect(self._clear)
        fill(QVBoxLayout(self), question, self.field, self.explanation, buttons)
        self.setMinimumWidth(420)
        self.field.editor.selectAll()

    def _clear(self) -> None:
        self.release = None
        super().accept()

    def accept(self) -> None:
        with suppress(InputError):  # the field shows it
            self.release = self.field.checked_ticks() or None
            super().accept()


def _bound_moment(timetable: Timetable, operation: int) -> int:
    """The moment that a release would bind: the operation's start, or that of its run if it is set up ahead."""
    problem, start = timetable.problem, timetable.start[operation]
    hours = problem.work_hours(operation, timetable.machine[operation], timetable.worker[operation])
    return hours.setup.finish(start, timetable.setup[operation]) if problem.sets_up_ahead[operation] else start


def _effects(problem: Problem, timetable: Timetable | None, operation: int) -> Iterator[str]:
    def moment(ticks: int) -> str:
        return moment_text(problem.units(ticks), problem.shop.time)

    yield "This is the operation’s release, such as the date of its material."
    yield "It is part of the shop, so Optimize and every schedule keep it."
    if problem.sets_up_ahead[operation]:
        yield f"{shortened(problem.operations[operation].workcenter)} sets up ahead, so the setup may begin sooner."
    if release := problem.release[problem.job_of[operation]]:
        yield f"The job is not released before {moment(release)} in any case."
    if timetable and operation in timetable.sequences.holds.keys() - timetable.sequences.locked:
        yield f"It replaces the hold until {moment(timetable.sequences.holds[operation])} that only this schedule has."
