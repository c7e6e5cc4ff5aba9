"""The view of a sheet. It keeps its place, its selection and what is being typed across refreshes."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QFrame, QMenu, QTableView, QWidget

from lekin_py.gui.common.tables import HEADER_STYLE, Index, make_plain
from lekin_py.gui.common.widgets import as_caption
from lekin_py.gui.editing.delegate import ENTER_KEYS, INDENT, CellDelegate
from lekin_py.gui.editing.frozen_column import FrozenColumn
from lekin_py.gui.editing.model import Address, SheetModel
from lekin_py.gui.editing.sheet import Sheet
from lekin_py.workspace.edits.basics import Key

Hint = QAbstractItemDelegate.EndEditHint
Keys = QKeySequence.StandardKey


class Table(QTableView):
    """The view of a sheet, with the keys of a spreadsheet."""

    chosen = Signal()
    """The user has gone to another row."""
    refreshed = Signal()
    asked = Signal(str)
    """A key asks to "copy", "paste", "duplicate", "delete" or "give up"."""

    def __init__(self, sheet: Sheet) -> None:
        super().__init__()
        self.sheet, self.cells = sheet, SheetModel(sheet)
        self.cells.selected_with = self._selected_with
        self.shows_all_columns = False
        self._asked_columns: set[int] = set()
        """Unused columns that have been asked for one by one."""
        self._is_behind = self._is_moving = self._is_new_row = False
        self._sized: object = None
        self.setModel(self.cells)
        make_plain(self)
        self.setItemDelegate(delegate := CellDelegate(self.cells, self))
        delegate.entered.connect(self._enter)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setMinimumSize(60, 40)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.horizontalHeader().setStyleSheet(HEADER_STYLE)
        self.horizontalHeader().setStretchLastSection(True)
        # A header that knows the selection asks every row about it at each repaint.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.cells, self))
        self.horizontalHeader().setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.horizontalHeader().customContextMenuRequested.connect(self._offer_columns)
        self.selectionModel().currentRowChanged.connect(self._tell_of_row)
        self.names = FrozenColumn(self)
        self.names.setItemDelegate(CellDelegate(self.cells, self.names))
        self.names.row_pressed.connect(self._choose_name)

    def _choose_name(self, row: int) -> None:
        self.setFocus()
        self._set_current(row, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.names.follow()

    def scrollTo(self, index: Index, hint: QTableView.ScrollHint = QTableView.ScrollHint.EnsureVisible) -> None:
        """Bring a cell into view, and out from under the frozen names."""
        super().scrollTo(index, hint)
        if index.column() > 0 and (hidden := self.names.covered - self.visualRect(index).left()) > 0:
            self.horizontalScrollBar().setValue(self.horizontalScrollBar().value() - hidden)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """Take the focus without `chosen`: Qt makes the first cell current, which is not the user's choice."""
        was_moving, self._is_moving = self._is_moving, True
        super().focusInEvent(event)
        self._is_moving = was_moving

    def _tell_of_row(self) -> None:
        if not self._is_moving:
            self.chosen.emit()

    @property
    def current(self) -> Key | None:
        return self.cells.rows[self.currentIndex().row()] if self.currentIndex().isValid() else None

    @property
    def is_editing(self) -> bool:
        return self.state() == self.State.EditingState

    def shown_columns(self) -> list[int]:
        return [column for column in range(self.cells.columnCount()) if not self.isColumnHidden(column)]

    def selected_rows(self) -> list[Key]:
        spans = self.selectionModel().selection().toList()
        return [self.cells.rows[row] for row in sorted({r for s in spans for r in range(s.top(), s.bottom() + 1)})]

    def selected_columns(self) -> list[int]:
        spans = self.selectionModel().selection().toList()
        return [column for column in self.shown_columns() if any(s.left() <= column <= s.right() for s in spans)]

    def selected_addresses(self) -> list[Address]:
        return [self.cells.address(index) for index in self.selectedIndexes()]

    def _selected_with(self, address: Address) -> list[Address]:
        """The selected cells of a cell's column that can be edited, if it is among them. Names are typed one by one."""
        column, cells = address[1], self.cells
        spans = (span for span in self.selectionModel().selection().toList() if span.left() <= column <= span.right())
        selected = [(key, column) for span in spans for key in cells.rows[span.top() : span.bottom() + 1]]
        if (column == 0 and cells.cell(address).checked is None) or address not in selected:
            return [address]
        return [each for each in selected if cells.cell(each).read]

    def _offer_columns(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for number in sorted(self.sheet.unused) if not self.shows_all_columns else ():
            action = menu.addAction(as_caption(self.cells.columns[number].title))
            action.setCheckable(True)
            action.setChecked(number in self._asked_columns)
            action.toggled.connect(partial(self._ask_for_column, number))
        if menu.isEmpty():
            menu.deleteLater()
        else:
            menu.popup(self.horizontalHeader().viewport().mapToGlobal(point))

    def _ask_for_column(self, column: int, is_wanted: bool) -> None:
        self._asked_columns = self._asked_columns | {column} if is_wanted else self._asked_columns - {column}
        self._fit_columns()
        if is_wanted:
            self.scrollTo(self.cells.index(max(self.rowAt(0), 0), column))

    def refresh(self) -> None:
        self._is_behind = self.is_editing
        if self._is_behind:
            return
        cells, current, at = self.cells, self.current, self.currentIndex()
        row, column = at.row(), at.column()
        selected, columns = self.selected_rows(), self.selected_columns()
        scrolled = [(bar, bar.value()) for bar in (self.verticalScrollBar(), self.horizontalScrollBar())]
        self._is_moving = True
        if cells.reload():
            if current is not None and cells.rows:
                self._return_to(current, row, min(column, cells.columnCount() - 1), selected, columns)
            self.updateGeometries()
            for bar, value in scrolled:
                bar.setValue(value)
        self._is_moving = False
        cells.renamed = {}, {}
        self._fit_columns()
        self.viewport().update()
        self.names.follow()
        self.refreshed.emit()

    def _return_to(self, current: Key, row: int, column: int, selected: list[Key], columns: list[int]) -> None:
        cells = self.cells
        current, selected = cells.following(current), list(map(cells.following, selected))
        owners = {current[0], *(key[0] for key in selected)}
        row_of = {key: number for number, key in enumerate(cells.rows) if key[0] in owners}
        row = row_of.get(current, row_of.get((current[0], None), min(row, len(cells.rows) - 1)))
        self._set_current(row, column)
        rows = sorted(row_of[key] for key in selected if key in row_of)
        if rows and columns and columns[-1] < cells.columnCount():
            self._select(rows, columns[0], columns[-1])

    def _set_current(self, row: int, column: int) -> None:
        flag = QItemSelectionModel.SelectionFlag.ClearAndSelect
        self.selectionModel().setCurrentIndex(self.cells.index(row, column), flag)

    def _select(self, rows: Sequence[int], left: int, right: int) -> None:
        selection, taken = QItemSelection(), set(rows)
        tops, bottoms = ([row for row in rows if row + step not in taken] for step in (-1, 1))
        for top, bottom in zip(tops, bottoms, strict=True):
            selection.select(self.cells.index(top, left), self.cells.index(bottom, right))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _fit_columns(self) -> None:
        is_new, self._sized = self._sized != self.cells.columns, self.cells.columns
        stretch = self.fontMetrics().horizontalAdvance("0") / 7.5
        for number, column in enumerate(self.cells.columns):
            if is_new:
                self.setColumnHidden(number, False)
                self.setColumnWidth(number, round(column.width * max(stretch, 1)))
            is_asked_for = self.shows_all_columns or number in self._asked_columns
            self.setColumnHidden(number, number in self.sheet.unused and not is_asked_for)

    def go_to(self, key: Key, column: int | None = None) -> bool:
        """Make a row the current one, without telling of it. False if it is not there."""
        if key[1] is not None and not self.cells.is_open(key[0]):
            self.toggle(key[0])
        if key not in self.cells.rows:
            return False
        self._is_moving = True
        self._set_current(
            self.cells.rows.index(key), max(self.currentIndex().column(), 0) if column is None else column
        )
        self._is_moving = False
        self.scrollTo(self.currentIndex())
        return True

    def type_into(self, key: Key, column: int = 0) -> None:
        self.refresh()
        if self.go_to(key, column):
            self.activateWindow()
            self.setFocus()
            self.edit(self.currentIndex())
            self._is_new_row = True

    def finish_typing(self) -> None:
        if self.is_editing and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, Hint.NoHint)

    def _enter(self, step: int) -> None:
        """Take what was typed, and go a row down or up.

        A refused value keeps the cursor, and so does a row just added, which the next command is about.
        """
        at = self.currentIndex()
        if not (editor := self.indexWidget(at)):
            return
        address, target = self.cells.address(at), None if self._is_new_row else self._next_to_type_in(step)
        self.commitData(editor)
        target = target and self.cells.following(target)
        self.closeEditor(editor, Hint.NoHint)
        if target and target in self.cells.rows and address not in self.cells.faults:
            self._set_current(self.cells.rows.index(target), address[1])

    def _next_to_type_in(self, step: int) -> Key | None:
        """The next row that can be typed in. Among names it stays with jobs, or with operations."""
        rows, at = self.cells.rows, self.currentIndex()
        for row in range(at.row() + step, len(rows) if step > 0 else -1, step):
            is_alike = at.column() > 0 or (rows[row][1] is None) == (rows[at.row()][1] is None)
            if is_alike and self.cells.index(row, at.column()).flags() & Qt.ItemFlag.ItemIsEditable:
                return rows[row]
        return None

    def toggle(self, name: str) -> None:
        self.cells.toggled ^= {name}
        self.refresh()

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        super().closeEditor(editor, Hint.NoHint)
        self._is_new_row = False
        if self._is_behind:
            self.refresh()
        if hint in (Hint.EditNextItem, Hint.EditPreviousItem):
            move = self.CursorAction.MoveNext if hint == Hint.EditNextItem else self.CursorAction.MovePrevious
            self.setCurrentIndex(self.moveCursor(move, Qt.KeyboardModifier.NoModifier))

    def _toggles_at(self, event: QMouseEvent) -> bool:
        index = self.indexAt(event.position().toPoint())
        if not (
            self.sheet.is_tree and index.column() == 0 and event.position().x() < self.visualRect(index).x() + INDENT
        ):
            return False
        name, inner = self.cells.rows[index.row()]
        if inner is None:
            self.finish_typing()
            self.toggle(name)
        return inner is None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if not self._toggles_at(event):
            super().mousePressEvent(event)
            self.chosen.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self._toggles_at(event):
            super().mouseDoubleClickEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, current, at = event.key(), self.current, self.currentIndex()
        wishes = {
            "copy": event.matches(Keys.Copy),
            "paste": event.matches(Keys.Paste),
            "duplicate": key == Qt.Key.Key_D and event.modifiers() == Qt.KeyboardModifier.ControlModifier,
            "delete": key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace),
            "give up": key == Qt.Key.Key_Escape,
        }
        if self.is_editing or QApplication.activePopupWidget():
            super().keyPressEvent(event)
        elif wish := next((wish for wish, is_made in wishes.items() if is_made), None):
            self.asked.emit(wish)
        elif key == Qt.Key.Key_Space and at.flags() & Qt.ItemFlag.ItemIsUserCheckable:
            self.cells.setData(at, None, Qt.ItemDataRole.CheckStateRole)
        elif key == Qt.Key.Key_Space and self.sheet.is_tree and current and current[1] is None:
            self.toggle(current[0])
        elif key in ENTER_KEYS and at.flags() & Qt.ItemFlag.ItemIsEditable:
            self.edit(at)
        else:
            super().keyPressEvent(event)
