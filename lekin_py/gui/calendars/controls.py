"""The small widgets around the month and the week grid."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QComboBox, QLabel, QLineEdit, QSizePolicy, QToolButton

from lekin_py.gui.common.widgets import as_tooltip, one_line, sentence, set_style


def flat_button(text: str = "", tip: str = "") -> QToolButton:
    """A button with its text, if any, beside its icon."""
    button = QToolButton(autoRaise=True)
    button.setText(text)
    button.setToolTip(tip)
    button.setAccessibleName(text or tip)
    if text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def chooser(name: str) -> QComboBox:
    """A list of the user's names, which keeps its width however long they are."""
    box = QComboBox(minimumContentsLength=16, maxVisibleItems=24)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setAccessibleName(name)
    return box


def hours_field(when_empty: str) -> QLineEdit:
    """A field for the hours of one day."""
    field = QLineEdit(placeholderText=when_empty)
    field.setAccessibleName("Hours")
    field.setToolTip("Hours, like 6-14, 22-6 or 7-12; 12:30-15:30")
    field.setMinimumWidth(70)
    return field


class Remark(QLabel):
    """The lines beneath a grid. They keep their height, so that no cell moves away under the mouse."""

    _LINES = 3

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setContentsMargins(8, 4, 8, 2)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.setFixedHeight(self._LINES * self.fontMetrics().lineSpacing() + 8)

    def say(self, sentences: Sequence[str], role: str = "") -> None:
        """Show text in the style of a label's `role`."""
        self.setText(text := one_line(" ".join(map(sentence, sentences))))
        self.setToolTip(as_tooltip(text))
        set_style(self, role)
