"""The form for ranked objectives: a list to put in order, each level with its tolerance."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QDialogButtonBox, QGridLayout, QPushButton, QVBoxLayout, QWidget

from lekin_py.engine.multi_objective.lexicographic import MOST_TOLERANCE, Level
from lekin_py.gui.common.buttons import icon_button
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Button, Dialog, button_box
from lekin_py.gui.common.fields.numbers import DecimalField
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label
from lekin_py.gui.optimize.blending import ObjectiveBox
from lekin_py.model.objectives import OBJECTIVES, Objective

_EXPLANATION = (
    "The first objective is minimized, then the second, and so on. A tolerance lets a level end so many percent above "
    "its best, for the sake of those below it. The levels share the time limit."
)


class _Row:
    """The widgets of one level."""

    def __init__(self, dialog: "RankingDialog", desk: Desk, place: int) -> None:
        self.objective = ObjectiveBox(desk, f"Objective {place + 1}")
        self.tolerance = DecimalField(0, MOST_TOLERANCE, decimals=1, suffix=" %")
        self.tolerance.setAccessibleName(f"Tolerance {place + 1}")
        self.up = icon_button("arrow-up", "Move up", partial(dialog.swap, place, place - 1))
        self.down = icon_button("arrow-down", "Move down", partial(dialog.swap, place, place + 1))
        self.remove = icon_button("close", "Remove", partial(dialog.remove, place))
        self.widgets = label(f"{place + 1}."), self.objective, self.tolerance, self.up, self.down, self.remove
        self.objective.chosen.connect(partial(dialog.choose, place))
        self.tolerance.valueChanged.connect(partial(dialog.tolerate, place))


class RankingDialog(Dialog):
    """Lets the user rank objectives. `levels` is the result."""

    def __init__(self, parent: QWidget, desk: Desk, levels: Sequence[Level]) -> None:
        super().__init__(parent, "Ranked objectives")
        self.levels = list(levels)
        self.rows = [_Row(self, desk, place) for place in range(len(OBJECTIVES))]
        grid = QGridLayout()
        grid.setColumnStretch(1, 1)
        grid.addWidget(label("Objective", "faint"), 0, 1)
        grid.addWidget(label("Tolerance", "faint"), 0, 2)
        for place, row in enumerate(self.rows, 1):
            for column, widget in enumerate(row.widgets):
                grid.addWidget(widget, place, column)
        buttons = button_box(self, Button.Cancel)
        self.add_button = QPushButton("&Add a level", autoDefault=False)
        buttons.addButton(self.add_button, QDialogButtonBox.ButtonRole.ResetRole)
        self.optimize_button = buttons.addButton("&Optimize", QDialogButtonBox.ButtonRole.AcceptRole)
        self.optimize_button.setDefault(True)
        explanation = label(_EXPLANATION, wrap=True)
        explanation.setFixedWidth(480)
        layout = QVBoxLayout(self)
        layout.setSizeConstraint(layout.SizeConstraint.SetFixedSize)
        layout.setSpacing(12)
        fill(layout, explanation, grid, buttons)
        self.add_button.clicked.connect(self._add)
        self._show()

    def swap(self, one: int, other: int) -> None:
        self.levels[one], self.levels[other] = self.levels[other], self.levels[one]
        self._show()

    def remove(self, place: int) -> None:
        del self.levels[place]
        self._show()

    def choose(self, place: int, chosen: Objective) -> None:
        """Give a level an objective. One that is in the list already changes places with the one it replaces."""
        ranked = [level.objective for level in self.levels]
        if chosen in ranked:
            self.swap(place, ranked.index(chosen))
        else:
            self.levels[place] = Level(chosen, self.levels[place].tolerance)

    def tolerate(self, place: int, percent: float) -> None:
        self.levels[place] = Level(self.levels[place].objective, percent)

    def _add(self) -> None:
        ranked = [level.objective for level in self.levels]
        self.levels.append(Level(next(objective for objective in OBJECTIVES.values() if objective not in ranked)))
        self._show()

    def _show(self) -> None:
        last = len(self.levels) - 1
        for place, row in enumerate(self.rows):
            for widget in row.widgets:
                widget.setVisible(place <= last)
            if place <= last:
                row.objective.display(self.levels[place].objective)
                row.tolerance.setValue(self.levels[place].tolerance)
                row.tolerance.setEnabled(place < last)
                row.up.setEnabled(place > 0)
                row.down.setEnabled(place < last)
                row.remove.setEnabled(last > 1)
        self.add_button.setEnabled(last + 1 < len(self.rows))
