"""Menus from data: each command is declared once, with its text, shortcut, icon and condition."""

import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from lekin_py.gui.common.theme import icon
from lekin_py.gui.common.widgets import commit_typing

_MENU_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}
"""Left to guess from the text, macOS moves entries like "Options…" into the application's menu."""


@dataclass(frozen=True)
class Command:
    """An entry of a menu: what it says, what it runs, and when it is enabled or ticked."""

    name: str
    text: str
    run: Callable[[], object]
    shortcut: str | QKeySequence.StandardKey = ""
    icon: str = ""
    enabled: Callable[[], object] = lambda: True
    checked: Callable[[], bool] | None = None
    live_text: Callable[[], str] | None = None
    """The text, where it changes. While it is empty the command is hidden."""
    button_text: str = ""


Entries = Sequence["Command | Mapping[str, Entries] | None"]
"""None is a separator, and a mapping holds submenus by title."""


def menu_text(text: str, platform: str = sys.platform) -> str:
    """A command's text as the platform's menus can take it.

    A key named after a tab is only a reminder, but macOS would make it a shortcut of the whole window.
    """
    return text.partition("\t")[0] if platform == "darwin" else text


class Actions:
    """Builds the menu bar from commands, and gives each command's `QAction` by its name."""

    def __init__(self, window: QMainWindow, menus: Mapping[str, Entries]) -> None:
        self._window = window
        self._actions: dict[str, tuple[Command, QAction]] = {}
        self._submenus: list[QMenu] = []
        for title, entries in menus.items():
            self._fill(self._new_menu(window.menuBar().addMenu(title)), entries)

    def __getitem__(self, name: str) -> QAction:
        return self._actions[name][1]

    def _new_menu(self, menu: QMenu) -> QMenu:
        menu.aboutToShow.connect(self.refresh)
        return menu

    def _fill(self, menu: QMenu, entries: Entries) -> None:
        for entry in entries:
            if entry is None:
                menu.addSeparator()
            elif isinstance(entry, Command):
                menu.addAction(self._action(entry))
            else:
                for title, inner in entry.items():
                    submenu = menu.addMenu(title)
                    submenu.menuAction().setMenuRole(QAction.MenuRole.NoRole)
                    self._fill(submenu, inner)
                    self._submenus.append(submenu)

    def _action(self, command: Command) -> QAction:
        action = QAction(menu_text(command.text), self._window)
        action.setMenuRole(_MENU_ROLES.get(command.name, QAction.MenuRole.NoRole))
        action.setCheckable(command.checked is not None)
        if isinstance(command.shortcut, str):
            action.setShortcuts(QKeySequence.listFromString(command.shortcut) if command.shortcut else [])
        else:
            action.setShortcuts(command.shortcut)
        keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(action.iconText().rstrip("…") + (f" ({keys})" if keys else ""))
        if command.button_text:
            action.setIconText(command.button_text)
        action.triggered.connect(lambda: self._run(command))
        self._actions[command.name] = command, action
        return action

    def _run(self, command: Command) -> None:
        commit_typing()
        command.run()
        self.refresh()

    def refresh(self) -> None:
        for command, action in self._actions.values():
            action.setEnabled(bool(command.enabled()))
            if command.live_text:
                action.setText(text := command.live_text())
                action.setVisible(bool(text))
            action.setChecked(command.checked is not None and command.checked())
        for submenu in self._submenus:
            submenu.menuAction().setVisible(not submenu.isEmpty())

    def paint_icons(self) -> None:
        for command, action in self._actions.values():
            if command.icon:
                action.setIcon(icon(command.icon))
