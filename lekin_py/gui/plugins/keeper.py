from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from lekin_py.gui.actions import Entries
from lekin_py.gui.desk import Desk


class Plugins:
    def __init__(self, desk: Desk, window: QWidget, settings: QSettings) -> None:
        self._desk, self._window, self._settings = desk, window, settings

    def commands(self) -> Entries:
        return []

    def close(self) -> None:
        pass
