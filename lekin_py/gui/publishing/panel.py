"""The Changes window: what the current schedule changes for each machine against the published plan."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QFrame, QTreeWidget, QTreeWidgetItem, QVBoxLayout

from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import pages, stack
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.tables import Role
from lekin_py.gui.common.widgets import as_tooltip, bolded, label, one_line
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import count_text, moment_text
from lekin_py.workspace.publishing.calm import with_published
from lekin_py.workspace.publishing.floor_changes import FloorChange, FloorChanges
from lekin_py.workspace.replanning.lost_in_edit import unanswered_warning

_MOST_LINES_OF_A_MACHINE = 200
_PUBLISHED = "Published. Optimize now stays close to this plan, as the strip above the chart says."


class ChangesPanel(Panel):
    """A sentence on the whole, and a branch for each machine that has changes. It also has the commands to publish."""

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__(desk)
        self.summary, self.hint, self.tree = label(wrap=True), hint(), QTreeWidget()
        self.tree.setHeaderHidden(True)
        self.tree.setStyleSheet("QTreeView::item { padding: 3px 0; }")
        self.tree.setFrameShape(QFrame.Shape.NoFrame)
        self.tree.setIndentation(12)
        self._pages, top = pages(self.hint, self.tree), QVBoxLayout()
        top.setContentsMargins(10, 6, 8, 6)
        top.addWidget(self.summary)
        stack(self, top, self._pages, growing=[self._pages])
        self.setMinimumSize(220, 150)
        self.tree.currentItemChanged.connect(self._select)
        runner.replanned.connect(self.reveal)
        self.refresh_on([desk.changed])

    def commands(self) -> Entries:
        desk = self.desk

        def if_published(name: str, text: str, run: Callable[[], None]) -> Command:
            return Command(name, text, run, live_text=lambda: text * (desk.state.published is not None))

        publish = Command("publish", "&Publish this plan", self._publish, "Ctrl+U", "send-outline", desk.has_schedule)
        return [
            replace(publish, button_text="Publish"),
            replace(
                if_published("floor-changes", "What c&hanges for each machine", self.reveal), button_text="Changes"
            ),
            if_published("withdraw", "&Withdraw the published plan", self._withdraw),
        ]

    def _publish(self) -> None:
        desk, is_first = self.desk, self.desk.state.published is None
        desk.interrupting.emit()
        desk.change("Publish the plan", with_published(desk.workspace))
        desk.tell(*unanswered_warning(desk.state.unanswered), *[_PUBLISHED] * is_first)

    def _withdraw(self) -> None:
        self.desk.change("Withdraw the published plan", replace(self.desk.state, published=None))

    def refresh(self) -> None:
        timetable, published = self.desk.workspace.timetable, self.desk.state.published
        changes = None if timetable is None or published is None else FloorChanges(timetable, published)
        self.tree.clear()
        for machine, lines in changes.by_machine.items() if changes else ():
            self._add_branch(machine, lines)
        self.tree.expandAll()
        has_lines = bool(changes and changes.by_machine)
        text = changes.summary() if changes else "Publish a plan with Ctrl+U, to see here what a later one changes."
        self.summary.setText(text * has_lines)
        self.hint.setText(text)
        self._pages.setCurrentWidget(self.tree if has_lines else self.hint)

    def _add_branch(self, machine: int, lines: list[FloorChange]) -> None:
        problem = self.desk.problem
        branch = QTreeWidgetItem(self.tree, [f"{one_line(problem.machine_labels[machine])} ({len(lines):,})"])
        branch.setFont(0, bolded(self.font()))
        for line in lines[:_MOST_LINES_OF_A_MACHINE]:
            start = moment_text(problem.units(line.time), problem.shop.time, to_the_minute=True)
            item = QTreeWidgetItem(branch, [text := f"{one_line(line.name)} · {start}\n{one_line(line.text)}"])
            item.setData(0, Role.UserRole, line.operation)
            item.setToolTip(0, as_tooltip(text))
        if (rest := len(lines) - _MOST_LINES_OF_A_MACHINE) > 0:
            QTreeWidgetItem(branch, [f"… and {count_text(rest, 'later change')}"])

    def _select(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (operation := item.data(0, Role.UserRole)) not in (None, NONE):
            self.desk.select_operation(operation)
