from datetime import datetime, timedelta

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from lekin_py import Job, Operation, Shop, TimeScale, read_document
from lekin_py.engine.run.registry import Group, all_methods
from lekin_py.gui.replanning.dialog import KEEP_SEQUENCES
from lekin_py.workspace.edits.basics import changed
from lekin_py.workspace.workspace import Workspace
from tests.support.driving import (
    PATIENCE,
    bar_centre,
    click,
    drag,
    drag_bar,
    in_next_dialog,
    open_scheduled,
    optimize,
    point_at,
    press,
    times_in,
)
from tests.support.shops import center, job_shop, random_job_shop, sample_path

THREE = Shop([center("A")], [Job(f"J{j}", [Operation("A", 10)], due=10 * j) for j in (1, 2, 3)])


def type_into(field, text):
    field.setFocus()
    field.selectAll()
    QTest.keyClicks(field, text)


def set_now(window, time):
    def answer(dialog):
        type_into(field := dialog.field.editor, str(time))
        QTest.keyClick(field, Qt.Key.Key_Return)

    in_next_dialog(answer)
    window.commands["set-now"].trigger()
    come_back(window)


def come_back(window):
    """Off screen, no window manager gives the keyboard back after a dialog."""
    QApplication.processEvents()
    window.activateWindow()
    QApplication.processEvents()
    assert QApplication.activeWindow() is window


def in_dialog(window, command, act):
    in_next_dialog(act)
    window.commands[command].trigger()
    come_back(window)


def replan(qtbot, dialog, method):
    """What the dialog then says."""
    dialog.method.setCurrentText(method)
    click(dialog.replan_button)
    qtbot.waitUntil(lambda: not dialog.run.is_running, timeout=PATIENCE)
    return "\n".join(line.text() for line in dialog.preview.lines)


def now_of(window):
    return window.desk.workspace.document().schedule.now


def test_a_rush_order_and_a_breakdown_arrive_and_are_replanned_compared_and_undone(qtbot, window, compiled):
    desk = window.desk
    desk.open(Workspace(read_document(sample_path("replanning"))))
    first, old = desk.workspace.document(), times_in(window)
    past = {name: start for name, (start, _) in old.items() if start < now_of(window)}

    def rush(dialog):
        type_into(dialog.form.name, "<b>Hub</b>")
        type_into(dialog.time_limit, "2")
        said = replan(qtbot, dialog, "auto")
        assert "<b>Hub</b> would be done at Mon 1 Mar" in said
        assert desk.workspace.document() == first
        click(dialog.accept_button)

    in_dialog(window, "rush-order", rush)
    second, with_rush = desk.workspace.document(), times_in(window)
    assert with_rush["<b>Hub</b>/cut"][0] >= now_of(window) == 180
    listed = []

    def breakdown(dialog):
        dialog.form.machine.setCurrentText("Mill")
        type_into(dialog.form.length.editor, "240")
        assert dialog.form.end.ticks() == 420
        assert "late:" in replan(qtbot, dialog, "edd")
        moved = dialog.preview.moved
        listed.extend(moved.topLevelItem(row).text(0) for row in range(moved.topLevelItemCount()))
        QTest.keyClick(dialog, Qt.Key.Key_Return)

    in_dialog(window, "breakdown", breakdown)
    new = times_in(window)
    assert {name: start for name, (start, _) in new.items() if start < 180} == past
    assert set(listed) >= {name for name in new if new[name][0] != with_rush[name][0]} != set()
    assert [plan.label.name for plan in desk.state.log] == [
        "Before rush order <b>Hub</b>",
        "Before breakdown of Mill",
    ]
    assert window.gantt.lower_canvas.isVisible()
    assert window.gantt.caption.text().startswith("Below: Before breakdown of Mill")

    press(window, "Ctrl+Z")
    assert desk.workspace.document() == second
    press(window, "Ctrl+Z")
    assert (desk.workspace.document(), desk.workspace.undo_label) == (first, None)
    assert not window.gantt.lower_canvas.isVisible()


def test_every_method_replans_and_a_typed_route_is_checked(qtbot, window, compiled):
    open_scheduled(window, THREE)

    def rush(dialog):
        type_into(dialog.form.now.editor, "5")
        type_into(dialog.time_limit, "1")
        dialog.form.source.setCurrentIndex(0)
        type_into(dialog.form.route, "B = 2")
        assert "no workcenter 'B'" in replan(qtbot, dialog, KEEP_SEQUENCES)
        type_into(dialog.form.route, "A = 2.5")
        assert "johnson takes flow shops of two" in replan(qtbot, dialog, "johnson")
        assert not dialog.accept_button.isEnabled()
        for method in all_methods():
            if method.name != "program" and method.group is not Group.FLOW_SHOP:
                assert "Rush 1 would be done" in replan(qtbot, dialog, method.name), method.name
                assert dialog.proposal[1].timetable.start[0] == 0
        type_into(dialog.form.quantity, "3")
        assert not dialog.accept_button.isEnabled()
        assert "done at 17.5, on time.\n2 jobs become late" in replan(qtbot, dialog, KEEP_SEQUENCES)
        click(dialog.compare, QPoint(8, dialog.compare.height() // 2))
        click(dialog.accept_button)

    in_dialog(window, "rush-order", rush)
    assert (times_in(window)["Rush 1/1"], now_of(window), window.desk.state.log) == ((10, 17.5), 5, ())


def test_a_lock_in_the_way_is_named_and_released(qtbot, window):
    open_scheduled(window, THREE)
    set_now(window, 5)
    click(window.gantt.canvas.viewport(), bar_centre(window, "J2", "1"))
    assert window.desk.selection.job == "J2"
    press(window, "Ctrl+K")
    assert window.desk.state.current.sequences.locked == {1}

    def breakdown(dialog):
        type_into(dialog.form.start.editor, "4")
        assert "cannot begin before now" in replan(qtbot, dialog, KEEP_SEQUENCES)
        type_into(dialog.form.start.editor, "6")
        type_into(dialog.form.end.editor, "9")
        assert "lock of J2/1 cannot be kept" in replan(qtbot, dialog, KEEP_SEQUENCES)
        click(dialog.release_button)
        click(dialog.accept_button)

    in_dialog(window, "breakdown", breakdown)
    assert times_in(window) == {"J1/1": (0, 13), "J2/1": (13, 23), "J3/1": (23, 33)}
    assert not window.commands["unlock-all"].isEnabled()


@pytest.mark.parametrize(("shop", "left"), [(THREE, {"J1/1", "J3/1"}), (job_shop([("A", 1)], release=20), set())])
def test_the_selected_order_is_cancelled(qtbot, window, shop, left):
    open_scheduled(window, shop)
    set_now(window, 5)
    window.desk.select(shop.jobs[len(shop.jobs) // 2].id)
    in_dialog(window, "cancel-order", lambda dialog: (replan(qtbot, dialog, "edd"), click(dialog.accept_button)))
    assert set(times_in(window)) == left


def test_escape_during_a_run_changes_nothing_and_optimize_still_works(qtbot, window):
    open_scheduled(window, random_job_shop(20, 15))
    set_now(window, 200)
    state, old = window.desk.state, times_in(window)

    def give_up(dialog):
        dialog.method.setCurrentText("cp-sat")
        click(dialog.replan_button)
        assert dialog.run.is_running
        QTest.keyClick(dialog, Qt.Key.Key_Escape)

    in_dialog(window, "breakdown", give_up)
    assert (window.desk.state, window.runner.solver.is_running) == (state, False)
    optimize(qtbot, window, "spt")
    assert now_of(window) == 200
    assert {n: t for n, t in times_in(window).items() if t[0] < 200} == {n: t for n, t in old.items() if t[0] < 200}


def test_the_line_is_set_dragged_and_removed_in_one_step_each(window):
    open_scheduled(window, THREE)
    canvas, point = window.gantt.canvas, point_at(window, 0, 5)
    view = canvas.viewport()
    QApplication.sendEvent(view, QContextMenuEvent(QContextMenuEvent.Reason.Mouse, point, view.mapToGlobal(point)))
    here = next(action for action in window.chart_menu.actions() if action.text() == "Set &now here")
    click(window.chart_menu, window.chart_menu.actionGeometry(here).center())
    come_back(window)
    assert (now_of(window), window.desk.state.current.label.method) == (5, "fcfs")

    drag(view, QPoint(point.x(), 12), QPoint(point_at(window, 0, 15).x(), 12))
    assert (now_of(window), len(canvas.bars.locked)) == (15, 0)
    drag_bar(window, "J2", "1", 0, 29)
    assert "J2/1 has already started" in window.banner.message.text()
    drag_bar(window, "J3", "1", 0, 1)
    assert "J2/1 has already started" in window.banner.message.text()

    window.commands["remove-now"].trigger()
    assert (now_of(window), window.desk.state.current.sequences.locked) == (None, frozenset())
    for earlier in (15, 5, None):
        press(window, "Ctrl+Z")
        assert now_of(window) == earlier


def test_the_line_is_set_by_the_clock_where_the_shop_has_dates(window):
    open_scheduled(window, THREE)
    assert not window.commands["now-by-clock"].isEnabled()
    origin = datetime.now() - timedelta(days=12, hours=12)
    open_scheduled(window, changed(THREE, time=TimeScale("day", 0, f"{origin:%Y-%m-%dT%H:%M}")))
    window.commands["now-by-clock"].trigger()
    assert now_of(window) == 12
