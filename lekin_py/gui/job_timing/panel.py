"""The selected job's time from release to completion, split by what it went into. Without one, the late jobs."""

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTreeWidgetItem, QVBoxLayout

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.panel import Panel, hint
from lekin_py.gui.common.tables import RIGHT_ALIGNED, Index, flat_list
from lekin_py.gui.common.theme import theme, translucent
from lekin_py.gui.common.widgets import as_tooltip, label, one_line, shortened
from lekin_py.model.analysis.delays import Use, critical_chain, down_times_on_chain, time_shares
from lekin_py.model.analysis.states import job_state_text
from lekin_py.model.errors import listing
from lekin_py.model.problem import NONE
from lekin_py.model.text.formatting import count_text, duration_text, end_text, moment_text, spoken_duration_text
from lekin_py.model.timing.timetable import Timetable

_SHARE, _JOB = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1
_MOST_LATE_JOBS = 100
_WORDING = {
    Use.MACHINE: "Waiting for {}",
    Use.WORKER: "Waiting for {}",
    Use.DOWN: "{} is down",
    Use.OFF_SHIFT: "{} is off shift",
    Use.ABSENCE: "{} is absent",
}
"""Where a row reads otherwise than the use followed by what it is about."""
_COLORS = {
    **dict.fromkeys((Use.RUNNING, Use.SETUP, Use.AWAY, Use.JOB), "good"),
    **dict.fromkeys((Use.MOVING, Use.CLOSED, Use.OFF_SHIFT), "faint"),
}
"""Work, and time that passes whatever the schedule. All else is a delay."""


class _ShareBars(QStyledItemDelegate):
    """Paints a row's share as a thin bar along its foot."""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        share, color = index.data(_SHARE)
        box = QRectF(option.rect).adjusted(3, 0, -3, -2)
        painter.fillRect(
            QRectF(box.left(), box.bottom() - 3, max(box.width() * share, 2), 3),
            translucent(getattr(theme(), color), 0.8),
        )


class LatenessPanel(Panel):
    """The Job timing window: where the selected job's time goes, or else the list of late jobs."""

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.heading, self.dates = label(role="heading", wrap=True), label(role="faint", wrap=True)
        self.chain, self._hint = label(wrap=True), hint()
        self.rows = flat_list("", "")
        self.rows.setHeaderHidden(True)
        self.rows.setStyleSheet("QTreeView::item { padding: 3px 0 7px; }")
        self.rows.setItemDelegateForColumn(0, _ShareBars(self.rows))
        self.rows.header().setStretchLastSection(False)
        self.rows.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.rows.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        parts = self.heading, self.dates, self.rows, self.chain, self._hint
        fill(QVBoxLayout(self), *parts, growing=[self.rows, self._hint])
        self.rows.itemClicked.connect(self._choose)
        self.rows.itemActivated.connect(self._choose)
        self.refresh_on([desk.shown_changed, desk.selection_changed])

    def _choose(self, item: QTreeWidgetItem) -> None:
        if (job := item.data(0, _JOB)) is not None:
            QTimer.singleShot(0, self, lambda: self.desk.select(job))  # the item is still in use, and would be deleted

    def refresh(self) -> None:
        timetable, job = self.desk.shown, self.desk.selected_job
        self.rows.clear()
        for text in (self.heading, self.dates, self.chain):
            text.clear()
        self.heading.setToolTip("")
        if timetable is None:
            self._hint.setText("Once there is a schedule, this tells why a job ends when it does.")
        elif job == NONE:
            self._hint.setText("No job is late. Click a bar to see where its job’s time goes.")
            self._list_late_jobs(timetable)
        else:
            self._hint.setText("This job takes no time.")
            self._explain(timetable, job)
        self.rows.setVisible(self.rows.topLevelItemCount() > 0)
        self._hint.setVisible(self.rows.isHidden())
        for text in (self.heading, self.dates, self.chain):
            text.setVisible(bool(text.text()))

    def _add_row(self, text: str, ticks: int, whole: int, color: str) -> QTreeWidgetItem:
        length, scale = self.desk.problem.units(ticks), self.desk.problem.shop.time
        item = QTreeWidgetItem(self.rows, [one_line(text), spoken_duration_text(length, scale)])
        item.setToolTip(1, as_tooltip(duration_text(length, scale)))
        item.setData(0, _SHARE, (ticks / whole, color))
        item.setToolTip(0, as_tooltip(text))
        item.setTextAlignment(1, RIGHT_ALIGNED)
        return item

    def _list_late_jobs(self, timetable: Timetable) -> None:
        problem = timetable.problem
        ends = enumerate(zip(timetable.completion, problem.due, strict=True))
        late = [(end - due, job) for job, (end, due) in ends if due is not None and end > due]
        finished = {job for _, job in late if job_state_text(timetable, job) == "finished"}
        late.sort(key=lambda each: (each[1] not in finished, each), reverse=True)
        if late:
            self.heading.setText(f"{count_text(len(late), 'job')} {'is' if len(late) == 1 else 'are'} late")
            self.dates.setText(
                "Click one, or any bar, to see why." + (" These are the latest." if late[_MOST_LATE_JOBS:] else "")
            )
        longest = max(late, default=(1,))[0]
        for ticks, job in late[:_MOST_LATE_JOBS]:
            name, is_over = problem.jobs[job].id, job in finished
            row = self._add_row(name + " (finished)" * is_over, ticks, longest, "faint" if is_over else "bad")
            row.setData(0, _JOB, name)

    def _explain(self, timetable: Timetable, job: int) -> None:
        problem, scale = timetable.problem, timetable.problem.shop.time
        own, end, due = problem.jobs[job], timetable.completion[job], problem.due[job]
        is_over = job_state_text(timetable, job) == "finished"
        verb = "was finished" if is_over else "is"
        verdict = f"{verb} on time" if due is not None else "is finished" if is_over else "has no due date"
        if due is not None and end > due:
            verdict = f"{verb} late by {spoken_duration_text(problem.units(end - due), scale)}"
            self.heading.setToolTip(as_tooltip(f"Late by {duration_text(problem.units(end - due), scale)}"))
        self.heading.setText(f"{shortened(own.id)} {verdict}")
        ends = {"Due": own.due, "Done": problem.units(end)}
        dates = [f"{name}: {end_text(time, scale)}" for name, time in ends.items() if time is not None]
        self.dates.setText("\n".join([f"Released: {moment_text(own.release, scale)}", *dates]))
        for use, resource, ticks in time_shares(timetable, job):
            text = _WORDING.get(use, use.value.capitalize() + " {}").format(shortened(resource)).rstrip()
            self._add_row(text, ticks, end - problem.release[job], _COLORS.get(use, "bad"))
        if is_over:
            return
        chain = critical_chain(timetable, job)
        others = dict.fromkeys(problem.jobs[problem.job_of[o]].id for o in reversed(chain) if problem.job_of[o] != job)
        behind = f"It waits behind {listing(map(shortened, others), 4)}." if others else "No other job holds it up."
        frames = f"The red frames mark its critical chain of {count_text(len(chain), 'operation')}."
        self.chain.setText(" ".join(filter(None, (frames, behind, _down_text(timetable, job)))))


def _down_text(timetable: Timetable, job: int) -> str:
    problem, scale = timetable.problem, timetable.problem.shop.time
    stops = [
        f"{shortened(problem.machine_labels[machine])} from {moment_text(problem.units(down), scale)} "
        f"to {end_text(problem.units(up), scale)}"
        for machine, (down, up) in down_times_on_chain(timetable, job)
    ]
    return f"Down time holds the chain up: {listing(stops, 3)}." if stops else ""
