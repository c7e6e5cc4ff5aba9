"""The dialog of "Staffing what-if…"."""

from dataclasses import replace

from msgspec.structs import replace as relabel
from PySide6.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QSpinBox,
    QTableWidget,
    QVBoxLayout,
    QWidget,
)

from lekin_py.engine.run.registry import ready_methods
from lekin_py.engine.run.settings import DEFAULT_METHOD
from lekin_py.engine.staffing.study import USUAL_BUSIEST, Study, Variant, VariantRun, advised_seconds
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Button, Dialog, run_dialog
from lekin_py.gui.common.fields.numbers import time_limit_field
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import label, one_line, sentence, set_style
from lekin_py.gui.load.staffing_table import RankingTable, StaffingTable
from lekin_py.gui.log_book.keeper import log_plan
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.optimize.side_run import SideRun
from lekin_py.model.errors import listing
from lekin_py.model.scenarios.changes import differences
from lekin_py.model.schedule import Schedule
from lekin_py.model.text.formatting import number_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.solver.messages import Failed, Finished, Request
from lekin_py.workspace.state import Plan, Verdict

_LEGEND = "✓ is proven optimal; any other figure is the best found in the time. Select one to log or adopt it."
_INVITATION = "Press Run to try one more machine and one more shift at the busiest workcenters{}."


class StaffingDialog(Dialog):
    """Schedules the shop with a machine, a shift or a worker more, and lets the user log or adopt a result."""

    def __init__(self, parent: QWidget, desk: Desk, runner: Runner) -> None:
        super().__init__(parent, "Staffing what-if")
        self.resize(760, 600 if desk.state.shop.crews else 430)
        self._desk, self._settings = desk, runner.settings
        self.study: Study | None = None
        self.run: VariantRun | None = None
        self._side_run = SideRun(runner.solver, self)
        self.method = QComboBox()
        self.method.addItems([method.name for method in ready_methods() if method.searches])
        self.method.setCurrentText(DEFAULT_METHOD)
        self.time_limit = time_limit_field(
            max(runner.settings.time_limit, advised_seconds(desk.problem, USUAL_BUSIEST))
        )
        self.button, self.adopt_button = QPushButton("&Run"), QPushButton("&Adopt")
        self.table, self.status = StaffingTable(desk.problem), label(role="faint", wrap=True)
        self.ranking, self.log_button = RankingTable(), QPushButton("&Log as a scenario")
        self.busiest = QSpinBox(minimum=0, maximum=len(desk.state.shop.workcenters), value=USUAL_BUSIEST)
        self.busiest.setToolTip("One more machine and one more shift are tried at so many of the busiest workcenters")
        self.adopt_button.setToolTip("Change the shop like this, and take its schedule")
        self.log_button.setToolTip("Keep this schedule with its shop in the log book; the present shop stays as it is")
        self._lay_out()
        self.button.setDefault(True)
        self.button.clicked.connect(self._toggle)
        self.log_button.clicked.connect(self._log)
        self.table.itemSelectionChanged.connect(lambda: self._follow(self.table, self.ranking))
        self.ranking.itemSelectionChanged.connect(lambda: self._follow(self.ranking, self.table))
        self._side_run.ended.connect(self._take)
        self._refresh()

    def _lay_out(self) -> None:
        besides = " plus maintenance delay" * any(job.maintenance for job in self._desk.state.shop.jobs)
        controls, buttons = QHBoxLayout(), QDialogButtonBox(Button.Close)
        fill(controls, label("Method"), self.method, label("Workcenters"), self.busiest)
        fill(controls, label("Time for all runs"), self.time_limit, self.button, SPACE)
        buttons.addButton(self.log_button, QDialogButtonBox.ButtonRole.ActionRole)
        buttons.addButton(self.adopt_button, QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._adopt)
        buttons.rejected.connect(self.reject)
        heading = label(f"{self._desk.objective.title}{besides}, with more capacity", "heading", wrap=True)
        fill(
            QVBoxLayout(self), heading, controls, self.ranking, self.table, self.status, buttons, growing=[self.ranking]
        )
        self.table.setVisible(bool(self.table.rowCount()))
        self.table.setFixedHeight(
            self.table.verticalHeader().defaultSectionSize() * (min(self.table.rowCount(), 5) + 1) + 8
        )

    def _follow(self, selected: QTableWidget, other: QTableWidget) -> None:
        """Keep one selection for both tables."""
        if selected.selectedIndexes():
            other.clearSelection()
        self._show_status()

    @property
    def _chosen(self) -> Variant | None:
        return self.ranking.chosen() or self.table.chosen(self.study)

    def _toggle(self) -> None:
        if self.study and self.run:
            self.study.stop()
            self._side_run.stop()
            return
        desk = self._desk
        self.time_limit.interpretText()
        start = (self.study and self.study.base.best) or desk.workspace.timetable
        settings = self._settings.lasting(self.time_limit.value())
        self.study = Study(desk.problem, desk.objective, settings, start, self.busiest.value())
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
        for field in (self.method, self.busiest, self.time_limit):
            field.setEnabled(self.run is None)
        if self.study:
            for table in (self.ranking, self.table):
                table.show_study(self.study, self.run.variant if self.run else None)
        self._show_status()

    def _show_status(self) -> None:
        chosen, study, shop = self._chosen, self.study, self._desk.state.shop
        failure = study.base.reason if study else ""
        for button in (self.log_button, self.adopt_button):
            button.setEnabled(self.run is None and chosen is not None and chosen.best is not None)
        if self.run:
            text = f"Checking {self.run.checks.title}…" if self.run.checks else f"Scheduling {self.run.variant.title}…"
        elif failure:
            text = f"{sentence(failure)}."
        elif chosen and chosen.reason:
            text = f"No figure for {chosen.title}: {chosen.reason}."
        elif chosen and chosen.shop:
            text = f"{listing(differences(shop, chosen.shop), 3)}."
        elif study and study.noise_value:
            text = f"A gain of up to {number_text(study.noise_value)} may be search noise. {_LEGEND}"
        else:
            text = _LEGEND if study else _INVITATION.format(", and other sizes of the crews" * bool(shop.crews))
        self.status.setText(one_line(text))
        set_style(self.status, "bad" if failure else "faint")

    def _plan(self) -> tuple[Variant, Timetable, Plan]:
        """The chosen variant, with its best schedule."""
        study, chosen = self.study, self._chosen
        assert study is not None and chosen is not None and chosen.best is not None
        verdict = Verdict((study.objective.name,), study.is_proven(chosen), None)
        return chosen, chosen.best, Plan(chosen.best.sequences, Schedule((), method=self.method.currentText()), verdict)

    def _log(self) -> None:
        chosen, timetable, plan = self._plan()
        plan = replace(plan, label=relabel(plan.label, name=chosen.scenario_name, shop=timetable.problem.shop))
        self.status.setText(one_line(log_plan(self, self._desk, plan, timetable)[1]))

    def _adopt(self) -> None:
        desk, (chosen, timetable, plan) = self._desk, self._plan()
        state = desk.workspace.repaired_for(timetable.problem) if chosen.change else desk.state
        desk.change(f"Adopt {chosen.title}", replace(state, current=plan))
        self.accept()

    def done(self, result: int) -> None:
        self._side_run.abandon()
        super().done(result)


def ask_about_staffing(parent: QWidget, desk: Desk, runner: Runner) -> None:
    if runner.is_running:
        desk.interrupting.emit()
        desk.tell("The run was stopped for the staffing what-if.")
    run_dialog(StaffingDialog(parent, desk, runner))
