"""The dialog of "Staffing what-if…"."""

from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from lekin_py.engine.run.registry import ready_methods
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.engine.staffing.study import Study, Variant, VariantRun
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Button, Dialog, run_dialog
from lekin_py.gui.common.fields.numbers import time_limit_field
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import label, one_line, sentence, set_style
from lekin_py.gui.load.staffing_table import StaffingTable
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.optimize.side_run import SideRun
from lekin_py.model.schedule import Schedule
from lekin_py.workspace.solver.messages import Failed, Finished, Request
from lekin_py.workspace.state import Plan, State, Verdict

_LEGEND = "✓ is proven optimal; any other figure is the best found in the time. Select one to adopt it."


class StaffingDialog(Dialog):
    """Schedules the shop with one worker fewer and one more in each crew, and lets the user adopt a result."""

    def __init__(self, parent: QWidget, desk: Desk, runner: Runner) -> None:
        super().__init__(parent, "Staffing what-if")
        self.resize(720, 380)
        self._desk, self._settings = desk, runner.settings
        self.study: Study | None = None
        self.run: VariantRun | None = None
        self._side_run = SideRun(runner.solver, self)
        self.method = QComboBox()
        self.method.addItems([method.name for method in ready_methods() if method.searches])
        self.method.setCurrentText(DEFAULT_METHOD)
        self.time_limit = time_limit_field(runner.settings.time_limit)
        self.button, self.adopt_button = QPushButton("&Run"), QPushButton("&Adopt")
        self.table, self.status = StaffingTable(desk.problem), label(role="faint", wrap=True)
        self.adopt_button.setToolTip("Take this crew size and its schedule")
        self._lay_out()
        self.button.setDefault(True)
        self.button.clicked.connect(self._toggle)
        self.table.itemSelectionChanged.connect(self._show_status)
        self._side_run.ended.connect(self._take)
        self._refresh()

    def _lay_out(self) -> None:
        besides = " plus maintenance delay" * any(job.maintenance for job in self._desk.state.shop.jobs)
        controls, buttons = QHBoxLayout(), QDialogButtonBox(Button.Close)
        fill(controls, label("Method"), self.method, label("Time for all runs"), self.time_limit, self.button, SPACE)
        buttons.addButton(self.adopt_button, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._adopt)
        buttons.rejected.connect(self.reject)
        heading = label(f"{self._desk.objective.title}{besides}, by the size of each crew", "heading", wrap=True)
        fill(QVBoxLayout(self), heading, controls, self.table, self.status, buttons, growing=[self.table])

    def _toggle(self) -> None:
        if self.study and self.run:
            self.study.stop()
            self._side_run.stop()
            return
        desk = self._desk
        self.time_limit.interpretText()
        start = (self.study and self.study.base.best) or desk.workspace.timetable
        self.study = Study(desk.problem, desk.objective, self._settings.lasting(self.time_limit.value()), start)
        self._go_on(self.study)

    def _go_on(self, study: Study) -> None:
        self.run = run = study.next_run()
        if run is not None:
            method, start = self.method.currentText(), run.start.sequences if run.start else None
            options = self._settings.options_of(method)
            self._side_run.start(
                run.problem, Request(method, study.objective.name, run.settings, options, start, False)
            )
        self._refresh()

    def _take(self, reply: Finished | Failed) -> None:
        assert self.study is not None and self.run is not None
        if isinstance(reply, Finished):
            self.study.take(self.run, reply.answer, reply.progress.seconds)
        else:
            self.study.fail(self.run, reply.message)
        self._go_on(self.study)

    def _refresh(self) -> None:
        self.button.setText("&Stop" if self.run else "&Run")
        for field in (self.method, self.time_limit):
            field.setEnabled(self.run is None)
        if self.study:
            self.table.show_study(self.study, self.run.variant if self.run else None)
        self._show_status()

    def _show_status(self) -> None:
        chosen, failure = self.table.chosen(self.study), self.study.base.reason if self.study else ""
        self.adopt_button.setEnabled(self.run is None and chosen is not None and chosen.best is not None)
        if self.run:
            text = f"Scheduling {_title(self.run.variant)}…"
        elif failure:
            text = f"{sentence(failure)}."
        elif chosen and chosen.reason:
            text = f"No figure for {_title(chosen)}: {chosen.reason}."
        else:
            text = _LEGEND if self.study else "Press Run to try each crew with one worker fewer and one more."
        self.status.setText(one_line(text))
        set_style(self.status, "bad" if failure else "faint")

    def _adopt(self) -> None:
        desk, study, chosen = self._desk, self.study, self.table.chosen(self.study)
        assert study is not None and chosen is not None and chosen.best is not None
        problem, log = chosen.best.problem, desk.state.log
        if chosen is not study.base:
            log = desk.workspace.repaired_for(problem).log
        verdict = Verdict((study.objective.name,), study.is_proven(chosen), None)
        plan = Plan(chosen.best.sequences, Schedule((), method=self.method.currentText()), verdict)
        desk.change("Adopt staffing", State(problem.shop, plan, log, desk.state.published, desk.state.unanswered))
        self.accept()

    def done(self, result: int) -> None:
        self._side_run.abandon()
        super().done(result)


def _title(variant: Variant) -> str:
    if not variant.change:
        return "the shop as it is"
    return f"one {'more' if variant.change > 0 else 'fewer'} in {variant.crew}"


def ask_about_staffing(parent: QWidget, desk: Desk, runner: Runner) -> None:
    if runner.is_running:
        desk.interrupting.emit()
        desk.tell("The run was stopped for the staffing what-if.")
    run_dialog(StaffingDialog(parent, desk, runner))
