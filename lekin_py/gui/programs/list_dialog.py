"""The dialog of "External programs…"."""

from PySide6.QtWidgets import QPushButton, QTreeWidgetItem, QVBoxLayout, QWidget

from lekin_py.gui.common.actions import Command, Entries
from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.layouts import fill, side_by_side
from lekin_py.gui.common.tables import flat_list
from lekin_py.gui.common.widgets import as_tooltip, ask, label, one_line, sentence
from lekin_py.gui.programs.entry_dialog import EntryDialog
from lekin_py.gui.programs.keeper import Program, Programs

_ABOUT = "Programs in any language that read and write LEKIN’s files. Each appears in the toolbar’s list of methods."


class ListDialog(Dialog):
    """Lists the programs, and adds, edits and removes them."""

    def __init__(self, parent: QWidget, keeper: Programs) -> None:
        super().__init__(parent, "External programs")
        self.resize(720, 340)
        self._keeper = keeper
        self.table = flat_list("Name", "Files", "Command")
        self.table.setColumnWidth(0, 150)
        self.table.itemActivated.connect(self._edit)
        self.table.currentItemChanged.connect(self._show_choice)
        self.fault = label(role="bad", wrap=True)
        self.add, self.edit, self.remove = QPushButton("&Add…"), QPushButton("&Edit…"), QPushButton("&Remove")
        side = QVBoxLayout()
        for button, act in ((self.add, self._add), (self.edit, self._edit), (self.remove, self._remove)):
            button.setAutoDefault(False)
            button.clicked.connect(act)
            side.addWidget(button)
        side.addStretch()
        middle = side_by_side(self.table, side, growing=[self.table])
        self.buttons = button_box(self, Button.Close)
        self.buttons.button(Button.Close).setAutoDefault(False)
        fill(QVBoxLayout(self), label(_ABOUT, "faint", wrap=True), middle, self.fault, self.buttons, growing=[middle])
        self._fill(0)

    @property
    def _place(self) -> int:
        return self.table.currentIndex().row()

    def _fill(self, place: int) -> None:
        self.table.clear()
        for program in self._keeper.programs:
            files = "Regular" if program.regular_files else "Generic"
            item = QTreeWidgetItem(self.table, [one_line(program.name), files, one_line(program.command)])
            item.setToolTip(2, as_tooltip(program.command))
        if chosen := self.table.topLevelItem(min(place, len(self._keeper.programs) - 1)):
            self.table.setCurrentItem(chosen)
        self._show_choice()

    def _chosen(self) -> Program | None:
        programs = self._keeper.programs
        return programs[self._place] if 0 <= self._place < len(programs) else None

    def _show_choice(self) -> None:
        chosen = self._chosen()
        self.edit.setEnabled(chosen is not None)
        self.remove.setEnabled(chosen is not None)
        self.fault.setText(sentence(self._keeper.faults.get(chosen, "")) if chosen else "")
        self.fault.setVisible(bool(self.fault.text()))

    def _add(self) -> None:
        self._ask(None, len(self._keeper.programs))

    def _edit(self) -> None:
        if chosen := self._chosen():
            self._ask(chosen, self._place)

    def _ask(self, old: Program | None, place: int) -> None:
        if run_dialog(EntryDialog(self, old, lambda new: self._keeper.save(new, old))):
            self._fill(place)

    def _remove(self) -> None:
        chosen = self._chosen()
        if chosen and ask(self, f"Remove “{chosen.name}” from the list?", "Its files stay where they are.", "Remove"):
            self._keeper.remove(chosen)
            self._fill(self._place)


def program_commands(window: QWidget, programs: Programs) -> Entries:
    """The external programs' entry in the menu bar."""
    return [Command("external-programs", "&External programs…", lambda: run_dialog(ListDialog(window, programs)))]
