"""The sheets of the table: a tab for each, its layout, and its cells under their roles."""

from collections.abc import Collection

from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QAbstractItemView, QHBoxLayout, QTabBar, QTableView, QVBoxLayout, QWidget

from lekin_py.formats.tables.understanding import IGNORE, Fault
from lekin_py.gui.importing.chooser import Chooser
from lekin_py.gui.importing.grid import GridModel
from lekin_py.gui.importing.reader import Reading
from lekin_py.gui.importing.role_header import RoleHeader
from lekin_py.gui.theme import icon, theme
from lekin_py.gui.widgets import label

_MEASURED_ROWS = 30
_NARROWEST, _WIDEST = 110, 220


class SheetsView(QWidget):
    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._reading: Reading | None = None
        self._remembered: Collection[str] = ()
        self.tabs = QTabBar(expanding=False, drawBase=False, autoHide=True)
        self.layout_chooser = Chooser()
        self.layout_chooser.setMinimumContentsLength(36)
        self.layout_chooser.setAccessibleName("Layout")
        self.table, self.model = QTableView(), GridModel(self)
        self.header = RoleHeader(self.table)
        self.table.setHorizontalHeader(self.header)
        self.table.setModel(self.model)
        self.table.setWordWrap(False)
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        above = QHBoxLayout()
        above.addWidget(label("This sheet holds"))
        above.addWidget(self.layout_chooser)
        above.addWidget(label("Above each column, choose what it means.", "faint"), 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.tabs)
        layout.addLayout(above)
        layout.addWidget(self.table)
        self.tabs.currentChanged.connect(self._show_sheet)
        self.layout_chooser.chosen.connect(self.chosen)
        self.header.chosen.connect(self.chosen)

    def show_reading(self, reading: Reading, remembered: Collection[str]) -> None:
        if self._reading is None or _names(self._reading) != _names(reading):
            self._reading = None
            while self.tabs.count():
                self.tabs.removeTab(0)
            for sheet in reading.sheets:
                self.tabs.addTab(sheet.name.replace("&", "&&") + (" (hidden)" if sheet.hidden else ""))
            read = {each.sheet for each in reading.understanding.sheets if each.layout != IGNORE}
            self.tabs.setCurrentIndex(next((n for n, sheet in enumerate(reading.sheets) if sheet.name in read), 0))
        self._reading, self._remembered = reading, remembered
        faulty = {fault.sheet for fault in reading.understanding.errors}
        for number, sheet in enumerate(reading.sheets):
            self.tabs.setTabIcon(number, icon("alert-circle", theme().bad) if sheet.name in faulty else QIcon())
        self._show_sheet()

    def _show_sheet(self) -> None:
        if self._reading is None or not self._reading.sheets:
            return
        sheet, understanding = self._reading.sheets[self.tabs.currentIndex()], self._reading.understanding
        own = next((each for each in understanding.sheets if each.sheet == sheet.name), None)
        is_another = sheet is not self.model.sheet
        if is_another:
            self.model.show_sheet(sheet)
        self.model.mark(own, understanding.errors)
        asked = {question.key for question in understanding.questions if question.blocks}
        self.layout_chooser.setEnabled(own is not None)
        if own is not None:
            self.layout_chooser.offer(own.layout_key, understanding.layouts, own.layout)
        if is_another:
            self._fit_columns((own and own.header_row) or 0)
        self.header.show_roles(own.columns if own else (), understanding.roles, self._remembered, asked)

    def _fit_columns(self, first_row: int) -> None:
        """A title above the headings does not count."""
        rows = range(self.model.rowCount())[first_row : first_row + _MEASURED_ROWS]
        self.header.show_roles((), {}, (), ())
        for column in range(self.model.columnCount()):
            longest = max((self.model.text(row, column) for row in rows), key=len, default="")
            width = int(self.fontMetrics().horizontalAdvance(longest) * 1.15) + 16
            self.header.resizeSection(column, min(max(width, _NARROWEST), _WIDEST))

    def go_to(self, fault: Fault) -> None:
        assert self._reading is not None
        names = _names(self._reading)
        if fault.sheet in names:
            self.tabs.setCurrentIndex(names.index(fault.sheet))
            cell = self.model.index(fault.row or 0, fault.column or 0)
            self.table.setCurrentIndex(cell)
            self.table.scrollTo(cell, QAbstractItemView.ScrollHint.EnsureVisible)


def _names(reading: Reading) -> list[str]:
    return [sheet.name for sheet in reading.sheets]
