"""Screenshots of every window, light and dark: python docs/screenshots.py [FOLDER]

With a folder, all of them go there. Without one, those that the manual uses go into docs/images.
"""

import sys
import tempfile
from pathlib import Path

from msgspec.structs import replace
from PySide6.QtCore import QEvent, QPointF, QSettings, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lekin_py
from lekin_py.gui.shell.main_window import MainWindow
from lekin_py.shipped import SAMPLE_SHOPS
from lekin_py.workspace.workspace import Workspace

IN_THE_MANUAL = {"schedule-light", "edit-light", "drag-light", "compare-dark", "morning-light"}
LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def optimize(window, seconds):
    window.controls.time_limit.setValue(seconds)
    window.controls.toggle()
    while window.runner.is_running:
        QTest.qWait(50)


def open_sample(window, name, *methods):
    document = lekin_py.read_document(SAMPLE_SHOPS / f"{name}.lekin.json")
    log = [replace(lekin_py.solve(document.shop, method, time_limit=2).schedule, name=method) for method in methods]
    window.desk.open(Workspace(replace(document, log=log)))


def hold_drag(window, job, operation, pixels):
    canvas = window.gantt.canvas
    start = canvas.frame.box(canvas.bars, window.desk.problem.operation_numbers[job, operation]).center()
    QTest.mousePress(canvas.viewport(), LEFT, NO_KEYS, start.toPoint())
    end = start + QPointF(pixels, 8)
    QApplication.sendEvent(canvas.viewport(), QMouseEvent(QEvent.Type.MouseMove, end, end, LEFT, LEFT, NO_KEYS))


def scenes(window):
    """Sets each scene, and gives its name."""
    desk = window.desk
    yield "welcome"
    desk.open(Workspace(lekin_py.Document(lekin_py.Shop([], []))))
    for layout in ("Edit shop", "Compare", "Schedule"):
        window.arrange(layout)
        yield f"empty-{layout.split()[0].lower()}"
    open_sample(window, "factory", "edd", "atcs", "wspt", "fcfs")
    optimize(window, 4)
    yield "schedule"
    for title in ("Sequence", "Load", "Search"):
        window.docks.panels[title].reveal()
        yield title.lower()
    for view in ("month", "week"):
        window.commands[f"calendar-{view}"].trigger()
        yield f"calendar-{view}"
    window.arrange("Schedule")
    desk.select(desk.state.shop.jobs[20].id)
    yield "job-timing"
    desk.select()
    for rows in ("jobs", "workers"):
        window.commands[f"rows-{rows}"].trigger()
        yield rows
    window.commands["rows-machines"].trigger()
    monday = lekin_py.read_document(SAMPLE_SHOPS / "mondays-plan.lekin.json")
    tuesday = lekin_py.update_from_table(monday, monday.source.path)
    desk.open(Workspace(tuesday.document))
    optimize(window, 4)
    yield "morning"
    open_sample(window, "assembly-shop", "edd", "spt", "atcs", "auto")
    window.arrange("Compare")
    desk.compare_with(3)
    yield "compare"
    window.docks.panels["Gains and losses"].reveal()
    yield "gains"
    desk.compare_with(None)
    window.arrange("Edit shop")
    window.docks.panels["Routing"].reveal()
    desk.select("Armchair", "assemble")
    yield "edit"
    window.arrange("Schedule")
    desk.select("Stool", "sand seat")
    window.commands["lock"].trigger()
    desk.select()
    QTest.qWait(50)
    hold_drag(window, "Desk", "turn legs", -230)
    yield "drag"


def main(folder):
    application = QApplication(["lekin-py", "-platform", "offscreen", "-style", "Fusion"])
    with tempfile.TemporaryDirectory() as scratch:
        window = MainWindow(QSettings(f"{scratch}/settings.ini", QSettings.Format.IniFormat))
        window.resize(1366, 730)
        window.show()
        for scene in scenes(window):
            for theme in ("light", "dark"):
                if folder or f"{scene}-{theme}" in IN_THE_MANUAL:
                    window.set_theme(theme)
                    QTest.qWait(80)
                    window.grab().save(str(Path(folder or Path(__file__).parent / "images", f"{scene}-{theme}.png")))
        window.documents.may_close = lambda: True
        window.close()
    application.quit()


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else None)
