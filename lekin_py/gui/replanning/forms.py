"""The fields that describe each event. Those of new orders are in `order_forms`."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from lekin_py.engine.replanning.starting_plan import with_now
from lekin_py.gui.common.desk import Selection
from lekin_py.gui.common.fields.times import LengthField, MomentField
from lekin_py.gui.common.widgets import label, one_line
from lekin_py.model.text.formatting import count_text
from lekin_py.model.timing.timetable import Timetable
from lekin_py.workspace.replanning import events


def choice_of(names: Sequence[str]) -> QComboBox:
    """A drop-down list of names, which long ones do not widen."""
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems([one_line(name) for name in names])
    return box


class EventForm(QWidget):
    """The base of an event's form. It has the field for now; each event adds its own."""

    title = ""
    changed = Signal()

    def __init__(self, plan: Timetable, now: int, selection: Selection) -> None:
        super().__init__()
        self.plan, self.problem = plan, plan.problem
        self.rows = QFormLayout(self)
        self.rows.setContentsMargins(0, 0, 0, 0)
        self.now = MomentField(self.problem.shop.time, now)
        self.now.offer_clock()
        self.now.changed.connect(self.changed)
        self.rows.addRow("&Now", self.now)
        self.add_fields(selection)

    def add_fields(self, selection: Selection) -> None:
        raise NotImplementedError

    def event_in(self, plan: Timetable) -> events.Event:
        """The event that the fields describe.

        `plan` is that of `plan_at_now`. Fields that make no sense are an `InputError`.
        """
        raise NotImplementedError

    def plan_at_now(self) -> Timetable:
        now = self.now.checked_ticks()
        return self.plan if self.plan.problem.has_now and self.plan.problem.now == now else with_now(self.plan, now)


class BreakdownForm(EventForm):
    """The machine that is down, from when and for how long."""

    title = "Breakdown"

    def add_fields(self, selection: Selection) -> None:
        problem, scale = self.problem, self.problem.shop.time
        self.machine = choice_of(problem.machine_labels)
        self.setFocusProxy(self.machine)
        if (operation := problem.operation_numbers.get((selection.job or "", selection.operation or ""))) is not None:
            self.machine.setCurrentIndex(self.plan.machine[operation])
        self.start = MomentField(scale, self.now.ticks(), self.now)
        self.end = MomentField(scale, None, self.start)
        self.length = LengthField(scale, problem.ticks({"second": 3600, "minute": 60}.get(scale.unit or "", 1)))
        self._follow_length()
        fields = ("M&achine", self.machine), ("&From", self.start), ("&Until", self.end), ("or &length", self.length)
        for text, field in fields:
            self.rows.addRow(text, field)
        self.now.changed.connect(self._follow_now)
        self.start.changed.connect(self._follow_start)
        self.length.changed.connect(self._follow_length)
        self.end.changed.connect(self._follow_end)
        for signal in (self.machine.currentIndexChanged, self.start.changed, self.end.changed, self.length.changed):
            signal.connect(self.changed)

    def _follow_now(self) -> None:
        if not self.start.is_typed:
            self.start.set_ticks(self.now.ticks())

    def _follow_start(self) -> None:
        """Fit the end or the length to a new start. The one that was typed last stays."""
        if self.end.is_typed:
            self._follow_end()
        else:
            self._follow_length()

    def _follow_length(self) -> None:
        with QSignalBlocker(self.end):
            self.end.set_ticks(self.start.ticks() + self.length.ticks())

    def _follow_end(self) -> None:
        with QSignalBlocker(self.length):
            self.length.set_ticks(max(self.end.ticks() - self.start.ticks(), 0))

    def event_in(self, plan: Timetable) -> events.Event:
        start, end, _ = (field.checked_time() for field in (self.start, self.end, self.length))
        return events.breakdown(plan, self.machine.currentIndex(), start, end)


class CancellationForm(EventForm):
    """The job to cancel, and what becomes of its operations."""

    title = "Cancel an order"

    def add_fields(self, selection: Selection) -> None:
        self.job, self.fate = choice_of([job.id for job in self.problem.jobs]), label(role="faint", wrap=True)
        unfinished = (job for job in range(len(self.problem.jobs)) if self._waiting(job))
        self.job.setCurrentIndex(self.problem.job_numbers.get(selection.job or "", next(unfinished, 0)))
        self.setFocusProxy(self.job)
        self.rows.addRow("&Order", self.job)
        self.rows.addRow("", self.fate)
        self.job.currentIndexChanged.connect(self.changed)
        self.changed.connect(self._tell_fate)
        self._tell_fate()

    def _waiting(self, job: int) -> int:
        return sum(self.plan.start[operation] >= self.now.ticks() for operation in self.problem.operations_of[job])

    def _tell_fate(self) -> None:
        job = self.job.currentIndex()
        waiting, count = self._waiting(job), len(self.problem.operations_of[job])
        if waiting == count:
            self.fate.setText("None of it has started, so the whole order goes.")
        elif waiting:
            self.fate.setText(
                f"{count_text(waiting, 'operation')} of {count} will go. What has started stays in the shop, "
                "without a due date or a weight."
            )
        else:
            self.fate.setText("All of it has started.")

    def event_in(self, plan: Timetable) -> events.Event:
        return events.cancellation(plan, self.problem.jobs[self.job.currentIndex()].id)
