"""Asking where a file is to be written."""

from pathlib import Path

from PySide6.QtCore import QDir
from PySide6.QtWidgets import QFileDialog, QWidget

from lekin_py.formats.exports.schedule import check_not_the_table
from lekin_py.formats.files import stem_of
from lekin_py.formats.lekin.reader import SUFFIXES as LEKIN_SUFFIXES
from lekin_py.formats.tables.sheets import files as sheets
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.widgets import ask
from lekin_py.model.errors import InputError
from lekin_py.shipped import SAMPLE_SHOPS

TABLE_PATTERNS = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in sheets.SUFFIXES)
WORKBOOK = {"Workbook (*.xlsx)": ".xlsx"}


class FileChooser:
    """Asks for a file to write, proposing the folder and the name of the open document."""

    def __init__(self, desk: Desk, parent: QWidget) -> None:
        self._desk, self._parent = desk, parent

    @property
    def folder(self) -> Path:
        source = self._desk.workspace.source
        return source.parent if source and source.resolve().parent != SAMPLE_SHOPS else Path(QDir.homePath())

    @property
    def stem(self) -> str:
        source = self._desk.workspace.source
        return stem_of(source) if source else "shop"

    def choose_target(self, title: str, kinds: dict[str, str], stem: str = "") -> Path | None:
        return self.choose_target_and_kind(title, kinds, stem)[0]

    def choose_target_and_kind(self, title: str, kinds: dict[str, str], stem: str = "") -> tuple[Path | None, str]:
        """Ask for a file to write, and give it the extension of the chosen kind if it has none of them."""
        proposal = self.folder / ((stem or self.stem) + next(iter(kinds.values())))
        name, kind = QFileDialog.getSaveFileName(self._parent, title, str(proposal), ";;".join(kinds))
        if not name:
            return None, kind
        typed = path = Path(name)
        suffix = kinds.get(kind, next(iter(kinds.values())))
        if path == proposal:
            path = path.with_name(stem_of(path) + suffix)
        elif not path.name.lower().endswith(
            tuple(known.rpartition(".")[1] + known.rpartition(".")[2] for known in kinds.values())
        ):
            path = path.with_name(path.name + suffix)
        return (path if self._may_write(path, typed) else None), kind

    def _may_write(self, path: Path, typed: Path) -> bool:
        workspace = self._desk.workspace
        companions = workspace.state.source.companions if workspace.state.source else ()
        try:
            check_not_the_table(path, workspace.source, *map(Path, companions))
        except InputError as error:
            self._desk.tell(str(error), alarm=True)
            return False
        written = [path.with_suffix(each) for each in LEKIN_SUFFIXES] if path.suffix in LEKIN_SUFFIXES else [path]
        unasked = [file.name for file in written if file.exists() and not (typed.exists() and typed in written)]
        return not unasked or ask(self._parent, f"Replace {', '.join(unasked)}?", "", "Replace") is not None
