"""What tables and lists share: their plain look, and short names for Qt's long ones."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, Qt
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
