import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from lekin_py import Job, Operation, Shop, write
from lekin_py.gui.shell.main_window import MainWindow
from tests.support.driving import (
    LEFT,
    NO_KEYS,
    answer,
    choose_file,
    drag_bar,
    in_next_dialog,
    open_scheduled,
    press,
    times_in,
)
from tests.support.shops import center, job_shop, sample

DOOMED = """
import sys
from pathlib import Path
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication
from lekin_py.gui.shell.main_window import MainWindow
from tests.support.driving import drag_bar

application = QApplication([])
window = MainWindow(QSettings(sys.argv[1], QSettings.Format.IniFormat))
window.show()
window.documents.open(Path(sys.argv[2]))
application.processEvents()
drag_bar(window, "J2", "1", 0, 1)
timer = QTimer(interval=20)
timer.timeout.connect(lambda: window.recovery.draft.path.exists() and print("kept", flush=True))
timer.start()
application.exec()
"""


def test_the_work_of_a_killed_application_comes_back(window, tmp_path):
    open_scheduled(window, job_shop([("A", 10)], [("A", 4)]))
    write(path := tmp_path / "plan.lekin.json", window.desk.workspace.document())
    command = [sys.executable, "-c", DOOMED, window.settings.fileName(), path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, cwd=Path(__file__).parents[3]) as doomed:
        try:
            assert doomed.stdout.readline().strip() == b"kept"
            assert window.recovery.orphans() == []
        finally:
            doomed.kill()
    answer("Recover")
    assert window.documents.offer_recovery(window.recovery)
    assert times_in(window) == {"J2/1": (0, 4), "J1/1": (4, 14)}
    assert (window.desk.workspace.save_path, window.isWindowModified()) == (path, True)
    answer("Save")
    assert window.close()
    assert list((tmp_path / "recovery").iterdir()) == []


def test_a_dropped_file_opens_and_is_remembered_with_the_layout(qtbot, window, tmp_path):
    write(path := tmp_path / "R&D.lekin.json", sample("job-shop"))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    QApplication.sendEvent(window, QDragEnterEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, NO_KEYS))
    QApplication.sendEvent(window, QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, LEFT, NO_KEYS))
    qtbot.waitUntil(lambda: window.desk.is_open)
    press(window, "F8")
    window.commands["show-load"].trigger()
    window.close()

    again = MainWindow(window.settings)
    again.show()
    assert again.commands["recent-0"].text().endswith("R&&D.lekin.json")
    again.commands["recent-0"].trigger()
    assert again.desk.state.shop == sample("job-shop")
    assert {title for title in again.docks.panels if again.docks.is_open(title)} == {
        "Objectives",
        "Gains and losses",
        "Search",
        "Log book",
        "Load",
    }
    again.close()
    again.deleteLater()


def test_every_layout_fits_a_small_screen_and_no_shortcut_is_used_twice(qtbot, window):
    open_scheduled(window, sample("factory"))
    window.resize(1366, 700)
    for key in ("F6", "F7", "F8"):
        press(window, key)
        qtbot.wait(1)
        assert (window.width(), window.height()) == (1366, 700)
        assert window.controls.button.isVisible()
    everywhere = (a for a in window.findChildren(QAction) if a.shortcutContext() == Qt.ShortcutContext.WindowShortcut)
    keys = [keys.toString() for action in everywhere for keys in action.shortcuts()]
    assert len(keys) == len(set(keys))


def test_two_charts_share_their_time_axis_and_count_what_moved(qtbot, window):
    open_scheduled(window, job_shop([("A", 10)], [("A", 4)], [("A", 2)]))
    press(window, "Ctrl+L")
    drag_bar(window, "J2", "1", 0, 1)
    window.desk.compare_with(0)
    qtbot.wait(1)
    window.gantt.lower_canvas.zoom(2)
    upper, lower = window.gantt.canvas.frame, window.gantt.lower_canvas.frame
    assert (upper.x(5.0), upper.x(9.0)) == (lower.x(5.0), lower.x(9.0))
    assert "Moved: 2 operations" in window.gantt.caption.text()


def test_charts_and_dispatch_lists_leave_the_window(window, tmp_path):
    open_scheduled(
        window, Shop([center("<Saw>"), center("Idle")], [Job("R&D", [Operation("<Saw>", 3, setup=1)], due=9)])
    )
    for command, name in (("export-chart", "a.svg"), ("export-lists", "a.html"), ("export-lists", "a.pdf")):
        choose_file(tmp_path / name)
        window.commands[command].trigger()
    assert "R&D" in {element.text for element in ElementTree.parse(tmp_path / "a.svg").iter()}
    page = (tmp_path / "a.html").read_text()
    assert ("&lt;Saw&gt;</h2>" in page, "Idle" in page) == (True, False)
    assert "<tr><td>1</td><td>R&amp;D</td><td>1</td><td>0</td><td>1</td><td>3</td><td>4</td><td>9</td></tr>" in page
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")


def test_printing_gives_a_page_for_the_chart_and_one_for_each_machine(window, tmp_path):
    def to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.done(1)

    open_scheduled(window, sample("job-shop"))
    for command, pages in (("print-chart", 1), ("print-lists", 5)):
        in_next_dialog(to_file)
        window.commands[command].trigger()
        assert (tmp_path / "printed.pdf").read_bytes().count(b"/Type /Page\n") == pages
