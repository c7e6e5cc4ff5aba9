"""The question on restoring a scenario: which of its changes to the shop shall come along."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QDialogButtonBox, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import Button, Dialog, button_box, run_dialog
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import as_tooltip, bolded, label, one_line, sentence, set_style, shortened
from lekin_py.model.errors import InputError
from lekin_py.model.scenarios.changes import Change, Topic
from lekin_py.model.shop.shop import Shop
from lekin_py.model.text.formatting import count_text
from lekin_py.workspace.log_book.restoring import Offer, brought_along, offers

_HEADINGS = {
    Topic.MORE_CAPACITY: "Machines, people and hours",
    Topic.RESOURCES: "Machines, people and hours",
    Topic.ROUTES: "Routes",
    Topic.MORE_ORDERS: "Orders that only it has: tick to add them",
    Topic.FEWER_ORDERS: "Orders that it lacks: tick to delete them",
    Topic.ORDER_DATA: "Orders' data and maintenance",
    Topic.FEWER_STOPS: "Down times, absences and holidays that it lacks: tick to delete them",
    Topic.TIME_SCALE: "Time scale",
    Topic.LABELS: "Notes, colours and the catalogue",
}
_MOST_SHOWN_AT_FIRST = 6
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class RestoreDialog(Dialog):
    """Lists a scenario's changes by topic, each with a tick."""

    def __init__(self, parent: QWidget, name: str, shop: Shop, offered: Sequence[Offer]) -> None:
        super().__init__(parent, "Restore a scenario")
        self._shop = shop
        self.tree, self.note = QTreeWidget(), label(role="faint", wrap=True)
        self.tree.setHeaderHidden(True)
        self.tree.setUniformRowHeights(True)
        self.tree.setAccessibleName("Changes to bring along")
        self.rows = self._list([offer for offer in offered if offer.is_possible])
        buttons = button_box(self)
        self.ok = buttons.button(Button.Ok)
        self.schedule_only = buttons.addButton("&Only the schedule", QDialogButtonBox.ButtonRole.ActionRole)
        self.schedule_only.setToolTip("Leave the shop as it is, and fit the schedule to it")
        self.schedule_only.clicked.connect(self._take_none)
        heading = label(f"“{shortened(name)}” was made for another shop. Tick what shall come along.", "heading", True)
        barred = [offer.change for offer in offered if not offer.is_possible]
        begun = sum(change.topic is not Topic.PROGRESS for change in barred)
        self.facts = label(
            "All progress from the floor stays as it is."
            + f" That rules out {count_text(begun, 'change')} to work that has begun." * bool(begun),
            wrap=True,
        )
        fill(QVBoxLayout(self), heading, self.tree, self.facts, self.note, buttons, growing=[self.tree])
        self.facts.setVisible(bool(barred))
        self.resize(640, 400)
        # A tick on a heading changes all its rows, which are then checked once.
        self._checker = QTimer(self, singleShot=True, interval=0)
        self._checker.timeout.connect(self._check)
        self.tree.itemChanged.connect(lambda: self._checker.start())
        self._check()

    def _list(self, offered: Sequence[Offer]) -> list[tuple[QTreeWidgetItem, Change]]:
        groups, rows = dict[str, QTreeWidgetItem](), []
        for change, _, is_advised in offered:
            if (heading := _HEADINGS[change.topic]) not in groups:
                group = groups[heading] = QTreeWidgetItem([heading])
                group.setFlags(group.flags() | Qt.ItemFlag.ItemIsAutoTristate)
                group.setFont(0, bolded(self.font()))
            item = QTreeWidgetItem([one_line(change.text)])
            item.setToolTip(0, as_tooltip(change.text))
            item.setCheckState(0, _TICKED if is_advised else _UNTICKED)
            groups[heading].addChild(item)
            rows.append((item, change))
        for heading, group in groups.items():
            self.tree.addTopLevelItem(group)
            group.setText(0, f"{heading} ({group.childCount():,})")
            group.setExpanded(group.childCount() <= _MOST_SHOWN_AT_FIRST or group.checkState(0) != _UNTICKED)
        return rows

    @property
    def taken(self) -> list[Change]:
        return [change for item, change in self.rows if item.checkState(0) == _TICKED]

    def _check(self) -> None:
        taken, fault = self.taken, ""
        try:
            brought_along(self._shop, taken)
        except InputError as error:
            fault = f"These do not go together. {sentence(str(error))}."
        self.note.setText(fault or "What is not ticked stays as it is now. Undo takes it all back.")
        set_style(self.note, "bad" if fault else "faint")
        self.ok.setText(f"Restore with {count_text(len(taken), 'change')}" if taken else "Restore")
        self.ok.setEnabled(not fault)
        self.schedule_only.setEnabled(bool(taken))

    def _take_none(self) -> None:
        for item, _ in self.rows:
            item.setCheckState(0, _UNTICKED)
        self.accept()


def choose_changes(parent: QWidget, name: str, shop: Shop, changes: Sequence[Change]) -> list[Change] | None:
    """Ask which changes shall come along, if any can. None is Cancel."""
    offered = offers(shop, changes)
    if not any(offer.is_possible for offer in offered):
        return []
    dialog = RestoreDialog(parent, name, shop, offered)
    return dialog.taken if run_dialog(dialog) else None
