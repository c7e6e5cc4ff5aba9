"""The base of the windows around the Gantt chart."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, SignalInstance
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QWidget

from lekin_py.gui.common.actions import Actions, Entries
from lekin_py.gui.common.desk import Desk
from lekin_py.gui.common.widgets import label


class Panel(QWidget):
    """The base of a docked window. It calls `refresh` on the signals given to `refresh_on`.

    A panel that is closed, or behind another tab, does no work until it is in view again.
    """

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self.desk = desk
        self._is_stale = True
        self._is_in_front = True

    def sizeHint(self) -> QSize:
        """The size of a dock that opens outside of its layout."""
        return QSize(360, 240)

    def refresh_on(self, signals: Sequence[SignalInstance]) -> None:
        for signal in signals:
            signal.connect(self._invalidate)

    def refresh(self) -> None:
        """Show the desk's present state."""
        raise NotImplementedError

    def commands(self) -> Entries:
        """The panel's entries for the menu bar. They must work while the panel is hidden."""
        return []

    def use_commands(self, actions: Actions) -> None:
        """Put some of the menus' actions on buttons. It is called once the menus are built."""

    def reveal(self) -> None:
        """Bring the panel's dock to the front."""
        if (dock := self.parentWidget()) is not None:
            dock.show()
            dock.raise_()
        self.set_in_front(True)

    def set_in_front(self, is_in_front: bool) -> None:
        self._is_in_front = is_in_front
        self._catch_up()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def _invalidate(self) -> None:
        self._is_stale = True
        self._catch_up()

    def _catch_up(self) -> None:
        if self._is_stale and self._is_in_front and self.isVisible():
            self._is_stale = False
            self.refresh()


def hint(text: str = "") -> QLabel:
    """A label for what an empty view says to do next."""
    widget = label(text, "faint", wrap=True)
    widget.setAlignment(Qt.AlignmentFlag.AlignCenter)
    widget.setMargin(16)
    return widget
