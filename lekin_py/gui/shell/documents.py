"""Opening and saving from the window, with the questions that go with them."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QFileDialog, QInputDialog, QWidget

from lekin_py.engine.documents import read_document
from lekin_py.formats.benchmark.instances import InstanceChoiceError
from lekin_py.formats.disk.safe_save import fingerprint
from lekin_py.formats.files import NATIVE_SUFFIX, is_table, stem_of
from lekin_py.formats.lekin.reader import CompanionChoiceError
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.file_chooser import TABLE_PATTERNS, WORKBOOK, FileChooser
from lekin_py.gui.common.widgets import as_tooltip, ask, commit_typing, shortened, waiting
from lekin_py.gui.log_book.choosing import choose_schedules
from lekin_py.gui.shell.instance_chooser import choose_instance
from lekin_py.gui.shell.new_shop import ask_new_shop
from lekin_py.gui.shell.recovery import Recovery
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Document
from lekin_py.model.text.formatting import english_date
from lekin_py.workspace.solver.remembered import usable
from lekin_py.workspace.workspace import Workspace

_OPEN_FILTERS = (
    f"Shops and spreadsheets (*.json *.mch *.job *.seq *.MCH *.JOB *.SEQ *.jsp *.fjs *.fajsp *.txt {TABLE_PATTERNS})",
    f"Spreadsheets ({TABLE_PATTERNS})",
    "LEKIN workspaces (*.mch *.job *.seq *.MCH *.JOB *.SEQ)",
    "All files (*)",
)
_SHOP_FILE = {"Shop file (*.lekin.json)": NATIVE_SUFFIX}

_OTHER_FORMATS = {
    "LEKIN workspace (*.mch)": ".mch",
    "Job shop benchmark (*.jsp)": ".jsp",
    "Flexible job shop benchmark (*.fjs)": ".fjs",
    "Assembly benchmark (*.fajsp)": ".fajsp",
}
_INSISTING = {
    "changed": ("Overwrite", "If you overwrite it, those changes are lost."),
    "deleted": ("Save it there again", "It may have been moved or renamed."),
}


class Documents(QObject):
    """Makes, opens and saves the desk's document, and asks before anything is lost."""

    table_chosen = Signal(object)
    """The file to open is a spreadsheet, which is imported instead."""

    def __init__(self, desk: Desk, parent: QWidget) -> None:
        super().__init__()
        self._desk, self._parent, self.files = desk, parent, FileChooser(desk, parent)

    def choose_and_open(self) -> None:
        filters = ";;".join(_OPEN_FILTERS)
        name, _ = QFileDialog.getOpenFileName(self._parent, "Open a shop", str(self.files.folder), filters)
        if name:
            self.open(Path(name))

    def open(self, path: Path, instance: str | None = None) -> None:
        if is_table(path):
            self.table_chosen.emit(path)
        elif self.may_close():
            self._open(path, (), instance)

    def _open(self, path: Path, companions: Sequence[Path], instance: str | int | None = None) -> None:
        warnings: list[str] = []
        seen = fingerprint(path)  # before reading, so that a change in between is noticed
        try:
            with waiting():
                whole = read_document(path, companions=companions, warn=warnings.append, instance=instance)
        except InstanceChoiceError as choice:
            if number := choose_instance(self._parent, path.name, choice.instances):
                self._open(path, companions, number)
        except CompanionChoiceError as choice:
            names = [candidate.name for candidate in choice.candidates]
            question = as_tooltip(f"Which file goes with {path.name}?")
            name, chosen = QInputDialog.getItem(self._parent, "Open a LEKIN workspace", question, names, editable=False)
            if chosen:
                self._open(path, [*companions, path.with_name(name)])
        except InputError as error:
            self._desk.tell(str(error), *warnings, alarm=True)
        else:
            if (document := choose_schedules(self._parent, whole)) is not None:
                # Save must not write over the schedules that were left out.
                is_whole = len(document.log) == len(whole.log)
                is_instance = instance is not None
                self._desk.open(
                    Workspace(document, path.absolute(), is_whole=is_whole, seen=seen, is_instance=is_instance)
                )
                self._desk.tell(*warnings, *usable(document.optimization)[1])

    def new(self) -> bool:
        shop = ask_new_shop(self._parent) if self.may_close() else None
        if shop is not None:
            self._desk.open(Workspace(Document(shop)))
            self._desk.tell()
        return shop is not None

    def offer_recovery(self, recovery: Recovery) -> bool:
        """Ask about the work that a crash has left behind; Cancel keeps it for next time. True if some is opened."""
        for orphan in recovery.orphans():
            name = source.name if (source := orphan.origin.source) else "a new shop"
            when = english_date(datetime.fromtimestamp(orphan.path.stat().st_mtime), "%d %b %H:%M")
            detail = f"lekin-py ended without saving it. The copy is from {when}."
            answer = ask(self._parent, f"Recover the unsaved work on {name}?", detail, "Recover", "Discard")
            if answer == "Discard":
                orphan.delete()
            elif answer == "Recover":
                with self._desk.telling_errors():
                    recovery.adopt(orphan)
                    return True
        return False

    def may_close(self) -> bool:
        """Ask about unsaved work. False if the user wants to stay."""
        commit_typing()
        if self._desk.live is not None:
            self._desk.interrupting.emit()
        workspace = self._desk.workspace
        if not workspace.is_modified:
            return True
        question = f"Save the changes to {shortened(workspace.title)}?"
        answer = ask(self._parent, question, "Otherwise they are lost.", "Save", "Don’t save")
        return self.save() if answer == "Save" else answer is not None

    def save(self) -> bool:
        return self._write(self._desk.workspace.save_path or self.files.choose_target("Save the shop", _SHOP_FILE))

    def save_as(self) -> bool:
        return self._write(self.files.choose_target("Save the shop", _SHOP_FILE))

    def export_shop(self) -> None:
        self._write(self.files.choose_target("Export the shop", _OTHER_FORMATS))

    def export_workbook(self) -> None:
        self._write(self.files.choose_target("Export the shop as a workbook", WORKBOOK, f"{self.files.stem} workbook"))

    def _save_beside(self, path: Path) -> bool:
        return self._write(self.files.choose_target("Save the shop", _SHOP_FILE, f"{stem_of(path)} (mine)"))

    def _write(self, path: Path | None) -> bool:
        if path is None:
            return False
        if change := self._desk.workspace.change_on_disk(path):
            question = f"{path.name} has been {change} on disk since you opened or saved it."
            insist, detail = _INSISTING[change]
            answer = ask(self._parent, question, detail, "Save under another name…", insist)
            if answer != insist:
                return answer is not None and self._save_beside(path)
        if self._desk.live is not None:
            self._desk.interrupting.emit()  # what is on show is what gets saved
        warnings: list[str] = []
        try:
            with waiting():
                self._desk.workspace.save(path, warnings.append)
        except InputError as error:
            self._desk.tell(str(error), "Nothing was written, and your work is still open.", alarm=True)
            return False
        self._desk.tell(*warnings)
        self._desk.changed.emit()
        return True
