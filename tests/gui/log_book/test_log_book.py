from itertools import permutations

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit

from lekin_py import read_document
from lekin_py.gui.log_book.choosing import choose_schedules
from lekin_py.gui.shell.recovery import Draft, Origin
from lekin_py.model.schedule import Document
from lekin_py.workspace.workspace import Workspace
from tests.support.calendars.what_ifs import WORKS, a_day_on, kept, with_b_outside, with_saturday
from tests.support.driving import LEFT, PATIENCE, click, in_next_dialog, optimize
from tests.support.log_books import SHOP, in_order, show
from tests.support.shops import random_job_shop


def names(window):
    return [plan.label.name for plan in window.desk.state.log]


def column(table, title):
    place = next(c for c in range(table.columnCount()) if table.horizontalHeaderItem(c).text().split() == title.split())
    return [text for row in range(table.rowCount()) if (text := table.item(row, place).text())]


def cell(table, row):
    return table.visualItemRect(table.item(row, 0))


def click_row(table, row):
    click(table.viewport(), cell(table, row).center())


def wait_for_end(qtbot, window):
    qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)


def test_schedules_are_logged_once_and_the_best_figures_are_marked(qtbot, window, tmp_path):
    panel = show(window)
    assert panel.hint.isVisible()
    for method in ("spt", "edd"):
        optimize(qtbot, window, method)
        QTest.keyClick(window, Qt.Key.Key_L, Qt.KeyboardModifier.ControlModifier)
    click(panel.buttons["log-add"])
    assert "already, as “edd”" in window.banner.message.text()
    assert column(panel.table, "Total completion") == ["★ 26", "30"]
    assert column(panel.table, "Maximum tardiness") == ["3", "★ 2"]
    assert column(panel.table, "Makespan") == ["15", "15"]
    window.desk.workspace.save(tmp_path / "a.json", print)
    assert [each.name for each in read_document(tmp_path / "a.json").log] == ["spt", "edd"]


def test_a_seventh_schedule_replaces_the_chosen_one(window):
    six = ["ABCD", "DCBA", "BACD", "CABD", "ACBD", "BCAD"]
    panel = show(window, "CBAD", six)
    in_next_dialog(lambda dialog: dialog.reject())
    click(panel.buttons["log-add"])
    assert names(window) == six

    def choose(dialog):
        assert dialog.table.currentRow() == 1
        click_row(dialog.table, 3)
        click(dialog.ok)

    in_next_dialog(choose)
    click(panel.buttons["log-add"])
    assert names(window) == [*six[:3], "Schedule", *six[4:]]
    window.commands["undo"].trigger()
    assert names(window) == six


def test_an_entry_is_compared_restored_renamed_recoloured_and_deleted(window):
    panel = show(window, "CBAD", ["ABCD", "DCBA"])
    click_row(panel.table, 1)
    click(panel.buttons["log-compare"])
    assert window.desk.compared_slot == 1
    QTest.mouseDClick(panel.table.viewport(), LEFT, pos=cell(panel.table, 1).center())
    click(panel.buttons["log-restore"])
    assert window.desk.shown.completion == [15, 14, 12, 8]
    assert column(panel.table, "State") == ["current, compared"]

    def type_name(dialog):
        QTest.keyClicks(dialog.findChild(QLineEdit), "<b>R&D")
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    in_next_dialog(type_name)
    QTest.keyClick(panel.table, Qt.Key.Key_F2)
    assert column(panel.table, "Schedule")[:3] == ["ABCD", "<b>R&D", "Free slot"]
    assert window.commands["log-delete"].text() == "&Delete “<b>R&&D”"
    in_next_dialog(lambda dialog: (dialog.setCurrentColor(QColor("#123456")), dialog.accept()))
    click(panel.buttons["log-color"])
    assert window.desk.state.log[1].label.color == "#123456"
    QTest.keyClick(panel.table, Qt.Key.Key_Delete)
    assert (names(window), window.desk.compared) == (["ABCD"], None)
    for _ in range(4):
        window.commands["undo"].trigger()
    assert (names(window), window.isWindowModified()) == (["ABCD", "DCBA"], False)


def test_the_menu_works_while_the_log_book_is_closed_and_repairs_are_marked(window):
    panel = show(window, "CBAD")
    window.docks.arrange("Schedule")
    window.commands["log-add"].trigger()
    assert window.banner.message.text() == "Logged as “Schedule”."
    window.desk.edit_shop("Delete job", replace(SHOP, jobs=SHOP.jobs[:3]))
    panel.reveal()
    assert (column(panel.table, "State"), column(panel.table, "Makespan")) == (["current, repaired"], ["7"])


def test_trying_all_methods_fills_the_free_slots_in_one_step(qtbot, window, compiled):
    panel = show(window, "DCBA", ["DCBA", "DCAB", "DBCA", "DBAC"])
    current = window.desk.state.current
    window.controls.time_limit.setValue(1)
    click(panel.buttons["log-try-all"])
    assert (panel.buttons["log-try-all"].text(), panel.progress.isVisible()) == ("Stop trying", True)
    wait_for_end(qtbot, window)
    assert column(panel.table, "Weighted tardiness")[4:] == ["★ 2", "3"]
    assert window.desk.state.current is current
    assert "Logged 2 schedules" in window.banner.message.text()
    click(panel.buttons["log-try-all"])
    assert (window.runner.is_running, "is full" in window.banner.message.text()) == (False, True)
    window.commands["undo"].trigger()
    assert not window.isWindowModified()


@pytest.fixture
def trying(qtbot, window):
    panel = show(window, shop=random_job_shop(20, 20))
    window.controls.time_limit.setValue(3600)
    click(panel.buttons["log-try-all"])
    qtbot.waitUntil(lambda: window.runner.trial.tried >= 2, timeout=PATIENCE)
    return panel


def test_stop_logs_what_has_been_found_and_shows_the_best(qtbot, window, trying):
    click(trying.buttons["log-try-all"])
    wait_for_end(qtbot, window)
    assert max(window.desk.shown.end) == window.runner.record.value
    assert window.desk.state.current.sequences is window.desk.state.log[0].sequences


def test_an_edit_ends_the_trial_and_nothing_stale_is_logged(window, trying):
    shop = window.desk.state.shop
    window.desk.edit_shop("Delete job", replace(shop, jobs=shop.jobs[1:]))
    assert (window.runner.is_running, window.desk.state.log, window.desk.shown) == (False, (), None)


def test_a_file_with_too_many_schedules_asks_which_to_open(window):
    document = Document(SHOP, log=[in_order("".join(jobs) + "D") for jobs in permutations("ABC")])
    assert choose_schedules(window, document) is document
    document = replace(document, log=[in_order("DCBA"), *document.log])

    def choose(dialog):
        for row, fits in ((0, False), (2, True)):
            box = cell(dialog.table, row)
            click(dialog.table.viewport(), QPoint(box.left() + 10, box.center().y()))
            assert dialog.ok.isEnabled() == fits
        click(dialog.ok)

    in_next_dialog(choose)
    assert choose_schedules(window, document).log == (*document.log[:2], *document.log[3:])
    in_next_dialog(lambda dialog: dialog.reject())
    assert choose_schedules(window, document) is None


def test_a_scenario_is_told_compared_and_restored_with_the_changes_that_are_ticked(window):
    present, scenario = a_day_on(WORKS), with_b_outside(with_saturday(WORKS))
    log = [kept(scenario, "Ideas"), kept(present, "Today")]
    window.desk.open(Workspace(Document(present, replace(log[1], shop=None), log)))
    window.docks.arrange("Compare")
    panel, gains, objectives = (window.docks.panels[name] for name in ("Log book", "Gains and losses", "Objectives"))
    panel.reveal()
    told, same = column(panel.table, "Shop")
    assert told.startswith("Laser: extra shift Sat 16 Jan") and "3 orders fewer" in told
    assert (same, column(panel.table, "Late jobs")) == ("kept, as the present one", ["≠ 0", "1"])
    objectives.reveal()
    for kind in ("bars", "scatter", "radar"):
        click(objectives.buttons[kind])
        objectives.chart.repaint()
        assert {each.name for _, each in objectives.chart.spots} == {"≠ Ideas", "Today (current)"}
    click_row(panel.table, 0)
    click(panel.buttons["log-compare"])
    gains.reveal()
    assert [gains.model.cell(row, 1) for row in range(4)] == ["3 d later", *["only in current"] * 3]
    assert window.gantt.lower_canvas.bars.problem.shop == scenario

    def pick(dialog):
        ticks = {change.text: item for item, change in dialog.rows if change in dialog.taken}
        assert len(ticks) == 3
        ticks["+ workcenter Supplier"].setCheckState(0, Qt.CheckState.Unchecked)
        QTest.qWait(1)
        assert not dialog.ok.isEnabled() and "Supplier" in dialog.note.text()
        ticks["B/cut: at Supplier, not Laser"].setCheckState(0, Qt.CheckState.Unchecked)
        QTest.qWait(1)
        click(dialog.ok)

    in_next_dialog(pick)
    click(panel.buttons["log-restore"])
    assert window.desk.state.shop == with_saturday(present)
    window.commands["undo"].trigger()
    in_next_dialog(lambda dialog: click(dialog.schedule_only))
    click(panel.buttons["log-restore"])
    assert (window.desk.state.shop, window.desk.state.current.label.name) == (present, "Ideas")
    click(panel.buttons["log-keep"])
    assert column(panel.table, "Shop")[0] == "follows the present one"


def test_the_copy_for_recovery_has_the_scenarios(tmp_path):
    workspace = Workspace(Document(a_day_on(WORKS), None, [kept(with_b_outside(WORKS), "Outside")]))
    (draft := Draft(tmp_path, "copy")).write(workspace.problems(), workspace.state, workspace.optimization, Origin())
    assert draft.workspace().document().log[0].shop == with_b_outside(WORKS)
