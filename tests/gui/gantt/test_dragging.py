from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from lekin_py import Crew, Job, Machine, Operation, Shop, Workcenter, read_document
from tests.support.driving import (
    LEFT,
    bar_centre,
    choose_file,
    click,
    drag,
    drag_bar,
    in_next_dialog,
    open_scheduled,
    optimize,
    press,
    times_in,
)
from tests.support.shops import center, job_shop, sample

TWO_JOBS = job_shop([("A", 10), ("B", 10)], [("A", 4), ("B", 4)], due=15)
PAIR = Shop([Workcenter("W", [Machine("1"), Machine("2")]), center("X")], [Job(n, [Operation("W", 10)]) for n in "abc"])
OVEN = Shop([center("Oven", capacity=2)], [Job(name, [Operation("Oven", 10)]) for name in "abc"])


def select(window, job, operation="1"):
    click(window.gantt.canvas.viewport(), bar_centre(window, job, operation))


def test_a_drag_previews_then_resequences_and_can_be_undone(window):
    open_scheduled(window, TWO_JOBS)
    before, canvas = times_in(window), window.gantt.canvas
    drag_bar(window, "J2", "1", 0, 1, drop=False)
    assert canvas.gesture.drop.message == "Weighted tardiness 14 → 22  ▲ 8\nStarts at 0; shifts 3 other operations"
    assert times_in(window) == before
    QTest.mouseRelease(canvas.viewport(), LEFT)
    assert times_in(window) == {"J2/1": (0, 4), "J1/1": (4, 14), "J1/2": (14, 24), "J2/2": (24, 28)}
    press(window, "Ctrl+Z")
    assert times_in(window) == before
    press(window, "Ctrl+Shift+Z")
    assert times_in(window)["J2/1"] == (0, 4)


def test_escape_cancels_and_a_drop_in_place_is_no_step(window):
    open_scheduled(window, TWO_JOBS)
    drag_bar(window, "J2", "1", 0, 1, drop=False)
    QTest.keyClick(window.gantt.canvas, Qt.Key.Key_Escape)
    QTest.mouseRelease(window.gantt.canvas.viewport(), LEFT)
    drag_bar(window, "J2", "1", 0, 16)
    assert window.desk.workspace.undo_label is None


def test_forbidden_places_say_why(window):
    open_scheduled(window, job_shop([("A", 10), ("B", 10), ("A", 10)]))
    drag_bar(window, "J1", "3", 0, 1)
    assert "J1/3 comes before J1/1 on A" in window.banner.message.text()
    drag_bar(window, "J1", "3", 1, 25)
    assert "J1/3 cannot run on B, only on A" in window.banner.message.text()
    assert window.desk.workspace.undo_label is None


def test_to_another_machine_by_mouse_and_back_by_keys(window):
    open_scheduled(window, PAIR)
    drag_bar(window, "c", "1", 1, 2)
    assert (window.desk.shown.machine, window.desk.shown.start) == ([0, 1, 1], [0, 10, 0])
    select(window, "c")
    press(window, "Alt+Up")
    press(window, "Alt+Right")
    assert (window.desk.shown.machine, window.desk.shown.start) == ([0, 1, 0], [0, 0, 10])
    press(window, "Left")
    assert window.desk.selection.job == "a"


def test_shift_leaves_idle_time_and_one_command_closes_it(window):
    open_scheduled(window, TWO_JOBS)
    drag_bar(window, "J2", "1", 0, 18, keys=Qt.KeyboardModifier.ShiftModifier)
    assert times_in(window)["J2/1"] == (16, 20)
    press(window, "Ctrl+G")
    assert times_in(window)["J2/1"] == (10, 14)


def test_out_of_a_batch_and_into_another(window):
    open_scheduled(window, OVEN)
    drag_bar(window, "b", "1", 0, 15)
    assert window.desk.shown.start == [0, 10, 10]
    drag_bar(window, "a", "1", 0, 15)
    assert "batch of 3, but Oven takes 2" in window.banner.message.text()
    drag_bar(window, "c", "1", 0, 19.8)
    assert window.desk.shown.start == [0, 10, 20]


def test_between_workers(window):
    jobs = [Job(name, [Operation(name, 10, crews={"hands": None})]) for name in "ab"]
    open_scheduled(window, Shop([center("a"), center("b")], jobs, crews=[Crew("hands", 2)]))
    press(window, "Ctrl+3")
    drag_bar(window, "a", "1", 1, 9)
    assert (window.desk.shown.worker, window.desk.shown.start) == ([1, 1], [10, 0])


def test_locks_refuse_drags_bind_optimize_and_are_saved(qtbot, window, tmp_path, compiled):
    open_scheduled(window, TWO_JOBS)
    select(window, "J1")
    press(window, "Ctrl+K")
    drag_bar(window, "J2", "1", 0, 1)
    assert "locked J1/1" in window.banner.message.text()
    optimize(qtbot, window)
    assert times_in(window) == {"J1/1": (0, 10), "J2/1": (10, 14), "J1/2": (10, 20), "J2/2": (20, 24)}
    choose_file(tmp_path / "a.lekin.json")
    press(window, "Ctrl+S")
    steps = [step for order in read_document(tmp_path / "a.lekin.json").schedule.machines for step in order.steps]
    assert [(step.job, step.operation) for step in steps if step.locked] == [("J1", "1")]
    window.commands["unlock-all"].trigger()
    optimize(qtbot, window)
    assert times_in(window)["J2/1"] == (0, 4)


def test_a_job_or_all_before_a_moment_is_locked(window):
    open_scheduled(window, TWO_JOBS)
    select(window, "J2")
    press(window, "Ctrl+Shift+K")
    assert window.desk.state.current.sequences.locked == {2, 3}
    press(window, "Ctrl+Shift+K")
    in_next_dialog(lambda dialog: QTest.keyClicks(dialog.field.editor, "11\r"))
    window.commands["lock-before"].trigger()
    assert window.desk.state.current.sequences.locked == {0, 1, 2}


def test_a_hold_is_asked_as_a_date_where_the_shop_has_them(window):
    def a_day_later(dialog):
        field = dialog.field.editor
        assert field.text() == "2027-03-01 07:00"
        QTest.keyClicks(field, "2027-03-02 07:00\r")

    open_scheduled(window, sample("factory"))
    window.desk.select_operation(first := window.desk.shown.sequences.machines[0][0][0])
    in_next_dialog(a_day_later)
    window.commands["hold"].trigger()
    assert window.desk.shown.start[first] == (24 + 7) * 60


def sequence_panel(qtbot, window, shop):
    open_scheduled(window, shop)
    window.docks.panels["Sequence"].reveal()
    qtbot.wait(1)
    return window.docks.panels["Sequence"]


def row_point(view, row, share=0.5):
    return QPoint(30, view.rowViewportPosition(row) + round(share * view.rowHeight(row)))


def test_the_sequence_window_lists_drags_and_takes_a_typed_sequence(qtbot, window):
    panel = sequence_panel(qtbot, window, PAIR)
    view = panel.steps_view
    assert [panel.totals.cell(0, column) for column in range(5)] == ["1", "2", "0", "20", "100%"]
    assert [panel.steps.cell(1, column) for column in range(4)] == ["c · 1", "", "10", "20"]
    drag(view.viewport(), row_point(view, 1), row_point(view, 0, 0.1))
    assert panel.sequence.text() == "c, a"
    second_machine = panel.machines_view.viewport().mapToGlobal(row_point(panel.machines_view, 1))
    drag(view.viewport(), row_point(view, 1), view.viewport().mapFromGlobal(second_machine))
    assert panel.sequence.text() == "b, a"
    panel.sequence.selectAll()
    QTest.keyClicks(panel.sequence, "a, q\r")
    assert "'q' does not run in this workcenter" in panel.message.text()
    panel.sequence.selectAll()
    QTest.keyClicks(panel.sequence, "a, c\r")
    assert (window.desk.shown.machine, window.desk.shown.start) == ([1, 1, 1], [0, 20, 10])


def test_a_late_job_is_listed_and_explained_and_the_bottleneck_named(qtbot, window):
    open_scheduled(window, job_shop([("A", 10), ("B", 5)], [("A", 4), ("B", 4)], due=15))
    panel = window.docks.panels["Job timing"]
    assert panel.heading.text() == "1 job is late"
    click(panel.rows.viewport(), panel.rows.visualItemRect(panel.rows.topLevelItem(0)).center())
    qtbot.waitUntil(lambda: panel.heading.text() == "J2 is late by 4")
    rows = [panel.rows.topLevelItem(row) for row in range(3)]
    assert [(row.text(0), row.text(1)) for row in rows] == [
        ("Waiting for A", "10"),
        ("Running", "8"),
        ("Waiting for B", "1"),
    ]
    assert window.gantt.canvas.chain() == [0, 1, 3]
    window.docks.panels["Load"].reveal()
    window.grab()
    assert window.docks.panels["Load"].heading.text() == "The bottleneck is A, busy for 74% of its open time"
