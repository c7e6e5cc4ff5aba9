"""Using the window as a person would."""

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier
PATIENCE = 120_000


def click(widget, point=None):
    QTest.mouseClick(widget, LEFT, NO_KEYS, point or widget.rect().center())


def optimize(qtbot, window, method=None):
    if method:
        window.controls.method.setCurrentText(method)
    click(window.controls.button)
    assert window.runner.is_running
    qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)


def bar_centre(window, job, operation):
    canvas = window.gantt.canvas
    return canvas.frame.box(canvas.bars, canvas.bars.problem.operation_numbers[job, operation]).center().toPoint()


def turn_wheel(canvas, point, notches):
    event = QWheelEvent(
        QPointF(point),
        QPointF(point),
        QPoint(),
        QPoint(0, 120 * notches),
        Qt.MouseButton.NoButton,
        NO_KEYS,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(canvas.viewport(), event)


def in_next_dialog(act):
    """Run `act` on the next modal dialog, once it is there."""
    before = QApplication.activeModalWidget()

    def look():
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog is before:
            QTimer.singleShot(10, look)
            return
        try:
            act(dialog)
        except BaseException:
            dialog.reject()
            raise

    QTimer.singleShot(0, look)


def answer(text):
    in_next_dialog(
        lambda box: click(next(button for button in box.buttons() if button.text().replace("&", "") == text))
    )


def choose_file(path):
    def type_name(dialog):
        assert isinstance(dialog, QFileDialog)
        dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
        dialog.accept()

    in_next_dialog(type_name)
