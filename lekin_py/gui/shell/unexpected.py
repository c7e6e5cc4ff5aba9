"""What happens when lekin-py itself goes wrong: the work is copied, the error is logged, and the user is told once."""

import sys
import threading
import traceback
from collections.abc import Callable

from PySide6.QtCore import QMessageLogContext, QObject, Qt, QtMsgType, Signal, qInstallMessageHandler
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QApplication, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from lekin_py.gui.common.dialogs import Button, Dialog, button_box
from lekin_py.gui.common.layouts import fill
from lekin_py.gui.common.widgets import label, sentence
from lekin_py.workspace import error_log

_HEADING = "lekin-py met an unexpected error"
_KEPT = "Your work is kept: it is still open, and whatever is unsaved has a recovery copy."
_NOT_COPIED = "Your work is still open, but no recovery copy could be written. Save it now, under another name."
_MOST_DIALOGS = 5


class ErrorDialog(Dialog):
    """A message about an error, with its details to copy."""

    def __init__(self, parent: QWidget | None, heading: str, message: str, details: str) -> None:
        super().__init__(parent, "lekin-py")
        self.setModal(True)
        self.message = label(message, wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.details = QPlainTextEdit(readOnly=True)
        self.details.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.details.setPlainText(details)
        buttons = button_box(self, Button.Close)
        self.copy_button = buttons.addButton("Copy the &details", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy_button.clicked.connect(lambda: QApplication.clipboard().setText(self.details.toPlainText()))
        fill(QVBoxLayout(self), label(heading, "heading"), self.message, self.details, buttons)
        self.resize(680, 420)


class UnexpectedErrors(QObject):
    """Catches the errors that nothing else has, logs them and tells the user.

    A faulty paint event or timer fails again and again, so each place in the code gets one dialog and one entry.
    """

    repeated = Signal(str)
    _caught = Signal(str, str)

    def __init__(self, window: QWidget, keep_work: Callable[[], bool]) -> None:
        super().__init__(window)
        self._window, self._keep_work = window, keep_work
        self._logged: dict[tuple[object, ...], str] = {}
        self._dialogs_left = _MOST_DIALOGS
        self.dialog: ErrorDialog | None = None
        # Queued, because neither a paint event nor another thread may open a dialog.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def install(self) -> None:
        sys.excepthook = lambda _kind, error, _traceback: self.report(error)
        threading.excepthook = lambda failure: self.report(failure.exc_value)

    def report(self, error: BaseException | None) -> None:
        if error is None or isinstance(error, KeyboardInterrupt | SystemExit):
            return
        steps = [(frame.f_code.co_filename, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        place, details = (type(error), *steps[-1:]), ""
        if place not in self._logged:
            details = error_log.details_of(error)
            self._logged[place] = error_log.record(details)
        # Python keeps the last error's frames, and Qt crashes if a painter in one of them outlives its paint event.
        traceback.clear_frames(error.__traceback__)
        if threading.current_thread() is threading.main_thread():
            self._keep_work()
        self._caught.emit(details, self._logged[place])

    def _show(self, details: str, where: str) -> None:
        fate = _KEPT if self._keep_work() else _NOT_COPIED
        if self.dialog is not None and self.dialog.isVisible():
            if details:
                self.dialog.details.appendPlainText(details)
        elif details and self._dialogs_left and self._window.isVisible():
            self._dialogs_left -= 1
            self.dialog = ErrorDialog(self._window, _HEADING, f"{fate}\n\n{sentence(where)}", details)
            self.dialog.show()
        else:
            self.repeated.emit(f"An unexpected error has happened again; {where}. {fate}")


def log_qt_failures() -> None:
    """Log Qt's last words before it aborts, which would be lost without a console."""

    def hear(kind: QtMsgType, _context: QMessageLogContext, message: str) -> None:
        if kind in (QtMsgType.QtCriticalMsg, QtMsgType.QtFatalMsg):
            error_log.record(f"Qt: {message}")
        if sys.stderr is not None:
            print(message, file=sys.stderr)

    qInstallMessageHandler(hear)


def show_failure_to_start(message: str, details: str) -> None:
    application = QApplication.instance() or QApplication(["lekin-py"])
    ErrorDialog(None, "lekin-py could not start", sentence(message), details).exec()
    del application
