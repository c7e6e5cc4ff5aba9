"""The dialog "When can you deliver?": it answers while the order is typed, and books either answer."""

from collections.abc import Callable
from functools import partial
from threading import Event

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from lekin_py.engine.promising.promise import Promise
from lekin_py.gui.common.background import Background
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Dialog
from lekin_py.gui.common.layouts import SPACE, fill, side_by_side
from lekin_py.gui.common.widgets import label, sentence, set_style, waiting
from lekin_py.gui.replanning.order_forms import PromiseForm
from lekin_py.gui.replanning.preview import fill_list, list_of
from lekin_py.model.errors import InputError
from lekin_py.model.text.formatting import end_text
from lekin_py.workspace.replanning import promise_text
from lekin_py.workspace.replanning.booking import answer_for, booking

_PAUSE_IN_TYPING_MS = 200
_NO_DATE, _BUSY = "…", "Working it out…"


class Answer(QFrame):
    """One of the two answers: its date, what it means for other work, and the button that books it."""

    def __init__(self, heading: str, verb: str) -> None:
        super().__init__(frameShape=QFrame.Shape.StyledPanel)
        self.date, self.detail = label(_NO_DATE, "title"), label(wrap=True)
        self.date.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.book_button = QPushButton(verb, autoDefault=False)
        self.lines = QVBoxLayout(self)
        self.lines.setContentsMargins(14, 10, 14, 12)
        fill(self.lines, label(heading, "heading"), side_by_side(self.date, SPACE, self.book_button), self.detail)

    def display(self, date: str, detail: str, can_be_booked: bool = False, role: str = "") -> None:
        self.date.setText(date)
        self.detail.setText(detail)
        set_style(self.detail, role)
        self.book_button.setEnabled(can_be_booked)


class PromiseDialog(Dialog):
    """The order's form beside the two answers."""

    def __init__(self, parent: QWidget, desk: Desk, form: PromiseForm) -> None:
        super().__init__(parent, form.title)
        self._desk, self.form, self._scale = desk, form, form.problem.shop.time
        self.promise: Promise | None = None
        self._is_asked = False
        """The search that is under way, or done, is for the fields as they are now."""
        self.harmless = Answer("Without making any order late", "&Book it")
        self.first = Answer("If it goes first", "Book it &first")
        self.harmless.book_button.setProperty("role", "primary")
        self.payers, self.fault = list_of(*promise_text.DELAY_COLUMNS), label(role="bad", wrap=True)
        self.payers.setAccessibleName("The orders that would pay")
        self._search, self._pause = Background(self), QTimer(self, singleShot=True, interval=_PAUSE_IN_TYPING_MS)
        self._lay_out()

        form.changed.connect(self._forget)
        self._pause.timeout.connect(self._ask)
        self._search.done.connect(self._take)
        self._search.failed.connect(self._refuse)
        self.harmless.book_button.clicked.connect(lambda: self._book(self.promise))
        self.first.book_button.clicked.connect(lambda: self._book(self.promise and self.promise.first))
        self._forget()
        form.setFocus()

    def _lay_out(self) -> None:
        self.form.setFixedWidth(self.fontMetrics().averageCharWidth() * 50)
        self.first.lines.addWidget(self.payers, 1)
        answers, halves = QVBoxLayout(), QHBoxLayout()
        close = QPushButton("Close", autoDefault=False)  # Enter ends a field's text, and neither books nor closes
        close.clicked.connect(self.reject)
        fill(answers, self.harmless, self.first, growing=[self.first])
        halves.setSpacing(18)
        fill(halves, self.form, answers, growing=[answers])
        fill(QVBoxLayout(self), halves, side_by_side(self.fault, close, growing=[self.fault]), growing=[halves])
        self.resize(QSize(1160, 560).boundedTo(self.screen().availableSize() - QSize(20, 60)))

    @property
    def is_busy(self) -> bool:
        return self._pause.isActive() or self._search.is_busy

    def _forget(self) -> None:
        """Drop the answers, which were for the fields as they were, and ask again once the typing pauses."""
        self._is_asked = False
        self._clear(_BUSY, "faint")
        self._pause.start()

    def _clear(self, message: str, role: str) -> None:
        self.promise = None
        self.harmless.display(_NO_DATE, message, role=role)
        self.first.display(_NO_DATE, "")
        self.payers.clear()
        self.fault.clear()

    def _question(self) -> Callable[[Event], Promise]:
        form = self.form
        if form.now.fault:
            raise InputError(f"now: {form.now.fault}")
        return partial(
            answer_for, form.plan, form.now.ticks(), form.order(form.name.placeholderText()), form.is_typed_in
        )

    def _ask(self) -> None:
        try:
            question = self._question()
        except InputError as error:
            self._clear(sentence(str(error)), "bad")
        else:
            self._is_asked = True
            self._search.start(question)

    def _refuse(self, message: str) -> None:
        if self._is_asked:
            self._clear(sentence(message), "bad")

    def _take(self, answer: Promise | None) -> None:
        """Show what the search has found: the harmless date, and then the one if the order goes first."""
        if not self._is_asked:
            return
        if self.promise is not None:
            self._show_first(self.promise)
        elif answer is not None:
            self.promise = answer
            detail = promise_text.harmless_text(answer, self._scale)
            self.harmless.display(end_text(answer.date, self._scale), detail, can_be_booked=True)
            self.first.display(_NO_DATE, _BUSY, role="faint")
            self._search.start(lambda _: answer.first)

    def _show_first(self, promise: Promise) -> None:
        first, scale = promise.first, self._scale
        date, delays = end_text((first or promise).date, scale), first.delays if first else ()
        self.first.display(date, promise_text.first_text(promise, scale), can_be_booked=first is not None)
        fill_list(self.payers, (promise_text.delay_row(delay, scale) for delay in delays), len(delays))

    def _book(self, promise: Promise | None) -> None:
        if promise is None:
            return
        form, desk = self.form, self._desk
        try:
            name, customer, due = (
                form.name.text().strip() or promise.job,
                form.customer.text().strip(),
                form.typed_due(),
            )
            with waiting():
                state, timetable = booking(desk.workspace, promise, name, customer, due)
        except InputError as error:
            self.fault.setText(sentence(str(error)))
            return
        desk.tell()
        desk.change(f"Book {name}", state, timetable)
        desk.select(name)
        desk.tell(*promise_text.booked_lines(promise, name, due, self._scale))
        self.accept()

    def done(self, result: int) -> None:
        self._pause.stop()
        self._search.close()
        super().done(result)
