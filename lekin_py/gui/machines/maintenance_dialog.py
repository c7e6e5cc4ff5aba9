"""The dialog of "Plan maintenance…"."""

from contextlib import suppress

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.dialogs import Dialog, button_box, run_dialog
from lekin_py.gui.common.fields.times import LengthField, MomentField
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import label, one_line, sentence
from lekin_py.model.errors import InputError
from lekin_py.model.maintenance import MaintenanceError, firmness_weights, plan_maintenance
from lekin_py.model.shop.parts import Number
from lekin_py.model.shop.shop import Shop
from lekin_py.model.shop.ticks import MOST_DECIMALS
from lekin_py.model.text.formatting import UNIT_SYMBOLS, number_text
from lekin_py.workspace.edits.basics import changed

_FIRMNESS = {
    "firm": "Firm: orders wait for it",
    "normal": "Normal: it counts like a typical order",
    "loose": "Loose: it gives way to orders",
}


class MaintenanceDialog(Dialog):
    """Asks for a machine, a length and a window. After OK, `planned` is the shop with that maintenance."""

    def __init__(self, parent: QWidget, desk: Desk, machine: int) -> None:
        super().__init__(parent, "Plan maintenance")
        self.setMinimumWidth(480)
        self._problem = problem = desk.problem
        self.planned: Shop | None = None
        shop = problem.shop
        self.machine, self.firmness = QComboBox(), QComboBox()
        self.machine.addItems(list(map(one_line, problem.machine_labels)))
        self.machine.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.machine.setCurrentIndex(machine)
        for name, weight in firmness_weights(shop).items():
            self.firmness.addItem(f"{_FIRMNESS[name]} (weight {number_text(weight)})", name)
        finest = changed(shop.time, decimals=MOST_DECIMALS)  # the shop's decimals rise to what is typed
        now = desk.problem.now
        earliest = MomentField(finest, now * 10 ** (MOST_DECIMALS - shop.time.decimals))
        self.fields = {
            "length": LengthField(finest, None),
            "earliest": earliest,
            "done_by": MomentField(finest, None, earliest, is_deadline=True),
        }
        self.fields["length"].editor.setPlaceholderText("Of the machine's open time")
        self.name, self.name_fault = QLineEdit(placeholderText="Optional"), label(role="bad", wrap=True)
        self.machine_fault = label(role="bad", wrap=True)
        self.changeovers = label(
            "The work that follows takes its longest changeover. Change that under Changeovers.", "faint", wrap=True
        )
        self.buttons = button_box(self)
        self._lay_out(UNIT_SYMBOLS[shop.time.unit])
        self.machine.currentIndexChanged.connect(self._tell_of_changeovers)
        self._tell_of_changeovers()
        self.fields["length"].setFocus()

    def _lay_out(self, unit: str) -> None:
        form = QFormLayout()
        form.addRow("&Machine", self.machine)
        form.addRow("", self.machine_fault)
        titles = f"&Length ({unit})" if unit else "&Length", "&Earliest start", "To be &done by"
        for title, field in zip(titles, self.fields.values(), strict=True):
            form.addRow(title, field)
        form.addRow("&Firmness", self.firmness)
        form.addRow("&Name", self.name)
        form.addRow("", self.name_fault)
        self.name.textEdited.connect(self.name_fault.clear)
        fill(QVBoxLayout(self), form, self.changeovers, SPACE, self.buttons)

    def _tell_of_changeovers(self) -> None:
        self.machine_fault.hide()
        self.changeovers.setVisible(bool(self._problem.changeovers[self.machine.currentIndex()]))

    def accept(self) -> None:
        with suppress(InputError):  # the field shows it
            self._plan(*(field.checked_time() for field in self.fields.values()))
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _plan(self, length: Number, earliest: Number, done_by: Number) -> None:
        workcenter, machine = list(self._problem.machine_numbers)[self.machine.currentIndex()]
        try:
            self.planned = plan_maintenance(
                self._problem.shop,
                machine,
                length,
                earliest,
                done_by,
                self.firmness.currentData(),
                workcenter=workcenter,
                name=self.name.text().strip(),
            )
        except InputError as error:
            self._show_fault(error.field if isinstance(error, MaintenanceError) else "length", str(error))
        else:
            super().accept()

    def _show_fault(self, field: str, message: str) -> None:
        for each in self.fields.values():
            each.show_reading()
        if field in self.fields:
            self.fields[field].refuse(message)
        elif field == "machine":
            self.machine_fault.setText(sentence(message))
            self.machine_fault.show()
        else:
            self.name_fault.setText(sentence(message))
            self.name.setFocus()
            self.name.selectAll()


def ask_for_maintenance(parent: QWidget, desk: Desk, machine: int) -> None:
    dialog = MaintenanceDialog(parent, desk, machine)
    run_dialog(dialog)
    if (shop := dialog.planned) is None:
        return
    name = shop.jobs[-1].id
    desk.edit_shop("Plan maintenance", shop)
    desk.select(name)
    if (timetable := desk.workspace.timetable) and timetable.completion[-1] > (desk.problem.due[-1] or 0):
        desk.tell(f"The schedule has no gap for “{name}” within its window. Optimize weighs it against the orders.")
