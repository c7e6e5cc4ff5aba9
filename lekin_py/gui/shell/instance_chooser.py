"""The question that comes when a benchmark file holds several shops."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QTreeWidgetItem, QVBoxLayout, QWidget

from lekin_py.formats.benchmark.instances import Instance
from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.tables import flat_list
from lekin_py.gui.common.widgets import label, shortened


class InstanceChooser(Dialog):
    """A list of a file's shops, which typing narrows down."""

    def __init__(self, parent: QWidget, file_name: str, instances: Sequence[Instance]) -> None:
        super().__init__(parent, "Open a shop")
        self.search, self.list = QLineEdit(), flat_list("No.", "Name", "Size", "Description")
        self.search.setPlaceholderText("Find by name, number or size")
        self.search.setAccessibleName("Find")
        self.list.setAccessibleName("Instances")
        self._items = [QTreeWidgetItem([str(number), *each]) for number, each in enumerate(instances, 1)]
        self.list.addTopLevelItems(self._items)
        for column in range(self.list.columnCount()):
            self.list.setColumnHidden(column, not any(item.text(column) for item in self._items))
            self.list.setColumnWidth(column, self.list.sizeHintForColumn(column) + 24)
        buttons = button_box(self)
        self.ok = buttons.button(Button.Ok)
        self.ok.setText("Open")
        question = f"{shortened(file_name)} holds {len(instances):,} instances. Which shall be opened?"
        fill(QVBoxLayout(self), label(question, "heading", wrap=True), self.search, self.list, buttons)
        self.resize(760 if any(each.description for each in instances) else 480, 480)
        self.search.textChanged.connect(self._narrow)
        self.list.itemDoubleClicked.connect(self.accept)
        self._narrow("")

    @property
    def number(self) -> int:
        """That of the chosen instance, from 1."""
        return self.list.currentIndex().row() + 1

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """The arrow keys go through the list also while one is typing."""
        if self.focusWidget() is not self.list and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _narrow(self, typed: str) -> None:
        wanted = typed.strip().lower()
        for item in self._items:
            item.setHidden(not any(wanted in item.text(column).lower() for column in range(item.columnCount())))
        shown = [item for item in self._items if not item.isHidden()]
        exact = [item for item in shown if wanted and wanted in (item.text(0), item.text(1).lower())]
        self.ok.setEnabled(bool(shown))
        if shown:
            self.list.setCurrentItem((exact or shown)[0])


def choose_instance(parent: QWidget, file_name: str, instances: Sequence[Instance]) -> int | None:
    """Ask which of a file's shops to open, and give its number from 1. None is Cancel."""
    dialog = InstanceChooser(parent, file_name, instances)
    return dialog.number if run_dialog(dialog) else None
