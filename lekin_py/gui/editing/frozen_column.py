"""A table's first column, which stays in view while the others are scrolled sideways."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QTableView

from lekin_py.gui.common.tables import HEADER_STYLE, make_plain


class FrozenColumn(QTableView):
    """A second view that lies over a table's left edge. It only shows: a click on it scrolls the table back."""

    row_pressed = Signal(int)

    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table
        self.setModel(table.model())
        make_plain(self)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().setDefaultSectionSize(table.verticalHeader().defaultSectionSize())
        self.horizontalHeader().setStyleSheet(HEADER_STYLE)
        self.horizontalHeader().viewport().installEventFilter(self)
        table.horizontalScrollBar().valueChanged.connect(self.follow)
        table.verticalScrollBar().valueChanged.connect(self.follow)
        self.hide()

    @property
    def covered(self) -> int:
        """The width that it takes once the table is scrolled. A narrow table cannot spare it."""
        width = self._table.columnWidth(0)
        return width if 3 * width < self._table.viewport().width() else 0

    def follow(self) -> None:
        """Take the table's size and place."""
        table = self._table
        is_needed = bool(self.covered and table.horizontalScrollBar().value())
        if is_needed:
            self.setColumnWidth(0, self.covered)
            self.horizontalHeader().setFixedHeight(table.horizontalHeader().height())
            self.setGeometry(0, 0, self.covered, table.viewport().geometry().bottom() + 1)
        self.setVisible(is_needed)
        if is_needed:
            self.updateGeometries()
            self.verticalScrollBar().setValue(table.verticalScrollBar().value())
            self.viewport().update()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Wheel:
            return self._table.viewportEvent(event)
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._table.horizontalScrollBar().setValue(0)
        if (row := self.rowAt(event.position().toPoint().y())) >= 0:
            self.row_pressed.emit(row)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress and watched is self.horizontalHeader().viewport():
            self._table.horizontalScrollBar().setValue(0)
            return True
        return super().eventFilter(watched, event)
