from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from lekin_py import Document, Job, Machine, Operation, Shop, TimeScale, Workcenter, plan_maintenance, solve
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import click, in_next_dialog, times_in
from tests.support.editing import click_cell, edit_in, index_of, push

SHOP = Shop(
    [Workcenter("Saw", [Machine("Saw 1"), Machine("<b>Saw 2", speed=1.5)])],
    [Job("Order", [Operation("Saw", 30)], due=100), Job("Stock", [Operation("Saw", 30)])],
    time=TimeScale("minute", origin="2027-01-04T00:00"),
)


def opened(window, shop, title):
    return edit_in(window, Workspace(Document(shop, solve(shop, "fcfs").schedule)), title)


def retype(line, text):
    QTest.keyClick(line, Qt.Key.Key_A, Qt.KeyboardModifier.ControlModifier)
    QTest.keyClicks(line, text)


def test_maintenance_is_planned_for_the_selected_machine_in_one_step(window):
    panel, faults = opened(window, SHOP, "Machines"), []
    click_cell(panel.pages["Machines"].table, ("Saw", "<b>Saw 2"))

    def fill_in(dialog):
        for field, text in (("length", "60"), ("earliest", "4 Jan 08:00"), ("done_by", "4 Jan 08:30")):
            retype(dialog.fields[field].editor, text)
        QTest.keyClick(dialog.firmness, Qt.Key.Key_End)
        QTest.keyClick(dialog.fields["length"].editor, Qt.Key.Key_Return)
        readings = {name: field.reading for name, field in dialog.fields.items()}
        faults.extend((name, line.text()) for name, line in readings.items() if line.property("role") == "bad")
        retype(dialog.focusWidget(), "720")
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    in_next_dialog(fill_in)
    push(panel.bars["Machines"].buttons["Plan maintenance…"])
    assert faults == [("done_by", "The window holds 30 min of the machine's open time, but 60 min are needed")]
    job = window.desk.state.shop.jobs[-1]
    assert (job.maintenance, job.due, job.weight, list(job.operations[0].machines)) == (True, 720, 0.1, ["<b>Saw 2"])
    assert times_in(window)["Maintenance <b>Saw 2/1"] == (480, 540)
    window.commands["undo"].trigger()
    assert (window.desk.state.shop, window.desk.workspace.undo_label) == (SHOP, None)


def test_escape_changes_nothing(window):
    opened(window, SHOP, "Jobs")
    in_next_dialog(lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Escape))
    window.commands["machine-maintenance"].trigger()
    assert window.desk.workspace.undo_label is None


def test_the_jobs_window_does_not_call_maintenance_late_and_edits_the_flag(window):
    panel = opened(window, plan_maintenance(SHOP, "Saw 1", 10, 1, 11, name="PM"), "Jobs")
    table = panel.table

    def tick(job):
        table.scrollTo(index := index_of(table, job, "Maintenance"))
        box = table.visualRect(index)
        click(table.viewport(), QPoint(box.left() + 12, box.center().y()))

    assert index_of(table, "PM", "Lateness").data() == "29 min overdue"
    tick("Stock")
    assert "needs a due date" in panel.page.banner.message.text()
    tick("Order")
    tick("PM")
    assert [job.maintenance for job in window.desk.state.shop.jobs] == [True, False, False]
    assert index_of(table, "PM", "Lateness").data() == "29 min late"


def test_a_short_list_under_after_has_a_tooltip_too(window):
    steps = [Operation("Saw", 1, name, after=[]) for name in ("WWWWW", "MMMMM")]
    shop = Shop(SHOP.workcenters, [Job("J", [*steps, Operation("Saw", 1, "join", after=["WWWWW", "MMMMM"])])])
    table = opened(window, shop, "Jobs").table
    table.toggle("J")
    assert "WWWWW; MMMMM" in index_of(table, ("J", "join"), "After").data(Qt.ItemDataRole.ToolTipRole)
