"""What tables and lists share: their plain look, and short names for Qt's long ones."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QTableView, QTreeWidget

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
ROOT = QModelIndex()
"""The parent of every row in a table."""
LEFT_ALIGNED = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT_ALIGNED = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
HEADER_STYLE = """QHeaderView::section {
    background: palette(window); color: palette(placeholder-text); padding: 3px 4px;
    border: none; border-right: 1px solid palette(base);
}"""


def make_plain(table: QTableView) -> None:
    """Take away a table's grid, its row numbers and the wrapping of text."""
    table.setShowGrid(False)
    table.setWordWrap(False)
    table.verticalHeader().hide()
    table.horizontalHeader().setHighlightSections(False)


def make_row_list(table: QTableView) -> None:
    """Make a table a plain, striped list in which one row can be selected. Tab leaves it."""
    make_plain(table)
    table.setAlternatingRowColors(True)
    table.setTabKeyNavigation(False)
    table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
    table.setSelectionMode(QTableView.SelectionMode.SingleSelection)


def flat_list(*headings: str) -> QTreeWidget:
    """A list with columns, and no rows beneath rows."""
    view = QTreeWidget()
    view.setRootIsDecorated(False)
    view.setHeaderLabels(headings)
    return view


class TextTable(QAbstractTableModel):
    """A model for a table that is only read, with text in the first column and figures in the others."""

    columns: Sequence[str] = ()

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.columns[section] if role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.TextAlignmentRole and index.column():
            return RIGHT_ALIGNED
        return self.cell(index.row(), index.column()) if role == Role.DisplayRole else None

    def cell(self, row: int, column: int) -> str:
        raise NotImplementedError
