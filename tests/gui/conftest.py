import threading

import pytest
from PySide6.QtCore import QSettings

from lekin_py.gui.shell.main_window import MainWindow


@pytest.fixture(autouse=True)
def own_log(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("LEKIN_PY_LOGS", str(folder := tmp_path_factory.mktemp("logs")))
    return folder / "errors.log"


@pytest.fixture
def window(qapp, qtbot, tmp_path):
    qapp.setStyle("Fusion")
    threads = set(threading.enumerate())
    window = MainWindow(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))
    window.resize(1366, 768)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield window
    window.documents.may_close = lambda: True
    window.close()
    window.deleteLater()
    qapp.clipboard().clear()  # the off-screen platform crashes at exit while it holds data
    qtbot.wait(1)
    assert set(threading.enumerate()) <= threads
