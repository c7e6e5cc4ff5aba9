from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py import Crew, Document, Job, Machine, Operation, Shop, TimeScale, Workcenter
from lekin_py.gui.common.actions import menu_text
from lekin_py.gui.log_book.table import ScheduleTable
from lekin_py.gui.replanning.dialog import KEEP_SEQUENCES
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import click, in_next_dialog, open_scheduled, optimize, times_in
from tests.support.editing import CONTROL, NO_KEYS, click_cell, edit_in, enter, fill, index_of, press, push

DAY = 1440
DATED = Shop(
    [Workcenter("Saw", [Machine("Saw")])],
    [Job(f"J{n}", [Operation("Saw", 600, family=f"F{n}")], due=2000) for n in (1, 2, 3)],
    crews=[Crew("Sawyers", 1)],
    time=TimeScale("minute", 1, "2027-01-04T00:00"),
)
CENTERS = [Workcenter(f"Workcenter {n}", [Machine(f"Machine {n}")]) for n in (1, 2, 3)]
SINGLE = Shop(CENTERS, [Job(f"Job {n}", [Operation("Workcenter 1", 1)]) for n in (1, 2, 3, 4)])
FLOW = Shop(CENTERS, [Job(f"Job {n}", [Operation(center.id, n) for center in CENTERS]) for n in (1, 2)])


def retype(field, text):
    click(line := getattr(field, "editor", field))
    QTest.keyClick(line, Qt.Key.Key_A, CONTROL)
    QTest.keyClicks(line, text)


def in_dialog(window, command, act):
    in_next_dialog(act)
    window.commands[command].trigger()


def fit_in(dialog):
    dialog.method.setCurrentText(KEEP_SEQUENCES)
    click(dialog.replan_button)


def editing(window, shop, title="Jobs"):
    return edit_in(window, Workspace(Document(shop)), title)


def times_of(window):
    return [step.time for job in window.desk.state.shop.jobs for step in job.operations]


def test_a_breakdown_keeps_the_typed_moments_and_tells_of_changed_promises(window):
    def breakdown(dialog):
        retype(dialog.form.end, "2027-01-05 18:45:00")
        retype(dialog.form.now, "2027-01-05 02:30:00")
        assert (dialog.form.now.reading.text(), dialog.form.length.editor.text()) == ("Tue 5 Jan 02:30", "975")
        fit_in(dialog)
        click(dialog.accept_button)

    open_scheduled(window, DATED)
    in_dialog(window, "breakdown", breakdown)
    assert list(window.desk.state.shop.workcenters[0].machines[0].down) == [(DAY + 150, DAY + 1125)]
    told, logged = window.banner.message.text(), window.desk.state.log[0].label
    assert told.startswith("Now late: J3 is done at Tue 5 Jan 22:15 instead of Tue 5 Jan 06:00")
    assert (logged.name, told in logged.note) == ("Before breakdown of Saw", True)


def test_a_rush_order_is_due_as_typed_or_says_why_not(window):
    def rush(dialog):
        due = dialog.form.due
        for text, minutes in (("2027-01-05 14:00:00", DAY + 840), ("24:00", DAY), ("6 Jan", 3 * DAY)):
            retype(due, text)
            assert due.checked_time() == minutes
        for text, reason in (("soon", "not a date"), ("5 Jan 14:00:03", "steps of 0.1 min"), ("1 Jan", "2027-01-04")):
            retype(due, text)
            fit_in(dialog)
            assert (reason in due.reading.text(), due.editor.text(), dialog.proposal) == (True, text, None)
        retype(due, "5 Jan")
        fit_in(dialog)
        click(dialog.accept_button)

    open_scheduled(window, DATED)
    in_dialog(window, "rush-order", rush)
    assert window.desk.state.shop.jobs[-1].due == 2 * DAY


def test_the_now_line_is_not_set_from_text_that_is_no_moment(window):
    def answer(dialog):
        retype(dialog.field, "25:00\r")
        assert (dialog.isVisible(), "00:00 to 24:00" in dialog.field.reading.text()) == (True, True)
        retype(dialog.field, "9:30\r")

    open_scheduled(window, DATED)
    in_dialog(window, "set-now", answer)
    assert window.desk.workspace.document().schedule.now == 570


def test_maintenance_takes_hours_and_a_day_and_opens_no_window(window):
    def plan(dialog):
        retype(dialog.fields["length"], "2h")
        retype(dialog.fields["done_by"], "2027-01-06\r")

    open_scheduled(window, DATED)
    in_dialog(window, "machine-maintenance", plan)
    assert (times_of(window)[-1], window.desk.state.shop.jobs[-1].due) == (120, 3 * DAY)
    assert not window.docks.is_open("Machines")


def test_enter_goes_down_however_fast_the_keys_come(window, qtlog):
    table = editing(window, SINGLE).table
    click_cell(table, "Job 1", "Time")
    for key in "10\r10\r13\r4\r":
        code = Qt.Key.Key_Return if key == "\r" else ord(key)
        QApplication.sendEvent(QApplication.focusWidget(), QKeyEvent(QEvent.Type.KeyPress, code, NO_KEYS, key))
    QApplication.processEvents()
    assert times_of(window) == [10, 10, 13, 4]
    assert not [record for record in qtlog.records if "editor" in record.message]
    press(Qt.Key.Key_F2)
    press(Qt.Key.Key_Return, Qt.KeyboardModifier.ShiftModifier)
    enter("x")
    assert (table.current, list(table.cells.faults)) == (("Job 3", None), [(("Job 3", None), 2)])


def test_enter_passes_over_cells_that_take_nothing_and_routes_show_whole(window):
    panel = editing(window, FLOW)
    route = index_of(panel.table, "Job 1", "Workcenter")
    assert panel.table.columnWidth(route.column()) > panel.fontMetrics().horizontalAdvance(route.data()) + 12
    push(panel.bar.buttons["Operations"])
    click_cell(panel.table, ("Job 1", "1"), "Time")
    for text in "987654":
        enter(text)
    assert times_of(window) == [9, 8, 7, 6, 5, 4]


def test_cells_take_lengths_whole_days_and_workcenters_for_a_crew(window):
    table = editing(window, DATED).table
    fill(table, "J1", "Time", "1:30")
    fill(table, "J1", "Due", "2027-01-05")
    park = window.docks.panels["Machines"]
    park.show_page("Changeovers")
    fill(park.pages["Changeovers"].table, "F1", "to F2", "30 min")
    park.show_page("Crews")
    fill(park.pages["Crews"].table, "Sawyers", "All work at", "Saw")
    shop = window.desk.state.shop
    assert (times_of(window)[0], shop.jobs[0].due, shop.workcenters[0].setups["F1"]["F2"]) == (90, 2 * DAY, 30)
    assert [list(job.operations[0].crews) for job in shop.jobs] == [["Sawyers"]] * 3


def test_a_workcenter_goes_by_its_number_and_the_edited_job_does_not_stay_selected(qtbot, window):
    fill(editing(window, SINGLE).table, "Job 2", "Workcenter", "3")
    assert window.desk.state.shop.jobs[1].operations[0].workcenter == "Workcenter 3"
    assert window.desk.selection.job == "Job 3"
    optimize(qtbot, window, "spt")
    assert window.desk.selection.job is None
    window.desk.select("Job 1")
    optimize(qtbot, window, "lpt")
    assert window.desk.selection.job == "Job 1"


def test_all_sequences_are_typed_before_there_is_a_schedule(window):
    def type_sequences(dialog):
        retype(dialog.lines[0], "2,1\r")
        assert "leave out Job 1 at Workcenter 2" in dialog.fault.text()
        retype(dialog.lines[1], "2,1")
        retype(dialog.lines[2], "1,2\r")

    panel = editing(window, FLOW, "Sequence")
    in_next_dialog(type_sequences)
    push(panel.all_sequences)
    assert (times_in(window)["Job 2/3"], window.desk.workspace.undo_label) == ((6, 8), "Type the orders")


def test_buttons_without_room_show_their_icons_and_no_cut_text(qtbot, window):
    open_scheduled(window, DATED)
    (park := window.docks.panels["Machines"]).reveal()
    buttons = park.bars["Machines"].buttons.values()
    qtbot.waitUntil(lambda: all(button.width() >= button.sizeHint().width() for button in buttons))
    assert len({button.toolButtonStyle() for button in buttons}) == 2


def test_menus_suit_macos(window):
    assert [menu_text("&Copy\tCtrl+C", platform) for platform in ("darwin", "linux")] == ["&Copy", "&Copy\tCtrl+C"]
    roles = [window.commands[name].menuRole() for name in ("quit", "about", "options", "machine-settings")]
    assert roles == [QAction.MenuRole.QuitRole, QAction.MenuRole.AboutRole, *[QAction.MenuRole.NoRole] * 2]


def test_backspace_deletes_in_the_log_book(qtbot):
    qtbot.addWidget(table := ScheduleTable())
    with qtbot.waitSignal(table.delete_pressed):
        QTest.keyClick(table, Qt.Key.Key_Backspace)
