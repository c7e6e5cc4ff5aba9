"""Using the Calendar window with mouse and keys."""

from datetime import timedelta

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.support.calendars.works import march
from tests.support.driving import LEFT, NO_KEYS, click


def pick(box, text):
    """Choose from a combo box with the keys."""
    box.setFocus()
    for _ in range(box.count()):
        if steps := box.findText(text) - box.currentIndex():
            QTest.keyClick(box, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
    assert box.currentText() == text


def day_point(month, day):
    return month.grid.box(march(day)).center().toPoint()


def click_day(month, day, keys=NO_KEYS, button=LEFT):
    QTest.mouseClick(month.grid, button, keys, day_point(month, day))


def hour_point(week, day, hour):
    """The middle of the half hour that begins then."""
    return week.grid.box(day, (timedelta(hours=hour), timedelta(hours=hour + 0.5))).center().toPoint()


def type_over(field, text):
    click(field)
    field.selectAll()
    QTest.keyClicks(field, text)
    QTest.keyClick(field, Qt.Key.Key_Return)
