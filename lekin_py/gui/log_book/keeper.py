"""What can be done with the log book. It needs no view, so the menu works while the window is closed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QColorDialog, QInputDialog, QWidget

from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.panel import Panel
from lekin_py.gui.log_book.choosing import choose_slot_to_replace
from lekin_py.gui.log_book.restore_dialog import choose_changes
from lekin_py.gui.log_book.table import Row
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.scenarios.changes import summary
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.log_book import slots as log_book
from lekin_py.workspace.log_book.comparison import caveats_of, key_objectives, outcome_of
from lekin_py.workspace.log_book.restoring import restored
from lekin_py.workspace.replanning.lost_in_edit import schedules_lost
from lekin_py.workspace.state import Plan

_LONGEST_NAME_IN_A_MENU = 30


def rows_of(desk: Desk) -> list[Row]:
    """The log book as a table shows it."""
    state = desk.state
    slots = {"current": state.current and log_book.slot_of(state, state.current), "compared": desk.compared_slot}
    outcomes = [outcome_of(desk.workspace, plan) for plan in (*state.log, state.current) if plan]
    caveats = caveats_of(state.shop, outcomes)
    roles = [[role for role in slots if slots[role] == slot] for slot in range(len(state.log))]
    return [
        Row(plan.label, outcomes[slot], roles[slot], desk.workspace.changes_of(plan), caveats[slot])
        for slot, plan in enumerate(state.log)
    ]


def log_plan(
    parent: QWidget, desk: Desk, plan: Plan, timetable: Timetable | None, choose: Callable[[int], None] | None = None
) -> tuple[int | None, str]:
    """Log a plan, asking for a slot if none is free. Gives the slot that it has taken, if any, and a message.

    `choose` is told the slot before the windows are redrawn.
    """
    if (slot := log_book.slot_of(desk.state, plan)) is not None:
        return None, f"The log book has this schedule already, as “{log_book.name_of(desk.state.log[slot].label)}”."
    slot = len(desk.state.log)
    if not log_book.free_slots(desk.state):
        slot = choose_slot_to_replace(parent, rows_of(desk), key_objectives(desk.problem, desk.objective))
    if slot is None:
        return None, ""
    if choose is not None:
        choose(slot)
    desk.change("Log the schedule", log_book.logged(desk.state, plan, slot), *filter(None, [timetable]))
    return slot, f"Logged as “{log_book.name_of(desk.state.log[slot].label)}”."


class Keeper:
    """The log book's commands, and the slot that they are about."""

    def __init__(self, panel: Panel, desk: Desk, runner: Runner) -> None:
        self._panel, self._desk, self._runner = panel, desk, runner
        self._slot = 0

    @property
    def slot(self) -> int:
        """The slot that the commands are about."""
        return min(self._slot, len(self._desk.state.log) - 1)

    def choose(self, slot: int) -> None:
        self._slot = slot

    @property
    def _window(self) -> QWidget:
        return self._panel.window()

    def _name(self, slot: int) -> str:
        return log_book.name_of(self._desk.state.log[slot].label)

    def commands(self) -> Entries:
        desk, runner = self._desk, self._runner

        def has_log() -> bool:
            return bool(desk.state.log)

        def naming(text: str) -> str:
            name = self._name(self.slot) if has_log() else ""
            short = name if len(name) <= _LONGEST_NAME_IN_A_MENU else name[:_LONGEST_NAME_IN_A_MENU] + "…"
            return text.format(f"“{short.replace('&', '&&')}”" if name else "a logged schedule")

        def can_add() -> bool:
            return bool(desk.shown or runner.is_running)

        def about_one(name: str, text: str, run: Callable[[], None], icon: str) -> Command:
            checked = {"compare": self._is_compared, "keep": self._is_kept}.get(name)
            return Command(f"log-{name}", naming(text), run, "", icon, has_log, checked, partial(naming, text))

        return [
            Command("log-add", "&Log the current schedule", self.add, "Ctrl+L", "book-plus-outline", can_add),
            Command(
                "log-try-all",
                "&Try all methods",
                self.try_all,
                icon="flask-outline",
                enabled=lambda: desk.state.shop.jobs and (runner.trial or not runner.is_running),
                live_text=lambda: "S&top trying" if runner.trial else "&Try all methods",
            ),
            None,
            about_one("restore", "&Restore {}", self.restore, "restore"),
            about_one("compare", "&Compare {} with the current schedule", self.compare, "compare-vertical"),
            about_one("keep", "&Keep {} with its own shop", self.switch, "pin-outline"),
            about_one("rename", "Re&name {}…", self.rename, "pencil-outline"),
            about_one("color", "Change the c&olour of {}…", self.recolor, "palette-outline"),
            about_one("delete", "&Delete {}", self.delete, "trash-can-outline"),
            Command(
                "log-end-comparing", "&End comparing", partial(desk.compare_with, None), enabled=lambda: desk.compared
            ),
        ]

    def add(self) -> None:
        """Log the current schedule, or the one on show while a method runs."""
        desk, timetable = self._desk, self._desk.shown
        plan = self._runner.plan_so_far(desk.live) if desk.live else desk.state.current
        if plan is None:
            return
        slot, message = log_plan(self._window, desk, plan, timetable, self.choose)
        if message and (slot is None or not self._panel.isVisible()):
            desk.tell(message)

    def try_all(self) -> None:
        if self._runner.trial:
            self._runner.stop()
        elif log_book.free_slots(self._desk.state):
            self._runner.try_all()
        else:
            self._desk.tell(
                "The log book is full. Delete a schedule or more, and the best methods will fill the slots."
            )

    def restore(self) -> None:
        """Make the chosen schedule the current one. If its shop differs, ask which of the changes come along."""
        desk, state, slot = self._desk, self._desk.state, self.slot
        if not state.log or (state.current and log_book.slot_of(state, state.current) == slot and not desk.live):
            return
        name, changes = self._name(slot), desk.workspace.changes_of(state.log[slot])
        if (taken := choose_changes(self._window, name, state.shop, changes)) is None:
            return
        desk.interrupting.emit()
        with desk.telling_errors():
            before = desk.state
            desk.change(f"Restore “{name}”", restored(desk.workspace, slot, taken))
            if lost := schedules_lost(before, desk.state):
                desk.tell(lost, alarm=True)
            elif len(taken) < len(changes):
                desk.tell(
                    f"“{name}” was made for another shop, and has been fitted to this one. Optimize may improve it."
                )

    def _is_kept(self) -> bool:
        return bool(self._desk.state.log) and self._desk.state.log[self.slot].label.shop is not None

    def switch(self) -> None:
        """Keep the chosen schedule with the present shop, or let it follow the shop again."""
        desk, name = self._desk, self._name(self.slot)
        changes = summary(desk.workspace.changes_of(desk.state.log[self.slot]))
        step = f"Let “{name}” follow the shop" if self._is_kept() else f"Keep “{name}” with its shop"
        with desk.telling_errors():
            desk.change(step, log_book.switched(desk.workspace, self.slot))
            if changes:
                desk.tell(f"“{name}” is fitted to the present shop. Undo brings back its own: {'; '.join(changes)}.")

    def _is_compared(self) -> bool:
        return self._desk.compared_slot == self.slot

    def compare(self) -> None:
        desk = self._desk
        desk.compare_with(None if self._is_compared() else self.slot)
        if desk.compared and desk.state.current and log_book.slot_of(desk.state, desk.state.current) == self.slot:
            desk.tell("This is the current schedule itself. Choose another row to see differences.")

    def rename(self) -> None:
        slot, old = self.slot, self._name(self.slot)
        name, accepted = QInputDialog.getText(self._window, "Rename the schedule", "Name", text=old)
        if accepted and name.strip() not in ("", old):
            self._desk.change(f"Rename “{old}”", log_book.renamed(self._desk.state, slot, name))

    def recolor(self) -> None:
        slot = self.slot
        old = QColor(log_book.colors_of([plan.label for plan in self._desk.state.log])[slot])
        for place, proposal in enumerate(log_book.LOG_COLORS):
            QColorDialog.setCustomColor(place, QColor(proposal))
        color = QColorDialog.getColor(old, self._window, "Colour of the schedule")
        if color.isValid() and color != old:
            state = log_book.recolored(self._desk.state, slot, color.name())
            self._desk.change(f"Recolour “{self._name(slot)}”", state)

    def delete(self) -> None:
        self._desk.change(f"Delete “{self._name(self.slot)}”", log_book.deleted(self._desk.state, self.slot))
