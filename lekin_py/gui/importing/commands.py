"""The ways into the import dialog, and the empty template."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication, QWidget

from lekin_py.formats.files import write
from lekin_py.formats.shop_file.table_link import is_at_hand
from lekin_py.formats.tables.reader import read_files
from lekin_py.formats.tables.sheets.files import sheets_from_text
from lekin_py.gui.common.actions import Command
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.file_chooser import WORKBOOK, FileChooser
from lekin_py.gui.common.widgets import ask, commit_typing
from lekin_py.gui.importing.destination import OpenShop, Purpose
from lekin_py.gui.importing.dialog import ask_import, choose_tables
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
        source, file = workspace.state.source, workspace.source
        tables = [source.path, *source.companions] if source and source.path else []
        if far := [t for t in tables if t not in self._trusted() and not (file and is_at_hand(file, t))]:
            question = "Read the table that this shop names?"
            if (answer := ask(self._parent, question, "\n".join(far), "Read it", "Choose another…")) is None:
                return
            tables = tables if answer == "Read it" else []
        gone = [table for table in tables if not os.path.isfile(table)]  # noqa: PTH113 - it never raises
        if tables and not gone:
            self._import_files(list(map(Path, tables)), "update")
            return
        if gone:
            self._desk.tell(f"The table {gone[0]} is not there any more. Choose today’s.")
        self._choose_file()

    def _trusted(self) -> list[str]:
        """The tables that the user has had read before."""
        return str(self._settings.value(_TRUSTED, "")).split("\n")

    def _choose_file(self) -> None:
        if paths := choose_tables(self._parent, "Import a spreadsheet", self._files.folder):
            self._import_files(paths, "update")

    def _import_clipboard(self) -> None:
        if (text := QApplication.clipboard().text()).strip():
            self._import([], partial(sheets_from_text, text), "add")
        else:
            self._desk.tell("The clipboard holds no table. Copy the cells in your spreadsheet, with their headings.")

    def open_file(self, path: Path, *companions: Path) -> None:
        self._import_files([each.absolute() for each in (path, *companions)], "new")

    def _import_files(self, paths: list[Path], purpose: Purpose) -> None:
        self._import(paths, partial(read_files, paths), purpose)

    def _import(self, paths: list[Path], supply: Supply, purpose: Purpose) -> None:
        commit_typing()
        workspace = self._desk.workspace
        purpose = purpose if workspace.state.shop.workcenters else "new"
        open_shop = OpenShop(workspace, self._may_close, purpose) if self._desk.is_open else None
        try:
            imported = ask_import(self._parent, self._settings, paths, supply, open_shop)
        except InputError as error:
            self._desk.tell(str(error), alarm=True)
            return
        if imported is None:
            return
        if paths:
            added = (
                imported.source.companions
                if imported.source and imported.source.path == os.path.normpath(paths[0])
                else ()
            )
            tables = dict.fromkeys([*map(os.path.normpath, paths), *added, *self._trusted()])
            self._settings.setValue(_TRUSTED, "\n".join(list(tables)[:_MOST_TRUSTED]))
        if isinstance(imported, Merged):
            self._apply(imported)
        else:
            self._desk.open(Workspace(imported, next(iter(paths), None), is_unsaved=True, is_whole=False))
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
