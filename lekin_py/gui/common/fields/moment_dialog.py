"""Asking for a moment: a date where the shop has them, else a number."""

from contextlib import suppress

from PySide6.QtWidgets import QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import Dialog, button_box, run_dialog
from lekin_py.gui.common.fields.times import MomentField
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label
from lekin_py.model.errors import InputError
from lekin_py.model.problem import Problem


class MomentDialog(Dialog):
    """A question with a field for a moment. It stays open while the text is no moment."""

    def __init__(self, parent: QWidget, title: str, question: str, field: MomentField) -> None:
        super().__init__(parent, title)
        self.field = field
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
    """Ask for a moment, and return it in ticks, or None if the user cancels."""
    field = MomentField(problem.shop.time, proposal)
    if offers_clock:
        field.offer_clock()
    return field.ticks() if run_dialog(MomentDialog(parent, title, question, field)) else None
