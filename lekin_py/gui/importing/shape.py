"""The choices about a table as a whole: its layout, the row of its headings and, for text, its separator."""

from collections.abc import Collection

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QWidget

from lekin_py.formats.tables.report import SheetReading, Understanding
from lekin_py.formats.tables.sheets.files import SEPARATORS, Sheet
from lekin_py.gui.common.widgets import label
from lekin_py.gui.importing.chooser import Chooser

SEPARATOR_KEY = "separator"
_ROWS_OFFERED = 30


def header_key(table: SheetReading) -> str:
    return "header" + table.layout_key.removeprefix("layout")


class ShapeBar(QWidget):
    """The row of choosers above a sheet."""

    chosen = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self.layouts, self.headings, self.separators = Chooser(), Chooser(), Chooser()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        self._labels = {}
        for title, chooser, letters in (
            ("&Layout", self.layouts, 32),
            ("&Headings", self.headings, 8),
            ("&Separator", self.separators, 10),
        ):
            self._labels[chooser] = name = label(title)
            name.setBuddy(chooser)
            chooser.setMinimumContentsLength(letters)
            chooser.chosen.connect(self.chosen)
            layout.addWidget(name)
            layout.addWidget(chooser)
            layout.addSpacing(10)
        layout.addStretch()

    def show_table(
        self, sheet: Sheet, table: SheetReading | None, understanding: Understanding, remembered: Collection[str]
    ) -> None:
        is_first_on_sheet = table is next((each for each in understanding.sheets if each.sheet == sheet.name), None)
        for chooser, is_shown in (
            (self.layouts, table is not None),
            (self.headings, table is not None and is_first_on_sheet),
            (self.separators, sheet.separator is not None),
        ):
            chooser.setVisible(is_shown)
            self._labels[chooser].setVisible(is_shown)
        if table is not None:
            self.layouts.offer(table.layout_key, understanding.layouts, table.layout, remembered)
            filled = (str(number) for number, row in enumerate(sheet.rows[:_ROWS_OFFERED], 1) if row)
            rows = {"none": "None"} | {number: f"Row {number}" for number in filled}
            row = "none" if table.header_row is None else str(table.header_row + 1)
            self.headings.offer(header_key(table), rows, row, remembered)
        name_of = {mark: name for name, mark in SEPARATORS.items()}
        separator = name_of.get(sheet.separator or "", sheet.separator)
        self.separators.offer(SEPARATOR_KEY, {name: name.capitalize() for name in SEPARATORS}, separator, remembered)
