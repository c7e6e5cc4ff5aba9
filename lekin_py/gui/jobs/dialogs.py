"""The dialogs that make an order from a part, save a route as a part, and split an order."""

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.fields.numbers import count_field
from lekin_py.gui.common.fields.times import MomentField
from lekin_py.gui.common.layouts import SPACE, fill
from lekin_py.gui.common.widgets import ask, label, one_line, sentence, shortened
from lekin_py.model.errors import InputError, listing
from lekin_py.model.orders import order_part, save_as_part, split_job
from lekin_py.model.shop.limits import MOST_DECIMALS, MOST_PIECES
from lekin_py.model.shop.parts import Job
from lekin_py.model.shop.revising import changed, named, names_of, numbered_name
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.edits.routes import needs_of

_MOST_TYPED_PIECES = min(MOST_PIECES, 2**31 - 1)


class _EditDialog(Dialog):
    """A form that gives an edited shop. It stays open, with the reason, while the edit is refused."""

    def __init__(self, parent: QWidget, title: str, verb: str, shop: Shop) -> None:
        super().__init__(parent, title)
        self.setMinimumWidth(440)
        self.shop = shop
        self._result: Shop | None = None
        self.form, self.remark, self.fault = QFormLayout(), label(role="faint", wrap=True), label(role="bad", wrap=True)
        self.buttons = button_box(self)
        self.buttons.button(Button.Ok).setText(verb)
        fill(QVBoxLayout(self), self.form, self.remark, self.fault, SPACE, self.buttons)

    def edited(self) -> Shop | None:
        """The shop as the fields have it; None to stay in the dialog without a message."""
        raise NotImplementedError

    def accept(self) -> None:
        self.fault.clear()
        try:
            self._result = self.edited()
        except InputError as error:
            self.fault.setText(sentence(str(error)))
        if self._result is None:
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            super().accept()

    def ask(self) -> Shop | None:
        """Show the dialog, and give the edited shop, or None after Cancel."""
        return self._result if run_dialog(self) else None


def _name_box(names: list[str], text: str = "") -> QComboBox:
    """A field for a name, which offers those that are known."""
    box = QComboBox(editable=True)
    box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems(names)
    if completer := box.completer():  # completing in place would turn a new name into an old one that begins alike
        completer.setCompletionMode(completer.CompletionMode.PopupCompletion)
    box.setCurrentIndex(names.index(text) if text in names else -1)
    box.setEditText(text)
    return box


class OrderDialog(_EditDialog):
    """Asks for a part, a quantity, a due date and a customer."""

    def __init__(self, parent: QWidget, shop: Shop, part: str) -> None:
        super().__init__(parent, "New order from a part", "Add order", shop)
        self.part, self.quantity = _name_box(names_of(shop.parts), part), count_field(1, _MOST_TYPED_PIECES, 1)
        self.due = MomentField(changed(shop.time, decimals=MOST_DECIMALS), None, is_deadline=True)
        self.customer, self.name = _name_box(sorted({job.customer for job in shop.jobs} - {""})), QLineEdit()
        titles = "&Part", "&Quantity", "&Due", "&Customer", "Order &name"
        for title, field in zip(titles, (self.part, self.quantity, self.due, self.customer, self.name), strict=True):
            self.form.addRow(title, field)
        self.part.editTextChanged.connect(self._show_part)
        self._show_part()

    def _show_part(self) -> None:
        part = next((part for part in self.shop.parts if part.id == self.part.currentText()), None)
        self.remark.setText(one_line(f"Route: {listing((o.workcenter for o in part.operations), 12)}") if part else "")
        self.name.setPlaceholderText(numbered_name(part.id, set(names_of(self.shop.jobs))) if part else "")

    def edited(self) -> Shop | None:
        try:
            due = self.due.checked_time() if self.due.editor.text().strip() else None
        except InputError:  # the field shows it
            return None
        customer, name = self.customer.currentText().strip(), self.name.text().strip()
        return order_part(self.shop, self.part.currentText(), self.quantity.value(), due, customer=customer, name=name)


class SavePartDialog(_EditDialog):
    """Asks for the name under which a job's route goes into the catalogue."""

    def __init__(self, parent: QWidget, shop: Shop, job: Job) -> None:
        super().__init__(parent, "Save the route as a part", "Save", shop)
        self._job, self.part = job, _name_box(names_of(shop.parts), job.part or job.id)
        self.form.addRow("&Part", self.part)
        self.remark.setText(
            f"New orders copy the route of “{shortened(job.id)}”, without its dates and the jobs it needs."
        )

    def edited(self) -> Shop | None:
        if not (name := self.part.currentText().strip()):
            raise InputError("the part needs a name")
        shop = save_as_part(self.shop, self._job.id, name, overwrite=True)
        if name not in names_of(self.shop.parts):
            return shop
        old = count_text(len(named(self.shop.parts, name, "part").operations), "operation")
        detail = f"It has {old} now. Orders that exist keep their own routes."
        return shop if ask(self, f"Replace the route of part “{shortened(name)}”?", detail, "Replace") else None


class SplitDialog(_EditDialog):
    """Asks how many of a job's pieces go into a new job, and for its name."""

    def __init__(self, parent: QWidget, shop: Shop, job: Job) -> None:
        super().__init__(parent, "Split the order", "Split", shop)
        most = min(job.quantity - 1, _MOST_TYPED_PIECES)
        self._job, self.quantity = job, count_field(1, most, min(job.quantity // 2, most))
        self.name = QLineEdit(placeholderText=numbered_name(job.id, set(names_of(shop.jobs))))
        self.form.addRow("&Pieces to split off", self.quantity)
        self.form.addRow("&Name of the new order", self.name)
        self._needers = [other.id for other in shop.jobs if job.id in needs_of(other)]
        self.quantity.valueChanged.connect(self._show_outcome)
        self._show_outcome()
        self.quantity.selectAll()

    def _show_outcome(self) -> None:
        job = self._job
        lines = [
            f"“{shortened(job.id)}” keeps {job.quantity - self.quantity.value():,} of its {job.quantity:,} pieces.",
            "The two orders share its weight. Each has its own setups and fixed times.",
            *([f"{listing(map(shortened, self._needers))} will wait for both."] if self._needers else []),
        ]
        self.remark.setText("\n".join(lines))

    def edited(self) -> Shop:
        return split_job(self.shop, self._job.id, self.quantity.value(), name=self.name.text().strip())
