"""The status bar: how the run is going, or where the schedule came from and how good it is."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from lekin_py.engine.result import Progress
from lekin_py.gui.desk import Desk
from lekin_py.gui.optimize.runner import Runner
from lekin_py.gui.widgets import label, one_line
from lekin_py.model.objectives import OBJECTIVES
from lekin_py.model.wording import count_text, number_text, status_text


class StatusBar(QStatusBar):
    def __init__(self, desk: Desk, runner: Runner) -> None:
        super().__init__()
        self._desk, self._runner = desk, runner
        self.summary, self._size = label(), label(role="faint")
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._bar = QProgressBar(textVisible=False, maximum=1000)
        self._bar.setFixedWidth(160)
        self.setContentsMargins(10, 2, 4, 2)
        self.addWidget(self.summary, 1)
        self.addPermanentWidget(self._bar)
        self.addPermanentWidget(self._size)
        desk.changed.connect(self._refresh)
        runner.running_changed.connect(self._refresh)
        runner.progressed.connect(self._show_progress)
        self._refresh()

    def _show_progress(self, progress: Progress) -> None:
        if (request := self._runner.request) is None:
            return
        self._bar.setValue(min(1000, int(1000 * progress.seconds / request.settings.time_limit)))
        parts = [f"Running {request.method}", f"{progress.seconds:.0f} of {request.settings.time_limit:g} s"]
        if progress.value is not None:
            parts.append(f"best so far {number_text(progress.value)}")
            parts += [] if progress.bound is None else [status_text(False, progress.value, progress.bound)]
        self.summary.setText(" · ".join([*parts, *progress.notes[-1:]]))

    def _refresh(self) -> None:
        problem = self._desk.workspace.problem
        counts = (len(problem.jobs), "job"), (len(problem.operations), "operation"), (len(problem.machines), "machine")
        self._size.setText(" · ".join(count_text(*count) for count in counts) if self._desk.is_open else "")
        self._bar.setVisible(self._runner.is_running)
        if self._runner.is_running:
            self._show_progress(Progress(0, None, None))
        else:
            self.summary.setText(one_line(" · ".join(self._origin())))

    def _origin(self) -> list[str]:
        plan, timetable = self._desk.state.current, self._desk.workspace.timetable
        if plan is None or timetable is None:
            return []
        parts = [f"Schedule “{plan.label.name}”"] if plan.label.name else []
        if plan.label.method:
            parts.append(f"Made by {plan.label.method} in {plan.label.seconds or 0:.1f} s")
        if plan.verdict and (plan.verdict.proven or plan.verdict.bound is not None):
            objective = OBJECTIVES[plan.verdict.objective]
            value = objective.value(timetable)
            parts.append(
                f"{objective.title} {number_text(value)}: {status_text(plan.verdict.proven, value, plan.verdict.bound)}"
            )
        return parts
