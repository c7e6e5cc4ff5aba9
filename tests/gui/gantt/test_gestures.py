"""What the canvas does for every gesture: clicks, cancelling, and keys during a drag."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from lekin_py import Job, Machine, Operation, Shop, Workcenter
from lekin_py.gui.by_hand.changes import set_now
from tests.support.driving import LEFT, NO_KEYS, bar_centre, drag, drag_bar, move_mouse, open_scheduled, point_at

SHOP = Shop([Workcenter("Saw", [Machine("Saw")])], [Job(name, [Operation("Saw", 10)]) for name in "abc"])
CANCELS = {
    "escape": lambda canvas: QTest.keyClick(canvas, Qt.Key.Key_Escape),
    "second button": lambda canvas: QTest.mouseClick(canvas.viewport(), Qt.MouseButton.MiddleButton),
    "lost focus": lambda canvas: canvas.clearFocus(),
}


@pytest.fixture
def canvas(window):
    open_scheduled(window, SHOP)
    set_now(window.desk, 5)
    return window.gantt.canvas


@pytest.mark.parametrize("cancel", [None, *CANCELS])
@pytest.mark.parametrize("taken", ["bar", "now line"])
def test_a_drag_changes_the_schedule_unless_it_is_cancelled(window, canvas, taken, cancel):
    before, end = window.desk.state, point_at(window, 0, 29)
    start = bar_centre(window, "b", "1") if taken == "bar" else QPoint(point_at(window, 0, 5).x(), 12)
    drag(canvas.viewport(), start, end, drop=False)
    if cancel:
        CANCELS[cancel](canvas)
    QTest.mouseRelease(canvas.viewport(), LEFT, NO_KEYS, end)
    assert (window.desk.state is before, canvas.gesture) == (cancel is not None, None)


def test_shift_is_followed_while_the_pointer_rests(window, canvas):
    drag_bar(window, "b", "1", 0, 29, drop=False)
    QTest.keyPress(canvas, Qt.Key.Key_Shift)
    assert canvas.gesture.drop.outcome.start[1] == 24
    QTest.keyRelease(canvas, Qt.Key.Key_Shift)
    assert canvas.gesture.drop.outcome.start[1] == 20


def test_the_ground_pans_and_keeps_the_selection_while_a_shaky_click_clears_it(window, canvas):
    window.desk.select("b")
    canvas.show_times(10, 20)
    drag(canvas.viewport(), point_at(window, 2, 17), point_at(window, 2, 14))
    assert (round(canvas.frame.first_time), window.desk.selection.job) == (13, "b")
    QTest.mousePress(canvas.viewport(), LEFT, NO_KEYS, point := point_at(window, 2, 17))
    move_mouse(canvas.viewport(), point + QPoint(2, 0))
    QTest.mouseRelease(canvas.viewport(), LEFT, NO_KEYS, point)
    assert window.desk.selection.job is None
