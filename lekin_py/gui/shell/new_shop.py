"""The dialog that starts a new shop."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGridLayout, QLineEdit, QListWidget, QWidget

from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.fields.numbers import count_field
from lekin_py.gui.common.widgets import label
from lekin_py.model.shop.parts import TimeScale
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import SECONDS_IN
from lekin_py.workspace.new_shops import Kind, Recipe, new_shop

_KINDS = {
    None: "Nothing in it yet. Add workcenters and jobs yourself, or paste jobs from a spreadsheet.",
    Kind.SINGLE_MACHINE: "One machine, and jobs of one operation each.",
    Kind.PARALLEL_MACHINES: "Jobs of one operation, which any of several machines can run.",
    Kind.FLOW_SHOP: "Every job passes the same machines in the same order.",
    Kind.FLEXIBLE_FLOW_SHOP: "Every job passes the same workcenters in the same order; each has several machines.",
    Kind.JOB_SHOP: "Each job takes its own route through the machines.",
    Kind.FLEXIBLE_JOB_SHOP: "Each job takes its own route through workcenters of several machines.",
    Kind.OPEN_SHOP: "Every job visits every machine, in any order, but only one at a time.",
    Kind.ASSEMBLY_SHOP: "The parts of a job are made side by side and then joined.",
}


class NewShopDialog(Dialog):
    """Asks for the kind and the size of a new shop. `shop` is the result."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "New shop")
        self.kinds = QListWidget()
        self.kinds.setSpacing(3)
        self.kinds.addItems([kind.value if kind else "Empty shop" for kind in _KINDS])
        self.kinds.setFixedWidth(self.kinds.sizeHintForColumn(0) + 40)
        self._about = label("", "faint", wrap=True)
        self._about.setMinimumSize(340, 3 * self.fontMetrics().height())
        self.name, self.unit = QLineEdit(placeholderText="Untitled"), QComboBox()
        for unit in (None, *SECONDS_IN):
            self.unit.addItem(f"{unit}s" if unit else "plain numbers", unit)
        self.jobs = count_field(1, 2000, 5)
        self.workcenters, self.machines = count_field(1, 50, 3), count_field(1, 50, 2)
        self.random = QCheckBox("Fill in random times, due dates and weights")
        self.longest, self.seed = count_field(1, 100_000, 20), count_field(0, 10**9, 1)
        self.seed.setToolTip("The same seed gives the same shop")
        form = QFormLayout()
        form.addRow(self._about)
        form.addRow("&Name", self.name)
        form.addRow("Time &unit", self.unit)
        form.addRow("&Jobs", self.jobs)
        form.addRow("&Workcenters", self.workcenters)
        form.addRow("&Machines in each", self.machines)
        form.addRow(self.random)
        form.addRow("&Longest time", self.longest)
        form.addRow("&Seed", self.seed)
        self.buttons = button_box(self)
        self.buttons.button(Button.Ok).setText("Create")
        grid = QGridLayout(self)
        grid.setSpacing(14)
        grid.addWidget(self.kinds, 0, 0)
        grid.addLayout(form, 0, 1)
        grid.addWidget(self.buttons, 1, 0, 1, 2)
        self.kinds.currentRowChanged.connect(self._offer_what_applies)
        self.random.toggled.connect(self._offer_what_applies)
        self.kinds.setCurrentRow(0)

    @property
    def kind(self) -> Kind | None:
        return list(_KINDS)[self.kinds.currentRow()]

    def _offer_what_applies(self) -> None:
        kind = self.kind
        self._about.setText(_KINDS[kind])
        self.workcenters.setEnabled(kind is not None and kind.has_several_workcenters)
        self.machines.setEnabled(kind is not None and kind.has_parallel_machines)
        for widget in (self.jobs, self.random):
            widget.setEnabled(kind is not None)
        for box in (self.longest, self.seed):
            box.setEnabled(kind is not None and self.random.isChecked())

    def shop(self) -> Shop:
        name, unit = self.name.text().strip(), self.unit.currentData()
        if self.kind is None:
            return Shop([], [], name, TimeScale(unit))
        sizes = self.jobs.value(), self.workcenters.value(), self.machines.value()
        seed = self.seed.value() if self.random.isChecked() else None
        return new_shop(Recipe(self.kind, *sizes, seed, self.longest.value(), name, unit))


def ask_new_shop(parent: QWidget) -> Shop | None:
    dialog = NewShopDialog(parent)
    return dialog.shop() if run_dialog(dialog) else None
