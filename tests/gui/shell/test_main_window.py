import os
import signal

import pytest
from PySide6.QtCore import QEvent, QPoint
from PySide6.QtGui import QHelpEvent, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox, QToolTip

from lekin_py import Job, Operation, Shop, evaluate, read_document, solve, write
from lekin_py.gui.common.theme import DARK, JOB_COLORS, LIGHT
from tests.support.driving import (
    LEFT,
    NO_KEYS,
    PATIENCE,
    answer,
    bar_centre,
    choose_file,
    click,
    in_next_dialog,
    optimize,
    turn_wheel,
)
from tests.support.lekin_files import write_workspace
from tests.support.shops import center, random_job_shop, sample, sample_path


def color_at(window, point):
    return window.gantt.canvas.viewport().grab().toImage().pixelColor(point).name()


def test_a_lekin_workspace_is_opened_optimized_and_drawn(qtbot, window, tmp_path):
    choose_file(write_workspace(tmp_path))
    window.commands["open"].trigger()
    assert window.windowTitle().startswith("shop.mch")
    assert window.figures.figures[0].value.text() == "40"

    optimize(qtbot, window)

    assert (window.figures.figures[0].value.text(), window.figures.figures[0].change.text()) == ("7", "▼ 33")
    assert window.status.summary.text().endswith("Weighted tardiness 7: optimal")
    assert window.isWindowModified()
    for job, color in (("Job 1", "#eb6aaa"), ("Job 2", JOB_COLORS[1])):
        for operation in "12":
            assert color_at(window, bar_centre(window, job, operation) + QPoint(0, 15)) == color


def test_a_sample_opens_from_the_welcome_page_and_is_saved_elsewhere(qtbot, window, tmp_path):
    click(next(card for card in window.welcome.cards if card.path == sample_path("factory")))
    assert "Press Optimize" in window.gantt.canvas.hint
    optimize(qtbot, window, "atcs")
    choose_file(tmp_path / "plan")
    window.commands["save"].trigger()
    saved = read_document(tmp_path / "plan.lekin.json")
    assert evaluate(saved.shop, saved.schedule).operations == solve(sample("factory"), "atcs").operations
    assert (window.windowTitle(), window.isWindowModified()) == ("plan.lekin.json[*] – lekin-py", False)


def start_long_run(qtbot, window, tmp_path):
    write(tmp_path / "big.json", random_job_shop(20, 20))
    window.documents.open(tmp_path / "big.json")
    window.controls.time_limit.setValue(3600)
    click(window.controls.button)
    qtbot.waitUntil(lambda: window.desk.live is not None, timeout=PATIENCE)


def test_stop_keeps_the_best_so_far(qtbot, window, tmp_path):
    start_long_run(qtbot, window, tmp_path)
    assert window.controls.button.text().strip() == "Stop"
    seen = max(window.desk.live.end)
    click(window.controls.button)
    qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)
    assert max(window.desk.workspace.timetable.end) <= seen


def test_a_killed_solver_loses_nothing_and_is_replaced(qtbot, window, tmp_path):
    start_long_run(qtbot, window, tmp_path)
    os.kill(window.runner.solver.process_id, signal.SIGTERM)
    qtbot.waitUntil(lambda: not window.runner.is_running, timeout=PATIENCE)
    assert "ended unexpectedly\nIts best schedule so far is kept" in window.banner.message.text()
    assert window.desk.state.current is not None
    optimize(qtbot, window, "edd")
    assert window.desk.state.current.label.method == "edd"


def test_opening_another_file_ends_the_run(qtbot, window, tmp_path):
    start_long_run(qtbot, window, tmp_path)
    answer("Don’t save")
    window.documents.open(sample_path("flow-shop"))
    assert (window.runner.is_running, window.desk.shown) == (False, None)


def test_a_method_that_refuses_says_why(qtbot, window):
    window.documents.open(sample_path("job-shop"))
    optimize(qtbot, window, "johnson")
    assert window.banner.isVisible()
    assert "flow shops only" in window.banner.message.text()


def test_a_bad_file_is_explained_and_the_open_one_stays(window, tmp_path):
    window.documents.open(sample_path("job-shop"))
    (tmp_path / "bad.jsp").write_text("2 2\n0 1 1 <b>")
    window.documents.open(tmp_path / "bad.jsp")
    assert "line 2: '<b>' is not a number" in window.banner.message.text()
    assert window.desk.state.shop == sample("job-shop")


def test_the_window_asks_which_job_file_is_meant(window, tmp_path):
    path = write_workspace(tmp_path, names=("Machines.mch", "May.job"))
    (tmp_path / "June.job").write_text("Job: Other\nOper: Drill;1")
    in_next_dialog(lambda dialog: (dialog.findChild(QComboBox).setCurrentText("May.job"), dialog.accept()))
    window.documents.open(path)
    assert len(window.desk.state.shop.jobs) == 2


def test_closing_asks_about_unsaved_work(qtbot, window):
    window.documents.open(sample_path("job-shop"))
    optimize(qtbot, window, "edd")
    answer("Cancel")
    assert not window.close()
    answer("Don’t save")
    assert window.close()


def test_the_wheel_zooms_around_the_pointer_and_dragging_pans(window, tmp_path):
    window.documents.open(write_workspace(tmp_path))
    canvas, point = window.gantt.canvas, QPoint(300, 300)
    whole = canvas.frame
    turn_wheel(canvas, point, 4)
    zoomed = canvas.frame
    assert zoomed.pixels_per_unit > 2 * whole.pixels_per_unit
    assert zoomed.time_at(300) == pytest.approx(whole.time_at(300))
    QTest.mousePress(canvas.viewport(), LEFT, NO_KEYS, point)
    QTest.mouseMove(canvas.viewport(), QPoint(200, 300))
    QTest.mouseRelease(canvas.viewport(), LEFT, NO_KEYS, QPoint(200, 300))
    assert canvas.frame.time_at(200) == pytest.approx(whole.time_at(300))
    window.commands["fit"].trigger()
    assert canvas.frame == whole


def test_a_tooltip_gives_the_times_and_keeps_markup_as_text(qtbot, window, tmp_path):
    write(tmp_path / "a.json", Shop([center("A&B")], [Job("<i>x</i>", [Operation("A&B", 7, setup=2)], due=5)]))
    window.documents.open(tmp_path / "a.json")
    optimize(qtbot, window, "edd")
    point = bar_centre(window, "<i>x</i>", "1")
    QApplication.sendEvent(window.gantt.canvas.viewport(), QHelpEvent(QEvent.Type.ToolTip, point, point))
    text = " ".join(QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().split())
    assert text == "<i>x</i> · 1 Machine A&B Start 0 End 9 Setup 2 Run 7 Job due 5, late by 4"


@pytest.mark.parametrize(("choice", "colors"), [("dark", DARK), ("light", LIGHT)])
def test_the_chart_follows_the_theme(window, choice, colors):
    window.documents.open(sample_path("single-machine"))
    window.commands[f"theme-{choice}"].trigger()
    assert color_at(window, QPoint(5, 250)) == colors.surface
