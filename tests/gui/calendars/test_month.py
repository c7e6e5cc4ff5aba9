from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py import TimeScale
from lekin_py.gui.calendars.month_page import EXTRA, OFF
from lekin_py.gui.common.dialogs import Button
from tests.support.calendars.window import click_day, day_point, pick, type_over
from tests.support.calendars.works import WORKS, at, march
from tests.support.driving import LEFT, NO_KEYS, click, drag, in_next_dialog, open_scheduled, press
from tests.support.editing import click_cell, fill, push
from tests.support.shops import job_shop

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def month(panel):
    return panel.month


def shop_in(window):
    return window.desk.state.shop


def end_in(window):
    return window.desk.shown.completion[0]


def told(month, day):
    month.grid.grab()
    return " ".join(month.grid.text_of(march(day)).told)


def test_a_click_makes_a_holiday_that_the_schedule_follows_and_another_takes_it_back(window, month):
    click_day(month, 3)
    assert (end_in(window), told(month, 3)) == (at(9, 10), "Wed 3 Mar: days: closed; staff: closed. Holiday.")
    assert "Oven had no calendar" in month.remark.text()
    click_day(month, 3)
    assert (shop_in(window), end_in(window)) == (WORKS, at(8, 10))
    press(window, "Ctrl+Z")
    assert end_in(window) == at(9, 10)
    press(window, "Ctrl+Z")
    assert (shop_in(window), window.desk.workspace.undo_label) == (WORKS, None)


def test_a_saturday_shift_has_the_usual_hours_until_others_are_typed(window, month):
    click(month.modes[EXTRA])
    click_day(month, 6)
    assert (end_in(window), month.remark.text()) == (at(6, 10), "Extra shift 6–14 for the whole shop: Sat 6 Mar.")
    type_over(month.hours, "8-11")
    click_day(month, 6)
    assert (end_in(window), told(month, 6)[-17:]) == (at(8, 7), "Extra shift 8–11.")
    assert month.remark.text().endswith("It replaces the hours that 'days', 'staff' had.")
    click_day(month, 6, button=Qt.MouseButton.RightButton)
    assert shop_in(window) == WORKS


@pytest.mark.parametrize(
    ("who", "hours", "reason"),
    [("Oven", "6-14", "works around the clock"), ("Saw 1", "7-12", "worked anyway"), ("Saw 1", "soon", "periods like")],
)
def test_a_refused_click_says_why(window, month, who, hours, reason):
    pick(month.chooser, who)
    click(month.modes[EXTRA])
    type_over(month.hours, hours)
    click_day(month, 3)
    assert (reason in month.remark.text(), shop_in(window)) == (True, WORKS)


def test_one_machine_has_its_own_days_and_the_shop_sees_them(window, month):
    pick(month.chooser, "Saw 1")
    click_day(month, 3)
    click(month.modes[EXTRA])
    click_day(month, 6)
    assert shop_in(window).workcenters[0].machines[0].down == ((at(3), at(4)),)
    assert "also needs sawyers" in month.remark.text()
    pick(month.chooser, "The whole shop")
    assert told(month, 3).endswith("'Saw 1' is down.")
    assert told(month, 6).endswith("Extra shift 6–14 for Saw 1.")


def test_absences_are_dragged_as_one_edit_and_shift_continues_a_click(window, month):
    click(month.modes[EXTRA])
    pick(month.chooser, "sawyers.2")
    assert month.mode == OFF
    drag(month.grid, day_point(month, 12), day_point(month, 4))
    assert shop_in(window).crews[0].away == {"sawyers.2": ((at(4), at(13)),)}
    click_day(month, 8)
    click_day(month, 10, SHIFT)
    assert shop_in(window).crews[0].away == {"sawyers.2": ((at(4), at(8)), (at(11), at(13)))}
    for _ in range(3):
        press(window, "Ctrl+Z")
    assert shop_in(window) == WORKS


def test_the_keys_do_the_same_across_months(window, month):
    pick(month.chooser, "days")
    month.grid.setFocus()
    for keys in ("PgDown", "Up", "Shift+Down", "Shift+Down", "Shift+Right", "Space"):
        press(window, keys)
    assert shop_in(window).calendars[0].closed == (("2027-03-25T00:00", "2027-04-10T00:00"),)
    assert month.title.text() == "April 2027"
    press(window, "Del")
    assert shop_in(window) == WORKS


def test_an_oven_works_through_a_holiday_with_an_extra_shift(window, month):
    pick(month.chooser, "days")
    click(month.modes[EXTRA])
    click_day(month, 6)
    pick(month.chooser, "The whole shop")
    click(month.modes[OFF])
    click_day(month, 6)
    assert "The extra shift is still worked" in month.remark.text()
    pick(month.chooser, "Oven")
    click(month.modes[EXTRA])
    type_over(month.hours, "0-24")
    click_day(month, 6)
    assert window.desk.problem.working_time[2].worked(at(8)) == at(8)


def test_escape_gives_up_a_drag(window, month):
    drag(month.grid, day_point(month, 2), day_point(month, 4), drop=False)
    press(window, "Esc")
    QTest.mouseRelease(month.grid, LEFT, NO_KEYS, day_point(month, 4))
    assert shop_in(window) == WORKS


def test_public_holidays_are_filled_in_and_named(window, month):
    def choose(dialog):
        pick(dialog.country, "Germany")
        pick(dialog.region, "Bayern")
        dialog.holidays.setCurrentItem(dialog.holidays.topLevelItem(0))
        QTest.keyClick(dialog.holidays, Qt.Key.Key_Space)
        click(dialog.buttons.button(Button.Ok))

    in_next_dialog(choose)
    click(month.holidays)
    assert told(month, 26) == "Fri 26 Mar: days: 6–14; staff: 6–14."
    assert told(month, 29).endswith("Easter Monday.")
    assert month.grid.text_of(date(2027, 5, 27)).is_off
    window.desk.undo()
    assert shop_in(window) == WORKS


def test_a_shop_without_dates_is_offered_them(window):
    open_scheduled(window, job_shop([("A", 30)]))
    assert not window.docks.is_open("Calendar")
    press(window, "F9")
    panel = window.docks.panels["Calendar"]
    type_over(panel.dates.start, "some day")
    assert "is not a date" in panel.dates.fault.text()
    type_over(panel.dates.start, "1 Mar 2027")
    assert shop_in(window).time == TimeScale("hour", 0, "2027-03-01T00:00")
    QApplication.processEvents()
    click_day(panel.month, 2)
    assert end_in(window) == 54


def test_the_crew_sheet_leads_to_the_month_and_tells_what_goes_with_a_worker(window, panel):
    machines = window.docks.panels["Machines"]
    machines.show_page("Crews")
    table = machines.pages["Crews"].table
    fill(table, "sawyers", "Calendar", "days")
    click_cell(table, "sawyers")
    press(window, "Space")
    fill(table, ("sawyers", "sawyers.2"), "Away", "3 Mar 06:00 to 3 Mar 09:00")
    click_cell(table, ("sawyers", "sawyers.2"))
    push(machines.bars["Crews"].buttons["Week and month"])
    assert (shop_in(window).crews[0].calendar, panel.month.chooser.currentText()) == ("days", "sawyers.2")
    assert told(panel.month, 3) == "Wed 3 Mar: 9–14. 'sawyers.2' is away 6–9."
    machines.show_page("Shop")
    fill(machines.pages["Shop"].table, "Start date", 1, "2027-03-08")
    assert "absences keep their numbers" in window.banner.message.text()
    machines.show_page("Crews")
    fill(table, "sawyers", "Workers", "1")
    assert (shop_in(window).crews[0].away, "absences of 'sawyers.2'" in window.banner.message.text()) == ({}, True)
