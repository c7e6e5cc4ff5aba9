"""The Progress window: what should have happened up to now, and what really has."""

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPushButton, QSizePolicy

from lekin_py.gui.by_hand.changes import set_now
from lekin_py.gui.common.actions import Actions, Entries
from lekin_py.gui.common.buttons import ButtonRow, set_context_menu
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.fields.times import clock_ticks
from lekin_py.gui.common.layouts import side_by_side, stack
from lekin_py.gui.common.panel import Panel
from lekin_py.gui.common.widgets import label, set_style
from lekin_py.gui.editing.page import Page
from lekin_py.gui.progress.commands import ANSWER_COMMANDS, Reporting
from lekin_py.gui.progress.sheet import FIELDS, ProgressSheet, enter
from lekin_py.model.problem import NONE
from lekin_py.model.shop.revising import rebuilt
from lekin_py.model.shop.ticks import date_of, has_dates
from lekin_py.model.text.formatting import count_text, moment_text
from lekin_py.workspace.edits.basics import Key
from lekin_py.workspace.edits.typed import read_moment, typed_moment
from lekin_py.workspace.progress.review import Review

_BUTTONS = (
    ("as-planned", "As planned"),
    ("not-started", "Not started"),
    ("taken-off", "Taken off"),
    ("take-back", "Take back"),
    ("rest-as-planned", "All the rest as planned"),
    ("rest-unchanged", "Nothing else has happened"),
)


class ProgressPanel(Panel):
    """The Progress window: the present moment, how things stand in words, the answers' buttons and the table."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.sheet = ProgressSheet(desk)
        self.page = Page(self.sheet)
        self.table, self.reporting = self.page.table, Reporting(desk, self.sheet, self._chosen, self.show_selected)
        self.now, self.clock = QLineEdit(), QPushButton("Clock", autoDefault=False)
        self.now.setAccessibleName("Now")
        self.now.setFixedWidth(self.fontMetrics().horizontalAdvance("2027-01-04 06:00:00") + 16)
        self.clock.setToolTip("Move now to the time on this computer’s clock")
        self.standing = label(wrap=True)
        self.standing.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.search = QLineEdit(placeholderText="Find other work", clearButtonEnabled=True)
        self.search.setMaximumWidth(190)
        self.search.setToolTip("A job, part or workcenter: for work that has begun before it was due, or an old report")
        self.only_open = QCheckBox("Hide the answered")
        self.buttons = ButtonRow(self.only_open, self.search)
        top = side_by_side(label("Now"), self.now, self.clock, self.standing, growing=[self.standing])
        top.setContentsMargins(10, 4, 8, 2)
        top.setSpacing(8)
        stack(self, top, self.buttons, self.page, growing=[self.page])
        self._is_choosing = False

        self.now.returnPressed.connect(self._take_now)
        self.clock.clicked.connect(self._take_clock)
        self.search.textChanged.connect(self._find)
        self.only_open.toggled.connect(self._find)
        self.table.chosen.connect(self._select)
        self.page.delete_rows = self.reporting.take_back
        desk.opened.connect(self._start_afresh)
        desk.selection_changed.connect(self._follow_selection)
        self.refresh_on([desk.changed, desk.theme_changed])

    def sizeHint(self) -> QSize:
        return QSize(900, 300)

    def commands(self) -> Entries:
        return self.reporting.commands()

    def use_commands(self, actions: Actions) -> None:
        self.buttons.add([(actions[name], text) for name, text in _BUTTONS])
        set_context_menu(self.table, [actions[name] for name in ANSWER_COMMANDS])
        self.table.selectionModel().selectionChanged.connect(actions.refresh)

    def refresh(self) -> None:
        review, scale = self.sheet.review, self.desk.state.shop.time
        self.sheet.empty_hint = "No operation fits that." if self.sheet.search else _empty_hint(review)
        self.table.refresh()
        self.now.setText(typed_moment(review.now, scale))
        self.clock.setVisible(clock_ticks(scale) is not None)
        self.standing.setText(_standing(review))
        set_style(self.standing, "bad" if review.unanswered and not review.is_assumed else "")

    def show_selected(self) -> None:
        """Come to the front, with a row for the selected operation if there is one."""
        key = self._selected_key()
        if key is not None:
            self.sheet.asked_for.add(key)
            self.only_open.setChecked(self.only_open.isChecked() and self.sheet.row(key).is_unanswered)
        self.search.clear()
        self.reveal()
        self.refresh()
        if key is not None:
            self.table.go_to(key, FIELDS.index("state"))
        if self.sheet.review.unanswered or (key is not None and self.desk.problem.has_now):
            self.table.setFocus()
        else:
            self.now.setFocus()
            self.now.selectAll()

    def _start_afresh(self) -> None:
        self.sheet.asked_for.clear()
        self.search.clear()
        if self.desk.state.unanswered:
            QTimer.singleShot(0, self, self.reveal)  # once the window has its layout back

    def _find(self) -> None:
        self.sheet.search, self.sheet.hides_answered = self.search.text().strip(), self.only_open.isChecked()
        self.refresh()

    def _take_now(self) -> None:
        with self.page.trying():
            review, scale = self.sheet.review, self.desk.state.shop.time
            self._move_now(review.problem.ticks(read_moment(self.now.text(), scale, day=date_of(review.now, scale))))

    def _take_clock(self) -> None:
        with self.page.trying():
            self._move_now(clock_ticks(self.desk.state.shop.time) or 0)

    def _move_now(self, ticks: int) -> None:
        """Move the now line. Without a schedule, or back beyond the last report, the shop's own now moves."""
        desk = self.desk
        desk.interrupting.emit()
        time, shop = desk.problem.units(ticks), desk.state.shop
        if desk.has_schedule() and time >= shop.now:
            set_now(desk, ticks)
        elif time != shop.now:
            enter(desk, "Move now", self.sheet.review.with_shop(rebuilt(shop, now=time)))
            if desk.has_schedule() and desk.problem.now != ticks:
                set_now(desk, ticks)
        if self.table.cells.rows:
            self.table.setFocus()

    def _selected_key(self) -> Key | None:
        operation = self.desk.selected_operation
        return None if operation == NONE else self.desk.problem.operation_keys[operation]

    def _chosen(self) -> list[Key]:
        """What a command is about: the selected rows, or else the operation that is selected in another window."""
        key, rows = self._selected_key(), self.table.selected_rows() if self.isVisible() else []
        rows = [row for row in rows if row in self.desk.problem.operation_numbers]
        return rows if key is None or key in rows or (rows and key == self.table.current) else [key]

    def _select(self) -> None:
        if (key := self.table.current) is not None:
            self._is_choosing = True
            self.desk.select(*key)
            self._is_choosing = False

    def _follow_selection(self) -> None:
        key = self._selected_key()
        if not self._is_choosing and not (key is not None and self.isVisible() and self.table.go_to(key)):
            self.table.clearSelection()


def _empty_hint(review: Review) -> str:
    if review.timetable is None:
        return "With a schedule, this lists what should have happened by now. Find a job above to report on it anyway."
    if review.is_assumed:
        return "Nothing was to run by now. Find a job above to report work that has begun all the same."
    clock = " or press Clock" if has_dates(review.problem.shop.time) else ""
    return f"Type the present time above{clock}, and this lists what should have happened by then."


def _standing(review: Review) -> str:
    """How things stand, and what becomes of the rows without an answer."""
    shop, count, doubtful = review.problem.shop, len(review.unanswered), len(review.doubts)
    since = f" since {moment_text(shop.now, shop.time)}" if shop.now else ""
    if count and review.is_assumed:
        return (
            f"{count_text(count, 'operation')} should have run{since}. The chart assumes that all went as planned; "
            "from your first answer on, only your answers count."
        )
    if count:
        ruled_out = f" {doubtful:,} cannot have gone as planned." if doubtful else ""
        return f"{count:,} still to answer. Until then they count as not worked on, and push the plan back.{ruled_out}"
    if review.is_assumed or not review.problem.has_now:
        return ""
    return f"All is answered up to {moment_text(shop.now, shop.time)}."
