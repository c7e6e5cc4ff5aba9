"""A sheet as a Qt model. The tree is kept as a flat list of the rows in view, so no size makes it slow."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor

from lekin_py.gui.common.tables import LEFT_ALIGNED, RIGHT_ALIGNED, ROOT, Index, Role
from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_tooltip, one_line, sentence
from lekin_py.gui.editing.sheet import Cell, Sheet
from lekin_py.model.errors import InputError
from lekin_py.workspace.edits.basics import Key, new_names

Address = tuple[Key, int]
"""A cell: the key of its row, and its column."""


class Fault(NamedTuple):
    """What was typed into a cell, and why it was refused."""

    typed: str
    message: str


class SheetModel(QAbstractTableModel):
    """Gives Qt a sheet's cells, and turns what is typed into edits of the shop."""

    refused = Signal(str)
    accepted = Signal()

    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet, self.columns = sheet, sheet.columns
        self.rows: list[Key] = []
        self.toggled: set[str] = set()
        """The rows that are not open or closed as they started."""
        self.faults: dict[Address, Fault] = {}
        """What was typed and refused. It stays in its cell until it is corrected or given up."""
        self.renamed: tuple[Mapping[str, str], Mapping[tuple[str, str], str]] = {}, {}
        self.selected_with: Callable[[Address], list[Address]] = lambda address: [address]
        """The cells that take what is typed or ticked in one."""
        self._cells: dict[Address, Cell] = {}

    def is_open(self, name: str) -> bool:
        return (name in self.toggled) != self.sheet.starts_open

    def reload(self) -> bool:
        """Take the desk's present state, and tell whether the rows or columns are others now."""
        sheet = self.sheet
        sheet.load()
        self._cells.clear()
        rows = sheet.keys(self.toggled)
        if rows == self.rows and sheet.columns == self.columns:
            return False
        self.beginResetModel()
        self.rows, self.columns = rows, sheet.columns
        self.endResetModel()
        return True

    def address(self, index: Index) -> Address:
        return self.rows[index.row()], index.column()

    def cell(self, address: Address) -> Cell:
        if address not in self._cells:
            self._cells[address] = self.sheet.cell(*address)
        return self._cells[address]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return RIGHT_ALIGNED if self.columns[column].is_number else LEFT_ALIGNED

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal:
            return one_line(self.columns[section].title)
        if role == Role.ToolTipRole and orientation == Qt.Orientation.Horizontal:
            return as_tooltip(self.columns[section].tip)
        if role == Role.TextAlignmentRole and orientation == Qt.Orientation.Horizontal:
            return self._alignment(section)
        return None

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        if not index.isValid():
            return flags
        cell = self.cell(self.address(index))
        if cell.checked is not None:
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags | Qt.ItemFlag.ItemIsEditable if cell.read else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if not index.isValid():
            return None
        address = self.address(index)
        cell, fault = self.cell(address), self.faults.get(address)
        match role:
            case Role.DisplayRole:
                return one_line(fault.typed if fault else cell.text)
            case Role.EditRole:
                return fault.typed if fault else cell.editable_text
            case Role.ForegroundRole:
                return QColor(getattr(theme(), "bad" if fault else cell.tone))
            case Role.TextAlignmentRole:
                return self._alignment(index.column())
            case Role.ToolTipRole:
                return as_tooltip(fault.message if fault else cell.tip or (cell.text if len(cell.text) > 14 else ""))
            case Role.DecorationRole if cell.icon:
                return icon(cell.icon)
            case Role.DecorationRole if cell.swatch:
                return QColor(cell.swatch)
            case Role.CheckStateRole if cell.checked is not None:
                return Qt.CheckState.Checked if cell.checked else Qt.CheckState.Unchecked
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        address = self.address(index)
        if role == Role.CheckStateRole:
            value = "" if self.cell(address).checked else "yes"
        return self.write(dict.fromkeys(self.selected_with(address), str(value)), typed_at=address)

    def write(self, texts: Mapping[Address, str], label: str = "", typed_at: Address | None = None) -> bool:
        """Put texts into cells as one edit: all of them, or none. A refusal shows at `typed_at`, if that is given."""
        changes: dict[Key, dict[str, Any]] = {}
        suspects = dict(texts)
        for address in texts:
            self.faults.pop(address, None)
        try:
            for address, text in texts.items():
                cell, suspects = self.cell(address), {address: text}
                if text.strip() in (cell.text, cell.editable_text.strip()):
                    continue
                if cell.read is not None:
                    changes.setdefault(address[0], {})[cell.field] = cell.read(text.strip())
                elif text.strip():
                    raise InputError(f"{text!r} cannot go under {self.columns[address[1]].title!r} in this row")
            suspects = dict(texts) if len(texts) == 1 else {}
            step = self.sheet.step(label or f"Change {self.sheet.noun}", changes) if changes else None
        except InputError as error:
            message = sentence(str(error))
            for address, text in ({typed_at: texts[typed_at]} if typed_at else suspects).items():
                if self.cell(address).read and self.cell(address).checked is None:
                    self.faults[address] = Fault(text, message)
            self.refused.emit(message)
            return False
        if step is not None:
            self.renamed = owners, _ = new_names(changes)
            self.toggled = {owners.get(name, name) for name in self.toggled}
            step()
        self.accepted.emit()
        return True

    def following(self, key: Key) -> Key:
        """A row's key after the last edit."""
        owners, inner = self.renamed
        return owners.get(key[0], key[0]), key[1] and inner.get((key[0], key[1]), key[1])
