"""Using the window as a person would."""

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from lekin_py import Document, evaluate, solve
from lekin_py.workspace.workspace import Workspace
from tests.support.shops import spans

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


def open_scheduled(window, shop, rule="fcfs"):
    window.desk.open(Workspace(Document(shop, solve(shop, rule).schedule)))
    QApplication.processEvents()


def point_at(window, row, time):
    frame = window.gantt.canvas.frame
    return QPoint(round(frame.x(time)), round(frame.y(row + 0.5)))


def move_mouse(widget, point, keys=NO_KEYS):
    """QTest's own cannot hold a key down."""
    position = QPointF(point)
    event = QMouseEvent(
        QEvent.Type.MouseMove, position, widget.mapToGlobal(position), Qt.MouseButton.NoButton, LEFT, keys
    )
    QApplication.sendEvent(widget, event)


def drag(widget, start, end, keys=NO_KEYS, drop=True):
    QTest.mousePress(widget, LEFT, NO_KEYS, start)
    for point in ((start + end) / 2, end):
        move_mouse(widget, point, keys)
    widget.grab()
    if drop:
        QTest.mouseRelease(widget, LEFT, keys, end)


def drag_bar(window, job, operation, row, time, **how):
    drag(window.gantt.canvas.viewport(), bar_centre(window, job, operation), point_at(window, row, time), **how)


def press(window, keys):
    QTest.keySequence(QApplication.focusWidget() or window, QKeySequence(keys))


def times_in(window):
    document = window.desk.workspace.document()
    return spans(evaluate(document.shop, document.schedule))
