import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py import TimeScale, solve
from lekin_py.gui.common.desk import Selection
from lekin_py.gui.editing.cells import moment_cell
from lekin_py.model.schedule import Document
from lekin_py.model.shop.parts import Job, Operation
from lekin_py.model.shop.shop import Shop
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import click
from tests.support.editing import CONTROL, click_cell, edit_in, enter, fill, index_of, press, push
from tests.support.shops import sample

Key = Qt.Key


@pytest.fixture
def panel(window):
    shop = sample("factory")
    return edit_in(window, Workspace(Document(shop, solve(shop, "edd").schedule)), "Jobs")


def jobs(panel):
    return panel.desk.state.shop.jobs


def sort_by(table, title):
    column, header = index_of(table, table.cells.rows[0], title).column(), table.horizontalHeader()
    click(header.viewport(), QPoint(header.sectionViewportPosition(column) + 30, 8))


def test_a_typed_date_is_one_step_of_undo(panel):
    before = panel.desk.state
    fill(panel.table, "Gear 101", "Due", "1 Mar 08:00")
    assert jobs(panel)[0].due == 480
    late = panel.desk.shown.completion[0] - 480
    assert index_of(panel.table, "Gear 101", "Lateness").data() == f"{late:,} min late"
    press(Key.Key_Z, CONTROL)
    assert panel.desk.state is before
    assert index_of(panel.table, "Gear 101", "Due").data() == "Wed 3 Mar 16:00"


def test_a_refused_value_stays_in_its_cell_until_it_is_corrected(panel):
    fill(panel.table, "Gear 101", "Weight", "-2")
    assert index_of(panel.table, "Gear 101", "Weight").data() == "-2"
    assert "weight cannot be negative" in panel.page.banner.message.text()
    assert panel.desk.workspace.undo_label is None
    enter("3")
    assert jobs(panel)[0].weight == 3
    assert panel.page.banner.isHidden()


def test_a_renamed_job_stays_open_selected_and_scheduled(panel):
    ends = panel.desk.shown.end
    click_cell(panel.table, "Bush 102")
    press(Key.Key_Space)
    QTest.keyClicks(panel.table, "<")
    QTest.keyClicks(QApplication.focusWidget(), "b>Bush\t")
    assert panel.table.current == ("<b>Bush", None)
    assert panel.desk.selection == Selection("<b>Bush")
    assert ("<b>Bush", "turn") in panel.table.cells.rows
    assert panel.desk.shown.end == ends


def test_sort_place_and_typing_outlast_a_live_update(panel):
    table, desk = panel.table, panel.desk
    sort_by(table, "Lateness")
    before = list(table.cells.rows)
    lateness = [int(table.cells.cell((key, 7)).typed) for key in before]
    assert lateness == sorted(lateness)
    click_cell(table, before[20], "Weight")
    scrolled = table.verticalScrollBar().value()
    press(Key.Key_4)
    shop = desk.state.shop
    desk.show_live(Workspace(Document(shop, solve(shop, "lpt").schedule)).timetable)
    assert QApplication.focusWidget().text() == "4"
    press(Key.Key_Escape)
    assert table.cells.rows != before
    assert (table.current, table.currentIndex().column()) == (before[20], 5)
    assert table.verticalScrollBar().value() == scrolled > 0


def test_find_works_while_the_window_is_closed(window, panel):
    window.docks.toggle("Jobs")
    QTest.keyClick(window, Key.Key_F, CONTROL)
    enter("pump 106")
    assert panel.table.cells.rows == [("Pump 106", None)]
    assert panel.desk.selection == Selection("Pump 106")


def test_the_selection_is_shared(panel):
    panel.desk.select("Bush 102", "turn")
    assert panel.table.current == ("Bush 102", "turn")
    click_cell(panel.table, ("Bush 102", "saw"), "Time")
    assert panel.desk.selection == Selection("Bush 102", "saw")


def test_duplicate_copy_paste_and_delete(panel):
    click_cell(panel.table, "Gear 101")
    press(Key.Key_C, CONTROL)
    press(Key.Key_V, CONTROL)
    press(Key.Key_D, CONTROL)
    assert [job.operations for job in jobs(panel)[30:]] == [jobs(panel)[0].operations] * 2
    press(Key.Key_Delete)
    assert len(jobs(panel)) == 31
    panel.desk.open(Workspace(Document(Shop([], []))))
    push(panel.bar.buttons["Paste"])
    assert "there is no workcenter 'Saw'" in panel.page.banner.message.text()
    QApplication.clipboard().clear()


def test_a_block_of_cells_is_pasted_whole_or_not_at_all(panel):
    before = panel.desk.state
    click_cell(panel.table, "Gear 101", "Due")
    QApplication.clipboard().setText("2027-03-02 00:00\t7\n3000\theavy\n")
    press(Key.Key_V, CONTROL)
    assert panel.desk.state is before
    assert index_of(panel.table, "Bush 102", "Weight").data() == "heavy"
    QApplication.clipboard().setText("2027-03-02 00:00\t7\n3000\t8\n")
    press(Key.Key_V, CONTROL)
    assert [(job.due, job.weight) for job in jobs(panel)[:2]] == [(1440, 7), (3000, 8)]
    panel.desk.undo()
    assert panel.desk.state is before


def test_rows_from_a_spreadsheet_fill_an_empty_shop(window):
    panel = edit_in(window, Workspace(Document(Shop([], []))), "Jobs")
    assert panel.page.hint.isVisible()
    QApplication.clipboard().setText("A\tSaw\t3\t\t9\nA\tMill\t4\nB\tMill\t2\n")
    push(panel.bar.buttons["Paste"])
    fill(panel.table, "B", "Time", "5")
    assert jobs(panel) == (
        Job("A", [Operation("Saw", 3), Operation("Mill", 4)], due=9),
        Job("B", [Operation("Mill", 5)]),
    )
    quantity = index_of(panel.table, "A", "Quantity").column()
    assert panel.table.isColumnHidden(quantity)
    push(panel.bar.buttons["All columns"])
    assert not panel.table.isColumnHidden(quantity)


def test_tab_goes_on_to_the_next_cell(panel):
    click_cell(panel.table, "Gear 101", "Due")
    press(Key.Key_9)
    press(Key.Key_Tab)
    enter("6")
    assert (jobs(panel)[0].due, jobs(panel)[0].weight) == (9, 6)


def test_a_due_date_at_midnight_belongs_to_the_day_that_it_ends():
    scale = TimeScale("hour", 0, "2027-01-08T00:00")
    assert [moment_cell(field, 24, scale).text for field in ("due", "release")] == [
        "Fri 8 Jan 24:00",
        "Sat 9 Jan 00:00",
    ]
