"""The import dialog: the table as it is, the questions about it, and the shop or the changes that it would give."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSettings, QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import (
    QDialogButtonBox,
    QFileDialog,
    QFrame,
    QHBoxLayout,
    QPushButton,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from lekin_py.formats.tables.reader import read_files
from lekin_py.formats.tables.report import Fault, Understanding
from lekin_py.formats.tables.source import headings_of, is_of_its_kind, source_of_new_shop
from lekin_py.gui.common.dialogs import Button, Dialog, button_box
from lekin_py.gui.common.file_chooser import TABLE_PATTERNS
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label, sentence, waiting
from lekin_py.gui.importing.destination import Destination, OpenShop
from lekin_py.gui.importing.memory import Memory, offered_keys
from lekin_py.gui.importing.outcome import Outcome
from lekin_py.gui.importing.questions import QuestionsView
from lekin_py.gui.importing.reader import Reader, Reading, Supply
from lekin_py.gui.importing.review import Review
from lekin_py.gui.importing.sheets_view import SheetsView
from lekin_py.model.errors import InputError
from lekin_py.model.schedule import Document
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.updating.changes import Decide
from lekin_py.workspace.updating.update import Merged, ReadTable, merged


def choose_tables(parent: QWidget, title: str, folder: Path) -> list[Path]:
    """Ask for one file or several. Whatever is chosen is read as a table, also a .txt file."""
    filters = f"Spreadsheets ({TABLE_PATTERNS} *.txt);;All files (*)"
    return [Path(name).absolute() for name in QFileDialog.getOpenFileNames(parent, title, str(folder), filters)[0]]


def ask_import(
    parent: QWidget, settings: QSettings, paths: Sequence[Path], supply: Supply, open_shop: OpenShop | None = None
) -> Document | Merged | None:
    """Run the import dialog, and return the new shop or the update of the open one.

    Without paths, the table comes from the clipboard. None for Cancel; what is no table is an `InputError`.
    """
    dialog = ImportDialog(parent, settings, paths, supply, open_shop)
    try:
        is_accepted = dialog.refusal is None and dialog.exec()
    finally:
        dialog.reader.close()
        dialog.deleteLater()
    if dialog.refusal is not None:
        raise InputError(dialog.refusal)
    return dialog.imported if is_accepted else None


class ImportDialog(Dialog):
    """Shows how a table is read, and reads it again after each choice that the user makes."""

    def __init__(
        self, parent: QWidget, settings: QSettings, paths: Sequence[Path], supply: Supply, open_shop: OpenShop | None
    ) -> None:
        verb = "Update from" if open_shop and open_shop.purpose == "update" else "Import"
        super().__init__(
            parent, f"{verb} {paths[0].name}".replace("[*]", "[*][*]") if paths else "Import from the clipboard"
        )
        self._paths, self._last = paths, open_shop.workspace.state.source if open_shop and verb != "Import" else None
        self.reading: Reading | None = None
        self.imported: Document | Merged | None = None
        self.refusal: str | None = None
        self._settings = settings
        self._memory: Memory | None = None
        self._choices: dict[str, str] = {}
        self._remembered: set[str] = set()
        self.reader = Reader(supply, self)
        self.destination = Destination(open_shop, self)
        self.sheets, self.questions, self.outcome = SheetsView(), QuestionsView(), Outcome()
        self.review, self.table_button = Review(), QPushButton("Show the &table")
        self.reminder, self.reminder_text = QFrame(), label(wrap=True)
        self.forget_button, self.again_button = QPushButton("&Forget them"), QPushButton("&Read again")
        self.import_button, self.status = QPushButton("&Import"), label(role="heading")
        self.add_button = QPushButton("A&dd a file…")
        self._lay_out()
        self.again_button.setVisible(bool(paths))
        self.add_button.setVisible(bool(paths))
        self.add_button.clicked.connect(self._add_files)
        self.reader.done.connect(self._take)
        self.reader.failed.connect(self._fail)
        self.destination.changed.connect(self._read)
        self.sheets.chosen.connect(self._choose)
        self.questions.chosen.connect(self._choose)
        self.review.chosen.connect(self._choose)
        self.table_button.toggled.connect(self._show_table)
        self.outcome.fault_chosen.connect(self.sheets.go_to)
        self.forget_button.clicked.connect(self._forget)
        self.again_button.clicked.connect(self._read_again)
        self._choices = dict(self._last.choices if self._last else {})
        self._remembered = set(self._choices)
        self._read()

    def _lay_out(self) -> None:
        self.reminder.setProperty("role", "strip")
        self.reminder.hide()
        self.review.hide()
        self.table_button.setCheckable(True)
        self.table_button.setChecked(True)
        reminder = QHBoxLayout(self.reminder)
        reminder.setContentsMargins(10, 4, 4, 4)
        fill(reminder, self.reminder_text, self.forget_button, growing=[self.reminder_text])
        left, both = QSplitter(Qt.Orientation.Vertical), QSplitter()
        for splitter, parts, sizes in (
            (left, (self.sheets, self.outcome, self.review), [400, 200, 340]),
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
        self.add_button.setToolTip("Read further files together with this one, such as routings or machines")
        for button in (self.add_button, self.forget_button, self.again_button, self.table_button):
            button.setAutoDefault(False)
        foot = QHBoxLayout()
        foot.addWidget(self.add_button)
        foot.addWidget(self.again_button)
        foot.addWidget(self.table_button)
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

    def _add_files(self) -> None:
        if not (added := choose_tables(self, "Add a file", self._paths[0].parent)):
            return
        paths = list(dict.fromkeys([*self._paths, *added]))
        try:
            with waiting():
                read_files(added, {})
        except InputError as error:
            self.status.setText(sentence(str(error)))
            return
        self._drop(self._remembered | {key for key in self._choices if key in ("layout", "header", "separator")})
        self._paths, self._memory = paths, None
        self.reader.drop_sheets(partial(read_files, paths))
        self._read()

    def _read(self) -> None:
        self._set_status("Reading…")
        target = self.destination.target
        self.reader.request(self._choices, target.state.shop.time if target else None)

    def _take(self, reading: Reading) -> None:
        understanding = reading.understanding
        if self._memory is None and self._recalls_other_choices(understanding):
            self._read()
            return
        is_first, self.reading = self.reading is None, reading
        self.sheets.show_reading(reading, self._remembered)
        try:
            update = self._update(self.review.decide)
        except InputError as error:
            update, understanding = None, replace(understanding, shop=None, errors=[Fault(str(error))])
        asked = [question for question in understanding.questions if update is None or question.key != "now"]
        self.questions.show_understanding(replace(understanding, questions=asked), self._remembered)
        self.outcome.show_understanding(understanding)
        if update:
            self.review.show_update(update, reading.choices.get("now"))
        self._show_review(update is not None)
        if is_first and update and self._last and headings_of(understanding) == list(self._last.headings):
            self.table_button.setChecked(False)  # it is read as it was the last time
        self._show_table()
        open_questions = sum(question.blocks for question in understanding.questions)
        unanswered = f"{count_text(open_questions, 'question')} to answer" if open_questions else ""
        self._set_status(unanswered, may_import=understanding.shop is not None)

    def _recalls_other_choices(self, understanding: Understanding) -> bool:
        """Begin with the shop's own choices if they suit the table, or else with those last made for its headings."""
        if self._last and not is_of_its_kind(understanding, self._last):
            if self._last.jobs:  # another kind of table is more likely a few more orders than a new export
                with QSignalBlocker(self.destination):
                    self.destination.some.setChecked(True)
            self._last, self._choices, self._remembered = None, {}, set()
            return True
        self._memory = Memory(self._settings, understanding)
        if self._choices:
            return False
        self._choices = self._memory.recall()
        self._remembered = set(self._choices)
        return bool(self._choices)

    def _update(self, decide: Decide) -> Merged | None:
        target, reading = self.destination.target, self.reading
        if target is None or reading is None or reading.understanding.orders is None:
            return None
        read = ReadTable(self._paths, reading.choices, reading.understanding, self.destination.some.isChecked())
        with waiting():
            return merged(target.state, target.timetable, read, decide)

    def _show_review(self, is_shown: bool) -> None:
        """Show the changes of an update, or else the new shop or the faults, which need the table beside them."""
        self.review.setVisible(is_shown)
        self.outcome.setVisible(not is_shown)
        self.table_button.setVisible(is_shown)
        self.table_button.setChecked(self.table_button.isChecked() or not is_shown)
        self.import_button.setText("&Import" if self.destination.target is None else "&Apply")

    def _show_table(self) -> None:
        is_shown = self.table_button.isChecked()
        self.sheets.setVisible(is_shown)
        self.questions.setVisible(is_shown)
        remembered = self._remembered_parts(self.reading) if self.reading else []
        self.reminder.setVisible(is_shown and bool(remembered))
        self.reminder_text.setText(f"Remembered from the last table with these headings: {', '.join(remembered)}.")

    def _remembered_parts(self, reading: Reading) -> list[str]:
        sheets = reading.understanding.sheets
        layouts = self._remembered & {sheet.layout_key for sheet in sheets}
        roles = self._remembered & {column.key for sheet in sheets for column in sheet.columns}
        answers = (self._remembered & offered_keys(reading.understanding)) - layouts - roles
        kinds = {"layout": layouts, "column role": roles, "answer": answers}
        return [count_text(len(keys), noun) for noun, keys in kinds.items() if keys]

    def _fail(self, message: str) -> None:
        if self.reading is None and self._remembered:
            self._last = None
            self._drop(self._remembered)
            self._read()
        elif self.reading is None:
            self.refusal = message
            self.reject()
        else:
            self.outcome.show_faults([Fault(message)])
            self._show_review(False)
            self._set_status("")

    def _set_status(self, text: str, may_import: bool = False) -> None:
        self.status.setText(text)
        self.import_button.setEnabled(may_import)
        self.again_button.setEnabled(self.reading is not None)

    def accept(self) -> None:
        if self._memory is None or self.reading is None or not self.import_button.isEnabled():
            return
        choices, found = self.reading.choices, self.reading.understanding
        self._memory.keep(choices, found)
        try:
            self.imported = self._update(self.review.settle)
        except InputError as error:
            self.status.setText(sentence(str(error)))
            return
        if self.imported is None and found.shop is not None:
            source = source_of_new_shop(self._paths, choices, found) if self._paths else None
            self.imported = Document(found.shop, source=source)
        if self.destination.is_free():
            super().accept()
