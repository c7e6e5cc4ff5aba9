import threading
from functools import cache

import pytest
from PySide6.QtCore import QSettings

from lekin_py import read
from lekin_py.gui.shell import welcome
from lekin_py.gui.shell.main_window import MainWindow
from lekin_py.workspace.solver.client import Solver

read_once = cache(read)


@pytest.fixture(autouse=True)
def own_log(monkeypatch, tmp_path_factory):
    monkeypatch.setenv("LEKIN_PY_LOGS", str(folder := tmp_path_factory.mktemp("logs")))
    return folder / "errors.log"


@pytest.fixture(scope="session")
def warm_solver():
    """A solver's process takes over a second to start, so one serves window after window until a test ends it."""
    yield (solver := Solver())
    solver.close()


@pytest.fixture
def window(qapp, qtbot, tmp_path, monkeypatch, warm_solver):
    qapp.setStyleSheet("")  # as at a real start; a window takes twice as long to build under the last one's
    qapp.setStyle("Fusion")
    monkeypatch.setattr(welcome, "read", read_once)
    warm_solver.warm_up()
    threads, process = set(threading.enumerate()), warm_solver.process_id
    window = MainWindow(QSettings(str(tmp_path / "settings.ini"), QSettings.Format.IniFormat))
    own_solver, window.runner.solver = window.runner.solver, warm_solver
    window.resize(1366, 768)
    with qtbot.waitActive(window):
        window.show()
        window.activateWindow()
    yield window
    if warm_solver.process_id == process and not warm_solver.is_running:
        window.runner.solver = own_solver
    window.documents.may_close = lambda: True
    window.close()
    window.deleteLater()
    qapp.clipboard().clear()  # the off-screen platform crashes at exit while it holds data
    qtbot.wait(1)
    assert set(threading.enumerate()) <= threads
