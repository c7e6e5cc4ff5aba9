"""What all the windows share: the open document, the selection, and the signals that tell of their changes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from PySide6.QtCore import QObject, Signal

from lekin_py.engine.replanning.renumbering import NO_RENAMES, Renames
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import OBJECTIVES, Objective, default_objective
from lekin_py.model.problem import NONE, Problem
from lekin_py.model.schedule import Document
from lekin_py.model.shop.shop import Shop
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.by_hand.commands import BY_HAND
from lekin_py.workspace.replanning.lost_in_edit import faults_after_edit, schedules_lost
from lekin_py.workspace.state import Plan, State
from lekin_py.workspace.workspace import Workspace


@dataclass(frozen=True)
class Selection:
    """The selected job and operation. It has their names, so that it outlasts edits."""

    job: str | None = None
    operation: str | None = None


class Desk(QObject):
    """The open workspace and the selection. Windows change them through it, and redraw on its signals."""

    opened = Signal()
    """Another document has taken the place of the open one."""
    changed = Signal()
    shown_changed = Signal()
    """The schedule on show is another: after any change, and at each improvement while a method runs."""
    selection_changed = Signal()
    compared_changed = Signal()
    objective_changed = Signal()
    optimization_changed = Signal()
    """The method or the objectives that the file will remember are others."""
    methods_changed = Signal()
    """A plug-in or a program has been added, changed or removed."""
    theme_changed = Signal()
    interrupting = Signal()
    """The shop or the current schedule is about to change, so a running method must end now."""
    told = Signal(list, bool)
    """Messages for the user, and whether they tell of a failure."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.workspace = Workspace(Document(Shop([], [])))
        self.is_open = False
        self.is_busy = False
        """A method is running."""
        self.objective_is_chosen = self._is_typing_data = False
        self.objective = OBJECTIVES["makespan"]
        self.selection = Selection()
        self.compared_slot: int | None = None
        """The place in the log book of the schedule that is drawn beneath the current one."""
        self.shows_published = False
        """The published plan is drawn there instead."""
        self.live: Timetable | None = None
        """The best schedule so far of the method that is running."""
        self.previous: Timetable | None = None
        """The schedule before the last change, for comparison."""

    @property
    def state(self) -> State:
        return self.workspace.state

    @property
    def problem(self) -> Problem:
        return self.workspace.problem

    @property
    def shown(self) -> Timetable | None:
        return self.live or self.workspace.timetable

    def has_shop(self) -> bool:
        """Whether a shop is open. This and the next two are conditions for commands."""
        return self.is_open

    def has_jobs(self) -> bool:
        return bool(self.state.shop.jobs)

    def has_schedule(self) -> bool:
        return self.state.current is not None

    def open(self, workspace: Workspace) -> None:
        self.workspace, self.is_open, self.live, self.previous = workspace, True, None, None
        self.objective, self.selection, self.compared_slot = default_objective(workspace.state.shop), Selection(), None
        self.objective_is_chosen = self._is_typing_data = self.shows_published = False
        for signal in (self.opened, self.objective_changed, self.changed, self.shown_changed):
            signal.emit()
        self.selection_changed.emit()
        self.compared_changed.emit()

    def change(self, label: str, state: State, *timetables: Timetable) -> None:
        """Go to another state as one step of undo. Its schedules must fit its shop.

        `label` is a command, like "Move operation". `timetables` are those of its schedules that are timed already.
        """
        if state.current is not self.state.current:
            self.interrupting.emit()
        old, new = self.state.current, state.current
        self._step(lambda: self.workspace.change(label, state, *timetables))
        if new is not None and new.label is not BY_HAND and (old is None or new.label is not old.label):
            self._end_typing_data()

    def _end_typing_data(self) -> None:
        """Drop a selection that comes only from editing, since it would fade the other jobs of a new schedule."""
        if self._is_typing_data:
            self._is_typing_data = False
            self.select()

    def edit_shop(self, label: str, shop: Shop, renames: Renames = NO_RENAMES) -> None:
        """Replace the shop and repair the schedules, as one step of undo."""
        if shop != self.state.shop:
            self.interrupting.emit()
            job, operation = renames.operation((self.selection.job or "", self.selection.operation or ""))
            self.selection = Selection(job or None, operation or None)
            self._is_typing_data = True
            before = self.state
            self._step(lambda: self.workspace.edit_shop(label, shop, renames))
            if lost := schedules_lost(before, self.state):
                self.tell(lost, alarm=True)

    def undo(self) -> None:
        """Undo the last step. During a run, that is the run."""
        has_nothing_to_undo = self.is_busy and self.live is None
        self.tell()
        self.interrupting.emit()
        if not has_nothing_to_undo:
            self._step(self.workspace.undo)

    def redo(self) -> None:
        if self.workspace.redo_label and not self.is_busy:
            self.tell()
            self._step(self.workspace.redo)

    def _step(self, act: Callable[[], None]) -> None:
        before, timetable, compared = self.state, self.workspace.timetable, self.compared
        act()
        if self.state.current is not before.current or self.state.shop is not before.shop:
            self.previous, self.live = timetable, None
        if self.state.shop is not before.shop:
            self._follow_shop(timetable)
        if compared in self.state.log:
            self.compared_slot = self.state.log.index(compared)
        elif len(self.state.log) != len(before.log):
            self.compared_slot = None
        self.changed.emit()
        self.shown_changed.emit()

    def _follow_shop(self, before: Timetable | None) -> None:
        if self.selected_job == NONE:
            self.selection = Selection()
        if not self.objective_is_chosen and self.objective is not default_objective(self.state.shop):
            self.objective = default_objective(self.state.shop)
            self.objective_changed.emit()
        is_bound = before is not None and (before.sequences.locked or before.sequences.assumed)
        after = self.workspace.timetable if is_bound else None
        if before is not None and after is not None and (faults := faults_after_edit(before, after)):
            self.tell(*faults)

    def show_live(self, timetable: Timetable | None) -> None:
        self.live = timetable
        if timetable is not None:
            self._end_typing_data()
        self.shown_changed.emit()

    def set_objective(self, objective: Objective) -> None:
        self.objective, self.objective_is_chosen = objective, True
        self.objective_changed.emit()

    def select(self, job: str | None = None, operation: str | None = None) -> None:
        if Selection(job, operation) != self.selection:
            self.selection = Selection(job, operation)
            self.selection_changed.emit()

    def select_operation(self, number: int) -> None:
        self._is_typing_data = False
        self.select(*(() if number == NONE else self.problem.operation_keys[number]))

    @property
    def selected_job(self) -> int:
        """The number of the selected job, or NONE."""
        return self.problem.job_numbers.get(self.selection.job or "", NONE)

    @property
    def selected_operation(self) -> int:
        """The number of the selected operation, or NONE."""
        if self.selection.job is None or self.selection.operation is None:
            return NONE
        return self.problem.operation_numbers.get((self.selection.job, self.selection.operation), NONE)

    @property
    def compared(self) -> Plan | None:
        return None if self.compared_slot is None else self.state.log[self.compared_slot]

    def compare_with(self, slot: int | None) -> None:
        self.compared_slot, self.shows_published = slot, False
        self.compared_changed.emit()

    def toggle_published(self) -> None:
        self.compared_slot, self.shows_published = None, not self.shows_published
        self.compared_changed.emit()

    @contextmanager
    def telling_errors(self) -> Iterator[None]:
        """Show an `InputError` of the block to the user, and go on after the block."""
        try:
            yield
        except InputError as error:
            self.tell(str(error), alarm=True)

    def tell(self, *lines: str, alarm: bool = False) -> None:
        self.told.emit(list(lines), alarm)
