"""Buttons and context menus for the commands of the menu bar."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from lekin_py.gui.common.theme import icon


def action_button(action: QAction, has_text: bool = False) -> QToolButton:
    """A flat button for a command: its icon, and perhaps its short text."""
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    if has_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def icon_button(symbol: str, tip: str, run: Callable[[], None]) -> QToolButton:
    """A flat button with an icon alone, which `tip` names."""
    button = QToolButton(autoRaise=True)
    button.setIcon(icon(symbol))
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.clicked.connect(run)
    return button


def set_context_menu(widget: QWidget, actions: Iterable[QAction]) -> None:
    widget.addActions(list(actions))
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)


class ButtonRow(QWidget):
    """A row of buttons above a table. Those that lack the room show their icons alone, from the last one on."""

    def __init__(self, *at_right: QWidget) -> None:
        super().__init__()
        self.buttons: dict[str, QToolButton] = {}
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(4, 2, 6, 2)
        self._layout.setSpacing(2)
        self._layout.addStretch(1)
        for widget in at_right:
            self._layout.addWidget(widget)
        self.setMinimumWidth(120)

    def add(self, actions: Sequence[tuple[QAction, str]]) -> None:
        for action, text in actions:
            action.setIconText(text)
            button = action_button(action, has_text=True)
            button.setIconSize(QSize(16, 16))
            self._layout.insertWidget(len(self.buttons), button)
            self.buttons[text] = button

    def show_buttons(self, applies: Mapping[str, bool]) -> None:
        """Show or hide buttons, by their texts."""
        wrong = [button for text, button in self.buttons.items() if button.isHidden() == applies.get(text)]
        for button in wrong:
            button.setVisible(button.isHidden())
        if wrong:
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        for button in self.buttons.values():
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for button in reversed(self.buttons.values()):
            self._layout.invalidate()
            if self._layout.sizeHint().width() > self.width() and not button.icon().isNull():
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self._layout.activate()
