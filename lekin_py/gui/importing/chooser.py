"""The drop-down list with which every choice of the import is made."""

from collections.abc import Collection, Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QIcon, QWheelEvent
from PySide6.QtWidgets import QComboBox, QWidget

from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_tooltip, one_line


class Chooser(QComboBox):
    """A drop-down list for one choice, which it knows by its key."""

    chosen = Signal(str, str)
    """The key of the choice, and its value."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.key = ""
        self._titles: Mapping[str, str] = {}
        self.setPlaceholderText("Choose…")
        self.setMaxVisibleItems(24)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._choose)

    def offer(self, key: str, titles: Mapping[str, str], value: str | None, remembered: Collection[str] = ()) -> None:
        """Fill the list for a choice, and select `value`. It is marked if its key is among the `remembered`."""
        self.key = key
        if value is not None and value not in titles:
            titles = {**titles, value: value}
        if titles != self._titles:
            self._titles = titles
            self.clear()
            for each, title in titles.items():
                self.addItem(one_line(title), each)
        self.setCurrentIndex(-1 if value is None else list(titles).index(value))
        mark = icon("history", theme().accent) if key in remembered else QIcon()
        for item in range(self.count()):
            self.setItemIcon(item, mark if item == self.currentIndex() else QIcon())
        self.setToolTip(as_tooltip(self.currentText() + (" (remembered)" if key in remembered else "")))

    def _choose(self) -> None:
        self.chosen.emit(self.key, self.currentData())

    def showPopup(self) -> None:
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 40, 800))
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Ignore the wheel: scrolling past a choice must not change it."""
        event.ignore()
