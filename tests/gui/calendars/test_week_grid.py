import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from lekin_py.model.shop.parts import WEEKDAYS
from tests.support.calendars.window import hour_point, pick, type_over
from tests.support.calendars.works import WORKS, at
from tests.support.driving import click, drag, press
from tests.support.editing import enter

EARLY = (("06:00", "14:00"),)


@pytest.fixture
def week(window, panel):
    press(window, "Shift+F9")
    QApplication.processEvents()
    return panel.week


def shifts_in(window, calendar=0):
    return [window.desk.state.shop.calendars[calendar].week.get(day) for day in WEEKDAYS]


def test_a_night_is_painted_on_several_days_in_one_stroke(window, week):
    drag(week.grid, hour_point(week, 4, 21.5), hour_point(week, 6, 29.5))
    night = (("21:30", "06:00"),)
    assert shifts_in(window) == [EARLY] * 4 + [EARLY + night, night, night]
    press(window, "Ctrl+Z")
    assert window.desk.state.shop == WORKS


def test_a_stroke_that_begins_on_a_shift_erases_and_the_schedule_follows(window, week):
    drag(week.grid, hour_point(week, 0, 10), hour_point(week, 1, 10.5))
    assert shifts_in(window)[:3] == [(("06:00", "10:00"), ("11:00", "14:00"))] * 2 + [EARLY]
    assert window.desk.shown.completion == [at(8, 13)]


def test_the_keys_paint_erase_and_type(window, week):
    for keys in (*["Down"] * 5, "Shift+Right", "Shift+Right", "Shift+Right", "Space"):
        press(window, keys)
    assert shifts_in(window)[5] == (("08:00", "10:00"),)
    for keys in ("Left", "Shift+Right", "Del"):
        press(window, keys)
    assert shifts_in(window)[5] == (("08:00", "09:00"),)
    for keys in ("Shift+Down", "Return"):
        press(window, keys)
    enter("6:15-12")
    assert shifts_in(window)[5:] == [(("06:15", "12:00"),)] * 2
    assert week.grid.hasFocus()


def test_a_click_on_a_days_name_only_chooses_it(window, week):
    click(week.grid, QPoint(10, hour_point(week, 2, 0).y()))
    assert window.desk.state.shop == WORKS
    enter("closed")
    assert shifts_in(window)[1:4] == [EARLY, None, EARLY]


def test_hours_that_leave_work_nowhere_to_run_are_refused(window, week):
    pick(week.chooser, "staff")
    drag(week.grid, hour_point(week, 0, 6), hour_point(week, 4, 20))
    assert "crew 'sawyers': its calendar 'staff' is never open" in week.remark.text()
    type_over(week.hours, "14-22")
    assert "job 'Beams', operation '1': it can run nowhere" in week.remark.text()
    assert (window.desk.state.shop, week.hours.text()) == (WORKS, "14-22")


def test_a_new_calendar_takes_a_pattern_and_is_given_to_machines(window, week):
    click(week.add)
    next(action for action in week.patterns.menu().actions() if action.text().startswith("Nights")).trigger()
    click(week.give)
    assert shifts_in(window, 2) == [(("22:00", "06:00"),)] * 5 + [None] * 2
    centers = window.desk.state.shop.workcenters
    assert [center.machines[0].calendar for center in centers] == ["days", "Day shift", None]
