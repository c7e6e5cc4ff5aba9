"""The dialog of "Plan maintenance…"."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from lekin_py.gui.desk import Desk
from lekin_py.gui.widgets import label, one_line, sentence
from lekin_py.model.errors import InputError
from lekin_py.model.maintenance import MaintenanceError, firmness_weights, plan_maintenance
from lekin_py.model.parts import Number
from lekin_py.model.shop import Shop
from lekin_py.model.ticks import has_dates
from lekin_py.model.wording import UNIT_SYMBOLS, number_text
from lekin_py.workspace.edits.typed import read_moment, read_number, typed_moment

_FIRMNESS = {
    "firm": "Firm: orders wait for it",
    "normal": "Normal: it counts like a typical order",
    "loose": "Loose: it gives way to orders",
}


class MaintenanceDialog(QDialog):
    def __init__(self, parent: QWidget, desk: Desk, machine: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("Plan maintenance")
        self.setMinimumWidth(480)
        self._problem = problem = desk.problem
        self.planned: Shop | None = None
        shop, current = problem.shop, desk.state.current
        self.machine, self.firmness = QComboBox(), QComboBox()
        self.machine.addItems(list(map(one_line, problem.machine_labels)))
        self.machine.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.machine.setCurrentIndex(machine)
        for name, weight in firmness_weights(shop).items():
            self.firmness.addItem(f"{_FIRMNESS[name]} (weight {number_text(weight)})", name)
        now = typed_moment(problem.units(current.orders.now or 0) if current else 0, shop.time)
        self.fields = {
            "length": QLineEdit(placeholderText="Of the machine's open time"),
            "earliest": QLineEdit(now),
            "done_by": QLineEdit(placeholderText=f"A date like {now}" if has_dates(shop.time) else ""),
            "name": QLineEdit(placeholderText="Optional"),
        }
        self.faults = {field: label(role="bad", wrap=True) for field in self.fields}
        self.changeovers = label(
            "The work that follows takes its longest changeover. Change that under Changeovers.", "faint", wrap=True
        )
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._lay_out(UNIT_SYMBOLS[shop.time.unit])
        self.machine.currentIndexChanged.connect(self._tell_of_changeovers)
        self._tell_of_changeovers()
        self.fields["length"].setFocus()

    def _lay_out(self, unit: str) -> None:
        self._form = form = QFormLayout()
        form.addRow("&Machine", self.machine)
        titles = f"&Length ({unit})" if unit else "&Length", "&Earliest start", "To be &done by", "&Name"
        for title, (field, line) in zip(titles, self.fields.items(), strict=True):
            if field == "name":
                form.addRow("&Firmness", self.firmness)
            form.addRow(title, line)
            form.addRow("", self.faults[field])
            line.textEdited.connect(self._clear_faults)
        layout = QVBoxLayout(self)
        layout.addLayout(form)
        layout.addWidget(self.changeovers)
        layout.addStretch()
        layout.addWidget(self.buttons)
        self._clear_faults()

    def _tell_of_changeovers(self) -> None:
        self.changeovers.setVisible(bool(self._problem.changeovers[self.machine.currentIndex()]))

    def _clear_faults(self) -> None:
        for fault in self.faults.values():
            self._form.setRowVisible(fault, False)

    def _read(self, field: str, read: Callable[[str], Number]) -> Number:
        try:
            if not (text := self.fields[field].text().strip()):
                raise InputError("a time is needed here")
            return read(text)
        except InputError as error:
            raise MaintenanceError(field, str(error)) from None

    def accept(self) -> None:
        shop = self._problem.shop
        workcenter, machine = list(self._problem.machine_numbers)[self.machine.currentIndex()]
        try:
            self.planned = plan_maintenance(
                shop,
                machine,
                self._read("length", read_number),
                self._read("earliest", lambda text: read_moment(text, shop.time)),
                self._read("done_by", lambda text: read_moment(text, shop.time)),
                self.firmness.currentData(),
                workcenter=workcenter,
                name=self.fields["name"].text().strip(),
            )
        except InputError as error:
            self._show_fault(error.field if isinstance(error, MaintenanceError) else "length", str(error))
        else:
            super().accept()

    def _show_fault(self, field: str, message: str) -> None:
        self._clear_faults()
        self.faults[field].setText(sentence(message))
        self._form.setRowVisible(self.faults[field], True)
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        self.fields[field].setFocus()
        self.fields[field].selectAll()


def ask_for_maintenance(parent: QWidget, desk: Desk, machine: int) -> None:
    dialog = MaintenanceDialog(parent, desk, machine)
    dialog.exec()
    dialog.deleteLater()
    if (shop := dialog.planned) is None:
        return
    name = shop.jobs[-1].id
    desk.edit_shop("Plan maintenance", shop)
    desk.select(name)
    if (timetable := desk.workspace.timetable) and timetable.completion[-1] > (desk.problem.due[-1] or 0):
        desk.tell(f"The schedule has no gap for “{name}” within its window. Optimize weighs it against the orders.")
