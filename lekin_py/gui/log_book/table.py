"""Schedules in rows with their figures, the best in each column marked."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QFrame, QHeaderView, QTableWidget, QTableWidgetItem

from lekin_py.gui.common.tables import LEFT_ALIGNED, RIGHT_ALIGNED, make_row_list
from lekin_py.gui.common.theme import theme
from lekin_py.gui.common.widgets import as_tooltip, bolded, one_line
from lekin_py.gui.log_book.symbols import mark_icon
from lekin_py.model.objectives import Blend, Objective
from lekin_py.model.scenarios.changes import Change, summary
from lekin_py.model.schedule import Schedule
from lekin_py.model.text.formatting import number_text
from lekin_py.workspace.log_book.comparison import Outcome, best_of
from lekin_py.workspace.log_book.slots import colors_of, name_of

_HEADINGS = ("Schedule", "Shop", "State", "Method", "Seconds")
_NAME, _SHOP, _STATE, _METHOD, _SECONDS = range(len(_HEADINGS))
_TEXT_COLUMNS, _WIDEST_COLUMN, _WIDEST_SHOP, _MOST_CHANGES_IN_A_TIP = 4, 230, 330, 15
_FOLLOWS = "It follows the shop: it is fitted to it after each edit."
_KEPT = "It is kept with the shop that it was made for, so edits leave it as it is."
_REPAIRED = "The shop was edited after this schedule was made, and the schedule was fitted to it."


class Row(NamedTuple):
    """A schedule in the table: its name and origin, and its figures."""

    label: Schedule
    outcome: Outcome
    roles: Sequence[str] = ()
    """Such as "current"."""
    changes: Sequence[Change] = ()
    """How the shop that it is kept with differs from the present one."""
    caveat: str = ""
    """Why its figures do not compare with the others'."""


class ScheduleTable(QTableWidget):
    """A table of schedules, with a column for each objective."""

    rename_pressed = Signal()
    delete_pressed = Signal()

    def __init__(self) -> None:
        super().__init__()
        make_row_list(self)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 2)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._widths: list[int] = []

    def display(self, rows: Sequence[Row], objectives: Sequence[Objective], slots: int = 0) -> None:
        """Fill the table. Free slots are shown too, up to `slots` rows in all."""
        self.clear()
        self.setRowCount(max(len(rows), slots))
        self.setColumnCount(len(_HEADINGS) + len(objectives))
        for column, title in enumerate((*_HEADINGS, *(objective.heading for objective in objectives))):
            heading = QTableWidgetItem("\n".join(title.rsplit(" ", 1)))
            heading.setTextAlignment(LEFT_ALIGNED if column < _TEXT_COLUMNS else RIGHT_ALIGNED)
            self.setHorizontalHeaderItem(column, heading)
        for slot, (row, color) in enumerate(zip(rows, colors_of([row.label for row in rows]), strict=True)):
            label = row.label
            name = self._put(slot, _NAME, name_of(label), tip=f"{name_of(label)}\n{label.note}".strip())
            name.setIcon(mark_icon(slot, color))
            state = ", ".join([*row.roles, *["repaired"] * label.repaired])
            self._put_shop(slot, row)
            self._put(slot, _STATE, state, theme().faint, _REPAIRED if label.repaired else "")
            self._put(slot, _METHOD, one_line(label.method))
            self._put(slot, _SECONDS, "–" if label.seconds is None else f"{label.seconds:,.2f}")
        for column, objective in enumerate(objectives, len(_HEADINGS)):
            if isinstance(objective, Blend) and (item := self.horizontalHeaderItem(column)):
                item.setToolTip(objective.title)
            self._put_values(column, objective, rows)
        for slot in range(len(rows), slots):
            for column in range(self.columnCount()):
                self._put(slot, column, "" if column else "Free slot").setFlags(Qt.ItemFlag.NoItemFlags)
        self.setColumnHidden(_SHOP, all(row.label.shop is None for row in rows))
        self.measure()

    def _put_shop(self, slot: int, row: Row) -> None:
        texts = summary(row.changes)
        if row.label.shop is None:
            self._put(slot, _SHOP, "follows the present one", theme().faint, _FOLLOWS)
        elif not texts:
            self._put(slot, _SHOP, "kept, as the present one", theme().faint, _KEPT)
        else:
            details = [each.text for each in row.changes] if len(row.changes) <= _MOST_CHANGES_IN_A_TIP else texts
            tip = "\n".join([_KEPT, "Against the present shop, it has:", *details])
            self._put(slot, _SHOP, "; ".join(texts), tip=tip)

    def measure(self) -> None:
        header = self.horizontalHeader()
        self._widths = [
            min(
                max(self.sizeHintForColumn(column) + 6, header.sectionSizeHint(column)),
                _WIDEST_SHOP if column == _SHOP else _WIDEST_COLUMN,
            )
            * (not self.isColumnHidden(column))
            for column in range(self.columnCount())
        ]
        self._fit()

    def _put_values(self, column: int, objective: Objective, rows: Sequence[Row]) -> None:
        values = [row.outcome.value(objective) for row in rows]
        stars = best_of(values, [row.caveat for row in rows])
        for slot, (row, value) in enumerate(zip(rows, values, strict=True)):
            if row.caveat:
                self._put(slot, column, f"≠ {number_text(value)}", theme().faint, f"Not comparable: {row.caveat}")
            elif stars[slot]:
                item = self._put(slot, column, f"★ {number_text(value)}", theme().good, "The best in this column")
                item.setFont(bolded(item.font()))
            else:
                self._put(slot, column, number_text(value))

    def _put(self, row: int, column: int, text: str, color: str = "", tip: str = "") -> QTableWidgetItem:
        item = QTableWidgetItem(one_line(text))
        item.setTextAlignment(LEFT_ALIGNED if column < _TEXT_COLUMNS else RIGHT_ALIGNED)
        item.setToolTip(as_tooltip(tip))
        if color:
            item.setForeground(QColor(color))
        self.setItem(row, column, item)
        return item

    def _fit(self) -> None:
        """Share the room that is left over among the columns and rows."""
        if self._widths and self.rowCount():
            room, line = self.viewport().size(), self.fontMetrics().height()
            spare = max(room.width() - sum(self._widths), 0) // sum(map(bool, self._widths))
            for column, width in enumerate(self._widths):
                self.setColumnWidth(column, width + spare)
            self.verticalHeader().setDefaultSectionSize(min(max(room.height() // self.rowCount(), line + 2), line + 12))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def event(self, event: QEvent) -> bool:
        """Take F2, Delete and Backspace while the table has the focus, whatever else they do in the window."""
        if isinstance(event, QKeyEvent) and event.key() in (Qt.Key.Key_F2, Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            if event.type() == QEvent.Type.KeyPress:
                (self.rename_pressed if event.key() == Qt.Key.Key_F2 else self.delete_pressed).emit()
            event.accept()
            return True
        return super().event(event)
