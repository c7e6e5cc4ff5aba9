"""A sheet's cells as they are, with the faults marked and what is not read greyed."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QColor, QFont

from lekin_py.formats.tables.columns import IGNORE
from lekin_py.formats.tables.report import Fault, SheetReading, column_letters
from lekin_py.formats.tables.sheets.files import Sheet, cell_text
from lekin_py.gui.common.tables import ROOT, Index, Role
from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_tooltip, bolded, one_line, sentence

_MOST_SHOWN = 300


class GridModel(QAbstractTableModel):
    """Gives Qt the cells of one sheet of the file."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.sheet = Sheet("", [])
        self._width = 0
        self._header_row: int | None = None
        self._read_columns: set[int] = set()
        self._faults: dict[tuple[int, int | None], str] = {}

    def show_sheet(self, sheet: Sheet) -> None:
        self.beginResetModel()
        self.sheet, self._width = sheet, max(map(len, sheet.rows), default=0)
        self.endResetModel()

    def mark(self, reading: SheetReading | None, faults: Sequence[Fault]) -> None:
        self._header_row = reading.header_row if reading else None
        self._read_columns = {column.index for column in (reading.columns if reading else ()) if column.role != IGNORE}
        self._faults = {
            (fault.row, fault.column): sentence(fault.message)
            for fault in reversed(faults)
            if fault.sheet == self.sheet.name and fault.row is not None
        }
        if self._width:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self._width - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._width

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role != Role.DisplayRole:
            return None
        return column_letters(section) if orientation is Qt.Orientation.Horizontal else str(section + 1)

    def text(self, row: int, column: int) -> str:
        cells = self.sheet.rows[row]
        return cell_text(cells[column])[:_MOST_SHOWN] if column < len(cells) else ""

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        fault = self._faults.get((row, column)) or self._faults.get((row, None))
        match role:
            case Role.DisplayRole:
                return one_line(self.text(row, column))
            case Role.ToolTipRole:
                return as_tooltip(fault or self.text(row, column))
            case Role.BackgroundRole if fault or row == self._header_row:
                return QColor(theme().alarm if fault else theme().window)
            case Role.DecorationRole if (row, column or None) in self._faults or (row, column) in self._faults:
                return icon("alert-circle", theme().bad)
            case Role.ForegroundRole if column not in self._read_columns or row < (self._header_row or 0):
                return QColor(theme().faint)
            case Role.FontRole if row == self._header_row:
                return bolded(QFont())
        return None
