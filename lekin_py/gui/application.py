"""Starting the window."""

import signal
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication

from lekin_py.gui.main_window import MainWindow
from lekin_py.gui.theme import application_icon


def run_window(file: Path | None) -> None:
    application = QApplication(["lekin-py"])
    application.setApplicationName("lekin-py")
    application.setStyle("Fusion")
    application.setWindowIcon(application_icon())
    window = MainWindow(QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "lekin-py", "lekin-py"))
    window.show()

    def begin() -> None:
        if not window.documents.offer_recovery(window.recovery) and file is not None:
            window.documents.open(file)

    QTimer.singleShot(0, begin)
    QTimer.singleShot(200, window.runner.solver.warm_up)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    # Python handles a signal only while Python code runs.
    heartbeat = QTimer(window, interval=200)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    application.exec()
