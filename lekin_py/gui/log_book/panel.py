"""The Log book window: its buttons beside the table of six slots."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QProgressBar, QSizePolicy, QToolButton

from lekin_py.gui.common.actions import Actions, Entries
from lekin_py.gui.common.buttons import action_button, set_context_menu
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import fill, pages
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.log_book.keeper import Keeper, rows_of
from lekin_py.gui.log_book.table import ScheduleTable
from lekin_py.gui.optimize.runner import Runner
from lekin_py.workspace.log_book.comparison import key_objectives
from lekin_py.workspace.state import LOG_SLOTS

_WORDED = {
    "log-add": ("Log this schedule", "Keep the current schedule in the log book (Ctrl+L)"),
    "log-try-all": ("", "Run every method, and fill the free slots with the best schedules"),
    "log-restore": ("Restore", "Make the selected schedule the current one (double click)"),
    "log-compare": ("Compare", "Draw the selected schedule beneath the current one"),
}
_ICONS_ONLY = {
    "log-keep": ("Keep", "Keep it with its own shop, as a scenario; otherwise it follows each edit of the shop"),
    "log-rename": ("Rename", "Rename (F2)"),
    "log-color": ("Colour", "Change the colour"),
    "log-delete": ("Delete", "Delete (Del)"),
}


class LogBookPanel(Panel):
    """The Log book window."""

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__(desk)
        self._runner, self._keeper = runner, Keeper(self, desk, runner)
        self._actions: Actions | None = None
        self.buttons: dict[str, QToolButton] = {}
        self.table = ScheduleTable()
        self.hint = hint(
            f"The log book keeps up to {LOG_SLOTS} schedules side by side.\n"
            "Log the current schedule with Ctrl+L, or let “Try all methods” fill the slots."
        )
        self.progress = QProgressBar(textVisible=False)
        self.progress.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._pages = pages(self.hint, self.table)
        self._side = QGridLayout()
        self._side.setSpacing(1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(6, 0, 0, 0)
        fill(layout, self._side, self._pages, growing=[self._pages])
        self.setMinimumSize(280, 110)

        self.table.currentCellChanged.connect(self._choose)
        self.table.doubleClicked.connect(self._keeper.restore)
        runner.progressed.connect(self._show_progress)
        runner.running_changed.connect(self._show_progress)
        self.refresh_on([desk.changed, desk.objective_changed, desk.compared_changed, desk.theme_changed])

    def commands(self) -> Entries:
        return self._keeper.commands()

    def use_commands(self, actions: Actions) -> None:
        self._actions = actions
        for name, (text, tip) in (_WORDED | _ICONS_ONLY).items():
            actions[name].setIconText(text)
            actions[name].setToolTip(tip)
            button = self.buttons[name] = action_button(actions[name], has_text=name in _WORDED)
            button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        for row, name in enumerate(_WORDED):
            self._side.addWidget(self.buttons[name], row, 0, 1, len(_ICONS_ONLY))
        for column, name in enumerate(_ICONS_ONLY):
            self._side.addWidget(self.buttons[name], len(_WORDED), column)
        self._side.addWidget(self.progress, len(_WORDED) + 1, 0, 1, len(_ICONS_ONLY))
        self._side.setRowStretch(len(_WORDED) + 2, 1)
        self._show_progress()
        set_context_menu(self.table, [actions[name] for name in ("log-restore", "log-compare", *_ICONS_ONLY)])
        self.table.rename_pressed.connect(actions["log-rename"].trigger)
        self.table.delete_pressed.connect(actions["log-delete"].trigger)

    def refresh(self) -> None:
        desk = self.desk
        self._pages.setCurrentWidget(self.table if desk.state.log else self.hint)
        with QSignalBlocker(self.table):
            self.table.display(rows_of(desk), key_objectives(desk.problem, desk.objective), LOG_SLOTS)
            self.table.setCurrentCell(self._keeper.slot, 0)

    def _choose(self, slot: int) -> None:
        if 0 <= slot < len(self.desk.state.log) and self._actions:
            self._keeper.choose(slot)
            self._actions.refresh()

    def _show_progress(self) -> None:
        trial = self._runner.trial
        self.progress.setVisible(trial is not None)
        if trial is not None:
            self.progress.setMaximum(trial.total)
            self.progress.setValue(trial.tried)
