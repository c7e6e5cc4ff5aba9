"""Starting the window."""

import signal
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from lekin_py.gui.common.theme import application_icon
from lekin_py.gui.shell.main_window import MainWindow
from lekin_py.gui.shell.unexpected import UnexpectedErrors, log_qt_failures


def catch_unexpected_errors(window: MainWindow) -> UnexpectedErrors:
    def tell_again(message: str) -> None:
        if window.banner.isHidden() or window.banner.message.text() != message:  # or a faulty paint event never rests
            window.desk.tell(message, alarm=True)

    errors = UnexpectedErrors(window, window.recovery.write_now)
    errors.repeated.connect(tell_again)
    errors.install()
    return errors


def run_window(file: Path | None, instance: str | None = None) -> None:
    log_qt_failures()
    application = QApplication(["lekin-py"])
    application.setApplicationName("lekin-py")
    application.setStyle("Fusion")
    application.setWindowIcon(application_icon())
    window = MainWindow(QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "lekin-py", "lekin-py"))
    catch_unexpected_errors(window)
    window.show()

    def begin() -> None:
        if not window.documents.offer_recovery(window.recovery) and file is not None:
            window.documents.open(file, instance)

    QTimer.singleShot(0, begin)
    QTimer.singleShot(200, window.runner.solver.warm_up)
    signal.signal(signal.SIGINT, lambda *_: window.close())
    # Python handles a signal only while Python code runs.
    heartbeat = QTimer(window, interval=200)
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    try:
        application.exec()
    finally:
        window.recovery.write_now()
        qInstallMessageHandler(None)
