"""The ways into the import dialog, and the empty template."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from lekin_py.formats.files import write
from lekin_py.formats.shop_file.table_link import is_at_hand
from lekin_py.formats.tables.sheets.files import read_sheets, sheets_from_text
from lekin_py.gui.common.actions import Command
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.file_chooser import TABLE_PATTERNS, WORKBOOK, FileChooser
from lekin_py.gui.common.widgets import ask, commit_typing
from lekin_py.gui.importing.destination import OpenShop, Purpose
from lekin_py.gui.importing.dialog import ask_import
from lekin_py.gui.importing.reader import Supply
from lekin_py.model.errors import InputError
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.replanning.lost_in_edit import schedules_lost
from lekin_py.workspace.updating.update import Merged
from lekin_py.workspace.workspace import Workspace

_TRUSTED = "imports/tables"
_MOST_TRUSTED = 50


class Importing:
    """The File menu's commands for spreadsheets. `may_close` asks about the unsaved work of the open shop."""

    def __init__(self, desk: Desk, parent: QWidget, settings: QSettings, may_close: Callable[[], bool]) -> None:
        self._desk, self._parent, self._settings, self._may_close = desk, parent, settings, may_close
        self._files = FileChooser(desk, parent)

    def commands(self) -> list[Command]:
        return [
            Command("update", "&Update from the table…", self._update, "F4", "table-refresh", self._desk.has_shop),
            Command("import", "Impor&t a spreadsheet…", self._choose_file, "Ctrl+I", "file-table-outline"),
            Command("import-clipboard", "Import from the &clipboard…", self._import_clipboard, "Ctrl+Shift+V"),
            Command("template", "Save an empt&y template…", self._save_template),
        ]

    def _update(self) -> None:
        """Update from the table that the shop remembers. Its file may be someone else's, so it may have to ask."""
        workspace = self._desk.workspace
        table = workspace.state.source.path if workspace.state.source else ""
        if table and table not in self._trusted() and not (workspace.source and is_at_hand(workspace.source, table)):
            answer = ask(self._parent, "Read the table that this shop names?", table, "Read it", "Choose another…")
            if answer is None:
                return
            table = table if answer == "Read it" else ""
        if table and os.path.isfile(table):  # noqa: PTH113 - it never raises
            self._import(Path(table), partial(read_sheets, Path(table)), "update")
            return
        if table:
            self._desk.tell(f"The table {table} is not there any more. Choose today’s.")
        self._choose_file()

    def _trusted(self) -> list[str]:
        """The tables that the user has had read before."""
        return str(self._settings.value(_TRUSTED, "")).split("\n")

    def _choose_file(self) -> None:
        """Ask for a file and import it. Whatever is chosen is read as a table, also a .txt file."""
        filters = f"Spreadsheets ({TABLE_PATTERNS} *.txt);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._parent, "Import a spreadsheet", str(self._files.folder), filters)
        if name:
            self._import(Path(name).absolute(), partial(read_sheets, Path(name)), "update")

    def _import_clipboard(self) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self._import(None, partial(sheets_from_text, text), "add")
        else:
            self._desk.tell("The clipboard holds no table. Copy the cells in your spreadsheet, with their headings.")

    def open_file(self, path: Path) -> None:
        self._import(path.absolute(), partial(read_sheets, path), "new")

    def _import(self, path: Path | None, supply: Supply, purpose: Purpose) -> None:
        commit_typing()
        workspace = self._desk.workspace
        purpose = purpose if workspace.state.shop.workcenters else "new"
        open_shop = OpenShop(workspace, self._may_close, purpose) if self._desk.is_open else None
        try:
            imported = ask_import(self._parent, self._settings, path, supply, open_shop)
        except InputError as error:
            self._desk.tell(str(error), alarm=True)
            return
        if imported is None:
            return
        if path is not None:
            tables = dict.fromkeys([os.path.normpath(path), *self._trusted()])
            self._settings.setValue(_TRUSTED, "\n".join(list(tables)[:_MOST_TRUSTED]))
        if isinstance(imported, Merged):
            self._apply(imported)
        else:
            self._desk.open(Workspace(imported, path, is_unsaved=True, is_whole=False))
            self._desk.tell()

    def _apply(self, update: Merged) -> None:
        """Enter the updated shop and what it remembers of the table, as one step of undo."""
        desk = self._desk
        desk.tell(f"{update.summary}.")  # first, so that what the step has to say about locks is not replaced
        if (update.shop, update.source) == (desk.state.shop, desk.state.source) and not update.moves_line:
            return
        desk.interrupting.emit()
        before = desk.state
        desk.change("Update from the table", update.state_in(desk.workspace))
        if lost := schedules_lost(before, desk.state):
            desk.tell(lost, alarm=True)

    def _save_template(self) -> None:
        if path := self._files.choose_target("Save an empty template", WORKBOOK, "shop template"):
            with self._desk.telling_errors():
                write(path, Shop([], []))
                self._desk.tell(f"Fill in {path.name} in your spreadsheet program, and then open it here.")
