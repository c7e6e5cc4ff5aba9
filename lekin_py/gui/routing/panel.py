"""The Routing window and its commands."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QSizePolicy, QSplitter

from lekin_py.gui.common.actions import Actions, Command, Entries
from lekin_py.gui.common.buttons import ButtonRow, set_context_menu
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import scrolling, stack
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.theme import job_color
from lekin_py.gui.common.widgets import Banner, label, one_line
from lekin_py.gui.editing.operation_cells import OPERATION_COLUMNS
from lekin_py.gui.editing.page import Page
from lekin_py.gui.routing.diagram import Box, diagram_of
from lekin_py.gui.routing.graph import RouteGraph
from lekin_py.gui.routing.sheet import OperationSheet
from lekin_py.model.errors import InputError
from lekin_py.model.problem import NONE
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.edits import routes
from lekin_py.workspace.edits.jobs import delete_from_jobs, lost_links


class RoutingPanel(Panel):
    """The Routing window: the selected job's graph beside the fields of the selected operation."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.banner, self.graph, self.hint, self._title = Banner(), RouteGraph(), hint(), label("", "heading")
        self.sheet = OperationSheet(desk)
        self.page = Page(self.sheet, self.banner)
        self.bar = ButtonRow(self._title)
        self._scroll = scrolling(self.graph)
        self._body = QSplitter(childrenCollapsible=False)
        self._body.addWidget(self._scroll)
        self._body.addWidget(self.page)
        self._body.setSizes([320, 250])
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self._body.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        stack(self, self.bar, self._body, self.hint, self.banner)
        self._shown: object = None
        self._edge_scrolling = QTimer(self, interval=40)
        self._edge_scrolling.timeout.connect(self._follow_drag)
        self.graph.chosen.connect(self._choose)
        self.graph.linked.connect(self.link)
        self.graph.job_asked.connect(desk.select)
        self.graph.add_asked.connect(partial(self.add_operation, linked=False))
        self.graph.delete_asked.connect(self.delete)
        self.refresh_on([desk.changed, desk.selection_changed, desk.theme_changed])

    def refresh(self) -> None:
        desk, number = self.desk, self.desk.selected_job
        shop = desk.state.shop
        self._body.setVisible(number != NONE)
        self.hint.setVisible(number == NONE)
        self.hint.setText(
            "Select a job, in the Jobs window or on the chart, to see its route."
            if shop.jobs
            else "Add a job in the Jobs window, and its route shows here."
        )
        name = "" if number == NONE else one_line(shop.jobs[number].id)
        self._title.setText(self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 170))
        operation = None if desk.selected_operation == NONE else desk.selection.operation
        if number != NONE:
            color = job_color(number, shop.jobs[number].color)
            self.graph.show_job(diagram_of(desk.problem, number), operation, color)
        if desk.selection != self._shown:
            self._shown, self.sheet.asked_for = desk.selection, set()
            self.page.wishes["give up"]()
            QTimer.singleShot(0, self, self._scroll_to_operation)
        self.page.table.refresh()

    def _scroll_to_operation(self) -> None:
        if self.graph.operation is not None:
            box = self.graph.box(self.graph.operation).toRect()
            self._scroll.ensureVisible(box.center().x(), box.center().y(), box.width() // 2, box.height() // 2)

    def _choose(self, operation: str | None) -> None:
        self.desk.select(self.desk.selection.job, operation)
        self._edge_scrolling.start()

    def _follow_drag(self) -> None:
        if pointer := self.graph.pointer:
            self._scroll.ensureVisible(int(pointer.x()), int(pointer.y()), 24, 24)
        elif not self.graph.is_pressed:
            self._edge_scrolling.stop()

    def commands(self) -> Entries:
        def has_job() -> bool:
            return self.desk.selected_job != NONE

        def shows_all() -> bool:
            return self.sheet.shows_all_fields

        branch = partial(self.add_operation, linked=False)
        return [
            {
                "&Route": [
                    Command("route-add", "Add the &next operation", self.add_operation, "", "plus", has_job),
                    Command("route-branch", "Start a new &branch", branch, "", "source-branch", has_job),
                    Command("route-need", "&Wait for another job", self.add_need, "", "link-variant", has_job),
                    Command("route-delete", "&Remove the link or operation\tDel", self.delete, "", "close", has_job),
                    None,
                    Command("route-fields", "Show &all fields", self.show_all, "", "table-row", has_job, shows_all),
                ]
            }
        ]

    def use_commands(self, actions: Actions) -> None:
        texts = {"route-add": "Add operation", "route-branch": "New branch", "route-delete": "Remove"}
        self.bar.add([(actions[name], text) for name, text in (texts | {"route-fields": "All fields"}).items()])
        names = ("route-add", "route-branch", "route-need", "route-delete", "job-split", "job-save-part")
        set_context_menu(self.graph, [actions[name] for name in names])

    @contextmanager
    def _command(self) -> Iterator[tuple[str, str | None]]:
        """Run a command with the window in front, giving it the selected job and operation."""
        self.reveal()
        with self.page.trying():
            selection = self.desk.selection
            yield selection.job or "", None if self.desk.selected_operation == NONE else selection.operation

    def add_operation(self, linked: bool = True) -> None:
        with self._command() as (job, behind):
            shop, name = routes.add_operation(self.desk.state.shop, job, behind if linked else None, linked)
            self.desk.edit_shop("Add operation", shop)
            self.desk.select(job, name)
            self.page.table.type_into(("Workcenter", None), 1)

    def link(self, earlier: str, later: str) -> None:
        with self._command() as (job, _):
            self.desk.edit_shop("Link operations", routes.link(self.desk.state.shop, job, earlier, later))

    def add_need(self) -> None:
        """Open the cell of the jobs that the selected operation needs, or else the job's first operation."""
        with self._command() as (job, operation):
            problem = self.desk.problem
            self.desk.select(job, operation or problem.operations[problem.routes[self.desk.selected_job][0]].id)
            self.sheet.asked_for.add("needs")
            self.page.table.type_into((OPERATION_COLUMNS["needs"].title, None), 1)

    def show_all(self) -> None:
        with self._command() as (job, operation):
            self.sheet.shows_all_fields = not self.sheet.shows_all_fields
            self.desk.select(job, operation or self.graph.diagram.boxes[0].name)
            self.page.table.refresh()

    def delete(self) -> None:
        with self._command() as (job, operation):
            before = self.desk.state.shop
            if self.graph.link:
                self.desk.edit_shop("Remove link", _without_link(before, job, *self.graph.link))
            elif operation is None:
                raise InputError("click the link or the operation to remove first")
            else:
                self.desk.edit_shop("Delete operation", after := delete_from_jobs(before, [(job, operation)]))
                self.desk.select(job)
                self.banner.tell(lost_links(before, after))


def _without_link(shop: Shop, job: str, earlier: Box, later: Box) -> Shop:
    if later.kind == "needing":
        raise InputError(f"this link belongs to {later.name!r}; double-click that job and remove it there")
    remove = routes.drop_need if earlier.kind == "needed" else routes.unlink
    return remove(shop, job, earlier.name, later.name)
