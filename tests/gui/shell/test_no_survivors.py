"""The application is killed outright while its children work."""

import os
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from lekin_py import write
from tests.support import plugins
from tests.support.programs import HANGS, command_for, is_gone, wait_until
from tests.support.shops import sample

WINDOW = """
import sys
from pathlib import Path
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from lekin_py.gui.shell.main_window import MainWindow
from lekin_py.gui.programs.keeper import Program

application = QApplication([])
window = MainWindow(QSettings("settings.ini", QSettings.Format.IniFormat))
window.documents.open(Path("shop.json"))
if sys.argv[1] == "program":
    window.programs.save(Program("mine", sys.argv[2]))
    window.runner.start("mine", 600, {})
else:
    window.runner.start("auto", 600, {})
application.exec()
"""
# The sum never lets another thread of its process run.
BUSY = plugins.method("open(os.path.join(os.path.dirname(__file__), 'busy'), 'w').close()\nsum(range(10**14))")


def is_compiling(process):
    with suppress(psutil.Error):
        return any("lekin_py.engine.runtime.compiling" in child.cmdline() for child in process.children(recursive=True))


@pytest.mark.parametrize(
    ("parent", "work"),
    [
        ("window", "compiler"),
        ("window", "program"),
        ("solve", "compiler"),
        ("solve", "plug-in"),
        ("compare", "program"),
    ],
)
def test_no_child_outlives_a_killed_application(tmp_path, parent, work):
    write(tmp_path / "shop.json", sample("job-shop"))
    (tmp_path / "busy.py").write_text(BUSY)
    program = command_for(tmp_path, HANGS)
    method, flags = {
        "compiler": ("local-search", []),
        "plug-in": ("mine", ["--plugin", "busy.py"]),
        "program": ("program", ["--program", program]),
    }[work]
    choice = "--method" if parent == "solve" else "--methods"
    arguments = ["-m", "lekin_py", parent, "shop.json", choice, method, "--time-limit", "600", *flags]
    command = [sys.executable, *(["-c", WINDOW, work, program] if parent == "window" else arguments)]
    empty_cache = {"LEKIN_PY_CACHE": str(tmp_path / "cache")}
    with psutil.Popen(command, cwd=tmp_path, env=os.environ | empty_cache, stdout=subprocess.DEVNULL) as doomed:
        try:
            sign = tmp_path / ("busy" if work == "plug-in" else "family")
            wait_until(lambda: is_gone(doomed.pid) or (is_compiling(doomed) if work == "compiler" else sign.exists()))
            assert not is_gone(doomed.pid)
            family = doomed.children(recursive=True)
            if work == "program":
                family += [psutil.Process(int(word)) for word in sign.read_text().split()]
        finally:
            doomed.kill()
    assert family
    with suppress(AssertionError):
        wait_until(lambda: all(is_gone(member.pid) for member in family))
    survivors = {member: member.cmdline() for member in family if not is_gone(member.pid)}
    for member in survivors:
        member.kill()
    assert not survivors
