"""The questions that come when there are more schedules than slots."""

from collections.abc import Sequence

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QTableWidgetItem, QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label, set_style
from lekin_py.gui.log_book.table import Row, ScheduleTable
from lekin_py.model.objectives import Objective, default_objective
from lekin_py.model.scenarios.changes import changes_between
from lekin_py.model.schedule import Document
from lekin_py.model.timing.by_name import Problems, timetable_of
from lekin_py.workspace.log_book.comparison import caveats_of, key_objectives, outcome_of_timetable
from lekin_py.workspace.state import LOG_SLOTS, NO_LABEL


class _Question(Dialog):
    """A question above a table of schedules."""

    def __init__(
        self, parent: QWidget, question: str, verb: str, rows: Sequence[Row], objectives: Sequence[Objective]
    ) -> None:
        super().__init__(parent, "Log book")
        self.table, self.note = ScheduleTable(), label(role="faint")
        self.table.display(rows, objectives)
        buttons = button_box(self)
        self.ok = buttons.button(Button.Ok)
        self.ok.setText(verb)
        fill(QVBoxLayout(self), label(question, "heading", wrap=True), self.table, self.note, buttons)
        self.resize(min(1120, self.screen().availableSize().width() - 40), 150 + 28 * min(len(rows), 14))


def choose_slot_to_replace(parent: QWidget, rows: Sequence[Row], objectives: Sequence[Objective]) -> int | None:
    """Ask which logged schedule shall give way, proposing the worst. None is Cancel."""
    question = "The log book is full. Which schedule shall give way to the new one?"
    dialog = _Question(parent, question, "Replace", rows, objectives)
    dialog.note.setText("Undo brings it back.")
    # A schedule of the present shop can be made again, and a scenario cannot.
    worst = max(range(len(rows)), key=lambda slot: (not rows[slot].changes, rows[slot].outcome.value(objectives[0])))
    dialog.table.setCurrentCell(worst, 0)
    dialog.table.doubleClicked.connect(dialog.accept)
    return dialog.table.currentRow() if run_dialog(dialog) else None


def choose_schedules(parent: QWidget, document: Document) -> Document | None:
    """The document with no more logged schedules than there are slots. The best are proposed; None is Cancel."""
    if len(document.log) <= LOG_SLOTS:
        return document
    shop, problems = document.shop, Problems(document.shop)
    outcomes = [outcome_of_timetable(timetable_of(problems.of(each), each)) for each in document.log]
    rows = [
        Row(each, outcome, (), changes_between(shop, outcome.problem.shop), caveat)
        for each, outcome, caveat in zip(document.log, outcomes, caveats_of(shop, outcomes), strict=True)
    ]
    objectives = key_objectives(problems.of(NO_LABEL), default_objective(shop))
    question = f"This file has {len(rows)} schedules, and the log book holds {LOG_SLOTS}. Tick those to open."
    dialog = _Question(parent, question, "Open", rows, objectives)
    dialog.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
    best = sorted(range(len(rows)), key=lambda place: rows[place].outcome.value(objectives[0]))[:LOG_SLOTS]
    boxes: list[QTableWidgetItem] = [box for place in range(len(rows)) if (box := dialog.table.item(place, 0))]
    for place, box in enumerate(boxes):
        box.setCheckState(Qt.CheckState.Checked if place in best else Qt.CheckState.Unchecked)
    dialog.table.measure()

    def ticked() -> list[int]:
        return [place for place, box in enumerate(boxes) if box.checkState() == Qt.CheckState.Checked]

    def count() -> None:
        too_many = len(ticked()) - LOG_SLOTS
        advice = f"Untick {too_many}." if too_many > 0 else "Saving over this file drops the others."
        dialog.note.setText(f"{len(ticked())} of {LOG_SLOTS} slots taken. {advice}")
        set_style(dialog.note, "bad" if too_many > 0 else "faint")
        dialog.ok.setEnabled(too_many <= 0)

    dialog.table.itemChanged.connect(count)
    count()
    return replace(document, log=[document.log[place] for place in ticked()]) if run_dialog(dialog) else None
