"""The form that asks which two objectives to trade against each other."""

from collections.abc import Sequence

from PySide6.QtWidgets import QDialogButtonBox, QFormLayout, QWidget

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Button, Dialog, button_box
from lekin_py.gui.common.widgets import label
from lekin_py.gui.optimize.blending import ObjectiveBox
from lekin_py.model.objectives import Objective

_EXPLANATION = (
    "Finds up to six schedules, from the best for one objective to the best for the other. In none of them can one "
    "objective be had for less without giving up some of the other. They share the toolbar's time limit."
)


class TradeOffDialog(Dialog):
    """Asks for two different objectives. `objectives` is the result."""

    def __init__(self, parent: QWidget, desk: Desk, proposed: Sequence[Objective]) -> None:
        super().__init__(parent, "Trade-offs")
        self.boxes = ObjectiveBox(desk, "Weigh"), ObjectiveBox(desk, "Against")
        buttons = button_box(self, Button.Cancel)
        self.find_button = buttons.addButton("&Find trade-offs", QDialogButtonBox.ButtonRole.AcceptRole)
        form = QFormLayout(self)
        form.setVerticalSpacing(10)
        form.addRow(label(_EXPLANATION, wrap=True))
        for box, objective in zip(self.boxes, proposed, strict=False):
            box.display(objective)
            box.chosen.connect(self._check)
            form.addRow(box.accessibleName(), box)
        self.fault = label("Choose two different objectives.", "bad")
        form.addRow("", self.fault)
        form.addRow(buttons)
        self._check()
        self.resize(460, self.heightForWidth(460))

    @property
    def objectives(self) -> list[Objective]:
        return [box.objective for box in self.boxes]

    def _check(self) -> None:
        differ = len(set(self.objectives)) == 2
        self.find_button.setEnabled(differ)
        self.fault.setVisible(not differ)
