"""The ways into the import dialog, and the empty template."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from lekin_py.formats.files import write
from lekin_py.formats.tables.sheets.files import read_sheets, sheets_from_text
from lekin_py.gui.common.actions import Command
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.file_chooser import TABLE_PATTERNS, WORKBOOK, FileChooser
from lekin_py.gui.common.widgets import commit_typing
from lekin_py.gui.importing.destination import OpenShop
from lekin_py.gui.importing.dialog import ask_import
from lekin_py.gui.importing.reader import Source
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Document
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.updating.update import Update
from lekin_py.workspace.workspace import Workspace


class Importing:
    """The File menu's commands for spreadsheets. `may_close` asks about the unsaved work of the open shop."""

    def __init__(self, desk: Desk, parent: QWidget, settings: QSettings, may_close: Callable[[], bool]) -> None:
        self._desk, self._parent, self._settings, self._may_close = desk, parent, settings, may_close
        self._files = FileChooser(desk, parent)

    def commands(self) -> list[Command]:
        return [
            Command("import", "Impor&t a spreadsheet…", self._choose_file, "Ctrl+I", "file-table-outline"),
            Command("import-clipboard", "Import from the &clipboard…", self._import_clipboard, "Ctrl+Shift+V"),
            Command("template", "Save an empt&y template…", self._save_template),
        ]

    def _choose_file(self) -> None:
        """Ask for a file and import it. Whatever is chosen is read as a table, also a .txt file."""
        filters = f"Spreadsheets ({TABLE_PATTERNS} *.txt);;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._parent, "Import a spreadsheet", str(self._files.folder), filters)
        if name:
            self._import(Path(name).absolute(), partial(read_sheets, Path(name)), prefers_update=True)

    def _import_clipboard(self) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self._import(None, partial(sheets_from_text, text), prefers_update=True)
        else:
            self._desk.tell("The clipboard holds no table. Copy the cells in your spreadsheet, with their headings.")

    def open_file(self, path: Path) -> None:
        self._import(path.absolute(), partial(read_sheets, path), prefers_update=False)

    def _import(self, path: Path | None, source: Source, prefers_update: bool) -> None:
        commit_typing()
        workspace = self._desk.workspace
        prefers_update = prefers_update and bool(workspace.state.shop.workcenters)
        open_shop = OpenShop(workspace, self._may_close, prefers_update) if self._desk.is_open else None
        try:
            imported = ask_import(self._parent, self._settings, path, source, open_shop)
        except InputError as error:
            self._desk.tell(str(error), alarm=True)
            return
        if isinstance(imported, Update):
            is_same = imported.shop == workspace.state.shop
            # First, so that what the edit has to say about the past is not replaced.
            self._desk.tell("The shop already has these jobs as they are." if is_same else f"{imported.summary}.")
            self._desk.edit_shop("Import jobs", imported.shop)
        elif imported is not None:
            self._desk.open(Workspace(Document(imported), path, is_unsaved=True, is_whole=False))
            self._desk.tell()

    def _save_template(self) -> None:
        if path := self._files.choose_target("Save an empty template", WORKBOOK, "shop template"):
            with self._desk.telling_errors():
                write(path, Shop([], []))
                self._desk.tell(f"Fill in {path.name} in your spreadsheet program, and then open it here.")
