"""Gains and losses: what the current schedule does to each job, against a logged one."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QComboBox, QFrame, QGridLayout, QHeaderView, QTableView

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import pages, stack
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.tables import LEFT_ALIGNED, make_row_list
from lekin_py.gui.common.widgets import as_tooltip, label, shortened
from lekin_py.gui.differences.table import BAR, DUE, ENDS, JOB, ChangesModel, DelayBars
from lekin_py.gui.log_book.symbols import mark_icon
from lekin_py.model.scenarios.changes import summary
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.log_book.comparison import JobChange, job_changes, outcome_of
from lekin_py.workspace.log_book.slots import colors_of, name_of

_WIDEST_JOB_NAME, _LONGEST_SUMMARY = 130, 160


class DifferencesPanel(Panel):
    """The Gains and losses window: a choice of logged schedule, two sums and the table of jobs."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.against = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.against.setAccessibleName("The logged schedule to compare with")
        self.gains, self.losses, self.hint = label(role="good", wrap=True), label(role="bad", wrap=True), hint()
        self.shop = label(role="faint", wrap=True)
        self.model = ChangesModel()
        self.table = self._table()
        self._is_following = False
        self._pages = pages(self.hint, self.table)
        top = QGridLayout()
        top.setContentsMargins(10, 6, 8, 6)
        top.setSpacing(4)
        top.addWidget(label("Current schedule against"), 0, 0)
        top.addWidget(self.against, 0, 1)
        for row, line in enumerate((self.shop, self.gains, self.losses), 1):
            top.addWidget(line, row, 0, 1, 2)
        top.setColumnStretch(1, 1)
        stack(self, top, self._pages, growing=[self._pages])
        self.setMinimumSize(220, 150)

        self.against.activated.connect(lambda place: desk.compare_with(place - 1 if place else None))
        self.table.selectionModel().currentRowChanged.connect(self._select)
        self.table.clicked.connect(self._select)
        desk.selection_changed.connect(self._follow_selection)
        self.refresh_on([desk.changed, desk.compared_changed, desk.theme_changed])

    def _table(self) -> QTableView:
        table = QTableView()
        make_row_list(table)
        table.setModel(self.model)
        table.setItemDelegateForColumn(BAR, DelayBars(self.model))
        table.setFrameShape(QFrame.Shape.NoFrame)
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = table.horizontalHeader()
        header.setSectionResizeMode(BAR, QHeaderView.ResizeMode.Stretch)
        header.setDefaultAlignment(LEFT_ALIGNED)
        header.setResizeContentsPrecision(30)
        header.setSectionsClickable(False)
        return table

    def refresh(self) -> None:
        desk, current, compared = self.desk, self.desk.state.current, self.desk.compared
        self._list_log()
        changes = []
        if current is not None and compared is not None:
            before, now = outcome_of(desk.workspace, compared), outcome_of(desk.workspace, current)
            changes = job_changes(before, now)
        self.model.display(desk.state.shop.time, changes)
        self._tell_shop()
        self._sum_up(changes)
        self.hint.setText(self._advice())
        self._pages.setCurrentWidget(self.table if changes else self.hint)
        for column in (JOB, ENDS, DUE):
            width = max(self.table.sizeHintForColumn(column) + 10, 50)
            self.table.setColumnWidth(column, min(width, _WIDEST_JOB_NAME) if column == JOB else width)
        self.table.setColumnHidden(DUE, all(job.due is None for job in desk.state.shop.jobs))
        self._follow_selection()

    def _list_log(self) -> None:
        labels, slot = [plan.label for plan in self.desk.state.log], self.desk.compared_slot
        self.against.clear()
        self.against.addItem("(none)")
        for place, (each, color) in enumerate(zip(labels, colors_of(labels), strict=True)):
            self.against.addItem(mark_icon(place, color), name_of(each))
        self.against.setCurrentIndex(0 if slot is None else slot + 1)
        self.against.setEnabled(bool(labels))

    def _tell_shop(self) -> None:
        compared = self.desk.compared
        texts = summary(self.desk.workspace.changes_of(compared)) if compared else []
        self.shop.setText(shortened(f"Its shop: {'; '.join(texts)}", _LONGEST_SUMMARY) if texts else "")
        self.shop.setToolTip(as_tooltip("\n".join(texts)))
        self.shop.setVisible(bool(texts))

    def _sum_up(self, changes: Sequence[JobChange]) -> None:
        earlier, later = sum(c.delay < 0 for c in changes), sum(c.delay > 0 for c in changes)
        for line, sign, count, way, crossed, state in (
            (self.gains, "▼", earlier, "earlier", sum(c.became_on_time for c in changes), "on time"),
            (self.losses, "▲", later, "later", sum(c.became_late for c in changes), "late"),
        ):
            line.setText(f"{sign} {count_text(count, 'job')} {way}" + (f", {crossed:,} now {state}" if crossed else ""))
            line.setVisible(bool(count or crossed))

    def _advice(self) -> str:
        if not self.desk.state.log:
            return "Log a schedule with Ctrl+L and make another, to see here which jobs gain and which lose."
        if self.desk.state.current is None:
            return "Press Optimize, or restore a logged schedule."
        if self.desk.compared is None:
            return "Choose a logged schedule above, to see which jobs end earlier and which later."
        return "Every job ends at the same time in both schedules."

    def _select(self, index: QModelIndex) -> None:
        if index.isValid() and not self._is_following:
            change = self.model.changes[index.row()]
            self.desk.select(change.job if change.now else None)

    def _follow_selection(self) -> None:
        job = self.desk.selection.job
        row = next((row for row, change in enumerate(self.model.changes) if change.job == job), None)
        self._is_following = True
        if row is None:
            self.table.clearSelection()
        else:
            self.table.selectRow(row)
        self._is_following = False
