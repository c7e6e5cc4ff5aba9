"""The plug-in manager: what is loaded, what is wrong, and a start for a new one."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QMenu, QPlainTextEdit, QPushButton, QTreeWidgetItem, QVBoxLayout, QWidget

from lekin_py.engine.plugins.decorators import Kind
from lekin_py.engine.plugins.library import plugin_folder, start_plugin
from lekin_py.engine.plugins.protocol import Source
from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.layouts import side_by_side
from lekin_py.gui.common.tables import flat_list
from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_tooltip, label
from lekin_py.gui.plugins.keeper import Plugins
from lekin_py.model.errors import InputError

_EMPTY = "There are no plug-ins yet. Press New for a working example that you can change."


class Manager(Dialog):
    """The dialog that lists the plug-ins, and adds, reloads and removes them."""

    def __init__(self, parent: QWidget, plugins: Plugins) -> None:
        super().__init__(parent, "Plug-ins")
        self._plugins, self._sources = plugins, list[Source]()
        self.list, self.details = flat_list("Plug-in", "Provides"), QPlainTextEdit(readOnly=True)
        self.list.setColumnWidth(0, 220)
        self.buttons = {
            name: QPushButton(name, autoDefault=False) for name in ("New", "Load…", "Show the file", "Reload", "Remove")
        }
        self.new_menu = QMenu(self)
        for kind in Kind:
            self.new_menu.addAction(f"{kind.value.capitalize()}…", partial(self._start, kind))
        self.buttons["New"].setMenu(self.new_menu)
        self.buttons["Load…"].clicked.connect(lambda: plugins.choose_and_load(self))
        self.buttons["Show the file"].clicked.connect(self._show_file)
        self.buttons["Reload"].clicked.connect(partial(self._on_source, plugins.load))
        self.buttons["Remove"].clicked.connect(partial(self._on_source, plugins.remove))
        close = button_box(self, Button.Close)
        layout = QVBoxLayout(self)
        advice = f"Files in {plugin_folder()} are loaded at each start. A file is loaded again whenever you save it."
        layout.addWidget(label(advice, "faint", wrap=True))
        layout.addWidget(self.list, 3)
        layout.addWidget(self.details, 2)
        layout.addLayout(side_by_side(*self.buttons.values(), close, growing=[close]))
        self.resize(700, 460)
        self.list.currentItemChanged.connect(self._show_details)
        plugins.changed.connect(self._refresh)
        self._refresh()

    @property
    def source(self) -> Source | None:
        place = self.list.currentIndex().row()
        return self._sources[place] if 0 <= place < len(self._sources) else None

    def _on_source(self, act: Callable[[Source], None]) -> None:
        if self.source is not None:
            act(self.source)

    def _refresh(self) -> None:
        plugins, selected, known = self._plugins, self.source, self._sources
        self._sources = list(dict.fromkeys([*plugins.loaded, *plugins.loading]))
        selected = next((source for source in self._sources if known and source not in known), selected)
        self.list.clear()
        for source in self._sources:
            loaded = None if source in plugins.loading else plugins.loaded[source]
            names = ", ".join(function.description.name for function in loaded.functions) if loaded else "Loading…"
            title = source.name if isinstance(source, Path) else source
            item = QTreeWidgetItem(self.list, [title, names or "Nothing: it has an error"])
            item.setToolTip(0, as_tooltip(str(source)))
            if loaded:
                item.setIcon(0, icon("alert-circle", theme().bad) if loaded.error else icon("check", theme().good))
            if source in (selected, self._sources[0]):
                self.list.setCurrentItem(item)
        self._show_details()

    def _show_details(self) -> None:
        source = self.source
        loaded = None if source is None else self._plugins.loaded.get(source)
        paragraphs = [_EMPTY] if not self._sources else []
        if loaded:
            about = (function.description for function in loaded.functions)
            paragraphs = [loaded.error or str(source), *(f"{d.name} ({d.kind.value}): {d.summary}" for d in about)]
            paragraphs += [f"It printed while loading:\n{loaded.output}"] if loaded.output else []
        self.details.setPlainText("\n\n".join(paragraphs))
        self.buttons["Show the file"].setEnabled(isinstance(source, Path))
        self.buttons["Reload"].setEnabled(source is not None)
        self.buttons["Remove"].setEnabled(source in self._plugins.chosen_files)

    def _show_file(self) -> None:
        """Open the plug-in's folder. Windows would run the file itself."""
        if isinstance(self.source, Path):
            QDesktopServices.openUrl(QUrl.fromLocalFile(self.source.parent))

    def _start(self, kind: Kind) -> None:
        try:
            plugin_folder().mkdir(parents=True, exist_ok=True)
            proposal = plugin_folder() / f"my_{kind.name.lower()}.py"
            name, _ = QFileDialog.getSaveFileName(self, f"A new {kind.value}", str(proposal), "Python files (*.py)")
            if name:
                self._plugins.add(start_plugin(kind, Path(name)))
        except (InputError, OSError) as error:
            self.details.setPlainText(str(error))


def plugin_commands(window: QWidget, plugins: Plugins) -> Entries:
    """The plug-ins' entries in the menu bar."""

    def manage() -> None:
        plugins.find_new()
        run_dialog(Manager(window, plugins))

    return [
        Command("load-plugin", "&Load plug-in…", plugins.choose_and_load, icon="puzzle-plus-outline"),
        Command("manage-plugins", "&Manage plug-ins…", manage),
    ]
