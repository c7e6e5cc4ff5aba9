"""The import dialog: the table as it is, the questions about it, and the shop that it would give."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSettings, QSize, Qt
from PySide6.QtWidgets import QDialogButtonBox, QFrame, QHBoxLayout, QPushButton, QSplitter, QVBoxLayout, QWidget

from lekin_py.formats.tables.report import Fault
from lekin_py.gui.common.dialogs import Button, Dialog, button_box
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label
from lekin_py.gui.importing.destination import Destination, OpenShop
from lekin_py.gui.importing.memory import Memory, offered_keys
from lekin_py.gui.importing.outcome import Outcome
from lekin_py.gui.importing.questions import QuestionsView
from lekin_py.gui.importing.reader import Reader, Reading, Source
from lekin_py.gui.importing.sheets_view import SheetsView
from lekin_py.model.errors import InputError
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.updating.update import Update


def ask_import(
    parent: QWidget, settings: QSettings, path: Path | None, source: Source, open_shop: OpenShop | None = None
) -> Shop | Update | None:
    """Run the import dialog, and return the new shop or the update of the open one.

    Without a path, the source is the clipboard. None for Cancel; what is no table is an `InputError`.
    """
    dialog = ImportDialog(parent, settings, path, source, open_shop)
    try:
        is_accepted = dialog.refusal is None and dialog.exec()
    finally:
        dialog.reader.close()
        dialog.deleteLater()
    if dialog.refusal is not None:
        raise InputError(dialog.refusal)
    return dialog.shop_update or dialog.reading.understanding.shop if is_accepted and dialog.reading else None


class ImportDialog(Dialog):
    """Shows how a table is read, and reads it again after each choice that the user makes."""

    def __init__(
        self, parent: QWidget, settings: QSettings, path: Path | None, source: Source, open_shop: OpenShop | None
    ) -> None:
        title = f"Import {path.name}".replace("[*]", "[*][*]") if path else "Import from the clipboard"
        super().__init__(parent, title)
        self.reading: Reading | None = None
        self.shop_update: Update | None = None
        self.refusal: str | None = None
        self._settings = settings
        self._memory: Memory | None = None
        self._choices: dict[str, str] = {}
        self._remembered: set[str] = set()
        self.reader = Reader(source, self)
        self.destination = Destination(open_shop, self)
        self.sheets, self.questions, self.outcome = SheetsView(), QuestionsView(), Outcome()
        self.reminder, self.reminder_text = QFrame(), label(wrap=True)
        self.forget_button, self.again_button = QPushButton("&Forget them"), QPushButton("&Read again")
        self.import_button, self.status = QPushButton("&Import"), label(role="heading")
        self._lay_out()
        self.again_button.setVisible(path is not None)
        self.reader.done.connect(self._take)
        self.reader.failed.connect(self._fail)
        self.destination.changed.connect(self._read)
        self.sheets.chosen.connect(self._choose)
        self.questions.chosen.connect(self._choose)
        self.outcome.fault_chosen.connect(self.sheets.go_to)
        self.forget_button.clicked.connect(self._forget)
        self.again_button.clicked.connect(self._read_again)
        self._read()

    def _lay_out(self) -> None:
        self.reminder.setProperty("role", "strip")
        self.reminder.hide()
        reminder = QHBoxLayout(self.reminder)
        reminder.setContentsMargins(10, 4, 4, 4)
        fill(reminder, self.reminder_text, self.forget_button, growing=[self.reminder_text])
        left, both = QSplitter(Qt.Orientation.Vertical), QSplitter()
        for splitter, parts, sizes in (
            (left, (self.sheets, self.outcome), [400, 200]),
            (both, (left, self.questions), [900, 340]),
        ):
            for part in parts:
                splitter.addWidget(part)
            splitter.setChildrenCollapsible(False)
            splitter.setSizes(sizes)
        buttons = button_box(self, Button.Cancel)
        buttons.addButton(self.import_button, QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setProperty("role", "primary")
        self.import_button.setDefault(True)
        self.again_button.setToolTip("Read the file again, after you have changed and saved it")
        for button in (self.forget_button, self.again_button):
            button.setAutoDefault(False)
        foot = QHBoxLayout()
        foot.addWidget(self.again_button)
        foot.addStretch(1)
        fill(foot, self.status, buttons)
        fill(QVBoxLayout(self), self.destination, self.reminder, both, foot, growing=[both])
        self.resize(QSize(1280, 760).boundedTo(self.screen().availableSize() - QSize(40, 60)))

    def _choose(self, key: str, value: str) -> None:
        self._remembered.discard(key)
        for table in self.reading.understanding.sheets if self.reading else ():
            if key == table.layout_key and value != table.layout:
                self._drop({column.key for column in table.columns})  # another layout has other roles
        if value:
            self._choices[key] = value
        else:
            self._choices.pop(key, None)
        self._read()

    def _drop(self, keys: set[str]) -> None:
        self._choices = {key: value for key, value in self._choices.items() if key not in keys}
        self._remembered = self._remembered - keys

    def _forget(self) -> None:
        self._drop(self._remembered)
        if self._memory is not None:
            self._memory.forget()
        self._read()

    def _read_again(self) -> None:
        self.reader.drop_sheets()
        self._read()

    def _read(self) -> None:
        self._set_status("Reading…")
        self.reader.request(self._choices | self.destination.settled())

    def _take(self, reading: Reading) -> None:
        understanding = reading.understanding
        if self._memory is None:
            self._memory = Memory(self._settings, understanding)
            self._choices = self._memory.recall()
            self._remembered = set(self._choices)
            if self._choices:
                self._read()
                return
        self.reading = reading
        self.sheets.show_reading(reading, self._remembered)
        asked = [question for question in understanding.questions if question.key not in self.destination.settled()]
        self.questions.show_understanding(replace(understanding, questions=asked), self._remembered)
        try:
            self.shop_update = self.destination.update_from(understanding)
        except InputError as error:
            self.shop_update, understanding = None, replace(understanding, shop=None, errors=[Fault(str(error))])
        self.outcome.show_understanding(understanding, self.shop_update)
        remembered = self._remembered_parts(reading)
        self.reminder.setVisible(bool(remembered))
        self.reminder_text.setText(f"Remembered from the last table with these headings: {', '.join(remembered)}.")
        open_questions = sum(question.blocks for question in understanding.questions)
        waiting = f"{count_text(open_questions, 'question')} to answer" if open_questions else ""
        self._set_status(waiting, may_import=understanding.shop is not None)

    def _remembered_parts(self, reading: Reading) -> list[str]:
        sheets = reading.understanding.sheets
        layouts = self._remembered & {sheet.layout_key for sheet in sheets}
        roles = self._remembered & {column.key for sheet in sheets for column in sheet.columns}
        answers = (self._remembered & offered_keys(reading.understanding)) - layouts - roles
        kinds = {"layout": layouts, "column role": roles, "answer": answers}
        return [count_text(len(keys), noun) for noun, keys in kinds.items() if keys]

    def _fail(self, message: str) -> None:
        if self.reading is None and self._remembered:
            self._drop(self._remembered)
            self._read()
        elif self.reading is None:
            self.refusal = message
            self.reject()
        else:
            self.outcome.show_faults([Fault(message)])
            self._set_status("")

    def _set_status(self, text: str, may_import: bool = False) -> None:
        self.status.setText(text)
        self.import_button.setEnabled(may_import)
        self.again_button.setEnabled(self.reading is not None)

    def accept(self) -> None:
        if self._memory is not None and self.reading is not None and self.import_button.isEnabled():
            self._memory.keep(self.reading.choices, self.reading.understanding)
            if self.destination.is_free():
                super().accept()
