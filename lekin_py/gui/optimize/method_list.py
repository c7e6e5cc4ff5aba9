"""The toolbar's list of methods, which tells what each short name stands for."""

from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QComboBox, QStyledItemDelegate, QStyleOptionViewItem

from lekin_py.engine.run.registry import ready_methods
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.gui.common.tables import Index
from lekin_py.gui.common.widgets import as_tooltip, bolded

_SUMMARY = Qt.ItemDataRole.UserRole
_ROWS_IN_VIEW, _WIDTH_IN_LETTERS = 26, 85


class _WithSummary(QStyledItemDelegate):
    """Writes a method's summary beside its name in the open list."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        if summary := index.data(_SUMMARY):
            option.text = f"   {option.text}  ·  {summary}"


class MethodList(QComboBox):
    """The drop-down list of methods, in their groups."""

    def __init__(self) -> None:
        super().__init__(maxVisibleItems=_ROWS_IN_VIEW)
        self.setStyleSheet("QComboBox { combobox-popup: 0; }")  # a list that scrolls, and stays on the screen
        self.setItemDelegate(_WithSummary(self))
        self.view().setTextElideMode(Qt.TextElideMode.ElideRight)
        self.view().setMinimumWidth(_WIDTH_IN_LETTERS * self.fontMetrics().averageCharWidth())
        self.fill()

    def fill(self) -> None:
        model = QStandardItemModel(self)
        for group, methods in groupby(ready_methods(), key=lambda method: method.group):
            heading = QStandardItem(group.value)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            heading.setFont(bolded(heading.font()))
            model.appendRow(heading)
            for method in methods:
                item = QStandardItem(method.name)
                item.setToolTip(as_tooltip(method.summary))
                item.setData(method.summary, _SUMMARY)
                model.appendRow(item)
        chosen = self.currentText()
        self.setModel(model)
        self.setCurrentText(chosen if self.findText(chosen) > 0 else DEFAULT_METHOD)
