"""The Jobs window and its commands."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit

from lekin_py.gui.common.actions import Actions, Command, Entries
from lekin_py.gui.common.buttons import ButtonRow, set_context_menu
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import stack
from lekin_py.gui.common.panel import Panel
from lekin_py.gui.editing.page import Page
from lekin_py.gui.jobs.sheet import FIELDS, JobsSheet
from lekin_py.model.errors import InputError, listing
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits import jobs, pasting, routes
from lekin_py.workspace.edits.basics import Key, names_of

JOBS_FORMAT = "application/x-lekin-py-jobs"


class JobsPanel(Panel):
    """The Jobs window: its buttons, its filter and its table."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.sheet = JobsSheet(desk)
        self.page = Page(self.sheet)
        self.table = self.page.table
        self.filter = QLineEdit(placeholderText="Find a job (Ctrl+F)", clearButtonEnabled=True)
        self.filter.setFixedWidth(200)
        self.bar = ButtonRow(self.filter)
        stack(self, self.bar, self.page, growing=[self.page])
        header = self.table.horizontalHeader()
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sectionPressed.disconnect()
        header.sortIndicatorChanged.connect(self._sort)
        self.page.delete_rows = self.delete
        self.page.wishes |= {"copy": self._copy_selection, "paste": self.paste, "duplicate": self.duplicate}
        self.filter.textChanged.connect(self._filter)
        self.filter.returnPressed.connect(self._choose_match)
        self.table.chosen.connect(self._share_selection)
        desk.opened.connect(self.filter.clear)
        self._followed: object = None
        self.refresh_on([desk.shown_changed, desk.selection_changed, desk.theme_changed])

    def refresh(self) -> None:
        self.table.refresh()
        selection = self.desk.selection
        if selection == self._followed or self.table.is_editing:
            return
        self._followed = selection
        key = selection.job or "", selection.operation
        if selection.job and self.sheet.filter and selection.job not in self.sheet.names():
            self.filter.clear()
        if key != self.table.current and not self.table.go_to(key):
            self.table.selectionModel().clear()

    def _share_selection(self) -> None:
        if self.table.current:
            self.desk.select(*self.table.current)

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self.sheet.sorted_by = column, order == Qt.SortOrder.DescendingOrder
        self.table.refresh()

    def _filter(self, text: str) -> None:
        self.sheet.filter = text
        self.table.refresh()
        if text and self.desk.selection.job not in self.sheet.names():
            # A command must not act on a job that is out of sight, nor on one that took its row.
            self.table.selectionModel().clear()
            self.desk.select()

    def _choose_match(self) -> None:
        wanted = self.filter.text().strip().casefold()
        if names := self.sheet.names():
            best = min(names, key=lambda name: (name.casefold() != wanted, wanted not in name.casefold()))
            self.desk.select(best)
            self.table.go_to((best, None), 0)
            self.table.setFocus()

    def commands(self) -> Entries:
        def command(name: str, text: str, run: Callable[[], object], keys: str = "", icon: str = "") -> Command:
            return Command(f"job-{name}", text, run, keys, icon, self.desk.has_shop)

        has_jobs = self.desk.has_jobs

        def shows_all() -> bool:
            return self.table.shows_all_columns

        return [
            command("add", "Add a &job", self.add_job, "Ctrl+J", "plus"),
            Command("job-step", "Add an &operation", self.add_operation, "Ctrl+Shift+J", "playlist-plus", has_jobs),
            Command("job-find", "&Find a job", self.find_job, "Ctrl+F", "magnify", has_jobs),
            {
                "Jo&bs": [
                    Command("job-duplicate", "&Duplicate\tCtrl+D", self.duplicate, "", "content-duplicate", has_jobs),
                    Command("job-copy", "&Copy jobs\tCtrl+C", self.copy_jobs, "", "content-copy", has_jobs),
                    command("paste", "&Paste\tCtrl+V", self.paste, "", "content-paste"),
                    command("paste-rows", "Paste &rows as new jobs", self.paste_rows),
                    Command("job-delete", "De&lete\tDel", self.delete, "", "trash-can-outline", has_jobs),
                    None,
                    Command("job-unfold", "Show or hide all &operations", self.unfold, "", "file-tree", has_jobs),
                    Command("job-columns", "Show &all columns", self.show_all, "", "table-column", has_jobs, shows_all),
                ]
            },
        ]

    def use_commands(self, actions: Actions) -> None:
        texts = {"add": "Add job", "step": "Add operation", "duplicate": "Duplicate", "paste": "Paste"}
        texts |= {"delete": "Delete", "unfold": "Operations", "columns": "All columns"}
        self.bar.add([(actions[f"job-{name}"], text) for name, text in texts.items()])
        names = ("add", "step", "duplicate", "copy", "paste", "paste-rows", "delete")
        set_context_menu(self.table, [actions[f"job-{name}"] for name in names])

    @contextmanager
    def _command(self) -> Iterator[None]:
        self.reveal()
        with self.page.trying():
            yield

    def _chosen(self) -> list[Key]:
        selection, rows = self.desk.selection, self.table.selected_rows()
        if not rows and selection.job in self.desk.problem.job_numbers:
            rows = [(str(selection.job), selection.operation)]
        if not rows:
            raise InputError("select a job first")
        return rows

    def _added(self, label: str, shop: Shop, job: str, operation: str | None = None) -> None:
        self.filter.clear()
        self.desk.edit_shop(label, shop)
        self.desk.select(job, operation)

    def add_job(self) -> None:
        with self._command():
            shop, name = jobs.add_job(self.desk.state.shop)
            self.table.cells.toggled.add(name)
            self._added("Add job", shop, name)
            self.table.type_into((name, None))

    def add_operation(self) -> None:
        with self._command():
            job, behind = self._chosen()[-1]
            shop, name = routes.add_operation(self.desk.state.shop, job, behind)
            self._added("Add operation", shop, job, name)
            self.table.type_into((job, name), FIELDS.index("workcenter"))

    def duplicate(self) -> None:
        with self._command():
            keys, shop = self._chosen(), self.desk.state.shop
            job, operation = keys[0]
            if len(keys) == 1 and operation is not None:
                shop, name = routes.duplicate_operation(shop, job, operation)
                self._added("Duplicate operation", shop, job, name)
            else:
                shop, names = jobs.duplicate_jobs(shop, list(dict.fromkeys(job for job, _ in keys)))
                self._added("Duplicate job", shop, names[0])

    def delete(self) -> None:
        with self._command():
            keys = self._chosen()
            noun = "job" if any(operation is None for _, operation in keys) else "operation"
            shop = jobs.delete_from_jobs(before := self.desk.state.shop, keys)
            self.desk.edit_shop(f"Delete {noun}{'s' * (len(keys) > 1)}", shop)
            self.desk.select(*self.table.current or ())
            self.page.banner.tell(jobs.lost_links(before, shop))

    def _copy_selection(self) -> None:
        if 0 in self.table.selected_columns() and self.table.selected_rows()[0][1] is None:
            self.copy_jobs()
        else:
            self.page.copy_cells()

    def copy_jobs(self) -> None:
        with self._command():
            names, data = {job for job, _ in self._chosen()}, self.page.selected_cells()
            data.setData(JOBS_FORMAT, pasting.jobs_as_bytes([j for j in self.desk.state.shop.jobs if j.id in names]))
            QApplication.clipboard().setMimeData(data)

    def paste(self) -> None:
        with self._command():
            data = QApplication.clipboard().mimeData()
            if data is not None and data.hasFormat(JOBS_FORMAT):
                copied = pasting.jobs_from_bytes(bytes(data.data(JOBS_FORMAT).data()))
                self._pasted(*jobs.add_jobs(self.desk.state.shop, copied))
            elif self._are_new_jobs(pasting.rows_of(QApplication.clipboard().text())):
                self.paste_rows()
            else:
                self.page.paste_cells()

    def _are_new_jobs(self, rows: Sequence[Sequence[str]]) -> bool:
        """Whether pasted rows are new jobs, which must not overwrite the job that happens to be selected."""
        columns = self.table.selected_columns()
        return not columns or pasting.has_headings(rows) or (columns[0] == 0 and any(len(row) > 2 for row in rows))

    def paste_rows(self) -> None:
        with self._command():
            before = self.desk.state.shop
            shop, names = pasting.add_rows(before, pasting.rows_of(QApplication.clipboard().text()))
            self._pasted(shop, names)
            if added := names_of(shop.workcenters[len(before.workcenters) :]):
                self.page.banner.tell([f"New workcenters, with one machine each: {listing(added, 12)}"])

    def _pasted(self, shop: Shop, names: Sequence[str]) -> None:
        if names:
            self._added("Paste jobs", shop, names[0])

    def find_job(self) -> None:
        self.reveal()
        self.filter.activateWindow()
        self.filter.setFocus()
        self.filter.selectAll()

    def unfold(self) -> None:
        with self._command():
            self.table.cells.toggled = set() if self.table.cells.toggled else set(self.sheet.names())
            self.table.refresh()

    def show_all(self) -> None:
        with self._command():
            self.table.shows_all_columns = not self.table.shows_all_columns
            self.table.refresh()
