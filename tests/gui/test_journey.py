from PySide6.QtWidgets import QApplication

from lekin_py import Document, Shop
from lekin_py.gui.shell.main_window import MainWindow
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import bar_centre, choose_file, click, drag_bar, optimize, press, times_in
from tests.support.editing import build_assembly_shop


def test_from_nothing_to_six_logged_schedules_and_back_from_the_file(qtbot, window, tmp_path, compiled):
    desk = window.desk
    desk.open(Workspace(Document(Shop([], []))))
    build_assembly_shop(qtbot, window)
    press(window, "F7")
    optimize(qtbot, window)
    assert "optimal" in window.status.summary.text()
    best = times_in(window)
    press(window, "Ctrl+L")

    def drag_to_the_other_end(job, operation, row):
        drag_bar(window, job, operation, row, 0.1 if times_in(window)[f"{job}/{operation}"][0] else 10)

    drag_to_the_other_end("Table", "1", 0)
    assert times_in(window) != best
    drag_bar(window, "Table", "1", 2, 1)
    assert "Table/1 cannot run on" in window.banner.message.text()
    press(window, "Ctrl+Z")
    assert times_in(window) == best

    for job, operation, row in [("Table", "1", 0), ("Chair", "2", 1), ("Table", "1", 0)]:
        QApplication.processEvents()
        drag_to_the_other_end(job, operation, row)
        press(window, "Ctrl+L")
    for job in ("Table", "Chair"):
        click(window.gantt.canvas.viewport(), bar_centre(window, job, "3"))
        press(window, "Alt+Down")
        press(window, "Ctrl+L")
    assert len(desk.state.log) == 6
    press(window, "Ctrl+K")

    press(window, "F8")
    qtbot.wait(1)
    log_book = window.docks.panels["Log book"]
    click(log_book.table.viewport(), log_book.table.visualItemRect(log_book.table.item(0, 0)).center())
    click(log_book.buttons["log-compare"])
    assert window.gantt.lower_canvas.isVisible()
    assert window.gantt.lower_canvas.bars.timetable is desk.workspace.timetable_of(desk.state.log[0])

    choose_file(tmp_path / "furniture")
    press(window, "Ctrl+S")
    saved = desk.workspace.document()
    assert window.close()

    again = MainWindow(window.settings)
    again.commands["recent-0"].trigger()
    assert again.desk.workspace.document() == saved
    assert len(again.desk.state.current.sequences.locked) == 3
    again.close()
    again.deleteLater()
