"""Asking for a moment: a date where the shop has them, else a number."""

from contextlib import suppress

from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import button_box, run_dialog
from lekin_py.gui.common.fields.times import MomentField
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label
from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem


class MomentDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, question: str, field: MomentField) -> None:
        super().__init__(parent)
        self.field = field
        self.setWindowTitle(title)
        self.setMinimumWidth(380)
        buttons = button_box(self)
        fill(QVBoxLayout(self), label(question), field, buttons)
        field.editor.selectAll()

    def accept(self) -> None:
        with suppress(InputError):  # the field shows it
            self.field.checked_ticks()
            super().accept()


def ask_moment(
    parent: QWidget, title: str, question: str, problem: Problem, proposal: int, offers_clock: bool = False
) -> int | None:
    """In ticks; None if the user cancels."""
    field = MomentField(problem.shop.time, proposal)
    if offers_clock:
        field.offer_clock()
    return field.ticks() if run_dialog(MomentDialog(parent, title, question, field)) else None
