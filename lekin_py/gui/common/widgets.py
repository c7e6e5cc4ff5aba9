"""Small parts that every window uses. Users' text is shown as text, never as markup."""

import html
import re
from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QFrame,
    QHBoxLayout,
    QLabel,
    QMessageBox,
    QToolButton,
    QWidget,
)

from lekin_py.gui.common.theme import icon

_UNPRINTABLE = re.compile(r"\r\n|[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
_LONGEST_CAPTION = 80


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    widget.setProperty("role", role)
    return widget


def bolded(font: QFont, is_bold: bool = True) -> QFont:
    """A bold copy of a font."""
    copy = QFont(font)
    copy.setBold(is_bold)
    return copy


def set_style(widget: QWidget, value: object, name: str = "role") -> None:
    """Set a property that the style sheet selects on."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


@contextmanager
def waiting() -> Iterator[None]:
    """Show the wait cursor during work that holds up the window, as reading a large file does."""
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


def commit_typing() -> None:
    """End the edit of a table's cell, so that a command sees what has been typed there."""
    editor = QApplication.focusWidget()
    while editor is not None and (parent := editor.parentWidget()) is not None:
        if isinstance(view := parent.parentWidget(), QAbstractItemView) and parent is view.viewport():
            view.setFocus()
            return
        editor = parent


def as_markup(text: str) -> str:
    return html.escape(text).replace("\n", "<br>")


def as_tooltip(text: str) -> str:
    """Plain text as a tooltip. Tooltips guess whether they are given markup, so they always get markup."""
    return f"<qt>{as_markup(text)}</qt>" if text else ""


def one_line(text: str) -> str:
    """Text without line breaks, tabs and control codes, which break a row of text and are not allowed in SVG."""
    return _UNPRINTABLE.sub(" ", text)


def shortened(text: str, most: int = _LONGEST_CAPTION) -> str:
    """Text as one line, without its middle if it is long."""
    line = one_line(text)
    return line if len(line) <= most else f"{line[: most // 2]}…{line[1 - most // 2 :]}"


def as_caption(text: str) -> str:
    """Plain text for a menu, a button or a tab.

    Menus, buttons and tabs read an ampersand as a key to press, and what follows a tab as a shortcut.
    """
    return shortened(text).replace("&", "&&")


def sentence(message: str) -> str:
    """An error's message for display. Its first letter stays if it may begin a name or a path."""
    first = message.partition(" ")[0]
    return message[0].upper() + message[1:] if first.isalpha() and first.islower() else message


def ask(parent: QWidget, question: str, detail: str, *choices: str) -> str | None:
    """Ask a question, and return the choice taken, or None for Cancel. The first choice is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, "lekin-py", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"{question}\n\n{detail}".strip())
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.addButton(QMessageBox.StandardButton.Cancel)
    box.setDefaultButton(buttons[0])
    box.exec()
    taken = next(
        (choice for choice, button in zip(choices, buttons, strict=True) if button is box.clickedButton()), None
    )
    box.deleteLater()
    return taken


class Banner(QFrame):
    """A message across the top of the window that stays until it is closed or replaced."""

    _MOST_LINES = 5

    def __init__(self) -> None:
        super().__init__()
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._close = QToolButton(autoRaise=True)
        self._close.setToolTip("Close this message")
        self._close.clicked.connect(self.hide)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(14, 6, 8, 6)
        layout.addWidget(self.message, 1)
        layout.addWidget(self._close, 0, Qt.AlignmentFlag.AlignTop)
        self.hide()

    def tell(self, lines: list[str], alarm: bool = False) -> None:
        rest = len(lines) - self._MOST_LINES
        self.message.setText(
            "\n".join(map(sentence, lines[: self._MOST_LINES])) + (f"\n… and {rest} more" if rest > 0 else "")
        )
        self.message.setToolTip(as_tooltip("\n".join(lines[:50])) if rest > 0 else "")
        self._close.setIcon(icon("close"))
        set_style(self, "alarm" if alarm else "notice")
        self.setVisible(bool(lines))
