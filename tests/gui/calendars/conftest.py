import pytest
from PySide6.QtWidgets import QApplication

from tests.support.calendars.works import WORKS
from tests.support.driving import open_scheduled, press


@pytest.fixture
def panel(window):
    open_scheduled(window, WORKS)
    press(window, "F9")
    QApplication.processEvents()
    return window.docks.panels["Calendar"]
