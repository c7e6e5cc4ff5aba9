"""The window at 32,000 operations. It uses the display if there is one (run it under xvfb-run on a server)."""

import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path

import numpy as np
import pyqtgraph as pg
import shops
from PySide6.QtCore import QEvent, QPointF, QSettings, Qt, QTimer
from PySide6.QtGui import QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import lekin_py
from lekin_py.engine.runtime.memory import collect_garbage_rarely
from lekin_py.gui.shell.main_window import MainWindow

LEFT, NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
FIRST_PAINT = """
import os, sys
from lekin_py.gui.shell.welcome import SampleCard
SampleCard.paintEvent = lambda *_: os._exit(0)
from lekin_py.cli.main import main
sys.argv = ["lekin-py"]
main()
"""


def seconds(action):
    began = time.perf_counter()
    action()
    QApplication.processEvents()
    return time.perf_counter() - began


def frames(show, viewport, end):
    """Milliseconds for each frame, zooming from the whole schedule to a fiftieth of it and then panning."""
    views = [(0, end * 0.9**step) for step in range(38)] + [(end * n / 200, end * (n + 20) / 200) for n in range(20)]
    return [1000 * seconds(lambda view=view: (show(*view), viewport.update())) for view in views]


def bar_graph_frames(bars, size):
    plot = pg.PlotWidget()
    brushes = np.array([pg.mkBrush(color) for color in bars.looks.colors])[bars.looks.color]
    plot.addItem(pg.BarGraphItem(x0=bars.start, x1=bars.end, y=bars.row, height=0.8, brushes=brushes, pen=None))
    plot.resize(size)
    plot.show()
    QTest.qWaitForWindowExposed(plot)
    found = frames(plot.setXRange, plot.viewport(), bars.end.max())
    plot.close()
    return found


def drop_milliseconds(window, place, rest):
    """Unless the pointer rests long enough for the preview, the drop includes the re-timing."""
    canvas, timetable = window.gantt.canvas, window.desk.shown
    batches = timetable.sequences.machines[3]
    operation, following = batches[place][0], batches[place + 1][0]
    canvas.show_times(timetable.start[operation] - 1000, timetable.start[operation] + 1000)
    start, end = canvas.frame.box(canvas.bars, operation).center(), canvas.frame.box(canvas.bars, following).center()
    QTest.mousePress(canvas.viewport(), LEFT, NO_KEYS, start.toPoint())
    for point in (start + QPointF(30, 0), end + QPointF(1, 0)):
        QApplication.sendEvent(canvas.viewport(), QMouseEvent(QEvent.Type.MouseMove, point, point, LEFT, LEFT, NO_KEYS))
    if rest:
        QTest.qWait(rest)
    found = 1000 * seconds(lambda: QTest.mouseRelease(canvas.viewport(), LEFT, NO_KEYS, end.toPoint()))
    return found if window.desk.shown is not timetable else None


def longest_stall(window):
    beats, timer = [], QTimer(interval=2)
    timer.timeout.connect(lambda: beats.append(time.perf_counter()))
    timer.start()
    QTest.qWait(10)
    window.controls.toggle()
    window.runner.running_changed.connect(lambda: QTimer.singleShot(100, lambda: QApplication.exit(0)))
    QApplication.exec()
    return 1000 * max(later - earlier for earlier, later in pairwise(beats))


def main():
    collect_garbage_rarely()  # as the command line does
    application = QApplication(["lekin-py", "-style", "Fusion"])
    start_up = min(seconds(lambda: subprocess.run([sys.executable, "-c", FIRST_PAINT], check=True)) for _ in range(2))
    print(f"| From the command to the window | {start_up:.1f} s |")
    with tempfile.TemporaryDirectory() as folder:
        shop = shops.job_shop(1600, 20, due_dates=True)
        lekin_py.write(
            path := Path(folder, "large.lekin.json"), lekin_py.Document(shop, lekin_py.solve(shop, "lpt").schedule)
        )
        window = MainWindow(QSettings(f"{folder}/settings.ini", QSettings.Format.IniFormat))
        window.resize(1366, 730)
        window.show()
        QTest.qWaitForWindowExposed(window)
        print(f"| Opening the file, with a schedule | {seconds(lambda: window.documents.open(path)):.1f} s |")
        canvas = window.gantt.canvas
        ours, theirs = (
            frames(canvas.show_times, canvas.viewport(), canvas.bars.end.max()),
            bar_graph_frames(canvas.bars, canvas.size()),
        )
        for name, found in (("A frame while zooming or panning", ours), ("The same with `BarGraphItem`", theirs)):
            print(f"| {name} | median {statistics.median(found):.0f} ms, worst {max(found):.0f} ms |")
        for name, rest in (("A drop without a preview, re-timed and drawn", 0), ("A drop after the preview", 600)):
            drops = [drop_milliseconds(window, place + rest, rest) for place in range(100, 600, 100)]
            drops = list(filter(None, drops))
            print(f"| {name} | median {statistics.median(drops):.0f} ms, worst {max(drops):.0f} ms |")
        window.desk.select()
        canvas.fit()
        window.runner.solver.warm_up()
        QTest.qWait(5000)
        print(f"| The longest stall while `auto` runs | {longest_stall(window):.0f} ms |")
        window.documents.may_close = lambda: True
        window.close()
    application.quit()


if __name__ == "__main__":
    main()
