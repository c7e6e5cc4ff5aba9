"""The dialog that all events share: describe it, replan, look at the result, and accept it or not."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QProgressBar, QPushButton, QVBoxLayout, QWidget

from lekin_py.engine.promising.promise import FITTED_IN
from lekin_py.engine.replanning.renumbering import Key
from lekin_py.engine.run.registry import ready_methods
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Dialog
from lekin_py.gui.common.fields.numbers import time_limit_field
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import sentence
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.optimize.side_run import SideRun
from lekin_py.gui.replanning.forms import EventForm, choice_of
from lekin_py.gui.replanning.preview import Preview
from lekin_py.model.errors import LekinError
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.log_book.slots import free_slots
from lekin_py.workspace.log_book.trial import plan_found
from lekin_py.workspace.replanning.dialog_text import Effects
from lekin_py.workspace.replanning.proposal import LocksInTheWay, Replan
from lekin_py.workspace.solver.messages import Failed, Finished, Request, Update
from lekin_py.workspace.state import Plan

KEEP_SEQUENCES = "Keep the order, only fit it in"
_PROGRESS_STEPS = 1000


class ReplanDialog(Dialog):
    """An event's form beside the preview of the plan that would follow from it."""

    def __init__(self, parent: QWidget, desk: Desk, runner: Runner, form: EventForm, method: str) -> None:
        super().__init__(parent, form.title)
        self._desk, self._settings, self.form = desk, runner.settings, form
        self.run = SideRun(runner.solver, self)
        self._running: tuple[Replan, Request] | None = None
        self.proposal: tuple[Plan, Effects] | None = None
        self._in_the_way: list[Key] = []
        self._released: set[Key] = set()
        self.method = choice_of([KEEP_SEQUENCES, *(each.name for each in ready_methods())])
        self.method.setCurrentText(method)
        self.time_limit = time_limit_field(runner.settings.time_limit)
        self._calm = replace(runner.calm, keeps=False, gives_up=True)  # an event is a reason to touch the next shift
        self.is_calm = QCheckBox(f"Give up at most {self._calm.percent} % for a &quiet floor")
        self.is_calm.setToolTip("Changes count against the published plan. Its next shift may change too")
        self.is_calm.setChecked(runner.calm.gives_up)
        has_room = free_slots(desk.state) > 0
        self.compare = QCheckBox("Log the old plan, and &compare" if has_room else "The log book has no free slot")
        self.compare.setToolTip("It keeps its times, and the shop as it was before")
        self.compare.setChecked(has_room)
        self.compare.setEnabled(has_room)
        self.preview, self._progress = Preview(form.plan), QProgressBar(maximum=_PROGRESS_STEPS, textVisible=False)
        self.replan_button, self.release_button = QPushButton(), QPushButton()
        self.accept_button, self.cancel_button = QPushButton("Accept"), QPushButton("Cancel")
        self.accept_button.setProperty("role", "primary")
        self._lay_out()

        for signal in (form.changed, self.method.currentIndexChanged, self.is_calm.toggled):
            signal.connect(self._forget)
        self.replan_button.clicked.connect(self._replan_or_stop)
        self.release_button.clicked.connect(self._release)
        self.accept_button.clicked.connect(self.accept)
        self.cancel_button.clicked.connect(self.reject)
        self.run.updated.connect(self._show_progress)
        self.run.ended.connect(self._take)
        self._forget()
        form.setFocus()

    def _lay_out(self) -> None:
        self.form.rows.addRow("&Method", self.method)
        self.form.rows.addRow("&Time", self.time_limit)
        if self._desk.state.published is not None:
            self.form.rows.addRow(self.is_calm)
        self.form.setFixedWidth(self.fontMetrics().averageCharWidth() * 50)
        halves, buttons, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        halves.setSpacing(18)
        fill(halves, self.form, self.preview, growing=[self.preview])
        fill(buttons, self.compare, SPACE)
        for button in (self.release_button, self.replan_button, self.accept_button, self.cancel_button):
            button.setAutoDefault(False)
            buttons.addWidget(button)
        fill(layout, halves, self._progress, buttons, growing=[halves])
        self.resize(QSize(1120, 560).boundedTo(self.screen().availableSize() - QSize(20, 60)))

    def _refresh(self) -> None:
        is_running, is_ready = self.run.is_running, self.proposal is not None
        self.form.setEnabled(not is_running)
        self.time_limit.setEnabled(self.method.currentText() != KEEP_SEQUENCES)
        self._progress.setVisible(is_running)
        self.replan_button.setText("Sto&p" if is_running else "Re&plan")
        self.release_button.setText(f"Release the lock{'s' * (len(self._in_the_way) > 1)} and replan")
        self.release_button.setVisible(bool(self._in_the_way))
        self.accept_button.setEnabled(is_ready)
        (self.accept_button if is_ready else self.replan_button).setDefault(True)

    def _forget(self) -> None:
        """Drop the proposal, which was for the fields as they were."""
        self._released.clear()
        self._say("Press Replan to see what would change. Nothing changes until you accept.")

    def _say(self, text: str, role: str = "faint", in_the_way: Sequence[Key] = ()) -> None:
        self.proposal, self._in_the_way = None, list(in_the_way)
        self.preview.chart.show_present(self.form.now.ticks())
        self.preview.say(text, role)
        self._refresh()

    def _release(self) -> None:
        self._released.update(self._in_the_way)
        self._replan_or_stop()

    def _replan_or_stop(self) -> None:
        if self.run.is_running:
            self.run.stop()
            return
        try:
            old = self.form.plan_at_now()
            replan = Replan(old, self.form.event_in(old), self._desk.objective, self._released)
        except LekinError as error:
            self._say(sentence(str(error)), "bad", error.keys if isinstance(error, LocksInTheWay) else ())
            return
        if (method := self.method.currentText()) == KEEP_SEQUENCES:
            self._propose(replan, Plan(replan.fitted_in.sequences, FITTED_IN), replan.fitted_in)
            return
        request = replan.request(method, self._settings, self.time_limit.value())
        if self.is_calm.isChecked():
            request = self._calm.request(request, replan.problem, self._desk.state.published)
        self._running = replan, request
        self.run.start(replan.problem, request)
        self._progress.setValue(0)
        self._say(f"Replanning with {method}…")

    def _show_progress(self, update: Update) -> None:
        self._progress.setValue(round(_PROGRESS_STEPS * min(update.progress.seconds / self.time_limit.value(), 1)))
        self.preview.say(
            " ".join([f"Replanning with {self.method.currentText()}…", *map(sentence, update.progress.notes)])
        )

    def _take(self, reply: Finished | Failed) -> None:
        assert self._running is not None
        replan, request = self._running
        if isinstance(reply, Failed):
            self._say(f"{reply.message}. Try another method.", "bad")
        else:
            self._propose(replan, plan_found(request, reply), reply.timetable)

    def _propose(self, replan: Replan, plan: Plan, timetable: Timetable) -> None:
        self.proposal, self._in_the_way = (plan, Effects(replan, timetable)), []
        self.preview.display(self.proposal[1])
        self._refresh()

    def accept(self) -> None:
        if self.proposal is None:
            return
        (plan, effects), desk = self.proposal, self._desk
        replan, slot = effects.replan, len(desk.state.log)
        promises = effects.changed_promises()
        note = "\n".join(["In the plan that was accepted:", *promises] if promises else [])
        state = replan.accepted(desk.workspace, plan, self.compare.isChecked(), note)
        desk.tell()
        desk.change(sentence(replan.event.title), state, effects.timetable, replan.old)
        if promises:
            desk.tell(*promises)
        if len(state.log) > slot:
            desk.compare_with(slot)
        super().accept()

    def done(self, result: int) -> None:
        self.run.abandon()
        super().done(result)
