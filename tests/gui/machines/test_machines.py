import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py.model.schedule import Document
from lekin_py.model.shop.parts import Crew, Machine, TimeScale
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import click
from tests.support.editing import CONTROL, click_cell, edit_in, enter, fill, index_of, press, push
from tests.support.shops import sample


@pytest.fixture
def panel(window):
    return edit_in(window, Workspace(Document(sample("factory"))), "Machines")


def turn_to(panel, title):
    bar = panel.tabs.tabBar()
    click(bar, bar.tabRect(list(panel.pages).index(title)).center())
    QApplication.processEvents()
    return panel.pages[title].table


def test_every_field_of_a_machine(panel):
    table = turn_to(panel, "Machines")
    push(panel.bars["Machines"].buttons["All columns"])
    texts = {"Speed": "1,5", "Capacity": "2", "Available": "1 Mar 02:00", "Family": "st", "Calendar": "two shifts"}
    texts |= {"Down": "2 Mar 00:00 to 1500", "Note": "new", "Workcenter": "Band saw"}
    for column, text in texts.items():
        fill(table, ("Grinding", "Grinder"), column, text)
    fill(table, "Turning", "Colour", "teal")
    _, center, *others = panel.desk.state.shop.workcenters
    assert others[3].machines[0] == Machine("Band saw", 1.5, 120, "st", 2, "two shifts", [(1440, 1500)], "new")
    assert center.color == "#008080"


def test_a_calendar_is_chosen_from_a_list(panel, qtbot):
    table = turn_to(panel, "Machines")
    click_cell(table, ("Saw", "Saw"), "Calendar")
    press(Qt.Key.Key_F2)
    box = table.indexWidget(table.currentIndex())
    box.showPopup()
    QTest.keyClick(box.view(), Qt.Key.Key_Down)
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    qtbot.waitUntil(lambda: panel.desk.state.shop.workcenters[0].machines[0].calendar == "two shifts")


def test_adding_and_deleting(window, panel):
    table = turn_to(panel, "Machines")
    click_cell(table, "Saw")
    press(Qt.Key.Key_Delete)
    assert "is needed by jobs 'Gear 101'" in panel.pages["Machines"].banner.message.text()
    window.docks.toggle("Machines")
    QTest.keyClick(window, Qt.Key.Key_M, CONTROL)
    enter("Jigsaw")
    assert panel.desk.state.shop.workcenters[0].machines[1] == Machine("Jigsaw", calendar="day shift")
    press(Qt.Key.Key_Delete)
    assert panel.desk.state.shop == sample("factory")


def test_changeovers_go_from_row_to_column(panel):
    table = turn_to(panel, "Changeovers")
    assert (panel.pages["Changeovers"].workcenter.currentText(), index_of(table, "steel", 0).data()) == (
        "Turning",
        "from steel",
    )
    fill(table, "steel", "to brass", "7.5")
    shop = panel.desk.state.shop
    setups = shop.workcenters[1].setups
    assert (setups["steel"]["brass"], setups["brass"]["steel"], shop.time.decimals) == (7.5, 15, 1)


def test_calendars_crews_and_settings(panel):
    table = turn_to(panel, "Calendars")
    fill(table, ("day shift", "Saturday"), "Open", "8-12")
    fill(table, ("day shift", "Holidays"), "Open", "9 Mar")
    turn_to(panel, "Crews")
    push(panel.bars["Crews"].buttons["Add crew"])
    enter("welders")
    fill(panel.pages["Crews"].table, "welders", "Workers", "3")
    table = turn_to(panel, "Shop")
    fill(table, "Name", 1, "Works")
    fill(table, "Start date", 1, "2027-02-22")
    shop = panel.desk.state.shop
    assert shop.calendars[0].week["sat"] == (("08:00", "12:00"),)
    assert shop.calendars[0].closed == (("2027-03-09T00:00", "2027-03-10T00:00"),)
    assert (shop.crews[-1], shop.name, shop.time) == (
        Crew("welders", 3),
        "Works",
        TimeScale("minute", 0, "2027-02-22T00:00"),
    )
    press(Qt.Key.Key_Delete)
    assert "needs the shop's time unit and origin" in panel.pages["Shop"].banner.message.text()
