"""A table with its hint, its line for errors and the keys of a spreadsheet."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QMimeData, Qt
from PySide6.QtWidgets import QApplication, QVBoxLayout, QWidget

from lekin_py.gui.common.layouts import stack
from lekin_py.gui.common.panel import hint
from lekin_py.gui.common.widgets import Banner
from lekin_py.gui.editing.sheet import Sheet
from lekin_py.gui.editing.table import Table
from lekin_py.model.errors import InputError
from lekin_py.workspace.edits.pasting import rows_of, text_of


class Page(QWidget):
    """A sheet's table with its hint and its banner for errors. It copies, pastes and deletes cells."""

    def __init__(self, sheet: Sheet, banner: Banner | None = None) -> None:
        super().__init__()
        self.sheet, self.table, self.hint, self.banner = sheet, Table(sheet), hint(), banner or Banner()
        self.delete_rows: Callable[[], None] | None = None
        self.wishes: dict[str, Callable[[], None]] = {
            "copy": self.copy_cells,
            "paste": self.paste_cells,
            "delete": self._delete,
            "give up": self._give_up,
        }
        stack(self, self.table, *([] if banner else [self.banner]), growing=[self.table])
        QVBoxLayout(self.table.viewport()).addWidget(self.hint)
        self.hint.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.table.refreshed.connect(self._show_hint)
        self.table.asked.connect(lambda wish: self.wishes.get(wish, lambda: None)())
        self.table.cells.refused.connect(self._show_fault)
        self.table.cells.accepted.connect(self._show_fault)
        sheet.desk.opened.connect(self._start_afresh)

    def _show_hint(self) -> None:
        faults, rows = self.table.cells.faults, self.table.cells.rows
        if gone := [address for address in faults if address[0] not in rows]:
            for address in gone:
                del faults[address]
            self._show_fault()
        self.hint.setText(self.sheet.empty_hint)
        self.hint.setVisible(not self.table.cells.rows)
        self.table.horizontalHeader().setVisible(bool(self.table.cells.rows) and any(self.sheet.columns[0].title))

    def _show_fault(self, message: str = "") -> None:
        message = message or next((fault.message for fault in self.table.cells.faults.values()), "")
        self.banner.tell([message] if message else [], alarm=True)
        self.table.viewport().update()

    def _give_up(self) -> None:
        self.table.cells.faults.clear()
        self._show_fault()

    def _start_afresh(self) -> None:
        self.table.reset()
        self.table.cells.toggled.clear()
        self.table.scrollToTop()
        self._give_up()

    @contextmanager
    def trying(self) -> Iterator[None]:
        """Around a command: take what is being typed first, and show a refusal here."""
        self.table.finish_typing()
        self.table.refresh()
        self._show_fault()
        try:
            yield
        except InputError as error:
            self._show_fault(str(error))

    def _delete(self) -> None:
        if self.delete_rows and 0 in self.table.selected_columns():
            self.delete_rows()
        else:
            addresses = [address for address in self.table.selected_addresses() if self.table.cells.cell(address).read]
            self.table.cells.write(dict.fromkeys(addresses, ""), "Clear cells")

    def selected_cells(self) -> QMimeData:
        table, data = self.table, QMimeData()
        columns = table.selected_columns()
        rows = [[table.cells.cell((key, column)).editable_text for column in columns] for key in table.selected_rows()]
        data.setText(text_of(rows))
        return data

    def copy_cells(self) -> None:
        QApplication.clipboard().setText(self.selected_cells().text())

    def paste_cells(self) -> None:
        """Paste the clipboard from the first selected cell on. A single value fills the selection."""
        with self.trying():
            table, rows = self.table, rows_of(QApplication.clipboard().text())
            if not rows or not table.selected_rows():
                raise InputError("copy cells, then click the cell where the first of them goes")
            if len(rows) == len(rows[0]) == 1:
                addresses = table.selected_addresses()
                editable = [address for address in addresses if table.cells.cell(address).read]
                table.cells.write(dict.fromkeys(editable or addresses, rows[0][0]), "Paste cells")
                return
            keys = table.cells.rows[table.cells.rows.index(table.selected_rows()[0]) :]
            columns = [column for column in table.shown_columns() if column >= table.selected_columns()[0]]
            if len(rows) > len(keys) or max(map(len, rows)) > len(columns):
                raise InputError(f"{len(rows)} × {max(map(len, rows))} cells do not fit from here; nothing was pasted")
            texts = {(keys[down], columns[at]): text for down, row in enumerate(rows) for at, text in enumerate(row)}
            table.cells.write(texts, "Paste cells")
