"""The dialog for one external program."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QFileDialog, QFormLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from lekin_py.engine.programs.command import quoted
from lekin_py.engine.run.options import normal_name
from lekin_py.gui.common.dialogs import Dialog, button_box
from lekin_py.gui.common.layouts import SPACE, fill, side_by_side
from lekin_py.gui.common.widgets import label, sentence
from lekin_py.gui.programs.keeper import Program
from lekin_py.model.errors import InputError
from lekin_py.shipped import RESOURCES

_HINT = "It is given the objective’s number and the time limit in seconds, and then any arguments written here."


class EntryDialog(Dialog):
    """The form for one program. OK calls `save`, which refuses a program with an `InputError`."""

    def __init__(self, parent: QWidget, old: Program | None, save: Callable[[Program], None]) -> None:
        super().__init__(parent, "Edit program" if old else "Add a program")
        self.setMinimumWidth(600)
        self._save, shown = save, old or Program("", "")
        self.name = QLineEdit(shown.name, placeholderText="As it appears in the list of methods")
        self.command = QLineEdit(shown.command, placeholderText="A program, or an interpreter and its script")
        self.browse = QPushButton("&Browse…", autoDefault=False)
        self.browse.clicked.connect(self._browse)
        self.regular_files = QCheckBox("Give it the &regular files, with the shop’s own names")
        self.regular_files.setChecked(shown.regular_files)
        self.fault = label(role="bad", wrap=True)
        self.fault.hide()
        self.name.textChanged.connect(self.fault.hide)
        self.command.textChanged.connect(self.fault.hide)
        self.buttons = button_box(self)
        self._lay_out()

    def _lay_out(self) -> None:
        title = label("&Command")
        title.setBuddy(self.command)
        form = QFormLayout()
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        form.addRow("&Name", self.name)
        form.addRow(title, side_by_side(self.command, self.browse, growing=[self.command]))
        form.addRow("", label(_HINT, "faint", wrap=True))
        form.addRow("", self.regular_files)
        fill(QVBoxLayout(self), form, self.fault, SPACE, self.buttons)

    def _browse(self) -> None:
        file, _ = QFileDialog.getOpenFileName(self, "Choose a program", str(RESOURCES / "programs"))
        if file:
            self.command.setText(quoted(str(Path(file))))
            self.name.setText(self.name.text() or normal_name(Path(file).stem))

    def accept(self) -> None:
        name = " ".join(normal_name(self.name.text()).split())
        try:
            self._save(Program(name, self.command.text().strip(), self.regular_files.isChecked()))
        except InputError as error:
            self.fault.setText(sentence(str(error)))
            self.fault.show()
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            super().accept()
