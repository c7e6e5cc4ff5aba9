"""Where the table's jobs go: into a new shop, or into the open one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QRadioButton, QWidget

from lekin_py.gui.common.widgets import label, shortened
from lekin_py.workspace.workspace import Workspace

Purpose = Literal["update", "add", "new"]


@dataclass(frozen=True)
class OpenShop:
    """The shop that is open when an import begins.

    `may_close` asks about its unsaved work. The dialog begins with the `purpose`.
    """

    workspace: Workspace
    may_close: Callable[[], bool]
    purpose: Purpose


class Destination(QWidget):
    """The choice between updating the open shop from all its orders or from some, and making a new shop."""

    changed = Signal()

    def __init__(self, open_shop: OpenShop | None, parent: QWidget) -> None:
        super().__init__(parent)
        self._open = open_shop
        self.whole = QRadioButton("&Update it: these are all open orders")
        self.some = QRadioButton("Update it: these are &only some")
        self.new = QRadioButton("Close it and make a &new shop")
        self.whole.setToolTip("Jobs that have left the table are finished or cancelled, and the table is remembered")
        self.some.setToolTip("Jobs that are not in the table stay as they are, and the table is not remembered")
        layout, group = QHBoxLayout(self), QButtonGroup(self)
        layout.setContentsMargins(0, 0, 0, 4)
        layout.setSpacing(16)
        layout.addWidget(label(f"{shortened(open_shop.workspace.title)} is open:" if open_shop else "", "heading"))
        for button in (self.whole, self.some, self.new):
            group.addButton(button)
            layout.addWidget(button)
        layout.addStretch()
        buttons = {"update": self.whole, "add": self.some, "new": self.new}
        buttons[open_shop.purpose if open_shop else "new"].setChecked(True)
        group.buttonToggled.connect(self._tell)
        self.setVisible(open_shop is not None)

    def _tell(self, _: QRadioButton, is_checked: bool) -> None:
        if is_checked:
            self.changed.emit()

    @property
    def target(self) -> Workspace | None:
        """The workspace to update, or None for a new shop."""
        return None if self._open is None or self.new.isChecked() else self._open.workspace

    def is_free(self) -> bool:
        """Whether the import may go ahead. A new shop replaces the open one, which may have to be saved first."""
        return self._open is None or self.target is not None or self._open.may_close()
