"""The form for a method's options, made from the registry."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from lekin_py.engine.run.options import Between, Option, OptionValue
from lekin_py.engine.run.registry import Method
from lekin_py.engine.run.settings import MOST_THREADS, available_cores
from lekin_py.gui.common.dialogs import Button, Dialog, button_box
from lekin_py.gui.common.fields.numbers import DecimalField
from lekin_py.gui.common.widgets import label, sentence, set_style
from lekin_py.model.errors import InputError
from lekin_py.workspace.solver.run_settings import RunSettings

_ANY_WHOLE_NUMBER = Between(-1e15, 1e15)


class Field:
    """An option's editor, with its help beneath, or what is wrong with the entry."""

    def __init__(self, option: Option, value: OptionValue) -> None:
        self.option, self.note = option, label(wrap=True)
        self.editor: QCheckBox | QComboBox | DecimalField | QLineEdit
        self.editor = QCheckBox() if option.kind is bool else QLineEdit()
        if option.choices:
            self.editor = QComboBox()
            self.editor.addItems(option.choices)
        elif option.kind is int:
            limits = option.limits or _ANY_WHOLE_NUMBER
            # QSpinBox ends at 32 bits.
            self.editor = DecimalField(limits.least, limits.most, decimals=0)
        self.editor.setObjectName(option.name)
        self.show(value)

    def show(self, value: OptionValue) -> None:
        if isinstance(self.editor, QCheckBox):
            self.editor.setChecked(bool(value))
        elif isinstance(self.editor, QComboBox):
            self.editor.setCurrentText(str(value))
        elif isinstance(self.editor, DecimalField):
            self.editor.setValue(float(value))
        else:
            self.editor.setText(str(value))
        self._say(self.option.help, "faint")

    def read(self) -> OptionValue | None:
        """The value that is entered, or None if it will not do."""
        if isinstance(self.editor, QCheckBox):
            return self.editor.isChecked()
        if isinstance(self.editor, QComboBox):
            return self.editor.currentText()
        if isinstance(self.editor, DecimalField):
            self.editor.interpretText()
            return int(self.editor.value())
        try:
            value = self.option.parse(self.editor.text())
        except InputError as error:
            self._say(str(error), "bad")
            self.editor.setFocus()
            return None
        self._say(self.option.help, "faint")
        return value

    def _say(self, text: str, role: str) -> None:
        self.note.setText(sentence(text))
        set_style(self.note, role)


class OptionsDialog(Dialog):
    """The options of one method, the seed and the threads. OK writes them into `settings`."""

    def __init__(self, parent: QWidget, method: Method, settings: RunSettings) -> None:
        super().__init__(parent, f"Options of {method.name}")
        self._method, self._settings = method, settings
        chosen, cores = settings.options_of(method.name), available_cores()
        seed = Option("seed", int, 0, "another seed leads a search another way", Between(0, 2**31 - 1))
        threads = Option("threads", int, cores, "how many cores an optimizer may use", Between(1, MOST_THREADS))
        own = [Field(option, chosen.get(option.name, option.default)) for option in method.options]
        shared = [Field(seed, settings.seed), Field(threads, settings.threads or cores)]
        self.fields = [*own, *shared]

        form = QFormLayout(self)
        form.setVerticalSpacing(4)
        form.addRow(label(method.name, "figure"))
        form.addRow(label(method.summary, wrap=True))
        own_heading = "Its options" if own else "It has no options of its own"
        for heading, fields in ((own_heading, own), ("All methods", shared)):
            title = label(heading, "heading" if fields else "faint")
            title.setContentsMargins(0, 10, 0, 2)
            form.addRow(title)
            for field in fields:
                form.addRow(label(field.option.name), field.editor)
                form.addRow("", field.note)
        buttons = button_box(self, Button.Ok | Button.Cancel | Button.RestoreDefaults)
        buttons.setContentsMargins(0, 10, 0, 0)
        form.addRow(buttons)
        buttons.button(Button.RestoreDefaults).clicked.connect(self._show_defaults)
        self.resize(520, self.heightForWidth(520))

    def _show_defaults(self) -> None:
        for field in self.fields:
            field.show(field.option.default)

    def accept(self) -> None:
        values = [value for field in self.fields if (value := field.read()) is not None]
        if len(values) < len(self.fields):
            return
        *own, seed, threads = values
        chosen = zip(self._method.options, own, strict=True)
        self._settings.options[self._method.name] = {
            each.name: value for each, value in chosen if value != each.default
        }
        self._settings.seed = int(seed)
        self._settings.threads = None if threads == available_cores() else int(threads)
        super().accept()
