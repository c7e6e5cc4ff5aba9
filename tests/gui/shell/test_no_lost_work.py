import errno
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from lekin_py import read, write
from lekin_py.engine.run.settings import Settings
from lekin_py.workspace.solver import child as solver_child
from lekin_py.workspace.solver.messages import Request
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import answer, choose_file, click, in_next_dialog
from tests.support.shops import job_shop

FIRST, MINE, THEIRS = (job_shop([("A", time)]) for time in (1, 2, 3))
WITHOUT_CONSOLE = """
import os, sys, threading
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication, QWidget
from lekin_py.cli.main import window_main
from lekin_py.gui import application
from lekin_py.gui.shell.unexpected import ErrorDialog
from tests.support.shops import job_shop

QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, os.path.dirname(sys.argv[1]))
report, sys.stdout, sys.stderr = sys.stdout, None, None
"""
FAULTS = """
class Faulty(QWidget):
    paints = 0
    def paintEvent(self, event):
        painter = QPainter(self)
        Faulty.paints += 1
        raise KeyError("in painting")

def use(window):
    yield window.desk.edit_shop("Edit", job_shop([("A", 2)]))
    for cause in (
        lambda: QTimer.singleShot(0, lambda: 1 / 0),
        lambda: threading.Thread(target=lambda: int("<b>x")).start(),
        lambda: (widget := Faulty(window)).show() or timer.timeout.connect(widget.update),
    ):
        yield cause()
        while not (dialog := QApplication.activeModalWidget()):
            yield
        dialog.copy_button.click()
        last_word = QApplication.clipboard().text().split()[-1]
        print(window.recovery.draft.path.exists(), dialog.message.text()[:17], last_word, file=report)
        dialog.reject()
    while Faulty.paints < 20:
        yield
    print(len(window.findChildren(ErrorDialog)), window.banner.message.text()[:38], file=report, flush=True)
    os._exit(0)

class Window(application.MainWindow):
    def show(self):
        global timer
        super().show()
        self.recovery._timer.setInterval(600_000)
        steps, timer = use(self), QTimer(interval=5)
        timer.timeout.connect(lambda: self.desk.is_open and next(steps))
        timer.start()

application.MainWindow = Window
"""
FAILS_TO_START = """
application.MainWindow = lambda settings: 1 / 0
ErrorDialog.exec = lambda dialog: print(dialog.message.text(), file=report, flush=True)
"""


@pytest.fixture
def file(tmp_path):
    write(path := tmp_path / "plan.lekin.json", FIRST)
    return path


@pytest.fixture
def edited(window, file):
    window.documents.open(file)
    window.desk.edit_shop("Edit", MINE)
    return window


def change_keeping_time_and_size(file):
    before = file.stat()
    write(file, THEIRS)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_a_changed_file_is_overwritten_only_on_request(edited, file):
    change_keeping_time_and_size(file)
    answer("Cancel")
    assert (edited.documents.save(), read(file), edited.isWindowModified()) == (False, THEIRS, True)
    answer("Overwrite")
    assert (edited.documents.save(), read(file)) == (True, MINE)
    assert edited.desk.workspace.change_on_disk(file) is None


def test_both_versions_can_be_kept(edited, file):
    write(file, THEIRS)
    in_next_dialog(lambda box: choose_file(file.with_name("mine.lekin.json")) or click(box.defaultButton()))
    assert edited.documents.save()
    assert (read(file), read(file.with_name("mine.lekin.json"))) == (THEIRS, MINE)


def test_a_deleted_file_is_noticed_and_a_touched_one_is_not(edited, file):
    write(file, FIRST)
    assert edited.desk.workspace.change_on_disk(file) is None
    file.unlink()
    answer("Save it there again")
    assert (edited.documents.save(), read(file)) == (True, MINE)


def test_a_recovered_draft_knows_its_file(edited, file):
    assert edited.recovery.write_now()
    assert edited.recovery.draft.workspace().change_on_disk(file) is None
    change_keeping_time_and_size(file)
    assert edited.recovery.draft.workspace().change_on_disk(file) == "changed"
    write(edited.recovery.draft.path, THEIRS)  # as if a kill had come between the copy and its note
    assert edited.recovery.draft.workspace().save_path is None


def test_a_recovered_part_of_a_file_is_not_saved_over_the_whole(edited, file):
    edited.desk.open(Workspace(edited.desk.workspace.document(), file, is_unsaved=True, is_whole=False))
    assert edited.recovery.write_now()
    recovered = edited.recovery.draft.workspace()
    assert (recovered.source, recovered.save_path) == (file, None)


def test_a_failed_save_keeps_the_work_and_says_why(edited, file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    answer("Save")
    assert (edited.close(), edited.isWindowModified(), read(file)) == (False, True, FIRST)
    assert "plan.lekin.json: cannot be saved: the disk is full" in edited.banner.message.text()
    assert not edited.recovery.write_now()


def test_a_file_of_a_newer_version_is_refused_by_name(window, file):
    file.write_text('{"format": "lekin-py", "version": 99, "robots": []}')
    window.documents.open(file)
    assert "plan.lekin.json: it has format version 99 and needs a newer" in window.banner.message.text()
    assert not window.desk.is_open


def launch(script, file):
    command = [sys.executable, "-c", f"{WITHOUT_CONSOLE}{script}window_main()", file]
    return subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[3], timeout=100)


def test_errors_in_slots_threads_and_painting_get_one_dialog_each(file, own_log):
    assert launch(FAULTS, file).stdout.splitlines() == [
        "True Your work is kept zero",
        "True Your work is kept '<b>x'",
        "True Your work is kept painting'",
        "3 An unexpected error has happened again",
    ]
    assert own_log.read_text().count("\n--- ") == 3
    assert [read(draft) for draft in file.parent.glob("lekin-py/recovery/*.json")] == [MINE]


def test_a_failure_to_start_is_shown_and_logged(file, own_log):
    done = launch(FAILS_TO_START, file)
    assert (done.returncode, str(own_log) in done.stdout, done.stderr) == (1, True, "")
    assert "ZeroDivisionError" in own_log.read_text()


def test_the_solver_logs_its_unexpected_errors(own_log):
    reply = solver_child._answer(b"", Request("spt", "makespan", Settings()), threading.Event(), None)
    assert str(own_log) in reply.message
    assert "Traceback" in own_log.read_text()
