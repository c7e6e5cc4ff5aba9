"""The header of the sheet: each column's letter, and beneath it the chooser of its role."""

from collections.abc import Collection, Mapping, Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from lekin_py.formats.tables.report import Column, column_letters
from lekin_py.gui.importing.chooser import Chooser

_MARGIN = 3


class RoleHeader(QHeaderView):
    """A header with a chooser of the role beneath each column's letter.

    A chooser is made when its column first comes into view, since a matrix may have thousands.
    """

    chosen = Signal(str, str)

    def __init__(self, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self.choosers: dict[int, Chooser] = {}
        self._columns: dict[int, Column] = {}
        self._roles: Mapping[str, str] = {}
        self._remembered: Collection[str] = ()
        self._asked: Collection[str] = ()
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.sectionResized.connect(self._place)
        self.geometriesChanged.connect(self._place)
        table.horizontalScrollBar().valueChanged.connect(self._place)

    def show_roles(
        self, columns: Sequence[Column], roles: Mapping[str, str], remembered: Collection[str], asked: Collection[str]
    ) -> None:
        """Show each column's role. `remembered` and `asked` hold the keys of choices."""
        self._columns = {column.index: column for column in columns}
        self._roles, self._remembered, self._asked = roles, remembered, asked
        for index, chooser in self.choosers.items():
            chooser.setVisible(index in self._columns)
            if index in self._columns:
                self._fill(chooser, self._columns[index])
        self._place()

    def _fill(self, chooser: Chooser, column: Column) -> None:
        chooser.offer(column.key, self._roles, None if column.key in self._asked else column.role, self._remembered)
        chooser.setAccessibleName(f"Role of column {column_letters(column.index)} {column.header}")

    def _place(self) -> None:
        top = self.fontMetrics().height() + 2 * _MARGIN
        height = self.height() - top - _MARGIN
        for index, column in self._columns.items():
            left, width = self.sectionViewportPosition(index), self.sectionSize(index)
            if index not in self.choosers and -2 * width < left < self.width() + width:
                self.choosers[index] = chooser = Chooser(self.viewport())
                chooser.chosen.connect(self.chosen)
                self._fill(chooser, column)
                chooser.show()
            if index in self.choosers:
                self.choosers[index].setGeometry(left + _MARGIN, top, width - 2 * _MARGIN, height)

    def sizeHint(self) -> QSize:
        return QSize(super().sizeHint().width(), 2 * self.fontMetrics().height() + 3 * _MARGIN + 12)
