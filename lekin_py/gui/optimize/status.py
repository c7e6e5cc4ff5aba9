"""The status bar: how the run is going, or where the schedule came from and how good it is."""

import math

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar, QToolButton

from lekin_py.engine.promising.promise import FITTED_IN
from lekin_py.engine.result import Progress
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.widgets import label, one_line
from lekin_py.gui.optimize.runner import Runner
from lekin_py.model.objectives import RESEQUENCED
from lekin_py.model.text.formatting import count_text, elapsed_text, number_text, status_text
from lekin_py.workspace.by_hand.commands import BY_HAND
from lekin_py.workspace.solver.report import verdict_line

_STEPS = 1000


class StatusBar(QStatusBar):
    """The line at the foot of the window, with the progress bar or Keep improving, and the size of the shop."""

    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__()
        self._desk, self._runner = desk, runner
        self.summary, self._size = label(), label(role="faint")
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._bar = QProgressBar(textVisible=False, maximum=_STEPS)
        self._bar.setFixedWidth(160)
        self.more_button = QToolButton()
        self.more_button.setText("Keep improving")
        self.more_button.setProperty("role", "choice")
        self.more_button.setToolTip("Search on from this schedule until you press Stop (Shift+F5)")
        self.more_button.setFixedHeight(self.summary.sizeHint().height() + 6)
        self.more_button.clicked.connect(runner.keep_improving)
        self.setContentsMargins(10, 2, 4, 2)
        self.addWidget(self.summary, 1)
        self.addPermanentWidget(self.more_button)
        self.addPermanentWidget(self._bar)
        self.addPermanentWidget(self._size)
        desk.changed.connect(self._refresh)
        runner.running_changed.connect(self._refresh)
        runner.progressed.connect(self._show_progress)
        self._refresh()

    def _show_progress(self, progress: Progress) -> None:
        if (request := self._runner.request) is None:
            return
        limit, trial, record = request.settings.time_limit, self._runner.trial, self._runner.record
        done = min(progress.seconds / limit, 1)
        if trial is None:
            parts = [f"Running {request.method}", elapsed_text(progress.seconds, limit)]
        else:
            parts = ["Trying all methods", f"{request.method}, {trial.tried + 1} of {trial.total}"]
            done = (trial.tried + done) / trial.total
        self._bar.setMaximum(_STEPS if math.isfinite(limit) else 0)  # without a maximum it only shows that work goes on
        self._bar.setValue(int(_STEPS * done))
        if record is not None and record.value is not None:
            parts.append(f"best so far {number_text(record.value)}")
            parts += [status_text(record.is_proven, record.value, record.bound)] * record.has_close_bound
        self.summary.setText(" · ".join([*parts, *progress.notes[-1:]]))

    def _refresh(self) -> None:
        problem = self._desk.workspace.problem
        counts = (len(problem.jobs), "job"), (len(problem.operations), "operation"), (len(problem.machines), "machine")
        self._size.setText(" · ".join(count_text(*count) for count in counts) if self._desk.is_open else "")
        self._bar.setVisible(self._runner.is_running)
        verdict = plan.verdict if (plan := self._desk.state.current) else None
        self.more_button.setVisible(self._runner.may_improve() and verdict is not None and not verdict.proven)
        if self._runner.is_running:
            self._show_progress(Progress(0, None, None))
        else:
            self.summary.setText(one_line(" · ".join(self._origin())))

    def _origin(self) -> list[str]:
        plan, timetable = self._desk.state.current, self._desk.workspace.timetable
        if plan is None or timetable is None:
            return []
        parts = [f"Schedule “{plan.label.name}”"] if plan.label.name else []
        if plan.label.method == BY_HAND.method:
            parts.append("Changed by hand")
        elif plan.label.method == FITTED_IN.method:
            parts.append("Fitted in without a search")
        elif plan.label.method:
            took = "" if plan.label.seconds is None else f" in {plan.label.seconds:.1f} s"
            parts.append(f"Made by {plan.label.method}{took}")
        if plan.label.repaired:
            parts.append("Repaired after the shop was edited")
        if plan.verdict and "moved" in plan.verdict.details and RESEQUENCED.name not in plan.verdict.objectives:
            parts.append(f"{count_text(plan.verdict.details['moved'], 'operation')} moved")
        return [*parts, *filter(None, [verdict_line(plan, timetable)])]
