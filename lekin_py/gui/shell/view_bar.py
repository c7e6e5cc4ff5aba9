"""The slim bar above the Gantt chart: what the rows are, and the zoom."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QToolBar

from lekin_py.gui.common.actions import Actions
from lekin_py.gui.common.layouts import spacer


def view_bar(commands: Actions) -> QToolBar:
    bar = QToolBar()
    bar.setProperty("role", "slim")
    bar.setIconSize(QSize(16, 16))
    bar.addActions([commands[name] for name in ("rows-machines", "rows-jobs", "rows-workers", "rows-tools")])
    bar.addSeparator()
    bar.addActions([commands["critical-path"], commands["show-published"]])
    bar.addWidget(spacer())
    bar.addActions([commands[name] for name in ("progress-due", "set-now", "lock", "close-gaps")])
    bar.addSeparator()
    bar.addActions([commands[name] for name in ("zoom-in", "zoom-out", "fit")])
    return bar
