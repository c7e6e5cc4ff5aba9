"""The Jobs window and its commands."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QTabBar

from lekin_py.gui.common.actions import Actions, Command, Entries
from lekin_py.gui.common.buttons import ButtonRow, set_context_menu
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import pages, stack
from lekin_py.gui.common.panel import Panel
from lekin_py.gui.editing.page import Page
from lekin_py.gui.jobs.catalogue import PartsPage
from lekin_py.gui.jobs.dialogs import OrderDialog, SavePartDialog, SplitDialog
from lekin_py.gui.jobs.sheet import FIELDS, JobsSheet
from lekin_py.model.errors import InputError, listing
from lekin_py.model.orders import check_divisible
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits import jobs, pasting, routes
from lekin_py.workspace.edits.basics import Key, named, names_of

JOBS_FORMAT = "application/x-lekin-py-jobs"


class JobsPanel(Panel):
    """The Jobs window: its buttons, its filter and its table, and behind that the catalogue of parts."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.sheet = JobsSheet(desk)
        self.page = Page(self.sheet)
        self.table = self.page.table
        self.filter = QLineEdit(placeholderText="Find a job (Ctrl+F)", clearButtonEnabled=True)
        self.filter.setFixedWidth(200)
        self.bar = ButtonRow(self.filter)
        self.parts, self.tabs = PartsPage(desk), QTabBar(documentMode=True, expanding=False)
        self.tabs.addTab("Jobs")
        self.tabs.addTab("Parts")
        self._pages = pages(self.page, self.parts)
        stack(self, self.tabs, self.bar, self._pages, growing=[self._pages])
        self.tabs.currentChanged.connect(self._turn_page)
        desk.opened.connect(lambda: self.tabs.setCurrentIndex(0))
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

    @property
    def shows_parts(self) -> bool:
        return self.tabs.currentIndex() == 1

    @property
    def _shown_page(self) -> Page:
        return self.parts if self.shows_parts else self.page

    def _turn_page(self, number: int) -> None:
        self._pages.setCurrentIndex(number)
        self.filter.clear()
        self.filter.setPlaceholderText("Find a part" if self.shows_parts else "Find a job (Ctrl+F)")
        self.refresh()

    def _offer_what_applies(self) -> None:
        """Show the tabs and the button for a new order only if there are parts, and each page's own buttons."""
        has_parts, on_parts = bool(self.desk.state.shop.parts), self.shows_parts
        self.tabs.setVisible(has_parts or on_parts)
        applies = {"Add job": not on_parts, "Paste": not on_parts, "Add part": on_parts, "New order…": has_parts}
        self.bar.show_buttons(applies)

    def refresh(self) -> None:
        self._offer_what_applies()
        if self.shows_parts:
            self.parts.table.refresh()
            return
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
        self.sheet.filter = self.parts.sheet.filter = text
        self._shown_page.table.refresh()
        if text and not self.shows_parts and self.desk.selection.job not in self.sheet.names():
            # A command must not act on a job that is out of sight, nor on one that took its row.
            self.table.selectionModel().clear()
            self.desk.select()

    def _choose_match(self) -> None:
        wanted = self.filter.text().strip().casefold()
        if not self.shows_parts and (names := self.sheet.names()):
            best = min(names, key=lambda name: (name.casefold() != wanted, wanted not in name.casefold()))
            self.desk.select(best)
            self.table.go_to((best, None), 0)
            self.table.setFocus()

    def commands(self) -> Entries:
        def command(name: str, text: str, run: Callable[[], object], keys: str = "", icon: str = "") -> Command:
            return Command(f"job-{name}", text, run, keys, icon, self.desk.has_shop)

        has_jobs = self.desk.has_jobs

        def has_rows() -> bool:
            return has_jobs() or bool(self.desk.state.shop.parts)

        def on_either_page(on_jobs: Callable[[], None], on_parts: Callable[[], None]) -> Callable[[], None]:
            def run() -> None:
                self.reveal()
                (on_parts if self.shows_parts else on_jobs)()

            return run

        def shows_all() -> bool:
            return self._shown_page.table.shows_all_columns

        add_operation = on_either_page(self.add_operation, self.parts.add_operation)
        duplicate = on_either_page(self.duplicate, self.parts.duplicate)
        delete = on_either_page(self.delete, self.parts.delete)
        return [
            command("add", "Add a &job", self.add_job, "Ctrl+J", "plus"),
            Command("job-step", "Add an &operation", add_operation, "Ctrl+Shift+J", "playlist-plus", has_rows),
            Command("job-find", "&Find a job", self.find_job, "Ctrl+F", "magnify", has_jobs),
            {
                "Jo&bs": [
                    Command("job-duplicate", "&Duplicate\tCtrl+D", duplicate, "", "content-duplicate", has_rows),
                    Command("job-copy", "&Copy jobs\tCtrl+C", self.copy_jobs, "", "content-copy", has_jobs),
                    command("paste", "&Paste\tCtrl+V", self.paste, "", "content-paste"),
                    command("paste-rows", "Paste &rows as new jobs", self.paste_rows),
                    Command("job-split", "&Split the order…", self.split, "", "call-split", has_jobs),
                    Command("job-delete", "De&lete\tDel", delete, "", "trash-can-outline", has_rows),
                    None,
                    Command("job-unfold", "Show or hide all &operations", self.unfold, "", "file-tree", has_rows),
                    Command("job-columns", "Show &all columns", self.show_all, "", "table-column", has_rows, shows_all),
                ],
                "&Parts": [
                    command("order", "&New order from a part…", self.order_part, "", "cart-plus"),
                    Command("job-save-part", "&Save the job's route as a part…", self.save_part, "", "", has_jobs),
                    command("part", "&Add a part", self.add_part, "", "plus"),
                    command("catalogue", "Show the &catalogue", self.show_parts),
                ],
            },
        ]

    def use_commands(self, actions: Actions) -> None:
        texts = {"add": "Add job", "part": "Add part", "order": "New order…", "step": "Add operation"}
        texts |= {"duplicate": "Duplicate", "paste": "Paste", "delete": "Delete"}
        texts |= {"unfold": "Operations", "columns": "All columns"}
        self.bar.add([(actions[f"job-{name}"], text) for name, text in texts.items()])
        self._offer_what_applies()
        names = ("add", "order", "step", "duplicate", "copy", "paste", "paste-rows", "split", "save-part", "delete")
        set_context_menu(self.table, [actions[f"job-{name}"] for name in names])
        of_parts = ("order", "part", "step", "duplicate", "delete")
        set_context_menu(self.parts.table, [actions[f"job-{name}"] for name in of_parts])

    @contextmanager
    def _command(self) -> Iterator[None]:
        self.reveal()
        self.tabs.setCurrentIndex(0)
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

    def _chosen_job(self) -> Job:
        names = {job for job, _ in self._chosen()}
        if len(names) > 1:
            raise InputError("select just one job")
        return named(self.desk.state.shop.jobs, names.pop(), "job")

    def split(self) -> None:
        with self._command():
            check_divisible(job := self._chosen_job())
            problem, plan = self.desk.problem, self.desk.state.current
            number = problem.job_numbers[job.id]
            if any(o in problem.past and not problem.past[o].is_reported for o in problem.operations_of[number]):
                raise InputError(f"by the now line, work on {job.id!r} has started; report its progress first")
            if shop := SplitDialog(self.window(), problem.shop, job).ask():
                self._added("Split order", shop, shop.jobs[number + 1].id)
                if plan and not plan.sequences.locked.isdisjoint(problem.operations_of[number]):
                    self.page.banner.tell([f"The locks stay with {job.id!r}. The new order has none."])

    def save_part(self) -> None:
        with self._command():
            if shop := SavePartDialog(self.window(), self.desk.state.shop, self._chosen_job()).ask():
                self.desk.edit_shop("Save part", shop)

    def order_part(self) -> None:
        shop, row = self.desk.state.shop, self.parts.table.current if self.shows_parts else None
        if not shop.parts:
            self.show_parts()
            self.parts.banner.tell(["There is no part to order yet."], alarm=True)
            return
        wishes = [row and row[0], *(job.part for job in shop.jobs if job.id == self.desk.selection.job)]
        part = next((name for name in wishes if name and name in names_of(shop.parts)), shop.parts[0].id)
        if ordered := OrderDialog(self.window(), shop, part).ask():
            with self._command():
                self._added("Add order", ordered, ordered.jobs[-1].id)

    def show_parts(self) -> None:
        self.reveal()
        self.tabs.setCurrentIndex(1)

    def add_part(self) -> None:
        self.show_parts()
        self.filter.clear()
        self.parts.add_part()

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
        self.reveal()
        with (page := self._shown_page).trying():
            page.table.cells.toggled = set() if page.table.cells.toggled else set(page.sheet.names())
            page.table.refresh()

    def show_all(self) -> None:
        self.reveal()
        with (page := self._shown_page).trying():
            page.table.shows_all_columns = not page.table.shows_all_columns
            page.table.refresh()
