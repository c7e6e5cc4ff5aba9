"""What the user does while a method runs, and what must not outlast an edit or an undo."""

from PySide6.QtTest import QTest

from lekin_py import evaluate, read_document
from tests.support.driving import PATIENCE, choose_file, click, drag_bar, open_scheduled, optimize, press, times_in
from tests.support.editing import enter, fill
from tests.support.shops import job_shop, random_job_shop, sample, spans

TWO_JOBS = job_shop([("A", 10), ("B", 10)], [("A", 4), ("B", 4)], due=15)


def run_until_improved(qtbot, window):
    open_scheduled(window, random_job_shop(20, 20), "spt")
    window.controls.time_limit.setValue(3600)
    click(window.controls.button)
    qtbot.waitUntil(lambda: max(window.desk.shown.end) < max(window.desk.workspace.timetable.end), timeout=PATIENCE)


def test_saving_during_a_run_saves_what_is_on_show(qtbot, window, tmp_path):
    run_until_improved(qtbot, window)
    old = times_in(window)
    choose_file(tmp_path / "a.lekin.json")
    press(window, "Ctrl+S")
    saved = read_document(tmp_path / "a.lekin.json")
    assert old != spans(evaluate(saved.shop, saved.schedule)) == times_in(window)


def test_a_refused_command_leaves_the_run_alone_and_undo_takes_back_just_the_run(qtbot, window):
    run_until_improved(qtbot, window)
    old = times_in(window)
    window.desk.select_operation(0)
    press(window, "Alt+Up")
    assert ("no other machine" in window.banner.message.text(), window.runner.is_running) == (True, True)
    press(window, "Ctrl+Z")
    assert (times_in(window), window.runner.is_running) == (old, False)


def test_a_dragged_bar_can_be_locked_at_once_and_a_proof_then_names_the_locks(qtbot, window):
    open_scheduled(window, TWO_JOBS)
    drag_bar(window, "J2", "1", 0, 1)
    press(window, "Ctrl+K")
    optimize(qtbot, window, "cp-sat")
    assert window.status.summary.text().endswith("Weighted tardiness 9: optimal with these locks")


def test_an_edit_that_delays_a_lock_is_reported(qtbot, window):
    open_scheduled(window, TWO_JOBS)
    window.desk.select("J1", "1")
    press(window, "Ctrl+K")
    window.arrange("Edit shop")
    qtbot.wait(1)
    fill(window.docks.panels["Jobs"].table, ("J1", "1"), "Time", "9")
    assert not window.banner.isVisible()
    window.commands["job-columns"].trigger()
    fill(window.docks.panels["Jobs"].table, "J1", "Release", "3")
    assert "locked J1/1" in window.banner.message.text()


def test_delete_never_takes_a_job_that_the_filter_hides_or_has_put_in_its_place(qtbot, window):
    open_scheduled(window, sample("job-shop"))
    window.arrange("Edit shop")
    jobs = window.docks.panels["Jobs"]
    window.desk.select("Shaft", "1")
    QTest.keyClicks(jobs.filter, "Clamp")
    window.commands["job-delete"].trigger()
    assert len(window.desk.state.shop.jobs) == 7
    window.desk.select("Flange")
    assert (jobs.filter.text(), jobs.table.current) == ("", ("Flange", None))


def test_a_refused_value_goes_with_its_row_and_the_objective_follows_the_first_due_date(qtbot, window):
    open_scheduled(window, job_shop([("A", 1)]))
    window.arrange("Edit shop")
    qtbot.wait(1)
    jobs = window.docks.panels["Jobs"]
    press(window, "Ctrl+J")
    enter("New")
    fill(jobs.table, "New", "Due", "abc")
    assert jobs.table.cells.faults
    window.desk.undo()
    assert not jobs.table.cells.faults
    fill(jobs.table, "J1", "Due", "5")
    assert window.desk.objective.name == "weighted-tardiness"


def test_escape_leads_back_from_the_samples(qtbot, window):
    open_scheduled(window, TWO_JOBS)
    window.commands["samples"].trigger()
    qtbot.wait(1)
    press(window, "Esc")
    qtbot.waitUntil(window.gantt.isVisible)
