"""The sheets as they are, with a tab for each table on them and each column under its role."""

from collections.abc import Collection

from PySide6.QtCore import Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QAbstractItemView, QTabBar, QTableView, QVBoxLayout, QWidget

from lekin_py.formats.tables.columns import IGNORE, ROLES_IN, WITH_WORK
from lekin_py.formats.tables.report import Fault, SheetReading
from lekin_py.formats.tables.sheets.files import Sheet
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_caption
from lekin_py.gui.importing.grid import GridModel
from lekin_py.gui.importing.reader import Reading
from lekin_py.gui.importing.role_header import RoleHeader
from lekin_py.gui.importing.shape import ShapeBar

Page = tuple[Sheet, SheetReading | None]
_MEASURED_ROWS = 30
_NARROWEST, _WIDEST = 100, 220


class SheetsView(QWidget):
    """The upper part of the import dialog: the tabs, the choosers and the cells."""

    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._reading: Reading | None = None
        self._pages: list[Page] = []
        self._remembered: Collection[str] = ()
        self.tabs, self.shape = QTabBar(expanding=False, drawBase=False, autoHide=True), ShapeBar()
        self.table, self.model = QTableView(), GridModel(self)
        self.header = RoleHeader(self.table)
        self.table.setHorizontalHeader(self.header)
        self.table.setModel(self.model)
        self.table.setWordWrap(False)
        self.table.setStyleSheet(f"QTableView {{ gridline-color: {theme().line}; }}")
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        fill(layout, self.tabs, self.shape, self.table)
        self.tabs.currentChanged.connect(self._show_page)
        self.shape.chosen.connect(self.chosen)
        self.header.chosen.connect(self.chosen)

    def show_reading(self, reading: Reading, remembered: Collection[str]) -> None:
        pages = _pages(reading)
        if (titles := list(map(_title, pages))) != list(map(_title, self._pages)):
            self._reading = None
            while self.tabs.count():
                self.tabs.removeTab(0)
            for title in titles:
                self.tabs.addTab(title)
            self.tabs.setCurrentIndex(next((n for n, (_, t) in enumerate(pages) if t and t.layout in WITH_WORK), 0))
        self._reading, self._pages, self._remembered = reading, pages, remembered
        faulty = {fault.sheet for fault in reading.understanding.errors}
        for number, (sheet, _) in enumerate(pages):
            self.tabs.setTabIcon(number, icon("alert-circle", theme().bad) if sheet.name in faulty else QIcon())
        self._show_page()

    def _show_page(self) -> None:
        if self._reading is None or not self._pages:
            return
        (sheet, table), understanding = self._pages[self.tabs.currentIndex()], self._reading.understanding
        if sheet is not self.model.sheet:
            self.header.show_roles((), {}, (), ())
            self.model.show_sheet(sheet)
            self._fit_columns(table)
        self.model.mark(table, understanding.errors)
        self.shape.show_table(sheet, table, understanding, self._remembered)
        asked = {question.key for question in understanding.questions if question.blocks}
        roles = {role: understanding.roles[role] for role in (IGNORE, *ROLES_IN[table.layout if table else IGNORE])}
        self.header.show_roles(table.columns if table else (), roles, self._remembered, asked)

    def _fit_columns(self, table: SheetReading | None) -> None:
        """Make each column wide enough for its role and first cells. A title above the headings does not count."""
        assert self._reading is not None
        first_row = (table.header_row or 0) if table else 0
        rows = range(self.model.rowCount())[first_row : first_row + _MEASURED_ROWS]
        roles = {each.index: self._reading.understanding.roles[each.role] for each in (table.columns if table else ())}
        width_of = self.fontMetrics().horizontalAdvance
        for column in range(self.model.columnCount()):
            longest = max((self.model.text(row, column) for row in rows), key=len, default="")
            width = max(int(width_of(longest) * 1.15) + 16, width_of(roles.get(column, "")) + 40, _NARROWEST)
            self.header.resizeSection(column, min(width, _WIDEST))

    def go_to(self, fault: Fault) -> None:
        names = [sheet.name for sheet, _ in self._pages]
        if fault.sheet in names:
            self.tabs.setCurrentIndex(names.index(fault.sheet))
            cell = self.model.index(fault.row or 0, fault.column or 0)
            self.table.setCurrentIndex(cell)
            self.table.scrollTo(cell)


def _pages(reading: Reading) -> list[Page]:
    pages: list[Page] = []
    for sheet in reading.sheets:
        tables = (table for table in reading.understanding.sheets if table.sheet == sheet.name)
        pages += [(sheet, table) for table in sorted(tables, key=lambda each: each.layout_key)] or [(sheet, None)]
    return pages


def _title(page: Page) -> str:
    sheet, table = page
    title = as_caption(sheet.name or "Table") + (" (hidden)" if sheet.hidden else "")
    is_second = table is not None and table.layout_key not in ("layout", f"layout:{sheet.name}")
    return f"{title}, second matrix" if is_second else title
