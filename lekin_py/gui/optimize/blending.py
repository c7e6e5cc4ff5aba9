"""The form for a blend of objectives, and the list of objectives whose last entry opens it."""

from fractions import Fraction
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QDialogButtonBox, QGridLayout, QPushButton, QVBoxLayout, QWidget

from lekin_py.gui.common.buttons import icon_button
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.fields.numbers import DecimalField
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label, sentence, set_style
from lekin_py.model.errors import InputError
from lekin_py.model.objectives import OBJECTIVES, Blend, Objective, blend_of
from lekin_py.model.shop.ticks import exact
from lekin_py.model.text.formatting import number_text
from lekin_py.model.text.weighted_sums import MOST_WEIGHT
from lekin_py.workspace.log_book.comparison import key_objectives, outcome_of_timetable

_BLENDED = "blended"
_BLEND_ENTRY = "Blended objectives…"
_EXPLANATION = (
    "The objectives are multiplied by their weights and added up, and that sum is minimized. With a weight of 0.5 for "
    "the setups, two hours of them count as much as one hour of an objective that weighs 1."
)
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LONGEST_ENTRY = 300
"""In pixels."""


def _list_objectives(box: QComboBox, name: str) -> None:
    box.setMaxVisibleItems(len(OBJECTIVES) + 3)
    box.setAccessibleName(name)
    for objective in OBJECTIVES.values():
        box.addItem(objective.title, objective.name)


class ObjectiveBox(QComboBox):
    """A list of the objectives, and of an entry for a blend. `objective` is the one on show."""

    chosen = Signal(object)
    """The user has chosen an objective, or has made a blend."""
    blended = Signal()
    """It follows `chosen` if the user has accepted the form for a blend."""

    def __init__(self, desk: Desk, name: str, spells_out: bool = True, verb: str = "&Use") -> None:
        """If it `spells_out`, the entry shows its blend. `verb` is on the button that accepts one."""
        super().__init__()
        self._desk, self._spells_out, self._verb = desk, spells_out, verb
        self.objective = desk.objective
        _list_objectives(self, name)
        self.insertSeparator(self.count())
        self.addItem(_BLEND_ENTRY, _BLENDED)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.activated.connect(self._choose)

    def display(self, objective: Objective) -> None:
        self.objective, is_blend = objective, isinstance(objective, Blend)
        formula = self.fontMetrics().elidedText(objective.title, Qt.TextElideMode.ElideRight, _LONGEST_ENTRY)
        self.setItemText(self.findData(_BLENDED), formula if is_blend and self._spells_out else _BLEND_ENTRY)
        self.setCurrentIndex(self.findData(_BLENDED if is_blend else objective.name))
        self.setToolTip(objective.title if is_blend else "")

    def blend(self) -> None:
        """Ask for a blend, beginning with the objective on show."""
        dialog = BlendDialog(self.window(), self._desk, self.objective, self._verb)
        is_accepted = run_dialog(dialog)
        self.display(dialog.objective if is_accepted else self.objective)
        if is_accepted:
            self.chosen.emit(self.objective)
            self.blended.emit()

    def _choose(self) -> None:
        if (name := self.currentData()) == _BLENDED:
            self.blend()
        elif name in OBJECTIVES:
            self.display(OBJECTIVES[name])
            self.chosen.emit(self.objective)


class _WeightField(DecimalField):
    """A weight, shown without trailing zeros."""

    def __init__(self) -> None:
        super().__init__(0, MOST_WEIGHT, decimals=6)
        self.setSingleStep(0.1)
        self.setAlignment(_RIGHT)
        self.setMinimumWidth(96)

    def textFromValue(self, value: float) -> str:
        return number_text(value).replace(",", "")


class _Row:
    """The widgets of one term."""

    def __init__(self, dialog: "BlendDialog", place: int) -> None:
        self.weight, self.objective = _WeightField(), QComboBox()
        _list_objectives(self.objective, f"Objective {place + 1}")
        self.weight.setAccessibleName(f"Weight {place + 1}")
        self.counts = label(role="faint")
        self.counts.setAlignment(_RIGHT)
        self.remove = icon_button("close", "Remove", partial(dialog.remove, place))
        self.widgets = label("+" * (place > 0)), self.weight, label("×"), self.objective, self.counts, self.remove
        self.objective.activated.connect(partial(dialog.choose, place))
        self.weight.valueChanged.connect(partial(dialog.weigh, place))


class BlendDialog(Dialog):
    """Lets the user weigh objectives, and shows what each then counts in the current schedule."""

    def __init__(self, parent: QWidget, desk: Desk, begun_with: Objective, verb: str) -> None:
        super().__init__(parent, "Blended objectives")
        timetable = desk.workspace.timetable
        self._outcome = timetable and outcome_of_timetable(timetable)
        self._proposed = [*key_objectives(desk.problem, begun_with.main), *OBJECTIVES.values()]
        self.parts = list(begun_with.parts) if isinstance(begun_with, Blend) else [(Fraction(1), begun_with)]
        self.rows = [_Row(self, place) for place in range(len(OBJECTIVES))]
        self.total = label()
        grid = QGridLayout()
        grid.setColumnStretch(3, 1)
        grid.addWidget(label("Weight", "faint"), 0, 1)
        grid.addWidget(label("Objective", "faint"), 0, 3)
        grid.addWidget(label("Counts now" if timetable else "", "faint"), 0, 4, _RIGHT)
        for place, row in enumerate(self.rows, 1):
            for column, widget in enumerate(row.widgets):
                grid.addWidget(widget, place, column)
        grid.addWidget(self.total, len(self.rows) + 1, 1, 1, 4, _RIGHT)
        buttons = button_box(self, Button.Cancel)
        self.add_button = QPushButton("&Add an objective", autoDefault=False)
        buttons.addButton(self.add_button, QDialogButtonBox.ButtonRole.ResetRole)
        self.accept_button = buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        self.accept_button.setDefault(True)
        explanation = label(_EXPLANATION, wrap=True)
        explanation.setFixedWidth(500)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(layout.SizeConstraint.SetFixedSize)
        layout.setSpacing(12)
        fill(layout, explanation, grid, buttons)
        self.add_button.clicked.connect(self._add)
        if not isinstance(begun_with, Blend):
            self._add()
        self._show()

    @property
    def objective(self) -> Objective:
        return blend_of(self.parts)

    def remove(self, place: int) -> None:
        del self.parts[place]
        self._show()

    def choose(self, place: int, index: int) -> None:
        self.parts[place] = self.parts[place][0], list(OBJECTIVES.values())[index]
        self._show_counts()

    def weigh(self, place: int, weight: float) -> None:
        if round(float(self.parts[place][0]), 6) != weight:  # a third stays a third until it is typed over
            self.parts[place] = Fraction(exact(weight)), self.parts[place][1]
        self._show_counts()

    def _add(self) -> None:
        blended = [objective for _, objective in self.parts]
        self.parts.append((Fraction(1, 2), next(each for each in self._proposed if each not in blended)))
        self._show()

    def _show(self) -> None:
        for place, row in enumerate(self.rows):
            for widget in row.widgets:
                widget.setVisible(place < len(self.parts))
        for row, (weight, objective) in zip(self.rows, self.parts, strict=False):
            row.objective.setCurrentIndex(row.objective.findData(objective.name))
            row.weight.setValue(float(weight))
            row.remove.setEnabled(len(self.parts) > 1)
        self.add_button.setEnabled(len(self.parts) < len(self.rows))
        self._show_counts()

    def _show_counts(self) -> None:
        for row, (weight, objective) in zip(self.rows, self.parts, strict=False):
            row.counts.setText(
                number_text(round(float(weight) * self._outcome.value(objective), 2)) if self._outcome else ""
            )
        try:
            blend, fault = self.objective, ""
            total = (
                f"In the current schedule: {number_text(round(self._outcome.value(blend), 2))}" if self._outcome else ""
            )
        except InputError as error:
            total = fault = f"{sentence(str(error))}."
        self.total.setText(total)
        set_style(self.total, "bad" if fault else "")
        self.accept_button.setEnabled(not fault)
