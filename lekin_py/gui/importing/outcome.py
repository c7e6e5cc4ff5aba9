"""What would be imported: the shop in a line with its first jobs, or else the faults that are in the way."""

from collections.abc import Sequence
from datetime import timedelta

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QTreeWidgetItem, QVBoxLayout, QWidget

from lekin_py.formats.tables.report import Fault, Understanding
from lekin_py.formats.tables.summary import shop_figures
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.tables import flat_list
from lekin_py.gui.common.theme import icon, theme
from lekin_py.gui.common.widgets import as_tooltip, label, one_line, sentence, set_style
from lekin_py.model.shop.parts import Job, Number, Operation, TimeScale
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import date_of
from lekin_py.model.text.formatting import count_text, duration_text, end_text, english_date, number_text

_MOST_JOBS, _MOST_STEPS, _MOST_FAULTS = 50, 20, 200
_HEADINGS = ("Job", "Quantity", "Weight", "Release", "Due", "Route")


class Outcome(QWidget):
    """The lower part of the import dialog: the jobs that were read, or the faults."""

    fault_chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._faults: Sequence[Fault] = ()
        self.summary = label(role="heading", wrap=True)
        self.jobs = flat_list(*_HEADINGS)
        self.jobs.setAlternatingRowColors(True)
        self.faults = QListWidget()
        self.faults.setWordWrap(True)
        self.faults.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.faults.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        fill(layout, self.summary, self.jobs, self.faults)
        self.faults.currentRowChanged.connect(self._choose_fault)
        self.faults.clicked.connect(self._choose_fault)

    def show_understanding(self, understanding: Understanding) -> None:
        shop = understanding.shop
        self.show_faults(understanding.errors)
        self.jobs.clear()
        if shop is not None:
            self.summary.setText(_summary(shop))
            self.jobs.addTopLevelItems([_job_item(job, shop.time) for job in shop.jobs[:_MOST_JOBS]])
            for column in range(len(_HEADINGS)):
                self.jobs.resizeColumnToContents(column)
                self.jobs.setColumnWidth(column, self.jobs.columnWidth(column) + 12)
            self.jobs.setColumnWidth(0, min(self.jobs.columnWidth(0), 240))
        elif not understanding.errors:
            self.summary.setText("The jobs appear here when the questions are answered.")

    def show_faults(self, faults: Sequence[Fault]) -> None:
        self._faults = ()
        self.faults.clear()
        self._faults = faults[:_MOST_FAULTS]
        for fault in self._faults:
            self.faults.addItem(QListWidgetItem(icon("alert-circle", theme().bad), sentence(str(fault))))
        self.faults.setVisible(bool(faults))
        self.jobs.setVisible(not faults)
        set_style(self.summary, "bad" if faults else "heading")
        listed = f", of which the first {_MOST_FAULTS} are listed" if len(faults) > _MOST_FAULTS else ""
        self.summary.setText(
            f"{count_text(len(faults), 'error')}{listed}. Change a column’s role, or correct the table."
        )

    def _choose_fault(self) -> None:
        if 0 <= self.faults.currentRow() < len(self._faults):
            self.fault_chosen.emit(self._faults[self.faults.currentRow()])


def _summary(shop: Shop) -> str:
    parts = shop_figures(shop)
    parts.append(f"times in {shop.time.unit}s" if shop.time.unit else "times without a unit")
    if date_of(0, shop.time) is not None:
        parts.append(f"from {_moment_text(0, shop.time)}")
    return " · ".join(parts)


def _job_item(job: Job, scale: TimeScale) -> QTreeWidgetItem:
    joint = " → " if all(operation.after is None for operation in job.operations) else "; "
    steps = [_step_text(operation, scale) for operation in job.operations[:_MOST_STEPS]]
    route = joint.join([*steps, *(["…"] if len(job.operations) > _MOST_STEPS else [])])
    due = "" if job.due is None else _moment_text(job.due, scale, is_end=True)
    release = _moment_text(job.release, scale) if job.release else ""
    texts = (job.id, number_text(job.quantity), number_text(job.weight), release, due, route)
    item = QTreeWidgetItem([one_line(text) for text in texts])
    item.setToolTip(len(texts) - 1, as_tooltip("\n".join(steps)))
    return item


def _step_text(operation: Operation, scale: TimeScale) -> str:
    options = {**(operation.crews or {}), **(operation.machines or {})}
    times = sorted({own for own in options.values() if own is not None} or {operation.time or 0})
    shortest = f"{number_text(times[0])}–" if len(times) > 1 else ""
    length = f"{shortest}{duration_text(times[-1], scale)}" if times[-1] or not operation.fixed_time else ""
    length = " + ".join(
        filter(None, (length, f"{duration_text(operation.fixed_time, scale)} in all" * bool(operation.fixed_time)))
    )
    place = " or ".join(operation.machines or [operation.workcenter])
    setup = f" + setup {duration_text(operation.setup, scale)}" if operation.setup else ""
    before = [*(operation.after or ()), *operation.needs]
    further = {
        "after": ", ".join(before),
        "with": ", ".join([*(operation.crews or ()), *operation.tools]),
        "then wait": duration_text(operation.wait, scale) if operation.wait else "",
    }
    return f"{place} ({length}{setup}{''.join(f', {word} {text}' for word, text in further.items() if text)})"


def _moment_text(time: Number, scale: TimeScale, is_end: bool = False) -> str:
    """A moment with the month's name and the year, so that a misread date shows."""
    date = date_of(time, scale)
    if date is None:
        return number_text(time)
    clock = "24:00" if is_end and end_text(time, scale).endswith("24:00") else f"{date:%H:%M}"
    day = date - timedelta(days=clock == "24:00")
    return english_date(day, f"%e %b %Y {clock}")
