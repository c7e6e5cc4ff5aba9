"""What the reader asks, and what it has assumed."""

from collections.abc import Collection
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame, QLineEdit, QScrollArea, QVBoxLayout, QWidget

from lekin_py.formats.tables.report import Answer, Question, Understanding
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import label, sentence, set_style
from lekin_py.gui.importing.chooser import Chooser
from lekin_py.model.shop.ticks import SECONDS_IN

_MOST_ASSUMPTIONS = 40
_OPTIONAL_UNIT = Question(
    "unit",
    "The table names no time unit",
    [Answer("", "None"), *(Answer(u, f"{u.capitalize()}s") for u in SECONDS_IN)],
    "",
)


class TypedAnswer(QLineEdit):
    """The line for an answer that is typed and not chosen."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Keep the Enter that gives an answer from also pressing Import, before the outcome has been seen."""
        was_typed_in = self.isModified()
        super().keyPressEvent(event)
        if was_typed_in and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.accept()


class QuestionCard(QFrame):
    """One question with the field for its answer. Where answers are only examples, another can be typed beneath."""

    chosen = Signal(str, str)

    def __init__(self, question: Question) -> None:
        super().__init__()
        self._key = question.key
        self.text, self.origin = label(wrap=True), label("Remembered from last time", "faint")
        self.field: Chooser | QLineEdit = Chooser() if question.answers else TypedAnswer()
        self.line = self.field if isinstance(self.field, QLineEdit) else TypedAnswer()
        self.line.setPlaceholderText(f"{'Or type' if question.answers else 'Type'} it, and press Enter")
        self.line.editingFinished.connect(self._take_typing)
        if isinstance(self.field, Chooser):
            self.field.chosen.connect(self.chosen)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 6, 8, 8)
        layout.setSpacing(4)
        fill(layout, self.text, *([self.field] if question.answers else []), self.line, self.origin)
        self.line.setVisible(question.takes_any or not question.answers)

    def show_question(self, question: Question, is_remembered: bool) -> None:
        self.text.setText(sentence(question.text))
        self.field.setAccessibleName(question.text)
        self.line.setAccessibleName(question.text)
        self.origin.setVisible(is_remembered)
        set_style(self, "notice" if question.blocks else "")
        if isinstance(self.field, Chooser):
            titles = {answer.value: answer.label for answer in question.answers}
            self.field.offer(question.key, titles, None if question.blocks else question.answer)
        if not self.line.isModified() and question.answer is not None:
            self.line.setText(question.answer)

    def _take_typing(self) -> None:
        if self.line.isModified():
            self.line.setModified(False)
            self.chosen.emit(self._key, self.line.text().strip())


class QuestionsView(QScrollArea):
    """The right side of the import dialog: a card for each question, and the assumptions.

    A question keeps its place once it is answered, so that nothing moves from under the mouse.
    """

    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._is_unit_optional = False
        self.cards: dict[str, QuestionCard] = {}
        self._asked, self._assumed = QVBoxLayout(), QVBoxLayout()
        self._asked_heading, self._assumed_heading = label("Questions", "heading"), label("Assumed", "heading")
        self.assumptions = label(wrap=True)
        self.assumptions.setContentsMargins(8, 0, 8, 0)
        page = QWidget()
        layout = QVBoxLayout(page)
        layout.setContentsMargins(8, 0, 0, 0)
        for heading, cards in ((self._asked_heading, self._asked), (self._assumed_heading, self._assumed)):
            heading.hide()
            layout.addWidget(heading)
            layout.addLayout(cards)
        fill(layout, self.assumptions, SPACE)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(280)

    def show_understanding(self, understanding: Understanding, remembered: Collection[str]) -> None:
        questions = self._questions_of(understanding)
        for key in self.cards.keys() - questions.keys():
            gone = self.cards.pop(key)
            self._asked.removeWidget(gone)
            self._assumed.removeWidget(gone)
            gone.hide()
            gone.deleteLater()
        for key, question in questions.items():
            self._card_for(question, key in remembered).show_question(question, key in remembered)
        on_cards = {question.text for question in understanding.questions}
        others = [line for line in understanding.assumptions if line not in on_cards]
        lines = [f"• {sentence(line)}" for line in others[:_MOST_ASSUMPTIONS]]
        if (rest := len(others) - _MOST_ASSUMPTIONS) > 0:
            lines.append(f"… and {rest:,} more")
        self.assumptions.setText("\n".join(lines) if lines or questions else "There is nothing to ask.")
        self._asked_heading.setVisible(self._asked.count() > 0)
        self._assumed_heading.setVisible(self._assumed.count() > 0 or bool(lines))
        if card := next((self.cards[key] for key, question in questions.items() if question.blocks), None):
            QTimer.singleShot(0, card, lambda: self.ensureWidgetVisible(card))  # once it has been laid out

    def _questions_of(self, understanding: Understanding) -> dict[str, Question]:
        """The questions to show, by key. A time unit can be given, and taken back, even where none is needed."""
        questions = {question.key: question for question in understanding.questions}
        unit, shop = questions.get(_OPTIONAL_UNIT.key), understanding.shop
        if unit is None or unit.blocks:
            self._is_unit_optional = shop is not None and shop.time.unit is None
        if self._is_unit_optional:
            questions[_OPTIONAL_UNIT.key] = replace(_OPTIONAL_UNIT, answer=unit.answer if unit else "")
        return questions

    def _card_for(self, question: Question, is_remembered: bool) -> QuestionCard:
        if question.key not in self.cards:
            self.cards[question.key] = card = QuestionCard(question)
            card.chosen.connect(self.chosen)
            self._assumed.addWidget(card)
        card = self.cards[question.key]
        if (question.blocks or is_remembered) and self._asked.indexOf(card) < 0:
            self._assumed.removeWidget(card)
            self._asked.addWidget(card)
        return card
