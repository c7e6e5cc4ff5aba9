"""Where the table's jobs go: into a new shop, or into the open one."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QRadioButton, QWidget

from lekin_py.formats.tables.report import Understanding
from lekin_py.gui.common.widgets import label, shortened
from lekin_py.workspace.updating.update import Update, update_orders
from lekin_py.workspace.workspace import Workspace


@dataclass(frozen=True)
class OpenShop:
    """The shop that is open when an import begins.

    `may_close` asks about its unsaved work. If it `is_preferred`, the dialog begins with updating it.
    """

    workspace: Workspace
    may_close: Callable[[], bool]
    is_preferred: bool


class Destination(QWidget):
    """The choice between updating the open shop, replacing its jobs and making a new shop."""

    changed = Signal()

    def __init__(self, open_shop: OpenShop | None, parent: QWidget) -> None:
        super().__init__(parent)
        self._open = open_shop
        self.merge = QRadioButton("&Update its jobs and add the new ones")
        self.replace = QRadioButton("Replace &all its jobs")
        self.new = QRadioButton("Close it and make a &new shop")
        kept = "Machines, calendars, changeovers, crews and maintenance stay"
        self.merge.setToolTip(f"{kept}, and so do jobs that are not in the table")
        self.replace.setToolTip(f"{kept}, and so do jobs that are under way")
        layout, group = QHBoxLayout(self), QButtonGroup(self)
        layout.setContentsMargins(0, 0, 0, 4)
        layout.setSpacing(16)
        layout.addWidget(label(f"{shortened(open_shop.workspace.title)} is open:" if open_shop else "", "heading"))
        for button in (self.merge, self.replace, self.new):
            group.addButton(button)
            layout.addWidget(button)
        layout.addStretch()
        (self.merge if open_shop and open_shop.is_preferred else self.new).setChecked(True)
        group.buttonToggled.connect(self._tell)
        self.setVisible(open_shop is not None)

    def _tell(self, _: QRadioButton, is_checked: bool) -> None:
        if is_checked:
            self.changed.emit()

    @property
    def _target(self) -> Workspace | None:
        return None if self._open is None or self.new.isChecked() else self._open.workspace

    def settled(self) -> dict[str, str]:
        """The choices that the open shop makes."""
        origin = self._target.state.shop.time.origin if self._target else None
        return {"start": origin} if origin else {}

    def update_from(self, found: Understanding) -> Update | None:
        if (target := self._target) is None or found.shop is None:
            return None
        return update_orders(target.state.shop, target.timetable, found.shop, found.sheets, self.replace.isChecked())

    def is_free(self) -> bool:
        """Whether the import may go ahead. A new shop replaces the open one, which may have to be saved first."""
        return self._open is None or self._target is not None or self._open.may_close()
